"""CSV and its kin: cells between commas, semicolons, tabs or bars."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from invlib.errors import InputError
from invlib.tables.grid import Grid, Line, check_height, check_width, collect, make_line
from invlib.tables.labels import Names

# The tab comes first and so wins a tie: in a single column, a comma is part of the number.
_DELIMITERS = "\t,;|"
_SAMPLE_CHARACTERS = 100_000
_SAMPLE_ROWS = 100


def read(text: str, source: str, names: Names) -> Grid:
    """Split text at the delimiter under which most of its cells make sense."""

    def score(delimiter: str) -> int:
        rows = _rows(text[:_SAMPLE_CHARACTERS], delimiter, source, [], strict=False)
        lines = list(islice((line for line in rows if line.cells), _SAMPLE_ROWS))
        split = [line for line in lines if line.width > 1]
        has_words = any(c.kind == "text" for line in split for c in line.cells.values())
        if delimiter != "\t" and not has_words and any(line.width == 1 for line in lines[:1]):
            return -1  # one column, with decimal commas
        known = [
            [c.kind == "number" or names.of(c).role != "unknown" for c in line.cells.values()]
            for line in lines
        ]
        named = any(names.of(c).role != "unknown" for line in lines for c in line.cells.values())
        return sum(map(sum, known)) + named * _SAMPLE_CHARACTERS

    delimiter = max(_DELIMITERS, key=score)
    comments: list[Line] = []
    if '"' not in text:  # then each line is a row, and they can be counted before the work
        check_height(len(re.findall(r"^(?!# )[^\w\n]*\w", text, re.MULTILINE)), source)
    lines = collect(_rows(text, delimiter, source, comments, strict=True), source)
    return Grid(source, lines, delimiter, tuple(comments))


def has_header(lines: list[str], names: Names) -> bool:
    """Say whether a delimiter separates names in one of some lines, and numbers in a later one."""
    for delimiter in _DELIMITERS:
        width, is_sure = 0, False
        for line in lines:
            if len(texts := line.split(delimiter)) < 2:
                continue
            cells = make_line(0, (text.strip(' \t"') for text in texts)).cells.values()
            kinds = [cell.kind for cell in cells if re.search(r"[0-9]", cell.text)]
            # A line with an unknown word may be a title, unless a row has as many cells.
            if "number" in (kinds if is_sure else kinds[: len(texts) == width]):
                return True
            roles = [names.of(cell).role for cell in cells]
            if "result" in roles and not line.rstrip().endswith("\\\\"):
                width, is_sure = len(texts), "unknown" not in roles
    return False


def _rows(
    text: str, delimiter: str, source: str, comments: list[Line], strict: bool
) -> Iterator[Line]:
    # Strict reading finds a quote that is never closed, but allows no space after a closing one.
    text = re.sub(rf'" +(?=[{delimiter}\n]|$)', '"', text)
    reader = csv.reader(
        _with_dittos(text, delimiter), delimiter=delimiter, skipinitialspace=True, strict=strict
    )
    number = 1
    try:
        for row in reader:
            if row and row[0].startswith("# "):
                comments.append(make_line(number, [delimiter.join(row)]))
            else:
                check_width(sum(map(bool, map(str.strip, row))) * strict, source, number)
                yield make_line(number, row if strict else row[:_SAMPLE_ROWS])
            number += 1
    except csv.Error as error:
        if not strict:
            return
        cause = 'a quotation mark (") is not closed at the end of its cell'
        if "field limit" in str(error):
            cause = f"a cell is too long, or {cause}"
        raise InputError(f"{source}, row {number}: {cause}.") from None


def _with_dittos(text: str, delimiter: str) -> Iterator[str]:
    """Yield the lines, with a quotation mark that is a whole cell made a ditto mark."""
    is_open, widest = False, 0
    for line in io.StringIO(text):
        if not is_open:
            cells = [cell.strip() for cell in line.split(delimiter)]
            if 0 < line.count('"') == cells.count('"') and 1 < len(cells) <= widest:
                line = line.replace('"', "〃")
            widest = max(widest, len(cells))
        is_open ^= line.count('"') % 2 == 1
        yield line
