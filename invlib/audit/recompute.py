"""Recompute a study's results for many cases at once, by its equations or exactly.

Both ways are one procedure: the exact way is the one with no equations. Whatever the equations
do not define comes from the model, at the policy that they choose.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from invlib.audit.constraints import set_apart
from invlib.audit.equations import searched
from invlib.audit.policy import Bounds, PaperSearch, take
from invlib.audit.symbols import (
    Definitions,
    compute,
    definitions_of,
    override,
    result_names,
    unknowns,
)
from invlib.errors import InputError
from invlib.formula import Formula
from invlib.model import Model
from invlib.numeric.arrays import Ints, Values
from invlib.progress import Progress

NO_POLICY = "The paper's equations have no local optimum."
_NO_VALUE = {"status": "infeasible", "reason": "The policy has no finite value.", "notes": ""}


@dataclass(frozen=True)
class Outcome:
    """The results of one case, NaN where there is none, and the `reason` if so."""

    values: dict[str, float]
    status: str
    reason: str = ""
    notes: str = ""


def recompute(
    model: Model,
    results: Mapping[str, Formula],
    equations: Definitions,
    cases: Sequence[Mapping[str, float]],
    wanted: Sequence[str],
) -> list[Outcome]:
    """Return the `wanted` results of each case. A case sets parameters and holds symbols fixed."""
    plain = {
        name: model.parameters[name]
        for name in {name for case in cases for name in case}
        if name in model.definitions and name not in model.decisions
        if not model.definitions[name].names
    }
    groups = defaultdict(list)
    for index, case in enumerate(cases):
        bounds = _bounds(model, case) if equations else {}
        groups[frozenset(case.keys() - plain.keys()), tuple(bounds.items())].append(index)
    outcomes: dict[int, Outcome] = {}
    with np.errstate(all="ignore"), Progress("rows solved", len(cases)) as progress:
        for (held, ends), members in groups.items():
            values = {
                name: np.array([cases[at].get(name, plain.get(name)) for at in members], float)
                for name in sorted([*held, *plain])
            }
            batch = _Batch(model, results, equations, values.keys(), dict(ends))
            outcomes.update(zip(members, batch.run(values, len(members), wanted), strict=True))
            progress.advance(len(members))
    return [outcomes[index] for index in range(len(cases))]


def hold(model: Model, results: Mapping[str, Formula], held: Collection[str]) -> Definitions:
    """Return the definitions that remain, or follow, once some names have known values."""
    return override(definitions_of(model, results), dict.fromkeys(held), model.decisions)


def _bounds(model: Model, case: Mapping[str, float]) -> Bounds:
    """Return the bounds of `[decide]`, which may be formulas in what the case sets."""
    if not model.bounds:
        return {}
    try:
        return model.replace(**{n: x for n, x in case.items() if n in model.definitions}).bounds
    except InputError:
        return model.bounds  # the paper's equations may take a value that the model refuses


class _Batch:
    """Cases that set the same names."""

    def __init__(
        self,
        model: Model,
        results: Mapping[str, Formula],
        equations: Definitions,
        held: Collection[str],
        bounds: Bounds,
    ) -> None:
        self.bounds = bounds
        self.stated, self.results, self.held = model, results, list(held)
        self.model, self.constraints = set_apart(model) if equations else (model, [])
        self.inputs = [n for n in held if n in model.definitions and n not in model.decisions]
        stated, pinned = definitions_of(model, results), hold(model, results, held)
        own = {
            name: equation
            for name, equation in equations.items()
            if name not in held and pinned.get(name) == stated.get(name)
        }
        self.definitions = override(pinned, own, model.decisions, held)
        self.aims = own.keys() & {"objective", "condition"}

    def run(self, values: Values, count: int, wanted: Sequence[str]) -> list[Outcome]:
        """Find each case's policy, then its results."""
        values = dict(values)
        free = searched(self.definitions, self.model, self.held) if self.aims else []
        failed = np.zeros(count, bool)
        if free:
            search = PaperSearch(self.model, self.bounds, self.definitions, dict(values), count)
            values |= search.run(
                free,
                self._with,
                lambda rows: self._exact(take(values, rows), rows),
                self.constraints,
            )
            failed = np.isnan(values[free[0]])
        frame = self._complete(wanted, self.definitions, values, count)
        columns = [np.broadcast_to(np.asarray(values[name], float), count) for name in wanted]
        states = [("optimal" if free else "evaluated", "", "")] * count
        if frame is not None:
            states = list(zip(frame["status"], frame["reason"], frame["notes"], strict=True))
        outcomes = []
        for row, (status, reason, notes) in enumerate(states):
            found = {name: float(column[row]) for name, column in zip(wanted, columns, strict=True)}
            if failed[row]:
                status, reason, notes = "no_optimum", NO_POLICY, ""
            elif free and status == "evaluated":
                status = "optimal"
            outcomes.append(Outcome(found, status, reason, notes))
        return outcomes

    def _with(self, names: Sequence[str], values: Values) -> Values:
        count = max(np.size(value) if np.ndim(value) else 0 for value in values.values())
        self._complete(names, self.definitions, values, count)
        return values

    def _exact(self, values: Values, rows: Ints) -> Values:
        exact = _Batch(self.stated, self.results, {}, self.held, {})
        names = result_names(self.stated)
        outcomes = exact.run(values, len(rows), names)
        return {name: np.array([outcome.values[name] for outcome in outcomes]) for name in names}

    def _complete(
        self, wanted: Sequence[str], definitions: Definitions, values: Values, count: int
    ) -> pd.DataFrame | None:
        """Add the wanted values, solving the model for any that nothing defines."""
        compute(wanted, definitions, values)
        if not (lacking := unknowns(wanted, definitions, values)):
            return None
        decisions = self.model.decisions
        compute(decisions, definitions, values)
        tied = any(name in definitions and name not in values for name in decisions)
        frame = self._solve(values, count)
        if tied:
            # A decision follows from one that the model has just made, as t1 = k*T does from T.
            values |= {n: _column(frame, n) for n in unknowns(decisions, definitions, values)}
            compute(decisions, definitions, values)
            first, frame = frame, self._solve(values, count)
            frame = frame.where(first["objective"].notna(), first)
        values |= {name: _column(frame, name) for name in lacking if name not in values}
        compute(wanted, definitions, values)
        return frame

    def _solve(self, values: Values, count: int) -> pd.DataFrame:
        names = [*self.inputs, *(name for name in self.model.decisions if name in values)]
        columns = {name: np.broadcast_to(values[name], count) for name in names}
        columns |= {
            name: np.round(columns[name]) for name in self.model.integers if name in columns
        }
        usable = np.ones(count, bool)
        for column in columns.values():
            usable &= np.isfinite(column)
        rows = np.flatnonzero(usable)
        if not len(rows):
            frame = pd.DataFrame(columns=[*_NO_VALUE, "objective"])
        else:
            frame = self.model.solve_rows(take(columns, rows))
            frame = (frame if columns else frame.iloc[np.zeros(count, int)]).set_axis(rows)
        frame = frame.reindex(range(count))
        frame.loc[~usable, list(_NO_VALUE)] = list(_NO_VALUE.values())
        return frame


def _column(frame: pd.DataFrame, name: str) -> Any:
    column = "cycle_time" if name == "T" else name
    if column not in frame:
        return np.full(len(frame), np.nan)
    solved = frame["objective"].notna()
    return frame[column].where(solved).to_numpy(float, na_value=np.nan)
