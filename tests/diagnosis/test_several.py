"""Faults in general models and beside each other, and what is said of those that are left."""

from math import exp, expm1, sqrt

from tests.audit.studies import study
from tests.diagnosis.test_causes import DECAYING, PLAIN, eoq, least, printed, table

LONG = """
[parameters]
A = 100
D = 1200
h = 2
c = 10
theta = 0.2
[terms]
Q = "I(0)"
HC = "h*integral(I, 0, T)"
DC = "c*(Q - D*T)"
[stocks]
I = { over = [0, "T"], slope = "-D - theta*I" }
[model]
conditions = ["I(T) = 0"]
minimise = "(A + HC + DC)/T"
[results]
TC = "objective"
"""
DEMANDS = (800, 1000, 1200, 1400, 1600)


def decaying(D=1200, h=2, c=10):
    def cost(T):
        return (100 + (c + h / 0.2) * D * (expm1(0.2 * T) / 0.2 - T)) / T

    T = least(cost)
    return {"T": f"{T:.7f}", "Q": f"{D * expm1(0.2 * T) / 0.2:.3f}", "TC": f"{cost(T):.3f}"}


def check(folder, text):
    return study(folder, text).check().findings


def test_a_series_in_one_result_of_the_long_form(tmp_path):
    rows = {D: decaying(D) for D in DEMANDS}
    for D, row in rows.items():
        T = float(row["T"])
        row["Q"] = f"{D * T * (1 + 0.1 * T):.3f}"
    (finding,) = check(tmp_path, LONG + table(rows))
    assert finding.summary == "T and TC are exact; Q is the series to first order in theta."


def test_one_exponential_of_the_model_is_cut(tmp_path):
    # With demand D*(1 + g*t), the stock held in a cycle is D*(T^2/2 + g*T^3/3).
    def row(D):
        def cost(T):
            return 100 / T + 2 * D * (T / 2 + 0.5 * T**2 / 3)

        T = least(cost)
        return {"T": f"{T:.5f}", "Q": f"{D * (T + 0.25 * T**2):.3f}", "TC": f"{cost(T):.3f}"}

    text = PLAIN.replace('demand = "D"', 'demand = "D*exp(0.5*t)"')
    (finding,) = check(tmp_path, text + table({D: row(D) for D in DEMANDS}))
    assert finding.kind == "truncation" and "first order" in finding.summary


def test_one_symbol_for_another_in_a_term(tmp_path):
    rows = [printed("Table", h=h, **decaying(h=h, c=h)) for h in (1, 2, 3, 4)]
    (finding,) = check(tmp_path, LONG + "".join(rows))
    assert finding.id == "other-symbol"
    assert "h stands in place of c in DC" in finding.summary


def test_a_term_counted_twice_is_told_from_a_misprint_by_the_rows_that_set_its_input(tmp_path):
    rows = [printed("Table", c=c, **decaying(c=2 * c)) for c in (6, 8, 10, 12)]
    (finding,) = check(tmp_path, LONG + "".join(rows))
    assert (finding.id, finding.kind) == ("wrong-factor", "algebra")
    assert "DC" in finding.summary and "is counted twice" in finding.summary


def test_the_wrong_one_of_some_equations_that_are_no_results(tmp_path):
    equations = '[equations]\nHC = "h*D*T^2/2"\nDC = "c*theta*D*T^2"\nTC = "(A + HC + DC)/T"\n'
    row = eoq(h=6)
    (finding,) = check(tmp_path, DECAYING + equations + printed(T=row["T"], TC=row["TC"]))
    assert finding.summary.startswith("The equation for DC gives about twice")
    assert finding.evidence["equations that are right, or only truncated"] == "HC"


def test_a_right_table_does_not_hide_the_series_in_another(tmp_path):
    series = {D: {k: x for k, x in eoq(D=D, h=4).items() if k != "Q"} for D in DEMANDS}
    right = "".join(printed("Table 2", h=h, **decaying(h=h)) for h in (1, 1.5, 2.5, 3))
    (finding,) = check(tmp_path, DECAYING + table(series) + right)
    assert (finding.id, finding.where) == ("hidden-series", "Table")


def test_a_table_with_another_fault_does_not_hide_a_slight_misprint(tmp_path):
    rows = {D: eoq(D=D, A=100.08) for D in range(800, 1800, 100)}
    spoilt = {h: eoq(h=h, A=100.08 * exp(h / 9) + 3 * h**2) for h in (1, 1.5, 2.5, 3, 3.5)}
    other = "".join(printed("Table 2", h=h, **row) for h, row in spoilt.items())
    found = check(tmp_path, PLAIN + table(rows) + other)
    assert [(f.parameter, f.value) for f in found if f.where == "Table"] == [("A", 100.08)]


def test_what_is_left_says_what_holds_and_how_the_gap_runs(tmp_path):
    rows = {D: eoq(D=D) for D in DEMANDS}
    for D, row in rows.items():
        row["TC"] = f"{sqrt(400 * D) * (1 + (D / 7300) ** 2.3):.3f}"
    (finding,) = check(tmp_path, PLAIN + table(rows))
    assert "at worst TC is 3.0% too high, at D = 1600, while T and Q hold" in finding.summary
    assert finding.evidence["gap in TC"] == "too high in 5 rows, by 0.62% to 3.0%; it grows with D"


def test_like_findings_are_grouped_under_the_worst(tmp_path):
    cycles = dict(zip(range(800, 1500, 100), (0.4, 0.5, 0.42, 0.9, 0.37, 0.6, 0.45), strict=True))
    (finding,) = check(tmp_path, PLAIN + table({D: eoq(D=D, T=T) for D, T in cycles.items()}))
    assert (finding.id, finding.where) == ("not-optimal", "Table, D = 1100, the worst of 7 alike")


def test_a_loss_against_an_optimum_of_nearly_nothing_is_no_percentage(tmp_path):
    text = PLAIN.replace("[results]", 'other_cost = "-692.8203230*T"\n[results]')
    (finding,) = check(tmp_path, text + printed(T="0.4000", Q="480.0", TC="37.18"))
    assert "against the optimum's" in finding.summary and "%" not in finding.summary


def test_interest_earned_makes_no_small_cost_impossible(tmp_path):
    terms = '[terms]\nIE = "integral(900, 0, T)"\n[model]\nother_cost = "-IE"'
    found = check(tmp_path, PLAIN.replace("[model]", terms) + printed(T="0.2887", TC="-191.3"))
    assert [finding.kind for finding in found] == ["unexplained"]


def test_a_reason_quotes_the_model_as_it_is_written(tmp_path):
    text = PLAIN.replace("[results]", 'conditions = ["order_quantity <= 300"]\n[results]')
    found = check(tmp_path, text + printed(T="0.2713", TC="731.94"))
    (reason,) = [f.evidence["reason"] for f in found if f.id == "inadmissible"]
    assert "order_quantity <= 300" in reason
