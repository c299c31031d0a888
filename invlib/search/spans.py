"""Narrow each plain decision to where the shortest cycle is admissible.

Samples are spread over this span, so that loose bounds on a price do not thin them out, and so
that the price at which demand vanishes is among them.
"""

import numpy as np

from invlib.numeric import faults
from invlib.numeric.arrays import EPSILON, Flags, Floats, Ints, spread
from invlib.numeric.evaluation import Precision
from invlib.search.problem import Problem

FIRST_SHARES = np.concatenate([[0, 1e-6, 1e-4, 1e-2], np.linspace(0, 1, 13)[1:]])
EVEN_SHARES = np.linspace(0, 1, 25)
ULPS = EPSILON * np.array([-8, -2, -1, 0, 1, 2, 8])  # tried about the secant's root of a margin
MAX_ROUNDS = 12


def spans(problem: Problem) -> tuple[Floats, Floats]:
    """Return the lower and the upper ends, as (row, axis)."""
    low, high = problem.low.copy(), problem.high.copy()
    plain = problem.plain
    for axis in plain if len(problem.rules) and problem.traits.narrows else ():
        base = (low + high) / 2
        base[:, : problem.timed] = low[:, : problem.timed]
        ends = _admissible_ends(problem, base, axis)
        for corner in (low, high):  # the middle of the other axes may be inadmissible
            if np.isnan(ends).any() and len(plain) > 1:
                base[:, plain] = corner[:, plain]
                ends = np.where(np.isnan(ends), _admissible_ends(problem, base, axis), ends)
        low[:, axis] = np.where(np.isnan(ends[0]), low[:, axis], ends[0])
        high[:, axis] = np.where(np.isnan(ends[1]), high[:, axis], ends[1])
    return low, high


def _admissible_ends(problem: Problem, base: Floats, axis: int) -> Floats:
    """Return the least and greatest admissible values on lines through the base, or NaN."""

    def look(rows: Ints, line: Floats) -> tuple[Flags, Floats]:
        x = np.repeat(base[rows], line.shape[1], axis=0)
        x[:, axis] = line.ravel()
        found = problem.evaluate(rows.repeat(line.shape[1]), x, Precision.ROUGH)
        margins = found.margins[problem.rules].reshape(-1, *line.shape)
        return (found.fault < faults.RULED_OUT).reshape(line.shape), margins

    everyone = np.arange(problem.size)
    line = spread(problem.low[:, axis], problem.high[:, axis], FIRST_SHARES)
    good, margins = look(everyone, line)
    # From here on each row has two lines, which run inwards from either bound.
    rows = np.tile(everyone, 2)
    line, good = np.vstack([line, line[:, ::-1]]), np.vstack([good, good[:, ::-1]])
    margins = np.concatenate([margins, margins[..., ::-1]], axis=1)
    ends, live = np.full(len(rows), np.nan), np.flatnonzero(good.any(axis=1))
    line, good, margins = line[live], good[live], margins[:, live]
    for _ in range(MAX_ROUNDS):
        each, first = np.arange(len(live)), good.argmax(axis=1)
        inside, outside = line[each, first], line[each, first - 1]
        within, beyond = margins[:, each, first], margins[:, each, first - 1]
        # A margin of exactly 0 is the edge, and what lies beyond it passes by rounding alone.
        exact = ((margins == 0) & good & (beyond < 0)[..., None]).any(axis=0)
        ends[live] = np.where(exact.any(axis=1), line[each, exact.argmax(axis=1)], inside)
        going = (first > 0) & ~exact.any(axis=1) & (abs(inside - outside) > EPSILON * abs(inside))
        going &= ~((within < 0) & (beyond < within)).any(axis=0)
        if not going.any():
            break
        share = np.where((beyond < 0) & (within > 0), within / (within - beyond), 1).min(axis=0)
        root = (inside + share * (outside - inside))[:, None] * (1 + ULPS)
        root = root.clip(np.minimum(inside, outside)[:, None], np.maximum(inside, outside)[:, None])
        line = np.sort(np.hstack([spread(outside, inside, EVEN_SHARES), root]), axis=1)
        line = np.where((outside > inside)[:, None], line[:, ::-1], line)[going]
        live = live[going]
        good, margins = look(rows[live], line)
    return ends.reshape(2, -1)
