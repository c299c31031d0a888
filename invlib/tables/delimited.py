"""The cells of a CSV or TSV file."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from invlib.errors import InputError
from invlib.tables.grid import Cell, Grid, Line, collect, tidy
from invlib.tables.header import MAX_TITLE_ROWS, Names

# The tab comes first and so wins a tie: in a single column, a comma is part of the number.
_DELIMITERS = "\t,;|"
_SAMPLE = 100_000


def read_delimited(text: str, source: str, names: Names) -> Grid:
    """Split text at the delimiter under which it has the best header."""

    def score(delimiter: str) -> tuple[int, int]:
        rows = enumerate(_rows(text[:_SAMPLE], delimiter, source, strict=False), 1)
        lines = (Line(number, cells) for number, cells in rows if cells)
        header = names.find_header(list(islice(lines, MAX_TITLE_ROWS)))
        return names.score(header) if header else (0, 0)

    delimiter = max(_DELIMITERS, key=score)
    return Grid(source, collect(_rows(text, delimiter, source, strict=True), source), delimiter)


def _rows(text: str, delimiter: str, source: str, strict: bool) -> Iterator[dict[int, Cell]]:
    # Strict reading finds a quote that is never closed, but allows no space after a closing one.
    text = re.sub(rf'" +(?=[{delimiter}\n]|$)', '"', text)
    reader = csv.reader(
        io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=strict
    )
    number = 1
    try:
        for row in reader:
            is_comment = row and row[0].startswith("# ")
            cells = enumerate([] if is_comment else map(tidy, row), 1)
            yield {column: cell for column, cell in cells if cell}
            number += 1
    except csv.Error as error:
        cause = 'a quotation mark (") is not closed at the end of its cell'
        if "field limit" in str(error):
            cause = f"a cell is too long, or {cause}"
        raise InputError(f"{source}, row {number}: {cause}.") from None
