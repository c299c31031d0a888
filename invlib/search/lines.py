"""Look along each axis through the best policy so far, for valleys that the survey stepped over."""

import numpy as np

from invlib.numeric.arrays import Floats, Ints, first_of_each, spread
from invlib.numeric.evaluation import Precision
from invlib.search.decisions import Kind, share_coordinate, share_of
from invlib.search.grid import vertex
from invlib.search.outcome import Optima
from invlib.search.problem import Problem

EVEN_SHARES = {False: np.linspace(0, 1, 33), True: np.linspace(0, 1, 257)}  # by `undulates`
SMALL_SHARES = np.geomspace(1e-7, 1e-2, 11)
SMALL_STOCK_SHARES = (1e-3, 1e-2)
DECADE, WAVES = 2.3, (0.2, 0.01)  # how far to either side a line in log T goes
LOWER = 1e-11  # the share of the gross loss by which a rival must promise to be lower
MAX_RIVALS = 16
IDLE = 0.01  # a decision that is less certain than this does nothing
INWARD = np.array([0.05, 0.4])  # how far from a face of the box an idle decision is tried again


def _lines(problem: Problem, rows: Ints, x: Floats) -> list[tuple[int, Floats]]:
    shares = EVEN_SHARES[problem.traits.undulates]
    lines = []
    for axis, decision in enumerate(problem.axes):
        low, high = problem.low[rows, axis], problem.high[rows, axis]
        if decision.kind == Kind.LENGTH:
            widths = (DECADE,) * (len(problem.axes) > 1) + WAVES * problem.traits.periodic
            ends = [
                (np.maximum(low, x[:, axis] - w), np.minimum(high, x[:, axis] + w)) for w in widths
            ]
            lines += [(axis, spread(*end, shares)) for end in ends]
        elif decision.kind == Kind.SHARE:
            line = share_coordinate(np.sort(np.append(shares, SMALL_STOCK_SHARES)))
            lines.append((axis, np.tile(line, (len(x), 1))))
        else:
            near, far = (end[rows, axis] for end in problem.spans)
            line = np.column_stack([low, spread(near, far, np.append(shares, SMALL_SHARES)), high])
            lines.append((axis, np.sort(line, axis=1)))
    return lines


def rivals(problem: Problem, rows: Ints, x: Floats, loss: Floats) -> tuple[Ints, Floats]:
    """Return the rows and starts of other valleys that might be lower than the one at x."""
    lines = _lines(problem, rows, x)
    if not lines:
        return rows[:0], x[:0]
    # The lines are laid end to end, so that one evaluation serves them all.
    places = np.hstack([line for _, line in lines])
    sizes = [line.shape[1] for _, line in lines]
    axes, number = (
        np.repeat([axis for axis, _ in lines], sizes),
        np.arange(len(sizes)).repeat(sizes),
    )
    each = np.arange(len(axes))
    points = np.repeat(x[:, None], len(axes), axis=1)
    points[:, each, axes] = places
    found = problem.evaluate(
        rows.repeat(len(axes)), points.reshape(-1, x.shape[1]), Precision.ROUGH
    )
    here = found.admissible_loss.reshape(places.shape)
    starts = np.append(True, number[1:] != number[:-1])
    ends = np.append(starts[1:], True)
    before, after = each - ~starts, each + ~ends
    left, right = np.where(starts, np.inf, here[:, before]), np.where(ends, np.inf, here[:, after])
    elsewhere = (x[:, axes] < places[:, before]) | (x[:, axes] > places[:, after])
    row, at = ((here < left) & (here <= right) & elsewhere).nonzero()
    promise = vertex(left[row, at], here[row, at], right[row, at])[1]
    lower = promise < loss[row] - LOWER * found.gross.reshape(places.shape)[row, at]
    row, at = row[lower], at[lower]
    kept = first_of_each(row, promise[lower], MAX_RIVALS)
    return rows[row[kept]], points[row[kept], at[kept]]


def awakened(problem: Problem, best: Optima) -> tuple[Ints, Floats]:
    """Return rows and starts for optima at which one decision's bound leaves another idle.

    With a markdown at time 0 the first price does nothing, so it stays wherever it started, and a
    bad value makes every later markdown look worse. So the search steps off the bound, and gives
    the idle decision its best value there.
    """
    rows, x = best.rows, best.x
    low, high = problem.low[rows], problem.high[rows]
    idle, on_face = (best.error > IDLE) & (high > low), (x <= low) | (x >= high)
    for axis in problem.shares:
        on_face[:, axis] |= share_of(x[:, axis]) < INWARD[0] / 100
    idle[:, : problem.timed] = on_face[:, : problem.timed] = False
    pairs = idle[:, :, None] & on_face[:, None] & ~np.eye(x.shape[1], dtype=bool)
    member, sleeper, bounded = (y.repeat(len(INWARD)) for y in pairs.nonzero())
    if not len(member):
        return rows[:0], x[:0]

    def along(axes: Ints, shares: Floats) -> Floats:
        near, far = (end[rows[member], axes, None] for end in problem.spans)
        shared = np.isin(axes, problem.shares)[:, None]
        return np.where(shared, share_coordinate(shares), near + (far - near) * shares)

    each, even = np.arange(len(member)), EVEN_SHARES[False]
    inward = np.resize(INWARD, len(member))
    inward = np.where(x[member, bounded] >= high[member, bounded], 1 - inward, inward)
    points = x[member, None].repeat(len(even), axis=1)
    points[each, :, bounded], points[each, :, sleeper] = (
        along(bounded, inward[:, None]),
        along(sleeper, even),
    )
    found = problem.evaluate(
        rows[member].repeat(len(even)), points.reshape(-1, x.shape[1]), Precision.ROUGH
    )
    loss = found.admissible_loss.reshape(len(member), -1)
    usable = np.isfinite(loss.min(axis=1))
    return rows[member][usable], points[each, loss.argmin(axis=1)][usable]
