"""Text pasted from a PDF: cells between spaces, which may or may not keep the columns in line."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from invlib.formula.names import plain
from invlib.tables.formats.delimited import has_header
from invlib.tables.formats.spaced_header import split_header
from invlib.tables.grid import (
    MAX_COLUMNS,
    Grid,
    Line,
    check_height,
    check_width,
    classify,
    collect,
    is_caption,
    make_line,
)
from invlib.tables.labels import Names
from invlib.tables.markup import unmarked
from invlib.tables.typed import STARS

_SAMPLE = 100  # lines, for telling the format
# A cell, with the spaces that can be inside one: "θ = 0.05", "− 25 %", "1.2 × 10³", "50 (−50%)".
_TOKEN = re.compile(
    r"(?:(?:[−+$€£₹]|Rs\.?) (?=[0-9]))?(?:\$[^$\s][^$]{0,40}(?<=[^\s(])\$(?![0-9])|[^\s=])+"
    r"(?: ?= ?(?:[−+-] )?[^\s=]+)?(?:(?<=[0-9]) ?[×x] ?10\S+)?"
    r"(?:(?<=[0-9]) [%€](?! ?[Cc]hange))?(?:(?<=%) (?i:in|de)(?i:crease))?"
    rf"(?:(?<=[0-9]) \([−+-]?[0-9.,]+ ?%\))?(?: [{STARS}]+(?!\S))?|\S+"
)


@dataclass(frozen=True, slots=True)
class _Token:
    text: str
    start: int
    end: int
    is_value: bool


def read(text: str, source: str, names: Names) -> Grid | None:
    """Read text in which most rows of numbers have only spaces between their cells."""
    lines = {at: line for at, line in enumerate(text.split("\n"), 1) if line.strip()}
    sample = [line[:2000] for line in list(lines.values())[:_SAMPLE] if not line.startswith("# ")]
    if not _is_this_format(sample, names):
        return None
    comments = [make_line(at, [lines.pop(at)]) for at in list(lines) if lines[at].startswith("# ")]
    check_height(len(lines), source)
    rows: dict[int, list[_Token]] = {}
    for at, line in lines.items():
        check_width(len(line.split()) // 4 * (line.strip()[-1].isdigit()), source, at)
        if cells := _cells(line, names):
            rows[at] = cells
    made = _lines(lines, rows, names, _columns(lines, rows, names))
    return Grid(source, collect(made, source), " ", tuple(comments))


def _is_this_format(sample: list[str], names: Names) -> bool:
    numeric = [line for line in sample if re.search(r"[0-9]\W*$", line) and not is_caption(line)]
    if has_header(sample, names):
        return False
    rows = [
        cells
        for line in numeric
        if not re.search(r"\S\s*\t|[;|\"]|, |,$", line) and len(cells := _cells(line, names)) > 1
        if all(cell.is_value or not re.search(r"\D,|,\D", cell.text) for cell in cells)
    ]
    # One column may hold 1 234.5 or $ 5.
    is_one_column = all(classify(" ".join(c.text for c in row))[1] == "number" for row in rows)
    is_headed = any(len(split_header(line, 2, names)) > 1 for line in sample)
    is_split = sum(bool(re.search(r"[,;|\t]", line)) for line in numeric) > 2 * len(rows)
    return bool(rows) and not is_split and (is_headed or not is_one_column)


def _cells(line: str, names: Names) -> list[_Token]:
    """Return the cells of a row of numbers, and nothing for a line of words."""
    if is_caption(line) or len(line) > 100 * MAX_COLUMNS:
        return []
    tokens = [_Token(m[0], *m.span(), _is_value(m[0])) for m in _TOKEN.finditer(line)]
    values = [token for token in tokens if token.is_value and re.search("[0-9]", token.text)]
    cells: list[_Token] = []
    for is_value, group in groupby(tokens, lambda token: token.is_value):
        run = list(group)
        whole = line[run[0].start : run[-1].end]
        apart = all(names.label(unmarked(token.text)).role != "unknown" for token in run)
        if is_value or (apart and names.label(unmarked(whole)).role == "unknown"):
            cells += run
        else:
            cells.append(_Token(whole, run[0].start, run[-1].end, False))
    words = [cell for cell in cells if not cell.is_value]
    is_known = all(names.label(unmarked(cell.text)).role != "unknown" for cell in words)
    starts = bool(values) and values[0] is tokens[0] and not re.match(r"\s*\(?\d+[.)] +\D", line)
    return cells if values and (is_known or starts or len(values) > len(words)) else []


def _is_value(text: str) -> bool:
    text = unmarked(text)
    return classify(text)[1] != "text" or re.match(r"[-+]?\.?[0-9]", plain(text)) is not None


def _columns(lines: dict[int, str], rows: dict[int, list[_Token]], names: Names) -> list[int]:
    """Return where each column ends, if spaces keep the columns in line, and otherwise nothing."""
    ends: list[int] = []
    for start, end in sorted({(cell.start, cell.end) for row in rows.values() for cell in row}):
        if ends and start < ends[-1]:
            ends[-1] = max(ends[-1], end)
        else:
            ends.append(end)
    is_padded = any("  " in lines[at].rstrip() for at in rows)
    if not is_padded or len(ends) > MAX_COLUMNS:
        return []
    apart = all(len({_column(c, ends) for c in row}) == len(row) for row in rows.values())
    words = [line for at, line in lines.items() if at not in rows][:_SAMPLE]
    widths = [len(split_header(line, len(ends), names)) for line in words]
    is_full = max(map(len, rows.values())) == len(ends)
    return (
        ends
        if apart and max(widths, default=0) in (range(len(ends) + 1) if is_full else [len(ends)])
        else []
    )


def _column(cell: _Token, ends: list[int]) -> int:
    return sum(end < cell.end for end in ends)


def _lines(
    lines: dict[int, str], rows: dict[int, list[_Token]], names: Names, ends: list[int]
) -> Iterator[Line]:
    runs = [list(run) for _, run in groupby(lines, rows.__contains__)]
    for run, below in zip(runs, [*runs[1:], []], strict=True):
        width = len(ends) or max((len(rows.get(at, ())) for at in below), default=0)
        for at in run:
            if at not in rows:
                yield make_line(at, split_header(lines[at], width, names), loose=True)
            elif ends:
                placed = {_column(cell, ends): cell.text for cell in rows[at]}
                yield make_line(at, [placed.get(column, "") for column in range(len(ends))])
            else:
                yield make_line(at, [cell.text for cell in rows[at]], loose=True)
