"""Tell a true optimum from a point at which the search merely stopped."""

import numpy as np

from invlib.numeric import faults
from invlib.numeric.arrays import Floats, Ints
from invlib.search.decisions import WHOLE_SHARE
from invlib.search.newton import Minimum
from invlib.search.outcome import Optima
from invlib.search.problem import Problem

HAIR = 1e-8  # against the scale of an axis
DRIFTS = np.array([-0.01, -0.5, -np.inf, 0.01, 0.5, np.inf])  # steps in log T: near, far, the end
ONWARDS = np.array([0.003, 0.01, 0.03, 0.1, 0.3, 1, 2, 4, 8, 16, np.inf])
LEAP = 0.3  # a shorter step is left to the search that needs no derivative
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


def _moved(problem: Problem, rows: Ints, x: Floats, steps: Floats) -> tuple[Floats, Floats, Ints]:
    """Return points some steps in log T away, as (point, step, axis), with their losses and faults.

    Times within the cycle keep their shares of it, or else their values if that is better.
    """
    x, shares = x[:, None], problem.shares
    points = x.repeat(len(steps), axis=1)
    points[..., 0] = np.clip(x[..., 0] + steps, problem.low[rows, :1], problem.high[rows, :1])
    ways = points[None].repeat(1 + bool(shares), axis=0)
    growth = np.exp(points[..., :1] - x[..., :1])
    ways[-1][..., shares] = np.minimum(np.log1p(np.expm1(x[..., shares]) / growth), WHOLE_SHARE)
    found = problem.evaluate(
        np.tile(rows.repeat(len(steps)), len(ways)), ways.reshape(-1, x.shape[2])
    )
    loss, fault = found.admissible_loss.reshape(ways.shape[:3]), found.fault.reshape(ways.shape[:3])
    better = loss[-1] < loss[0]
    return (
        np.where(better[..., None], ways[-1], ways[0]),
        loss.min(axis=0),
        np.where(better, fault[-1], fault[0]),
    )


def look_ahead(problem: Problem, rows: Ints, found: Minimum, members: Ints) -> tuple[Ints, Ints]:
    """Move some unfinished searches on to longer cycles, where those are better.

    Returns those that fall on for as far as can be computed, and the others that have moved.
    """
    points, loss, fault = _moved(problem, rows[members], found.x[members], ONWARDS)
    each, best = np.arange(len(members)), loss.argmin(axis=1)
    here = found.loss[members]
    lower = loss[each, best] < here - found.noise[members]
    least = np.minimum(here, loss[each, best])[:, None]
    passed = np.arange(len(ONWARDS)) < np.where(lower, best, 0)[:, None]
    level = loss <= least + found.noise[members, None]
    endless = (passed | level | (fault > faults.NONE) & (fault < faults.BARRED)).all(axis=1)
    leaps = lower & ~endless & (ONWARDS[best] >= LEAP)
    moved = leaps | (lower & endless)
    found.x[members[moved]], found.loss[members[moved]] = points[each, best][moved], least[moved, 0]
    return members[endless], members[leaps]


def drift(problem: Problem, optima: Optima, members: Ints) -> Ints:
    """Return the direction in which T can go on without loss, as on a plateau or at overflow.

    Where a bound ends the plateau, the optimum is moved onto that bound instead.
    """
    rows, x = optima.rows[members], optima.x[members]
    points, loss, fault = _moved(problem, rows, x, DRIFTS)
    loss, fault = loss.reshape(len(rows), 2, -1), fault.reshape(len(rows), 2, -1)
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
        before = problem.evaluate(rows, x - POLE_STEP * np.eye(x.shape[1])[0]).admissible_loss
        steep = np.isfinite(before) & (before - least > POLE_RISE * abs(least))
        drifts[:, 1] |= walled & ((wall < faults.BARRED) | steep)
    # If shorter cycles cannot be integrated, it is only by rounding that this one could.
    spurious = (fault[:, 0] == faults.UNRESOLVED)[:, :2].all(axis=1) & (fault[:, 0, 2] > 0)
    optima.loss[members[spurious]], drifts[spurious] = np.inf, False
    return np.where(drifts[:, 1], 1, -drifts[:, 0].astype(np.intp))
