"""Read the `[[printed]]` blocks of a study file into rows of inputs and printed results."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from invlib.audit.changes import Base, change_in
from invlib.audit.recompute import hold, recompute
from invlib.audit.symbols import compute, definitions_of, meaning, named, result_names, unknowns
from invlib.audit.verdicts import Printed
from invlib.errors import InputError, suggest
from invlib.formula import Formula, evaluate_in_order, normalise_name
from invlib.model import Model
from invlib.tables import Names, Options, Place, Table, TableRow, Typed, parse_number, read_table

KEYS = (
    *("where", "note", "table", "sheet", "decimal_mark", "trust_capitals"),
    *("given", "check", "significant_digits", "from_printed"),
)
# A study may have a parameter or a result with one of these names, and then that is meant.
LAYOUT_KEYS = ("cells", "fill_down", "changes", "headings")


@dataclass(frozen=True, eq=False)
class PrintedTable:
    """A table's place in the paper, its file, and what was read from it."""

    where: str
    file: Path
    content: Table

    @property
    def warnings(self) -> list[str]:
        """The notes on what may be a misreading."""
        return [f"{self.file.name}, {note.text}" for note in self.content.notes if note.warning]

    def to_dict(self) -> dict[str, Any]:
        """Return the table as ``invlib check --json`` prints it."""
        notes = [note.text for note in self.content.notes]
        return {"where": self.where, "file": self.file.name, "notes": notes}


@dataclass(frozen=True)
class Row:
    """An example, or a row of a table: the inputs that it sets and the results that it prints.

    `from_printed` names, for a result, the printed values from which the paper computed it.
    A row that prints percentage changes has the `base` from which they are measured.
    One that comes from a `table` has the `places` of its results there.
    """

    where: str
    inputs: Mapping[str, float]
    printed: Mapping[str, Printed]
    from_printed: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    base: Base | None = None
    table: PrintedTable | None = field(default=None, repr=False, compare=False)
    places: Mapping[str, Place] = field(default_factory=dict, repr=False, compare=False)


def read_rows(
    blocks: object,
    model: Model,
    results: Mapping[str, Formula],
    folder: Path,
    missing: Collection[str] = (),
) -> tuple[list[Row], list[Path]]:
    """Return the rows of all blocks, and the table files that they came from.

    The `missing` parameters have no known value: the model holds a stand-in.
    """
    blocks = [blocks] if isinstance(blocks, Mapping) else blocks
    if not isinstance(blocks, list):
        raise InputError("printed: start each example or table with a line [[printed]].")
    read = [
        _Block(block, at, model, results, folder, missing) for at, block in enumerate(blocks, 1)
    ]
    return [row for block in read for row in block.rows()], [b.table for b in read if b.table]


class _Block:
    """One `[[printed]]` block, with its options checked."""

    def __init__(
        self,
        block: object,
        position: int,
        model: Model,
        results: Mapping[str, Formula],
        folder: Path,
        missing: Collection[str],
    ) -> None:
        self.label = f"[[printed]] {position}"
        self.entries = dict(named(block, self.label))
        table = self._text("table")
        self.table = folder / table.replace("\\", "/") if table else None
        self.where = self._text("where") or table or f"Example {position}"
        self.label += f" ({self.where[:60]})"

        self.model, self.results, self.missing = model, results, missing
        self.stated = definitions_of(model, results)
        self.outputs = [*result_names(model), *results]
        self.parameters = [name for name in model.definitions if name not in model.decisions]
        self.given = self._names(self.entries.get("given", []), "given", self.outputs, "a decision")
        self.checked = self._names(
            self.entries.get("check", []), "check", self.parameters, "a parameter"
        )
        for name in self.checked:
            if not model.definitions[name].names:
                raise InputError(f"{self.label} check: {name!r} has no formula to check it by.")
        pinned = hold(model, results, self.given)
        for name in self.given:
            behind = unknowns([name], self.stated, ())
            if (
                not behind
                or set(behind) - set(model.decisions)
                or unknowns(behind, pinned, self.given)
            ):
                raise InputError(
                    f"{self.label} given: {name!r} does not fix a decision. "
                    f"This model decides {', '.join(model.decisions)}."
                )

    def rows(self) -> Iterator[Row]:
        """Yield each row that prints something."""
        inline = self._inline()
        table = self._read(self.table, inline) if self.table else None
        lines = table.content.rows if table else (TableRow(self.label, {}),)
        changed = (name for line in lines for name in line.changes if self._is_result(name))
        present = dict.fromkeys([*inline, *(name for line in lines for name in line.cells)])
        printed = [name for name in present if self._is_result(name)]
        changes = dict.fromkeys(changed)
        if not printed and not changes:
            raise InputError(
                f"{self.label}: it prints no result. "
                'Add a line such as T = "1.25", or a table with a column of results.'
            )
        self._names(self.given, "given", present)
        self._names(self.checked, "check", present | changes)
        digits = self._digits(printed)
        sources = self._sources(printed, present)
        for line in lines:
            cells = inline | dict(line.cells)
            inputs = {
                name: self._input(name, cell, line.where)
                for name, cell in cells.items()
                if name in self.parameters or name in self.given
            }
            results = {
                name: Printed.of(cell.text, cell.value, digits.get(name))
                for name, cell in cells.items()
                if name in printed
            }
            used = {
                name: tuple(source for source in sources[name] if source in results)
                for name in results
                if name in sources
            }
            base = None
            if in_percent := {n: x for n, x in line.changes.items() if n in changes}:
                results |= {
                    change_in(n): Printed.of(x.text, x.value) for n, x in in_percent.items()
                }
                moved = [name for name in inputs if name in line.cells and name not in line.held]
                restored = ((n, float(inline[n].stored)) for n in moved if n in inline)
                base = Base(frozenset(moved), tuple(restored))
            places = {
                change_in(name) if is_change else name: place
                for (name, is_change), place in line.places.items()
            }
            if results:
                yield Row(self.where, inputs, results, used, base, table, places)

    def _is_result(self, name: str) -> bool:
        return name in self.checked or (name not in self.parameters and name not in self.given)

    def _input(self, name: str, cell: Typed, where: str) -> float:
        value = float(cell.stored)
        if meaning(name, self.stated) == "cycles" and not value.is_integer():
            raise InputError(f"{where}: {name} = {value:g} is not a whole number of cycles.")
        if meaning(name, self.stated) in self.model.integers and not value.is_integer():
            raise InputError(f"{where}: {name} = {value:g} is not a whole number.")
        if not math.isfinite(value):
            raise InputError(f"{where}: {name} is too large.")
        return value

    def _inline(self) -> dict[str, Typed]:
        """Return the numbers that are written in the block."""
        valid = [*self.parameters, *self.outputs]
        inline = {}
        for name, value in self.entries.items():
            if name in KEYS or (name in LAYOUT_KEYS and name not in valid and self.table):
                continue
            if name in LAYOUT_KEYS and name not in valid:
                raise InputError(f'{self.label}: {name} goes with a table = "FILE".')
            if name not in valid:
                hint = suggest(name, [*valid, *KEYS, *LAYOUT_KEYS])
                raise InputError(
                    f"{self.label}: {name!r} is not a parameter or a result. "
                    f"{hint} A paper's own symbols go in [results]."
                )
            inline[name] = parse_number(value, f"{self.label} {name}", self._text("decimal_mark"))
        return inline

    def _read(self, file: Path, inline: Mapping[str, Typed]) -> PrintedTable:
        valid = [*self.parameters, *self.outputs]
        results = [name for name in valid if self._is_result(name)]
        inputs = [name for name in valid if name not in results]
        keys = {k: x for k, x in self.entries.items() if k in LAYOUT_KEYS and k not in inline}
        headings = keys.get("headings", {})
        if not isinstance(headings, Mapping) or not all(type(x) is str for x in headings.values()):
            raise InputError(
                f"{self.label} headings: expected the table's words and what they stand for, "
                'as in { "Total cost" = "TC" }.'
            )
        if not isinstance(trusted := self.entries.get("trust_capitals", False), bool):
            raise InputError(
                f"{self.label} trust_capitals: expected true or false, with no quotes."
            )
        case = {name: float(inline[name].stored) for name in inline if name in inputs}
        fill_down, changes = (
            self._names(keys[key], key, among, what) if key in keys else None
            for key, among, what in (
                ("fill_down", inputs, "an input"),
                ("changes", valid, "a parameter or a result"),
            )
        )
        options = Options(
            *(self._text("decimal_mark"), self._text("sheet"), trusted),
            *(self._text("cells") if "cells" in keys else None, fill_down, changes),
            stated=self._base_values(case),
            rough=cache(lambda name: self._rough(name, case)),
        )
        table = read_table(file, Names(inputs, results, headings), options)
        for name in inline:
            # Where the table changes it in percent, or in some rows, the block gives its base.
            if all((name, False) in row.places and name not in row.changes for row in table.rows):
                raise InputError(f"{self.label}: {name!r} is set here and in the table too.")
            if self._is_result(name):
                raise InputError(
                    f"{self.label}: the result {name!r} stands beside a table. Give it a block of "
                    f'its own or, to hold it fixed in every row, add given = ["{name}"].'
                )
        return PrintedTable(self.where, file, table)

    def _base_values(self, case: Mapping[str, float]) -> dict[str, float]:
        """Return the inputs that are known, once the block has set its own."""
        known: dict[str, Any] = dict(case)
        with np.errstate(all="ignore"):
            compute(
                self.parameters,
                {n: x for n, x in self.stated.items() if n not in self.missing},
                known,
            )
        return {name: float(value) for name, value in known.items() if math.isfinite(value)}

    def _rough(self, name: str, case: Mapping[str, float]) -> float | None:
        """Return a result in the block's base case, to tell a table's units by."""
        if self.missing:
            return None
        value = recompute(self.model, self.results, {}, [case], wanted=[name])[0].values[name]
        return value if math.isfinite(value) else None

    def _text(self, key: str) -> str | None:
        value = self.entries.get(key)
        if value is not None and not isinstance(value, str):
            raise InputError(f"{self.label} {key}: expected text in quotes.")
        return value

    def _names(
        self, value: object, key: str, valid: Collection[str], what: str = "in this block"
    ) -> list[str]:
        listed = [value] if isinstance(value, str) else value
        if not isinstance(listed, list) or not all(isinstance(name, str) for name in listed):
            raise InputError(f'{self.label} {key}: expected a list of names, such as ["T"].')
        names = [normalise_name(name) for name in listed]
        for name in names:
            if name not in valid:
                raise InputError(
                    f"{self.label} {key}: {name!r} is not {what}. {suggest(name, valid)}"
                )
        return names

    def _by_result(self, key: str, printed: list[str]) -> dict[str, Any]:
        """Read an option that is given once for the block, or as a table by result."""
        if key not in self.entries:
            return {}
        if not isinstance(value := self.entries[key], Mapping):
            return dict.fromkeys(printed, value)
        return dict(
            zip(
                self._names(list(value), key, printed, "a result of this block"),
                value.values(),
                strict=True,
            )
        )

    def _digits(self, printed: list[str]) -> dict[str, int]:
        digits = self._by_result("significant_digits", printed)
        if not all(type(count) is int and count > 0 for count in digits.values()):
            raise InputError(
                f"{self.label} significant_digits: expected a positive whole number, "
                "or one for each result, as in { TC = 6 }."
            )
        return digits

    def _sources(self, printed: list[str], present: Collection[str]) -> dict[str, list[str]]:
        sources = {
            name: self._names(value, "from_printed", present)
            for name, value in self._by_result("from_printed", printed).items()
        }
        if not isinstance(self.entries.get("from_printed"), Mapping):
            sources = {name: used for name, used in sources.items() if name not in used}
        for name, used in sources.items():
            for source in used:
                if meaning(source, self.stated) == meaning(name, self.stated):
                    raise InputError(f"{self.label} from_printed: {name!r} rests on itself.")
        evaluate_in_order(
            {name: Formula.parse("+".join([*used, "0"]), name) for name, used in sources.items()},
            f"{self.label} from_printed",
        )
        return sources
