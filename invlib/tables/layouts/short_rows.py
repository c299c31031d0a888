"""Rows that have lost their empty cells, as in text that is pasted from a page.

The cells go to the columns that their kinds and sizes fit, if one way fits clearly best.
"""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from invlib.tables.block import Block
from invlib.tables.grid import Cell, Line
from invlib.tables.labels import UNKNOWN, Label
from invlib.tables.reading import Reading, decades

# Misfits are in powers of ten, summed over a row.
_WRONG_KIND = 5.0  # a word among numbers, or a number among words
_GAP = 0.5  # a result that is not printed
_MARGIN = 0.3  # by which the best way must beat the next
_SLIDE = 1.0  # by which it must beat the way in which the file has its cells, if it has one
_MAX_WAYS = 500
_FIX = "Put a - in each of its empty cells"


def align(block: Block, reading: Reading) -> list[Block]:
    """Move the cells of each short row to their columns."""
    last = max((at for at, x in block.header.items() if x.label.role != "note"), default=0)
    if all(_is_full(line, last) for line in block.lines):
        return [block]
    columns = _Columns(block, last, reading)
    lines = [line if _is_full(line, last) else columns.place(line) for line in block.lines]
    moved = [new for old, new in zip(block.lines, lines, strict=True) if new is not old]
    for at in block.columns("input"):
        if lacking := [line for line in moved if at not in line.cells]:
            lines = _fill(at, lines, lacking, block, reading)
    return [replace(block, lines=lines)]


def _is_full(line: Line, last: int) -> bool:
    return max(line.cells) >= last


def _kind(label: Label) -> str:
    return "result" if label.role == "result" else "input" if label.name else ""


class _Columns:
    """What each column holds in the rows that are full."""

    def __init__(self, block: Block, last: int, reading: Reading) -> None:
        self.block, self.last, self.reading = block, last, reading
        self.first = min(at for line in block.lines for at in [last, *line.cells] if at > 0)
        self.first = min([self.first, *(at for at in block.header if at > 0)])
        self.full = replace(block, lines=[line for line in block.lines if _is_full(line, last)])
        self.start = min(block.columns("result", "cells"), default=last)  # of the results
        self.known: dict[int, tuple[set[str], list[float]]] = {}

    def _holds(self, at: int) -> tuple[set[str], list[float]]:
        """Return the kinds of name in a column or, if it has none, the range of its sizes."""
        if at not in self.known:
            cells, heading = self.full.cells(at), self.block.header.get(at)
            label = heading.label if heading else UNKNOWN
            sizes = [cell.size for cell in cells if label.name or label.role == "cells"]
            if label.name and not label.change and (label.role == "input" or not sizes):
                sizes.append(self.reading.typical(label.name))
            ordered = sorted(abs(size) for size in sizes if size and not label.change)
            kinds = {_kind(self.reading.names.of(cell)) for cell in cells} - {""}
            if not cells and (label.role == "parameter" or not heading):
                kinds = {"input"}
            self.known[at] = kinds, ordered[:1] + ordered[-1:]
        return self.known[at]

    def _misfit(self, cell: Cell, at: int) -> float:
        kinds, sizes = self._holds(at)
        if kind := _kind(self.reading.names.of(cell)):
            return _WRONG_KIND * (kind not in kinds)
        if cell.kind != "number":
            return 0.0
        if kinds:
            return _WRONG_KIND
        size = abs(cell.size or 0)
        if not sizes or sizes[0] <= size <= sizes[1]:
            return 0.0
        return min(decades(size, end) for end in sizes)

    def _ways(self, line: Line, own: list[int]) -> Iterator[tuple[int, ...]]:
        span = range(self.first, self.last + 1)
        yield tuple(at + self.last - own[-1] for at in own)
        if own[-1] - self.first + 1 == len(own) and math.comb(len(span), len(own)) <= _MAX_WAYS:
            yield from combinations(span, len(own))

    def place(self, line: Line) -> Line:
        """Return a short line with its cells in their columns, or the line itself."""
        own = [at for at in line.cells if at > 0]
        cells = [line.cells[at] for at in own]
        if not any(cell.kind == "number" for cell in cells):
            return line
        ways = {tuple(own), *self._ways(line, own)}
        results = set(range(self.start, self.last + 1))
        is_named = any(self.reading.names.of(cell).role == "result" for cell in cells)
        if is_named and len(own) > len(results):  # its sizes are not those of the row above
            ways = {way for way in ways if results <= set(way)}
            cells = cells[: -len(results)]
        elif not line.loose:  # its delimiters show where its results are, unless they have all slid
            ways = {way for way in ways if results <= set(way)}
        if len(ways := ways | {tuple(own)}) == 1:
            return line
        misfits = {
            way: sum(map(self._misfit, cells, way)) + line.loose * _GAP * len(results - set(way))
            for way in sorted(ways)
        }
        cells = [line.cells[at] for at in own]
        best, second = sorted(misfits, key=misfits.__getitem__)[:2]
        gain = misfits[tuple(own)] - misfits[best]
        lead = misfits[second] - misfits[best]
        is_clear = lead > _WRONG_KIND / 2 or (lead >= _MARGIN and misfits[best] < len(own) / 2)
        if not line.loose and gain < _SLIDE:
            if 0 < line.width < self.last and (gain or not is_clear):
                message = f"it is short, and its last cells are taken to be empty. If not: {_FIX}"
                self.reading.warn(line.number, message)
            return line
        if not is_clear:
            raise self.reading.error(
                line.number, f"the row is short, and its cells could be in other columns. {_FIX}."
            )
        if best != tuple(own) or line.loose:
            self.reading.note(line.number, "it is short, so its cells are placed by kind and size")
        added = {at: cell for at, cell in line.cells.items() if at < 0}
        self.reading.moved |= {(c.row, c.column): at for at, c in zip(best, cells, strict=True)}
        return line.holding(added | dict(zip(best, cells, strict=True)))


def _fill(
    column: int, lines: list[Line], lacking: list[Line], block: Block, reading: Reading
) -> list[Line]:
    """Settle whether an input that short rows lack has the value above it, or its base value."""
    name, others = block.header[column].label.name, set(block.columns("input", "value", "change"))
    others -= {column}
    is_grouped = any(column in line.cells and others & line.cells.keys() for line in lines)
    if reading.options.fill_down is not None or (others and not is_grouped):
        return lines
    if any(reading.names.of(cell).role == "result" for cell in lacking[0].cells.values()):
        return lines  # the rows of one case
    # With the base value, the same case would be printed twice.
    cases = Counter(tuple(c.text for at, c in x.cells.items() if at in others) for x in lacking)
    if not others or min(cases.values()) < 2 or column not in lines[0].cells:
        raise reading.error(
            lacking[0].number,
            f"the row is short, and seems to lack {name}. If that is the value above, add "
            f'fill_down = ["{name}"] to the [[printed]] block; for the base value, fill_down = [].',
        )
    filled: list[Line] = []
    for line in lines:
        if column not in line.cells:
            reading.note(line.number, f"{name} is that of the first row of its group")
            line = line.holding({column: filled[-1].cells[column]} | line.cells)
        filled.append(line)
    return filled
