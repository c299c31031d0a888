"""Markdown: cells between bars, with a rule under the header."""

import re
from collections.abc import Iterator
from dataclasses import replace

from invlib.tables.grid import Grid, Line, check_height, check_width, collect, make_line
from invlib.tables.labels import Names

_BAR = re.compile(r"(?<!\\)[|│]")
_RULE = re.compile(r"[-=:+| \t─│┌┬┐├┼┤└┴┘]*")


def read(text: str, source: str, names: Names) -> Grid | None:
    """Read text that has a rule of dashes and bars. Bars without one are a delimiter."""
    if not _BAR.search(text):
        return None
    lines = [line.strip().lstrip("> ") for line in text.split("\n")]
    if not any(_RULE.fullmatch(line) and re.search(r"[-─=]:? ?[|+┼]", line) for line in lines):
        return None
    check_height(sum(not _RULE.fullmatch(line) for line in lines), source)
    return Grid(source, collect(_rows(lines, source), source), "|")


def _rows(lines: list[str], source: str) -> Iterator[Line]:
    has_edge = next(line for line in lines if _BAR.search(line))[0] in "|│"
    for number, line in enumerate(lines, 1):
        if _RULE.fullmatch(line):
            continue
        cells = _BAR.split(line)
        if len(cells) == 1:
            prose = make_line(number, [line.lstrip("# ")])
            yield replace(prose, caption=True)
            continue
        # In a table with no outer bars, a leading bar follows an empty cell.
        cells = cells[has_edge and not cells[0] : -1 if has_edge and not cells[-1] else None]
        check_width(len(cells), source, number)
        yield make_line(number, cells)
