"""Chains of cycles, and dynamic programming over a corridor of times about each order."""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np

from invlib.numeric import faults
from invlib.numeric.arrays import TINY, Flags, Floats, Ints
from invlib.numeric.evaluation import TIE, Evaluation, Precision

Cost: TypeAlias = Callable[[Ints, Floats, Precision, Floats | None], Evaluation]
"""Evaluates cycles, by their numbers and their (start, end, share in stock), with any pieces."""

FIRST_SHARES = np.array([1, 0.9, 0.7, 0.45, 0.2, 0.03, 0])
TIME_OFFSETS = np.array([0, -1, 1, -2, 2, -3, 3]) / 3.2  # a tie keeps the first
SHARE_OFFSETS = np.array([0, -0.3, 0.3])
BARRED = 1e9  # the price of an inadmissible cycle, against the dearest admissible one
CYCLES_AT_ONCE = 2000
SOFT = 0.02  # breaches that differ by this share of a corridor's width differ by a factor of e
MENDABLE = 5.0  # a breach of more than so many widths is beyond a narrower corridor
MENDING_PASSES, LEAST_WIDTH = 60, 1e-6


class Chains:
    """Schedules, each of which divides its horizon into a count of cycles. They start equal.

    Attributes:
        job: The schedule that each cycle belongs to.
        x: Each cycle's start, end and share in stock.
        last: Whether each cycle is its schedule's last.
        closed: Whether it is a last cycle that may not run out.
        movable, shared: Whether the times and the shares are free.
        breach: How far each schedule broke its constraints when `mend` left it, relatively.
        contest: Only the best of the schedules that share a number here is of use.
        outrun: The schedules that were left unfinished, since they cannot win their contest.
    """

    def __init__(
        self, counts: Ints, horizons: Floats, closed: Flags, movable: bool, shared: bool
    ) -> None:
        self.size, self.counts, self.movable, self.shared = len(counts), counts, movable, shared
        self.job = job = np.arange(self.size).repeat(counts)
        self.firsts = counts.cumsum() - counts
        self.place = np.arange(len(job)) - self.firsts[job]
        self.last = self.place == counts[job] - 1
        self.closed = self.last & closed[job]
        starts, ends = (horizons[job] * ((self.place + k) / counts[job]) for k in (0, 1))
        self.x = np.column_stack([starts, ends, np.ones(len(job))])
        self.breach = np.full(self.size, np.inf)
        self.contest = np.arange(self.size)
        self.outrun = np.zeros(self.size, dtype=bool)
        self.evaluate: Cost

    def sum(self, values: Floats | Ints) -> Floats:
        """Add up the values of each schedule's cycles."""
        return np.add.reduceat(values, self.firsts, dtype=float)

    def totals(self) -> Evaluation:
        """Evaluate the schedules as they stand."""
        found = self.evaluate(np.arange(len(self.job)), self.x, Precision.PRECISE, None)
        error, fault = (np.maximum.reduceat(x, self.firsts) for x in (found.error, found.fault))
        return Evaluation.plain(
            self.sum(found.admissible_loss), self.sum(found.gross), error, fault
        )

    def constrained_or_failed(self) -> Flags:
        """Say which schedules have a fault that other times might mend."""
        fault = self.totals().fault
        return (fault > faults.NONE) & (fault < faults.RULED_OUT)


def _try(chains: Chains, cycles: Ints, x: Floats, precision: Precision) -> tuple[Flags, Evaluation]:
    """Evaluate those trials, given as (cycle, trial, axis), that end after they start."""
    tried = x[..., 1] > x[..., 0]
    return tried, chains.evaluate(cycles.repeat(tried.sum(axis=1)), x[tried], precision, None)


def prices_of(chains: Chains, cycles: Ints, x: Floats, precision: Precision) -> Floats:
    """Return the costs of trials given as (cycle, trial, axis). A breach costs by its size."""
    prices, barred = np.zeros(x.shape[:2]), np.full(x.shape[:2], np.inf)
    for first in range(0, len(cycles), CYCLES_AT_ONCE):
        part = slice(first, first + CYCLES_AT_ONCE)
        tried, found = _try(chains, cycles[part], x[part], precision)
        at = found.fault.nonzero()[0]
        breach = np.fmax(-TIE * found.margins[:, at] / (found.slack[:, at] + TINY), 0).sum(axis=0)
        breaches = np.zeros(len(found.loss))
        breaches[at] = np.where(np.isfinite(found.loss[at]), np.minimum(breach, 1), 1) + 1e-3
        barred[part][tried], prices[part][tried] = breaches, np.where(found.fault, 0, found.loss)
    dearest = np.full(chains.size, TINY)
    np.maximum.at(dearest, chains.job[cycles], abs(prices).max(axis=1))
    return np.asarray(prices + BARRED * dearest[chains.job[cycles], None] * barred)


def _breaches(found: Evaluation, own: Ints) -> Floats:
    """Return each cycle's worst relative breach of its constraints, negative if it has room."""
    worst = (-TIE * found.margins[own] / (found.slack[own] + TINY)).max(axis=0)
    return np.where(np.isfinite(found.loss + worst) & (found.fault < faults.RULED_OUT), worst, 2)


def mend(chains: Chains, own: Ints, persist: bool = False) -> None:
    """Move the orders of the schedules that break the constraints `own`, until they meet them.

    The path of the least worst breach is taken through ever narrower corridors. Unless `persist`
    is set, a schedule is given up once its breach is too large for the corridor to mend.
    """
    width, everyone = np.ones(chains.size), np.arange(len(chains.job))

    def prices(cycles: Ints, x: Floats) -> Floats:
        tried, found = _try(chains, cycles, x, Precision.THOROUGH)
        breach = np.full(tried.shape, np.inf)
        breach[tried] = _breaches(found, own)
        return np.asarray(breach / (SOFT * width[chains.job[cycles], None]))

    for _ in range(MENDING_PASSES):
        found = chains.evaluate(everyone, chains.x, Precision.PRECISE, None)
        worst = np.maximum.reduceat(_breaches(found, own), chains.firsts)
        gain, chains.breach = chains.breach - worst, worst
        width = np.where(gain > SOFT * width, width, width / 3)
        jobs = (worst > TIE) & (width > LEAST_WIDTH) & (persist | (worst < MENDABLE * width))
        if not (jobs.any() and (chains.movable or chains.shared)):
            break
        _cheapest_path(chains, jobs, width, prices, np.logaddexp)


def choose_shares(chains: Chains) -> None:
    """Give each cycle the best of a few shares in stock."""
    cycles = (~chains.closed).nonzero()[0]
    x = chains.x[cycles, None].repeat(len(FIRST_SHARES), axis=1)
    x[..., 2] = FIRST_SHARES
    chains.x[cycles, 2] = FIRST_SHARES[prices_of(chains, cycles, x, Precision.ROUGH).argmin(axis=1)]


def through_corridor(chains: Chains, jobs: Flags, width: float) -> Flags:
    """Move some schedules to their cheapest path, and return which have moved.

    Each order may move by up to `width` times the length of a cycle beside it. With F the least
    cost up to a time, F(end) = min over starts of F(start) + cost(start, end).
    """
    precision = Precision.THOROUGH if width > 1e-3 else Precision.PRECISE
    prices = partial(prices_of, chains, precision=precision)
    return _cheapest_path(chains, jobs, np.full(chains.size, width), prices, np.add)


def _cheapest_path(
    chains: Chains,
    jobs: Flags,
    widths: Floats,
    price: Callable[[Ints, Floats], Floats],
    add: np.ufunc,
) -> Flags:
    cycles = jobs[chains.job].nonzero()[0]
    if not len(cycles):
        return jobs
    width = widths[chains.job[cycles]]
    x, last, place = chains.x[cycles], chains.last[cycles], chains.place[cycles]
    offsets = TIME_OFFSETS if chains.movable else TIME_OFFSETS[:1]
    changes = SHARE_OFFSETS if chains.shared else SHARE_OFFSETS[:1]
    length = x[:, 1] - x[:, 0]
    ends = x[:, 1:2] + (width * np.minimum(length, np.roll(length, -1)) * ~last)[:, None] * offsets
    starts = np.where(place[:, None] == 0, 0, np.roll(ends, 1, axis=0))
    shares = (x[:, 2:] + width[:, None] * changes * ~chains.closed[cycles, None]).clip(0, 1)
    grid = np.broadcast_arrays(
        starts[:, :, None, None], ends[:, None, :, None], shares[:, None, None]
    )
    trials = np.stack(grid, axis=-1)
    # A trial that repeats another is given no length, and so is not evaluated.
    trials[place == 0, 1:] = trials[last, :, 1:] = 0
    trials.transpose(0, 3, 1, 2, 4)[:, 1:][shares[:, 1:] == shares[:, :1]] = 0
    prices = price(cycles, trials.reshape(len(x), -1, 3)).reshape(grid[0].shape)
    share, cost = prices.argmin(axis=3), prices.min(axis=3)
    layers = np.split(place.argsort(kind="stable"), np.bincount(place).cumsum()[:-1])
    least, start = np.empty(ends.shape), np.empty(ends.shape, dtype=np.intp)
    for depth, at in enumerate(layers):
        paths = add(cost[at], least[at - 1, :, None]) if depth else cost[at]
        least[at], start[at] = paths.min(axis=1), paths.argmin(axis=1)
    end = np.zeros(len(x), dtype=np.intp)
    for at in layers[:0:-1]:
        end[at - 1] = start[at, end[at]]
    each = np.arange(len(x))
    first = start[each, end]
    chosen = np.column_stack(
        [starts[each, first], ends[each, end], shares[each, share[each, first, end]]]
    )
    chains.x[cycles] = chosen
    return np.bincount(chains.job[cycles], (chosen != x).any(axis=1), chains.size) > 0
