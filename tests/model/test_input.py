"""Bad input gets one clear message, which names its cause."""

import re

import numpy as np
import pytest

from invlib import InputError, Model
from tests.model.reference import case


def refused(message):
    return pytest.raises(InputError, match=re.escape(message))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"holding_cots": 1}, "unknown key 'holding_cots'. Did you mean 'holding_cost'?"),
        ({"demand": None}, "model.demand: every model needs a demand"),
        ({"demand": "thetta", "parameters": {"theta": 1}}, "Did you mean 'theta'?"),
        ({"demand": "2t"}, "write 2*t"),
        ({"demand": "a(1 + t)", "parameters": {"a": 1}}, "*"),
        ({"parameters": {"T": 1}}, "parameters.T: 'T' is a reserved name"),
        ({"parameters": {"exp": 1}}, "'exp' is a reserved name"),
        ({"parameters": {"a b": 1}}, "'a b' is not a name"),
        ({"parameters": {"t1": 1, "t₁": 2}}, "another spelling of 't1'"),
        ({"parameters": {"a": "b", "b": "a"}}, "is defined in a circle"),
        ({"parameters": {"a": "2*t"}}, "parameters.a: 't' cannot be used here"),
        ({"parameters": {"a": float("nan")}}, "parameters.a: expected a finite number"),
        ({"parameters": {"a": "1/0"}}, "parameters.a: '1/0' is not a finite number"),
        ({"parameters": {"p": "?"}}, "parameters.p is marked as missing"),
        ({"parameters": [1]}, "parameters: expected a table"),
        ({"demand": "sqrt(-1)"}, "model.demand: 'sqrt(-1)' is not a finite number"),
        ({"holding_cost": -1}, "model.holding_cost: '-1' is negative"),
        ({"holding_cost": "-1 - t"}, "model.holding_cost: '-1 - t' is negative"),
        ({"horizon": 0}, "model.horizon: '0' must be positive"),
        ({"discount_rate": -0.1}, "is negative, which needs a horizon"),
        ({"discount_rate": "0.1*t"}, "model.discount_rate: 't' cannot be used here"),
        ({"demand": "order_quantity"}, "that is a circle, since demand moves the stock"),
        ({"holding_cost": "I"}, "only demand may depend on the stock"),
        ({"unit_cost": "production_time"}, "needs a model with production"),
        ({"decide": {"T": (2, 1)}}, "decide.T: the bounds are reversed"),
        ({"decide": {"T": (-1, 1)}}, "decide.T: the bounds must allow only positive values"),
        ({"decide": {"T": 2}}, "decide.T: expected a lower and an upper bound"),
        ({"decide": {"q": (1, 2)}}, "decide.q: there is no such parameter"),
        ({"decide": {"cycles": (1, 2)}}, "only in a model with a horizon"),
        ({"decide": {"stockout_time": (1, 2)}}, "only T, cycles and parameters can be bounded"),
        ({"price": "p", "decide": {"p": (1, float("inf"))}}, "of a parameter must be finite"),
        ({"horizon": "H", "decide": {"H": (1, 2)}}, "cannot depend on 'H', which is decided"),
    ],
)
def test_bad_models(keys, message):
    with refused(message):
        Model(**{"demand": 1, **keys})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("demand = 1", "'demand' belongs in the [model] table"),
        ("[modle]\ndemand = 1", "Did you mean 'model'?"),
        ("[parameters]\na = 1", "there is no [model] table"),
        ("model = 3", "model: expected a table"),
        ("[model]\ndemand = nan", "m.toml: model.demand: expected a finite number"),
    ],
)
def test_bad_files(tmp_path, content, message):
    (tmp_path / "m.toml").write_text(content)
    with refused(message):
        Model.from_file(tmp_path / "m.toml")


@pytest.mark.parametrize(
    ("name", "given", "message"),
    [
        ("eoq", {"T": 0}, "T: the length of a cycle must be positive"),
        ("eoq", {"T": float("nan")}, "T: every value must be a finite number"),
        ("eoq", {"T": "long"}, "T: expected numbers"),
        ("eoq", {"T": True}, "T: expected numbers"),
        ("eoq", {"T": [1, 2]}, "Use sweep for several"),
        ("eoq", {"stockout_time": 1}, "Without a backlog"),
        ("eoq", {"holding_cost": -1}, "model.holding_cost"),
        ("eoq-backorders", {"T": 1, "stockout_time": 2}, "stockout_time: it must lie between"),
        ("inflation-shortages", {"T": 1}, "give cycles instead"),
        ("inflation-shortages", {"cycles": 2.5}, "cycles: it must be a whole number"),
        ("inflation-shortages", {"thet": 1}, "Did you mean 'theta'?"),
    ],
)
def test_bad_arguments_to_solve(name, given, message):
    with refused(message):
        case(name).solve(**given)


def test_bad_tables():
    model = case("preservation-eoq")
    with refused("rows are more than the limit"):
        model.sweep(a=range(10**4), b=range(10**4))
    with refused("rows are more than the limit"):
        model.sweep(a=range(10**12))
    with refused("a: there are no values"):
        model.sweep(a=[])
    with refused("a: every value must be a finite number"):
        model.sweep(a=[1, np.nan])
    with refused("differ in length"):
        model.solve_rows({"a": [1], "b": [1, 2]})
    with refused("'thta' is not a parameter"):
        model.sensitivity(["thta"])
    with refused("has an optimum at every value tried"):
        model.threshold("A", 100, 200)


def test_symbols_as_papers_print_them():
    model = Model(demand="e + lambda·t² − θ×t", parameters={"e": 3, "lambda": 6, "θ": 2})
    assert model.solve(T=1).order_quantity == pytest.approx(3 + 2 - 1)
