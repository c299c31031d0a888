"""A file's bytes to a `Grid` of cells. The content tells the format, whatever the file's ending.

A text format is a function ``read(text, source, names)`` that returns a `Grid`, or None if the text
is not in that format. It splits cells and gives them no meaning. The first that answers is used.
"""

import re
from collections.abc import Callable
from dataclasses import replace

from invlib.errors import InputError
from invlib.files import PathLike, decode, read_bytes
from invlib.tables.formats import delimited, latex, markdown, one_cell_a_line, spaced
from invlib.tables.grid import Grid, make_line
from invlib.tables.labels import Names

TEXT_FORMATS: tuple[Callable[[str, str, Names], Grid | None], ...] = (
    latex.read,
    markdown.read,
    one_cell_a_line.read,
    spaced.read,
)

_FENCE = re.compile(r"^[ \t]*(?:`{3,}|~{3,})[\w {}-]*$", re.MULTILINE)


def read_grid(path: PathLike, names: Names, sheet: str | None) -> Grid:
    """Return the cells of a file."""
    data, source = read_bytes(path), str(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            f"{path}: this workbook has the old .xls format or a password. Save it as .xlsx or CSV."
        )
    if data.startswith(b"PK\x03\x04"):
        from invlib.tables.formats import workbook  # openpyxl is slow to import

        return workbook.read(data, source, names, sheet)
    if sheet is not None:
        raise InputError(f"{path}: sheet is given, but this file is not a workbook.")
    text, outside = _unfenced(decode(data, path))
    grids = (read(text, source, names) for read in TEXT_FORMATS)
    grid = next(filter(None, grids), None) or delimited.read(text, source, names)
    prose = [
        line for number, words in outside.items() if (line := make_line(number, [words])).cells
    ]
    titles = [replace(line, caption=True) for line in prose]
    return replace(grid, lines=sorted([*titles, *grid.lines], key=lambda line: line.number))


def _unfenced(text: str) -> tuple[str, dict[int, str]]:
    """Return the text in Markdown's code fences, each line in its place, and the lines outside."""
    if not (fences := len(_FENCE.findall(text))):
        return text, {}
    kept, outside, inside = [], {}, False
    for number, line in enumerate(text.split("\n"), 1):
        if _FENCE.fullmatch(line):
            inside, line = not inside, ""
        elif not inside and fences > 1 and line.strip():
            if _is_row(line):
                return _FENCE.sub("", text), {}
            outside[number], line = line, ""
        kept.append(line)
    return "\n".join(kept), outside


def _is_row(line: str) -> bool:
    """Say whether a line is mostly digits, so that the table goes on outside its fence."""
    return sum(map(str.isdigit, line)) > sum(map(str.isalpha, line))
