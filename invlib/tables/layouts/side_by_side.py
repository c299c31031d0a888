"""Tables beside each other, and groups of columns that share the inputs at their left.

A    TC       θ      TC               θ = 0.05   θ = 0.1
50   601.66   0.05   776.26      A    T     TC   T     TC
"""

from dataclasses import replace

from invlib.tables.block import Block, Heading
from invlib.tables.grid import Cell
from invlib.tables.labels import Label
from invlib.tables.reading import Reading


def separate(block: Block, reading: Reading) -> list[Block]:
    """Return a block for each table, and within it for each label over its results."""
    filled = block.filled()
    columns = sorted({*block.header, *filled})
    added = [at for at in columns if at < 0]
    parts = []
    for table in _tables([at for at in columns if at > 0], block):
        groups: dict[tuple[str, ...], list[int]] = {}
        for at in table:
            if at in block.header and block.header[at].is_checked:
                groups.setdefault(tuple(cell.text for cell in block.header[at].over), []).append(at)
        results = {at for group in groups.values() for at in group}
        for group in groups.values() or [[]]:
            kept = [*added, *(at for at in table if at in group or at not in results)]
            part = block if kept == columns else block.keeping(kept)
            for cell in block.header[group[0]].over if group else ():
                part = _with_label(part, cell, reading)
            parts.append(part)
    return parts


def _tables(columns: list[int], block: Block) -> list[list[int]]:
    """Cut where inputs follow results, if a name comes again before the next such place."""
    pieces: list[list[int]] = [[]]
    has_results = False
    for at in columns:
        heading = block.header.get(at)
        if heading and heading.is_checked:
            has_results = True
        elif has_results and not (heading and heading.label.role == "note"):
            pieces.append([])
            has_results = False
        pieces[-1].append(at)

    def names(piece: list[int]) -> set[Label]:
        return {block.header[at].label for at in piece if at in named}

    named = set(block.columns("input", "result", "cells"))
    starts_with_result = bool(columns) and columns[0] in block.columns("result")
    tables = pieces[:1]
    for piece in pieces[1:]:
        if names(piece) & names(tables[-1]) and not starts_with_result:
            tables.append(piece)
        else:
            tables[-1] += piece
    return tables


def _with_label(block: Block, cell: Cell, reading: Reading) -> Block:
    """Add a column that says, in each row, what the label says."""
    label = reading.names.of(cell)
    if label.role == "setting":
        heading = Heading(reading.names.label(label.subject), cell, origin="label")
        cell = cell.saying(label.value)
    else:
        heading = Heading(Label("parameter"), cell, origin="label")
    at = reading.column(f"over {heading.label}")
    lines = [line.holding(line.cells | {at: cell}) for line in block.lines]
    return replace(block, header=block.header | {at: heading}, lines=lines)
