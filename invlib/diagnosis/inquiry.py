"""What every cause works from: the rows of a study, and how far each number is from agreeing."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from invlib.audit.numbers import Number, Numbers, Route, describe, plain
from invlib.audit.recompute import Outcome
from invlib.audit.rows import Row
from invlib.audit.symbols import definitions_of, meaning
from invlib.audit.verdicts import DECISION_ERROR, OBJECTIVE_ERROR
from invlib.audit.wording import listed

if TYPE_CHECKING:
    from invlib.audit.study import Study

Floats: TypeAlias = NDArray[np.float64]
Item = TypeVar("Item")


@dataclass(frozen=True, eq=False)
class Case:
    """An example or a row of a table.

    `numbers` are those that follow from the `inputs` alone, and so can test a cause. `failing`
    are those of them that do not agree. `open` are all of the row's that want an explanation.
    """

    row: int
    where: str
    place: str
    inputs: Mapping[str, float]
    numbers: tuple[Number, ...]
    failing: tuple[Number, ...]
    open: tuple[Number, ...]
    printed: Floats
    tolerance: Floats

    def misfit(self, values: Mapping[str, float]) -> Floats:
        """Return each number's error in units of its last digit: it agrees from -1 to 1.

        Errors larger than the number itself are damped, so that one of them cannot steer a fit.
        """
        gap = np.array([values[number.name] for number in self.numbers]) - self.printed
        size = np.maximum(np.abs(self.printed), 1000 * self.tolerance)
        gap[~np.isfinite(gap)] = np.nan
        return np.asarray(np.arcsinh(gap / size) * size / self.tolerance)

    def agrees(self, values: Mapping[str, float]) -> bool:
        """Say whether every number agrees with these values."""
        return bool(np.all(np.abs(self.misfit(values)) <= 1))

    def freeing(self, name: str) -> "Case":
        """Return the case without its own value for an input."""
        return replace(self, inputs={key: x for key, x in self.inputs.items() if key != name})

    def only(self, number: Number) -> "Case":
        """Return the case as if it printed just this number."""
        at = [self.numbers.index(number)]
        return replace(
            self, numbers=(number,), printed=self.printed[at], tolerance=self.tolerance[at]
        )


class Inquiry:
    """A study under diagnosis.

    Causes are tested by the paper's equations if it gives them, since its numbers came from
    those, and otherwise exactly. `shown` has the words for inputs that have no name of their own.
    """

    def __init__(
        self,
        study: "Study",
        numbers: Numbers,
        wanted: Collection[int],
        shown: Mapping[str, str],
        as_printed: Sequence[Row] = (),
    ) -> None:
        self.study, self.numbers, self.wanted, self.shown = study, numbers, wanted, shown
        self.as_printed = as_printed or study.rows  # before any input was mended
        self.route: Route = "equations" if study.has_equations else "exact"
        self.definitions = definitions_of(study.model, study.results)
        self._optima: dict[int, Outcome] = {}
        by_row: defaultdict[int, list[Number]] = defaultdict(list)
        for number in numbers:
            by_row[number.row].append(number)
        self.cases = [self._case(row, members) for row, members in by_row.items()]

    def _case(self, at: int, members: Sequence[Number]) -> Case:
        row = self.study.rows[at]
        unsettled = [n for n in members if n.differs or n.by_exact.value is None]
        open_ = [n for n in unsettled if n.index in self.wanted]
        numbers = [
            n
            for n in members
            if not row.from_printed.get(n.name) and n.name not in row.inputs
            if n.by(self.route).holds or n in open_
        ]
        failing = [n for n in numbers if not n.by(self.route).holds]
        printed = np.array([float(n.printed.value) for n in numbers])
        unit = np.array([float(n.printed.unit) for n in numbers])
        is_objective = [self.meaning(n.name) == "objective" for n in numbers]
        doubt = np.abs(printed) * np.where(is_objective, OBJECTIVE_ERROR, DECISION_ERROR)
        stated = self.as_printed[at].inputs
        place = f"{row.where}, {describe(stated)}" if stated else row.where
        mends = {self.shown.get(n, n): x for n, x in row.inputs.items() if stated.get(n) != x}
        if mends:
            place += f" (taking {listed(f'{name} as {plain(x)}' for name, x in mends.items())})"
        return Case(
            *(at, row.where, place, row.inputs),
            *(tuple(numbers), tuple(failing), tuple(open_)),
            *(printed, np.maximum(unit + np.minimum(doubt, unit / 100), doubt)),
        )

    def meaning(self, name: str) -> str:
        """Return the result that a paper's symbol renames."""
        return meaning(name, self.definitions)

    def optima(self, cases: Sequence[Case]) -> list[Outcome]:
        """Return the exact optimum of each case."""
        new = [case for case in cases if case.row not in self._optima]
        outcomes = self.study.recompute([case.inputs for case in new])
        self._optima.update(zip((case.row for case in new), outcomes, strict=True))
        return [self._optima[case.row] for case in cases]

    def without(self, explained: Iterable[Number]) -> "Inquiry":
        """Return the inquiry that remains once these numbers are explained."""
        if not (done := {number.index for number in explained}):
            return self
        rest = Inquiry(
            self.study, self.numbers, set(self.wanted) - done, self.shown, self.as_printed
        )
        rest._optima = self._optima
        return rest

    def mended(self, changes: Mapping[int, Mapping[str, float]]) -> "Inquiry":
        """Return the inquiry that remains once some inputs are changed, row by row."""
        if not changes:
            return self
        rows = tuple(
            replace(row, inputs={**row.inputs, **changes.get(at, {})})
            for at, row in enumerate(self.study.rows)
        )
        study = replace(self.study, rows=rows)
        return Inquiry(study, study.numbers(), self.wanted, self.shown, self.as_printed)


def spread(items: Sequence[Item], count: int) -> list[Item]:
    """Return at most `count` items, evenly spaced and clear of the ends.

    >>> spread(range(10), 2), spread("ab", 5)
    ([2, 7], ['a', 'b'])
    """
    count = min(count, len(items))
    return [items[(2 * at + 1) * len(items) // (2 * count)] for at in range(count)]
