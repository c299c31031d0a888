"""A wrong general model gets one message, which names its cause in the user's symbols."""

import re

import pytest

from invlib import Infeasible, InputError, Model, NoOptimum
from invlib.model import keys


def stock(slope, start=0, end="T"):
    return {"I": {"over": [start, end], "slope": slope}}


LONG = {
    "stocks": stock("-100 - 0.1*I"),
    "conditions": ["I(T) = 0"],
    "minimise": "(50 + integral(I, 0, T))/T",
}
SHORT = {"demand": 100, "ordering_cost": 50, "holding_cost": 1}


def raises(error, message):
    return pytest.raises(error, match=re.escape(message))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"conditions": []}, "Nothing fixes the level of I, which is loose"),
        ({"stocks": stock(-9, 0, "t1")}, "If t1 is meant as a decision, put it in [decide]"),
        ({"conditions": ["I(T) = 0", "I(0) = 50"]}, "'I(0) = 50' is surplus"),
        ({"conditions": ["I(T) = 0", "I(0) = 50"]}, "give its end another name"),
        ({"conditions": ["I(T)"]}, "nothing is compared in 'I(T)'"),
        ({"conditions": ["I(T) = 0", "1 < T < 2"]}, "Write each as a condition of its own"),
        ({"conditions": ["I = 0"]}, "give it a time, as in I(0)"),
        ({"conditions": ["I(t1) = 0"]}, "'t1'. If it is a time that the conditions fix"),
        ({"terms": {"a": "b", "b": "2*a"}}, "is defined in a circle: a -> b -> a"),
        ({"terms": {"Q": "I(0)"}, "stocks": stock("-Q")}, "stocks.I: it is defined in a circle"),
        ({"terms": {"HC": "2*I"}, "minimise": "HC/T"}, "'HC' is a rate"),
        ({"terms": {"cost": "1"}, "minimise": "cots"}, "Did you mean 'cost'?"),
        ({"terms": {"I": "1"}}, "'I' is already defined in [terms]"),
        ({"stocks": stock("-D")}, "stocks.I.slope: unknown symbol 'D'"),
        ({"stocks": stock(-9, 0, "t")}, "stocks.I.over: a total is needed in 't'"),
        ({"stocks": {"I": {"over": [0, "T"]}}}, "stocks.I: it has no 'slope'"),
        ({"stocks": {"I": {"over": "T", "slope": 1}}}, "expected a start and an end"),
        ({"minimise": "order_quantity/T"}, "is a result of the short form only"),
        ({"minimise": None}, "a model with [stocks] needs an objective"),
        ({"maximize": "T"}, "give one objective"),
        ({"holding_cost": 1}, "model.holding_cost: it is a key of the short form"),
        ({"decide": {"T": [0, "I(0)"]}}, "put 'T <= I(0)' in the conditions"),
        ({"minimise": "n", "decide": {"n": [0.2, 0.8, "integer"]}}, "hold no whole number"),
        ({"minimise": "n*T", "decide": {"n": [0, "3*T", "integer"]}}, "tie n to T"),
        ({"minimise": "n", "decide": {"n": [1, 9, "int"]}}, 'can only be "integer"'),
    ],
    ids=str,
)
def test_a_wrong_long_form(changes, message):
    with raises(InputError, message):
        Model(**LONG | changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"terms": {"Q": "order_quantity"}, "demand": "9 + Q"}, "the stock fixes Q"),
        ({"deterioration": "deteriorated"}, "the stock fixes deteriorated"),
        ({"terms": {"HC": "2*t"}, "other_cost": "HC"}, "as in integral(HC, 0, T)"),
        ({"conditions": ["I(T) = 0"]}, "'I(T) = 0' is surplus"),
        ({"parameters": {"x": "Q"}, "terms": {"Q": "T"}}, "belongs in [terms]"),
        ({"schedule": "equal"}, "a schedule divides a horizon, and none is given"),
        ({"schedule": "even", "horizon": 1}, 'expected "equal" or "unequal"'),
        ({"other_cost": "cycle_start"}, "'cycle_start' needs a model with a schedule"),
        ({"demand": "D", "scenarios": {"weights": [1], "D": [1, 2]}}, "it has 2 values"),
        ({"demand": "D", "scenarios": {"weights": [1, -1], "D": [1, 2]}}, "0 or more"),
        ({"holding_cost": "h", "scenarios": {"h": [3, -2]}}, "in one of the scenarios"),
        ({"price": "p", "scenarios": {"p": [1, 2]}, "decide": {"p": [1, 2]}}, "it is decided"),
    ],
    ids=str,
)
def test_a_wrong_short_form(changes, message):
    with raises(InputError, message):
        Model(**SHORT | changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"stocks": stock(-9, 0, "t1"), "conditions": ["I(t1) = 0", "I(0) = -5"]},
            "no value of t1 satisfies 'I(0) = -5'",
        ),
        (
            {"stocks": stock("I^2"), "conditions": ["I(0) = 1"], "decide": {"T": [2, 3]}},
            "the stock I blows up",
        ),
        ({"stocks": stock(-9, "T", 0)}, "the interval of I runs backwards"),
        ({"conditions": ["I(2*T) = 0"]}, "'I(2*T) = 0' lies outside the interval of I"),
        ({"terms": {"x": "sqrt(-1 - T)"}, "minimise": "x"}, "x is not a real number"),
    ],
    ids=str,
)
def test_a_model_that_no_policy_satisfies(changes, message):
    with raises(Infeasible, message):
        Model(**LONG | changes).solve()


@pytest.mark.parametrize(
    ("changes", "given", "message"),
    [
        ({"schedule": None}, {"order_times": [0]}, 'only with schedule = "unequal"'),
        ({}, {"order_times": []}, "they must start at 0, rise, and stay below the horizon, 2"),
        ({}, {"order_times": [0, 1, 2]}, "stay below the horizon"),
        ({}, {"order_times": [0, 1], "cycles": 3}, "the order_times make 2"),
        ({}, {"stockout_times": [1]}, "give the order_times with them"),
        ({}, {"order_times": [0], "stockout_times": [1]}, "without a backlog"),
        ({"backlog": 1}, {"order_times": [0, 1], "stockout_times": [2, 2]}, "one for each cycle"),
    ],
    ids=str,
)
def test_times_that_make_no_schedule(changes, given, message):
    with raises(InputError, message):
        Model(**SHORT | {"horizon": 2, "schedule": "unequal"} | changes).solve(**given)


def test_no_demand_is_named():
    with raises(NoOptimum, "because demand is 0"):
        Model(**SHORT | {"demand": 0, "production": 9}).solve()


def many(limit, value):
    return {f"x{at}": value for at in range(limit + 1)}


def decided(limit, bounds):
    return {"other_cost": " + ".join(many(limit, 0)), "decide": many(limit, bounds)}


@pytest.mark.parametrize(
    ("base", "changes", "message"),
    [
        (SHORT, {"parameters": many(keys.MAX_PARAMETERS, 1)}, "at most 1,000"),
        (SHORT, {"terms": many(keys.MAX_TERMS, "T")}, "terms: a model can have at most 500"),
        (LONG, {"stocks": many(keys.MAX_STOCKS, {})}, "stocks: a model can have at most 40"),
        (SHORT, {"conditions": ["T < 1"] * (keys.MAX_CONDITIONS + 1)}, "at most 200"),
        (SHORT, decided(keys.MAX_DECIDED, [0, 1]), "at most 12 parameters"),
        (SHORT, decided(keys.MAX_WHOLE, [0, 1, "integer"]), "at most 6 decisions can be whole"),
        (SHORT, decided(0, [0, 1e9, "integer"]), "at most 1,000,000 whole numbers"),
        (SHORT, {"demand": "D", "scenarios": {"D": range(10**9)}}, "at most 1,000 scenarios"),
        (
            SHORT,
            {"schedule": "unequal", "horizon": 1, "decide": {"cycles": [1, 10**6]}},
            "at most 1,000 cycles",
        ),
        (SHORT, {"other_cost": "integral(" * 4 + "t" + ", 0, t)" * 3 + ", 0, T)"}, "at most 3"),
    ],
    ids=range(10),
)
def test_beyond_a_limit(base, changes, message):
    with raises(InputError, message):
        Model(**base | changes)
