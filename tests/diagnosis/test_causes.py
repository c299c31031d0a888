"""Each cause, on studies whose numbers come from closed forms."""

from math import exp, expm1, sqrt

import pytest
from scipy.optimize import minimize_scalar

from invlib import InputError
from tests.audit.studies import BACKLOG, EOQ, EXAMPLE, HORIZON, study

PLAIN = """
[parameters]
A = 100
D = 1200
h = 2
[model]
demand = "D"
ordering_cost = "A"
holding_cost = "h"
[results]
Q = "order_quantity"
TC = "objective"
"""
DECAYING = EOQ.replace("theta = 0", "theta = 0.2")
SERIES = '[equations]\nobjective = "A/T + (h + c*theta)*D*T/2"\n'


def printed(where="Example", **texts):
    return f'[[printed]]\nwhere = "{where}"\n' + "".join(f'{k} = "{x}"\n' for k, x in texts.items())


def eoq(A=100, D=1200, h=2, T=None):
    T = T or sqrt(2 * A / (h * D))
    return {"T": f"{T:.5f}", "Q": f"{D * T:.3f}", "TC": f"{A / T + h * D * T / 2:.3f}"}


def table(rows):
    return "".join(printed("Table", D=D, **row) for D, row in rows.items())


def least(cost, high=1):
    return minimize_scalar(cost, bounds=(0.01, high), options={"xatol": 1e-12}).x


@pytest.fixture
def findings(tmp_path):
    return lambda text: study(tmp_path, text).check().findings


@pytest.fixture
def only(findings):
    def only(text, id):
        found = findings(text)
        assert [finding.id for finding in found] == [id]
        return found[0]

    return only


@pytest.mark.parametrize("TC", ["692.82", "692.83", "692", "693"])
def test_nothing_is_reported_for_rounding_either_way(findings, TC):
    assert findings(EOQ + EXAMPLE.replace("692.82", TC)) == ()


def test_a_misprinted_input(only):
    finding = only(PLAIN + printed(**eoq(h=2.5)), "misprinted-input")
    assert (finding.kind, finding.parameter, finding.value) == ("misprinted_input", "h", 2.5)
    assert len(finding.explains) == 3


def test_a_misprinted_number_in_the_model_is_named_by_its_key(only):
    finding = only(PLAIN.replace('"A"', "100") + printed(**eoq(A=160)), "misprinted-input")
    assert (finding.parameter, finding.value) == ("ordering_cost", 160)


def test_one_number_cannot_convict_an_input(only):
    only(PLAIN + printed(TC=eoq(h=2.5)["TC"]), "unexplained")


def test_inputs_that_cannot_be_told_apart(only):
    row = eoq(h=2.5)
    finding = only(PLAIN + printed(T=row["T"], TC=row["TC"]), "misprinted-input-ambiguous")
    assert "h is 2.5" in finding.summary and "D is 1500" in finding.summary
    assert "cannot be told apart" in finding.summary
    assert finding.parameter is None


def test_a_misprinted_input_in_one_row(only):
    rows = {900: eoq(D=900), 1000: eoq(D=1100), 1500: eoq(D=1500)}
    finding = only(PLAIN + table(rows), "misprinted-input")
    assert (finding.where, finding.parameter, finding.value) == ("Table, D = 1000", "D", 1100)


def test_an_input_that_stops_mattering_is_given_as_a_range(only):
    # The ramp outlasts the cycle, so demand is 3000*t and the cost is 100/T + 2000*T^2.
    ramp = PLAIN.replace('demand = "D"', 'demand = "3000*min(t, mu)"')
    T = (100 / 4000) ** (1 / 3)
    row = printed(T=f"{T:.4f}", Q=f"{1500 * T**2:.2f}", TC=f"{100 / T + 2000 * T**2:.2f}")
    finding = only(ramp.replace("D = 1200", "mu = 0.1") + row, "misprinted-input")
    assert "mu is 0.292 or more" in finding.summary


def test_a_misprinted_input_that_leaves_no_policy(only):
    made = PLAIN.replace("[model]", 'P = 160\n[model]\nproduction = "P"')
    row = eoq(h=2 * (1 - 1200 / 1600))
    finding = only(made + printed(**row), "misprinted-input")
    assert (finding.parameter, finding.value) == ("P", 1600)


def test_two_faults_at_once(findings):
    rows = {D: eoq(D=D, h=2.5) for D in (800, 1000, 1200, 1400, 1600)}
    rows[1000]["TC"] = rows[1000]["TC"].replace("707.1", "770.1")
    wrong_input, slip = findings(PLAIN + table(rows))
    assert (wrong_input.parameter, wrong_input.value) == ("h", 2.5)
    assert (slip.id, slip.where) == ("swapped-digits", "Table, D = 1000 (taking h as 2.5)")


def test_an_omitted_input_and_its_range(only):
    finding = only(PLAIN.replace("h = 2", 'h = "?"') + printed(T="0.29", TC="693"), "missing-input")
    assert (finding.parameter, finding.value) == ("h", 2)
    # TC = sqrt(2*A*D*h) may be anything from 692 to 694.
    ends = [finding.evidence[end] for end in ("lowest", "highest")]
    assert ends == pytest.approx([692**2 / 240_000, 694**2 / 240_000], rel=3e-4)


def test_an_estimate_from_one_number_is_called_unconfirmed(only):
    finding = only(PLAIN.replace("h = 2", 'h = "?"') + printed(TC="692.82"), "missing-input")
    assert "none is left over to confirm it" in finding.summary


def test_an_omitted_input_that_nothing_uses(only):
    finding = only(PLAIN.replace("h = 2", 'h = 2\nz = "?"') + EXAMPLE, "missing-input")
    assert "cannot be estimated" in finding.summary
    assert finding.value is None


def test_an_estimate_is_not_then_called_a_misprint(findings):
    rows = {D: eoq(D=D, h=2 if D < 1000 else 3) for D in (700, 800, 900, 1500)}
    found = findings(PLAIN.replace("h = 2", 'h = "?"') + table(rows))
    assert [f.kind for f in found if f.parameter == "h"] == ["missing_input"]


def test_an_input_that_is_left_out_says_how_to_mark_it(findings):
    with pytest.raises(InputError, match=r"unknown symbol 'h'.* add h = \"\?\" to \[parameters\]"):
        findings(PLAIN.replace("h = 2", "") + EXAMPLE)


@pytest.mark.parametrize(
    ("TC", "cause"),
    [
        ("62.820", "dropped-digit"),
        ("6992.820", "doubled-digit"),
        ("629.820", "swapped-digits"),
        ("69.2820", "shifted-point"),
        ("629.821", "swapped-digits"),  # of a number that was rounded up
    ],
)
def test_a_slip_in_typing(only, TC, cause):
    finding = only(PLAIN + printed(**eoq() | {"TC": TC}), cause)
    assert [number.name for number in finding.explains] == ["TC"]


def test_no_slip_is_named_in_a_column_that_is_wrong_throughout(findings):
    rows = {D: eoq(D=D) for D in (1600, 2200, 2600)}
    for row in rows.values():
        row["TC"] = f"{float(row['TC']) + 8000:.3f}"  # 800 becomes 8800
    assert {finding.kind for finding in findings(PLAIN + table(rows))} == {"unexplained"}


def test_a_cost_left_out_is_not_taken_for_a_dropped_digit(only):
    finding = only(
        PLAIN.replace("[results]", "unit_cost = 5\n[results]") + EXAMPLE, "cost-left-out"
    )
    assert finding.evidence["the cost left out"] == pytest.approx(6000)


def test_the_cost_of_the_units_sold_left_out(only):
    def cost(T):
        lost = 1200 * (expm1(0.2 * T) / 0.2 - T)
        return (100 + (10 + 2 / 0.2) * lost) / T

    T = least(cost)
    text = DECAYING.replace("deterioration_cost", "unit_cost")
    finding = only(text + printed(T=f"{T:.4f}", TC=f"{cost(T):.2f}"), "cost-left-out")
    assert "the units sold" in finding.summary


def test_a_policy_that_is_not_optimal(only):
    finding = only(PLAIN + printed(**eoq(T=0.4)), "not-optimal")
    assert finding.evidence["true cost of the printed policy"] == pytest.approx(730)
    assert finding.evidence["loss, %"] == pytest.approx(100 * (730 / sqrt(480_000) - 1), abs=1e-5)


def test_a_number_of_cycles_that_is_not_optimal(only):
    finding = only(HORIZON + printed(m="12", Q="300.0", TC="2100.0"), "not-optimal")
    assert finding.evidence["optimal cost"] == pytest.approx(2080)


def test_a_search_that_stopped_early_is_not_called_a_false_claim(only):
    assert only(PLAIN + printed(**eoq(T=0.28872)), "nearly-optimal").kind == "truncation"


def test_results_from_a_rounded_cycle(only):
    only(PLAIN + printed(**eoq(T=0.29) | {"T": "0.29"}), "rounded-policy")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PLAIN + printed(T="0.2887", Q="301.75"), "order-below-demand"),
        (PLAIN + printed(T="0.2887", TC="301.75"), "cost-below-ordering"),
        (PLAIN + printed(T="0.2887", Q="-17.35"), "negative"),
        (BACKLOG + printed(T="0.3333", t1="0.4718"), "part-above-whole"),
        (
            PLAIN.replace("[results]", "price = 9\n[results]") + printed(T="0.2887", TC="11573.4"),
            "profit-above-revenue",
        ),
    ],
)
def test_an_impossible_result(findings, text, cause):
    found = {finding.id: finding.kind for finding in findings(text)}
    assert found[cause] == "infeasible"
    assert set(found.values()) <= {"infeasible", "unexplained"}


def test_rounding_does_not_make_an_order_impossible(findings):
    assert findings(PLAIN + printed(T="0.29", Q="346.4")) == ()


def test_a_local_optimum_where_there_is_no_best_policy(only):
    def cost(T):  # with demand 1200*exp(-t/2), the holding cost of any cycle is bounded
        return (100 + 2 * 1200 * 4 * (1 - (1 + T / 2) * exp(-T / 2))) / T

    T = least(cost)
    fading = PLAIN.replace('demand = "D"', 'demand = "D*exp(-t/2)"')
    finding = only(fading + printed(T=f"{T:.4f}", TC=f"{cost(T):.2f}"), "local-optimum")
    assert finding.kind == "no_optimum"


def test_a_local_optimum_that_another_beats(only):
    freight = PLAIN.replace("[results]", 'other_cost = "3*min(order_quantity, 600)"\n[results]')
    finding = only(freight + printed(T="0.2887", Q="346.41", TC="4292.82"), "local-optimum")
    assert finding.evidence["optimal cost"] == pytest.approx(sqrt(2 * 1900 * 1200 * 2))


def test_truncation_is_told_from_error(only):
    row = eoq(h=4)
    only(DECAYING + SERIES + printed(T=row["T"], TC=row["TC"]), "truncation")
    row = eoq(h=8)
    doubled = DECAYING + SERIES.replace("/2", "") + printed(T=row["T"], TC=row["TC"])
    assert only(doubled, "equations-depart").kind == "algebra"


def test_truncation_after_a_mend_says_which_input_it_takes(findings):
    rows = {D: eoq(D=D, h=4.5) for D in (800, 1200)}
    text = DECAYING + SERIES + 'Q = "D*T"\n' + table(rows)
    wrong_input, truncation = findings(text)[:2]
    assert (wrong_input.kind, truncation.kind) == ("misprinted_input", "truncation")
    assert "(taking " in truncation.evidence["at"]


def test_a_series_that_was_not_typed_in(only):
    row = eoq(h=4)
    finding = only(DECAYING + printed(T=row["T"], TC=row["TC"]), "hidden-series")
    assert finding.summary == (
        "The objective has the holding cost to zeroth order, and the deterioration cost to first "
        "order in theta; T optimises it, and TC is its value."
    )


def test_equations_that_the_right_numbers_do_not_follow(only):
    only(EOQ + SERIES.replace("/2", "") + EXAMPLE, "other-equations")
