import math

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq, minimize_scalar

from invlib import papers
from invlib.papers.weibull_epq import equations as paper
from invlib.papers.weibull_epq import mends

P, R, alpha = 310, 120, 0.35
COSTS = {"A": 700, "hs": 250, "hc": 6, "r": 3, "K": 9}
CONSTANTS = paper.coefficients(P, R, alpha, **COSTS)


@pytest.fixture(scope="module")
def audit():
    return papers.load("weibull-epq").check()


def test_examples_are_infeasible_as_the_reference_solver_says(audit, expected):
    outcomes = audit.study.recompute([row.inputs for row in audit.study.rows])
    assert {outcome.status for outcome in outcomes} == {expected["weibull-epq"]["status"]}


def test_model_of_the_title_agrees_with_the_reference_solver(audit, expected):
    found = mends.swapped(audit.study.model).solve(P=800, **mends.TITLE_INPUTS)
    assert found.cycle_time == pytest.approx(expected["weibull-epq-feasible"]["cycle_time"], 1e-7)
    assert found.objective == pytest.approx(expected["weibull-epq-feasible"]["objective"], 1e-10)


def test_unit_costs_hold_and_total_costs_do_not(audit):
    assert len(audit.numbers) == 21
    assert audit.numbers.select(name="K").counts("equations")["match"] == 7
    assert audit.numbers.select(name="K").counts("exact")["match"] == 7
    assert audit.numbers.select(name=["T", "TC"]).counts("exact")["undefined"] == 14
    for cost in audit.numbers.select(name="TC"):
        assert cost.by_equations.verdict == "differs"
        assert "costs-unexplained" in cost.findings


def test_printed_cycles_are_the_minima_rounded_up(audit):
    for cycle in audit.numbers.select(name="T"):
        assert f"{math.ceil(1000 * cycle.by_equations.value) / 1000:.3f}" == cycle.printed.text


@pytest.mark.parametrize("beta", [1, 2.5])
def test_equations_4_3_and_4_4_are_first_order_in_the_integrand(beta):
    def integral(start, end):
        return quad(lambda u: 1 + alpha * u**beta, start, end)[0] * np.exp(-alpha * 0.7**beta)

    assert paper.eq_4_3(0.7, P, R, alpha, beta) == pytest.approx((P - R) * integral(0, 0.7))
    assert paper.eq_4_4(0.7, 2, R, alpha, beta) == pytest.approx(R * integral(0.7, 2))


def test_equation_4_5_is_where_the_two_curves_meet():
    meet = brentq(lambda t: paper.eq_4_3(t, P, R, alpha, 1) - paper.eq_4_4(t, 2, R, alpha, 1), 0, 2)
    assert paper.eq_4_5(paper.square_root(2, P, R, alpha), alpha) == pytest.approx(meet)


@pytest.mark.parametrize("T", [0.2, 1.5])
def test_equation_4_6_is_the_sum_of_the_printed_costs(T):
    S = paper.square_root(T, P, R, alpha)
    area, run = paper.stock_integral(T, S, P, R, alpha), paper.eq_4_5(S, alpha)
    assert paper.eq_4_6(T, CONSTANTS) == pytest.approx((950 + 9 * P * run + (6 + 3) * area) / T)
    inputs = {"P": P, "R": R, "alpha": alpha, **COSTS}
    assert mends.cost_with_area(T, area, inputs) == pytest.approx(paper.eq_4_6(T, CONSTANTS))


def test_derivatives_agree_with_sympy_but_for_one_term_of_4_8():
    T, c, x = sp.Symbol("T"), CONSTANTS, 0.8
    slope, curvature = (float(paper.eq_4_6(T, c).diff(T, n).subs(T, x)) for n in (1, 2))
    assert paper.eq_4_7(x, c) == pytest.approx(slope)
    assert paper.eq_4_9(x, c) == pytest.approx(x**2 * slope)
    factor = (c.F * x**2 - c.G * x + c.H) / (c.J * x**2 + c.L * x + c.M) ** 1.5 / x
    assert paper.eq_4_8(x, c) - factor * c.L**2 / 4 == pytest.approx(curvature)


def test_area_by_quadrature_tends_to_the_classical_triangle():
    area = mends.area_by_quadrature(2, {"P": P, "R": R, "alpha": 1e-7})
    assert area == pytest.approx(R * (1 - R / P) * 2**2 / 2, rel=1e-5)


@pytest.mark.parametrize(("a", "row"), [(0, 0), (0.2, 1)])
def test_exchanged_rates_agree_with_the_closed_form(audit, a, row):
    decay, K = a + 0.9, 4 + 200 / 500 + 0.0005 * 500 + 0.1 * 500**0.5

    def cost(T):
        run = np.log1p(100 / 500 * np.expm1(decay * T)) / decay
        return (3500 + K * 500 * run + (15 + 4 * 0.9) * (500 * run - 100 * T) / decay) / T

    best = minimize_scalar(cost, (1, 2))
    found = list(audit.finding("stock-term-dropped").evidence.values())[row]
    assert found == f"$T = {best.x:.4f}$, cost {best.fun:.2f}"


def test_findings_show_what_they_say(audit):
    run, stock = audit.finding("production-below-demand").evidence.values()
    assert run > 0.37 and stock < 0
    printed, true, own_printed, own_true = audit.finding("wrong-stock-integral").evidence.values()
    assert (printed, true) == pytest.approx((-11.05, 5.72), abs=0.005)
    assert own_true < 0 < own_printed
    assert audit.finding("costs-unexplained").effect == pytest.approx(14753.2 / 12556.02 - 1, 1e-5)
    long, longer, *_ = audit.finding("no-unique-optimum").evidence.values()
    assert longer < long < 0
    rebuilt, printed, *curvatures = audit.finding("damaged-copy").evidence.values()
    assert rebuilt == pytest.approx(printed)
    assert min(curvatures) > 0


def test_findings_are_ranked(audit):
    ranks = {finding.id: finding.severity for finding in audit.findings}
    assert {id for id, rank in ranks.items() if rank == "remark"} == {
        *("not-weibull", "no-unique-optimum", "five-inputs-at-once", "damaged-copy")
    }
    assert [id for id, rank in ranks.items() if rank == "minor"] == ["deterioration-on-all-stock"]
    assert audit.findings[0].id == "production-below-demand"
    assert (audit.policy_loss, audit.objective_error) == (None, None)


def test_the_cycle_that_beats_the_dip_agrees_with_another_integrator(audit):
    finding = audit.finding("no-unique-optimum")
    *_, dip, rival = finding.evidence.values()
    K = 4 + 200 / 500 + 0.0005 * 500 + 0.1 * 500**0.5

    def slopes(t, state):
        spoiled = 0.9 * 1.5 * t**0.5 * state[0]
        return [400 - 0.2 * state[0] - spoiled, K * 500 + 15 * state[0] + 4 * spoiled]

    # The plant idles for only a tenth of a year of such a cycle, which we leave out.
    cycles = np.array([0.98, 1.02]) * rival
    run = solve_ivp(slopes, (0, cycles[-1]), [0, 3500], "LSODA", cycles, rtol=1e-9, atol=1e-9)
    shorter, longer = run.y[1] / cycles
    assert longer < float(dip.split()[-1]) < shorter
    assert "about 1,000 years" in finding.summary and "inputs of our own" in finding.consequence
