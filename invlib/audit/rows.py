"""Read the `[[printed]]` blocks of a study file into rows of inputs and printed results."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from invlib.audit.changes import Base
from invlib.audit.recompute import hold
from invlib.audit.symbols import definitions_of, meaning, named, result_names, unknowns
from invlib.audit.verdicts import Printed
from invlib.errors import InputError, suggest
from invlib.formula import Formula, evaluate_in_order, normalise_name
from invlib.model import Model
from invlib.tables import TableRow, parse_number, read_table

KEYS = (
    *("where", "note", "table", "sheet", "decimal_mark", "trust_capitals"),
    *("given", "check", "significant_digits", "from_printed"),
)


@dataclass(frozen=True)
class Row:
    """An example, or a row of a table: the inputs that it sets and the results that it prints.

    `from_printed` names, for a result, the printed values from which the paper computed it.
    A row that prints percentage changes has the `base` from which they are measured.
    """

    where: str
    inputs: Mapping[str, float]
    printed: Mapping[str, Printed]
    from_printed: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    base: Base | None = None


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

        self.stated = definitions_of(model, results)
        self.outputs = [*result_names(model), *results]
        self.parameters = [name for name in model.definitions if name not in model.decisions]
        self.values = {n: x for n, x in model.parameters.items() if n not in missing}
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
        lines = self._lines()
        present = dict.fromkeys(name for line in lines for name in line.cells)
        printed = [name for name in present if self._is_result(name)]
        if not printed:
            raise InputError(
                f"{self.label}: it prints no result. "
                'Add a line such as T = "1.25", or a table with a column of results.'
            )
        for key, names in (("given", self.given), ("check", self.checked)):
            self._names(names, key, present)
        digits = self._digits(printed)
        sources = self._sources(printed, present)
        for line in lines:
            cells = line.cells
            inputs = {
                name: self._input(name, line)
                for name in cells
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
            if results:
                yield Row(self.where, inputs, results, used)

    def _is_result(self, name: str) -> bool:
        return name in self.checked or (name not in self.parameters and name not in self.given)

    def _input(self, name: str, line: TableRow) -> float:
        value = float(line.cells[name].stored)
        if meaning(name, self.stated) == "cycles" and not value.is_integer():
            raise InputError(f"{line.where}: {name} = {value:g} is not a whole number of cycles.")
        return value

    def _lines(self) -> list[TableRow]:
        """Return the numbers of each row, those written in the block included."""
        valid = [*self.parameters, *self.outputs]
        mark = self._text("decimal_mark")
        inline = {}
        for name, value in self.entries.items():
            if name in KEYS:
                continue
            if name not in valid:
                raise InputError(
                    f"{self.label}: {name!r} is not a parameter or a result. "
                    f"{suggest(name, [*valid, *KEYS])} A paper's own symbols go in [results]."
                )
            inline[name] = parse_number(value, f"{self.label} {name}", mark)
        if self.table is None:
            return [TableRow(self.label, inline)]
        if not isinstance(trusted := self.entries.get("trust_capitals", False), bool):
            raise InputError(
                f"{self.label} trust_capitals: expected true or false, with no quotes."
            )
        stated = {name: self.values[name] for name in self.parameters if name in self.values}
        table = read_table(self.table, valid, mark, self._text("sheet"), stated, trusted)
        for name in inline:
            if name in table.columns:
                raise InputError(f"{self.label}: {name!r} is set here and in the table too.")
            if self._is_result(name):
                raise InputError(
                    f"{self.label}: the result {name!r} stands beside a table. Give it a block of "
                    f'its own or, to hold it fixed in every row, add given = ["{name}"].'
                )
        return [TableRow(row.where, inline | dict(row.cells)) for row in table.rows]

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
