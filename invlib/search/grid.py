"""The grid on which a box is surveyed: cycle lengths, crossed with columns of the other axes."""

from dataclasses import dataclass
from functools import cache
from math import prod

import numpy as np

from invlib.numeric import faults
from invlib.numeric.arrays import TINY, Flags, Floats, Ints, first_of_each
from invlib.numeric.evaluation import Precision
from invlib.search.decisions import WHOLE_SHARE, share_coordinate
from invlib.search.problem import Problem

STOCK_SHARES = (0, 0.03, 0.2, 0.45, 0.7, 0.9, 1)
FEWER_STOCK_SHARES = (0, 0.1, 0.4, 0.75, 1)  # for each of three or more shares
EVEN_SAMPLES = {1: 11, 2: 7, 3: 5, 4: 4}  # by the number of plain axes; 3 for more
SMALL_SHARES = {1: (1e-5, 1e-3, 1e-2, 0.04), 2: (1e-3, 0.03), 3: (0.01,)}
STARTS_NEAR_ZERO = 0.05  # a range that starts within this share of 0 gets the small shares too
MAX_COLUMNS, SCATTERED_COLUMNS = 5200, 2000  # a larger grid gives way to Sobol's sequence
DENSE_SAMPLES = {1: 25, 2: 11}  # for every local optimum, by the number of axes beside T
DENSE_STEPS = {True: 46, False: 12}  # and in T, by whether it is alone
LENGTH_SAMPLES = 71  # for a second length
LEAST_COARSE_STEPS, MOST_COARSE_STEPS = 8, 700
FINE_STEPS = {(False, True): 10, (False, False): 5, (True, True): 192, (True, False): 32}
"""The fine steps in each coarse one, by whether the loss undulates and whether T is alone."""


@dataclass
class Grid:
    """An evaluation as (row, cycle length, column).

    Attributes:
        loss: Infinite wherever there is a fault.
        beyond: The loss where only constraints are broken, if there are any.
        breach: How far they are broken there, relatively.
        piece: A number that differs between pieces, if there are switches.
    """

    loss: Floats
    gross: Floats
    error: Floats
    fault: Ints
    beyond: Floats | None = None
    breach: Floats | None = None
    piece: Floats | None = None


def column_shares(problem: Problem) -> tuple[Floats, tuple[int, ...]]:
    """Return each column's share of each axis but the length, and the columns' shape as a grid."""
    low, high = problem.low[:, problem.plain], problem.high[:, problem.plain]
    near_zero = (abs(low) < STARTS_NEAR_ZERO * (high - low)).any(axis=0)
    lengths = len(problem.axes) - len(problem.shares) - len(problem.plain) - problem.timed
    return _column_shares(
        lengths,
        len(problem.shares),
        tuple(map(bool, np.atleast_1d(near_zero))),
        problem.traits.local,
    )


@cache
def _column_shares(
    lengths: int, shares: int, near_zero: tuple[bool, ...], dense: bool
) -> tuple[Floats, tuple[int, ...]]:
    stock = np.array(STOCK_SHARES if shares < 3 else FEWER_STOCK_SHARES)
    even = np.linspace(0, 1, EVEN_SAMPLES.get(len(near_zero), 3))
    if dense and (others := lengths + shares + len(near_zero)) in DENSE_SAMPLES:
        even = np.linspace(0, 1, DENSE_SAMPLES[others])
        stock = np.union1d(even, STOCK_SHARES[:2])
    lines = [np.linspace(0, 1, LENGTH_SAMPLES)] * lengths
    lines += [share_coordinate(stock) / WHOLE_SHARE] * shares
    lines += [np.sort([*SMALL_SHARES.get(len(near_zero), ()) * x, *even]) for x in near_zero]
    shape = tuple(map(len, lines))
    if prod(shape) <= MAX_COLUMNS:
        return np.array(np.meshgrid(*lines, indexing="ij")).reshape(
            len(lines), prod(shape)
        ).T, shape
    from scipy.stats.qmc import Sobol

    points = Sobol(len(lines), scramble=False).random_base2(SCATTERED_COLUMNS.bit_length())
    at = slice(lengths, lengths + shares)
    points[:, at] = share_coordinate(points[:, at]) / WHOLE_SHARE
    return points, ()


def steps(problem: Problem) -> tuple[int, int]:
    """Return the number of coarse steps in T, about one to a power of ten, and of fine steps."""
    if not problem.timed:
        return 0, 1
    decades = np.nan_to_num(problem.high[:, 0] - problem.low[:, 0]).max(initial=0) / np.log(10)
    fine = FINE_STEPS[problem.traits.undulates, len(problem.axes) == 1]
    fine = DENSE_STEPS[len(problem.axes) == 1] if problem.traits.local else fine
    return int(np.clip(np.ceil(round(decades, 9)), LEAST_COARSE_STEPS, MOST_COARSE_STEPS)), fine


def look(problem: Problem, rows: Ints, times: Floats, columns: Floats, how: Precision) -> Grid:
    """Evaluate lengths, as (row, length), crossed with columns, as (row, column, axis)."""
    shape = (len(rows), times.shape[1], columns.shape[1])
    x = np.empty((*shape, len(problem.axes)))
    x[..., problem.timed :] = columns[:, None]
    x[..., : problem.timed] = times[:, :, None, None]
    found = problem.evaluate(rows.repeat(shape[1] * shape[2]), x.reshape(-1, x.shape[-1]), how)
    gross = np.where(found.fault, np.inf, found.gross)
    loss, gross, error = (y.reshape(shape) for y in (found.admissible_loss, gross, found.error))
    grid = Grid(loss, gross, error, found.fault.reshape(shape))
    if len(problem.constraints):
        broken = (found.fault >= faults.CONSTRAINED) & (found.fault < faults.RULED_OUT)
        shares = found.margins[problem.constraints] / (found.slack[problem.constraints] + TINY)
        grid.beyond = np.where(broken, found.loss, np.inf).reshape(shape)
        grid.breach = np.maximum(-shares, 0).sum(axis=0).reshape(shape)
    if len(found.pieces):
        weights = np.sqrt(np.arange(len(found.pieces)) + np.pi)  # no whole mix of these is 0
        grid.piece = (weights[:, None] * found.pieces).sum(axis=0).reshape(shape)
    return grid


def valleys(
    loss: Floats, gross: Floats, noise: float, seen: Flags, shape: tuple[int, ...]
) -> tuple[Ints, Ints, Ints, Floats, Floats]:
    """Return the grid's local minima, with their offsets in T and the least loss they promise."""
    count, times, columns = loss.shape
    grid = loss.reshape(count, times, *shape or (columns,))
    lowest = np.isfinite(grid) & seen.reshape(count, times, *(1,) * (grid.ndim - 2))
    for axis in range(1, 2 + len(shape)):
        before, after = ((slice(None),) * axis + (part,) for part in (slice(-1), slice(1, None)))
        falls = grid[after] < grid[before]
        lowest[after] &= falls
        lowest[before] &= ~falls
    row, time, column = lowest.reshape(count, times, columns).nonzero()
    here = loss[row, time, column]
    left = np.where(time > 0, loss[row, time - 1, column], np.inf)
    right = np.where(time < times - 1, loss[row, (time + 1) % times, column], np.inf)
    deep = np.maximum(left, right) - here > noise * gross[row, time, column]
    deep[first_of_each(row, here)] = True
    offset, promise = vertex(left, here, right)
    return row[deep], time[deep], column[deep], offset[deep], promise[deep]


def vertex(left: Floats, here: Floats, right: Floats) -> tuple[Floats, Floats]:
    """Return the vertex of the parabola through three samples, in steps, and a bound on its depth.

    The bound is generous: the loss may fall by as much again as its larger rise.
    """
    offset = (left - right) / (2 * (left + right - 2 * here))
    rises = np.array([left - here, right - here])
    depth = np.where(np.isfinite(rises), rises, 0).max(axis=0)
    return np.where(np.isfinite(offset), offset, 0), here - np.minimum(depth, abs(here))
