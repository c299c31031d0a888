"""Take the starts of a survey to local optima, and look around each for a better one."""

import numpy as np

from invlib.numeric import faults
from invlib.numeric.arrays import Flags, Floats, Ints, first_of_each
from invlib.search import endings, zoom
from invlib.search.decisions import Kind, share_coordinate
from invlib.search.lines import rivals
from invlib.search.newton import Minimum, newton
from invlib.search.outcome import Optima, Outcome
from invlib.search.problem import Problem
from invlib.search.stencil import Box, Probe
from invlib.search.survey import OUTLYING, Survey

STAGE = np.log(30)  # how far in log T a descent may go before it must be the best to go on
NEAR_END = np.log(2)  # a minimum this near to an open end has run away
SPACING, WAVE_SPACING = 4e-3, 5e-5  # the second is for a cycle that may hold a thousand waves
FLOOR, LEAST_FLOOR = 1e-2, 1e-6  # the share of its span below which a plain decision is small
RETREATS = (0.01, 0.2)  # in log T, from a start that a rough survey took for admissible
SHAKES = 1e-11 * np.arange(-5, 6)  # against the scale of each axis
DISTINCT = 50  # losses differ if they are this many times the noise apart
VAGUE = 1e-6  # a length less certain than this may lie on a plateau
LITTLE_STOCK = share_coordinate(0.01)  # T may hardly matter if stock is gone this soon
TRAILS_UNFINISHED, TRAILS_FINISHED = 0.2, 0.9  # shares of the leader's loss
CLEAR_LEAD = 0.01
ZOOMS, UNDULATING_ZOOMS = 2, 4  # for each row. Most lie along one edge, and end in one place.
LINE_ROUNDS, PIECE_ROUNDS = 4, 40
PIECES_AT_ONCE = 3
PIECE_HOPE = 0.02  # the share of the loss by which a piece may trail and still be left sideways


class Descent:
    """Records what the starts of a survey lead to in an outcome."""

    def __init__(self, problem: Problem, rows: Ints, survey: Survey, outcome: Outcome) -> None:
        self.problem, self.outcome = problem, outcome
        self.gap, self.frontier = np.zeros(problem.size), np.zeros(problem.size)
        self.gap[rows], self.frontier[rows] = survey.gap, survey.frontier
        outcome.limit[rows], outcome.direction[rows] = survey.limit, survey.direction
        outcome.loss[rows], outcome.fault[rows] = np.inf, survey.fault
        self.tried: set[tuple[float, ...]] = set()  # rows with the pieces searched in them

    def run(self, rows: Ints, starts: Floats) -> Optima:
        """Return the local optima that the starts lead to, and those of their rivals."""
        problem, outcome = self.problem, self.outcome
        optima = fresh = self._through_pieces(rows, starts)
        crowded = problem.plain or len(problem.shares) > 1 or problem.traits.undulates
        for _ in range(LINE_ROUNDS if crowded and not problem.traits.local else 0):
            best = fresh.best()
            if not len(best := best.part(outcome.optimal[best.rows])):
                break
            before = outcome.loss - outcome.noise
            fresh = self._through_pieces(*rivals(problem, best.rows, best.x, best.loss))
            optima += fresh
            fresh = fresh.part(fresh.loss < before[fresh.rows])
        return optima

    def _through_pieces(self, rows: Ints, x: Floats) -> Optima:
        """Descend within the piece of each start, then in the pieces beside the best so far."""
        problem, steps = self.problem, self.problem.traits.steps
        if not steps or not len(rows):
            return self._follow(rows, x, np.zeros((len(rows), len(steps))))
        pieces = problem.evaluate(rows, x).pieces.T
        self.tried.update(map(tuple, np.column_stack([rows, pieces]).tolist()))
        optima = fresh = self._follow(rows, x, pieces)
        unit = np.eye(len(steps))
        moves = np.concatenate([unit, -unit])
        for _ in range(PIECE_ROUNDS):
            least = self.outcome.loss[fresh.rows]
            fresh = fresh.part(fresh.loss <= least + PIECE_HOPE * abs(least)).best(PIECES_AT_ONCE)
            source = np.arange(len(fresh)).repeat(len(moves))
            pieces = (fresh.pieces[:, None] + moves).reshape(-1, len(steps))
            possible = (np.array(steps) | (pieces == 0) | (pieces == 1)).all(axis=1)
            keys = map(tuple, np.column_stack([fresh.rows[source], pieces])[possible].tolist())
            new = dict(zip(keys, possible.nonzero()[0], strict=True))
            chosen = [at for key, at in new.items() if key not in self.tried]
            if not chosen:
                break
            self.tried.update(new)
            fresh = self._follow(
                fresh.rows[source[chosen]], fresh.x[source[chosen]], pieces[chosen]
            )
            optima += fresh
        return optima

    def _follow(self, rows: Ints, x: Floats, pieces: Floats) -> Optima:
        """Descend in stages, and keep on with those that go far while they lead their row."""
        outcome, optima = self.outcome, Optima.none(self.problem)
        while len(rows):
            found, runaway, unfinished = self._stage(rows, x, pieces)
            ends = runaway.nonzero()[0]
            for end in ends[np.argsort(-found.loss[ends])]:
                row = found.rows[end]
                limit = found.loss[end] - self.gap[row] * (outcome.direction[row] == runaway[end])
                if limit < outcome.limit[row] - found.noise[end]:
                    outcome.limit[row], outcome.direction[row] = limit, runaway[end]
            local = found.part((runaway == 0) & ~unfinished & np.isfinite(found.loss))
            self._record(local.best())
            optima += local
            if not unfinished.any() or self.problem.traits.local:
                break
            going = found.part(unfinished).best()
            to_beat = np.minimum(outcome.loss, outcome.limit)[going.rows]
            going = going.part(going.loss < to_beat - going.noise)
            rows, x, pieces = going.rows, going.x, going.pieces
        return optima

    def _record(self, best: Optima) -> None:
        outcome = self.outcome
        if not len(best := best.part(best.loss < outcome.loss[best.rows])):
            return
        rows = best.rows
        for name, value in self.problem.policy(rows, best.x).items():
            outcome.policy[name][rows] = value
        for axis, error in zip(self.problem.axes, best.error.T, strict=True):
            outcome.errors[axis.name][rows] = error
        outcome.loss[rows], outcome.noise[rows] = best.loss, best.noise
        outcome.fault[rows] = best.edge

    def _box(self, rows: Ints, start: Floats) -> Box:
        problem = self.problem
        low, high = problem.low[rows], problem.high[rows]
        logarithmic = np.array([axis.kind != Kind.PLAIN for axis in problem.axes])
        span = (problem.spans[1] - problem.spans[0])[rows]
        floor = np.where(low > 0, np.maximum(low, LEAST_FLOOR * span), np.inf)
        floor = np.where(logarithmic, 1.0, np.minimum(floor, FLOOR * span))
        if problem.timed:
            stage = STAGE * (endings.at_open_end(problem, rows, start) == 0)
            low[:, 0] = np.maximum(low[:, 0], start[:, 0] - stage)
            high[:, 0] = np.minimum(high[:, 0], start[:, 0] + stage)
        return Box(
            low, high, floor, logarithmic, WAVE_SPACING if problem.traits.periodic else SPACING
        )

    def _stage(self, rows: Ints, start: Floats, pieces: Floats) -> tuple[Optima, Ints, Flags]:
        """Return where the starts lead, which way each runs away, and which have further to go."""
        problem, box = self.problem, self._box(rows, start)
        edges = np.array(problem.traits.edge_faults, dtype=np.intp)
        jitter = self._jitter(rows, start, box) if problem.traits.local else np.zeros(len(rows))

        def probe(members: Ints, x: Floats) -> Probe:
            held = pieces[members].T if pieces.size else None
            found = problem.evaluate(rows[members], x, pieces=held)
            return Probe(
                found.loss, np.maximum(found.noise, jitter[members]), found.margins, found.slack
            )

        found = newton(probe, start, box, len(edges))
        for retreat in (
            RETREATS if problem.timed and not (pieces.size or len(problem.constraints)) else ()
        ):
            if (lost := np.isinf(found.loss)).any():
                shorter = found.x.copy()
                shorter[lost, 0] = np.maximum(start[:, 0] - retreat, box.low[:, 0])[lost]
                found = newton(probe, shorter, box, len(edges))
        if not found.smooth.all():
            if not problem.traits.local:
                found.loss[self._outclassed(rows, found)] = np.inf
            zoom.finish(probe, found, box)
        x, finite = found.x, np.isfinite(found.loss)
        edge = (found.binding * edges).max(axis=1, initial=faults.NONE)
        optima = Optima(
            rows, x, found.loss, DISTINCT * found.noise, found.error, edge, pieces, found.smooth
        )
        runaway, unfinished = np.zeros_like(rows), np.zeros(len(rows), dtype=bool)
        unclear = ~found.smooth
        if problem.timed:
            low, high, length = problem.low[rows, 0], problem.high[rows, 0], x[:, 0]
            runaway = endings.at_open_end(problem, rows, x, NEAR_END)
            runaway[length > self.frontier[rows] - OUTLYING] = 1
            runaway *= finite
            unfinished = (
                (abs(length - start[:, 0]) > 0.99 * STAGE) & (length > low) & (length < high)
            )
            unfinished &= (runaway == 0) & finite
            unclear |= (found.error[:, 0] > VAGUE) | (x[:, problem.shares] < LITTLE_STOCK).any(
                axis=1
            )
        members = (unclear & ~unfinished & (runaway == 0) & finite).nonzero()[0]
        if len(members):
            beside = endings.edge(problem, rows[members], x[members], box.floor[members])
            edge[members] = np.maximum(edge[members], beside)
            if problem.timed:
                runaway[members] = endings.drift(problem, optima, members)
        if problem.timed and (wall := problem.axes[0].wall) is not None:
            optima.edge = np.maximum(edge, wall[problem.origin[rows]] * (length >= high))
        return optima, runaway, unfinished

    def _jitter(self, rows: Ints, x: Floats, box: Box) -> Floats:
        """Measure the rounding error, as the second differences over steps too small to bend."""
        points = x[:, None] + SHAKES[:, None] * box.scale(x)[:, None]
        points = points.clip(box.low[:, None], box.high[:, None]).reshape(-1, x.shape[1])
        loss = self.problem.evaluate(rows.repeat(len(SHAKES)), points).loss.reshape(len(rows), -1)
        return np.nan_to_num(np.median(abs(np.diff(loss, 2)), axis=1), posinf=0)

    def _outclassed(self, rows: Ints, found: Minimum) -> Flags:
        """Mark unfinished searches that trail far behind an optimum, or repeat a finished one."""
        problem, outcome = self.problem, self.outcome
        least = np.full((2, problem.size), np.inf)
        np.minimum.at(least, (found.smooth.astype(np.intp), rows), found.loss)
        unfinished, finished = least[:, rows]
        leader = np.minimum(np.minimum(unfinished, finished), outcome.loss[rows])
        lag = np.where(leader == unfinished, TRAILS_UNFINISHED, TRAILS_FINISHED)
        trails = found.loss > leader + lag * abs(leader)
        trails &= leader + CLEAR_LEAD * abs(leader) < outcome.limit[rows]
        repeats = abs(found.loss - finished) <= DISTINCT * found.noise
        outclassed = ~found.smooth & (trails | repeats)
        left = (~found.smooth & ~outclassed).nonzero()[0]
        most = UNDULATING_ZOOMS if problem.traits.undulates or len(problem.axes) == 1 else ZOOMS
        outclassed[np.delete(left, first_of_each(rows[left], found.loss[left], most))] = True
        return np.asarray(outclassed)
