"""Take the starts of a survey to local optima, and look around each for a better one."""

import numpy as np

from invlib.numeric.arrays import Floats, Ints
from invlib.search.lines import awakened, rivals
from invlib.search.outcome import Optima, Outcome
from invlib.search.problem import Problem
from invlib.search.stage import Stage
from invlib.search.survey import Survey

MAX_STAGES = 60
LINE_ROUNDS, PIECE_ROUNDS = 4, 40
PIECES_AT_ONCE = 3
PIECE_HOPE = 0.02  # the share of the loss by which a piece may trail and still be left sideways


class Descent:
    """Records what the starts of a survey lead to in an outcome."""

    def __init__(self, problem: Problem, rows: Ints, survey: Survey, outcome: Outcome) -> None:
        self.problem, self.outcome = problem, outcome
        self.gap, self.frontier = np.zeros(problem.size), np.zeros(problem.size)
        self.gap[rows], self.frontier[rows] = survey.gap, survey.frontier
        # What an earlier descent reached stands. What an earlier survey only extrapolated does not.
        lower = survey.limit <= outcome.reached[rows]
        outcome.limit[rows] = np.minimum(survey.limit, outcome.reached[rows])
        outcome.direction[rows[lower]] = survey.direction[lower]
        outcome.fault[rows] = np.where(
            np.isinf(outcome.loss[rows]), survey.fault, outcome.fault[rows]
        )
        self.tried: set[tuple[float, ...]] = set()  # rows with the pieces searched in them

    def run(self, rows: Ints, starts: Floats, endless: Ints | None = None) -> Optima:
        """Return the local optima that the starts lead to, and those of their rivals."""
        problem, outcome = self.problem, self.outcome
        if endless is not None and endless.any():
            at = endless != 0
            self._follow(rows[at], starts[at], self._pieces(rows[at], starts[at]), endless[at])
            rows, starts = rows[~at], starts[~at]
        optima = fresh = self._through_pieces(rows, starts)
        crowded = problem.plain or len(problem.shares) > 1 or problem.traits.undulates
        for _ in range(LINE_ROUNDS if crowded and not problem.traits.local else 0):
            best = fresh.best()
            if not len(best := best.part(outcome.optimal[best.rows])):
                break
            before = outcome.loss - outcome.noise
            others = rivals(problem, best.rows, best.x, best.loss), awakened(problem, best)
            rows, starts = np.hstack([x[0] for x in others]), np.vstack([x[1] for x in others])
            fresh = self._through_pieces(rows, starts)
            optima += fresh
            fresh = fresh.part(fresh.loss < before[fresh.rows])
        return optima

    def _pieces(self, rows: Ints, x: Floats) -> Floats:
        if self.problem.traits.steps and len(rows):
            return self.problem.evaluate(rows, x).pieces.T
        return np.zeros((len(rows), len(self.problem.traits.steps)))

    def _through_pieces(self, rows: Ints, x: Floats) -> Optima:
        """Descend within the piece of each start, then in the pieces beside the best so far."""
        steps, pieces = self.problem.traits.steps, self._pieces(rows, x)
        if not pieces.size:
            return self._follow(rows, x, pieces)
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

    def _follow(self, rows: Ints, x: Floats, pieces: Floats, endless: Ints | None = None) -> Optima:
        """Descend in stages, and keep on with those that go far while they lead their row."""
        outcome, optima = self.outcome, Optima.none(self.problem)
        for _ in range(MAX_STAGES):
            if not len(rows):
                break
            stage = Stage(self.problem, rows, x, pieces, endless)
            found = stage.run(outcome, self.frontier)
            runaway, unfinished = stage.runaway, stage.unfinished
            ends = runaway.nonzero()[0]
            for end in ends[np.argsort(-found.loss[ends])]:
                row = found.rows[end]
                limit = found.loss[end] - self.gap[row] * (outcome.direction[row] == runaway[end])
                if limit < outcome.limit[row] - found.noise[end]:
                    outcome.limit[row], outcome.direction[row] = limit, runaway[end]
                outcome.reached[row] = min(limit, outcome.reached[row])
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
