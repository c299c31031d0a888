"""What an account would have the paper print, for many trial inputs at once.

Each number is forecast twice: at the account's `best` policy, and `held` at the printed one, since
papers also compute results from a rounded decision or from one that is slightly off.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, cast

import numpy as np

from invlib.audit.changes import result_of
from invlib.diagnosis.account import Account, Changes
from invlib.diagnosis.arrays import Columns, Floats, Ints, Mask, filled, take
from invlib.diagnosis.edges import Loss, kept_on_bounds
from invlib.diagnosis.newton import nearest_minimum
from invlib.diagnosis.quantities import decisions_from, derive, evaluate, is_tied, solve, symbols_in
from invlib.diagnosis.series import restated
from invlib.diagnosis.sheet import Sheet
from invlib.formula import Formula
from invlib.formula.tree import Name

View = Literal["best", "held"]
Manner = Literal["full", "hasty", "lenient"]
MOST_STEPS, HASTY_STEPS = 9, 3  # of Newton's method
FAR = 20  # a printed decision this many times the optimum's is no start for Newton's method


class Request(NamedTuple):
    """Some `rows` of the sheet, with some `changes` to their inputs."""

    changes: Changes
    rows: Ints


class Source(NamedTuple):
    """A `column` that gives a decision: it prints `factor` times the symbol `name`."""

    column: int
    name: str
    factor: float


@dataclass(frozen=True)
class Guide:
    """An optimum for each row to start from, and the rows in which Newton's method can be trusted.

    It cannot where the optimum lies on a bound, a constraint or a jump. A row that has no best
    policy is `local`: its optimum is the one that the printed policy leads to.
    """

    policy: Columns = field(default_factory=dict)
    smooth: Mask | None = None
    local: Mask | None = None


@dataclass(frozen=True)
class Forecast:
    """The `cells` of each row that was asked for, and the `quantities` behind them."""

    cells: Floats
    quantities: Columns


class Forecaster:
    """Forecasts a sheet under one account.

    Unless its `manner` is full, it takes only a few steps from a fully printed policy. If those do
    not reach the optimum, a hasty one gives up, and a lenient one takes the point that it reached,
    which is enough to steer a fit.
    """

    def __init__(
        self, sheet: Sheet, account: Account, guide: Guide, manner: Manner = "full"
    ) -> None:
        self.manner = manner
        self.sheet, self.account, self.guide = sheet, account, guide
        self.continuous = [name for name in account.model.decisions if name not in account.whole]
        self.meant = np.full(sheet.index.shape, -1)  # the reading of each cell, if it has one
        for at, reading in enumerate(account.readings):
            self.meant[reading.rows, reading.column] = at
        layouts = np.where(sheet.testable, self.meant, -2)
        self._layouts, self._layout_of = np.unique(layouts, axis=0, return_inverse=True)
        self._sources: dict[tuple[int, frozenset[str]], list[Source]] = {}
        read = (name for reading in account.readings for name in reading.quantity.names)
        self.wanted = {*map(result_of, sheet.names), *read, *account.model.decisions}
        self.wanted |= {"T", "objective"}

    def sources(self, row: int, given: Collection[str] | None = None) -> list[Source]:
        """Return the columns that print a row's policy, beyond the symbols that it is `given`."""
        if given is None:
            given = [name for name, x in self.account.inputs.items() if not np.isnan(x[row])]
        known = symbols_in(self.account, given)
        if (key := (int(self._layout_of[row]), known)) not in self._sources:
            self._sources[key] = found = []
            offered = self._symbols(self._layouts[key[0]])
            for source in sorted(offered, key=lambda s: not self.account.is_whole(s.name)):
                left = self.account.undecided(known | {source.name})
                if len(left) < len(self.account.undecided(known)):
                    found.append(source)
                    known |= {source.name}
        return self._sources[key]

    def _symbols(self, layout: Ints) -> Iterator[Source]:
        for column, meant in enumerate(layout.tolist()):
            if meant == -1 and not self.sheet.changes[column]:
                yield Source(column, self.sheet.names[column], 1)
            elif meant >= 0 and isinstance((r := self.account.readings[meant]).quantity.tree, Name):
                yield Source(column, r.quantity.tree.id, r.factor)

    def forecast(
        self,
        requests: Sequence[Request],
        view: View = "best",
        printed: Floats | None = None,
        also: Collection[str] = (),
    ) -> Forecast:
        """Forecast the rows of all requests in turn, with `also` these quantities.

        The held view takes its policy from `printed`, if that is given in place of the sheet's.
        """
        rows, inputs = self.inputs_of(requests)
        policies = self.sheet.printed[rows] if printed is None else printed
        wanted = self.wanted | set(also)
        found = {name: np.full(len(rows), np.nan) for name in wanted}
        for at, values, sources in self.groups(rows, inputs):
            shown = {s.name: policies[at, s.column] / s.factor for s in sources}
            if view == "best" or shown:
                held = values | shown if view == "held" else values
                for name, column in self._solve(rows[at], held, shown, wanted).items():
                    found[name][at] = column
        cells = self.read(rows, found)
        if (changed := self.sheet.base[rows] >= 0).any():
            bases = [Request(c, (b := self.sheet.base[at])[b >= 0]) for c, at in requests]
            cells[changed] = self._as_changes(cells[changed], bases)
        return Forecast(cells, found)

    def _as_changes(self, cells: Floats, bases: Sequence[Request]) -> Floats:
        """Turn results into percentage changes from their bases, each of which is solved once."""
        distinct = [np.unique(request.rows, return_inverse=True) for request in bases]
        once = [Request(r.changes, rows) for r, (rows, _) in zip(bases, distinct, strict=True)]
        firsts = np.cumsum([0, *(len(rows) for rows, _ in distinct)])
        at = np.concatenate([first + at for first, (_, at) in zip(firsts, distinct, strict=False)])
        before = self.forecast(once).cells[at]
        return np.where(self.sheet.changes, 100 * (cells - before) / before, cells)

    def read(self, rows: Ints, quantities: Columns) -> Floats:
        """Return the cells of some rows from their quantities."""
        cells = np.array([quantities[result_of(name)] for name in self.sheet.names]).T
        for at, reading in enumerate(self.account.readings):
            mine = self.meant[rows, reading.column] == at
            value = filled(reading.factor * reading.quantity(quantities), len(rows))
            cells[mine, reading.column] = value[mine]
        return cells

    def quantity(self, row: int, column: int) -> tuple[Formula, float]:
        """Return what a cell holds: a quantity, and the factor by which it is multiplied."""
        if (meant := self.meant[row, column]) < 0:
            return Formula(Name(result_of(self.sheet.names[column]))), 1
        return self.account.readings[meant].quantity, self.account.readings[meant].factor

    def inputs_of(self, requests: Sequence[Request]) -> tuple[Ints, Columns]:
        """Return the rows of all requests in turn, and their inputs."""
        rows = np.concatenate([np.zeros(0, int), *(request.rows for request in requests)])
        names = dict.fromkeys([*self.account.inputs, *(n for r in requests for n in r.changes)])
        inputs = {name: self.account.value_of(name, self.sheet.size)[rows] for name in names}
        first = 0
        for changes, own in requests:
            for name, values in changes.items():
                new, old = values[own], inputs[name][first : first + len(own)]
                np.copyto(old, new, where=~np.isnan(new))
            first += len(own)
        return rows, inputs

    def groups(self, rows: Ints, inputs: Columns) -> Iterator[tuple[Ints, Columns, list[Source]]]:
        """Yield the entries that set the same names and print the same policy, with those."""
        optional = [name for name in inputs if name not in self.account.plain]
        keys = np.array([self._layout_of[rows], *(np.isnan(inputs[name]) for name in optional)]).T
        kinds: dict[tuple[tuple[str, ...], tuple[Source, ...]], list[Ints]] = {}
        for key in keys[:1] if (keys == keys[:1]).all() else np.unique(keys, axis=0):
            at = np.flatnonzero((keys == key).all(axis=1))
            given = tuple(name for name, x in inputs.items() if not np.isnan(x[at[0]]))
            kinds.setdefault((given, tuple(self.sources(rows[at[0]], given))), []).append(at)
        for (given, sources), members in kinds.items():
            at = np.concatenate(members)
            yield at, {name: inputs[name][at] for name in given}, list(sources)

    def _solve(self, rows: Ints, values: Columns, shown: Columns, wanted: set[str]) -> Columns:
        """Return quantities at the optimum that lies near the printed policy, or else the best."""
        account, count = self.account, len(rows)
        fixed = decisions_from(account, values, count)
        start = decisions_from(account, values | shown, count)
        if account.equations or is_tied(account, values, fixed):
            found = solve(account, values, count, wanted)
        else:
            policy = self._nearby(rows, values, fixed, start)
            near = np.isfinite(np.array(list(policy.values()))).all(axis=0)
            found = {name: np.full(count, np.nan) for name in wanted}
            far = ~near & ~self._trusted(rows, start)
            for at, known in ((near, self._parameters(values) | policy), (far, values)):
                if size := int(at.sum()):
                    for name, column in solve(account, take(known, at), size, wanted).items():
                        found[name][at] = column
        if not (account.series or account.factors):
            return found
        at_policy = self._parameters(values) | {n: found[n] for n in account.model.decisions}
        cut = restated(account, at_policy, count)
        if account.equations:
            return found | {name: x for name, x in cut.items() if name in wanted}
        return derive(account, evaluate(account.model, at_policy, count) | cut, count, wanted)

    def _parameters(self, values: Columns) -> Columns:
        symbols = symbols_in(self.account, values)
        return {name: x for name, x in values.items() if name not in symbols}

    def _trusted(self, rows: Ints, start: Columns) -> Mask:
        """Say where a search near the printed policy stands in for the global one."""
        if self.account.has_own_objective:
            return np.ones(len(rows), bool)  # the solver knows no such objective
        if self.guide.smooth is None or not self.account.whole <= start.keys():
            return np.zeros(len(rows), bool)
        return self.guide.smooth[rows]

    def starts(self, rows: Ints, printed: Columns) -> tuple[Columns, Columns]:
        """Return the policy to start from, printed as far as that is plausible, and the guide's."""
        unknown = np.full(self.sheet.size, np.nan)
        guided = {n: self.guide.policy.get(n, unknown)[rows] for n in self.account.model.decisions}
        first = dict(guided)
        for name, value in printed.items():
            wild = (np.abs(np.log(value / guided[name])) > np.log(FAR)) & (guided[name] != 0)
            wild |= ~np.isfinite(value)
            first[name] = np.where(wild, guided[name], value)
        return first, guided

    def _nearby(self, rows: Ints, values: Columns, fixed: Columns, printed: Columns) -> Columns:
        """Return every decision by Newton's method, with whole numbers held. NaN if it fails."""
        account = self.account
        if len(fixed) == len(account.model.decisions):
            return fixed
        first, guided = self.starts(rows, printed)
        policy = first | fixed
        free = [name for name in self.continuous if name not in fixed]
        trusted = self._trusted(rows, printed)
        if not free:
            return {name: np.where(trusted, x, np.nan) for name, x in policy.items()}
        known = self._parameters(values) | policy

        def loss(at: Ints, points: Floats) -> Floats:
            trial = take(known, at) | dict(zip(free, points.T, strict=True))
            if account.has_own_objective:
                objective = restated(account, trial, len(at))["objective"]
            else:
                objective = evaluate(account.model, trial, len(at), True)["objective"]
            return -objective if account.model.maximises else objective

        found = np.full((len(rows), len(free)), np.nan)
        tried, pins, bounded = found.copy(), found.copy(), cast(Loss, loss)
        if account.has_own_objective:
            bounded, pins = kept_on_bounds(account.model, free, known, loss)
        is_hasty = self.manner != "full" and printed.keys() >= set(free)
        if is_lenient := is_hasty and self.manner == "lenient":
            is_hasty = is_lenient = all((first[name] == printed[name]).all() for name in free)
        steps = HASTY_STEPS if is_hasty else MOST_STEPS
        for start in (first, guided):
            points = np.array([start[name] for name in free]).T
            again = (
                trusted & np.isnan(found[:, 0]) & ~np.isclose(points, tried, 0.05, 0).all(axis=1)
            )
            if start is first or not is_hasty:
                starts = np.where(again[:, None], points, np.nan)
                found[again] = nearest_minimum(bounded, starts, steps, is_lenient)[again]
            tried = points
        found = np.where(np.isnan(pins) | np.isnan(found), found, pins)
        if account.has_own_objective and self.guide.smooth is not None:
            # An optimum on an edge stays there, unless Newton's method has found a better one.
            edge = np.flatnonzero(~self.guide.smooth[rows] & np.isfinite(tried[:, 0]))
            if len(edge):
                stays = edge[~(loss(edge, found[edge]) < loss(edge, tried[edge]))]
                found[stays] = tried[stays]
        return policy | dict(zip(free, found.T, strict=True))
