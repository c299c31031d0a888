"""A column that names the result, so that one case takes several rows.

A          θ = 0.05   θ = 0.1
50    T    0.1820     0.1657
      TC   548.56     601.66
"""

from dataclasses import replace

from invlib.tables.block import Block, Heading
from invlib.tables.grid import Cell, Line
from invlib.tables.reading import Reading


def gather(block: Block, reading: Reading) -> list[Block]:
    """Give each result a column, and each case one line."""
    if block.columns("result"):
        return [block]
    names, filled = reading.names, block.filled()
    naming = [
        at
        for at in filled
        if at not in block.columns("note") and names.of(block.cells(at)[0]).role == "result"
    ]
    if not naming:
        return [block]
    right = [at for at in block.columns("value", "filler") if at > naming[0]]
    if len(holding := block.columns("cells") or right) != 1:
        return [block]
    said = block.header[holding[0]].label
    header = {at: x for at, x in block.header.items() if at not in (naming[0], holding[0])}
    cases: list[dict[int, Cell]] = []
    for line in block.lines:
        cells = dict(line.cells)
        name, number = cells.pop(naming[0], None), cells.pop(holding[0], None)
        if name is None and number is None:
            reading.leave_out([c for at, c in cells.items() if at > 0], "its row has no result")
            continue
        if name is None or names.of(name).role != "result":
            raise reading.error(line.number, "the row does not name a result, as the others do.")
        label = names.of(name)
        label = replace(
            label, change=label.change or said.change, percent=label.percent or said.percent
        )
        at = reading.column(f"result {label}")
        header.setdefault(at, Heading(label, name))
        cells[at] = number or replace(name, text="-", kind="blank")
        case = cases[-1] if cases else {}
        if not cases or at in case or any(case.get(c, x).text != x.text for c, x in cells.items()):
            cases.append(cells)
        else:
            repeated = [cell for c, cell in cells.items() if case.setdefault(c, cell) is not cell]
            reading.leave_out(repeated, "it repeats the cell above")
    lines = [Line(max(cell.row for cell in case.values()), case) for case in cases]
    return [replace(block, header=header, lines=lines)]
