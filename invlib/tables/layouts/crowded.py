"""Several numbers in one cell: one above another, or a value with its change in brackets."""

import re
from dataclasses import replace

from invlib.formula.names import plain
from invlib.tables.block import Block
from invlib.tables.grid import Cell, Line, classify, collect
from invlib.tables.reading import Reading

_PAIR = re.compile(r"([^()]{1,40}?)\s*\(([^()]{1,40})\)")


def split_rows(lines: list[Line], reading: Reading) -> list[Line]:
    """Give a row to each line of text, where cells hold numbers one above another."""
    rows = (row for line in lines for row in _rows(line, reading))
    return collect(rows, reading.grid.source)


def _rows(line: Line, reading: Reading) -> list[Line]:
    parts = {
        at: [cell.saying(text.strip()) for text in cell.text.split("\n") if text.strip()]
        for at, cell in line.cells.items()
        if "\n" in cell.text and not _pair(cell)
    }
    counts = {len(cells) for cells in parts.values() if all(c.kind != "text" for c in cells)}
    if len(counts) != 1 or len(line.numbers) > len(parts):
        return [line]
    (count,) = counts
    split = {at: cells for at, cells in parts.items() if len(cells) == count}
    reading.note(line.number, f"its cells hold {count} lines each, which are read as {count} rows")
    rows = [{at: cells[nth] for at, cells in split.items()} for nth in range(count)]
    return [line.holding(cells) for cells in [line.cells | rows[0], *rows[1:]]]


def split_pairs(block: Block, reading: Reading) -> list[Block]:
    """Move the change in `601.66 (-29.4%)` or `-50% (50)` to a column of its own."""
    header, lines = dict(block.header), []
    columns = set(block.columns("input", "result", "value", "change"))
    for line in block.lines:
        cells = line.cells
        for at, cell in line.cells.items():
            if cell.kind == "text" and at in columns and (pair := _pair(cell)):
                heading, added = block.header[at], reading.column(f"change in {at}")
                role = heading.label.role if heading.label.name else "value"
                value = replace(heading.label, role=role, change=False, percent=False)
                role = heading.label.role if heading.label.name else "change"
                change = replace(value, role=role, change=True, percent=True, scale=0)
                header[at] = replace(heading, label=value)
                header[added] = replace(heading, label=change)
                cells = cells | {at: cell.saying(pair[0]), added: cell.saying(pair[1])}
        lines.append(line if cells is line.cells else line.holding(cells))
    return [replace(block, header=header, lines=lines)]


def _pair(cell: Cell) -> list[str]:
    """Return the value and then the change, or nothing."""
    match = _PAIR.fullmatch(plain(cell.text[:100]))
    texts = sorted(match.groups(), key=lambda text: "%" in text) if match else []
    is_pair = ["%" in text for text in texts] == [False, True]
    return texts if is_pair and all(classify(text)[1] == "number" for text in texts) else []
