"""General models with several features at once, against closed forms and SciPy."""

from itertools import pairwise
from math import ceil, exp, expm1, gamma, log, log1p, sqrt

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad, solve_ivp
from scipy.linalg import expm
from scipy.optimize import brentq, minimize, minimize_scalar

from invlib import Infeasible, Model
from tests.model.reference import case


def least(f, low, high):
    """Return the place and the value of the minimum of one valley, or of an end."""
    inner = minimize_scalar(f, bounds=(low, high), options={"xatol": 1e-12}).x
    return min(((x, f(x)) for x in (inner, low, high)), key=lambda pair: pair[1])


def lowest(f, start):
    found = minimize(f, start, method="Nelder-Mead", options={"xatol": 1e-9, "fatol": 1e-12})
    return found.x, found.fun


def area(f, a, b):
    return quad(f, a, b, epsabs=0, epsrel=1e-12)[0]


def lot(D, theta, T):
    """The order that lasts for T."""
    return D * expm1(theta * T) / theta


def held(D, theta, T):
    """The area under its stock."""
    return (lot(D, theta, T) - D * T) / theta


def agrees(found, objective, **others):
    assert found.objective == approx(objective, rel=1e-9)
    values = found.to_dict() | dict(found.decided) | dict(found.terms) | {"T": found.cycle_time}
    for name, value in others.items():
        assert values[name] == approx(value, rel=1e-5, abs=1e-9), name


def stock(start, end, slope):
    return {"over": [start, end], "slope": slope}


@pytest.mark.parametrize(("day", "gram"), [(1, 1), (365, 1000), (365 * 86400, 1e6)])
def test_credit_discounts_backlog_and_scenarios(day, gram):
    def cost(T, t1, c):
        def one(D):
            Q = lot(D, 0.1, t1) + D * (T - t1)
            charged = 0.15 * c * held(D, 0.1, max(t1 - 0.1, 0))
            return 200 + c * Q + 2 * held(D, 0.1, t1) + 4 * D * (T - t1) ** 2 + charged

        return (one(800) + 2 * one(1300)) / 3 / T

    T, objective = least(lambda T: least(lambda t1: cost(T, t1, 19), 0, T)[1], 0.5, 2)
    assert objective < lowest(lambda x: cost(*x, 20), [0.3, 0.2])[1]
    model = Model(
        parameters={"y": day, "kg": gram, "M": "0.1*y"},
        terms={"c": "if(T >= 0.5*y, 19, 20)/kg", "IC": "0.15/y*c*integral(I, M, max(M, T))"},
        demand="D*kg/y",
        deterioration="0.1/y",
        backlog=1,
        ordering_cost=200,
        unit_cost="c",
        holding_cost="2/kg/y",
        shortage_cost="8/kg/y",
        other_cost="IC",
        scenarios={"weights": [1, 2], "D": [800, 1300]},
    )
    agrees(model.solve(), objective / day, T=T * day, c=19 / gram)


def test_a_discount_on_the_order_with_a_backlog():
    def cost(t1):
        T = t1 + (500 - lot(1000, 0.1, t1)) / 1000
        return (200 + 19 * 500 + 2 * held(1000, 0.1, t1) + 4000 * (T - t1) ** 2) / T

    t1, objective = least(cost, 0, 0.48)
    model = Model(
        demand=1000,
        deterioration=0.1,
        backlog=1,
        ordering_cost=200,
        unit_cost="if(order_quantity >= 500, 19, 20)",
        holding_cost=2,
        shortage_cost=8,
    )
    agrees(model.solve(), objective, stockout_time=t1, order_quantity=500)


def test_each_scenario_has_its_own_price_break():
    def cost(T):
        orders = (D * T * (1 + 1e-13) for D in (800, 1300))
        return sum(50 + (19.8 if Q >= 400 else 20) * Q + 3 * Q * T for Q in orders) / 2 / T

    ends = (0.01, 400 / 1300, 400 / 800, 3)
    T, objective = min((least(cost, *x) for x in pairwise(ends)), key=lambda pair: pair[1])
    model = Model(
        demand="D",
        ordering_cost=50,
        unit_cost="if(order_quantity >= 400, 19.8, 20)",
        holding_cost=6,
        scenarios={"D": [800, 1300]},
    )
    agrees(model.solve(), objective, T=T)


@pytest.mark.parametrize("most", [30, 5000])
def test_a_whole_number_under_a_constraint(most):
    def cost(n):
        return least(lambda T: (400 / n + 25) / T + 500 * T * (7 + 4 * (n - 1)), 1e-3, 0.31 / n)

    n = min(range(1, 31), key=lambda n: cost(n)[1])
    model = Model(
        stocks={"I": stock(0, "T", -1000)},
        conditions=["I(T) = 0", "n*I(0) <= 310"],
        minimise="(400/n + 25 + (7 + 4*(n - 1))*integral(I, 0, T))/T",
        decide={"n": [1, most, "integer"]},
    )
    agrees(found := model.solve(), cost(n)[1], n=n, T=cost(n)[0])
    assert "The constraint 'n*I(0) <= 310' binds." in found.notes


def test_joint_replenishment_with_three_whole_numbers():
    items = [(10, 4000), (40, 300), (90, 60)]

    def cost(k):
        orders = 30 + sum(a / n for (a, _), n in zip(items, k, strict=True))
        return sqrt(2 * orders * sum(h * n for (_, h), n in zip(items, k, strict=True)))

    k = min((np.add(k, 1) for k in np.ndindex(20, 20, 20)), key=cost)
    costs = [f"{a}/(k{i}*T) + {h}*k{i}*T/2" for i, (a, h) in enumerate(items)]
    decide = {f"k{i}": [1, 20, "integer"] for i in range(3)}
    found = Model(minimise=f"30/T + {' + '.join(costs)}", decide=decide).solve()
    agrees(found, cost(k), k0=k[0], k1=k[1], k2=k[2])


@pytest.mark.parametrize(("word", "size"), [("ceil", 130), ("ceil", 7), ("floor", 130)])
def test_trucks(word, size):
    def cost(Q):
        trucks = ceil(Q / size - 1e-12) if word == "ceil" else -int(Q / size + 1e-12)
        return (100 + 20 * trucks) * 1200 / Q + Q

    Q = min([size * k for k in range(1, 200)], key=cost)
    sign = "+" if word == "ceil" else "-"
    model = Model(
        demand=1200, other_cost=f"100 {sign} 20*{word}(order_quantity/{size})", holding_cost=2
    )
    agrees(model.solve(), cost(Q), order_quantity=Q)


def test_stock_that_spoils_into_a_second_grade():
    """The first grade is known at the end and the second at the start."""

    def cost(T):
        def second(t):
            return area(lambda s: 0.4 * lot(500, 0.4, T - s) * exp(-2 * (t - s)), 0, t)

        return (150 + 3 * held(500, 0.4, T) + area(second, 0, T) + 5 * second(T)) / T

    T, objective = least(cost, 0.1, 1)
    model = Model(
        stocks={"G": stock(0, "T", "-500 - 0.4*G"), "S": stock(0, "T", "0.4*G - 2*S")},
        conditions=["G(T) = 0", "S(0) = 0"],
        minimise="(150 + integral(3*G + S, 0, T) + 5*S(T))/T",
    )
    agrees(model.solve(), objective, T=T)


@pytest.mark.parametrize("second", ["Y(T) = 0", "Y(0) = 40", "Y(0) = Y(T)"])
def test_stocks_that_feed_each_other(second):
    rates = np.array([[-0.5, 0.2, -300, 0], [0.3, -0.9, -20, 0], [0, 0, 0, 0], [3, 1, 0, 0]])

    def cost(T):
        flow = expm(rates * T)
        row = {"Y(T) = 0": flow[1], "Y(0) = 40": [0, 1, -40], "Y(0) = Y(T)": flow[1] - [0, 1, 0, 0]}
        lines = np.array([flow[0, :3], row[second][:3]])
        start = np.linalg.solve(lines[:, :2], -lines[:, 2])
        return (100 + flow[3, :3] @ [*start, 1]) / T

    T, objective = least(cost, 0.1, 2)
    model = Model(
        stocks={
            "X": stock(0, "T", "-300 - 0.5*X + 0.2*Y"),
            "Y": stock(0, "T", "-20 + 0.3*X - 0.9*Y"),
        },
        conditions=["X(T) = 0", second],
        minimise="(100 + integral(3*X + Y, 0, T))/T",
        decide={"T": [0, 20]},
    )
    agrees(model.solve(), objective, T=T)


def test_nonlinear_stocks_that_compete():
    def cost(T):
        def slope(_, y):
            return [-200 - 0.002 * y[0] * y[1], -90 - 0.001 * y[0] ** 2, -2 * y[0] - y[1]]

        path = solve_ivp(slope, (T, 0), [0, 0, 0], "DOP853", rtol=1e-13, atol=1e-12)
        return (120 + path.y[2, -1]) / T

    T, objective = least(cost, 0.2, 1.2)
    model = Model(
        stocks={"X": stock(0, "T", "-200 - 0.002*X*Y"), "Y": stock(0, "T", "-90 - 0.001*X^2")},
        conditions=["X(T) = 0", "Y(T) = 0"],
        minimise="(120 + integral(2*X + Y, 0, T))/T",
    )
    agrees(model.solve(), objective, T=T)


def test_a_herd_that_grows_logistically_to_a_weight():
    T = log((6000 / 50 - 1) / (6000 / 1500 - 1)) / 7
    feed = 6000 / 7 * log(1 + 50 / 6000 * expm1(7 * T))
    model = Model(
        stocks={"w": stock(0, "t1", "7*w*(1 - w/6000)")},
        terms={"feed": "integral(w, 0, t1)"},
        conditions=["w(0) = 50", "w(t1) = 1500"],
        minimise="feed/T + T",
    )
    agrees(model.solve(), 2 * sqrt(feed), t1=T, feed=feed)


@pytest.mark.parametrize("beta", [0.2, 0.5, 0.9])
def test_power_demand_in_the_long_form(beta):
    def cost(T):
        Q = (30 * (1 - beta) * T) ** (1 / (1 - beta))
        return (60 + 1.5 * Q ** (2 - beta) / (30 * (2 - beta))) / T

    T, objective = least(cost, 0.05, 3)
    model = Model(
        stocks={"I": stock(0, "T", f"-30*I^{beta}")},
        conditions=["I(T) = 0"],
        minimise="(60 + 1.5*integral(I, 0, T))/T",
    )
    agrees(model.solve(), objective, T=T)


def test_demand_that_follows_the_stock_down_to_a_floor():
    def cost(Q):
        T = 25 / 100 + (sqrt(Q) - 5) / 10
        return (200 + 25**2 / 200 + (Q**1.5 - 125) / 30) / T

    Q, objective = least(cost, 25, 2000)
    model = Model(
        demand="20*sqrt(max(I, 25))", ordering_cost=200, holding_cost=1, decide={"T": [0.1, 5]}
    )
    agrees(model.solve(), objective, order_quantity=Q)
    agrees(model.replace(demand="if(I > 25, 20*sqrt(I), 100)").solve(), objective)


def test_rates_that_are_infinite_at_the_start():
    def cost(T):
        def level(t):  # with s = u^2
            return area(lambda u: 300 * sqrt(T) * exp(0.2 * (u - sqrt(t))), sqrt(t), sqrt(T))

        return (80 + 4 * level(0) + area(lambda u: 4 * u * level(u * u), 0, sqrt(T))) / T

    T, objective = least(cost, 0.1, 2)
    model = Model(
        stocks={"I": stock(0, "T", "-150*(t/T)^(-0.5) - 0.1*t^(-0.5)*I")},
        conditions=["I(T) = 0"],
        minimise="(80 + 4*I(0) + 2*integral(I, 0, T))/T",
    )
    agrees(model.solve(), objective, T=T)


def test_a_rate_that_is_infinite_where_decay_sets_in():
    def cost(T):
        first = area(lambda u: 400 * u * exp(0.3 * u), 0, sqrt(T - 0.1))
        return (80 + 9 * (first + 20)) / T

    T, objective = least(cost, 0.11, 3)
    model = Model(
        stocks={"I": stock(0, "T", "-200 - if(t > 0.1, 0.15/sqrt(t - 0.1), 0)*I")},
        conditions=["I(T) = 0"],
        minimise="(80 + 9*I(0))/T",
    )
    agrees(model.solve(), objective, T=T)


def test_decay_that_ends_at_an_expiry_date():
    def cost(T):
        return (300 + 5 * 100 * 1.5 * log(1.5 / (1.5 - T))) / T

    T, objective = least(cost, 0.1, 1.49)
    model = Model(demand=100, deterioration="1/(1.5 - t)", ordering_cost=300, unit_cost=5)
    agrees(model.solve(), objective, T=T)


def test_integrals_within_integrals():
    model = Model(
        terms={
            "three": "integral(integral(integral(t, 0, t), 0, t), 0, T)",
            "tail": "integral(t*integral(I, t, T), 0, T)",
            "back": "integral(I, T, 0)",
            "lag": "integral(I(t/2), 0, T)",
            "root": "integral(t^(-0.3)*(T - t)^(-0.4), 0, T)",
            "beyond": "integral(I, -1, 5*T)",
        },
        demand=6,
    )
    root = 2**0.3 * gamma(0.7) * gamma(0.6) / gamma(1.3)
    expected = {"three": 2 / 3, "tail": 4, "back": -12, "lag": 18, "root": root, "beyond": 12}
    assert dict(model.solve(T=2).terms) == approx(expected, rel=1e-7)


@pytest.mark.parametrize(
    "decide",
    [
        {"a": [0, "T"], "b": ["a", "T"]},
        {"a": [0, "b"], "b": [0, "T"]},
        {"a": [0, "b"], "b": ["a", "T"]},
        {"b": ["a", "T"], "a": [0, "b"], "T": ["b", 9]},
    ],
    ids=str,
)
@pytest.mark.parametrize(("wish", "a", "b", "T"), [((1, 2, 4), 1, 2, 4), ((3, 1, 4), 2, 2, 4)])
def test_bounds_that_use_other_decisions(decide, wish, a, b, T):
    objective = "1 + (a - {})^2 + (b - {})^2 + (T - {})^2".format(*wish)
    found = Model(minimise=objective, decide=decide).solve()
    agrees(found, 1 + (a - wish[0]) ** 2 + (b - wish[1]) ** 2, a=a, b=b, T=T)


def test_two_warehouses_with_credit_and_a_backlog():
    def cost(x):
        t2, T = x
        t1 = brentq(lambda t1: 100 * exp(-0.02 * t1) - lot(400, 0.02, t2 - t1), 0, t2, xtol=1e-15)
        owned = -100 * expm1(-0.02 * t1) / 0.02 + held(400, 0.02, t2 - t1)
        charged = held(400, 0.05, max(t1 - 0.1, 0))
        waits = 400 * ((T - t2) / 0.6 - log1p(0.6 * (T - t2)) / 0.36)
        return (100 + 0.5 * held(400, 0.05, t1) + 0.2 * owned + charged + 3 * waits) / T

    (t2, T), objective = lowest(cost, [0.7, 0.9])
    model = Model(
        stocks={
            "R": stock(0, "t1", "-400 - 0.05*R"),
            "O": stock(0, "t2", "-0.02*O - if(t > t1, 400, 0)"),
            "B": stock("t2", "T", "400/(1 + 0.6*(T - t))"),
        },
        conditions=["R(t1) = 0", "O(0) = 100", "O(t2) = 0", "B(t2) = 0"],
        minimise="(100 + integral(0.5*R + 0.2*O + 3*B, 0, T) + integral(R, 0.1, T))/T",
        decide={"t2": [0, "T"]},
    )
    agrees(model.solve(), objective, T=T, t2=t2)


def test_two_warehouses_of_which_one_holds_nothing():
    T, objective = least(lambda T: (100 + held(400, 0.05, T)) / T, 0.1, 3)
    agrees(case("general/two-warehouses").solve(W=0), objective, T=T, t1=T)


def test_a_slope_may_write_its_stock_as_a_function_of_time():
    T, objective = least(lambda T: (50 + held(100, 0.1, T)) / T, 0.1, 3)
    model = Model(
        stocks={"I": stock(0, "T", "-100 - 0.1*I(t)")},
        conditions=["I(T) = 0"],
        minimise="(50 + integral(I(t), 0, T))/T",
    )
    agrees(model.solve(), objective, T=T)
    keys = {"ordering_cost": 50, "holding_cost": 1}
    agrees(Model(demand="100 + 0.1*I(t)", **keys).solve(), objective, T=T)


@pytest.mark.parametrize(
    ("keys", "result", "most"),
    [
        ({"production": 300}, "max_stock", 50),
        ({"deterioration": 0.2}, "deteriorated", 2),
        ({"backlog": 0.5, "shortage_cost": 4, "lost_sale_cost": 0.5}, "lost_sales", 1),
    ],
)
def test_any_result_can_be_constrained(keys, result, most):
    model = Model(demand=100, ordering_cost=50, holding_cost=1, **keys)
    found = model.replace(conditions=[f"{result} <= {most}"]).solve()
    agrees(found, model.solve(**{result: most}).objective, **{result: most})


def test_a_price_that_chokes_off_demand_but_for_rounding():
    assert 1600 - 22 * (1600 / 22) < 0
    p, loss = least(lambda p: sqrt(1000 * (1600 - 22 * p)) - (p - 10) * (1600 - 22 * p), 10, 60)
    model = Model(
        parameters={"a": 1600, "b": 22},
        stocks={"I": stock(0, "T", "-(a - b*p)")},
        conditions=["I(T) = 0"],
        maximise="(p - 10)*(a - b*p) - (100 + 5*integral(I, 0, T))/T",
        decide={"p": [10, "a/b"]},
    )
    agrees(model.solve(), -loss, p=p)


def test_a_constraint_holds_in_every_scenario():
    model = Model(
        demand="D",
        ordering_cost=100,
        holding_cost=2,
        conditions=["order_quantity <= 200"],
        scenarios={"D": [500, 1000]},
    )
    agrees(model.solve(), 100 / 0.2 + 750 * 0.2, T=0.2, order_quantity=150)


@pytest.mark.parametrize(
    ("conditions", "nearest"),
    [
        (["E <= 100"], f"'E <= 100' is not met. The nearest .* is E = {sqrt(2 * 60 * 120):.6g}"),
        (["order_quantity <= 50", "T >= 1"], "not met.*The nearest that any policy comes"),
        (["order_quantity <= -1"], "'order_quantity <= -1' is not met"),
        (["1 >= 2"], "'1 >= 2' is not met"),
    ],
)
def test_constraints_that_nothing_meets(conditions, nearest):
    terms = {"E": "(60 + 0.2*integral(I, 0, T))/T"}
    model = Model(terms=terms, demand=600, ordering_cost=9, holding_cost=2, conditions=conditions)
    with pytest.raises(Infeasible, match=nearest):
        model.solve()


def test_a_constraint_that_leaves_a_narrow_window():
    cap = 120.0001
    terms = {"E": "(60 + 0.2*integral(I, 0, T))/T"}
    model = Model(
        terms=terms, demand=600, ordering_cost=9, holding_cost=2, conditions=f"E <= {cap}"
    )
    T = (cap - sqrt(cap**2 - 120**2)) / 120
    agrees(model.solve(), 9 / T + 600 * T, T=T)


def best_schedule(cycle, counts, horizon, extra=0):
    """Minimise the sum of cycle(start, end, *shared) over the inner times, for each count."""

    def best(n):
        def total(x):
            times = [0, *x[: n - 1], horizon]
            return sum(cycle(a, b, *x[n - 1 :]) for a, b in pairwise(times))

        start = [*np.linspace(0, horizon, n + 1)[1:-1], *[extra] * bool(extra)]
        bounds = [(0, horizon)] * (n - 1) + [(0, 2 * extra)] * bool(extra)
        found = minimize(total, start, method="SLSQP", tol=1e-14, jac="3-point", bounds=bounds)
        return found.fun, n, found.x

    found = min(map(best, counts), key=lambda x: x[0])
    assert counts[0] < found[1] < counts[-1]
    return found


def sold(a, b):
    """Demand of 100 + 150 t, from a to b."""
    return 100 * (b - a) + 75 * (b * b - a * a)


def stored(a, b):
    """The area under the stock that meets it."""
    return 50 * (b - a) ** 2 + 25 * (b - a) ** 2 * (2 * b + a)


TREND = {"demand": "100 + 150*t", "ordering_cost": 40, "holding_cost": 2, "horizon": 2}


def test_a_schedule_with_production():
    def cycle(a, b):
        run = sold(a, b) / 900
        return 40 + 2 * (stored(a, b) - 450 * run**2)

    objective, n, times = best_schedule(cycle, range(2, 7), 2)
    found = Model(**TREND, production=900, schedule="unequal").solve()
    agrees(found, objective, cycles=n, order_times=[0, *times])


def test_a_schedule_with_production_and_a_backlog():
    def cycle(a, b):
        def cost(s):
            stock = stored(a, s) - sold(a, s) ** 2 / 1800
            owed = sold(s, b) * (b - s) - stored(s, b) - sold(s, b) ** 2 / 1800
            return 40 + 2 * stock + 5 * owed

        return least(cost, a, b)[1]

    costs = {n: sum(cycle(*x) for x in pairwise(np.linspace(0, 2, n + 1))) for n in range(1, 9)}
    found = Model(**TREND, production=900, backlog=1, shortage_cost=5, schedule="equal").solve()
    agrees(found, min(costs.values()), cycles=min(costs, key=costs.get))
    times = zip(
        found.order_times,
        found.production_times,
        found.stockout_times,
        found.restart_times,
        strict=True,
    )
    assert all(np.diff(np.ravel(list(times))) > 0)


def test_a_schedule_with_a_decided_price():
    def cycle(a, b, p):
        return 40 + (1 - p / 20) * (2 * stored(a, b) - (p - 4) * sold(a, b))

    loss, n, x = best_schedule(cycle, range(2, 6), 2, extra=12)
    keys = TREND | {"demand": "(100 + 150*t)*(1 - p/20)", "price": "p", "unit_cost": 4}
    found = Model(**keys, schedule="unequal", decide={"p": [4, 20]}).solve()
    agrees(found, -loss, cycles=n, p=x[-1], order_times=[0, *x[:-1]])


def test_a_schedule_whose_orders_must_fit_the_store():
    def best(n):
        def room(x):
            return [90 - sold(a, b) for a, b in pairwise([0, *x, 2])]

        return minimize(
            lambda x: sum(40 + 2 * stored(a, b) for a, b in pairwise([0, *x, 2])),
            np.linspace(0, 2, n + 1)[1:-1],
            method="SLSQP",
            jac="3-point",
            tol=1e-13,
            constraints={"type": "ineq", "fun": room},
        )

    assert best(6).fun < best(7).fun
    found = Model(**TREND, schedule="unequal", conditions=["order_quantity <= 90"]).solve()
    agrees(found, best(6).fun, cycles=6, order_times=[0, *best(6).x])
    assert found.notes == ("The constraint 'order_quantity <= 90' binds.",)


@pytest.mark.parametrize("size", [130, 160, 240])
def test_a_schedule_with_a_discount(size):
    """Against dynamic programming on a grid of the units sold, which holds the price break."""
    units = np.arange(501.0)
    times = (np.sqrt(100**2 + 300 * units) - 100) / 150
    costs = [0.0]
    for end in range(1, 501):
        Q = end - units[:end]
        cycle = 40 + np.where(size <= Q, 4.8, 5) * Q + 2 * stored(times[:end], times[end])
        costs.append((costs + cycle).min())
    price = f"if(order_quantity >= {size}, 4.8, 5)"
    found = Model(**TREND, unit_cost=price, schedule="unequal").solve()
    assert costs[-1] - 0.01 < found.objective <= costs[-1] * (1 + 1e-10)


@pytest.mark.parametrize(
    ("demand", "rate", "truck"),
    [
        (
            "if(t < 1, 400, if(t < 3, 5, 600))",
            lambda t: np.select([t < 1, t < 3], [400, 5], 600),
            0,
        ),
        ("max(0, 300 - 150*t)", lambda t: np.maximum(0, 300 - 150 * t), 0),
        ("100 + 100*t", lambda t: 100 + 100 * t, 25),
    ],
    ids=["seasons", "fading", "trucks"],
)
def test_a_schedule_far_from_equal_cycles(demand, rate, truck):
    """Against dynamic programming on a grid of times, with Gauss's rule in each step."""
    times, costs = np.linspace(0, 4, 1001), [0.0]
    nodes = times[:-1, None] + 0.002 * (1 + np.array([-1, 1]) / sqrt(3))
    units, moments = (np.append(0, 0.002 * (rate(nodes) * x).sum(1).cumsum()) for x in (1, nodes))
    for end in range(1, 1001):
        Q = units[end] - units[:end]
        holding = 2 * (moments[end] - moments[:end] - times[:end] * Q)
        costs.append((costs + holding + 60 + truck * np.ceil(Q / 110)).min())
    keys = {"ordering_cost": 60, "other_cost": f"{truck}*ceil(order_quantity/110)"}
    found = Model(**keys, demand=demand, holding_cost=2, horizon=4, schedule="unequal").solve()
    assert 0.998 * costs[-1] < found.objective <= costs[-1] * (1.006 if truck else 1 + 1e-7)
    assert any("can miss a schedule" in note for note in found.notes) == bool(truck)


@pytest.mark.parametrize(("schedule", "low", "high"), [("unequal", 55.5, 55.6), ("equal", 25, 86)])
def test_a_schedule_that_one_count_can_meet(schedule, low, high):
    conditions = [f"order_quantity >= {low}", f"order_quantity <= {high}"]
    assert Model(**TREND, schedule=schedule, conditions=conditions).solve().cycles == 9


def test_a_schedule_of_ones_own():
    model = Model(**TREND, schedule="unequal")
    found = model.solve(order_times=[0, 0.5, 1.7])
    agrees(found, 120 + 2 * (stored(0, 0.5) + stored(0.5, 1.7) + stored(1.7, 2)), cycles=3)
    assert (found.status, found.order_times) == ("evaluated", (0, 0.5, 1.7))


def test_a_schedule_of_ones_own_with_a_backlog():
    model = Model(**TREND | {"demand": 100}, backlog=1, shortage_cost=6, schedule="unequal")
    best = model.solve(order_times=[0, 1.2])
    agrees(best, 80 + 75 * 1.2**2 + 100 * 0.8**2, stockout_times=[0.9, 2])
    found = model.solve(order_times=[0, 1], stockout_times=[0.5, 1.5])
    agrees(found, 120 + 2 * (25 + 75))
    assert (best.status, found.status) == ("optimal", "evaluated")
    agrees(model.solve(order_times=[0, 1], stockout_times=[0.5, 2]), 80 + 25 + 75 + 100)


def test_a_schedule_that_no_count_can_meet():
    model = Model(**TREND, schedule="unequal", conditions=["order_quantity >= 600"])
    with pytest.raises(Infeasible, match=r"'order_quantity >= 600' is not met.*nearest.* 500"):
        model.solve()


def test_a_schedule_with_orders_to_waste_says_so():
    fading = {"demand": "500*exp(-0.6*t)", "discount_rate": 0.08, "horizon": 4}
    model = Model(**fading, ordering_cost=150, holding_cost=2, schedule="unequal")
    assert model.solve(cycles=4).notes == ()
    (note,) = model.solve(cycles=20).notes
    assert note.startswith("Some cycles shrink to nothing")
