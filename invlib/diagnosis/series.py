"""The Taylor series of any result of a model in its small rates, at a fixed policy.

The rates are multiplied by ε, and a result f(ε) is interpolated at Chebyshev points near 0. Its
series to order n is the sum of the interpolant's first n + 1 coefficients, its value at ε = 1.
"""

from collections.abc import Collection, Sequence

import numpy as np

from invlib.diagnosis.account import Account, Series
from invlib.diagnosis.arrays import Columns, take
from invlib.diagnosis.edges import with_fixed_cases
from invlib.diagnosis.parts import split
from invlib.diagnosis.quantities import derive, evaluate

ORDERS = ("zeroth", "first", "second", "third")
EXACT = len(ORDERS)  # the place of the exact value, after those of the series
NODES = 7  # more follow a fast series further, and magnify rounding more
REACH = 0.4  # the greatest ε that is interpolated, which trades the same

_CHEBYSHEV = (1 - np.cos(np.pi * (np.arange(NODES) + 0.5) / NODES)) / 2
_COEFFICIENTS = np.linalg.inv(np.vander(_CHEBYSHEV, increasing=True))[:EXACT]
_PARTIAL_SUMS = np.cumsum(_COEFFICIENTS / REACH ** np.arange(EXACT)[:, None], axis=0)
_MULTIPLIERS = np.append(REACH * _CHEBYSHEV, 1)


def expand(
    account: Account, rates: Sequence[str], values: Columns, count: int, wanted: Collection[str]
) -> Columns:
    """Return each wanted result or part as [order, entry], with the exact value as the last order.

    `values` has the inputs and every decision.
    """
    model = split(account.model).model
    if not rates:
        found = derive(account, evaluate(model, values, count), count, wanted)
        return {name: np.tile(column, (EXACT + 1, 1)) for name, column in found.items()}
    model, cases = with_fixed_cases(model)
    if cases:
        found = evaluate(model, values, count)
        values = values | {name: found[term] for name, term in cases.items()}
    size = count * len(_MULTIPLIERS)
    scaled = take(values, np.tile(np.arange(count), len(_MULTIPLIERS)))
    for rate in rates:
        scaled[rate] = scaled.get(rate, account.plain[rate]) * np.repeat(_MULTIPLIERS, count)
    series = {}
    for name, column in derive(account, evaluate(model, scaled, size), size, wanted).items():
        *near, exact = column.reshape(-1, count)
        series[name] = np.vstack([exact + _PARTIAL_SUMS @ (np.array(near) - exact), exact])
    return series


def restated(account: Account, values: Columns, count: int) -> Columns:
    """Return the results that an account's series and factors change, at a given policy."""
    cut, parts = account.series or Series(()), split(account.model).parts
    changed = dict.fromkeys(account.factors, EXACT) | dict(cut.parts)
    series = expand(account, cut.rates, values, count, {*changed, *cut.results, "objective", "T"})
    found = {"objective": series["objective"][EXACT]} if changed else {}
    for name, order in changed.items():
        found[name] = counted = series[name][order]
        if factor := account.factors.get(name):
            counted = counted * factor.formula({**account.plain, **values, "T": series["T"][EXACT]})
            found[name] = counted if factor.is_printed else found[name]
        found["objective"] = found["objective"] + parts[name].sign * (counted - series[name][EXACT])
    return found | {name: series[name][order] for name, order in cut.results.items()}
