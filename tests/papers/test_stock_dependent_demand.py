import json
import re
from pathlib import Path

import pytest
from scipy.integrate import solve_ivp

from invlib import papers
from invlib.papers.stock_dependent_demand import equations, existence

EXPECTED = json.loads((Path(__file__).parents[1] / "cases" / "expected.json").read_text())
OTHER = {"a": 37, "b": 0.21, "alpha": 0.35, "t1": 0.7, "A": 90}
OTHER_COSTS = {"Cs": 12, "Cp": 7, "Ch": 1.3, "Cd": 0.9}


@pytest.fixture(scope="module")
def study():
    return papers.load("stock-dependent-demand")


@pytest.fixture(scope="module")
def audit(study):
    return study.check()


def integrated(T, a, b, alpha, t1, A, Cs, Cp, Ch, Cd):
    """L and TP from the differential equations, integrated back from the empty store."""
    state = [0, 0]
    for span, rate in (((T, t1), alpha), ((t1, 0), 0)):

        def slope(t, y, rate=rate):
            demand = a + b * y[0]
            return [-demand - rate * y[0], -(Cs * demand - (Ch + Cd * rate) * y[0])]

        state = solve_ivp(slope, span, state, method="DOP853", rtol=1e-12, atol=1e-12).y[:, -1]
    return state[0], (state[1] - A - Cp * state[0]) / T


def test_every_printed_number_matches_both_ways(audit):
    assert len(audit.numbers.select(where="Table 1")) == 61
    assert audit.numbers.counts("equations")["match"] == len(audit.numbers) == 62
    assert audit.numbers.counts("exact")["match"] == 62


def test_exact_optimum_agrees_with_the_reference_solver(study):
    expected = EXPECTED["stock-dependent-demand"]
    for found in (study.by_exact(), study.by_equations()):
        assert found["T"] == pytest.approx(expected["cycle_time"], rel=1e-7)
        assert found["L"] == pytest.approx(expected["order_quantity"], rel=1e-7)
        assert found["TP"] == pytest.approx(expected["objective"], rel=1e-10)


@pytest.mark.parametrize("T", [0.8, 2.0, 5.0])
def test_equations_5_to_11_agree_with_integration_at_other_inputs(study, T):
    found = study.by_equations(T=T, **OTHER, **OTHER_COSTS)
    assert (found["L"], found["TP"]) == pytest.approx(integrated(T, **OTHER, **OTHER_COSTS))


def test_equations_3_and_4_meet_at_the_end_of_the_fresh_period():
    order, _ = integrated(2.0, **OTHER, **OTHER_COSTS)
    a, b, alpha, t1 = (OTHER[name] for name in ("a", "b", "alpha", "t1"))
    assert equations.eq_3(t1, order, a, b) == pytest.approx(equations.eq_4(t1, 2.0, a, b, alpha))


def test_edges_are_where_long_cycles_turn_from_loss_to_profit(study):
    inputs = dict(study.model.parameters)
    edges = existence.edges(inputs)
    assert set(edges) == {"b", "alpha", "t1", "Cs", "Cp", "Ch"}
    for name, edge in edges.items():
        step = 1e-3 * (edge - inputs[name])
        assert integrated(20, **inputs | {name: edge - step})[1] < 0
        assert integrated(20, **inputs | {name: edge + step})[1] > 1e4


def test_price_edge_agrees_with_the_general_solver(study):
    edge = existence.edges(study.model.parameters)["Cs"]
    assert study.model.threshold("Cs", 30, 31) == pytest.approx(edge, rel=1e-4)


def test_the_price_quoted_in_the_finding_is_past_the_edge(audit):
    price = float(re.search(r"price of ([\d.]+)", audit.finding("unbounded-profit").summary)[1])
    inputs = dict(audit.study.model.parameters)
    assert integrated(20, **inputs | {"Cs": price})[1] > 1e4
    assert integrated(20, **inputs | {"Cs": price - 0.01})[1] < 0


def test_profits_lost_from_our_copy_are_recomputed(audit):
    evidence = audit.finding("damaged-table").evidence
    # The first is printed in six other rows.
    assert evidence["profit for $a = 100$, recomputed"] == pytest.approx(1303.91, abs=0.005)
    inputs = dict(audit.study.model.parameters) | {"a": 110}
    at_printed_t2 = integrated(0.2 + 1.899, **inputs)[1]
    assert evidence["profit for $a = 110$, recomputed"] == pytest.approx(at_printed_t2, abs=0.001)


def test_equation_8_is_the_integral_up_to_T_and_not_t2(audit):
    evidence = audit.finding("wrong-limit").evidence
    spoiled = EXPECTED["stock-dependent-demand"]["deteriorated"]
    assert evidence["the printed closed form"] == pytest.approx(0.2 * spoiled)
    assert evidence["the integral up to $T$"] == pytest.approx(0.2 * spoiled)
    assert evidence["the integral up to $t_2$"] < 0.2 * spoiled - 0.1


def test_nothing_is_lost_and_no_finding_is_major(audit):
    assert (audit.policy_loss, audit.objective_error) == pytest.approx((0, 0), abs=1e-5)
    assert {finding.id: finding.severity for finding in audit.findings} == {
        **dict.fromkeys(["existence-not-shown", "wrong-stock", "wrong-limit"], "minor"),
        **dict.fromkeys(["unbounded-profit", "fresh-period", "nothing-discounted"], "remark"),
        "damaged-table": "remark",
    }
    assert audit.findings[0].kind != "no_optimum"


def test_findings_show_what_they_say(audit):
    example, dearer, status = audit.finding("existence-not-shown").evidence.values()
    assert example < 0 < dearer
    assert status == "no optimum"
    printed, longer = audit.finding("fresh-period").evidence.values()
    assert longer > printed
    as_written, as_solved = audit.finding("wrong-stock").evidence.values()
    assert as_written != pytest.approx(100)
    assert as_solved == pytest.approx(100)
