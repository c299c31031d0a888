"""Survey the whole box, for the places worth polishing and for what lies beyond its open ends.

The survey takes about one cycle length for each power of ten, crossed with a grid of the other
decisions. It then fills in those steps in T that might hold an optimum.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from invlib.numeric import faults
from invlib.numeric.arrays import Flags, Floats, Ints, first_of_each, spread
from invlib.numeric.evaluation import Precision
from invlib.search import tails
from invlib.search.grid import Grid, column_shares, look, steps, valleys
from invlib.search.problem import Problem

POINTS_AT_ONCE, MAX_ROWS_AT_ONCE = 300_000, 5000
# Shares of the gross loss:
ROUNDING = 1e-12
ROUGH_NOISE = 1e-6
CLEAR = 0.02  # a loss above this is not mere error
LEVEL = 1e-7  # a loss this near to its limit has reached it
CANCELLED = 1e-7  # a loss below this is lost in the error of its parts
GRID_ERROR, LINE_ERROR = 0.2, 2e-3  # how far below its samples a valley may lie, by its axes
COLUMN_ERROR = 0.05  # how far below its best column the loss at one length may lie
EDGE_HOPE = 0.5  # how far behind the best a sample beside an edge is still followed to it
# Multiples of the usual gross loss of a row:
HOPELESS = 100  # no valley between two samples is this deep
LARGE, HUGE, EXPLODING = 1e3, 1e8, 1e25
OUTLYING = np.log(3)  # a valley this near to cycles that cannot be resolved is no valley
STARTS, UNDULATING_STARTS, PIECE_STARTS, EDGE_STARTS = 4, 16, 8, 2
EVERY_START = 40  # the most starts when every local optimum is wanted
EDGE_ROUNDS, EDGE_SHARES = 3, np.linspace(0, 1, 17)


@dataclass
class Survey:
    """What a survey found. The first four arrays list starts, and the others are by row.

    Attributes:
        cells: A number for the place on the grid that each start comes from.
        endless: 1 or -1 for a start that stands for endless or vanishing cycles, and else 0.
        limit: The least loss that is approached as the cycle grows or shrinks without end.
        gap: How far that limit is extrapolated beyond the last cycle sampled.
        direction: 1 if the cycle grows to that limit, -1 if it shrinks, 0 if nothing changes.
        frontier: The log T from which no cycle can be resolved.
        doubtful: Whether large parts cancel to less than the survey's error.
        fault: The fault that stands for a row with no admissible policy.
    """

    rows: Ints
    starts: Floats
    cells: Ints
    endless: Ints
    limit: Floats
    gap: Floats
    direction: Ints
    frontier: Floats
    doubtful: Flags
    fault: Ints


def rows_at_once(problem: Problem) -> int:
    """Return how many rows of this kind make a batch of a convenient size."""
    coarse, fine = steps(problem)
    points = (coarse * fine + 1) * len(column_shares(problem)[0])
    return int(np.clip(POINTS_AT_ONCE // points, 1, MAX_ROWS_AT_ONCE))


def survey(problem: Problem, rows: Ints, thorough: bool, precision: Precision) -> Survey:
    """Survey some rows. A thorough survey keeps optima that cannot be the best."""
    return _Surveyor(problem, rows, thorough, precision).run()


class _Surveyor:
    def __init__(self, problem: Problem, rows: Ints, thorough: bool, precision: Precision) -> None:
        self.problem, self.rows, self.thorough = problem, rows, thorough
        self.precision, self.precise = precision, precision != Precision.ROUGH
        low, high = (end[rows] for end in problem.spans)
        shares, self.shape = column_shares(problem)
        near, far = low[:, None, problem.timed :], high[:, None, problem.timed :]
        self.columns = np.where(shares == 1, far, near + (far - near) * shares)
        coarse, self.fine = steps(problem)
        self.times = spread(low[:, 0], high[:, 0], np.linspace(0, 1, coarse * self.fine + 1))
        self.open_ends = problem.open_ends[rows]
        self.starts: list[tuple[Ints, Floats, Ints, Ints]] = []

    def run(self) -> Survey:
        problem, count = self.problem, len(self.rows)
        times = self.times[:, :: self.fine]
        coarse = look(problem, self.rows, times, self.columns, self.precision)
        self.least_gross = coarse.gross.min(axis=(1, 2))
        clear = abs(coarse.loss) > CLEAR * coarse.gross
        best = np.where(clear, coarse.loss, np.inf).reshape(count, -1).argmin(axis=1)
        usual = coarse.gross.reshape(count, -1)[np.arange(count), best]
        self.usual_gross = np.where(clear.any(axis=(1, 2)), usual, self.least_gross)
        self.found = found = Survey(
            self.rows,
            times,
            self.rows,
            self.rows,
            limit=np.full(count, np.inf),
            gap=np.zeros(count),
            direction=np.ones(count, dtype=np.intp),
            frontier=np.full(count, np.inf),
            doubtful=self._cancelled(coarse, self.usual_gross),
            fault=_typical_fault(coarse.fault),
        )
        grid, seen = coarse, np.ones(times.shape, dtype=bool)
        if problem.timed:
            self._extrapolate(coarse)
            grid, seen = self._fill(coarse)
            self._mark_frontier(grid, seen)
        self._start_in_valleys(grid, seen)
        if problem.timed and not problem.traits.local:
            self._start_at_edges(grid, seen)
        if grid.piece is not None:
            self._start_in_pieces(grid, grid.piece, seen)
        if grid.beyond is not None and grid.breach is not None:
            self._start_beyond_constraints(grid, grid.beyond, grid.breach, seen)
        row, found.starts, found.cells, found.endless = map(
            np.concatenate, zip(*self.starts, strict=True)
        )
        found.rows = self.rows[row]
        return found

    def _start(self, row: Ints, time: Ints, column: Ints, at: Any = None, endless: Any = 0) -> None:
        """Start from some samples, or from other lengths `at` beside them."""
        x = self.columns[row, column]
        if self.problem.timed:
            x = np.hstack([(self.times[row, time] if at is None else at)[:, None], x])
        cells = (self.rows[row] * self.times.shape[1] + time) * self.columns.shape[1] + column
        self.starts.append((row, x, cells, endless + np.zeros_like(row)))

    def _cancelled(self, grid: Grid, usual_gross: Floats) -> Flags:
        """Find losses that are lost in the error of huge parts. A precise survey drops them."""
        blur = CANCELLED if self.precise else CANCELLED + 10 * grid.error
        size = (HUGE if self.precise else LARGE) * usual_gross[:, None, None]
        lost = (abs(grid.loss) < blur * grid.gross) & (grid.gross > size)
        if self.precise:
            grid.loss[lost], grid.fault[lost] = np.inf, faults.UNRESOLVED
        return np.asarray(lost.any(axis=(1, 2)))

    def _extrapolate(self, grid: Grid) -> None:
        found, noise = self.found, grid.gross * (grid.error + ROUNDING)
        profile = grid.loss.min(axis=2)
        for side, direction in ((1, 1), (0, -1)):
            limit = tails.limit(grid.loss[:, ::direction], noise[:, ::direction]).min(axis=1)
            lower = self.open_ends[:, side] & (limit < found.limit)
            found.limit[lower], found.direction[lower] = limit[lower], direction
            found.gap[lower] = (profile[:, -side] - limit)[lower]
        level = profile.max(axis=1) - profile.min(axis=1) <= ROUNDING * abs(profile[:, 0])
        found.direction[level] = 0

    def _fill(self, coarse: Grid) -> tuple[Grid, Flags]:
        """Return the fine grid, and which lengths were seen.

        A step that is not filled in shows each of its ends the value at the other end.
        """
        step, within = np.divmod(np.arange(self.times.shape[1]), self.fine)
        nearest = step + ((within > 0) & (2 * within <= self.fine))
        known = {key: x for key, x in vars(coarse).items() if x is not None}
        grid = Grid(**{key: x[:, nearest] for key, x in known.items()})
        seen = np.zeros(self.times.shape, dtype=bool)
        seen[:, :: self.fine] = True
        row, step = self._worth_filling(coarse).nonzero()
        if len(row):
            at = row[:, None], step[:, None] * self.fine + np.arange(1, self.fine)
            times, columns = self.times[at], self.columns[row]
            fine = look(self.problem, self.rows[row], times, columns, self.precision)
            self.found.doubtful[row[self._cancelled(fine, self.usual_gross[row])]] = True
            for key in known:
                getattr(grid, key)[at] = getattr(fine, key)
            seen[at] = True
        return grid, seen

    def _worth_filling(self, grid: Grid) -> Flags:
        """Choose the coarse steps, as (row, step), in which an optimum might lie."""
        problem, each = self.problem, np.arange(len(grid.loss))
        profile = grid.loss.min(axis=2)
        lowest = grid.loss.reshape(len(each), -1).argmin(axis=1)
        best = profile.min(axis=1, keepdims=True)
        size = grid.gross.reshape(len(each), -1)[each, lowest][:, None]
        left, right = profile[:, :-1], profile[:, 1:]
        change = np.where(np.isfinite(left + right), abs(right - left), np.inf)
        nearby = np.concatenate([change[:, :1], change, change[:, -1:]], axis=1)
        swing = np.maximum(change, np.maximum(nearby[:, :-2], nearby[:, 2:]))
        hidden = COLUMN_ERROR * size * (len(problem.axes) > 1)
        hopeful = np.minimum(left, right) - swing - hidden <= best
        # A longer cycle costs no less, so within one step the cost per time falls at most tenfold.
        hopeful &= (left - best <= 9 * size) | (right - best <= size)
        finite = np.isfinite(grid.loss)
        uncertain = ~tails.settled(grid.loss, ROUNDING * grid.gross)
        if grid.piece is not None:
            uncertain |= grid.piece[:, 1:] != grid.piece[:, :-1]
        uncertain &= finite[:, 1:] | finite[:, :-1]
        wanted = uncertain.any(axis=2) & (hopeful | self.thorough)
        if problem.traits.undulates:
            wanted |= hopeful & (change > ROUNDING * size)
        return np.asarray(np.where(np.isinf(best), self.thorough, wanted))

    def _mark_frontier(self, grid: Grid, seen: Flags) -> None:
        for row in (self.found.doubtful | self.problem.traits.periodic).nonzero()[0]:
            lowest = np.where(seen[row, :, None], grid.loss[row], np.inf).argmin()
            time, column = divmod(lowest, grid.loss.shape[2])
            later = grid.fault[row, time:, column]
            unresolved = (later == faults.UNRESOLVED).nonzero()[0]
            if len(unresolved) and later.max() < faults.BARRED:
                self.found.frontier[row] = self.times[row, time + unresolved[0]]

    def _start_in_valleys(self, grid: Grid, seen: Flags) -> None:
        problem, found, times = self.problem, self.found, self.times
        noise, last = ROUNDING if self.precise else ROUGH_NOISE, times.shape[1] - 1
        row, time, column, offset, promise = valleys(grid.loss, grid.gross, noise, seen, self.shape)
        value, size = grid.loss[row, time, column], grid.gross[row, time, column]
        beside = grid.fault[row, np.minimum(time + 1, last), column]
        exploding = (beside >= faults.OVERFLOW) & (beside < faults.BARRED)
        exploding &= -value > EXPLODING * self.least_gross[row]
        found.limit[row[exploding]], found.direction[row[exploding]] = -np.inf, 1
        outlying = times[row, time] > found.frontier[row] - OUTLYING
        if outlying.any():
            farthest = outlying.nonzero()[0][first_of_each(row[outlying], value[outlying])]
            lower = farthest[value[farthest] < found.limit[row[farthest]]]
            found.limit[row[lower]], found.direction[row[lower]] = value[lower], 1
        at_end = (self.open_ends[row, 0] & (time == 0)) | (self.open_ends[row, 1] & (time == last))
        self.best = grid.loss.min(axis=(1, 2))
        error = GRID_ERROR if self.columns.shape[2] else LINE_ERROR
        hopeful = promise - error * size <= np.minimum(self.best, found.limit)[row]
        hopeful &= value - self.best[row] <= HOPELESS * self.usual_gross[row]
        follow_ends = bool(problem.plain) and not problem.traits.local
        keep = np.where(at_end, hopeful & follow_ends, hopeful | self.thorough)
        keep &= ~exploding & ~outlying
        sound = (keep & ~at_end & ((beside == faults.NONE) | (beside >= faults.BARRED))).nonzero()[
            0
        ]
        seeks_local = self.thorough and not self.precise
        kept = sound if seeks_local else keep.nonzero()[0]
        most = (UNDULATING_STARTS if problem.traits.undulates else STARTS) * (1 + self.precise)
        most = EVERY_START if problem.traits.local else most
        kept = kept[first_of_each(row[kept], promise[kept], most)]
        if self.thorough:  # the dips of very long cycles must not crowd out the ordinary optimum
            order = times[row[sound], time[sound]] + ROUNDING * value[sound] / size[sound]
            kept = np.union1d(kept, sound[first_of_each(row[sound], order, STARTS)])
        row, time, column, offset = row[kept], time[kept], column[kept], offset[kept]
        endless = at_end[kept] * np.where(time == 0, -1, 1)
        if len(long := (endless > 0).nonzero()[0]):
            # The shortest cycle that is as good as endless is better conditioned than the longest.
            line = grid.loss[row[long], :, column[long]]
            level = abs(line - line[:, -1:]) <= LEVEL * size[kept][long, None]
            time[long] = last - np.maximum(level[:, ::-1].argmin(axis=1) - 1 - self.fine, 0)
        spacing = times[row, min(1, last)] - times[row, 0]
        self._start(row, time, column, times[row, time] + offset * spacing, endless)

    def _start_at_edges(self, grid: Grid, seen: Flags) -> None:
        """Start where the loss turns down just before T becomes inadmissible.

        It often does, as demand dies away, and the last admissible sample need not show it.
        """
        barred = grid.fault[:, 1:] >= faults.BARRED
        if not barred.any():
            return
        hopeful = (grid.loss - self.best[:, None, None] < EDGE_HOPE * grid.gross) & seen[..., None]
        row, time, column = (barred & hopeful[:, :-1] & seen[:, 1:, None]).nonzero()
        kept = first_of_each(row, grid.loss[row, time, column], EDGE_STARTS)
        row, time, column = row[kept], time[kept], column[kept]
        inside, outside = self.times[row, time], self.times[row, time + 1]
        each, falling = np.arange(len(row)), np.zeros(len(row), dtype=bool)
        for _ in range(EDGE_ROUNDS if len(row) else 0):
            line, columns = spread(inside, outside, EDGE_SHARES), self.columns[row, column, None]
            losses = look(self.problem, self.rows[row], line, columns, Precision.ROUGH).loss[..., 0]
            last = np.clip(np.isinf(losses).argmax(axis=1) - 1, 0, len(EDGE_SHARES) - 2)
            inside, outside = line[each, last], line[each, last + 1]
            falling = np.where(last > 0, losses[each, last] < losses[each, last - 1], falling)
        self._start(row[falling], time[falling] + 1, column[falling], inside[falling])

    def _inner(self, seen: Flags) -> Flags:
        """Mark the lengths that were seen and are not open ends."""
        inner = seen.copy()
        inner[:, 0] &= ~self.open_ends[:, 0]
        inner[:, -1] &= ~self.open_ends[:, 1]
        return inner[..., None]

    def _start_in_pieces(self, grid: Grid, piece: Floats, seen: Flags) -> None:
        """Start from the best sample of each piece that comes near the best of all."""
        hopeful = grid.loss - self.best[:, None, None] < GRID_ERROR * grid.gross
        row, time, column = at = (hopeful & self._inner(seen)).nonzero()
        pieces = np.unique(piece[at], return_inverse=True)[1]
        loss = grid.loss[at]
        best = first_of_each(row * (len(pieces) + 1) + pieces, loss)
        best = best[first_of_each(row[best], loss[best], PIECE_STARTS)]
        best = best[loss[best] > self.best[row[best]]]  # the best of all is a valley
        self._start(row[best], time[best], column[best])

    def _start_beyond_constraints(
        self, grid: Grid, beyond: Floats, breach: Floats, seen: Flags
    ) -> None:
        """Start from the better samples that break the constraints least.

        The admissible region beside them may be too thin for the grid to meet.
        """
        row, time, column = at = ((beyond < self.best[:, None, None]) & self._inner(seen)).nonzero()
        best = first_of_each(row, breach[at], EDGE_STARTS if self.columns.shape[2] else 1)
        self._start(row[best], time[best], column[best])


def _typical_fault(fault: Ints) -> Ints:
    """Return a constraint that is all that a sample breaks, or else the shortest cycles' fault."""
    worst = fault.max(axis=2)
    typical = worst[np.arange(len(worst)), (worst >= faults.BARRED).argmax(axis=1)]
    if (typical >= faults.BARRED).any():
        mildest = np.where(fault >= faults.BARRED, fault, faults.RULED_OUT).min(axis=(1, 2))
        typical = np.where(mildest < faults.RULED_OUT, mildest, typical)
    return np.asarray(typical)
