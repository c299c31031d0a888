"""The columns of a plain block: which are read, and what their blanks stand for."""

import re
from dataclasses import dataclass
from reprlib import repr as brief

from invlib.tables.block import Block, Heading
from invlib.tables.grid import Cell, classify
from invlib.tables.labels import bare
from invlib.tables.reading import Reading

_QUOTE = 'If a comma has split a number, put the number in quotes: "1,234.5"'


@dataclass(frozen=True)
class Column:
    """An input or a result, with its cells by the index of their line in the block."""

    heading: Heading
    cells: dict[int, Cell]


def columns_of(block: Block, reading: Reading, above: dict[str, Cell]) -> dict[int, Column]:
    """Return the columns to read. `above` keeps, between blocks, the values that fill down."""
    columns: dict[int, Column] = {}
    for at in sorted({*block.header, *block.filled()}):
        heading, cells = block.header.get(at), block.cells(at)
        if heading and heading.label.name:
            columns[at] = Column(heading, _cells(block, at, reading))
        elif heading and _is_note(heading):
            _check_spill(block, at, reading)
            reading.leave_out(cells, "it is in a column of notes")
        elif (heading and heading.label.role == "index") or (not heading and _counts(block, at)):
            reading.leave_out(cells, "it only numbers the rows")
        elif heading and (cells or heading.label.role == "unknown"):
            raise reading.unknown(heading.cell, "the column")
        elif cells := [cell for cell in cells if reading.names.of(cell).role != "base"]:
            hint = "Name the column, or call it 'note' to leave it out"
            if reading.grid.delimiter == "," and at > max(block.header):
                hint = _QUOTE
            raise reading.error(
                cells[0].row,
                f"column {cells[0].column} has no name in the header, "
                f"but holds {brief(cells[0].text)}. {hint}.",
            )
    _refuse_twins(list(columns.values()), reading)
    inputs = [column for column in columns.values() if column.heading.label.role == "input"]
    for column in inputs:
        if column.heading.origin == "file":
            _fill_down(column, inputs, block, reading, above)
    return columns


def _is_note(heading: Heading) -> bool:
    role = heading.label.role
    return role == "note" or (role in ("unknown", "filler") and not bare(heading.cell.text))


def _cells(block: Block, at: int, reading: Reading) -> dict[int, Cell]:
    cells = {}
    is_input = block.header[at].label.role == "input"
    for index, line in enumerate(block.lines):
        if cell := line.cells.get(at):
            if cell.remark:
                reading.note(cell.row, cell.remark)
            if cell.number and not cell.printed and not is_input:
                reading.leave_out([cell], "its format shows no digits")
            elif cell.kind != "blank" and not (is_input and reading.names.of(cell).role == "base"):
                cells[index] = cell
    return cells


def _counts(block: Block, at: int) -> bool:
    """Say whether a first column counts 0, 1, 2, as a program that saves a table makes it."""
    texts = [cell.text for cell in block.cells(at)]
    is_first = all(at < column for column in block.header if column > 0)
    return is_first and texts == [str(n) for n in range(len(block.lines))]


def _check_spill(block: Block, at: int, reading: Reading) -> None:
    """Catch 1,200.00 without quotes, whose second half falls among the notes."""
    heading = block.header.get(at - 1)
    if reading.grid.delimiter != "," or not heading or not heading.label.name:
        return
    for line in block.lines:
        left, cell = line.cells.get(at - 1), line.cells.get(at)
        if not (left and cell and left.kind == cell.kind == "number"):
            continue
        whole = f"{left.text},{cell.text}"
        is_thousands = re.match(r"[0-9]{3}\b", cell.text)
        if classify(whole)[1] != "number" or "." in (left.text if is_thousands else line.text):
            continue
        message = f"{heading.label.name} is {left.text} and its note {cell.text}. {_QUOTE}"
        sizes = (left.size or 0, left.saying(left.text + cell.text).size or 0)
        suits = [reading.suits(heading.label.name, [size]) for size in sizes]
        if is_thousands and suits == [False, True]:
            raise reading.error(line.number, f"{message}.")
        reading.warn(line.number, message)


def _refuse_twins(columns: list[Column], reading: Reading) -> None:
    seen: dict[tuple[str, bool, bool], Column] = {}
    for column in columns:
        label, origin = column.heading.label, column.heading.origin
        first = seen.setdefault((label.name, label.change, label.percent), column)
        origins = {origin, first.heading.origin}
        if first is column or "caption" in origins:
            continue
        if origins == {"file"} or first.cells.keys() & column.cells.keys():
            raise reading.error(
                column.heading.cell.row,
                f"there are two columns for {label.name!r}. To leave one out, call it 'note'.",
            )


def _fill_down(
    column: Column, inputs: list[Column], block: Block, reading: Reading, above: dict[str, Cell]
) -> None:
    """Repeat the value above where the study says so, and warn where that may be meant."""
    name, declared = column.heading.label.name, reading.options.fill_down
    if declared is not None:
        for index, line in enumerate(block.lines if name in declared else ()):
            if index not in column.cells and name not in above:
                raise reading.error(line.number, f"fill_down finds no {name} above this row.")
            above[name] = column.cells.setdefault(index, above.get(name, line.first))
        return
    others = [x for x in inputs if x.heading.label.name != name and x.heading.origin != "caption"]
    base = 0 if column.heading.label.change else reading.typical(name)
    beside: list[Column] = []  # the inputs that were set together with its last value
    for index, line in enumerate(block.lines):
        if cell := column.cells.get(index):
            beside = [x for x in others if index in x.cells and cell.size != base]
        elif any(index in x.cells and _varies(x) for x in beside):
            reading.warn(
                line.number,
                f"the blank {name} is read as its base value. If it repeats the value above, add "
                f'fill_down = ["{name}"] to the [[printed]] block; if not, fill_down = []',
            )


def _varies(column: Column) -> bool:
    """Tell a column of the table from a label over it, which is the same cell in every row."""
    cells = iter(column.cells.values())
    return next(cells, None) is not next(cells, None)
