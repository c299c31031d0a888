"""The paper's profit with its slips mended one at a time.

With nothing mended this is equation (20). With everything mended it is the present value that
the general solver computes for the same policy.
"""

from collections.abc import Collection, Mapping

import numpy as np
from scipy.optimize import brentq

from invlib.audit import Value
from invlib.papers.inflation_shortages.equations import Exp, eq_7, eq_9, eq_10, eq_11, eq_19

MENDS = {
    "backlog-bought": "(20): buy the stock only once",
    "ordering-term": "Undo our guess at a divisor",
    "horizon-series": "No series over the horizon",
    "cycle-series": "No series within a cycle",
    "holding-term": "(9): mend the holding cost",
    "shortage-integral": "(10): mend the shortage cost",
    "backlog-level": "(4): mend the backlog",
    "last-order": "(15): subtract the last order",
}
"""Each mend and what it does. The first four lead from (20) back to (16)."""

SHARES = np.linspace(0, 1, 10_001)  # the values of k tried, so the best is good to four decimals


def series(z: Value) -> Value:
    """The paper's approximation of exp(z)."""
    return 1 + z + z**2 / 2


def through(mend: str) -> list[str]:
    """The `MENDS` in order, up to and including this one."""
    names = list(MENDS)
    return names[: names.index(mend) + 1]


def all_but(mend: str) -> list[str]:
    """The `MENDS` that leave this one fault alone in the profit."""
    return [name for name in MENDS if name != mend]


def first_cycle(
    m: Value, k: Value, inputs: Mapping[str, float], mended: Collection[str] = ()
) -> dict[str, Value]:
    """Sales SR and the costs HC, SC and MC of the first cycle, at present value."""
    a, b, theta, r = (inputs[name] for name in ("a", "b", "theta", "r"))
    h, c, s, p = (inputs[name] for name in ("h", "c", "s", "p"))
    exp: Exp = np.exp if "cycle-series" in mended else series
    T = inputs["H"] / m
    T1 = k * T

    holding = eq_9(T1, a, b, theta, r, h, exp)
    if "holding-term" in mended:
        holding = holding - h / theta * (a - b / theta) * (1 - exp(-r * T1)) / r

    purchases = eq_11(T1, T, a, b, theta, r, c, exp)
    mean_demand = a + b * (T + T1) / 2
    if "backlog-bought" not in mended:
        purchases = purchases + c * exp(-r * T) * T1 * mean_demand

    # The discounted integrals of (t - T1) and of (t - T1)² from T1 to T.
    linear = ((exp(-r * T1) - exp(-r * T)) / r - (T - T1) * exp(-r * T)) / r
    square = (2 * linear - (T - T1) ** 2 * exp(-r * T)) / r
    if "shortage-integral" not in mended:
        shortage = eq_10(T1, T, a, b, r, s, exp)
    elif "backlog-level" not in mended:
        shortage = s * mean_demand * linear
    else:
        shortage = s * ((a + b * T1) * linear + b * square / 2)

    return {"SR": eq_7(T, a, b, r, p, exp), "HC": holding, "SC": shortage, "MC": purchases}


def sum_over_cycles(m: Value, inputs: Mapping[str, float], exp: Exp = np.exp) -> Value:
    """What m cycles are worth, as a multiple of the first."""
    rH = inputs["r"] * inputs["H"]
    return (1 - exp(-rH)) / (1 - exp(-rH / m))


def profit(m: Value, k: Value, inputs: Mapping[str, float], mended: Collection[str] = ()) -> Value:
    """TP(m, k) with some of the `MENDS` made."""
    r, H = inputs["r"], inputs["H"]
    exp: Exp = np.exp if "horizon-series" in mended else series
    last_order = (1 - exp(-r * H / m)) / (exp(r * H) - 1)
    orders = 1 + last_order if "last-order" in mended else 1 - last_order
    if "ordering-term" not in mended:
        orders = orders * (1 + r * H / 2) / (1 + r / 2)
    cycle = first_cycle(m, k, inputs, mended)
    costs = inputs["A"] * orders + cycle["HC"] + cycle["SC"] + cycle["MC"]
    return sum_over_cycles(m, inputs, exp) * (cycle["SR"] - costs)


def best_share(m: float, inputs: Mapping[str, float], mended: Collection[str] = ()) -> float:
    """The k that makes `profit` greatest."""
    return float(SHARES[np.argmax(profit(m, SHARES, inputs, mended))])


def holding_alone(m: float, inputs: Mapping[str, float]) -> tuple[float, float]:
    """The k of (19) and the TP of (20), with the term missing from (9) put into both."""
    a, b, theta, r, h = (inputs[name] for name in ("a", "b", "theta", "r", "h"))
    rates = {name: value for name, value in inputs.items() if name not in ("p", "A")}
    T, false_rate = inputs["H"] / m, h / theta * (a - b / theta)
    k = brentq(lambda k: float(eq_19(k, m, **rates) - false_rate * series(-r * k * T)), 0, 1)
    false_cost = false_rate * (1 - series(-r * k * T)) / r
    return k, float(profit(m, k, inputs) + sum_over_cycles(m, inputs, series) * false_cost)
