"""Place the orders of a schedule: minimise a sum of costs, each of one cycle's start and end.

A cycle may also have a share of its length in stock. The Hessian is then tridiagonal once the
shares are eliminated, so Newton's method costs in proportion to the number of cycles. Constraints
and cases enter by a logarithmic barrier. Where the costs are irregular, dynamic programming over a
corridor of times (`corridor`) finds the valley first.
"""

from dataclasses import dataclass

import numpy as np

from invlib.numeric import faults
from invlib.numeric.arrays import TINY, Flags, Floats, Ints
from invlib.numeric.evaluation import TIE, Evaluation, Precision
from invlib.search.corridor import Chains, choose_shares, mend, through_corridor
from invlib.search.decisions import Traits
from invlib.search.overview import from_the_grid
from invlib.search.stencil import Expansion, expand

MAX_STEPS = 120
SPACING = 4e-3  # against a cycle's length
SHORT_CHAIN, WIDEST = 30, 0.06
ARRIVED = {Precision.ROUGH: 1e-2, Precision.THOROUGH: 1e-5, Precision.PRECISE: 1e-6}
"""A step below this share of a cycle's length needs no check."""
LONGEST_STEP = 0.6  # the share of its length that a cycle may lose in one step
USABLE_SLACK = 0.25  # of a margin. With all of it, rounding would put a full truck over its limit.
TO_BOUNDARY = 0.9  # the share of a margin that one step may use
FIRST_BARRIER, BARRIER_STEP = 1e-3, 0.1  # against a cycle's gross cost
LAST_BARRIER = {Precision.ROUGH: 2e-6, Precision.THOROUGH: 1e-13, Precision.PRECISE: 1e-13}
UNFELT, BARRIER_LEAP = 0.03, 1e-3  # where a lower barrier moves no margin by this share, it leaps
CENTRED = 0.05  # the barrier is lowered once a step is below this share of the lengths
MAX_SETBACKS, LEAST_CURVATURE = 12, 1e-12
VANISHING = 0.02  # a cycle below this share of the mean length may be on its way to nothing
WIDE_PASSES = 12
NARROW_WIDTHS = (0.3, 0.03)  # corridors in which a case's neighbour may be better
LAST_WIDTH, NARROWING = 1e-7, 0.6


def place_orders(
    chains: Chains, traits: Traits, precision: Precision, kin: Ints | None, persist: bool = False
) -> Flags:
    """Improve the chains in place, and return which of them converged.

    Irregular costs come with the `kin` of each chain, and get a second start `from_the_grid`.
    With `persist`, one that cannot meet its constraints is left as near to them as it can come.
    """
    everyone = np.ones(chains.size, dtype=bool)
    edges = np.array(traits.edge_faults, dtype=np.intp)
    barriers = (edges < faults.RULED_OUT).nonzero()[0]
    if chains.shared:
        choose_shares(chains)
    jobs = everyone.copy()
    if len(constraints := barriers[edges[barriers] >= faults.CONSTRAINED]):
        mend(chains, constraints, persist)
        jobs = chains.breach <= TIE
    if not (chains.movable or chains.shared):
        return everyone
    if not (traits.undulates or len(barriers)):
        jobs = chains.constrained_or_failed()
    for _ in range(WIDE_PASSES):
        if not (jobs := through_corridor(chains, jobs, 1.0)).any():
            break
    converged = _polish(chains, everyone, traits, precision)
    if kin is None or not chains.movable or precision == Precision.ROUGH:
        return converged
    first, first_loss = chains.x, chains.totals().admissible_loss
    chains.x, jobs = from_the_grid(chains, kin)
    also_converged = _polish(chains, jobs, traits, precision)
    better = jobs & (chains.totals().admissible_loss < first_loss)
    chains.x = np.where(better[chains.job, None], chains.x, first)
    return np.where(better, also_converged, converged)


def _polish(chains: Chains, jobs: Flags, traits: Traits, precision: Precision) -> Flags:
    """Take some chains to the bottom of their valleys, and return which of all converged."""
    barriers = (np.array(traits.edge_faults) < faults.RULED_OUT).nonzero()[0]
    converged = _newton(chains, jobs, barriers, precision)
    if precision == Precision.ROUGH:
        return converged
    for width in NARROW_WIDTHS if traits.undulates or traits.steps else ():
        if (moved := through_corridor(chains, jobs, width)).any():
            converged[moved] = _newton(chains, moved, barriers, precision)[moved]
    if (stuck := jobs & ~converged & ~chains.outrun).any():
        stuck &= np.isfinite(chains.totals().admissible_loss)
    width = NARROW_WIDTHS[0]
    while stuck.any() and width > LAST_WIDTH:
        through_corridor(chains, stuck, width)
        width *= NARROWING
    return converged


@dataclass
class _Local:
    """Each cycle's cost with its barrier, in units of the spacings. Axes are start, end, share."""

    value: Floats
    gradient: Floats
    hessian: Floats


def _newton(chains: Chains, jobs: Flags, barriers: Ints, precision: Precision) -> Flags:
    """Take damped Newton steps for some chains, and return which of all converged."""
    size, job = chains.size, chains.job
    start = chains.evaluate(np.arange(len(job)), chains.x, Precision.PRECISE, None)
    pieces, gross = start.pieces, chains.sum(start.gross)
    live = jobs & (chains.sum(start.fault) == 0)
    converged = np.zeros(size, dtype=bool)
    barrier = np.full(size, FIRST_BARRIER if len(barriers) else 0.0)
    base, base_value, setbacks = chains.x.copy(), np.full(size, np.inf), np.zeros(size)
    race = _Race(chains, chains.sum(start.loss))
    for _ in range(MAX_STEPS):
        if not len(cycles := live[job].nonzero()[0]):
            break
        x, owner = chains.x[cycles], job[cycles]
        h, expansion = _expand(chains, cycles, pieces)
        margins = expansion.values[1:][barriers] + USABLE_SLACK * expansion.slack[barriers]
        slopes = expansion.slopes[1:][barriers]
        weight = (barrier * gross / chains.counts)[owner]
        local = _with_barrier(expansion, barriers, margins, weight)
        value = np.bincount(owner, local.value + 0 * local.hessian.sum(axis=(1, 2)), size)
        better = live & (value <= base_value + 8 * np.bincount(owner, expansion.noise, size))
        step = _step(local, better[owner], x, h, chains.last[cycles])
        length = x[:, 1] - x[:, 0]
        move = step * h
        change = np.maximum(abs(move[:, 1] - move[:, 0]) / length, abs(move[:, 2]))
        use = (-(slopes * step).sum(axis=2) / margins).max(axis=0, initial=0) / TO_BOUNDARY
        longest, used = np.zeros((2, size))
        np.maximum.at(longest, owner, change)
        np.maximum.at(used, owner, np.nan_to_num(use))
        ahead = x + move / np.maximum(1, np.maximum(longest / LONGEST_STEP, used))[owner, None]
        ahead[:, 2] = ahead[:, 2].clip(0, 1)
        accepted = better[owner, None]
        chains.x[cycles] = np.where(accepted, ahead, (3 * base[cycles] + x) / 4)
        base[cycles] = np.where(accepted, x, base[cycles])
        setbacks += live & ~better
        done = better & (longest <= ARRIVED[precision]) & (barrier <= LAST_BARRIER[precision])
        lower = better & (
            longest <= CENTRED * np.sqrt(barrier / FIRST_BARRIER) + ARRIVED[precision]
        )
        lower &= (used < 1) & (barrier > LAST_BARRIER[precision])
        unfelt = np.isinf(base_value) & (barrier < FIRST_BARRIER) & (used < UNFELT)
        lowered = np.maximum(barrier * BARRIER_LEAP, BARRIER_STEP * LAST_BARRIER[precision])
        barrier = np.where(lower, np.where(unfelt, lowered, barrier * BARRIER_STEP), barrier)
        if not len(barriers):
            outside = np.bincount(owner, (expansion.values[1:] < -expansion.slack).any(0), size)
            race.judge(np.where(better & (outside == 0), value, np.nan), cycles, move)
        base_value = np.where(lower, np.inf, np.where(better, value, base_value))
        converged |= done
        live &= ~done & ~chains.outrun & (setbacks < MAX_SETBACKS)
    kept = (converged & (not len(barriers)))[job, None] | ~jobs[job, None]
    chains.x = np.where(kept, chains.x, base)
    return converged


class _Race:
    """Marks as outrun a chain with a vanishing cycle that trails by more than it has ever gained.

    With too many orders, the best is to waste some on cycles of no length. Newton's method only
    creeps up on that, and a chain with fewer orders is as good without the waste.
    """

    def __init__(self, chains: Chains, first: Floats) -> None:
        self._chains, self._first = chains, first
        self._leaders = np.full(chains.contest.max(initial=0) + 1, np.inf)
        self._short = VANISHING * chains.x[chains.last, 1] / chains.counts

    def judge(self, losses: Floats, cycles: Ints, move: Floats) -> None:
        """Take the chains' losses, or NaN, and the moves that Newton's method would make."""
        chains, owner = self._chains, self._chains.job[cycles]
        np.fmin.at(self._leaders, chains.contest, losses)
        trailing = losses - self._leaders[chains.contest] > abs(self._first - losses)
        length = chains.x[cycles, 1] - chains.x[cycles, 0]
        vanishing = length < np.minimum(self._short[owner], move[:, 0] - move[:, 1])
        chains.outrun[owner[vanishing & trailing[owner]]] = True


def _expand(chains: Chains, cycles: Ints, pieces: Floats) -> tuple[Floats, Expansion]:
    """Return the spacings and the expansions of some cycles, on all three axes."""
    x, last = chains.x[cycles], chains.last[cycles]
    length = x[:, 1] - x[:, 0]
    h = np.zeros_like(x)
    # The Hessian's condition grows as the square of the count, so long chains need wider spacings.
    # A power of two adds to a time without rounding.
    wider = np.clip(chains.counts[chains.job[cycles]] / SHORT_CHAIN, 1, WIDEST / SPACING)
    spacing = 2 ** np.floor(np.log2(SPACING * wider * np.minimum(length, np.roll(length, -1))))
    h[:, 1] = spacing * ~last * chains.movable
    h[:, 0] = np.roll(h[:, 1], 1)
    h[:, 2] = SPACING * ~chains.closed[cycles] * chains.shared
    axes = np.array([0, 1] * chains.movable + [2] * chains.shared)
    low, high = x - 4 * h, x + 4 * h
    low[:, 2], high[:, 2] = 0, 1

    def probe(members: Ints, points: Floats) -> Evaluation:
        full = x[members]
        full[:, axes] = points
        held = pieces[:, cycles[members]] if len(pieces) else None
        return chains.evaluate(cycles[members], full, Precision.PRECISE, held)

    found = expand(probe, *(y[:, axes] for y in (x, h, low, high)))
    into = np.eye(3)[:, axes]
    found.slopes, found.hessian = found.slopes @ into.T, into @ found.hessian @ into.T
    return h, found


def _with_barrier(expansion: Expansion, barriers: Ints, margins: Floats, weight: Floats) -> _Local:
    """Expand f - weight * sum(log(margin)) by the chain rule."""
    slopes = expansion.slopes[1:][barriers] / margins[..., None]
    bends = expansion.hessian[1:][barriers] / margins[..., None, None]
    bends = (slopes[..., None] * slopes[..., None, :] - bends).sum(axis=0)
    return _Local(
        expansion.values[0] - weight * np.log(margins).sum(axis=0),
        expansion.slopes[0] - weight[:, None] * slopes.sum(axis=0),
        expansion.hessian[0] + weight[:, None, None] * bends,
    )


def _step(local: _Local, usable: Flags, x: Floats, h: Floats, last: Flags) -> Floats:
    """Solve for the Newton step: eliminate the shares, and factor the tridiagonal rest as L D L'.

    A pivot that is not positive is replaced by its size, so that the step goes downhill.
    """
    g = np.where(usable[:, None], local.gradient, 0)
    hessian = np.where(usable[:, None, None], local.hessian, 0)
    least = LEAST_CURVATURE * abs(np.where(usable, local.value, 1)) + TINY
    free = (h[:, 2] > 0) & np.where(g[:, 2] > 0, x[:, 2] > 0, x[:, 2] < 1)
    inverse = free / np.maximum(abs(hessian[:, 2, 2]), least)
    cross = hessian[:, :2, 2]
    reduced = hessian[:, :2, :2] - inverse[:, None, None] * cross[:, :, None] * cross[:, None]
    slope = g[:, :2] - (inverse * g[:, 2])[:, None] * cross
    # Unknown k is the end of cycle k, which is the start of cycle k + 1.
    moving = h[:, 1] > 0
    diagonal = np.where(moving, reduced[:, 1, 1] + np.roll(reduced[:, 0, 0], -1), 1)
    right = -(slope[:, 1] + np.roll(slope[:, 0], -1)) * moving
    below = reduced[:, 0, 1] * moving * np.roll(moving, 1)
    firsts = np.roll(last, 1).nonzero()[0]
    place = np.arange(len(x)) - firsts.repeat(np.diff(firsts, append=len(x)))
    order = place.argsort(kind="stable")
    layers = np.split(order, np.bincount(place).cumsum()[:-1]) if moving.any() else []
    factor = np.zeros(len(x))
    for depth, at in enumerate(layers):
        if depth:
            factor[at] = below[at] / diagonal[at - 1]
            right[at] -= factor[at] * right[at - 1]
        diagonal[at] = np.maximum(abs(diagonal[at] - factor[at] * below[at]), least[at])
    ends = right / diagonal
    for at in layers[:0:-1]:
        ends[at - 1] -= factor[at] * ends[at]
    times = np.column_stack([np.roll(ends, 1), ends])
    return np.column_stack([times, -inverse * (g[:, 2] + (cross * times).sum(axis=1))])
