"""The closed forms of the made-up papers' models.

Each maps inputs and decisions to results, and to the parts of the objective as costs. All take
arrays, and complex rates, from which `optimum` finds their series.
"""

from collections.abc import Callable
from math import factorial
from types import SimpleNamespace as Symbols
from typing import Any, TypeAlias

import numpy as np

Results: TypeAlias = dict[str, Any]
Form: TypeAlias = Callable[[Symbols], Results]

WEIBULL_TERMS = 25
_WEIBULL = np.arange(WEIBULL_TERMS)
_FACTORIALS = np.array([factorial(n) for n in _WEIBULL], float)


def _grown(rate: Any, time: Any) -> Any:
    """The integral of exp(rate*t) from 0 to time."""
    return np.expm1(rate * time) / rate


def _held(rate: Any, time: Any) -> Any:
    """The integral of a stock that decays at this rate, and meets a demand of 1 for this time."""
    return (_grown(rate, time) - time) / rate


def _cycle(x: Symbols, order: Any, held: Any, sold: Any) -> Results:
    costs = {"OC": x.A / x.T, "PC": x.c * order / x.T, "HC": x.h * held / x.T}
    return {"Q": order, "sold": sold, **costs}


def _decaying(x: Symbols, demand: Any, rate: Any) -> Results:
    return _cycle(x, demand * _grown(rate, x.T), demand * _held(rate, x.T), demand * x.T)


def constant_rate(x: Symbols) -> Results:
    return _decaying(x, x.D, x.theta)


def stock_dependent(x: Symbols) -> Results:
    return _decaying(x, x.D, x.theta + x.b)


def weibull(x: Symbols) -> Results:
    inner = (-1.0) ** _WEIBULL / (_FACTORIALS * (_WEIBULL * x.beta + 1))
    weights = np.convolve(inner, 1 / _FACTORIALS)[:WEIBULL_TERMS]
    powers = np.asarray(x.theta * x.T**x.beta)[..., None] ** _WEIBULL
    order = x.D * x.T * (powers @ np.abs(inner))
    held = x.D * x.T**2 * (powers @ (weights / (_WEIBULL * x.beta + 2)))
    return _cycle(x, order, held, x.D * x.T)


def backlog(x: Symbols) -> Results:
    t1 = x.share * x.T
    stock = x.D * _grown(x.theta, t1)
    waiting = x.D * np.log(1 + x.delta * (x.T - t1)) / x.delta
    lost = x.D * (x.T - t1) - waiting
    results = _cycle(x, stock + waiting, x.D * _held(x.theta, t1), x.D * t1 + waiting)
    shortage = {"SC": x.s * lost / x.delta / x.T, "LC": x.l * lost / x.T}
    return results | shortage | {"t1": t1, "stock": stock}


def _run(x: Symbols, cycle: Any) -> Any:
    """The time for which a plant must run to meet the demand of a cycle."""
    return np.log(1 + x.D / x.P * np.expm1(x.theta * cycle)) / x.theta


def production(x: Symbols) -> Results:
    run = _run(x, x.T)
    results = _cycle(x, x.P * run, (x.P * run - x.D * x.T) / x.theta, x.D * x.T)
    return results | {"tp": run, "stock": (x.P - x.D) * _grown(-x.theta, run)}


def price(x: Symbols) -> Results:
    demand = np.where(x.b * x.p < x.D, x.D - x.b * x.p, np.nan)
    return _decaying(x, demand, x.theta) | {"SR": -x.p * demand}


def horizon(x: Symbols) -> Results:
    cycle = x.H / x.m

    def weighted(rate: Any) -> Any:
        """The integral of (D + g*t)*exp(rate*t) over a cycle."""
        plain = _grown(rate, cycle)
        return x.D * plain + x.g * (cycle * np.exp(rate * cycle) - plain) / rate

    order, held = weighted(x.theta), (weighted(x.theta) - weighted(-x.r)) / (x.theta + x.r)
    cycles = np.expm1(-x.r * x.H) / np.expm1(-x.r * cycle)
    costs = {"OC": x.A * cycles, "PC": x.c * order * cycles, "HC": x.h * held * cycles}
    return {"Q": order, "sold": (x.D + x.g * cycle / 2) * cycle, **costs}


def fading_demand(x: Symbols) -> Results:
    order, sold = x.D * _grown(x.theta - x.g, x.T), x.D * _grown(-x.g, x.T)
    return _cycle(x, order, (order - sold) / x.theta, sold)


def capped_freight(x: Symbols) -> Results:
    results = constant_rate(x)
    return results | {"FC": x.f * np.minimum(results["Q"], x.q) / x.T}


def trade_credit(x: Symbols) -> Results:
    earning = np.minimum(x.M, x.T)
    charged = x.c * x.Ic * x.D * _held(x.theta, x.T - earning)
    earned = x.p * x.Ie * x.D * earning * (x.M - earning / 2)
    return constant_rate(x) | {"IC": charged / x.T, "IE": -earned / x.T}


def two_warehouses(x: Symbols) -> Results:
    t1 = np.log(np.exp(x.alpha * x.T) - x.alpha * x.W / x.D) / x.alpha
    t1 = np.where(np.real(t1) > 0, t1, np.nan)
    order = x.W + x.D * _grown(x.theta, t1)
    costs = {
        "OC": x.A,
        "HR": x.f * x.D * _held(x.theta, t1),
        "HO": x.h * (x.W - x.D * (x.T - t1)) / x.alpha,
        "DC": x.c * (order - x.D * x.T),
    }
    return {"Q": order, "t1": t1} | {part: cost / x.T for part, cost in costs.items()}


def shortage_first(x: Symbols) -> Results:
    t1 = x.share * x.T
    waiting = x.D * _grown(-x.delta, t1)
    waited = (waiting - x.D * t1 * np.exp(-x.delta * t1)) / x.delta
    order = waiting + x.D * _grown(x.theta, x.T - t1)
    results = _cycle(x, order, x.D * _held(x.theta, x.T - t1), waiting + x.D * (x.T - t1))
    return results | {"t1": t1, "SC": x.s * waited / x.T, "LC": x.l * (x.D * t1 - waiting) / x.T}


def vendor_buyer(x: Symbols) -> Results:
    cycle = x.n * x.T
    both, buyer = (x.P * _run(x, cycle) - x.D * cycle) / x.theta, x.n * x.D * _held(x.theta, x.T)
    costs = {"SU": x.S, "OC": x.n * x.A, "HV": x.v * (both - buyer), "HC": x.h * buyer}
    costs["DC"] = x.c * x.theta * both
    return {"Q": x.D * _grown(x.theta, x.T)} | {part: cost / cycle for part, cost in costs.items()}
