"""The ways in which papers arrange a table, each rewritten into the plain one.

A layout changes only what it recognises, and hands back the rest as it is. It moves cells and reads
no number. What it drops, it gives to `reading.leave_out`. Where two readings are possible, it
raises `reading.error`, with the key that settles them.
"""

from collections.abc import Callable

from invlib.tables.block import Block
from invlib.tables.grid import Line
from invlib.tables.layouts import (
    crowded,
    dittos,
    long,
    results_in_rows,
    short_rows,
    side_by_side,
    stacked,
    transposed,
    two_way,
)
from invlib.tables.reading import Reading

# These come before the headers are looked for, and put the headings where headings belong.
LINE_LAYOUTS: tuple[Callable[[list[Line], Reading], list[Line]], ...] = (
    crowded.split_rows,
    transposed.turn,
    two_way.name_axes,
)
BLOCK_LAYOUTS: tuple[Callable[[Block, Reading], list[Block]], ...] = (
    short_rows.align,
    dittos.repeat,
    side_by_side.separate,
    results_in_rows.gather,
    two_way.name_cells,
    crowded.split_pairs,
    long.widen,
)


def plain_blocks(reading: Reading) -> list[Block]:
    """Return the file's table as plain blocks."""
    lines = reading.grid.lines
    for line_layout in LINE_LAYOUTS:
        lines = line_layout(lines, reading)
    blocks = stacked.cut(lines, reading)
    for layout in BLOCK_LAYOUTS:
        blocks = [part for block in blocks for part in layout(block, reading)]
    return blocks
