"""Hand the rows of a problem to the kernel's search. kernel/search/search.c lays out the arrays."""

from functools import lru_cache

import numpy as np

from invlib import kernel
from invlib.kernel import Record
from invlib.numeric import faults
from invlib.numeric.arrays import Floats, Values
from invlib.numeric.evaluation import TIE, Evaluation
from invlib.search.callback import calling_back
from invlib.search.decisions import Traits
from invlib.search.outcome import Optima, Outcome
from invlib.search.problem import Problem

_OUTCOME_HEAD, _OPTIMUM_HEAD = 6, 4  # the numbers that come before those of the axes
_NO_OPTIMA = Optima.unpacked(np.empty((0, _OPTIMUM_HEAD)))


def search(problem: Problem, want_local: bool, kept: int = 0) -> tuple[Outcome, Optima]:
    """Search every row, with any whole numbers relaxed, and list its `kept` lowest local optima.

    Unless `want_local` is set, a row with no optimum may lack a local one.
    """
    size, axes = problem.size, len(problem.axes)
    if not axes or not size:
        return _evaluated(problem), _NO_OPTIMA
    table = np.empty((_OUTCOME_HEAD + 2 * axes, size))
    listed = np.empty((size * kept + 1, _OPTIMUM_HEAD + 2 * axes)) if kept else None

    def run(entry: str, objective: Record) -> None:
        task = Record(
            objective=objective,
            traits=_record_of(problem.traits),
            size=size,
            axes=axes,
            lengths=axes - len(problem.shares) - len(problem.plain),
            shares=len(problem.shares),
            bounds=_bounds(problem),
            want_local=want_local,
            kept=kept,
            outcomes=table,
            optima=listed,
        )
        kernel.call(entry, task, problem.on_tick)

    if problem.compiled and not problem.pins:
        run("search", problem.compiled(problem))
    else:
        with calling_back(problem) as objective:
            run("search_calling_back", objective)
    if listed is None:
        return _outcome(problem, table), _NO_OPTIMA
    return _outcome(problem, table), Optima.unpacked(listed[: (listed[:, 0] == -1).argmax()])


@lru_cache(maxsize=256)
def _record_of(traits: Traits) -> Record:
    return Record(
        undulates=traits.undulates,
        periodic=traits.periodic,
        narrows=traits.narrows,
        local=traits.local,
        edge_faults=list(traits.edge_faults),
        steps=list(traits.steps),
    )


def _bounds(problem: Problem) -> Floats:
    axes = problem.axes
    wall = np.zeros(len(axes[0].low)) if axes[0].wall is None else axes[0].wall
    bounds = np.array([*(x.low for x in axes), *(x.high for x in axes), wall], dtype=float)
    bounds = bounds.take(problem.origin, axis=1)
    if problem.pins:
        bounds[:-1, ~problem.has_room] = np.nan
    return bounds


def _outcome(problem: Problem, table: Floats) -> Outcome:
    axes, codes = len(problem.axes), table[4:_OUTCOME_HEAD].astype(np.intp)
    points = table[_OUTCOME_HEAD : _OUTCOME_HEAD + axes].T
    errors = {x.name: table[at - axes] for at, x in enumerate(problem.axes)}
    errors |= {x.name: np.zeros(problem.size) for x in problem.decisions if x.name not in errors}
    policy: Values
    if problem.pins:
        policy = Outcome.empty(problem).policy
        rows = (~np.isnan(points[:, 0])).nonzero()[0]
        for name, value in problem.policy_at(rows, points[rows]).items() if len(rows) else ():
            policy[name][rows] = value
    else:
        policy = problem.policy_at(np.arange(problem.size), points)
    return Outcome(policy, errors, table[0], table[1], table[2], codes[0], codes[1], table[3])


def _evaluated(problem: Problem) -> Outcome:
    """Return the outcome of a problem that leaves nothing to search."""
    outcome, rows = Outcome.empty(problem), problem.has_room.nonzero()[0]
    policy, missed = problem.locate(rows, np.empty((len(rows), len(problem.axes))))
    found = problem.evaluate_policy(rows, policy, missed)
    for name, value in policy.items():
        outcome.policy[name][rows] = value
    outcome.loss[rows], outcome.fault[rows] = found.admissible_loss, found.fault
    noise = found.noise
    outcome.noise[rows] = np.where(np.isfinite(noise), noise, 0)
    outcome.breach[rows] = _breach(problem, found)
    return outcome


def _breach(problem: Problem, found: Evaluation) -> Floats:
    """Return the length of the vector of the constraints' breaches, each against its size."""
    length = 0.0
    if own := problem.constraints:
        margins, slack = found.margins[own], found.slack[own]
        length = np.linalg.norm(np.where(margins < -slack, TIE * margins / slack, 0), axis=0)
    return np.where(np.isfinite(found.loss) & (found.fault < faults.RULED_OUT), length, np.inf)
