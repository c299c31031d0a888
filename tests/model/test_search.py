"""The optimum is the best of all policies, or the solver says why there is none."""

from math import exp, sqrt

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize_scalar

from invlib import Infeasible, InputError, Model, NoOptimum
from tests.model.reference import CASES, case, evaluate

COSTS = {"ordering_cost": 100, "holding_cost": 1, "unit_cost": 5}


def no_optimum(model, message, **given):
    with pytest.raises(NoOptimum, match=message) as caught:
        model.solve(**given)
    return caught.value


@pytest.mark.parametrize("ordering", [150, 2000, 300_000])
def test_the_best_of_many_local_optima(ordering):
    keys = {"demand": "100 + 90*sin(2*pi*t)", "holding_cost": 0.2, "unit_cost": 5}
    best = Model(ordering_cost=ordering, **keys).solve()

    def cost(T):
        w = 2 * np.pi
        sold = 100 * T + 90 * (1 - np.cos(w * T)) / w
        held = 50 * T**2 + 90 * (np.sin(w * T) / w**2 - T * np.cos(w * T) / w)
        return (ordering + 5 * sold + 0.2 * held) / T

    grid = np.arange(0.01, 400, 0.001)
    near = grid[cost(grid).argmin()]
    truth = minimize_scalar(cost, (near - 0.001, near, near + 0.001), tol=1e-12)
    assert best.cycle_time == approx(truth.x, rel=1e-7)
    assert best.objective == approx(truth.fun, rel=1e-10)


def test_a_narrow_valley_in_a_decided_parameter():
    other = "T*(50 + (x - 2)^2 - 45*exp(-30*(x - 8)^2))"
    best = Model(demand=100, other_cost=other, decide={"x": (0, 10)}, **COSTS).solve()
    assert best.decided["x"] == approx(8, abs=0.01)


def test_loose_bounds_change_nothing():
    model = case("price-and-preservation")
    loose = model.replace(decide={"p": (0, 1e6), "xi": (0, 1e7)}).solve()
    assert dict(loose.decided) == approx(dict(model.solve().decided), rel=1e-7)


def test_optima_on_bounds():
    best = case("price-and-preservation").replace(decide={"p": (12, 30), "xi": (200, 400)}).solve()
    assert dict(best.decided) == {"p": 30, "xi": 200}
    assert best.notes == (
        "The optimum has p on its upper bound.",
        "The optimum has xi on its lower bound.",
    )
    best = case("no-holding-cost").replace(decide={"T": (0, 3)}).solve()
    assert (best.cycle_time, best.notes) == (3, ("The optimum has T on its upper bound.",))


def test_a_bound_at_the_end_of_a_plateau():
    model = Model(demand=100, ordering_cost=5, discount_rate=1, decide={"T": (0, 1000)})
    assert model.solve().cycle_time == 1000


def test_the_edge_at_which_demand_vanishes():
    best = Model(demand="100 - 60*t", backlog=1, shortage_cost=3, **COSTS).solve()
    assert (best.cycle_time, best.stockout_time) == approx((5 / 3, 1.25), rel=1e-9)
    assert "edge of admissible policies: beyond it, demand is negative" in best.notes[0]


@pytest.mark.parametrize("ordering", [1500, 1800, 2100, 2630])
@pytest.mark.parametrize("unit", [1, 1.05, 1.1, 1.15, 1.2])
def test_an_edge_beyond_a_local_optimum(ordering, unit):
    """Cost has a valley, and falls again just before demand vanishes."""
    demand = np.polynomial.Polynomial([321, 10.9 / unit, -6.44 / unit**2])
    held = (np.polynomial.Polynomial([0, 1]) * demand).integ()
    cycles = np.linspace(0.1, demand.roots().max(), 100_001)
    costs = (ordering + 1.2 * held(cycles)) / cycles
    formula = f"321 + 10.9*t/{unit} - 6.44*(t/{unit})^2"
    best = Model(demand=formula, ordering_cost=ordering, holding_cost=1.2).solve()
    assert best.objective == approx(costs.min(), rel=1e-9)


def test_a_curved_edge():
    keys = {"demand": 100, "backlog": "1 - 5*(T - t)", "shortage_cost": 0.3, **COSTS}
    best = Model(**keys).solve()
    truth = minimize_scalar(lambda T: evaluate(keys, T, T - 0.2)["objective"], (0.5, 2))
    assert best.cycle_time - best.stockout_time == approx(0.2, rel=1e-10)
    assert best.objective == approx(truth.fun, rel=1e-10)
    assert "backlog share" in best.notes[0]


def test_rounding_does_not_lift_a_backlog_share_above_1():
    model = Model(demand=100, backlog="1 - 5*(T - t)", shortage_cost=1, **COSTS)
    cycles = np.geomspace(1, 1e4, 50)
    rows = model.solve_rows({"T": cycles, "stockout_time": cycles - 0.1})
    assert rows["lost_sales"].to_numpy() == approx(100 * 5 * 0.1**2 / 2)


@pytest.mark.parametrize(
    "share",
    [
        "1/(1 + 9.65*(T - t))",
        "1/(1 + 9.65*(T/7 - t/7))",
        "(1 + 3.3*T - 3.3*t)^-2",
        "exp(-0.7*(T/3 - t/3))",
        "exp(0.1*t - 0.1*T)",
        "2/(2 + sqrt(0.3*(T - t)))",
    ],
)
def test_a_share_that_ends_at_1_is_admissible_for_any_cycle(share):
    cycles = np.geomspace(0.1, 1e9, 300)
    model = Model(demand=100, backlog=share, shortage_cost=1, **COSTS)
    for stocked in (cycles, cycles - 0.05):
        rows = model.solve_rows({"T": cycles, "stockout_time": stocked})
        assert set(rows["reason"]) == {""}


@pytest.mark.parametrize("demand", ["(351 + 0.01*I)*(1 - p/66.9)", "351 - 5.3*p + 0.01*I"])
def test_prices_beyond_the_end_of_demand_change_nothing_when_stock_draws_demand(demand):
    model = Model(demand=demand, deterioration="0.1*t", price="p", decide={"p": (5, 200)}, **COSTS)
    narrow = model.replace(decide={"p": (5, 60)}).solve()
    assert model.solve().objective == approx(narrow.objective, rel=1e-10)


def test_a_sliver_where_two_negative_factors_make_demand_is_passed_over():
    keys = {"price": "p", "backlog": "1/(1 + T - t)", "shortage_cost": 2, **COSTS}
    model = Model(demand="min(176, 432 - 30*t)*(1 - p/80.5)", decide={"p": (5, 200)}, **keys)
    simple = model.replace(demand="176*(1 - p/80.5)", decide={"p": (5, 80)})
    assert model.solve().objective == approx(simple.solve().objective, rel=1e-10)


def test_a_search_that_is_cut_short_says_so():
    """Each corner needs a zoom, one within the other, and three are more than a search may do."""
    corners = "5000*sqrt((T - 3)^2) + 3000*sqrt((a - 2)^2) + 900*sqrt((b - a)^2)"
    best = Model(demand=100, other_cost=corners, decide={"a": (0, 5), "b": (0, 7)}, **COSTS).solve()
    assert (best.cycle_time, best.decided["b"]) == approx((3, 2), rel=0.01)
    assert "T is accurate only to about 1e-0" in " ".join(best.notes)


def test_a_corner_that_runs_across_two_decisions_is_followed():
    corner = "5000*sqrt((T - a)^2) + 300*T*(a - 2)^2"
    best = Model(demand=100, other_cost=corner, decide={"a": (0, 5)}, **COSTS).solve()
    T = max(np.roots([600, 50 - 1200, 0, -100]).real)  # where 100/T + 50 T + 300 (T - 2)^2 is least
    assert (best.cycle_time, best.decided["a"]) == approx((T, T), rel=1e-7)
    assert not best.notes


def test_an_optimum_on_an_edge_is_on_its_admissible_side():
    keys = {"demand": "215 + 79.4*t", "production": "807 - 132*t", "deterioration": 0.387}
    keys |= {"ordering_cost": 35.9, "holding_cost": "0.984*exp(0.0889*t)", "price": 22.1}
    keys |= {"unit_cost": "6.83*exp(0.0782*t)", "other_cost": "18.6*max(T - 0.648, 0)"}
    best = Model(**keys).solve()
    assert best.production_time == approx(best.cycle_time)
    truth = evaluate(keys, best.cycle_time * (1 - 1e-9))
    assert best.objective == approx(truth["objective"], rel=1e-8)


def test_fast_decay_does_not_hide_a_shortfall_of_production():
    keys = {"demand": "62.5 + 19.4*t", "production": "1310 + 16.5*t", "deterioration": "0.04*t^2"}
    model = Model(deterioration_cost=12, **keys, **COSTS)
    assert set(model.sweep(T=np.geomspace(1e3, 1e12, 10))["status"]) == {"infeasible"}
    assert model.solve().objective == approx(model.replace(decide={"T": (0, 9)}).solve().objective)


def test_a_short_spell_of_negative_demand_bars_all_longer_cycles():
    model = Model(demand="(t - 5)^2 - 0.001", price=10, ordering_cost=1000)
    assert model.solve().cycle_time == approx(5 - sqrt(0.001), rel=1e-9)
    with pytest.raises(Infeasible, match="demand is negative"):
        model.solve(T=1000)


def test_no_shortage_is_best_when_lost_sales_are_dear():
    best = Model(demand=100, backlog=0, lost_sale_cost=50, **COSTS).solve()
    assert best.stockout_time == best.cycle_time == approx(sqrt(2))
    assert "no shortage" in best.notes[0]


def test_a_policy_with_no_backlog_saves_the_last_order():
    best = Model(demand=100, horizon=1, backlog=1, shortage_cost=5, **COSTS).solve()
    assert (best.cycles, best.max_backlog, best.objective) == (1, 0, approx(650))


@pytest.mark.parametrize("horizon", [0.5, 2.1, 10, 1e5])
def test_whole_cycles(horizon):
    counts = np.arange(1, 1e5)
    costs = 100 * counts + 500 * horizon + 50 * horizon**2 / counts
    best = Model(demand=100, horizon=horizon, **COSTS).solve()
    assert (best.cycles, best.objective) == (counts[costs.argmin()], approx(costs.min(), rel=1e-12))


def test_a_given_decision_stays_fixed():
    model = case("eoq-backorders")
    assert model.solve(T=1).stockout_time == approx(5 / 5.225, rel=1e-9)
    assert model.solve(T=1).status == "optimal"
    assert model.solve(T=1, stockout_time=0.5).status == "evaluated"
    cycle = sqrt((16 / 1300 + 5.225 * 0.25) / 5)
    assert model.solve(stockout_time=0.5).cycle_time == approx(cycle, rel=1e-9)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"holding_cost": 1}, "cost keeps falling as the cycle shrinks"),
        ({"holding_cost": 1, "horizon": 10}, "shrinks"),
        ({"unit_cost": 3}, "the same for every cycle length"),
        ({"demand": "100*exp(0.2*t)", "price": 9, "ordering_cost": 9}, "rising.*without limit"),
        ({"demand": "100*exp(t)/(1 + exp(t))", "ordering_cost": 100}, "grows"),
        ({"demand": "100*exp(-0.2*t)", "deterioration": 0.1, **COSTS}, "grows"),
        ({"demand": "100 - 2*I", **COSTS}, "grows"),
        ({"demand": "100 + 90*sin(t)", "ordering_cost": 2000}, "grows"),
        ({"demand": "100 + 0.5*I", "price": 2, "ordering_cost": 5, "holding_cost": 1}, "grows"),
        ({"production": 100, **COSTS}, "grows"),
        ({"demand": "100 + I/3", "deterioration": "1/(2 - t)", "price": 80, **COSTS}, "grows"),
        (
            {"demand": "85*exp(-0.08*t)", "deterioration": "1/(6 - t)", "discount_rate": 0.017}
            | {"backlog": "exp(-0.5*(T - t))", "shortage_cost": 15, "lost_sale_cost": 8, **COSTS},
            "grows",
        ),
        ({"backlog": 1, **COSTS}, "grows"),
        ({"production": 101, "deterioration": 0.5, "discount_rate": 0.1, **COSTS}, "grows"),
    ],
)
def test_models_with_no_optimum(keys, message):
    no_optimum(Model(**{"demand": 100, **keys}), message)


def test_losing_every_sale_is_no_local_optimum():
    keys = {"backlog": "exp(-2*(T - t))", "shortage_cost": 1, "lost_sale_cost": 6.2}
    assert no_optimum(Model(demand=100, deterioration=0.1, **keys, **COSTS), "grows").local is None


def test_a_business_that_loses_money_at_any_price_should_not_trade():
    keys = {"ordering_cost": 3000, "holding_cost": 3, "unit_cost": 12, "deterioration": 0.1}
    no_optimum(Model(demand="100 - 5*p", price="p", decide={"p": (5, 30)}, **keys), "grows")


@pytest.mark.parametrize("beta", [1.1, 1.5])
def test_a_local_optimum_above_a_limit_that_is_approached_slowly(beta):
    failure = no_optimum(case("weibull-epq"), "grows", P=500, R=100, a=0.2, beta=beta)
    local = failure.local
    unit_cost = local.model.parameters["K"]
    assert local.status == "local"
    assert local.objective > unit_cost * 500 + 4 * 400
    nearby = local.model.sweep(T=local.cycle_time * np.array([0.999, 1.001]))
    assert (nearby["objective"] > local.objective).all()
    assert failure.to_dict()["local"]["cycle_time"] == local.cycle_time


def test_a_local_optimum_of_an_unbounded_profit():
    model = Model(demand="100 + 0.01*t^3", price=10, ordering_cost=50, holding_cost="exp(-t)")
    assert 0.5 < no_optimum(model, "without limit").local.cycle_time < 3


def test_the_price_at_which_profit_becomes_unbounded():
    a, b, alpha, t1 = 100, 0.5, 0.6, 0.2
    fresh = (exp(b * t1) - 1) / b  # stock held before t1, per unit left at t1
    held = fresh + 1 / (b + alpha)
    price = (15 * exp(b * t1) + 0.5 * held + 0.2 * alpha / (b + alpha)) / (b * held)
    model = case("stock-dependent-demand").replace(a=a)
    assert model.threshold("Cs", 30, 35) == approx(price, rel=1e-6)  # as the guide says


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"demand": -1}, "demand is negative"),
        ({"demand": "-1 + I"}, "demand is negative"),
        ({"deterioration": -0.1}, "deterioration rate is negative"),
        ({"backlog": 1.5}, "backlog share is outside 0 to 1"),
        ({"production": 99}, "production falls short of demand"),
        ({"demand": "132*t^-0.126", "production": 3310}, "production falls short of demand"),
        ({"production": "50 + 500*t"}, "production falls short of demand"),
        ({"deterioration": "sqrt(t - 0.25)"}, "deterioration is not a real number"),
        ({"demand": "100*sqrt(-1 - T)"}, "demand is not a real number"),
        ({"horizon": 10, "decide": {"T": (6, 9)}}, "the bounds leave no cycle length"),
    ],
)
def test_infeasible_models(keys, message):
    with pytest.raises(Infeasible, match=message):
        Model(**{"demand": 100, **COSTS, **keys}).solve()


def test_a_production_run_that_serves_all_future_demand_is_not_overlooked():
    # Demand fades faster than stock decays, so one run serves a cycle of any length.
    model = Model(
        demand="754*exp(-0.000147*t)",
        deterioration="0.00786*0.66*t^(0.66 - 1)",
        production=20000,
        ordering_cost=71.5,
        unit_cost=2.57,
        holding_cost=0.0306,
    )
    with pytest.raises(NoOptimum, match="keeps falling") as caught:
        model.solve()
    long, longer = (model.solve(T=T).objective for T in (1e7, 1e8))
    assert longer == approx(long / 10) and long < caught.value.local.objective


@pytest.mark.parametrize("backlog", [{}, {"backlog": 0.812, "shortage_cost": 0.215}])
@pytest.mark.parametrize("production", [377, 391, 402.5, 450])
def test_rounding_where_demand_meets_production_is_no_endless_profit(production, backlog):
    # At the price at which demand is the production rate, no cycle earns more than 780.
    keys = {"demand": "63.3*(p/27.1)^(-2.69)", "price": "p", "unit_cost": 11.9, **backlog}
    keys |= {"production": production, "ordering_cost": 8.19, "holding_cost": 0.105}
    best = Model(**keys, decide={"p": (11.9, 91.3)}).solve()
    within = Model(**keys, decide={"p": (15, 25)}).solve()
    assert best.objective == approx(within.objective, rel=1e-10) and best.objective > 1100


@pytest.mark.parametrize("dearest", [90_000, 211_000, 400_000, 5_000_000])
def test_a_valley_between_the_prices_sampled_beats_a_limit_on_their_edge(dearest):
    # Endless cycles at the price where demand is the production rate come within 2% of the best.
    keys = {"demand": "2.12*(p/56000)^(-2.67)", "price": "p", "production": 9.32}
    keys |= {"ordering_cost": 81.4, "unit_cost": 22400, "holding_cost": 4760}
    best = Model(**keys, decide={"p": (22400, dearest)}).solve()

    def loss(p):
        demand = 2.12 * (p / 56000) ** -2.67
        return sqrt(2 * 81.4 * 4760 * demand * (1 - demand / 9.32)) - (p - 22400) * demand

    truth = minimize_scalar(loss, bounds=(34000, 40000), method="bounded")
    assert best.objective == approx(-truth.fun, rel=1e-10)


def test_a_long_cycle_in_which_production_never_stops_can_be_best():
    keys = {"demand": "7.96*exp(0.0049*t)*(p/23.8)^(-2.7)", "price": "p", "production": 28}
    keys |= {"deterioration": 0.00104, "ordering_cost": 1.15, "unit_cost": 10.9}
    keys |= {"holding_cost": 0.344, "backlog": 1, "shortage_cost": 1.32}
    model = Model(**keys, decide={"p": (10.9, 80.8)})
    best = model.solve()
    assert best.objective > model.solve(T=50, stockout_time=50, p=15.7).objective > 121
    assert best.production_time == approx(best.cycle_time)


def test_a_decision_that_does_not_matter_says_so():
    best = Model(demand=100, parameters={"z": 1}, decide={"z": (0, 2)}, **COSTS).solve()
    assert best.cycle_time == approx(sqrt(2))
    assert best.notes == ("The objective barely depends on z here: other values do as well.",)


@pytest.mark.parametrize("unit", [1e-6, 1, 1e7])
@pytest.mark.parametrize("horizon", [None, 10])
def test_a_sweep_in_which_demand_runs_out_for_some_rows(unit, horizon):
    slopes = np.array([-10, 0, 5, 30, 60, 400])
    model = Model(
        demand=f"(100 - b*t/{unit})/{unit}",
        ordering_cost=300,
        holding_cost=1 / unit,
        horizon=horizon and horizon * unit,
        parameters={"b": 1},
    )
    for b, row in zip(slopes, model.sweep(b=slopes).itertuples(), strict=True):
        end = 100 / b if b > 0 else 30
        cycles = horizon / np.arange(1, 100) if horizon else np.linspace(0.01, end, 10**6)
        cycles = cycles[cycles <= end]
        costs = (300 + 50 * cycles**2 - b * cycles**3 / 3) / cycles
        assert row.objective == approx(costs.min() * (horizon or 1 / unit), rel=1e-9)


def test_a_search_that_runs_out_of_work_says_what_it_covered(monkeypatch):
    monkeypatch.setattr("invlib.model.tally.MAX_NODES", 100)
    monkeypatch.setattr("invlib.model.tally.NODES_PER_ROW", 0)
    model = Model(demand=100, ordering_cost=50, holding_cost=1)
    covered = r"gave up after \d+ policies, with T from 1e-12 to 1e\+12. .* T = 1 .* of 100\."
    with pytest.raises(InputError, match=covered):
        model.solve()
    assert model.sweep(demand=[100, 200, 300])["reason"].str.contains("gave up").all()


def test_a_markdown_is_found_though_no_markdown_leaves_one_price_idle():
    model = Model(
        terms={"P": "if(t < tm, p1, p2)"},
        demand="10*(12 - t - P)",
        price="P",
        deterioration=0.08,
        unit_cost=4,
        holding_cost=0.1,
        ordering_cost=150,
        decide={"p1": (4, 12), "p2": (4, 12), "tm": (0, "T")},
    )
    best = model.solve()
    assert best.objective > model.solve(tm=0).objective + 0.3
    assert best.objective >= model.solve(T=best.cycle_time, tm=best.cycle_time / 2).objective


@pytest.mark.parametrize("capacity", [{"parameters": {"W": 1000}}, {"decide": {"W": (0, 1000)}}])
def test_an_optimum_at_which_the_second_store_is_just_not_needed(capacity):
    best = Model(
        stocks={
            "R": {"over": (0, "t1"), "slope": "-400 - 0.08*R"},
            "O": {"over": (0, "T"), "slope": "-0.05*O - if(t > t1, 400, 0)"},
        },
        conditions=["R(t1) = 0", "O(0) = W", "O(T) = 0"],
        minimise="(150 + integral(3*R + O, 0, T) + 10*(R(0) + W - 400*T))/T",
        **capacity,
    ).solve()
    one_store = Model(demand=400, deterioration=0.05, deterioration_cost=10, holding_cost=1)
    full = {} if best.decided else {"order_quantity": 1000}
    truth = one_store.replace(ordering_cost=150).solve(**full)
    assert best.objective == approx(truth.objective, rel=1e-9)
    assert best.cycle_time == approx(truth.cycle_time, rel=1e-6)


def test_a_stock_with_an_infinite_integral_has_no_trend():
    stocks = {"I": {"over": (0, "T"), "slope": "-1/t - I"}}
    model = Model(stocks=stocks, conditions=["I(T) = 0"], minimise="(50 + integral(I, 0, T))/T")
    with pytest.raises(Infeasible, match="the integrals do not converge"):
        model.solve()


@pytest.mark.parametrize(
    "path", sorted((CASES / "slow").glob("*.toml")), ids=lambda path: path.stem
)
def test_very_long_cycles_do_not_hide_the_ordinary_optimum(path):
    model = Model.from_file(path)
    try:
        best = model.solve()
    except NoOptimum as failure:
        best = failure.local
    near = model.replace(decide={**model.bounds, "T": (0, 3 * best.cycle_time)}).solve()
    assert best.objective == approx(near.objective, rel=1e-10)


def test_a_cycle_that_ends_with_demand_above_production_has_no_shortage():
    keys = {"demand": "100 + 60*t", "production": 200, "price": 20, "ordering_cost": 400}
    plain = Model(holding_cost=1, decide={"T": (2.5, 9)}, **keys)
    best = plain.replace(backlog=1, shortage_cost=1).solve()
    assert best.max_backlog == 0
    assert best.objective == approx(plain.solve().objective, rel=1e-9)


FADING = {"demand": "919000*exp(-0.0846*t)", "deterioration": "0.18*0.669*t^(0.669 - 1)"}
FADING |= {"ordering_cost": 2.65, "unit_cost": 0.00309, "holding_cost": 0.000543}


@pytest.mark.parametrize(
    ("changes", "cycle"),
    [
        ({"deterioration_starts": 0.0485, "deterioration_cost": 0.000875}, 1e4),
        ({"other_cost": "if(T > 0.3, 2, 0)"}, 1e4),
        ({"conditions": ["T >= 0.01"]}, 1e4),
        (
            {"demand": "64.3*exp(-0.00184*t)", "deterioration": "0.015*0.755*t^(0.755 - 1)"}
            | {"ordering_cost": 283, "unit_cost": 3.13, "holding_cost": 0.0597, "production": 2e4},
            5e5,
        ),
        (
            {"demand": "2470*exp(-0.0053*t)", "deterioration": "0.0426*0.886*t^(0.886 - 1)"}
            | {"ordering_cost": 19.9, "unit_cost": 10.3, "holding_cost": 0.07}
            | {"backlog": 1, "shortage_cost": 0.561},
            2e6,
        ),
    ],
)
def test_a_cost_that_falls_until_it_cannot_be_computed_has_no_optimum(changes, cycle):
    model = Model(**FADING | changes)
    with pytest.raises(NoOptimum, match="keeps falling as the cycle grows") as failure:
        model.solve()
    assert model.solve(T=cycle).objective < failure.value.local.objective
