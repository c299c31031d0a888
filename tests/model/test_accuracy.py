"""Hard integrals and flat optima, against closed forms and mpmath."""

from math import exp, expm1, log, sqrt

import mpmath
import numpy as np
import pytest
from pytest import approx

from invlib import Infeasible, Model
from tests.model.reference import case, evaluate

COSTS = {"ordering_cost": 100, "holding_cost": 1, "unit_cost": 5}


def assert_optimum(best, cycle, objective):
    assert best.cycle_time == approx(cycle, rel=1e-7, abs=0)
    assert best.objective == approx(objective, rel=1e-10, abs=0)
    assert not best.notes


@pytest.mark.parametrize("cycle", [1e-9, 1e-6, 3e-2, 1, 4e3, 1e7, 1e10])
def test_any_unit_of_time(cycle):
    best = Model(demand=2 / cycle**2, ordering_cost=1, holding_cost=1).solve()
    assert_optimum(best, cycle, 2 / cycle)


def test_an_optimum_under_a_large_constant_cost():
    best = Model(demand=2, ordering_cost=1, holding_cost=1, unit_cost=1e6).solve()
    assert_optimum(best, 1, 2_000_002)


def test_an_optimum_too_flat_for_floating_point_says_so():
    best = Model(demand=2, ordering_cost=1, holding_cost=1, unit_cost=1e10).solve()
    assert "T is accurate only to about" in best.notes[0]
    assert abs(best.cycle_time - 1) < float(best.notes[0].split(",")[0].split()[-1])


@pytest.mark.parametrize("shape", [0.05, 0.2, 0.5, 0.9, 1.5, 7])
@pytest.mark.parametrize("start", [0, 0.25])
def test_weibull_rate_from_its_start(shape, start):
    model = Model(
        parameters={"b": shape, "td": start},
        demand=100,
        deterioration="0.3*b*(t - td)^(b - 1)",
        deterioration_starts="td",
    )
    series = mpmath.nsum(lambda n: 0.3**n / mpmath.fac(n) / (n * shape + 1), [0, mpmath.inf])
    solution = model.solve(T=1 + start)
    assert solution.order_quantity == approx(100 * (start + float(series)), rel=1e-11)
    assert solution.deteriorated == approx(100 * (float(series) - 1), rel=1e-10)


def test_a_rate_that_is_singular_when_production_stops():
    model = Model(
        demand=100,
        production=300,
        deterioration="0.15*(t - production_time)^-0.5",
        deterioration_starts="production_time",
    )
    solution = model.solve(T=2)
    x = 0.3 * sqrt(2 - solution.production_time)
    needed = 100 * 2 / 0.09 * (exp(x) * (x - 1) + 1)
    assert 200 * solution.production_time == approx(needed, rel=1e-11)


def test_power_demand_is_singular_at_the_start():
    best = Model(demand="100*t^-0.5/(2*T^-0.5)", ordering_cost=100, holding_cost=3).solve()
    assert_optimum(best, 1, 200)  # the stock integrates to 100 T² / 3


def test_a_rate_with_an_infinite_integral_is_refused():
    with pytest.raises(Infeasible, match="do not converge"):
        Model(demand=100, deterioration="0.1/t", **COSTS).solve()


def test_integrals_that_converge_slowly_say_so():
    model = Model(demand=100, deterioration="0.3*0.025*t^-0.975", **COSTS)
    assert "converge too slowly" in model.solve(T=1).notes[0]


@pytest.mark.parametrize(
    ("demand", "cycle", "sold"),
    [
        ("50 + 900*min(t, 0.25)", 1, 50 + 900 * (0.25 - 0.25**2 / 2)),
        ("50 + 900*min(t, 3)", 1, 500),
        ("min(100*t, 100, 400 - 100*t)", 4, 300),
        ("max(0, 1 - abs(t - 5))", 1e4, 1),
        ("min(100*exp(t), 150)", 1, 50 + 150 * (1 - log(1.5))),
        ("abs(sin(t))", 3 * np.pi, 6),
        ("1 + 1000*t*exp(-t)", 1e4, 11_000),
        ("exp(-(t - 50)^2)", 1e5, sqrt(np.pi)),
        ("(1 - exp(-t))/t", 1, float(mpmath.e1(1) + mpmath.euler)),
    ],
)
def test_kinks_and_narrow_features_of_demand(demand, cycle, sold):
    assert Model(demand=demand).solve(T=cycle).order_quantity == approx(sold, rel=1e-11)


@pytest.mark.parametrize("fresh", [1, 1.00001, 1.003, 5])
def test_deterioration_that_starts_at_or_just_after_the_optimum(fresh):
    best = Model(demand=200, deterioration=0.5, deterioration_starts=fresh, **COSTS).solve()
    assert_optimum(best, 1, 1200)


def test_an_optimum_at_a_kink_of_the_objective():
    best = Model(demand=100, other_cost="3*max(order_quantity - 120, 0)", **COSTS).solve()
    assert_optimum(best, 1.2, 100 / 1.2 + 60 + 500)


@pytest.mark.parametrize(
    "keys",
    [
        {"deterioration": 0},
        {"deterioration": 1e-14},
        {"deterioration": "0.3 - 0.1 - 0.2"},
        {"deterioration": "x", "parameters": {"x": "y - 0.1 - 0.2", "y": 0.3}},
        {"deterioration": 0.1, "demand": "100 - 0.1*I"},
        {"discount_rate": 0},
    ],
)
def test_rates_that_vanish_or_cancel_give_the_eoq(keys):
    assert_optimum(Model(**{"demand": 100, **COSTS, **keys}).solve(), sqrt(2), 500 + 100 * sqrt(2))


def test_discounting_at_the_rate_of_deterioration():
    keys = {"demand": 100, "deterioration": 0.1, "discount_rate": 0.1, **COSTS}
    assert Model(**keys).solve(T=2).objective == approx(evaluate(keys, 2)["objective"], rel=1e-10)


def test_a_discounted_backlog_is_seen_in_a_very_long_cycle():
    model = Model(demand=100, backlog=1, shortage_cost=3, discount_rate=0.1)
    assert model.solve(T=1e9, stockout_time=0).objective == approx(300 / 0.1**2, rel=1e-10)


@pytest.mark.parametrize("cycle", [5, 2e3, 1e7])
def test_production_over_cycles_whose_exponentials_overflow(cycle):
    solution = Model(demand=100, production=500, deterioration=0.9, holding_cost=1).solve(T=cycle)
    stop = cycle + log(0.2 + 0.8 * exp(-0.9 * cycle)) / 0.9
    assert solution.production_time == approx(stop, rel=1e-12)
    assert solution.objective == approx((500 * stop - 100 * cycle) / 0.9 / cycle, rel=1e-10)
    assert solution.max_stock == approx(-400 / 0.9 * expm1(-0.9 * stop), rel=1e-10)


def test_a_huge_order_is_right_until_it_overflows():
    model = Model(demand=100, deterioration=1)
    assert model.solve(T=600).order_quantity == approx(100 * exp(600), rel=1e-10)
    with pytest.raises(Infeasible, match="too large for floating-point"):
        model.solve(T=2000)


def test_stock_that_peaks_before_production_stops():
    solution = Model(demand=100, production="400 - 300*t").solve(T=1.9)
    assert solution.production_time < 1
    solution = Model(demand="100 + 100*t", production=300).solve(T=3.5)
    assert solution.production_time > 2
    assert solution.max_stock == approx(200, rel=1e-11)


def test_stock_curves():
    t, stock = Model(demand=100, deterioration=0.5).solve(T=2).stock_curve(11)
    assert stock == approx(200 * np.expm1(0.5 * (2 - t)), rel=1e-11)
    best = case("eoq-backorders").solve()
    t, stock = best.stock_curve()
    assert best.stockout_time in t
    assert stock == approx(1300 * (best.stockout_time - t))
    best = case("epq").solve()
    t, stock = best.stock_curve()
    assert stock == approx(np.minimum(30 * t, 80 * (best.cycle_time - t)))
    assert stock.max() == approx(best.max_stock)


@pytest.mark.parametrize(
    ("slope", "weight"),
    [
        ("5*W*(1 - W/900)", lambda t: 900 / (1 + 59 * exp(-5 * t))),
        ("5*W*log(900/W)", lambda t: 900 * exp(-log(60) * exp(-5 * t))),
    ],
)
@pytest.mark.parametrize("age", [0.5, 20])
def test_a_flock_that_grows_and_levels_off(slope, weight, age):
    stocks = {"W": {"over": (0, "T"), "slope": slope}}
    model = Model(stocks=stocks, conditions=["W(0) = 15"], maximise="W(T)")
    assert model.solve(T=age).objective == approx(weight(age), rel=1e-10)
