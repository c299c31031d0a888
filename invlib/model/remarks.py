"""Put what a search found into words: why a row has no optimum, and notes on one that has."""

from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np

from invlib.formula.tree import Number
from invlib.model.choices import MISSED, pinnable
from invlib.model.definition import has_calculus, value_of
from invlib.model.keys import MAX_CYCLES
from invlib.model.meanings import sides_of
from invlib.model.rows import Rows
from invlib.model.schedules import Schedules
from invlib.numeric import faults
from invlib.numeric.arrays import Floats, Ints, Values, select
from invlib.numeric.evaluation import CONVERGED, Evaluation, Precision
from invlib.search import Outcome, Problem

OBJECTIVE_TOLERANCE = 1e-10
DECISION_TOLERANCE = 1e-7
FLAT = 0.01  # a decision that is less certain than this hardly matters
BINDS = 1e4  # a margin within this many times its slack is used up
WITHOUT_LIMIT = -1e100

Notes: TypeAlias = Iterator[tuple[Any, str]]
"""Sentences, each with the rows that it applies to."""


def mark_endless_schedules(rows: Rows, outcome: Outcome) -> None:
    """A schedule that is best with as many cycles as the library allows has no known optimum."""
    if rows.definition.written.schedule and "cycles" not in rows.given:
        bounds = rows.definition.widest_bounds(rows.values).get("cycles", (1, np.inf))
        endless = (outcome.policy["cycles"] == MAX_CYCLES) & np.isinf(bounds[1]) & outcome.optimal
        outcome.limit[endless], outcome.direction[endless] = outcome.loss[endless], -1
        outcome.loss[endless] = np.inf


def endless(rows: Rows, outcome: Outcome, row: int) -> str:
    """Say how the objective keeps improving."""
    definition = rows.definition
    objective = (
        "objective" if definition.written.long else "profit" if definition.maximises else "cost"
    )
    if outcome.direction[row] == 0:
        return f"The {objective} is the same for every cycle length, so none is best."
    trend = f"The {objective} keeps {'rising' if definition.maximises else 'falling'} as the cycle "
    trend += "grows" if outcome.direction[row] > 0 else "shrinks"
    if outcome.direction[row] > 0 and _has_no_demand(rows, row):
        return f"{trend}, because demand is 0."
    if definition.written.schedule:
        return f"{trend}, as far as the search goes: to {MAX_CYCLES:,} cycles."
    return f"{trend}{', without limit' if outcome.limit[row] < WITHOUT_LIMIT else ''}."


def _has_no_demand(rows: Rows, row: int) -> bool:
    demand, values = rows.definition.formulas.get("demand"), select(rows.values, np.array([row]))
    values |= {"t": np.array([0.37, 1.9, 41.0])}
    if not demand or demand.names - values.keys() or has_calculus(demand):
        return False
    return not np.any(demand(values)) and not demand.names & rows.definition.uncertain


def infeasible(rows: Rows, source: Rows | Schedules, outcome: Outcome, row: int, free: bool) -> str:
    """Say why no policy is admissible."""
    fault = outcome.fault[row]
    if fault == faults.NONE:
        return "No policy is admissible: the bounds leave no cycle length."
    if fault == MISSED:
        totals = [key for key in pinnable(rows.definition) if key in rows.given]
        return f"No policy has {_listed(select(rows.given, np.array([row])), totals)}."
    cause = rows.system.cause(fault)
    if fault < faults.BARRED:
        return f"{'No policy can' if free else 'This policy cannot'} be evaluated: {cause}."
    said = f"{'No policy is' if free else 'This policy is not'} admissible"
    if fault < faults.RULED_OUT and isinstance(source, Schedules):
        if nearest := source.nearest(row):
            cause = _nearest(rows, *nearest, row, free) or cause
    elif fault < faults.RULED_OUT and np.isfinite(outcome.breach[row]):
        policy = select(outcome.policy, np.array([row]))
        cause = _nearest(rows, policy, policy, row, free) or cause
    return f"{said}: {cause}."


def _listed(values: Values, names: list[str]) -> str:
    return " and ".join(f"{key} = {float(np.ravel(values[key])[0]):.6g}" for key in names)


def _nearest(rows: Rows, policy: Values, cycle: Values, row: int, free: bool) -> str:
    """Name the constraints that the nearest policy breaks, and say how near it comes."""
    members, conditions = np.array([row]), rows.definition.compiled.inequalities
    names = [f"{side} {at}" for at in range(len(conditions)) for side in ("left", "right")]
    found = rows.evaluate(members, cycle, Precision.PRECISE, None, names)
    broken = set(np.array(rows.traits.edge_faults)[(found.margins < -found.slack)[:, 0]].tolist())
    texts, values = [], {}
    for at, condition in enumerate(conditions):
        if rows.system.constraint_faults[at] in broken:
            texts.append(f"'{condition}'")
            for side, formula in zip(("left", "right"), sides_of(condition), strict=True):
                if not isinstance(formula.tree, Number):
                    values[formula.text] = found.results[f"{side} {at}"]
    if not texts:
        return ""
    together = " together with the other constraints" * (len(conditions) > len(texts) and free)
    said = f"{' and '.join(texts)} {'is' if len(texts) == 1 else 'are'} not met{together}"
    reached = _listed(values, list(values))
    if not free or not values:
        return f"{said}, since {reached}" if values else said
    place = _listed(policy, [key for key in policy if key not in values and key not in rows.given])
    return f"{said}. The nearest that any policy comes is {reached}{', at ' * bool(place)}{place}"


def notes(
    rows: Rows, problem: Problem, outcome: Outcome, found: Ints, final: Evaluation, results: Values
) -> Notes:
    """Yield what a reader should know of the optima of some rows."""
    definition = rows.definition
    doubts, policy = select(outcome.errors, found), select(outcome.policy, found)
    free = {axis.name for axis in problem.axes}
    yield from _bound_notes(rows, problem, found, results | policy, doubts)
    if (
        "backlog" in definition.formulas
        and not definition.written.schedule
        and free & {"T", "stockout_time"}
    ):
        stocked = policy["stockout_time"]
        yield stocked == policy["T"], "The optimum has no shortage: it is on that bound."
        if "stockout_time" in free:
            yield stocked == 0, "The optimum holds no stock: stockout_time is on its bound of 0."
    if free or definition.written.schedule:
        yield from _edge_notes(rows, outcome.fault[found], final)
    yield from _accuracy_notes(doubts, final)
    if rows.prefers:
        yield (
            rows.passed_over[found] < final.loss - FLAT * final.gross,
            (
                "Some policies do better on paper, but in them a stock crosses 0 in a phase that "
                "is to start or end empty, which turns a cost into income. They were passed over."
            ),
        )
    if "converged" in results:
        yield (
            ~results["converged"] & ~results["vanishing"],
            "The schedule's times are approximate: the cost has a corner there.",
        )
        yield (
            ~results["converged"] & results["vanishing"],
            (
                "Some cycles shrink to nothing, so there are more orders than are of use. The "
                "times are approximate, and another way to waste the orders may do better."
            ),
        )
        yield (
            any(rows.traits.steps) and definition.written.schedule == "unequal",
            "With floor or ceil, the search can miss a schedule whose lots all just fit a step.",
        )
        starts = definition.formulas.get("deterioration_starts")
        if starts and not starts.names & {"cycle_start", *definition.written.terms}:
            yield (
                True,
                (
                    "With a schedule, deterioration_starts is a date on the calendar. For a delay "
                    f"after each order, write 'cycle_start + {starts}'."
                ),
            )
    for part in definition.compiled.parts:
        if part != "other":  # interest earned often makes it so
            yield results[f"part {part}"] < 0, f"The {part} part is negative."
    for term in definition.compiled.totals:
        yield ~np.isfinite(results[f"term {term}"]), f"The term {term} has no finite value here."


def _bound_notes(
    rows: Rows, problem: Problem, found: Ints, results: Values, errors: Values
) -> Notes:
    definition = rows.definition
    free, counted = {axis.name for axis in problem.axes}, "horizon" in definition.formulas
    free |= {"cycles"} if counted and "T" in free else set()
    values = select(rows.values, found) | results
    for name in definition.written.ranges:
        own, value = definition.compiled.bounds[name], values[name]
        ends = value_of(own.low, values), value_of(own.high, values)
        if name not in free:
            outside = (value < ends[0]) | (value > ends[1])
            yield outside, f"The given {name} is outside its bounds in [decide]."
        elif name != "T" or not counted:
            ends = (np.ceil(ends[0]), np.floor(ends[1])) if own.whole else ends
            for side, end in zip(("lower", "upper"), ends, strict=True):
                felt = name == "T" or errors.get(name, 0) <= FLAT
                yield (value == end) & felt, f"The optimum has {name} on its {side} bound."
    if counted and "cycles" in free:
        yield results["cycles"] == 1, "The optimum is a single cycle, the fewest possible."
        if "T" in definition.written.ranges:
            for side, end in (("lower", problem.axes[0].low), ("upper", problem.axes[0].high)):
                on_bound = (results["T"] == end[found]) & (results["cycles"] > 1)
                yield (
                    on_bound,
                    f"The optimum has T as near to its {side} bound as whole cycles allow.",
                )


def _edge_notes(rows: Rows, edge: Ints, final: Evaluation) -> Notes:
    system, conditions = rows.system, rows.definition.compiled.inequalities
    edges = np.array(rows.traits.edge_faults, dtype=np.intp)
    binding = final.margins <= BINDS * final.slack
    own = system.constraint_faults[: len(conditions)]
    for at, (condition, fault) in enumerate(zip(conditions, own, strict=True)):
        spare = final.results.get(f"spare {at}")
        binds = binding[edges == fault].any(axis=0) if spare is None else spare <= BINDS
        yield binds, f"The constraint '{condition}' binds."
    for fault in np.unique(edge[(edge > 0) & (edge != MISSED)]):
        if fault not in own:
            what = "admissible policies" if fault >= faults.BARRED else "what can be computed"
            yield (
                edge == fault,
                f"The optimum is on the edge of {what}: beyond it, {system.cause(fault)}.",
            )
    if (
        len(final.pieces)
        and any(x.jumps for x in system.switches)
        and "horizon" not in rows.definition.formulas
    ):
        jump = binding[edges == faults.NONE].any(axis=0)
        yield jump, "The optimum lies just where the model changes from one case to another."


def _accuracy_notes(errors: Values, final: Evaluation) -> Notes:
    error = final.gross * np.maximum(final.error, 1e-15) / abs(final.loss)
    inexact = (error > OBJECTIVE_TOLERANCE) & np.isfinite(error)
    for where, size in _by_size(error * inexact, OBJECTIVE_TOLERANCE):
        converged = final.error <= CONVERGED
        said = f"The objective is accurate only to about {size:.0e}, relative, because"
        yield where & converged, f"{said} its parts almost cancel."
        yield where & ~converged, f"{said} its integrals converge too slowly."
    for name, doubt in errors.items():
        yield doubt > FLAT, f"The objective barely depends on {name} here: other values do as well."
        for where, size in _by_size(doubt * (doubt <= FLAT), DECISION_TOLERANCE):
            yield (
                where,
                f"{name} is accurate only to about {size:.0e}, relative: "
                "the objective is very flat here, or has a corner.",
            )


def _by_size(error: Floats, tolerance: float) -> Iterator[tuple[Any, float]]:
    if (error > tolerance).any():
        sizes = np.where(error > tolerance, 10 ** np.ceil(np.log10(error)), 0)
        for size in np.unique(sizes[sizes > 0]):
            yield sizes == size, size
