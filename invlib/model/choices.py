"""Turn what a model decides, and what a call has fixed, into a problem for the search."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from invlib.errors import InputError
from invlib.model.compiled import Bounds
from invlib.model.definition import Definition, value_of
from invlib.model.keys import MAX_CYCLES
from invlib.model.rows import Rows
from invlib.model.schedules import Schedules
from invlib.numeric import faults
from invlib.numeric.arrays import Floats, Ints, Values, filled, select, spread
from invlib.numeric.evaluation import TIE, Precision
from invlib.search import REACH, Decision, Kind, Lattice, Pin, Problem

MISSED = faults.RULED_OUT + 999
"""The fault of a policy that cannot be made to give the totals that are fixed."""

WHOLE = 1e-14  # a count this near to a whole number, relatively, is that number


def pinnable(definition: Definition) -> dict[str, str]:
    """Return the totals that can be given in place of a decision, with their names as results."""
    own = definition.compiled
    plain = [key for key in own.numbers if key not in ("cycle_time", "stockout_time")]
    totals = {key: key for key in plain} | {key: f"term {key}" for key in own.totals}
    return {k: x for k, x in totals.items() if k not in (*definition.names, *definition.decisions)}


def problem_of(rows: Rows, schedules: Schedules | None) -> Problem:
    """Return the problem of choosing the decisions that are not given."""
    definition, given = rows.definition, rows.given
    bounds = {
        key: (filled(low, rows.size), filled(high, rows.size))
        for key, (low, high) in definition.widest_bounds(rows.values).items()
    }
    held = {key: filled(given[key], rows.size) for key in definition.decisions if key in given}
    decisions = []
    if schedules:
        low, high = bounds.get("cycles", (np.ones(rows.size), np.full(rows.size, MAX_CYCLES)))
        ends = np.ceil(np.maximum(low, 1)), np.floor(np.minimum(high, MAX_CYCLES))
        decisions.append(Decision("cycles", Kind.PLAIN, *ends, lattice=Lattice(relaxable=False)))
    elif definition.compiled.timed:
        decisions.append(_length(rows, bounds))
        if "horizon" in definition.formulas and "cycles" in held:
            held["T"] = rows.horizon() / held.pop("cycles")
    if "stockout_time" in definition.decisions and not definition.written.long:
        nothing = np.zeros(rows.size)
        decisions.append(
            Decision("stockout_time", Kind.SHARE, nothing, nothing, lambda _, x: (0, x["T"]))
        )
        if "stockout_time" in held and "T" in held:
            held["stockout_time"] = np.minimum(held["stockout_time"], held["T"])
    for key, own in definition.compiled.bounds.items():
        if key in definition.decided:
            decisions.append(_parameter(rows, key, own, *bounds[key]))
    source = schedules or rows
    problem = Problem(
        decisions,
        source.evaluate,
        np.arange(rows.size),
        source.traits,
        held=held,
        compiled=None if schedules else rows.compiled,
        on_tick=rows.tally.check,
    )
    pins = _pins(rows, source, problem)
    return replace(problem, pins=pins) if pins else problem


def _length(rows: Rows, bounds: dict[str, tuple[Floats, Floats]]) -> Decision:
    definition, size = rows.definition, rows.size
    low, high = bounds.get("T", (np.zeros(size), np.full(size, np.inf)))
    if "backlog" in definition.formulas:
        low = np.maximum(low, rows.given.get("stockout_time", 0.0))
    limit, fault = rows.demand_ends()
    walled = (limit < high) & (limit > np.maximum(low, 1 / REACH))
    if "horizon" not in definition.formulas:
        high = np.where(walled, limit, high)
        if "T" in bounds and definition.compiled.bounds["T"].whole:
            ends = np.maximum(np.ceil(low), 1), np.floor(np.minimum(high, REACH))
            return Decision("T", Kind.LENGTH, *ends, lattice=Lattice())
        return Decision("T", Kind.LENGTH, low, high, wall=walled * fault)
    horizon = rows.horizon()
    walled &= (limit < horizon) & (low == 0) & ("cycles" not in bounds)
    fewest, most = bounds.get("cycles", (np.ones(size), np.full(size, np.inf)))
    fewest = np.maximum(np.maximum(fewest, 1), horizon / np.where(walled, limit, high))
    fewest, most = (
        np.ceil(fewest * (1 - WHOLE)),
        np.floor(np.minimum(most, horizon / low) * (1 + WHOLE)),
    )
    return Decision(
        "T", Kind.LENGTH, horizon / most, horizon / fewest, None, Lattice(horizon), walled * fault
    )


def _parameter(rows: Rows, key: str, own: Bounds, low: Floats, high: Floats) -> Decision:
    if own.whole:
        return Decision(key, Kind.PLAIN, np.ceil(low), np.floor(high), lattice=Lattice())
    if not own.uses:
        return Decision(key, Kind.PLAIN, low, high)
    needed = {name: rows.values[name] for name in (own.low.names | own.high.names) - own.uses}

    def ends(members: Ints, policy: Values) -> tuple[Any, Any]:
        values = select(needed, members) | policy
        return value_of(own.low, values), value_of(own.high, values)

    return Decision(key, Kind.SHARE, low, high, ends)


def _pins(rows: Rows, source: Rows | Schedules, problem: Problem) -> list[Pin]:
    """Give each fixed total a decision of its own to take the place of.

    The length comes last, and so is solved for within the others: some length gives almost any
    total. But no length gives a total of 0.
    """
    free = [x for x in problem.axes if not x.lattice]
    system, pins = rows.system, {}
    totals = {key: x for key, x in pinnable(rows.definition).items() if key in rows.given}
    options = {}
    for key, result in totals.items():
        behind = system.inputs_behind(system.results[result])
        if any(x.kind == Kind.SHARE and x.name in behind for x in free):
            behind.add("T")
        options[key] = [x.name for x in free if x.name in behind]
        if not np.any(rows.given[key]):
            options[key].sort(key=lambda name: name == "T")
    for key in sorted(totals, key=lambda key: len(options[key])):
        decision = next((x for x in options[key] if x not in pins), None)
        if decision is None:
            raise InputError(_immovable(key, problem))

        def miss(members: Ints, policy: Values, key: str = key) -> Floats:
            found = source.evaluate(members, policy, Precision.PRECISE, None, [totals[key]])
            value, wanted = found.results[totals[key]], select(rows.given, members)[key]
            computed = (found.fault == faults.NONE) | (found.fault >= faults.BARRED)
            share = np.arcsinh((value - wanted) / np.where(wanted == 0, 1, abs(wanted)))
            # Where an unknown time has no value it rests on its bound, which is then no root.
            stuck = (found.fault >= faults.RULED_OUT) & ~np.isin(found.fault, system.rule_faults)
            share = np.where(stuck & (abs(share) <= TIE), -np.inf, share)
            return np.where(
                computed, share, np.where(found.fault < faults.OVERFLOW, np.nan, np.inf)
            )

        if len(problem.axes) == 1 and not problem.timed and _is_met_throughout(problem, miss):
            raise InputError(
                f"{key}: it has that value at every {decision}, and so fixes nothing. Leave it out."
            )
        pins[decision] = Pin(decision, miss, MISSED)
    return sorted(pins.values(), key=lambda pin: pin.decision == "T")


def _immovable(key: str, problem: Problem) -> str:
    said = f"{key}: it cannot be given here, since"
    whole = ["cycles" if x.lattice.span is not None else x.name for x in problem.axes if x.lattice]
    if whole and len(whole) == len(problem.axes):
        return f"{said} only a whole number is left to decide. Give {whole[0]} instead."
    if not problem.axes:
        return f"{said} every decision has its value already."
    return f"{said} no decision that is left free can be tuned to change it."


def _is_met_throughout(problem: Problem, miss: Callable[[Ints, Values], Floats]) -> bool:
    x = spread(problem.low[:, 0], problem.high[:, 0], np.linspace(0, 1, 9))
    members = np.arange(problem.size).repeat(x.shape[1])
    return bool((abs(miss(members, problem.policy(members, x.reshape(-1, 1)))) <= TIE).all())
