"""A table file to named columns of printed numbers."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from reprlib import repr as brief

from invlib.errors import InputError
from invlib.files import PathLike, decode, read_bytes
from invlib.tables.delimited import read_delimited
from invlib.tables.grid import Cell, Grid, Line
from invlib.tables.header import Names
from invlib.tables.typed import STARS, Typed, check_mark, choose, is_ambiguous, readings

_NOT_PRINTED = re.compile(rf"[-−–—.…{STARS} ]+|n/?a|n\.a\.", re.IGNORECASE)
_FOOTNOTE = re.compile(r"\D{0,20}?[^\W\d]{4}")


@dataclass(frozen=True, slots=True)
class TableRow:
    """A row's place, such as `table1.csv, row 5`, and its numbers by column. None is empty."""

    where: str
    cells: Mapping[str, Typed]


@dataclass(frozen=True)
class Table:
    """The names of a table's columns, as the study spells them, and its rows."""

    columns: tuple[str, ...]
    rows: tuple[TableRow, ...]


def read_table(
    path: PathLike,
    names: Iterable[str],
    decimal_mark: str | None = None,
    sheet: str | None = None,
    stated: Mapping[str, float] | None = None,
    trust_capitals: bool = False,
) -> Table:
    """Read a CSV, TSV or .xlsx file in which each column has one of `names`, or is a note.

    `decimal_mark` and `sheet` are needed only where the file itself leaves them open. The
    `stated` values of the parameters help to tell a column h from H, unless capitals are trusted.
    """
    check_mark(decimal_mark, str(path))
    known = Names(names)
    grid = _read_grid(path, known, sheet)
    if not grid.lines:
        raise InputError(f"{grid.source}: the table is empty.")
    header = known.find_header(grid.lines)
    if header is None:
        raise InputError(
            f"{grid.source}, row {grid.lines[0].number}: there is no header. "
            "Above the numbers, add a row that names a parameter or a result for each column."
        )
    columns = known.resolve(header, grid.source)
    rows = {
        f"{grid.source}, row {line.number}": cells
        for line in _body(grid, header)
        if (cells := _named_cells(line, columns, grid))
    }
    if not rows:
        raise InputError(f"{grid.source}, row {header.number}: no numbers follow the header.")
    labels = {name: header.cells[at] for at, name in columns.items() if name}
    table = Table(tuple(labels), _numbers(rows, grid, decimal_mark))
    if not trust_capitals:
        values = {
            name: [float(row.cells[name].stored) for row in table.rows if name in row.cells]
            for name in labels
        }
        known.check_capitals(labels, values, stated or {}, f"{grid.source}, row {header.number}")
    return table


def _read_grid(path: PathLike, names: Names, sheet: str | None) -> Grid:
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            f"{path}: this workbook is in the old .xls format, or has a password. "
            "Save it as .xlsx or CSV."
        )
    if not data.startswith(b"PK\x03\x04"):
        if sheet is not None:
            raise InputError(f"{path}: sheet is given, but this file is not a workbook.")
        return read_delimited(decode(data, path), str(path), names)

    from invlib.tables.workbook import read_workbook  # openpyxl is slow to import

    if not isinstance(sheet, str | None):
        raise InputError(f'{path}: sheet must be a name in quotes, such as "Sheet1".')
    sheets = read_workbook(data, str(path), sheet)
    tables = {
        title: grid
        for title, grid in sheets.items()
        if (header := names.find_header(grid.lines)) and names.score(header)[0]
    }
    if len(tables) > 1:
        raise InputError(
            f"{path}: the workbook is ambiguous: the sheets {', '.join(map(repr, tables))} each "
            f'hold a table. Add sheet = "{next(iter(tables))}" to its [[printed]] block.'
        )
    candidates = (tables or sheets).values()
    return max(candidates, key=lambda grid: len(grid.lines), default=Grid(str(path), []))


def _body(grid: Grid, header: Line) -> list[Line]:
    """Return the rows below the header, without its repeats and without footnotes."""
    lines = [
        line for line in grid.lines if line.number > header.number and line.cells != header.cells
    ]
    while lines and len(header.cells) > 1 and len(lines[-1].cells) == 1:
        ((column, cell),) = lines[-1].cells.items()
        if column > min(header.cells) or not isinstance(cell, str) or not _FOOTNOTE.match(cell):
            break
        lines.pop()
    return lines


def _named_cells(line: Line, columns: Mapping[int, str | None], grid: Grid) -> dict[str, Cell]:
    cells = {}
    for column, cell in line.cells.items():
        if isinstance(cell, str) and _NOT_PRINTED.fullmatch(cell):
            continue
        if column not in columns:
            hint = "Name the column, or call it 'note' to leave it out."
            if grid.delimiter == "," and column > max(columns):
                hint = 'If a comma has split a number, put the number in quotes: "1,234.5".'
            raise InputError(
                f"{grid.source}, row {line.number}: column {column} has no name in the header, "
                f"but holds {brief(cell if isinstance(cell, str) else cell.text)}. {hint}"
            )
        if name := columns[column]:
            cells[name] = cell
    return cells


def _numbers(
    rows: Mapping[str, Mapping[str, Cell]], grid: Grid, mark: str | None
) -> tuple[TableRow, ...]:
    """Read the cells that are text, all with one decimal mark."""
    read = cache(readings)
    if mark is None:
        texts = (
            (where, cell, read(cell))
            for where, cells in rows.items()
            for cell in cells.values()
            if isinstance(cell, str)
        )
        mark = _decimal_mark(texts, grid)

    def number(cell: Cell, where: str) -> Typed:
        return choose(cell, read(cell), mark, where) if isinstance(cell, str) else cell

    return tuple(
        TableRow(
            where, {name: number(cell, f"{where}, column {name}") for name, cell in cells.items()}
        )
        for where, cells in rows.items()
    )


def _decimal_mark(texts: Iterable[tuple[str, str, dict[str, Typed]]], grid: Grid) -> str | None:
    """Return the decimal mark that a table's own numbers show, or None if they leave it open."""
    proofs: dict[str, str] = {}
    doubtful = set()
    for where, text, found in texts:
        if is_ambiguous(found):
            doubtful.add("," if "," in text else ".")
        elif len(found) == 1:
            (mark,) = found
            proofs.setdefault(mark, f"{text!r} in {where.removeprefix(f'{grid.source}, ')}")
            if len(proofs) > 1:
                raise InputError(
                    f"{where}: the table mixes decimal points ({proofs['.']}) and decimal commas "
                    f"({proofs[',']}). Use one of them throughout."
                )
    if proofs:
        return next(iter(proofs))
    # Spreadsheets separate cells with semicolons where the comma is the decimal mark.
    if grid.delimiter == ";":
        return "," if doubtful == {","} else None
    return "." if doubtful == {"."} or (grid.delimiter == "," and "." in doubtful) else None
