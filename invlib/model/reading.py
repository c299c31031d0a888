"""Read the tables of a model into formulas, checking the shape of each entry."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from reprlib import repr as brief
from typing import Any, NamedTuple

import numpy as np

from invlib.errors import InputError, suggest
from invlib.formula import Formula, is_name, normalise_name
from invlib.model import keys as limits
from invlib.model.keys import ALWAYS_RESERVED, KEYS, OBJECTIVES, RESERVED, SCHEDULES, TABLES

_LISTS = (list, tuple, np.ndarray)
_VARIABLES = ("t", "T", "I", "stockout_time", "production_time", *limits.QUANTITIES)


class Range(NamedTuple):
    """The bounds of a decision. None is an upper bound of infinity."""

    low: Formula
    high: Formula | None
    whole: bool = False


class WrittenStock(NamedTuple):
    """A stock of the long form."""

    start: Formula
    end: Formula
    slope: Formula


@dataclass(frozen=True)
class Written:
    """A model as its author wrote it.

    Attributes:
        formulas: The short form's keys, or the long form's `minimise` or `maximise`.
        scenarios: A formula for each scenario, for some parameters and for `weights`.
    """

    formulas: Mapping[str, Formula]
    parameters: Mapping[str, Formula]
    terms: Mapping[str, Formula]
    stocks: Mapping[str, WrittenStock]
    conditions: tuple[Formula, ...]
    ranges: Mapping[str, Range]
    scenarios: Mapping[str, tuple[Formula, ...]]
    schedule: str | None

    @property
    def long(self) -> bool:
        """Whether this is the long form."""
        return "demand" not in self.formulas

    def labelled(self) -> list[tuple[str, Formula]]:
        """Return every formula, with its place in a file."""
        found = [(f"parameters.{name}", x) for name, x in self.parameters.items()]
        found += [(f"terms.{name}", x) for name, x in self.terms.items()]
        found += [(f"stocks.{name}", x) for name, own in self.stocks.items() for x in own]
        found += [(f"model.{key}", x) for key, x in self.formulas.items()]
        found += [("model.conditions", x) for x in self.conditions]
        found += [(f"decide.{name}", x) for name, own in self.ranges.items() for x in own[:2] if x]
        return found + [(f"scenarios.{name}", x) for name, xs in self.scenarios.items() for x in xs]

    def tables(self) -> dict[str, dict[str, Any]]:
        """Return the tables from which `read` gives this again. Empty ones are left out."""
        model: dict[str, Any] = dict(self.formulas)
        model |= {"schedule": self.schedule} if self.schedule else {}
        model |= {"conditions": list(self.conditions)} if self.conditions else {}
        tables: dict[str, dict[str, Any]] = {
            "parameters": dict(self.parameters),
            "terms": dict(self.terms),
            "stocks": {
                k: {"over": [x.start, x.end], "slope": x.slope} for k, x in self.stocks.items()
            },
            "model": model,
            "decide": {k: [x.low, x.high, *["integer"] * x.whole] for k, x in self.ranges.items()},
            "scenarios": {name: list(values) for name, values in self.scenarios.items()},
        }
        return {name: table for name, table in tables.items() if table}


def read(keys: Mapping[str, Any], tables: Mapping[str, Any]) -> Written:
    """Read the keys of [model], and the other tables by name."""
    for name, table in tables.items():
        if not isinstance(table, Mapping | None):
            raise InputError(f"{name}: expected a table of names and values.")
    return _Reader(keys, {name: tables.get(name) or {} for name in TABLES}).written()


class _Reader:
    def __init__(self, keys: Mapping[str, Any], tables: Mapping[str, Mapping[str, Any]]) -> None:
        allowed = [*KEYS, *OBJECTIVES, "conditions", "schedule"]
        for key in keys:
            if key not in allowed:
                raise InputError(f"model: unknown key {key!r}. {suggest(str(key), allowed)}")
        self.keys = {key: value for key, value in keys.items() if value is not None}
        self.long = bool(tables["stocks"] or self.keys.keys() & OBJECTIVES.keys())
        self._check_form()
        for table, most in (
            ("parameters", limits.MAX_PARAMETERS),
            ("terms", limits.MAX_TERMS),
            ("stocks", limits.MAX_STOCKS),
        ):
            if len(tables[table]) > most:
                raise InputError(f"{table}: a model can have at most {most:,}.")
        self.owners: dict[str, str] = {}
        self.tables = {table: self._named(table, tables[table]) for table in TABLES}
        self.stocks = list(self.tables["stocks"]) if self.long else ["I"]
        names = [name for table in self.tables.values() for name in table]
        self.names = {*names, *_VARIABLES[: 2 if self.long else None]}

    def _check_form(self) -> None:
        aims = [key for key in self.keys if key in OBJECTIVES]
        if not self.long and "demand" not in self.keys:
            raise InputError("model.demand: every model needs a demand, and none is given.")
        if len(aims) > 1:
            raise InputError(f"model: give one objective, not both {aims[0]} and {aims[1]}.")
        if self.long and (short := [key for key in self.keys if key in (*KEYS, "schedule")]):
            raise InputError(
                f"model.{short[0]}: it is a key of the short form, and cannot stand beside "
                f"{aims[0] if aims else '[stocks]'}. In the long form, write it into the stocks' "
                "slopes and the objective. In the short form, add costs as other_cost."
            )
        if self.long and not aims:
            raise InputError(
                'model: a model with [stocks] needs an objective, such as minimise = "(A + HC)/T".'
            )

    def _named(self, table: str, entries: Mapping[str, Any]) -> dict[str, Any]:
        named: dict[str, Any] = {}
        defines = table in ("parameters", "terms", "stocks")
        for text, value in entries.items():
            if not isinstance(text, str) or not is_name(text):
                raise InputError(
                    f"{table}: {text!r} is not a name. "
                    "Use a letter, then letters, digits and underscores."
                )
            name, where = normalise_name(text), f"{table}.{text}"
            reserved = ALWAYS_RESERVED | {"T"} if table == "stocks" else ALWAYS_RESERVED
            if table != "decide" and name in (reserved if self.long else RESERVED):
                raise InputError(f"{where}: {name!r} is a reserved name. Choose another.")
            if name in named:
                raise InputError(f"{where}: it is another spelling of {name!r}.")
            if (owner := self.owners.get(name)) and (defines or owner != "parameters"):
                raise InputError(f"{where}: {name!r} is already defined in [{owner}].")
            if defines:
                self.owners[name] = table
            named[name] = value
        return named

    def _parse(self, value: Any, where: str) -> Formula:
        return Formula.parse(value, where, self.names, self.stocks, self.tables["terms"])

    def written(self) -> Written:
        tables, keys = self.tables, self.keys
        stocks = {name: self._stock(name, x) for name, x in tables["stocks"].items()}
        self.names.update(
            name for own in stocks.values() for name in own.start.names | own.end.names
        )
        return Written(
            formulas={
                OBJECTIVES.get(key, key): self._parse(keys[key], f"model.{key}")
                for key in (*KEYS, *OBJECTIVES)
                if key in keys
            },
            parameters={name: self._parameter(name, x) for name, x in tables["parameters"].items()},
            terms={name: self._parse(x, f"terms.{name}") for name, x in tables["terms"].items()},
            stocks=stocks,
            conditions=self._conditions(),
            ranges={name: self._range(name, x) for name, x in tables["decide"].items()},
            scenarios=self._scenarios(),
            schedule=self._schedule(),
        )

    def _parameter(self, name: str, value: Any) -> Formula:
        if isinstance(value, str) and value.strip() == "?":
            raise InputError(
                f"parameters.{name} is marked as missing ('?'): give it a value, "
                "or run `invlib check` to estimate it from the printed results."
            )
        return self._parse(value, f"parameters.{name}")

    def _stock(self, name: str, entry: Any) -> WrittenStock:
        where, example = f"stocks.{name}", '{ over = [0, "T"], slope = "-D" }'
        if isinstance(entry, WrittenStock):
            return entry
        if not isinstance(entry, Mapping):
            raise InputError(f"{where}: expected an interval and a slope, as in {example}.")
        for key in entry:
            if key not in ("over", "slope"):
                raise InputError(
                    f"{where}: unknown key {key!r}. {suggest(str(key), ['over', 'slope'])}"
                )
        for key in ("over", "slope"):
            if key not in entry:
                raise InputError(f"{where}: it has no {key!r}. Write it as {example}.")
        if not isinstance(entry["over"], _LISTS) or len(entry["over"]) != 2:
            raise InputError(f'{where}.over: expected a start and an end, as in [0, "T"].')
        start, end = (self._parse(x, f"{where}.over") for x in entry["over"])
        self.names.update(start.names | end.names)
        return WrittenStock(start, end, self._parse(entry["slope"], f"{where}.slope"))

    def _conditions(self) -> tuple[Formula, ...]:
        texts, where = self.keys.get("conditions", ()), "model.conditions"
        texts = [texts] if isinstance(texts, str | Formula) else texts
        if not isinstance(texts, _LISTS):
            raise InputError(f'{where}: expected a list, such as ["I(T) = 0"], not {brief(texts)}.')
        if len(texts) > limits.MAX_CONDITIONS:
            raise InputError(f"{where}: a model can have at most {limits.MAX_CONDITIONS}.")
        terms = self.tables["terms"]
        return tuple(Formula.condition(x, where, self.names, self.stocks, terms) for x in texts)

    def _range(self, name: str, entry: Any) -> Range:
        where = f"decide.{name}"
        if isinstance(entry, Range):
            return entry
        whole = isinstance(entry, _LISTS) and len(entry) == 3 and isinstance(entry[2], str)
        if not isinstance(entry, _LISTS) or len(entry) != 2 + whole:
            raise InputError(f"{where}: expected a lower and an upper bound, as in [12, 55].")
        if whole and entry[2].strip().lower() != "integer":
            raise InputError(
                f'{where}: the third entry can only be "integer", not {brief(entry[2])}.'
            )
        low, high = entry[:2]
        endless = high is None or (isinstance(high, float | Decimal) and float(high) == math.inf)
        return Range(self._parse(low, where), None if endless else self._parse(high, where), whole)

    def _scenarios(self) -> dict[str, tuple[Formula, ...]]:
        columns: Mapping[str, Sequence[Any]] = self.tables["scenarios"]
        for name, values in columns.items():
            where, first = f"scenarios.{name}", next(iter(columns))
            if not isinstance(values, (*_LISTS, range)) or not len(values):
                raise InputError(
                    f"{where}: expected a value for each scenario, as in [60, 110, 140]."
                )
            if len(values) > limits.MAX_SCENARIOS:
                raise InputError(
                    f"{where}: a model can have at most {limits.MAX_SCENARIOS:,} scenarios."
                )
            if len(values) != len(columns[first]):
                raise InputError(
                    f"{where}: it has {len(values)} values and {first} has {len(columns[first])}. "
                    "Each needs one for every scenario."
                )
        if list(columns) == ["weights"]:
            raise InputError("scenarios: there are weights, but no parameter that differs.")
        return {k: tuple(self._parse(x, f"scenarios.{k}") for x in xs) for k, xs in columns.items()}

    def _schedule(self) -> str | None:
        schedule = self.keys.get("schedule")
        if schedule is None:
            return None
        if not isinstance(schedule, str) or schedule.strip().lower() not in SCHEDULES:
            raise InputError(
                f'model.schedule: expected "equal" or "unequal", not {brief(schedule)}.'
            )
        if "horizon" not in self.keys:
            raise InputError("model.schedule: a schedule divides a horizon, and none is given.")
        return schedule.strip().lower()
