import numpy as np
import pytest
from scipy.integrate import quad

from invlib import papers
from invlib.papers.preservation_eoq import equations as paper

# Inputs with td other than 1, at which a wrong power of td would go unseen.
RATES = {"a": 7, "b": 3, "c": 2, "theta": 0.3, "m": 0.11}
a, b, c, theta, m = RATES.values()
tau, td, t1, h, r = theta - m, 0.6, 1.7, 1.3, 0.8


@pytest.fixture(scope="module")
def audit():
    return papers.load("preservation-eoq").check()


def demand(t):
    return a + b * t + c * t**2


def test_exact_optimum_agrees_with_the_reference_solver(audit, expected):
    found, reference = audit.study.by_exact(), expected["preservation-eoq"]
    assert found["t1"] == pytest.approx(reference["cycle_time"], rel=1e-7)
    assert found["Q"] == pytest.approx(reference["order_quantity"], rel=1e-7)
    assert found["TC"] == pytest.approx(reference["objective"], rel=1e-10)


def test_no_printed_number_holds_and_two_are_unexplained(audit):
    assert audit.numbers.counts("equations")["differs"] == 3
    assert audit.numbers.counts("exact")["differs"] == 3
    kinds = {n.name: {audit.finding(name).kind for name in n.findings} for n in audit.numbers}
    assert kinds == {
        "t1": {"unexplained"},
        "Q": {"truncation", "infeasible"},
        "TC": {"unexplained"},
    }


@pytest.mark.parametrize("t", [td, 1.1, t1])
def test_equation_5_is_the_series_less_its_theta_squared_terms_plus_a_stray_term(t):
    series = (1 - tau * t) * quad(lambda u: demand(u) * (1 + tau * u), t, t1)[0]
    dropped = theta**2 * t * quad(lambda u: u * demand(u), 0, t)[0]
    found = paper.eq_5(t, paper.constant_k(t1, **RATES), **RATES)
    assert found == pytest.approx(series - dropped + c * tau * t**5 / 4)


def test_equation_6_joins_4_to_5():
    order = paper.eq_6(23, td, **RATES)
    assert paper.eq_4(td, order, a, b, c) == pytest.approx(paper.eq_5(td, 23, **RATES))


def test_equation_8_overcharges_by_the_fresh_sales():
    spoiled = 40 - quad(demand, 0, t1)[0]
    assert paper.eq_8(t1, 40, td, a, b, c, 5) == pytest.approx(
        5 * (spoiled + quad(demand, 0, td)[0])
    )


def test_equation_9_is_its_integral_but_for_one_term():
    Q, k = 40, 23
    fresh = quad(lambda t: (h + r * t) * paper.eq_4(t, Q, a, b, c), 0, td)[0]
    ageing = quad(lambda t: (h + r * t) * paper.eq_5(t, k, **RATES), td, t1)[0]
    missing = -r * k * tau * (t1**3 - td**3) / 3
    assert paper.eq_9(t1, Q, k, td, h=h, r=r, **RATES) + missing == pytest.approx(fresh + ageing)


def test_printed_order_is_equation_6_at_the_end_of_the_fresh_period(audit):
    evidence = audit.finding("order-too-small").evidence
    assert evidence["(6) at $t_1 = t_d$"] == pytest.approx(2.81, abs=0.005)
    sold = quad(lambda t: 10 + 8 * t + 5 * t**2, 0, 1.13636)[0]
    assert evidence["demand over the printed cycle"] == pytest.approx(sold)


def test_equation_11_agrees_with_a_separate_derivation_in_sympy(audit):
    # t1 times (11), from integrating (4) and (5) symbolically, with the example's inputs.
    coefficients = [0.0978125, -0.306076388889, -0.277183333333, -6.7245, -28.9498, -68.6815]
    per_cycle = np.poly1d([*coefficients, -103.15, 558.619882639])
    for cycle in (1.13636, 3, 7):
        found = audit.study.by_equations(t1=cycle)["TC"]
        assert found == pytest.approx(per_cycle(cycle) / cycle)
    evidence = audit.finding("cycle-not-stationary").evidence
    assert evidence["$t_1$ at the minimum of (11)"] == pytest.approx(5.17772968)
    assert evidence["slope of (11) at the printed $t_1$"] == -596.2
    assert evidence["order there"] < 0 and evidence["cost there"] < 0


def test_the_stock_misses_zero_by_the_dropped_terms(audit):
    evidence = audit.finding("series-out-of-range").evidence
    dropped = 1.27**2 * 1.13636 * quad(lambda u: u * (10 + 8 * u + 5 * u**2), 0, 1.13636)[0]
    assert evidence["the same without the extra term of (5)"] == pytest.approx(-dropped)


def exact_cost(cycle, rate):
    """The example's cost per unit time at a net rate of spoilage, by quadrature."""

    def wanted(u):
        return 10 + 8 * u + 5 * u**2

    def stock(t):
        def needed(u):
            return wanted(u) * np.exp(rate * (max(u, 1) - max(t, 1)))

        return quad(needed, t, cycle, points=[max(t, 1)])[0]

    held = quad(lambda t: (1 + t / 2) * stock(t), 0, cycle, points=[1])[0]
    return (300 + 15 * stock(0) + 5 * (stock(0) - quad(wanted, 0, cycle)[0]) + held) / cycle


def test_what_the_errors_cost_agrees_with_quadrature(audit, expected):
    followed = exact_cost(1.13636, 1.22)
    least = expected["preservation-eoq"]["objective"]
    assert audit.policy_loss == pytest.approx(followed / least - 1, rel=1e-5)
    assert audit.objective_error == pytest.approx(1 - 214.001 / followed)
    assert "cannot be run" in audit.standing


def test_preservation_lowers_the_exact_cost_and_raises_equation_11(audit):
    evidence = audit.finding("preservation-raises-cost").evidence
    assert evidence["exact cost with no preservation"] == pytest.approx(exact_cost(1.13636, 1.27))
    assert evidence["exact cost with it"] == pytest.approx(exact_cost(1.13636, 1.22))
    assert evidence["exact cost with it"] < evidence["exact cost with no preservation"]
    assert evidence["(11) with it"] > evidence["(11) with no preservation"]
    assert evidence["order by (6) with it"] > evidence["order by (6) with no preservation"]


def test_findings_are_ranked_by_their_effects(audit):
    ranks = {}
    for finding in audit.findings:
        ranks.setdefault(finding.severity, []).append(finding.id)
    assert ranks["major"] == [
        *("order-too-small", "cost-too-low", "series-out-of-range"),
        *("sales-counted-as-lost", "stray-term"),
    ]
    assert ranks["remark"] == ["free-preservation", "damaged-copy"]


def test_findings_show_what_they_say(audit):
    ordering, *_, observed = audit.finding("cost-too-low").evidence.values()
    assert ordering > 214.001 == round(observed, 3)
    curve, chord = audit.finding("not-convex").evidence.values()
    assert curve > chord
    none, some, total = audit.finding("free-preservation").evidence.values()
    assert none > some > total
    charged = audit.finding("sales-counted-as-lost").evidence
    assert charged["exact cycle with the charge"] == pytest.approx(1.198289, abs=1e-6)
    assert charged["exact cost with the charge"] == pytest.approx(599.899, abs=1e-3)
