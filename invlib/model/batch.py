"""Solve rows of inputs."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from invlib.model import remarks
from invlib.model.choices import pinnable, problem_of
from invlib.model.definition import Definition, value_of
from invlib.model.keys import MAX_CYCLES
from invlib.model.rows import Rows, scenario_values
from invlib.model.schedules import Schedules, check_times
from invlib.model.tally import GaveUp
from invlib.numeric import faults
from invlib.numeric.arrays import ROUNDING, Floats, Ints, Values, select
from invlib.numeric.evaluation import Evaluation, Precision
from invlib.search import Outcome, Problem, optimise

SCHEDULES_AT_ONCE = 100
MOST_ROWS = 5000
FEWEST_SEARCHES = 200  # in a batch, below which setting it up costs more than a second core gains
BATCHES = 16  # enough to keep every core busy, and to show progress
PIN_TRIALS = 50  # about how many policies a given total puts in the place of one


@dataclass
class Batch:
    """Solved rows. Results belong to the best local optimum, whatever the status, or are NaN.

    Attributes:
        invalid: Whether the row's reason is a fault in its inputs.
        lists: For a schedule, a tuple of times for each row.
    """

    status: np.ndarray
    reason: np.ndarray
    invalid: np.ndarray
    notes: list[tuple[str, ...]]
    results: dict[str, Floats]
    decided: dict[str, Floats]
    terms: dict[str, Floats]
    parts: dict[str, Floats]
    lists: dict[str, np.ndarray]


def _idle(_: int) -> None:
    return None


def batch_size(definition: Definition, given: Values, size: int) -> int:
    """Return how many of these rows are best solved together."""
    if definition.written.schedule:
        return 1 if set(definition.decided) - given.keys() else SCHEDULES_AT_ONCE
    pins = len(pinnable(definition).keys() & given.keys())
    free = len(set(definition.decisions) - given.keys()) - pins
    copies = max(map(len, definition.columns.values()), default=1) * PIN_TRIALS**pins
    most = max(1, MOST_ROWS // (copies * 10 ** max(free - 1, 0)))
    return min(most, max(FEWEST_SEARCHES, -(-size // BATCHES))) if free > 0 else most


def solve_batch(
    definition: Definition,
    given: Values,
    size: int,
    want_local: bool,
    on_work: Callable[[int], object] = _idle,
    times: Values | None = None,
) -> Batch:
    """Solve rows. `given` holds changed parameters, and fixed decisions or totals.

    `on_work` is told the number of policies in each evaluation. `times` fix those of a schedule.
    """
    own = definition.compiled

    def blank(names: Any) -> dict[str, Floats]:
        return {name: np.full(size, np.nan) for name in names}

    batch = Batch(
        status=np.full(size, "infeasible", dtype=object),
        reason=np.full(size, "", dtype=object),
        invalid=np.zeros(size, dtype=bool),
        notes=[()] * size,
        results=blank(definition.numbers),
        decided=blank(definition.decided),
        terms=blank(own.totals),
        parts=blank(own.parts),
        lists={name: np.full(size, None) for name in definition.lists},
    )
    with np.errstate(all="ignore"):
        for where, message in complaints(definition, given, size) if size else ():
            batch.reason[where & ~batch.invalid] = message
            batch.invalid |= where
        waiting = [(~batch.invalid).nonzero()[0]]
        while waiting:
            valid = waiting.pop()
            try:
                _solve(batch, valid, definition, given, want_local, on_work, times or {})
            except GaveUp as failure:
                if len(valid) > 1:
                    waiting += np.array_split(valid, 2)
                else:
                    batch.status[valid], batch.reason[valid] = "infeasible", str(failure)
                    batch.invalid[valid] = True
    return batch


def _solve(
    batch: Batch,
    places: Ints,
    definition: Definition,
    given: Values,
    want_local: bool,
    on_work: Callable[[int], object],
    times: Values,
) -> None:
    """Solve some valid rows: with any preferences, and without where those stand in the way."""
    for ruled in (True, False):
        if not len(places):
            break
        rows = Rows(definition, select(given, places), len(places), on_work, ruled)
        if times:
            horizon = rows.horizon()[0] if "horizon" in definition.formulas else np.inf
            check_times(definition, times, horizon)
        schedules = Schedules(rows, times) if definition.written.schedule else None
        problem = problem_of(rows, schedules)
        outcome = optimise(problem, want_local)
        hindered = np.zeros(len(places), dtype=bool)
        if rows.prefers:
            hindered = ~outcome.optimal | np.isin(outcome.fault, rows.system.rule_faults)
            outcome.loss[hindered], outcome.fault[hindered] = np.inf, faults.NONE
        _fill(batch, places, rows, schedules or rows, problem, outcome)
        places = places[hindered]
        batch.reason[places] = ""


def complaints(definition: Definition, given: Values, size: int) -> Iterator[tuple[Any, str]]:
    """Yield each way in which rows of inputs are not valid: where, and a message."""
    values = definition.base(given)
    yield from (found := definition.complaints(values))
    if definition.columns and not all(where.all() for where, _ in found or [(np.False_, "")]):
        for where, message in definition.complaints(scenario_values(definition, given, size)[1]):
            where = where.reshape(size, -1).any(axis=1) if where.ndim else where
            yield where, f"{message} That is so in one of the scenarios."
    fixed = {key: given[key] for key in definition.decisions if key in given}
    cycle = fixed.get("T", np.inf)
    if "horizon" in definition.formulas and "cycles" in fixed:
        count = fixed["cycles"]
        cycle = value_of(definition.compiled.fixed["horizon"], values) / count
        yield (count < 1) | (count % 1 != 0), "cycles: it must be a whole number, 1 or more."
        if definition.written.schedule:
            yield count > MAX_CYCLES, f"cycles: a schedule can have at most {MAX_CYCLES:,}."
    elif "T" in fixed:
        yield cycle <= 0, "T: the length of a cycle must be positive."
    if "backlog" in definition.formulas and "stockout_time" in fixed:
        outside = (fixed["stockout_time"] < 0) | (fixed["stockout_time"] > cycle * (1 + 1e-14))
        yield outside, "stockout_time: it must lie between 0 and the length of the cycle."
    for key, own in definition.compiled.bounds.items():
        if own.whole and key in fixed:
            yield fixed[key] % 1 != 0, f"{key}: it must be a whole number."


def _fill(
    batch: Batch,
    places: Ints,
    rows: Rows,
    source: Rows | Schedules,
    problem: Problem,
    outcome: Outcome,
) -> None:
    definition = rows.definition
    remarks.mark_endless_schedules(rows, outcome)
    optimal, free = outcome.optimal, bool(problem.axes)
    if isinstance(source, Schedules):
        free |= source.free
    batch.status[places[optimal]] = "optimal" if free else "evaluated"
    for row in (~optimal).nonzero()[0].tolist():
        endless = outcome.limit[row] < np.inf
        batch.status[places[row]] = "no_optimum" if endless else "infeasible"
        batch.reason[places[row]] = (
            remarks.endless(rows, outcome, row)
            if endless
            else remarks.infeasible(rows, source, outcome, row, free)
        )
    found = np.isfinite(outcome.loss).nonzero()[0]
    if not len(found):
        return
    policy = select(outcome.policy, found)
    final = _results(rows, source, found, policy)
    if (failed := (final.fault > faults.NONE) & (final.fault < faults.BARRED)).any():
        outcome.loss[found[failed]], outcome.fault[found[failed]] = np.inf, final.fault[failed]
        return _fill(batch, places, rows, source, problem, outcome)  # a result overflows
    results = final.results | {"objective": -final.loss if definition.maximises else final.loss}
    if "horizon" in definition.formulas:
        counted = "cycles" in policy
        results["cycles"] = (
            policy["cycles"] if counted else np.rint(rows.horizon()[found] / policy["T"])
        )
    for name in results.keys() & {"lost_sales", "deteriorated"}:
        results[name] = np.maximum(results[name], 0)
    for name in (f"part {part}" for part in definition.compiled.parts):  # rounding is no income
        results[name] = np.where(
            results[name] < -ROUNDING * final.gross, results[name], results[name].clip(0)
        )
    at = places[found]
    for store, values, prefix in (
        (batch.results, results, ""),
        (batch.decided, policy, ""),
        (batch.terms, results, "term "),
        (batch.parts, results, "part "),
    ):
        for name in store:
            store[name][at] = values[prefix + name] + 0.0  # no negative zero
    for name in batch.lists:
        batch.lists[name][at] = results[name]
    for where, note in remarks.notes(rows, problem, outcome, found, final, results):
        for row in at[np.broadcast_to(where, at.shape)] if np.any(where) else ():
            batch.notes[row] += (note,)


def _results(rows: Rows, source: Rows | Schedules, found: Ints, policy: Values) -> Evaluation:
    """Evaluate the optima in full. A term that has no value there does not spoil the rest."""
    own = rows.definition.compiled
    names = [*own.numbers, *(f"part {key}" for key in own.parts)]
    terms = [f"term {key}" for key in own.totals]
    final = source.evaluate(found, policy, Precision.PRECISE, None, [*names, *terms])
    if final.fault.any() and terms:
        final = source.evaluate(found, policy, Precision.PRECISE, None, names)
        for term in terms:
            alone = source.evaluate(found, policy, Precision.PRECISE, None, [term])
            final.results[term] = np.where(alone.fault > final.fault, np.nan, alone.results[term])
    return final
