"""A made-up paper's way of computing its results, and the optimum that this gives, by SciPy."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from types import SimpleNamespace as Symbols
from typing import Any

import numpy as np
from scipy.optimize import minimize, root

from invlib.madeup.forms import Form, Results

WHOLE = ("m", "n")  # the decisions that are whole numbers
GRID = 90  # points on each axis, from the best of which the search starts
CIRCLE = 0.5 * np.exp(2j * np.pi * np.arange(24) / 24)  # for Cauchy's formula for a series
SPACING = 1e-3  # of the differences for a gradient, which are of the sixth order
OFFSETS = SPACING * np.array([-3, -2, -1, 1, 2, 3])
WEIGHTS = np.array([-1, 9, -45, 45, -9, 1]) / (60 * SPACING)


@dataclass(frozen=True)
class Method:
    """How results are computed: rightly, unless one of the last four fields is given.

    Attributes:
        parts: The results of the `form` whose sum is the cost.
        rates: The small rates in which results are expanded, each to its order among `orders`.
        factors: What multiplies some parts.
        symbols: For a part, an input and the other that stands in its place there.
    """

    form: Form
    parts: tuple[str, ...]
    maximises: bool = False
    rates: tuple[str, ...] = ()
    orders: Mapping[str, int] = field(default_factory=dict)
    factors: Mapping[str, float] = field(default_factory=dict)
    symbols: Mapping[str, tuple[str, str]] = field(default_factory=dict)

    def __call__(self, values: Mapping[str, Any]) -> Results:
        """Return the results at a policy, with the objective as Z."""
        results = self.form(Symbols(**values))
        if self.orders:
            wide = {name: np.asarray(x)[..., None] for name, x in values.items()}
            wide |= {rate: values[rate] * CIRCLE for rate in self.rates}
            around = self.form(Symbols(**{n: x[0] if x.size == 1 else x for n, x in wide.items()}))
            for name, order in self.orders.items():
                kernel = sum(CIRCLE**-k for k in range(order + 1))
                results[name] = np.mean(around[name] * kernel, axis=-1).real
        for part, (old, new) in self.symbols.items():
            results[part] = self.form(Symbols(**{**values, old: values[new]}))[part]
        cost = sum(self.factors.get(part, 1) * results[part] for part in self.parts)
        return {**values, **results, "Z": -cost if self.maximises else cost}

    def loss(self, values: Mapping[str, Any]) -> Any:
        """Return what is minimised."""
        return self(values)["Z"] * (-1 if self.maximises else 1)


def optimum(
    method: Method, inputs: Mapping[str, float], bounds: Mapping[str, Sequence[float]]
) -> dict[str, float] | None:
    """Return the best decisions and their results, or None unless they lie inside the bounds.

    The decisions are those that have `bounds` and are not among the `inputs`. A series may fall
    without limit far away, so its optimum is the one that the exact optimum leads to.
    """
    axes = {
        name: np.arange(*ends) if name in WHOLE else np.geomspace(ends[0], ends[1], GRID)
        for name, ends in bounds.items()
        if name not in inputs
    }
    smooth = [name for name in axes if name not in WHOLE]
    with np.errstate(all="ignore"):
        grid = dict(zip(axes, np.meshgrid(*axes.values(), indexing="ij"), strict=True))
        rough = Method(method.form, method.parts, method.maximises) if method.orders else method
        losses = np.asarray(rough.loss({**inputs, **grid}))
        if np.isnan(losses).all():
            return None
        start = {**inputs, **{n: x.flat[np.nanargmin(losses)] for n, x in grid.items()}}

        def best(whole: Mapping[str, float]) -> dict[str, float] | None:
            return _polished(method, {**start, **whole}, {name: bounds[name] for name in smooth})

        found = best({})
        for name in axes.keys() & WHOLE:
            found = _best_whole(method, best, name, found, axes[name])
        if found is None:
            return None
        results = {name: float(value) for name, value in method(found).items()}
    return results if np.isfinite(results["Z"]) else None


def _best_whole(
    method: Method,
    best: Callable[[Mapping[str, float]], dict[str, float] | None],
    name: str,
    found: dict[str, float] | None,
    allowed: Any,
) -> dict[str, float] | None:
    """Step a whole decision for as long as that gains. Return None if it runs off its range."""
    for step in (-1, 1):
        while found and found[name] + step >= allowed[0]:
            other = best({name: found[name] + step}) if found[name] < allowed[-1] else None
            if other and method.loss(other) >= method.loss(found):
                break
            found = other
    return found


def _polished(
    method: Method, start: dict[str, float], bounds: Mapping[str, Sequence[float]]
) -> dict[str, float] | None:
    """Return the point near a start at which the gradient vanishes, if it is inside the bounds."""
    if not bounds:
        return start

    def loss(policy: Any) -> Any:
        return method.loss(start | dict(zip(bounds, policy, strict=True)))

    def gradient(policy: Any) -> Any:
        moves = np.eye(len(policy))[..., None] * OFFSETS
        return loss(policy[:, None, None] * (1 + moves)) @ WEIGHTS

    ends: Any = np.array(list(bounds.values()))
    near = minimize(loss, [start[name] for name in bounds], method="Nelder-Mead", bounds=ends).x
    best = root(gradient, near, tol=1e-11).x
    inside = np.all((ends[:, 0] < best) & (best < ends[:, 1]) & np.isclose(best, near, 0.02))
    if not (inside and np.abs(gradient(best)).max() < 1e-9 * abs(loss(best))):
        return None
    return start | dict(zip(bounds, best, strict=True))
