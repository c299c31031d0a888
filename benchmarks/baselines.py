"""What a researcher writes today: nested `quad` inside a bounded `minimize_scalar`.

Each function solves one model of tests/cases and returns its objective. Each is given what a
researcher would know: the kinks, sensible bounds, and the integral of the deterioration rate in
closed form. The one exception says so.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise
from math import exp, sqrt

from scipy.integrate import quad
from scipy.optimize import brentq, minimize, minimize_scalar

Function = Callable[[float], float]


def integral(f: Function, a: float, b: float, kink: float | None = None) -> float:
    inside = kink is not None and a < kink < b
    return quad(f, a, b, points=[kink] if inside else None)[0]


def least(f: Function, low: float, high: float) -> float:
    return minimize_scalar(f, bounds=(low, high), method="bounded", options={"xatol": 1e-8}).fun


def preservation_eoq(exponent: Function = lambda t: 1.22 * max(t - 1, 0)) -> float:
    def demand(t: float) -> float:
        return 10 + 8 * t + 5 * t**2

    def cost(T: float) -> float:
        def stock(t: float) -> float:
            return integral(lambda u: demand(u) * exp(exponent(u)), t, T, 1) * exp(-exponent(t))

        order = stock(0)
        holding = integral(lambda t: (1 + 0.5 * t) * stock(t), 0, T, 1)
        return (300 + 15 * order + holding + 5 * (order - integral(demand, 0, T))) / T

    return least(cost, 0.01, 10)


def preservation_eoq_from_rates() -> float:
    """The same, from the rates alone as invlib has them: a third `quad` integrates the decay."""
    return preservation_eoq(lambda t: integral(lambda u: 1.22 if u > 1 else 0, 0, t, 1))


def partial_backlog() -> float:
    fresh = 1 / 12

    def exponent(t: float) -> float:
        return 0.1 * t + 0.08 * max(t - fresh, 0)

    def cost(T: float, t1: float) -> float:
        def stock(t: float) -> float:
            return integral(lambda u: 600 * exp(exponent(u) - exponent(t)), t, t1, fresh)

        def backlog(t: float) -> float:
            return integral(lambda u: 600 / (1 + 2 * (T - u)), t1, t)

        held = integral(lambda t: (0.5 + 1.5 * 0.08 * (t > fresh)) * stock(t), 0, t1, fresh)
        lost = 600 * (T - t1) - backlog(T)
        return (250 + held + 2.5 * integral(backlog, t1, T) + 2 * lost) / T

    return least(lambda T: least(lambda t1: cost(T, t1), 0, T), 0.01, 10)


def weibull_epq_feasible() -> float:
    unit_cost = 4 + 200 / 800 + 0.0005 * 800 + 0.1 * sqrt(800)

    def exponent(t: float) -> float:
        return 0.2 * t + 0.9 * t**1.5

    def cost(T: float) -> float:
        def rising(t: float) -> float:
            return integral(lambda u: 700 * exp(exponent(u) - exponent(t)), 0, t)

        def falling(t: float) -> float:
            return integral(lambda u: 100 * exp(exponent(u) - exponent(t)), t, T)

        def charge(t: float) -> float:
            return 15 + 4 * 0.9 * 1.5 * sqrt(t)

        stop = brentq(lambda t: rising(t) - falling(t), 0, T)
        held = integral(lambda t: charge(t) * rising(t), 0, stop)
        held += integral(lambda t: charge(t) * falling(t), stop, T)
        return (3500 + unit_cost * 800 * stop + held) / T

    return least(cost, 0.01, 10)


def inflation_shortages() -> float:
    """Tries one more cycle at a time, until the profit falls."""

    def demand(t: float) -> float:
        return 600 + 10 * t

    def loss(cycles: int, t1: float) -> float:
        T = 10 / cycles

        def stock(t: float) -> float:
            return integral(lambda u: demand(u) * exp(0.2 * (u - t)), t, t1)

        def backlog(t: float) -> float:
            return integral(demand, t1, t)

        cycle = 250 + 50 * (stock(0) + backlog(T) * exp(-0.15 * T))
        cycle += integral(lambda t: 2 * stock(t) * exp(-0.15 * t), 0, t1)
        cycle += integral(lambda t: 30 * backlog(t) * exp(-0.15 * t), t1, T)
        cycle -= integral(lambda t: 200 * demand(t) * exp(-0.15 * t), 0, T)
        return cycle * (1 - exp(-1.5)) / (1 - exp(-0.15 * T)) + 250 * exp(-1.5)

    best, cycles = float("inf"), 1
    while (value := least(lambda t1, m=cycles: loss(m, t1), 0, 10 / cycles)) < best:
        best, cycles = value, cycles + 1
    return -best


def trade_credit() -> float:
    """Searches each side of the credit period apart."""

    def cost(T: float) -> float:
        def stock(t: float) -> float:
            return integral(lambda u: 1000 * exp(0.1 * (u - t)), t, T)

        charged = 20 * 0.15 * integral(stock, 0.1, T) if T > 0.1 else 0
        earned = 35 * 0.12 * integral(lambda t: 1000 * (0.1 - t), 0, min(0.1, T))
        return (200 + (2 + 20 * 0.1) * integral(stock, 0, T) + charged - earned) / T

    return min(least(cost, 0.01, 0.1), least(cost, 0.1, 10))


def two_warehouses() -> float:
    def cost(T: float) -> float:
        def needed(t: float, end: float, decay: float) -> float:
            return integral(lambda u: 400 * exp(decay * (u - t)), t, end)

        t1 = brentq(lambda t: needed(t, T, 0.02) - 100 * exp(-0.02 * t), 0, T)
        own = integral(lambda t: 100 * exp(-0.02 * t), 0, t1)
        own += integral(lambda t: needed(t, T, 0.02), t1, T)
        rented = integral(lambda t: needed(t, t1, 0.05), 0, t1)
        return (100 + 0.2 * own + 0.5 * rented + 10 * (needed(0, t1, 0.05) + 100 - 400 * T)) / T

    return least(cost, 0.25, 10)


def four_phases() -> float:
    def demand(t: float) -> float:
        return 400 + 60 * t

    def gain(u: float, t: float) -> float:
        return exp(0.2 * (u - t) + 0.05 * (u**2 - t**2))

    def cost(T: float, t2: float) -> float:
        def rising(t: float) -> float:
            return integral(lambda u: (900 - demand(u)) * gain(u, t), 0, t)

        def falling(t: float) -> float:
            return integral(lambda u: demand(u) * gain(u, t), t, t2)

        def waiting(t: float) -> float:
            return integral(lambda u: 0.8 * demand(u), t2, t)

        def clearing(t: float) -> float:
            return integral(lambda u: 900 - demand(u), t, T)

        t1 = brentq(lambda t: rising(t) - falling(t), 0, t2)
        t3 = brentq(lambda t: waiting(t) - clearing(t), t2, T)
        held = integral(lambda t: (5 + t) * rising(t), 0, t1)
        held += integral(lambda t: (5 + t) * falling(t), t1, t2)
        short = 6 * (integral(waiting, t2, t3) + integral(clearing, t3, T))
        return (300 + held + short + 2 * 0.2 * integral(demand, t2, t3)) / T

    return least(lambda T: least(lambda t2: cost(T, t2), 0, T), 0.01, 5)


def unequal_cycles_decay() -> float:
    """Tries one more cycle at a time, each by L-BFGS-B on the times, until the cost rises."""

    def cycle(start: float, end: float) -> float:
        def exponent(t: float) -> float:
            return 0.1 * (t - start) + 0.15 * (t - start) ** 2

        def stock(t: float) -> float:
            return integral(lambda u: 500 * exp(-0.6 * u + exponent(u) - exponent(t)), t, end)

        holding = integral(lambda t: 2 * stock(t) * exp(-0.08 * t), start, end)
        return (150 + 6 * stock(start)) * exp(-0.08 * start) + holding

    def cost(times: Sequence[float]) -> float:
        return sum(cycle(*ends) for ends in pairwise([0, *sorted(times), 4]))

    best, cycles = cost([]), 2
    while True:
        equal = [4 * k / cycles for k in range(1, cycles)]
        found = minimize(cost, equal, method="L-BFGS-B", bounds=[(0, 4)] * len(equal), tol=1e-12)
        if found.fun >= best:
            return best
        best, cycles = found.fun, cycles + 1
