"""What a paper states: its assumptions, its equations and its numbers. And what follows from it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from invlib.audit.changes import Base, result_of, with_changes
from invlib.audit.numbers import ROUTES, Route
from invlib.audit.recompute import Outcome, hold, recompute
from invlib.audit.rows import PrintedTable, Row
from invlib.audit.symbols import Definitions, compute, result_names
from invlib.errors import InputError, suggest
from invlib.formula import Formula
from invlib.model import Model


@dataclass(frozen=True, eq=False)
class Statement:
    """The part of a `Study` that recomputes results. The steps of a check work from this."""

    name: str
    model: Model = field(repr=False)
    paper: Mapping[str, Any] = field(default_factory=dict, repr=False)
    results: Mapping[str, Formula] = field(default_factory=dict, repr=False)
    equations: Definitions = field(default_factory=dict, repr=False)
    rows: tuple[Row, ...] = field(default=(), repr=False)
    missing: tuple[str, ...] = field(default=(), repr=False)
    files: tuple[Path, ...] = field(default=(), repr=False)
    ours: Mapping[str, str] = field(default_factory=dict, repr=False, kw_only=True)

    @property
    def title(self) -> str:
        """The paper's title, or else the study's name."""
        return str(self.paper.get("title") or self.name)

    @property
    def has_equations(self) -> bool:
        """Whether the paper's own equations were given."""
        return bool(self.equations)

    @cached_property
    def tables(self) -> tuple[PrintedTable, ...]:
        """The table files, each with what was read from it."""
        return tuple(dict.fromkeys(row.table for row in self.rows if row.table))

    def by_equations(self, /, **inputs: float) -> dict[str, float]:
        """Return the paper's results by its own equations, NaN where there is none.

        `inputs` set parameters, and hold decisions or results fixed.
        """
        return self.recompute([inputs], "equations")[0].values

    def by_exact(self, /, **inputs: float) -> dict[str, float]:
        """Return the paper's results from its stated assumptions, as `by_equations` does."""
        return self.recompute([inputs], "exact")[0].values

    def recompute(
        self,
        cases: Sequence[Mapping[str, float]],
        by: Route = "exact",
        bases: Sequence[Base | None] | None = None,
    ) -> list[Outcome]:
        """Do `by_exact` or `by_equations` for many sets of inputs. Each result has its `values`.

        `bases` are those of the cases' rows, from which a table prints percentage changes.
        """
        if by not in ROUTES:
            raise InputError(f"by: unknown value {by!r}. {suggest(by, ROUTES)}")
        known = {*self.model.definitions, *result_names(self.model), *self.results, *self.equations}
        for name, value in (entry for case in cases for entry in case.items()):
            if name not in known:
                raise InputError(f"{name!r} is not a parameter or a result. {suggest(name, known)}")
            if not isinstance(value, float | Real):
                raise InputError(f"{name}: expected a number, not {value!r}.")
        if by == "equations" and not self.has_equations:
            void = dict.fromkeys([*self._wanted, *self._printed], math.nan)
            return [Outcome(dict(void), "no_optimum", "No equations were given.") for _ in cases]
        equations = self.equations if by == "equations" else {}
        solve = partial(recompute, self.model, self.results, equations, wanted=self._wanted)
        return with_changes(solve, cases, bases, self._printed)

    @cached_property
    def _printed(self) -> list[str]:
        return list(dict.fromkeys(name for row in self.rows for name in row.printed))

    @cached_property
    def _wanted(self) -> list[str]:
        printed = map(result_of, self._printed)
        return list(
            dict.fromkeys([*self.results, *printed, "T", *self.model.decisions, "objective"])
        )

    def decisions(self, values: Mapping[str, float]) -> dict[str, float]:
        """Return the decisions that these parameters and symbols fix, ready for `Model.solve`."""
        known: dict[str, Any] = dict(values)
        with np.errstate(all="ignore"):
            compute(self.model.decisions, hold(self.model, self.results, values), known)
        fixed = {name: float(known[name]) for name in self.model.decisions if name in known}
        for name in self.model.integers:
            if math.isfinite(fixed.get(name, math.nan)):
                fixed[name] = round(fixed[name])
        return fixed
