"""Studies of general models: terms, unknown times, whole numbers and constraints."""

import json
from itertools import product
from math import log1p, sqrt

import pytest
from pytest import approx
from scipy.optimize import minimize_scalar

from invlib import InputError
from tests.audit.studies import study, verdicts
from tests.model.reference import CASES

EXPECTED = json.loads((CASES / "general/expected.json").read_text())


def general(folder, name, more, **files):
    return study(folder, (CASES / f"general/{name}.toml").read_text() + more, **files)


def table(name, **entries):
    return f"\n{name}\n" + "".join(f'{key} = "{value}"\n' for key, value in entries.items())


def printed(**entries):
    return table("[[printed]]", where="Example", **entries)


def equations(**entries):
    return table("[equations]", **entries)


@pytest.mark.parametrize("name", EXPECTED)
def test_an_independent_answer_holds(tmp_path, name):
    own = EXPECTED[name]
    numbers = {key: x for key, x in own.items() if isinstance(x, int | float)}
    numbers |= own.get("decided", {}) | own.get("terms", {})
    audit = general(tmp_path, name, printed(**{k: f"{x:.5g}" for k, x in numbers.items()})).check()
    assert (audit.standing, audit.findings, audit.warnings) == ("holds", (), ())
    assert len(audit.numbers) == len(numbers)
    if name != "production-backlog":  # it prints no stock-out time
        assert [audit.policy_loss, audit.objective_error] == approx([0, 0], abs=1e-4)


STORES = "(A + H*W*(t1 + T)/2 + F*D*t1^2/2)/T"
STORES_T = sqrt((200 + 0.3 * 100**2 / 400) / (0.5 * 400))


@pytest.mark.parametrize(
    "own",
    [
        {"objective": STORES, "t1": "T - W/D", "Q": "D*T"},
        {"objective": STORES, "T": "t1 + W/D", "Q": "D*T"},
        {"objective": STORES, "T": "Q/D", "t1": "(Q - W)/D"},
        {
            "HC": "H*W*(t1 + T)/2 + F*D*t1^2/2",
            "objective": "(A + HC)/T",
            "t1": "T - W/D",
            "Q": "D*T",
        },
    ],
    ids=str,
)
def test_equations_in_terms_and_unknown_times(tmp_path, own):
    more = table("[results]", time="t1", order="Q") + equations(**own)
    found = general(tmp_path, "two-warehouses", more).by_equations()
    expected = [STORES_T, STORES_T - 0.25, 400 * STORES_T]
    assert [found["T"], found["time"], found["order"]] == approx(expected, rel=1e-7)


def test_an_objective_in_the_models_own_terms(tmp_path):
    paper = general(tmp_path, "two-warehouses", equations(objective="(A + HC + DC)/T"))
    assert paper.by_equations()["T"] == approx(EXPECTED["two-warehouses"]["cycle_time"], rel=1e-6)


def test_equations_with_cases(tmp_path):
    own = equations(
        objective="(A + IC - IE)/T + h*D*T/2",
        IC="if(T > M, c*Ic*D*(T - M)^2/2, 0)",
        IE="p*Ie*D*if(T > M, M^2/2, T*(M - T/2))",
    )
    paper = general(tmp_path, "trade-credit", own)
    assert paper.by_equations()["T"] == approx(sqrt((400 - 12) / 5000), rel=1e-7)
    assert paper.by_equations(M=0.5)["T"] == approx(sqrt(400 / 6200), rel=1e-7)


def test_equations_whose_optimum_is_on_a_jump(tmp_path):
    price = "if(1300*T >= 800, 0.68, if(1300*T >= 400, 0.72, 0.75))"
    own = equations(objective="8/T + 1300*c*(1 + 0.15*T)", c=price)
    found = general(tmp_path, "all-units-discount", own).by_equations()
    assert [found["T"], found["objective"]] == approx([8 / 13, 978.6], rel=1e-8)


@pytest.mark.parametrize("own", [{"emissions": "60/T + 60*T"}, {}], ids=str)
def test_equations_keep_to_the_constraints(tmp_path, own):
    more = table("[results]", Q="order_quantity") + equations(objective="120/T + 750*T", **own)
    found = general(tmp_path, "carbon-cap", more).by_equations()
    T = (7 - sqrt(13)) / 6 if own else EXPECTED["carbon-cap"]["cycle_time"]
    assert found["T"] == approx(T, rel=1e-7)
    assert found["Q"] > 600 * T


def test_equations_of_two_items_in_one_store(tmp_path):
    own = equations(objective="120/T + 690*T + 90/T2 + 1120*T2", space="1200*(T + T2)")
    best = minimize_scalar(
        lambda T: 120 / T + 690 * T + 90 / (0.5 - T) + 1120 * (0.5 - T), (0.2, 0.3)
    )
    found = general(tmp_path, "two-items", own).by_equations()
    assert [found["T"], found["objective"]] == approx([best.x, best.fun], rel=1e-6)


def test_equations_under_a_constraint_that_only_the_model_can_compute(tmp_path):
    text = (CASES / "general/carbon-cap.toml").read_text().replace("emissions <= 140", "100 > I(0)")
    found = study(tmp_path, text + equations(objective="120/T + 750*T")).by_equations()
    assert found["T"] == approx(10 * log1p(1 / 60), rel=1e-7)


def vendor(n):
    return sqrt(2 * (400 / n + 25) / (1000 * (7 + 4 * (0.6875 * n - 1))))


def test_equations_with_a_whole_number(tmp_path):
    own = equations(objective="(400/n + 25)/T + D*T*(7 + 4*(n*(1 - D/P) - 1))/2")
    paper = general(tmp_path, "vendor-buyer", own)
    n = min(range(1, 31), key=lambda n: (400 / n + 25) / vendor(n))
    assert [paper.by_equations()[x] for x in "nT"] == approx([n, vendor(n)], rel=1e-7)
    assert paper.by_equations(n=9)["T"] == approx(vendor(9), rel=1e-7)


def test_a_given_whole_number(tmp_path):
    block = printed(table="rows.csv") + 'given = ["n"]\n'
    model = general(tmp_path, "vendor-buyer", "").model
    rows = "".join(f"{n},{model.solve(n=n).cycle_time:.5f}\n" for n in (1, 2, 9))
    paper = general(tmp_path, "vendor-buyer", block, rows=f"n,T\n{rows}")
    assert verdicts(paper.numbers()) == ["match"] * 3
    with pytest.raises(InputError, match="whole number"):
        general(tmp_path, "vendor-buyer", block, rows="n,T\n2.5,0.1\n")


def test_a_table_that_varies_a_fuzzy_parameter(tmp_path):
    model = general(tmp_path, "fuzzy", "").model
    found = model.replace(scenarios=model.to_tables()["scenarios"] | {"D": [120, 220, 280]}).solve()
    assert verdicts(
        general(tmp_path, "fuzzy", printed(D=220, objective=f"{found.objective:.3f}")).numbers()
    ) == ["match"]


def test_a_cycle_that_is_a_term(tmp_path):
    text = """
    [terms]
    T = "y/100"
    [stocks]
    I = { over = [0, "T"], slope = -100 }
    [model]
    conditions = ["I(0) = y"]
    minimise = "(50 + integral(I, 0, T))/T"
    [decide]
    y = [1, 1000]
    """
    more = equations(objective="50/T + y/2") + printed(y="100.0", T="1.000", objective="100.0")
    audit = study(tmp_path, text + more).check()
    assert (audit.outcome, audit.policy_loss) == ("full", approx(0, abs=1e-9))


PRICED = """
[parameters]
a = 1500
b = 20
A = 400
h = 7
[terms]
D = "a - b*p"
HC = "integral(I, 0, T)"
[stocks]
I = { over = [0, "T"], slope = "-D" }
[model]
conditions = ["I(T) = 0"]
maximise = "(p - 10)*D - (A/n + 25 + (h + 2*(n - 1))*HC)/T"
[decide]
n = [1, 30, "integer"]
p = [10, "a/b"]
[results]
Q = "D*T"
TP = "objective"
"""


def priced(a, b, A, h):
    def best(n):
        k, H = A / n + 25, h + 2 * (n - 1)
        p = a / b / 2
        for _ in range(40):
            p = (a / b + 10 + sqrt(k * H / 2 / (a - b * p))) / 2
        D = a - b * p
        T = sqrt(2 * k / (H * D))
        return (p - 10) * D - 2 * k / T, n, p, T, D * T

    return max(map(best, range(1, 31)))


def test_600_numbers_of_one_whole_and_two_continuous_decisions(tmp_path):
    inputs = product(range(1300, 1800, 100), (18, 20, 22), (210, 430, 610, 910), (5, 9))
    line = "{},{},{},{},{:.2f},{},{:.3f},{:.4f},{:.2f}\n"
    rows = "a,b,A,h,TP,n,p,T,Q\n" + "".join(line.format(*x, *priced(*x)) for x in inputs)
    own = equations(objective="(p - 10)*D - (A/n + 25)/T - (h + 2*(n - 1))*D*T/2", D="a - b*p")
    audit = study(tmp_path, PRICED + own + printed(table="rows.csv"), rows=rows).check()
    assert (len(audit.numbers), audit.outcome) == (600, "full")
