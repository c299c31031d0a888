"""Every local optimum, or every root, of a paper's own equations.

A truncated series is often unbounded far from where it is meant to be used, so its limits do not
count, and nor does a pole or the edge of the region in which it has a value.
"""

from collections.abc import Callable
from itertools import product

import numpy as np

from invlib.numeric import faults
from invlib.numeric.arrays import Flags, Floats, Ints, Values, first_of_each, select, spread
from invlib.numeric.roots import all_roots
from invlib.search.decisions import Kind
from invlib.search.optimum import search
from invlib.search.outcome import Optima
from invlib.search.problem import Problem

MOST_COUNTS = 1000  # for each whole number; a range with no upper bound ends here
MOST_COMBINATIONS = 5000
ROOT_SAMPLES, ROOT_TOLERANCE = 1105, 1e-15  # 20 samples for each factor of e in a length
MOST_OPTIMA = 64  # for each row, which is more than a survey has starts
ROWS_AT_ONCE = 256
NEAR, FAR = 1e-8, 1e-5  # steps over which a pole changes much alike, and a minimum does not

Condition = Callable[[Ints, Values], Floats]
"""Maps rows and policies to a value that is 0 at the policy wanted."""


def candidates(problem: Problem, condition: Condition | None) -> tuple[Ints, Values, Floats]:
    """Return the row, the policy and the loss of each local optimum, or root of the condition.

    Whole numbers are all tried, and kept where they beat their neighbours.
    """
    whole = [axis for axis in problem.axes if axis.lattice]
    if not whole:
        return _continuous(problem, condition)
    low, high = (
        np.array([getattr(x, end)[problem.origin] for x in whole]).T for end in ("low", "high")
    )
    most = min(MOST_COUNTS, int(MOST_COMBINATIONS ** (1 / len(whole))))
    shape = (np.minimum(high - low + 1, most).max(axis=0)).astype(int).clip(1)
    offsets = np.array(list(product(*map(range, shape))))
    owner, counts = (
        np.arange(problem.size).repeat(len(offsets)),
        (low[:, None] + offsets).reshape(-1, len(whole)),
    )
    allowed = (counts <= high[owner]).all(axis=1).nonzero()[0]
    held = {axis.name: counts[allowed, at] for at, axis in enumerate(whole)}
    rows, policy, loss = _continuous(problem.holding(owner[allowed], held), condition)
    best = first_of_each(rows, loss)
    profile = np.full(len(owner), np.inf)
    profile[allowed], profile[allowed[rows[best]]] = np.nan, loss[best]
    table, lowest = profile.reshape(-1, *shape), np.ones(len(owner), dtype=bool)
    for axis, size in enumerate(shape):
        edge = np.full_like(table.take([0], axis + 1), np.inf)
        padded = np.concatenate([edge, table, edge], axis + 1)
        before, after = (padded.take(np.arange(size) + k, axis + 1) for k in (0, 2))
        cut_off = (counts[:, axis] == low[owner, axis] + size - 1) & (
            counts[:, axis] < high[owner, axis]
        )
        lowest &= ((table < before) & (table <= after)).ravel() & ~cut_off
    kept = best[lowest[allowed[rows[best]]]]
    return owner[allowed[rows[kept]]], select(policy, kept), loss[kept]


def _continuous(problem: Problem, condition: Condition | None) -> tuple[Ints, Values, Floats]:
    found = []
    step = ROWS_AT_ONCE if problem.axes else max(problem.size, 1)
    for first in range(0, max(problem.size, 1), step):
        members = np.arange(first, min(first + step, problem.size))
        part = problem.holding(members, {})
        rows, points = np.arange(part.size), np.empty((part.size, len(part.axes)))
        if part.axes and part.size:
            rows, points = _roots(part, condition) if condition else _minima(part)
        found.append((members[rows], points))
    rows, points = map(np.concatenate, zip(*found, strict=True))
    return rows, problem.policy_at(rows, points), problem.evaluate_at(rows, points).admissible_loss


def _roots(problem: Problem, condition: Condition) -> tuple[Ints, Floats]:
    low, high = problem.low[:, 0], problem.high[:, 0]
    scale = high - low if problem.plain else np.ones(problem.size)

    def value(rows: Ints, x: Floats) -> Floats:
        x = (x * scale[rows]).clip(low[rows], high[rows])
        found = condition(problem.origin[rows], problem.policy(rows, x[:, None]))
        return np.where(np.isfinite(found), found, np.nan)

    grid = spread(low / scale, high / scale, np.linspace(0, 1, ROOT_SAMPLES))
    rows, roots = all_roots(value, grid, ROOT_TOLERANCE)
    return rows, problem.points(rows, (roots * scale[rows]).clip(low[rows], high[rows])[:, None])


def _minima(problem: Problem) -> tuple[Ints, Floats]:
    optima = search(problem, want_local=True, kept=MOST_OPTIMA)[1]
    optima = optima.part((optima.edge == faults.NONE) | (optima.edge == faults.CONSTRAINED))
    for at, axis in enumerate(problem.axes):
        if at and axis.kind == Kind.LENGTH:
            shortest, longest = problem.ranges[axis.name]
            length, origin = optima.points[:, at], problem.origin[optima.rows]
            vanishes = (axis.low[origin] == 0) & (length <= shortest[optima.rows])
            endless = np.isinf(axis.high[origin]) & (length >= longest[optima.rows])
            optima = optima.part(~vanishes & ~endless)
    doubtful = (~optima.smooth).nonzero()[0]
    sound = np.delete(np.arange(len(optima)), doubtful[_at_pole(problem, optima.part(doubtful))])
    return optima.rows[sound], optima.points[sound]


def _at_pole(problem: Problem, optima: Optima) -> Flags:
    if not len(optima):
        return np.zeros(0, dtype=bool)
    rows, unit = optima.rows, np.eye(len(problem.axes))
    moves = np.concatenate([step * sign * unit for step in (NEAR, FAR) for sign in (1, -1)])
    size = np.ones_like(optima.x)
    size[:, problem.plain] = abs(optima.x[:, problem.plain])
    x = (optima.x[:, None] + size[:, None] * moves).clip(
        problem.low[rows, None], problem.high[rows, None]
    )
    each = rows.repeat(len(moves))
    loss = problem.evaluate_at(each, problem.points(each, x.reshape(-1, len(unit)))).loss
    near, far = abs(loss.reshape(len(rows), 2, -1) - optima.loss[:, None, None]).max(axis=2).T
    return np.asarray(~(near <= abs(optima.loss) / 2 + far / 100))
