"""The cells of an .xlsx workbook."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils.cell import column_index_from_string

from invlib.errors import InputError, suggest
from invlib.tables.formats import shown
from invlib.tables.grid import Cell, Grid, collect, tidy
from invlib.tables.header import is_number
from invlib.tables.typed import MAX_EXPONENT

MAX_UNPACKED_BYTES = 100_000_000
MAX_CELLS = 20_000_000  # empty ones included, which cost a workbook nothing to declare

_MERGED = re.compile(rb'mergeCell\s+ref="([A-Z]{1,3})([0-9]+):[A-Z]{1,3}([0-9]+)"')


def read_workbook(data: bytes, source: str, sheet: str | None) -> dict[str, Grid]:
    """Return the named sheet, or else every visible one, by title."""
    try:
        with warnings.catch_warnings(), zipfile.ZipFile(io.BytesIO(data)) as archive:
            warnings.simplefilter("ignore")  # about features that a table does not need
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(
                    f"{source}: the workbook is too large: "
                    f"the limit is {MAX_UNPACKED_BYTES // 10**6} MB when unpacked."
                )
            return _sheets(data, archive, source, sheet)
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
            xml = archive.read(page._worksheet_path)  # a streamed sheet does not list its merges
            has_formulas = re.search(rb"[<:]f[ >]", xml) is not None
            rows = _rows(page, formulas[title] if has_formulas else None, place)
            grids[title] = Grid(place, collect(_fill_merged(rows, xml), place))
    return grids


def _stream(page: Any) -> Iterator[Any]:
    page.reset_dimensions()  # the size that a sheet declares is often wrong
    yield from page.iter_rows()


def _rows(page: Any, formulas: Any, place: str) -> Iterator[dict[int, Cell]]:
    written = _stream(formulas) if formulas else None
    seen = 0
    for row in _stream(page):
        seen += max(len(row), 10)
        if seen > MAX_CELLS:
            raise InputError(f"{place}: the sheet is too large. Copy the table to a new workbook.")
        cells = {cell.column: _content(cell) for cell in row if cell.value is not None}
        for cell, original in zip(row, next(written) if written else (), strict=False):
            if original.data_type == "f" and cell.value is None and cell.data_type == "n":
                cells[original.column] = "(formula never calculated)"
        yield {column: content for column, content in cells.items() if content}


def _content(cell: Any) -> Cell:
    """Return a cell's number, or text. Whatever is neither becomes text that says what it is."""
    value = cell.value
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return "(formatted as a date)"
    if type(value) in (int, float) and abs(value) < 10.0**MAX_EXPONENT:
        return shown(value, cell.number_format or "General")
    return tidy(str(value))


def _fill_merged(rows: Iterator[dict[int, Cell]], xml: bytes) -> Iterator[dict[int, Cell]]:
    """Repeat a number that is merged over several rows in each of them that holds anything."""
    last_rows = {
        (int(first), column_index_from_string(letters.decode())): int(last)
        for letters, first, last in _MERGED.findall(xml)
    }
    carried: dict[int, tuple[Cell, int]] = {}
    for number, cells in enumerate(rows, 1):
        if cells and last_rows:
            for column, cell in cells.items():
                if (number, column) in last_rows and is_number(cell):
                    carried[column] = cell, last_rows[number, column]
            carried = {column: span for column, span in carried.items() if span[1] >= number}
            cells |= {column: cell for column, (cell, _) in carried.items()}
        yield cells
