import json
from math import exp
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import minimize_scalar

from invlib import papers
from invlib.papers.inflation_shortages import equations, mends

EXPECTED = json.loads((Path(__file__).parents[1] / "cases" / "expected.json").read_text())
OTHER = dict(zip("abHrhcspA", (80, 25, 6, 0.08, 3, 11, 7, 40, 90), strict=True), theta=0.45)
POLICIES = [(1, 0.9), (4, 0.35), (15, 0.6)]
AS_IN_16 = mends.through("cycle-series")


@pytest.fixture(scope="module")
def study():
    return papers.load("inflation-shortages")


@pytest.fixture(scope="module")
def audit(study):
    return study.check()


def by_quadrature(m, k, a, b, theta, H, r, h, c, s, p, A, beta=1):
    """The first cycle's parts and the profit over the horizon, from the assumptions."""
    T = H / m
    T1 = k * T

    def stock(t):
        return quad(lambda u: (a + b * u) * exp(theta * (u**beta - t**beta)), t, T1)[0]

    def owed(t):
        return quad(lambda u: a + b * u, T1, t)[0]

    parts = {
        "SR": p * quad(lambda t: (a + b * t) * exp(-r * t), 0, T)[0],
        "HC": h * quad(lambda t: stock(t) * exp(-r * t), 0, T1)[0],
        "SC": s * quad(lambda t: owed(t) * exp(-r * t), T1, T)[0],
        "MC": c * (stock(0) + exp(-r * T) * owed(T)),
    }
    first = parts["SR"] - A - parts["HC"] - parts["SC"] - parts["MC"]
    return parts, sum(first * exp(-r * T * j) for j in range(m)) - A * exp(-r * H)


def test_exact_optimum_agrees_with_the_reference_solver(study):
    found, expected = study.by_exact(), EXPECTED["inflation-shortages"]
    assert found["m"] == expected["cycles"]
    assert found["T1"] == pytest.approx(expected["stockout_time"], rel=1e-7)
    assert found["Q"] == pytest.approx(expected["order_quantity"], rel=1e-7)
    assert found["TP"] == pytest.approx(expected["objective"], rel=1e-10)


def test_the_numbers_that_do_not_reproduce_and_their_causes(audit):
    causes = {
        (n.name, *n.inputs.values()): set(n.findings) for n in audit.numbers.differing("equations")
    }
    expected = {
        ("T", 4): "damaged-digits",
        ("T", 5): "damaged-digits",
        ("k", 8): "damaged-digits",
        ("T", 9): "padded-cycle",
        **{(name, 9, 40): "dropped-digit" for name in ("k", "Q", "TP")},
    }
    assert len(audit.numbers) == 6 + 19 * 4 + 26 * 3
    assert causes.keys() == expected.keys()
    assert all(cause in causes[key] for key, cause in expected.items())


def test_every_difference_has_a_named_cause(audit):
    assert all(number.findings for number in audit.numbers.differing())
    assert "unexplained" not in {finding.kind for finding in audit.findings}


@pytest.mark.parametrize(("m", "k"), POLICIES)
def test_with_every_mend_made_profit_is_that_of_the_assumptions(m, k):
    parts, total = by_quadrature(m, k, **OTHER)
    assert mends.first_cycle(m, k, OTHER, mends.MENDS) == pytest.approx(parts, rel=1e-9)
    assert mends.profit(m, k, OTHER, mends.MENDS) == pytest.approx(total, rel=1e-9)


@pytest.mark.parametrize(("m", "k"), POLICIES)
def test_with_no_mend_made_profit_is_equation_20(m, k):
    assert mends.profit(m, k, OTHER) == pytest.approx(equations.eq_20(k, m, **OTHER), rel=1e-10)


@pytest.mark.parametrize(("m", "k"), POLICIES)
def test_the_first_four_mends_lead_back_to_equation_15(m, k):
    cycle = mends.first_cycle(m, k, OTHER, AS_IN_16)
    first = cycle["SR"] - OTHER["A"] - cycle["HC"] - cycle["SC"] - cycle["MC"]
    total = equations.eq_15(first, OTHER["H"] / m, OTHER["H"], OTHER["r"], OTHER["A"])
    assert mends.profit(m, k, OTHER, AS_IN_16) == pytest.approx(total)


def test_equation_17_is_the_slope_of_the_printed_costs():
    m, k, step = 4, 0.35, 1e-5
    T = OTHER["H"] / m
    cycle = mends.first_cycle(m, np.array([k - step, k + step]), OTHER, AS_IN_16)
    slope = np.diff(cycle["HC"] + cycle["SC"] + cycle["MC"])[0] / (2 * step * T)
    rates = {name: OTHER[name] for name in ("a", "b", "theta", "r", "h", "c", "s")}
    assert equations.eq_17(k * T, T, **rates) == pytest.approx(slope)


def test_what_the_errors_cost_agrees_with_quadrature(audit):
    true = by_quadrature(9, 0.327693, **audit.study.model.parameters)[1]
    best = EXPECTED["inflation-shortages"]["objective"]
    assert audit.policy_loss == pytest.approx(1 - true / best, rel=1e-3)
    assert audit.objective_error == pytest.approx(1 - 173918 / true, rel=1e-5)


def test_findings_are_ranked(audit):
    ranked = {rank: set() for rank in ("major", "minor", "remark")}
    for finding in audit.findings:
        ranked[finding.severity].add(finding.id)
    assert ranked["minor"] == {
        *("shortage-cost-claim", "last-order", "backlog-level", "dropped-digit", "padded-cycle")
    }
    assert ranked["remark"] == {
        *("demand-restarts", "missing-price", "missing-ordering-cost"),
        *("garbled-equations", "shortage-cost-input", "damaged-digits"),
    }
    assert len(ranked["major"]) == 8


def test_each_slip_is_measured_alone(audit):
    inputs = audit.study.model.parameters
    true = by_quadrature(9, 0.327693, **inputs)[1]
    # The series makes the sum over nine cycles 27/11.
    cycles = sum(exp(-0.15 * j * 10 / 9) for j in range(9))
    assert audit.finding("horizon-series").effect == pytest.approx(1 - 27 / 11 / cycles, rel=1e-3)
    assert audit.finding("last-order").effect == pytest.approx(2 * 250 * exp(-1.5) / true)

    def best_share(false_rate):
        def loss(k):
            false_cost = false_rate * (1 - exp(-0.15 * k * 10 / 9)) / 0.15
            return cycles * false_cost - by_quadrature(9, k, **inputs)[1]

        return minimize_scalar(loss, bounds=(0, 1)).x

    moved = 1 - best_share(2 / 0.2 * (600 - 10 / 0.2)) / best_share(0)
    assert audit.finding("holding-term").effect == pytest.approx(moved, abs=1e-3)


def test_every_result_that_reproduces_is_marked_as_resting_on_our_readings(audit):
    assert all(number.by_equations.rests_on for number in audit.numbers.results())


def test_the_other_divisor_fits_as_well_with_another_ordering_cost(study):
    inputs = study.model.parameters
    other = {**inputs, "A": 250 * 1.75 / 1.075}
    m, k = np.array(POLICIES).T
    assert mends.profit(m, k, other, ["ordering-term"]) == pytest.approx(mends.profit(m, k, inputs))


def test_the_printed_profit_is_convex_and_the_true_one_concave(audit):
    eq_16, eq_20, mended = audit.finding("concavity").evidence.values()
    assert mended < 0 < min(eq_16, eq_20)
    at_zero = equations.eq_20(0, 9, **audit.study.model.parameters)
    assert audit.finding("concavity").effect == pytest.approx(at_zero / 173918 - 1, abs=1e-5)


def test_the_tables_fix_the_inputs_that_our_copy_lacks(audit):
    def first(name):
        return next(iter(audit.finding(name).evidence.values()))

    assert first("missing-price") == pytest.approx(200, abs=0.001)
    assert first("missing-ordering-cost") == pytest.approx(250, abs=0.05)
    assert first("shortage-cost-input") == pytest.approx(30, abs=0.001)


def test_the_row_with_the_dropped_digit_follows_from_its_printed_k(audit):
    root, Q, TP = audit.finding("dropped-digit").evidence.values()
    assert f"{root:.6f}".replace("1", "", 1) + "0" == "0.246530"
    assert (f"{Q:.3f}", f"{TP:.0f}") == ("677.362", "172414")


def test_the_tables_need_the_cube_in_equation_21(audit):
    *_, cube, square = audit.finding("garbled-equations").evidence.values()
    assert (cube, square) == (19, 0)


@pytest.mark.parametrize(("name", "pairs"), [("order-directions", 3), ("shortage-cost-claim", 2)])
def test_table_2_and_the_exact_model_move_in_opposite_directions(audit, name, pairs):
    changes = np.reshape(list(audit.finding(name).evidence.values())[: 2 * pairs], (-1, 2))
    assert (changes.prod(axis=1) < 0).all()


def test_with_the_cycles_chosen_afresh_faster_deterioration_does_shrink_the_order(audit):
    *_, afresh = audit.finding("order-directions").evidence.values()
    assert afresh < 0


def test_mending_equation_9_alone_makes_deterioration_costly(audit):
    printed, exact, mended = audit.finding("deterioration-pays").evidence.values()
    assert max(exact, mended) < 0 < printed


def test_with_equation_9_mended_holding_no_longer_blows_up_without_deterioration(study):
    inputs = dict(study.model.parameters) | {"b": 0, "theta": 1e-5}
    k, TP = mends.holding_alone(9, inputs)
    a, T, T1 = inputs["a"], 10 / 9, k * 10 / 9
    # Stock is then a triangle, held at h·a·T1²/2, whose slope in T1 is h·a·T1.
    free = inputs | {"h": 0}
    triangle = 9 * (1 - 0.75) / (1 - 0.075 * T) * inputs["h"] * a * T1**2 / 2
    assert equations.eq_20(k, 9, **free) - TP == pytest.approx(triangle, rel=1e-3)
    del free["p"], free["A"]
    assert -equations.eq_19(k, 9, **free) == pytest.approx(inputs["h"] * a * T1, rel=0.01)


def test_slips_in_equation_20_alone_explain_no_k_or_Q_of_the_tables(audit):
    only_in_20 = {"horizon-series", "backlog-bought", "missing-ordering-cost", "last-order"}
    for number in audit.numbers.select(name=("k", "Q")):
        assert number.where == "Section 5" or not only_in_20 & set(number.findings)


def test_running_demand_is_valued_as_quadrature_values_it(audit):
    inputs = dict(audit.study.model.parameters)
    T = inputs["H"] / 9

    def margin(a):
        parts = by_quadrature(9, 0.327693, **inputs | {"a": a})[0]
        return 2 * parts["SR"] - sum(parts.values())

    gain = sum(exp(-0.15 * j * T) * (margin(600 + 10 * j * T) - margin(600)) for j in range(9))
    assert list(audit.finding("demand-restarts").evidence.values())[-1] == pytest.approx(gain)


def test_the_weibull_extension_agrees_with_quadrature(study):
    inputs = study.model.parameters
    best = study.model.replace(deterioration="2*theta*t").solve()

    def most(m):
        found = minimize_scalar(lambda k: -by_quadrature(m, k, **inputs, beta=2)[1], bounds=(0, 1))
        return -found.fun

    fewer, same, more = (most(best.cycles + step) for step in (-1, 0, 1))
    assert max(fewer, more) < same == pytest.approx(best.objective, rel=1e-9)
