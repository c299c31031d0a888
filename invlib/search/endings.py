"""Tell a true optimum from a point at which the search merely stopped."""

import numpy as np

from invlib.numeric import faults
from invlib.numeric.arrays import Floats, Ints
from invlib.search.decisions import WHOLE_SHARE
from invlib.search.outcome import Optima
from invlib.search.problem import Problem

HAIR = 1e-8  # against the scale of an axis
DRIFTS = np.array([-0.01, -0.5, -np.inf, 0.01, 0.5, np.inf])  # steps in log T: near, far, the end
POLE_STEP, POLE_RISE = 1e-11, 1e-3  # a loss that rises this much over this step is at a pole


def at_open_end(problem: Problem, rows: Ints, x: Floats, within: float = 0) -> Ints:
    """Return 1 for points at the longest cycle searched, -1 at the shortest, and else 0."""
    shortest = problem.open_ends[rows, 0] & (x[:, 0] <= problem.low[rows, 0] + within)
    longest = problem.open_ends[rows, 1] & (x[:, 0] >= problem.high[rows, 0] - within)
    return np.asarray(longest.astype(np.intp) - shortest)


def edge(problem: Problem, rows: Ints, x: Floats, floor: Floats) -> Ints:
    """Return the fault of policies a hair's breadth from x, if they are not admissible."""
    unit = np.eye(x.shape[1])
    moves = HAIR * np.maximum(floor, abs(x))[:, None] * np.concatenate([unit, -unit])
    points = np.clip(x[:, None] + moves, problem.low[rows, None], problem.high[rows, None])
    found = problem.evaluate(rows.repeat(2 * len(unit)), points.reshape(-1, len(unit)))
    return np.asarray(found.fault.reshape(len(rows), -1).max(axis=1))


def drift(problem: Problem, optima: Optima, members: Ints) -> Ints:
    """Return the direction in which T can go on without loss, as on a plateau or at overflow.

    Where a bound ends the plateau, the optimum is moved onto that bound instead.
    """
    rows, size, shares = optima.rows[members], len(DRIFTS), problem.shares
    x = optima.x[members, None]
    points = x.repeat(size, axis=1)
    ends = problem.low[rows, 0, None], problem.high[rows, 0, None]
    points[..., 0] = np.clip(x[..., 0] + DRIFTS, *ends)

    def look(points: Floats) -> tuple[Floats, Ints]:
        found = problem.evaluate(rows.repeat(size), points.reshape(-1, points.shape[2]))
        return found.admissible_loss.reshape(len(rows), 2, -1), found.fault.reshape(
            len(rows), 2, -1
        )

    loss, fault = look(points)
    if shares:  # keep the times within the cycle, where that is better than keeping their shares
        held, growth = points.copy(), np.exp(points[..., :1] - x[..., :1])
        held[..., shares] = np.minimum(np.log1p(np.expm1(x[..., shares]) / growth), WHOLE_SHARE)
        other, other_fault = look(held)
        better = other < loss
        points = np.where(better.reshape(-1, size, 1), held, points)
        loss, fault = np.minimum(loss, other), np.where(better, other_fault, fault)
    level = loss <= (optima.loss + optima.noise)[members, None, None]
    beyond = (fault > faults.NONE) & (fault < faults.BARRED)
    drifts = (level | beyond)[..., :2].all(axis=2)
    bounded = drifts & level[..., 2] & ~problem.open_ends[rows]
    for side in (0, 1):
        optima.x[members[bounded[:, side]]] = points[bounded[:, side], 3 * side + 2]
    drifts &= ~bounded.any(axis=1, keepdims=True) & (problem.open_ends[rows] | beyond[..., 2])
    wall, least = optima.edge[members], optima.loss[members]
    walled = (wall > faults.NONE) & np.isinf(loss[:, 1, 0]) & ~level[:, 0, 0]
    if walled.any():  # the wall may be a pole, at which the loss falls without end
        before = problem.evaluate(rows, x[:, 0] - POLE_STEP * np.eye(x.shape[2])[0]).admissible_loss
        steep = np.isfinite(before) & (before - least > POLE_RISE * abs(least))
        drifts[:, 1] |= walled & ((wall < faults.BARRED) | steep)
    return np.where(drifts[:, 1], 1, -drifts[:, 0].astype(np.intp))
