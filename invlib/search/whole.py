"""Decisions that are whole numbers: a number of cycles, of shipments or of trucks.

The search first lets them take any value. It then fixes them at the whole numbers beside each
local optimum, searches the other decisions again, and walks on while a neighbour is better. Where
the loss is too irregular for that, every count of a small range is tried.
"""

from itertools import combinations, product

import numpy as np

from invlib.numeric import faults
from invlib.numeric.arrays import Floats, Ints, first_of_each
from invlib.search.optimum import search
from invlib.search.outcome import Optima, Outcome
from invlib.search.problem import Problem

EVERY_COUNT = 128  # the most combinations that are all tried
FIRST_COUNTS = 64  # where the loss undulates, so many of a larger range are always tried
SAMPLED_COUNTS = 24  # where the relaxed search finds nothing to round
ROUNDED_OPTIMA = 8
MAX_WALK = 50
RUNGS = np.unique(np.concatenate([[0, 1, 2, 3], np.rint(2 ** np.arange(2.5, 40, 0.5)) - 1]))
"""Counts above the lowest, for a loss that cannot be relaxed. Each is about 1.4 times the last."""
FIRST_RUNGS, MORE_RUNGS, INNER_COUNTS = 8, 4, 8


def optimise(problem: Problem, want_local: bool) -> Outcome:
    """Search every row of a problem."""
    whole = [axis for axis in problem.axes if axis.lattice]
    if not whole:
        return search(problem, want_local)[0]
    if rigid := [axis for axis in whole if axis.lattice and not axis.lattice.relaxable]:
        return _Counts(problem, [rigid[0].name], want_local).climb()
    return _Counts(problem, [axis.name for axis in whole], want_local).round_and_walk()


class _Counts:
    """Tries counts for some decisions, and keeps the best of each row.

    Attributes:
        low, high, best: Counts, as (row, decision).
    """

    def __init__(self, problem: Problem, names: list[str], want_local: bool) -> None:
        self.problem, self.want_local = problem, want_local
        self.axes = [axis for axis in problem.axes if axis.name in names]
        self.everyone = np.arange(problem.size)
        ends = [
            {x.name: getattr(x, end)[problem.origin] for x in self.axes} for end in ("low", "high")
        ]
        self.low, self.high = np.sort(
            np.rint([self._convert(self.everyone, x) for x in ends]), axis=0
        )
        self.best = np.full(self.low.shape, np.nan)
        self.outcome = Outcome.empty(problem)
        self.tried: set[tuple[float, ...]] = set()

    def _convert(self, rows: Ints, values: dict[str, Floats]) -> Floats:
        origin = self.problem.origin[rows]
        return np.column_stack(
            [x.lattice.convert(origin, values[x.name]) for x in self.axes if x.lattice]
        )

    def attempt(self, rows: Ints, counts: Floats) -> Ints:
        """Search at the counts that are new, and return the rows that they improve."""
        problem, outcome = self.problem, self.outcome
        keys = np.column_stack([rows, counts.clip(self.low[rows], self.high[rows])])
        new = sorted(set(map(tuple, keys[problem.has_room[rows]].tolist())) - self.tried)
        if not new:
            return rows[:0]
        self.tried.update(new)
        table, names = np.array(new), [axis.name for axis in self.axes]
        rows, counts = table[:, 0].astype(np.intp), table[:, 1:]
        values = self._convert(rows, dict(zip(names, counts.T, strict=True)))
        fixed = problem.holding(rows, dict(zip(names, values.T, strict=True)))
        found = optimise(fixed, self.want_local)
        ends = first_of_each(rows, found.limit)
        ends = ends[found.limit[ends] < outcome.limit[rows[ends]]]
        outcome.limit[rows[ends]], outcome.direction[rows[ends]] = (
            found.limit[ends],
            found.direction[ends],
        )
        nearest = first_of_each(rows, found.breach)
        at = rows[nearest]
        nearer = (found.breach[nearest] < outcome.breach[at]) | (outcome.fault[at] == 0)
        nearest = nearest[nearer & np.isinf(outcome.loss[at]) & np.isinf(found.loss[nearest])]
        outcome.adopt(rows[nearest], found, nearest)
        best = first_of_each(rows, found.loss)
        best = best[found.loss[best] < outcome.loss[rows[best]]]
        outcome.adopt(rows[best], found, best)
        self.best[rows[best]] = counts[best]
        return np.asarray(rows[best])

    def _attempt_each(self, rows: Ints, counts: Floats) -> Ints:
        """Try counts given as (row, trial, decision)."""
        return self.attempt(rows.repeat(counts.shape[1]), counts.reshape(-1, counts.shape[2]))

    def _offsets(self, sizes: Floats) -> Floats:
        return np.array(list(product(*(range(int(size)) for size in sizes))), dtype=float)

    def round_and_walk(self) -> Outcome:
        """Search with the counts relaxed, and then about its optima."""
        problem, outcome, traits = self.problem, self.outcome, self.problem.traits
        sizes = (self.high - self.low).max(axis=0, initial=0) + 1
        irregular = bool(traits.undulates or traits.steps or len(problem.constraints))
        if irregular and sizes.prod() <= EVERY_COUNT:
            self._attempt_each(self.everyone, self.low[:, None] + self._offsets(sizes))
            return outcome
        relaxed, optima = search(problem, self.want_local, ROUNDED_OPTIMA)
        if problem.timed and problem.axes[0].lattice:  # only the relaxed search sees its limits
            outcome.limit, outcome.direction = relaxed.limit, relaxed.direction
        rows = self._round(optima)
        if traits.undulates and len(sizes) == 1:
            first = self.low[:, None] + self._offsets(np.array([FIRST_COUNTS]))
            rows = np.union1d(rows, self._attempt_each(self.everyone, first))
        unsettled = (np.isinf(outcome.loss) | ~relaxed.optimal) & (outcome.limit == np.inf)
        if len(lost := unsettled.nonzero()[0]):
            rows = np.union1d(rows, self._sample(lost))
        if irregular or len(sizes) > 1 or len(lost):
            self._walk(rows)
        if problem.timed and problem.axes[0].lattice:
            outcome.fault = np.where(outcome.fault, outcome.fault, relaxed.fault)
        return outcome

    def _round(self, optima: Optima) -> Ints:
        if not len(optima):
            return optima.rows
        counts = self._convert(optima.rows, self.problem.policy_at(optima.rows, optima.points))
        corners = self._offsets(np.full(len(self.axes), 2))
        return self._attempt_each(optima.rows, np.floor(counts)[:, None] + corners)

    def _sample(self, rows: Ints) -> Ints:
        """Try counts that are spread evenly in their logarithm over the whole range."""
        side = max(2, int(SAMPLED_COUNTS ** (1 / len(self.axes))))
        shares = self._offsets(np.full(len(self.axes), side)) / (side - 1)
        sizes = np.minimum(self.high - self.low, RUNGS[-1])[rows, None] + 1
        return self._attempt_each(rows, self.low[rows, None] + np.rint(sizes**shares) - 1)

    def _walk(self, rows: Ints) -> None:
        """Move to the best neighbour, one or two counts changed by 1, until none is better."""
        unit = np.eye(len(self.axes))
        moves = [*unit, *(a + sign * b for a, b in combinations(unit, 2) for sign in (1, -1))]
        steps = np.concatenate([moves, np.negative(moves)])
        for _ in range(MAX_WALK):
            if not len(rows := self._attempt_each(rows, self.best[rows, None] + steps)):
                break

    def climb(self) -> Outcome:
        """Go up the rungs until the loss has risen twice, then close in on the best count."""
        rows, first, last = self.everyone, 0, FIRST_RUNGS
        while len(rows):
            self._attempt_each(rows, self.low[rows, None] + RUNGS[first:last, None])
            passed = (self.best - self.low)[rows, 0] < RUNGS[last - 2]
            rows = rows[~passed & ((self.high - self.low)[rows, 0] > RUNGS[last - 1])]
            first, last = last, last + MORE_RUNGS
        barred = np.isinf(self.outcome.loss) & (self.outcome.fault < faults.RULED_OUT)
        if len(rows := barred.nonzero()[0]):  # the counts that meet the constraints may lie between
            self._attempt_each(rows, self.low[rows, None] + self._offsets(np.array([FIRST_COUNTS])))
        rows = np.isfinite(self.outcome.loss).nonzero()[0]
        if self.problem.traits.undulates:
            counts = np.minimum(self.low[rows] + np.arange(FIRST_COUNTS), 2 * self.best[rows] + 2)
            self._attempt_each(rows, counts[..., None])
        # The rungs beside the best one are within these multiples of it.
        width = np.ceil((self.best - self.low + 1)[rows] * (np.sqrt(2) - 1))
        while len(rows):
            step = np.ceil(width / (INNER_COUNTS / 2))
            offsets = (step * (np.arange(INNER_COUNTS + 1) - INNER_COUNTS / 2)).clip(-width, width)
            self._attempt_each(rows, (self.best[rows] + offsets)[..., None])
            rows, width = rows[step[:, 0] > 1], step[step[:, 0] > 1] - 1
        self._walk(np.isfinite(self.outcome.loss).nonzero()[0])
        return self.outcome
