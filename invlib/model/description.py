"""What can be read from a model without solving it."""

from collections.abc import Iterator, Mapping
from types import MappingProxyType
from typing import Any

import numpy as np

from invlib.errors import InputError
from invlib.formula import Formula
from invlib.model.batch import complaints
from invlib.model.definition import Definition
from invlib.model.reading import Written, WrittenStock


class Amounts(Mapping[str, float]):
    """Named numbers that cannot be changed. Unlike a mapping proxy, they can be pickled."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self._values = {name: float(value) for name, value in values.items()}

    def __getitem__(self, name: str) -> float:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __hash__(self) -> int:
        return hash(frozenset(self._values.items()))

    def __repr__(self) -> str:
        return repr(self._values)


class Description:
    """A valid model, as it was written."""

    __slots__ = ("_definition", "_values")

    def __init__(self, written: Written) -> None:
        self._definition = definition = Definition(written)
        with np.errstate(all="ignore"):
            for where, message in complaints(definition, {}, 1):
                if where.any():
                    raise InputError(message)
            bounds = definition.widest_bounds(definition.base({}))
            unset = (name for name in definition.decided if name not in written.parameters)
            self._values = definition.resolve({name: _typical(*bounds[name]) for name in unset})

    @property
    def parameters(self) -> Mapping[str, float]:
        """The value of each parameter."""
        return Amounts({name: self._values[name] for name in self._definition.names})

    @property
    def definitions(self) -> Mapping[str, Formula]:
        """Each parameter as it was written."""
        return MappingProxyType(self._definition.written.parameters)

    @property
    def formulas(self) -> Mapping[str, Formula]:
        """The keys that were given as formulas, as they were written."""
        return MappingProxyType(self._definition.formulas)

    @property
    def terms(self) -> Mapping[str, Formula]:
        """Each term as it was written."""
        return MappingProxyType(self._definition.written.terms)

    @property
    def stocks(self) -> Mapping[str, WrittenStock]:
        """The long form's stocks, each with the formulas `start`, `end` and `slope`."""
        return MappingProxyType(self._definition.written.stocks)

    @property
    def conditions(self) -> tuple[Formula, ...]:
        """The boundary conditions and the constraints."""
        return self._definition.written.conditions

    @property
    def decisions(self) -> tuple[str, ...]:
        """The names of `T` or `cycles`, any `stockout_time`, and the decided parameters."""
        return self._definition.decisions

    @property
    def integers(self) -> tuple[str, ...]:
        """The decisions that are whole numbers."""
        ranges, counted = self._definition.written.ranges, "horizon" in self.formulas
        whole = {name for name, own in ranges.items() if own.whole}.union(["cycles"] * counted)
        return tuple(name for name in self.decisions if name in whole)

    @property
    def outputs(self) -> tuple[str, ...]:
        """The names of a solution's numbers: its results, decided parameters and totals."""
        own = self._definition
        return tuple(dict.fromkeys([*own.numbers, *own.decided, *own.compiled.totals]))

    @property
    def bounds(self) -> Mapping[str, tuple[float, float]]:
        """The bounds that `decide` sets. One that uses other decisions is given at its widest."""
        with np.errstate(all="ignore"):
            bounds = self._definition.widest_bounds(self._values)
        return {name: (float(low), float(high)) for name, (low, high) in bounds.items()}

    @property
    def maximises(self) -> bool:
        """Whether the objective is maximised, as profit is in any model with a price."""
        return self._definition.maximises

    @property
    def warnings(self) -> tuple[str, ...]:
        """Sentences on formulas that may have been meant in another way than they were read."""
        formulas = self._definition.written.labelled()
        return tuple(dict.fromkeys(text for _, formula in formulas for text in formula.warnings))

    def to_tables(self) -> dict[str, dict[str, Any]]:
        """Return the tables from which `Model.from_tables` builds this model again."""
        return self._definition.written.tables()


def _typical(low: Any, high: Any) -> Any:
    return np.float64(next((x for x in ((low + high) / 2, low, high) if np.isfinite(x)), 0))
