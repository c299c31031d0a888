import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq, minimize_scalar

from invlib import papers
from invlib.papers.linear_decay_epq import equations as paper
from invlib.papers.linear_decay_epq.mends import balanced_idle_time


@pytest.fixture(scope="module")
def audit():
    return papers.load("linear-decay-epq").check()


def stock(t, T2, d, theta):
    """The solution of (3.2), by quadrature."""
    return d * quad(lambda u: np.exp(theta * (u**2 - t**2) / 2), t, T2, epsrel=1e-13)[0]


def test_exact_optimum_agrees_with_the_reference_solver(audit, expected):
    found, reference = audit.study.by_exact(), expected["linear-decay-epq"]
    assert found["T"] == pytest.approx(reference["cycle_time"], rel=1e-7)
    assert found["T1"] == pytest.approx(reference["production_time"], rel=1e-7)
    assert found["Q"] == pytest.approx(reference["order_quantity"], rel=1e-7)
    assert found["K"] == pytest.approx(reference["objective"], rel=1e-10)


def test_rebuilt_equations_match_every_number_but_the_order_quantity(audit):
    assert audit.numbers.counts("equations")["match"] == 9
    assert [number.name for number in audit.numbers.differing("equations")] == ["Q"]
    assert audit.numbers.counts("exact")["differs"] == len(audit.numbers) == 10


def test_every_match_is_marked_as_resting_on_our_equations(audit):
    assert all(number.by_equations.rests_on for number in audit.numbers)


def test_the_lot_has_its_own_cause(audit):
    for number in audit.numbers:
        causes = (
            ("wrong-quantity",) if number.name == "Q" else ("loss-not-made", "first-order-series")
        )
        assert number.findings == causes


def test_series_are_right_to_first_order():
    T2, d = 2.5, 17

    def errors(theta):
        area = quad(stock, 0, T2, args=(T2, d, theta))[0]
        return np.array(
            [
                paper.eq_3_4(0.9, T2, d, theta) - stock(0.9, T2, d, theta),
                paper.eq_3_6(1, 0, T2, 50, d, theta, 1) - area,
                paper.eq_3_7(1, T2, d, theta, 1) - (stock(0, T2, d, theta) - d * T2),
            ]
        )

    assert errors(2e-3) / errors(1e-3) == pytest.approx([4, 4, 4], rel=0.01)


def test_without_deterioration_the_equations_give_the_classical_cycle(audit):
    found = audit.study.by_equations(theta=0, A=500, p=80, d=20, h=2)
    assert found["T"] == pytest.approx(np.sqrt(2 * 500 / (2 * 20 * (1 - 20 / 80))))


@pytest.mark.parametrize("T", [1e-3, 4.0, 1e3])
def test_the_mended_idle_time_balances_the_stock(T):
    T2 = balanced_idle_time(T, 90, 35, 0.4)
    built, needed = (90 - 35) * (T - T2), 35 * (T2 + 0.4 * T2**3 / 6)
    assert built == pytest.approx(needed)


def cycle_and_cost(T2, spoilage_cost):
    """The example's cycle and its cost per unit time, by quadrature."""
    peak = stock(0, T2, 30, 0.08)
    T1 = peak / 70
    area = peak * T1 / 2 + quad(stock, 0, T2, args=(T2, 30, 0.08))[0]
    cost = 2000 + 40 * 100 * T1 + 3 * area + 40 * 2 * 30 * T2 + spoilage_cost * (peak - 30 * T2)
    return T1 + T2, cost / (T1 + T2)


def optimum(spoilage_cost):
    idle = minimize_scalar(lambda T2: cycle_and_cost(T2, spoilage_cost)[1], (2, 4)).x
    return cycle_and_cost(idle, spoilage_cost)


def test_paying_once_agrees_with_quadrature(audit):
    T, cost = optimum(0)
    evidence = audit.finding("loss-paid-twice").evidence
    assert evidence["exact cycle, paying once"] == pytest.approx(T)
    assert evidence["exact cost, paying once"] == pytest.approx(cost)


def test_what_the_errors_cost_agrees_with_quadrature(audit):
    idle = brentq(lambda T2: cycle_and_cost(T2, 40)[0] - 4.6612, 2, 4)
    followed = cycle_and_cost(idle, 40)[1]
    assert audit.policy_loss == pytest.approx(followed / optimum(40)[1] - 1)
    assert audit.objective_error == pytest.approx(1 - 3589.7278 / followed)


def test_the_order_quantity_is_compared_with_the_lot_and_with_the_peak_stock(audit):
    finding = audit.finding("wrong-quantity")
    made, peak, _, with_whole_cycle, lot, max_stock = finding.evidence.values()
    assert (made, peak) == pytest.approx((100 * 1.3984, 70 * 1.3984))
    assert with_whole_cycle == pytest.approx(180.3452, abs=5e-5)
    assert (lot, max_stock) == pytest.approx((142.10, 99.47), abs=0.005)
    assert (finding.effect, finding.severity) == (pytest.approx(180.3452 / made - 1), "major")


def test_choices_of_model_and_cautions_are_remarks(audit):
    assert {finding.id for finding in audit.findings if finding.severity == "remark"} == {
        *("loss-paid-twice", "discount-above-one", "only-before-optimum"),
        *("not-exponential", "equations-rebuilt"),
    }


def test_findings_show_what_they_say(audit):
    made, demanded, *_ = audit.finding("loss-not-made").evidence.values()
    assert made == pytest.approx(demanded, abs=100 * 5e-5)  # p times the rounding of T1
    base, more_decay, dearer_holding = audit.finding("cost-said-to-fall").evidence.values()
    assert base < min(more_decay, dearer_holding)
    shorter, best, longer = audit.finding("only-before-optimum").evidence.values()
    assert shorter > best < longer
