"""An account of how a paper came by its numbers. It starts as the study, and causes amend it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeAlias

import numpy as np

from invlib.audit.recompute import hold
from invlib.audit.symbols import Definitions, definitions_of, meaning, unknowns
from invlib.diagnosis.arrays import Columns, Floats, Mask
from invlib.formula import Formula
from invlib.model import Model

Changes: TypeAlias = Mapping[str, Floats]  # a new value for each row, or NaN to leave it


@dataclass(frozen=True, eq=False)
class Reading:
    """In some `rows`, a `column` holds `factor` times another `quantity`."""

    column: int
    rows: Mask
    quantity: Formula
    factor: float = 1


@dataclass(frozen=True)
class Series:
    """The order in some small `rates` after which the paper cuts its series.

    The policy optimises the objective with these `parts` cut, and the `results` are cut at that
    policy. Whatever is not named is exact. `is_uniform` if the whole objective has one order.
    """

    rates: tuple[str, ...]
    parts: Mapping[str, int] = field(default_factory=dict)
    results: Mapping[str, int] = field(default_factory=dict)
    is_uniform: bool = True


@dataclass(frozen=True)
class Factor:
    """What multiplies a part in the objective, and also where the part itself `is_printed`."""

    formula: Formula
    is_printed: bool = True


@dataclass(frozen=True, eq=False)
class Account:
    """A model or equations, each row's inputs, the columns' meanings, any series and factors."""

    model: Model
    results: Mapping[str, Formula]
    equations: Definitions
    inputs: Changes
    readings: tuple[Reading, ...] = ()
    series: Series | None = None
    factors: Mapping[str, Factor] = field(default_factory=dict)

    @property
    def has_own_objective(self) -> bool:
        """Whether a series or a factor makes its objective other than its model's."""
        return bool(self.factors or (self.series and self.series.parts))

    @cached_property
    def definitions(self) -> Definitions:
        """How the stated model's names follow from each other."""
        return definitions_of(self.model, self.results)

    @cached_property
    def plain(self) -> dict[str, float]:
        """The parameters that are written as numbers, and are not decided."""
        written, values = self.model.definitions, self.model.parameters
        return {
            name: values[name]
            for name, formula in written.items()
            if not formula.names & written.keys() and name not in self.model.decisions
        }

    @cached_property
    def whole(self) -> set[str]:
        """The decisions that are whole numbers."""
        return set(self.model.integers)

    @cached_property
    def _held(self) -> dict[frozenset[str], Definitions]:
        return {}

    def holding(self, names: frozenset[str]) -> Definitions:
        """Return the definitions that remain once these symbols have known values."""
        if names not in self._held:
            self._held[names] = hold(self.model, self.results, names)
        return self._held[names]

    def undecided(self, names: frozenset[str]) -> list[str]:
        """Return the decisions that are still open once these symbols are known."""
        return unknowns(self.model.decisions, self.holding(names), names)

    def is_whole(self, name: str) -> bool:
        """Say whether a symbol is a whole decision, which has no rounding."""
        return meaning(name, self.definitions) in self.whole

    def symbol(self, result: str) -> str:
        """Return the paper's own symbol for a result, if it has one."""
        return next((name for name, f in self.results.items() if f.text == result), result)

    def value_of(self, name: str, size: int) -> Floats:
        """Return the value that an input has in each row, NaN where a formula gives it."""
        own = self.inputs.get(name, np.full(size, np.nan))
        return np.where(np.isnan(own), self.plain.get(name, np.nan), own)

    def with_inputs(self, changes: Changes) -> "Account":
        """Return the account with other inputs in some rows."""
        inputs: Columns = dict(self.inputs)
        for name, new in changes.items():
            inputs[name] = np.where(np.isnan(new), inputs.get(name, np.nan), new)
        return replace(self, inputs=inputs)

    def with_readings(self, *readings: Reading) -> "Account":
        """Return the account with other meanings for some columns."""
        return replace(self, readings=(*self.readings, *readings))
