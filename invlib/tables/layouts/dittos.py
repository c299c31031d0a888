"""A ditto mark in place of the cell above."""

from dataclasses import replace

from invlib.tables.block import Block
from invlib.tables.grid import Line
from invlib.tables.reading import Reading


def repeat(block: Block, reading: Reading) -> list[Block]:
    """Put what stands above each ditto mark in its place."""
    notes = set(block.columns("note"))
    lines: list[Line] = []
    for line in block.lines:
        for at, cell in line.cells.items():
            if cell.kind != "ditto" or at in notes:
                continue
            above = lines[-1].cells.get(at) if lines else None
            if above is None:
                raise reading.error(
                    cell.row, f"nothing stands above the ditto mark in column {cell.column}."
                )
            reading.note(cell.row, "a ditto mark is read as the cell above it")
            line = line.holding(line.cells | {at: replace(above, row=cell.row, column=cell.column)})
        lines.append(line)
    return [replace(block, lines=lines)]
