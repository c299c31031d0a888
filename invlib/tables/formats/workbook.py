"""An .xlsx workbook."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from openpyxl import load_workbook

from invlib.errors import InputError, suggest
from invlib.tables.formats.number_format import shown, shows_digits
from invlib.tables.formats.workbook_parts import SheetParts, sheet_parts, with_superscripts
from invlib.tables.grid import Cell, Grid, Line, collect, fill_merged, make_cell
from invlib.tables.labels import Names
from invlib.tables.typed import MAX_EXPONENT

MAX_UNPACKED_BYTES = 100_000_000
MAX_CELLS = 20_000_000  # empty ones included, which cost a workbook nothing to declare
_TITLE_ROWS = 50  # in which a sheet must name something, to count as a table


def read(data: bytes, source: str, names: Names, sheet: str | None) -> Grid:
    """Return the named sheet, or else the only visible one that holds a table."""
    sheets = _read_sheets(data, source, sheet)
    tables = {
        title: grid
        for title, grid in sheets.items()
        if any(names.of(c).name for line in grid.lines[:_TITLE_ROWS] for c in line.cells.values())
    }
    with_results = {
        title: grid for title, grid in tables.items() if any(line.numbers for line in grid.lines)
    }
    if len(tables := with_results or tables) > 1:
        raise InputError(
            f"{source}: the workbook is ambiguous: the sheets {', '.join(map(repr, tables))} each "
            f'hold a table. Add sheet = "{next(iter(tables))}" to its [[printed]] block.'
        )
    candidates = (tables or sheets).values()
    return max(candidates, key=lambda grid: len(grid.lines), default=Grid(source, []))


def _read_sheets(data: bytes, source: str, sheet: str | None) -> dict[str, Grid]:
    try:
        with warnings.catch_warnings(), zipfile.ZipFile(io.BytesIO(data)) as archive:
            warnings.simplefilter("ignore")  # about features that a table does not need
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(
                    f"{source}: the workbook is too large: "
                    f"the limit is {MAX_UNPACKED_BYTES // 10**6} MB when unpacked."
                )
            return _sheets(with_superscripts(archive) or data, archive, source, sheet)
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever a damaged part raises
        raise InputError(
            f"{source}: this is not an .xlsx workbook, or it is damaged. Save it as .xlsx or CSV."
        ) from error


def _sheets(
    data: bytes, archive: zipfile.ZipFile, source: str, sheet: str | None
) -> dict[str, Grid]:
    # Only the second view tells an empty cell from a formula that was never calculated.
    values, formulas = (
        load_workbook(io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False)
        for data_only in (True, False)
    )
    pages: dict[str, Any] = {page.title: page for page in values.worksheets}
    if sheet is not None and sheet not in pages:
        raise InputError(f"{source}: there is no sheet {sheet!r}. {suggest(sheet, pages)}")
    grids = {}
    for title, page in pages.items():
        if title == sheet or (sheet is None and page.sheet_state == "visible"):
            place = f"{source}, sheet {title!r}" if len(pages) > 1 else source
            parts = sheet_parts(archive, title)
            rows = _rows(page, formulas[title] if parts.has_formulas else None, parts, place)
            lines = collect(fill_merged(rows, parts.last_rows), place)
            grids[title] = Grid(place, lines, warnings=tuple(_hidden(lines, parts)))
    return grids


def _stream(page: Any) -> Iterator[Any]:
    page.reset_dimensions()  # the size that a sheet declares is often wrong
    yield from page.iter_rows()


def _rows(page: Any, formulas: Any, parts: SheetParts, place: str) -> Iterator[Line]:
    written = _stream(formulas) if formulas else None
    seen = 0
    for number, row in enumerate(_stream(page), 1):
        seen += max(len(row), 10)
        if seen > MAX_CELLS:
            raise InputError(f"{place}: the sheet is too large. Copy the table to a new workbook.")
        made = [_content(cell, number) for cell in row if cell.value is not None]
        for cell, original in zip(row, next(written) if written else (), strict=False):
            if original.data_type == "f" and cell.value is None and cell.data_type == "n":
                made.append(make_cell("(formula never calculated)", number, original.column))
        cells = {cell.column: cell for cell in made if cell}
        for column in [column for column in cells if (number, column) in parts.spans]:
            cells[column] = replace(cells[column], span=parts.spans[number, column])
        yield Line(number, dict(sorted(cells.items())))


def _content(cell: Any, row: int) -> Cell | None:
    """Return a cell's number, or text. Whatever is neither becomes text that says what it is."""
    value, code = cell.value, cell.number_format or "General"
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        value = "(formatted as a date)"
    if type(value) not in (int, float) or not abs(value) < 10.0**MAX_EXPONENT:
        return make_cell(str(value), row, cell.column)
    number = shown(value, code)
    text = f"{number.scaled(2).text}%" if number.percent else number.text
    text = f"+{text}" if number.signed and value >= 0 else text
    is_shown = shows_digits(value, code) or (not value and not re.search(r";.*;|\[=", code))
    return Cell(text, "number", row, cell.column, text if is_shown else "", number=number)


def _hidden(lines: list[Line], parts: SheetParts) -> Iterator[tuple[int, str]]:
    fix = "hidden in the workbook, and read all the same. Delete what the paper does not print"
    for line in lines:
        if line.number in parts.hidden_rows:
            yield line.number, fix
        elif any(low <= at <= high for low, high in parts.hidden_columns for at in line.numbers):
            yield line.number, f"a column is {fix}"
