"""Decide between the local optima of each row and the limits of its long and short cycles."""

from dataclasses import replace

import numpy as np

from invlib.numeric import faults
from invlib.numeric.arrays import Floats, Ints, first_of_each
from invlib.numeric.evaluation import TIE, Evaluation, Precision
from invlib.search.descent import Descent
from invlib.search.outcome import Optima, Outcome
from invlib.search.problem import Problem
from invlib.search.spans import spans
from invlib.search.survey import Survey, survey

CLOSE_CALL = 2e-3  # an optimum this near to a limit, relatively, calls for a thorough survey


def search(problem: Problem, want_local: bool) -> tuple[Outcome, Optima]:
    """Search every row, with any whole numbers relaxed.

    Unless `want_local` is set, a row with no optimum may lack a local one.
    """
    outcome, optima = Outcome.empty(problem), Optima.none(problem)
    rows = problem.has_room.nonzero()[0]
    if not problem.axes:
        found = problem.evaluate(rows, problem.low[rows])
        for name, value in problem.policy(rows, problem.low[rows]).items():
            outcome.policy[name][rows] = value
        outcome.loss[rows], outcome.fault[rows] = found.admissible_loss, found.fault
        outcome.noise[rows] = np.nan_to_num(found.noise, posinf=0)
        outcome.breach[rows] = _breach(problem, found)
        return outcome, optima
    if not len(rows):
        return outcome, optima
    problem.spans = spans(problem)
    cells = rows[:0]
    if not problem.traits.local:
        optima, seen = _descend(problem, rows, outcome, False, Precision.ROUGH, cells)
        loss, limit, cells = outcome.loss[rows], outcome.limit[rows], seen.cells
        close = ~(abs(limit - loss) > CLOSE_CALL * np.minimum(abs(loss), abs(limit)))
        close = np.where(np.isinf(loss), limit == np.inf, close & (limit > -np.inf))
        # With no optimum there may still be a local one, which the first survey had no use for.
        beaten = (limit < loss) & (want_local | (np.isinf(loss) & (limit > -np.inf)))
        again = rows[beaten & ~close & ~seen.doubtful]
        if len(again):
            optima += _descend(problem, again, outcome, True, Precision.ROUGH, cells)[0]
        doubted, rows = rows[seen.doubtful], rows[close | seen.doubtful]
        if len(doubted):
            optima, cells = (
                optima.part(~np.isin(optima.rows, doubted)),
                cells[~np.isin(seen.rows, doubted)],
            )
            outcome.loss[doubted] = outcome.reached[doubted] = np.inf
    if len(rows):
        optima += _descend(problem, rows, outcome, True, Precision.THOROUGH, cells)[0]
    return outcome, optima


def _descend(
    problem: Problem,
    rows: Ints,
    outcome: Outcome,
    thorough: bool,
    precision: Precision,
    tried: Ints,
) -> tuple[Optima, Survey]:
    """Survey some rows, and descend from the cells that have not been tried."""
    seen = survey(problem, rows, thorough, precision)
    descent = Descent(problem, rows, seen, outcome)
    new = ~np.isin(seen.cells, tried) if len(tried) else slice(None)
    optima = descent.run(seen.rows[new], seen.starts[new], seen.endless[new])
    if thorough and len(problem.constraints):
        unmet = np.isinf(outcome.loss[rows]) & (outcome.limit[rows] == np.inf)
        optima += descent.run(
            *_nearest(problem, rows[unmet & (seen.fault < faults.RULED_OUT)], outcome)
        )
    return optima, seen


def _breach(problem: Problem, found: Evaluation) -> Floats:
    """Return the length of the vector of the constraints' breaches, each against its size."""
    margins, slack = found.margins[problem.constraints], found.slack[problem.constraints]
    shares = np.where(margins < -slack, TIE * margins / slack, 0)
    constrained = np.isfinite(found.loss) & (found.fault < faults.RULED_OUT)
    return np.where(constrained, np.sqrt(np.square(shares).sum(axis=0)), np.inf)


def _nearest(problem: Problem, rows: Ints, outcome: Outcome) -> tuple[Ints, Floats]:
    """Minimise the breach of the constraints, and return the rows and points that have none.

    For the other rows, the outcome gets the policy that came nearest.
    """
    if not len(rows):
        return rows, problem.low[:0]
    first_phase = _Breaches(problem.holding(rows, {}))
    search(first_phase, want_local=False)
    least, x = first_phase.least, first_phase.nearest
    seen = np.isfinite(least)
    for name, value in problem.policy(rows[seen], x[seen]).items():
        outcome.policy[name][rows[seen]] = value
    outcome.breach[rows] = least
    return rows[least == 0], x[least == 0]


class _Breaches(Problem):
    """A problem whose loss is the breach of another's constraints. It keeps the least it meets."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        others = np.delete(problem.traits.edge_faults, problem.constraints)
        traits = replace(problem.traits, edge_faults=tuple(others.tolist()))
        super().__init__(
            problem.decisions, problem.objective, problem.origin, traits, problem.pins, problem.held
        )
        self.least, self.nearest = np.full(self.size, np.inf), self.low.copy()

    def evaluate(
        self,
        rows: Ints,
        x: Floats,
        precision: Precision = Precision.PRECISE,
        pieces: Floats | None = None,
    ) -> Evaluation:
        found, own = self._problem.evaluate(rows, x, precision, pieces), self._problem.constraints
        breach = _breach(self._problem, found)
        margins, slack = (np.delete(y, own, axis=0) for y in (found.margins, found.slack))
        fault = np.where(np.isfinite(breach), faults.NONE, found.fault)
        gross = breach + 1
        result = Evaluation(breach, gross, found.error, fault, margins, slack, found.pieces)
        sure = np.where(result.inside & (precision != Precision.ROUGH), breach, np.inf)
        best = first_of_each(rows, sure)
        best = best[sure[best] < self.least[rows[best]]]
        self.least[rows[best]], self.nearest[rows[best]] = sure[best], x[best]
        return result
