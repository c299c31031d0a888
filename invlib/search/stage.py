"""One stage of a descent: Newton's method from some starts, and what to make of where it ends."""

import numpy as np

from invlib.numeric import faults
from invlib.numeric.arrays import Flags, Floats, Ints, first_of_each
from invlib.search import endings, zoom
from invlib.search.decisions import Kind, share_coordinate
from invlib.search.newton import Minimum, newton
from invlib.search.outcome import Optima, Outcome
from invlib.search.problem import Problem
from invlib.search.stencil import Box, Probe
from invlib.search.survey import OUTLYING

STAGE = np.log(30)  # how far in log T a descent may go before it must be the best to go on
GONE = 0.99 * STAGE
NEAR_END = np.log(2)  # a minimum this near to an open end has run away
SPACING, WAVE_SPACING = 4e-3, 5e-5  # the second is for a cycle that may hold a thousand waves
FLOOR, LEAST_FLOOR = 1e-2, 1e-6  # the share of its span below which a plain decision is small
SHARE_FLOOR = 0.2  # a share's coordinate is judged against this much of itself, if that is below 1
RETREATS = (0.01, 0.2)  # in log T, from a start that a rough survey took for admissible
SHAKES = 1e-11 * np.arange(-5, 6)  # against the scale of each axis
DISTINCT = 50  # losses differ if they are this many times the noise apart
VAGUE = 1e-6  # a length less certain than this may lie on a plateau
LITTLE_STOCK = share_coordinate(0.01)  # T may hardly matter if stock is gone this soon
# Shares of the leader's loss by which an unfinished search may trail and still be finished:
TRAILS_UNFINISHED, TRAILS_FINISHED, TRAILS_ON_A_LINE = 0.2, 0.9, 0.05
CLEAR_LEAD = 0.01
BESIDE = (
    0.01  # against the scale: a search that is stuck this near to an optimum was on its way there
)
ZOOMS, UNDULATING_ZOOMS = 2, 4  # for each row. Most lie along one edge, and end in one place.


class Stage:
    """Descends from some starts, each within its piece.

    Starts that stand for `endless` or vanishing cycles keep their length.

    Attributes:
        runaway: 1 or -1 where the loss falls on as the cycle grows or shrinks, and else 0.
        unfinished: Where the descent has further to go.
    """

    def __init__(
        self, problem: Problem, rows: Ints, start: Floats, pieces: Floats, endless: Ints | None
    ) -> None:
        self.problem, self.rows, self.start, self.pieces = problem, rows, start, pieces
        self.moves = problem.timed and endless is None
        self.runaway = np.zeros_like(rows) if endless is None else endless
        self.unfinished = np.zeros(len(rows), dtype=bool)
        self.box = self._box()
        self.jitter = self._jitter() if problem.traits.local else None

    def run(self, outcome: Outcome, frontier: Floats) -> Optima:
        """Return where the starts lead. `frontier` is each row's, as in a survey."""
        problem, rows = self.problem, self.rows
        found = self._newton()
        if self.moves:
            self.unfinished = found.halted | (abs(found.x - self.start)[:, 0] >= GONE)
        if not found.smooth.all() or self.unfinished.any():
            self._finish(found, outcome)
        edges = np.array(problem.traits.edge_faults, dtype=np.intp)
        edge = (found.binding * edges).max(axis=1, initial=faults.NONE)
        noise = DISTINCT * found.noise
        optima = Optima(
            rows, found.x, found.loss, noise, found.error, edge, self.pieces, found.smooth
        )
        self._classify(optima, frontier)
        return optima

    def _box(self) -> Box:
        problem, rows, start = self.problem, self.rows, self.start
        low, high = problem.low[rows], problem.high[rows]
        floor = np.ones_like(low)
        if plain := problem.plain:
            span, least = (problem.spans[1] - problem.spans[0])[rows][:, plain], low[:, plain]
            small = np.where(least > 0, np.maximum(least, LEAST_FLOOR * span), np.inf)
            floor[:, plain] = np.minimum(small, FLOOR * span)
        if shares := problem.shares:
            small = np.minimum(1, SHARE_FLOOR * start[:, shares])
            floor[:, shares] = np.where(small > 0, small, 1)
        if problem.timed:
            low[:, 0] = np.maximum(low[:, 0], start[:, 0] - STAGE * self.moves)
            high[:, 0] = np.minimum(high[:, 0], start[:, 0] + STAGE * self.moves)
        logarithmic = np.array([axis.kind != Kind.PLAIN for axis in problem.axes])
        return Box(
            low, high, floor, logarithmic, WAVE_SPACING if problem.traits.periodic else SPACING
        )

    def _jitter(self) -> Floats:
        """Measure the rounding error, as the second differences over steps too small to bend."""
        x, box = self.start, self.box
        points = x[:, None] + SHAKES[:, None] * box.scale(x)[:, None]
        points = points.clip(box.low[:, None], box.high[:, None]).reshape(-1, x.shape[1])
        loss = self.problem.evaluate(self.rows.repeat(len(SHAKES)), points).loss.reshape(len(x), -1)
        return np.nan_to_num(np.median(abs(np.diff(loss, 2)), axis=1), posinf=0)

    def _probe(self, members: Ints, x: Floats) -> Probe:
        held = self.pieces[members].T if self.pieces.size else None
        found = self.problem.evaluate(self.rows[members], x, pieces=held)
        noise = (
            found.noise if self.jitter is None else np.maximum(found.noise, self.jitter[members])
        )
        return Probe(found.loss, noise, found.margins, found.slack)

    def _newton(self) -> Minimum:
        problem, box = self.problem, self.box
        margins, stage = len(problem.traits.edge_faults), GONE if self.moves else np.inf
        found = newton(self._probe, self.start, box, margins, stage)
        walled = self.moves and not (self.pieces.size or len(problem.constraints))
        for retreat in RETREATS if walled else ():
            if (lost := np.isinf(found.loss)).any():
                shorter = found.x.copy()
                shorter[lost, 0] = np.maximum(self.start[:, 0] - retreat, box.low[:, 0])[lost]
                found = newton(self._probe, shorter, box, margins, stage)
        return found

    def _finish(self, found: Minimum, outcome: Outcome) -> None:
        """Drop the searches that are hopeless, send some ahead, and zoom in on the rest."""
        problem = self.problem
        stuck = ~found.smooth & ~self.unfinished & (self.runaway == 0)
        if not problem.traits.local:
            found.loss[self._outclassed(found, stuck, outcome)] = np.inf
            onwards = stuck | (self.unfinished & (found.x > self.start)[:, 0])
            onwards &= np.isfinite(found.loss) & problem.open_ends[self.rows, 1] & self.moves
            if onwards.any():
                far, leaps = endings.look_ahead(problem, self.rows, found, onwards.nonzero()[0])
                self.runaway[far], self.unfinished[leaps] = 1, True
                stuck[far] = stuck[leaps] = False
        if stuck.any():
            least = np.where(outcome.optimal, outcome.loss, np.inf)
            np.minimum.at(least, self.rows[found.smooth], found.loss[found.smooth])
            beaten = (least < outcome.limit) & (not problem.traits.local)
            to_beat = np.where(beaten, least, np.inf)[self.rows] - DISTINCT * found.noise
            zoom.finish(self._probe, found, self.box, stuck, to_beat)
            self.unfinished |= self.moves & (abs(found.x - self.start)[:, 0] >= GONE)

    def _outclassed(self, found: Minimum, stuck: Flags, outcome: Outcome) -> Flags:
        """Mark stuck searches that trail far behind an optimum, or repeat a finished one."""
        problem, rows = self.problem, self.rows
        least = np.full((2, problem.size), np.inf)
        np.minimum.at(least, (found.smooth.astype(np.intp), rows), found.loss)
        unfinished, finished = least[:, rows]
        leader = np.minimum(np.minimum(unfinished, finished), outcome.loss[rows])
        lag = np.where(leader == unfinished, TRAILS_UNFINISHED, TRAILS_FINISHED)
        lag = np.minimum(lag, TRAILS_ON_A_LINE) if len(problem.axes) == 1 else lag
        trails = found.loss > leader + lag * abs(leader)
        trails &= leader + CLEAR_LEAD * abs(leader) < outcome.limit[rows]
        outclassed = stuck & (trails | (abs(found.loss - finished) <= DISTINCT * found.noise))
        winners = found.smooth.nonzero()[0][
            first_of_each(rows[found.smooth], found.loss[found.smooth])
        ]
        place = np.full((problem.size, found.x.shape[1]), np.nan)
        place[rows[winners]] = found.x[winners]
        beside = (abs(found.x - place[rows]) <= BESIDE * self.box.scale(found.x)).all(axis=1)
        outclassed |= stuck & beside & (found.loss >= finished)
        left = (stuck & ~outclassed).nonzero()[0]
        most = UNDULATING_ZOOMS if problem.traits.undulates or len(problem.axes) == 1 else ZOOMS
        outclassed[np.delete(left, first_of_each(rows[left], found.loss[left], most))] = True
        return np.asarray(outclassed)

    def _classify(self, optima: Optima, frontier: Floats) -> None:
        """Find out which ends are runaways, and which edge each of the others lies on."""
        problem, rows, x = self.problem, self.rows, optima.x
        finite, unclear = np.isfinite(optima.loss), ~optima.smooth
        if problem.timed:
            high, length = problem.high[rows, 0], x[:, 0]
            ends = endings.at_open_end(problem, rows, x, NEAR_END)
            ends[length > frontier[rows] - OUTLYING] = 1
            self.runaway = np.where(self.runaway, self.runaway, ends) * finite
            self.unfinished &= (self.runaway == 0) & finite
            unclear |= optima.error[:, 0] > VAGUE
            unclear |= (x[:, problem.shares] < LITTLE_STOCK).any(axis=1)
            if (wall := problem.axes[0].wall) is not None:
                optima.edge = np.maximum(optima.edge, wall[problem.origin[rows]] * (length >= high))
        members = (unclear & ~self.unfinished & (self.runaway == 0) & finite).nonzero()[0]
        if len(members):
            beside = endings.edge(problem, rows[members], x[members], self.box.floor[members])
            optima.edge[members] = np.maximum(optima.edge[members], beside)
            if problem.timed:
                self.runaway[members] = endings.drift(problem, optima, members)
