"""A study's printed numbers as one table: a row for each case, and a column for each symbol."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from invlib.audit.changes import is_change, relative_error, result_of
from invlib.audit.numbers import Number, Numbers
from invlib.audit.study import Study
from invlib.audit.symbols import definitions_of, meaning
from invlib.audit.verdicts import DECISION_ERROR, OBJECTIVE_ERROR
from invlib.diagnosis.arrays import Columns, Mask

SENSITIVITY = 2  # times the relative rounding of a printed value, in one that is computed from it


class Sheet:
    """What was printed. Rows past those of the study are the bases of percentage changes.

    Attributes:
        names: The symbol of each column, and in `meanings` the result that it renames.
        where: The example or table of each row.
        inputs: The values that the rows set, NaN in a row that sets none.
        base: The row from which each row's changes are measured, or -1.
        index: Each cell's place among the study's `numbers`, or -1 if nothing is printed.
        printed: Each cell's value, and in `unit` one unit of its last digit.
        tolerance: The distance within which a value agrees with the cell.
        doubt: The solver's own error in it.
        derived: The cells that the paper computed from other printed values.
        testable: The cells that follow from their row's inputs, and so can test a cause.
    """

    def __init__(self, study: Study, numbers: Numbers) -> None:
        self.numbers, self.rows = numbers, study.rows
        self.names = list(dict.fromkeys(number.name for number in numbers))
        definitions = definitions_of(study.model, study.results)
        self.meanings = [meaning(name, definitions) for name in self.names]

        cases = [(row.where, tuple(row.inputs.items())) for row in study.rows]
        bases = {
            at: (row.where, tuple(row.base.of(row.inputs).items()))
            for at, row in enumerate(study.rows)
            if row.base
        }
        places = {base: len(cases) + at for at, base in enumerate(dict.fromkeys(bases.values()))}
        cases += places
        self.size = len(cases)
        self.where = np.array([where for where, _ in cases], object)
        self.base = np.full(self.size, -1)
        self.base[list(bases)] = [places[base] for base in bases.values()]
        self.inputs: Columns = {}
        for at, (_, inputs) in enumerate(cases):
            for name, value in inputs:
                if name not in self.inputs:
                    self.inputs[name] = np.full(self.size, np.nan)
                self.inputs[name][at] = value

        shape = self.size, len(self.names)
        self.index = np.full(shape, -1)
        self.printed, self.unit, self.doubt = np.full((3, *shape), np.nan)
        self.derived, self.testable = np.zeros((2, *shape), bool)
        for number in numbers:
            name, row, value = number.name, study.rows[number.row], float(number.printed.value)
            cell = number.row, self.names.index(name)
            is_objective = meaning(result_of(name), definitions) == "objective"
            error = relative_error(name, value, OBJECTIVE_ERROR if is_objective else DECISION_ERROR)
            self.index[cell], self.printed[cell] = number.index, value
            self.unit[cell], self.doubt[cell] = float(number.printed.unit), abs(value) * error
            self.derived[cell] = bool(row.from_printed.get(name))
            self.testable[cell] = name not in row.inputs
        self.tolerance = np.maximum(self.unit + np.minimum(self.doubt, self.unit / 100), self.doubt)
        for number in numbers:
            row = study.rows[number.row]
            sources = [row.printed[name] for name in row.from_printed.get(number.name, ())]
            share = sum(source.unit / abs(source.value) for source in sources if source.value)
            rounding = SENSITIVITY * float(share * abs(number.printed.value))
            self.tolerance[number.row, self.names.index(number.name)] += rounding
        self.changes = np.array([is_change(name) for name in self.names])

    def cells(self, numbers: Iterable[Number]) -> Mask:
        """Return the cells that hold these numbers."""
        return np.isin(self.index, [number.index for number in numbers])

    def at(self, cells: Mask) -> Numbers:
        """Return the numbers in these cells, in the study's order."""
        return Numbers(self.numbers[at] for at in np.sort(self.index[cells]) if at >= 0)

    def distinct(self, cells: Mask) -> Mask:
        """Return these cells but those that repeat a number of their column, to any digits."""
        kept = np.zeros_like(cells)
        for column in range(cells.shape[1]):
            rows = np.flatnonzero(cells[:, column])
            rows = rows[np.argsort(self.printed[rows, column], kind="stable")]
            values, units = self.printed[rows, column], self.unit[rows, column]
            kept[rows[:1], column] = True
            kept[rows[1:], column] = np.diff(values) > 0.99 * np.maximum(units[1:], units[:-1])
        return kept

    def tables(self) -> list[Mask]:
        """Return the rows of each example or table."""
        return list(self._tables)

    @cached_property
    def _tables(self) -> list[Mask]:
        return [self.where == where for where in dict.fromkeys(self.where)]
