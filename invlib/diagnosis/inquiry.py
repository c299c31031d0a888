"""What every cause works from: the printed numbers, the account so far, and what is left."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from invlib.audit.numbers import Numbers, Route, describe, plain
from invlib.audit.recompute import Outcome
from invlib.audit.study import Study
from invlib.audit.wording import listed
from invlib.diagnosis.account import Account
from invlib.diagnosis.arrays import Floats, Ints, Mask, in_rows, spread
from invlib.diagnosis.comparison import Comparison, compare
from invlib.diagnosis.forecast import Forecaster, Guide, Request
from invlib.diagnosis.literals import name_literals
from invlib.diagnosis.optima import optima
from invlib.diagnosis.sheet import Sheet

LEAD_ROWS = 4  # rows on which a cause is sought, before it is tried on all
MOST_LEAD_TABLES = 4
NEARLY_ALL = 0.75  # a table with this share of the failing rows needs no search of its own
WIDESPREAD = 0.2  # the share of a table's rows that must fail for a common cause to be sought


@dataclass(frozen=True, eq=False)
class Inquiry:
    """A study under diagnosis.

    Causes are tested by the paper's equations if it gives them, since its numbers came from
    those, and otherwise exactly.

    Attributes:
        study: The study as it is typed, with names for its bare numbers.
        sheet: The printed numbers. Each mask of cells has its shape.
        account: The study, with the causes found so far.
        comparison: The account's forecast of each cell.
        guide: The account's optimum in each row.
        open: The cells that still want an explanation.
        evidence: The cells that can test a cause: all but those that are explained otherwise.
        amended: The cells that a cause has moved.
        shown: Words for the inputs that are written as bare numbers.
        scope: The rows that it is confined to.
        by_policy: Whether edits are screened by the printed policy, and not by its results.
    """

    study: Study
    sheet: Sheet
    account: Account
    comparison: Comparison
    guide: Guide
    open: Mask
    evidence: Mask
    amended: Mask
    shown: Mapping[str, str]
    scope: Mask
    by_policy: bool = False
    _solved: dict[object, Outcome] = field(default_factory=dict)

    @classmethod
    def of(cls, study: Study, numbers: Numbers, open_numbers: Numbers) -> "Inquiry":
        """Begin with the study as it is typed. `study.missing` names inputs that were fitted."""
        model, shown = name_literals(study.model)
        sheet = Sheet(study, numbers)
        account = Account(model, study.results, study.equations, sheet.inputs)
        route: Route = "equations" if study.has_equations else "exact"
        open_ = sheet.cells(open_numbers)
        holding = sheet.cells(Numbers(number for number in numbers if number.by(route).holds))
        rows = np.arange(sheet.size)
        guide, best = optima(sheet, account, Guide(), rows)
        comparison = compare(Forecaster(sheet, account, guide), rows, best, rough=False)
        evidence = sheet.testable & (open_ | holding)
        cells = open_, evidence, np.zeros_like(open_)
        return cls(
            replace(study, model=model), sheet, account, comparison, guide, *cells, shown, rows >= 0
        )

    def taking(self, account: Account, rows: Ints) -> "Inquiry":
        """Return the inquiry under an account that differs in these rows, solved in full."""
        guide, best = optima(self.sheet, account, self.guide, rows)
        new = compare(
            Forecaster(self.sheet, account, guide),
            rows,
            best,
            bool(account.series or account.factors),
        )
        comparison = self.comparison.updated(rows, new)
        amended = self.amended | moved(self.comparison, comparison)
        after = replace(self, account=account, comparison=comparison, guide=guide, amended=amended)
        wrong = np.abs(after.exact - self.sheet.printed) > comparison.tolerance
        wrong |= after.is_local
        return replace(after, open=self.open & ~(amended & comparison.agrees & ~wrong))

    def trying(self, account: Account, rows: Ints) -> Comparison:
        """Return a quick comparison of some rows under another account.

        It accounts for nothing in a row where it has no optimum, not even a local one.
        """
        forecaster = Forecaster(self.sheet, account, self.guide)
        best = forecaster.forecast([Request({}, rows)]).cells
        found = compare(forecaster, rows, best, rough=True)
        return replace(found, held=np.where(np.isnan(best), np.nan, found.held))

    def without(self, explained: Mask) -> "Inquiry":
        """Return the inquiry that remains once these cells are explained."""
        evidence = self.evidence & ~(explained & ~self.comparison.agrees)
        return replace(self, open=self.open & ~explained, evidence=evidence)

    def within(self, rows: Mask) -> "Inquiry":
        """Return the inquiry as if the study had only these rows."""
        open_, evidence = self.open & rows[:, None], self.evidence & rows[:, None]
        return replace(self, open=open_, evidence=evidence, scope=self.scope & rows)

    @property
    def places(self) -> int:
        """The number of places, such as the one it is confined to, in which a cause is sought."""
        return 1 if self.scope.all() else len(self.sheet.tables())

    def exactly(self, cases: Sequence[Mapping[str, float]]) -> list[Outcome]:
        """Return the stated model's results for some inputs and decisions, each solved once."""
        keys = [tuple(sorted(case.items())) for case in cases]
        new = [key for key in dict.fromkeys(keys) if key not in self._solved]
        self._solved.update(zip(new, self.study.recompute([*map(dict, new)]), strict=True))
        return [self._solved[key] for key in keys]

    @property
    def route(self) -> Route:
        """The verdict that causes must account for."""
        return "equations" if self.account.equations else "exact"

    @cached_property
    def forecaster(self) -> Forecaster:
        """Forecasts under the account, with trial inputs."""
        return Forecaster(self.sheet, self.account, self.guide)

    @cached_property
    def steerer(self) -> Forecaster:
        """The same, but exact only near the printed policy."""
        return Forecaster(self.sheet, self.account, self.guide, "lenient")

    @cached_property
    def failing(self) -> Mask:
        """The cells of the evidence that the account does not give."""
        return self.evidence & ~self.comparison.agrees

    @cached_property
    def troubled(self) -> Mask:
        """The rows that fail in more than results that come from the rounded optimum."""
        return in_rows(self.failing & ~self.comparison.to_the_digit)

    @cached_property
    def is_local(self) -> Mask:
        """The cells of the rows in which the account has an optimum that is only local."""
        cells = np.zeros_like(self.open)
        if self.guide.local is not None and not self.account.has_own_objective:
            cells[self.guide.local] = True
        return cells

    @cached_property
    def exact(self) -> Floats:
        """Each cell by the stated model, with the inputs and readings of the account."""
        values = np.array([number.by_exact.value for number in self.sheet.numbers], float)
        exact = np.where(self.sheet.index >= 0, values[self.sheet.index], np.nan)
        if not self.account.equations:
            best = np.where(self.is_local, np.nan, self.comparison.best)
            return np.where(self.amended, best, exact)
        if len(rows := np.flatnonzero(self.amended.any(axis=1))):
            solver = Forecaster(
                self.sheet, replace(self.account, equations={}, series=None), Guide()
            )
            found = solver.forecast([Request({}, rows)]).cells
            exact[rows] = np.where(self.amended[rows], found, exact[rows])
        return exact

    @cached_property
    def inputs(self) -> list[str]:
        """The inputs that the paper states as numbers."""
        stated = self.study.model.definitions.keys() - self.study.missing
        return [name for name in self.account.plain if name in stated]

    @cached_property
    def leads_by_table(self) -> list[Ints]:
        """The failing rows of each table in which many fail, the longest first."""
        fails = in_rows(self.failing & self.open) & self.troubled
        printed = self.evidence.any(axis=1)
        tables = [
            np.flatnonzero(table & fails)
            for table in self.sheet.tables()
            if (table & fails).sum() > WIDESPREAD * (table & printed).sum()
            if (table & fails).sum() > 1 or (table & printed).sum() <= 2
        ]
        return sorted(tables, key=len, reverse=True)

    @cached_property
    def leads(self) -> list[Ints]:
        """The failing rows in which to seek a common cause: all, then those of single tables."""
        if len(tables := self.leads_by_table) < 2:
            return tables
        every = np.sort(np.concatenate(tables))
        return [every, *(t for t in tables[:MOST_LEAD_TABLES] if len(t) < NEARLY_ALL * len(every))]

    def samples(self, count: int = LEAD_ROWS) -> Iterator[Ints]:
        """Yield a few rows from each lead."""
        return (spread(rows, count) for rows in self.leads)

    def values(self, row: int) -> dict[str, float]:
        """Return the inputs that the account sets in a row."""
        own = self.account.model.definitions.keys() - self.study.model.definitions.keys()
        inputs = {name: float(x[row]) for name, x in self.account.inputs.items() if name not in own}
        return {name: value for name, value in inputs.items() if not math.isnan(value)}

    def words(self, name: str) -> str:
        """Return what to call an input."""
        return self.shown.get(name, name)

    def as_written(self, text: str) -> str:
        """Return a message of the model's with its bare numbers in place of the names they got."""
        numbers = {name: str(plain(self.account.plain[name])) for name in self.shown}
        return re.sub(r"\w+", lambda word: numbers.get(word[0], word[0]), text)

    def place(self, row: int) -> str:
        """Return where a row is printed, and any inputs that the account takes otherwise."""
        where, stated = self.sheet.rows[row].where, self.sheet.rows[row].inputs
        place = f"{where}, {describe(stated)}" if stated else where
        mends = [
            f"{self.words(name)} as {plain(float(f'{value:.12g}'))}"
            for name, value in self.values(row).items()
            if value != stated.get(name, self.account.plain.get(name))
        ]
        return f"{place} (taking {listed(mends)})" if mends else place


def moved(before: Comparison, after: Comparison) -> Mask:
    """Return the cells whose forecast at the optimum differs, by enough to matter."""
    shifted = np.abs(after.best - before.best) > before.tolerance / 10
    appeared = np.isnan(after.best) != np.isnan(before.best)
    differs = shifted | appeared | (after.agrees != before.agrees)
    return np.asarray(differs & ~np.isnan(before.printed))
