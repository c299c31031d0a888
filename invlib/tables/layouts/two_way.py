r"""One input down the side, and another across the top.

A \ θ   0.05     0.075
50      548.56   576.06
"""

import re
from dataclasses import replace

from invlib.tables.block import Block
from invlib.tables.captions import named_in
from invlib.tables.grid import Cell, Line
from invlib.tables.labels import Label, Names
from invlib.tables.reading import Reading

_CORNER = re.compile(r"(.+?)\s*(?:[\\/|\n,]|(?<=[↓→])|\s(?=[↓→])|\svs\.?\s|\s)\s*(.+)", re.DOTALL)
_AXES = ("input", "parameter", "change", "value")
_SAMPLE = 20  # rows, for telling which input runs down the side


def name_axes(lines: list[Line], reading: Reading) -> list[Line]:
    """Rewrite the numbers across the top as headings, such as `θ = 0.05`."""
    names, made = reading.names, list[Line]()
    is_under_results = has_notes = False
    for at, line in enumerate(lines):
        if not line.is_data:
            roles = [names.of(cell).role for cell in line.cells.values()]
            is_under_results |= len(roles) > 1 and "result" in roles
            has_notes |= "note" in roles
        elif len(line.numbers) > 1 and not line.caption and not has_notes:
            below = lines[at + 1 : at + _SAMPLE]
            header = _from_corner(line, below, reading)
            if not header and not is_under_results:
                header = _from_above(line, made, names) or _from_left(line, below, names)
            line = header or line
        if made and _is_side_label(line, made[-1], names):
            line = made[-1].holding(dict(sorted((made.pop().cells | line.cells).items())))
        made.append(line)
    return made


def _stub(line: Line) -> dict[int, Cell]:
    return {at: cell for at, cell in line.cells.items() if at < line.numbers[0]}


def _header(line: Line, stub: dict[int, Cell], across: str) -> Line | None:
    top = {at: cell for at, cell in line.cells.items() if at >= line.numbers[0]}
    if len(top) != len(line.numbers):
        return None
    across = across.strip("↓→ ")
    if line.loose:
        top = dict(enumerate(top.values(), max(stub, default=0) + 1))
    return line.holding(stub | {at: c.saying(f"{across} = {c.text}") for at, c in top.items()})


def _from_corner(line: Line, below: list[Line], reading: Reading) -> Line | None:
    """The corner names both inputs: the side first, unless arrows or the sizes say otherwise."""
    names, stub = reading.names, _stub(line)
    for at, cell in stub.items():
        match = _CORNER.fullmatch(cell.text[:100]) if cell.kind == "text" else None
        if not match or names.of(cell).name:
            continue
        side, top = (text.strip("↓→\\ ") for text in match.groups())
        down, across = names.label(side), names.label(top)
        is_sure = re.search(r"[\\/↓→]", cell.text) or (down.name and across.name)
        if not is_sure or down.role not in _AXES or across.role not in _AXES:
            continue
        top_sizes = [line.cells[column].size or 0 for column in line.numbers]
        side_sizes = [row.cells[at].size or 0 for row in below if at in row.numbers]
        as_written = reading.suits(down.name, side_sizes) + reading.suits(across.name, top_sizes)
        exchanged = reading.suits(across.name, side_sizes) + reading.suits(down.name, top_sizes)
        if "→" in match[1] or "↓" in match[2] or across.role == "parameter":
            side, top = top, side
        elif exchanged > as_written and not re.search("[↓→]", cell.text):
            side, top = top, side
            reading.warn(line.number, f"by the sizes of the numbers, {top} runs across the top")
        return _header(line, stub | {at: cell.saying(side)}, top)
    return None


def _from_above(line: Line, made: list[Line], names: Names) -> Line | None:
    """The line above names the input across the top. That line is taken out of `made`."""
    if not made or made[-1].is_data or made[-1].is_prose or made[-1].caption:
        return None
    above, stub = made[-1], _stub(line)
    if any(names.of(cell).role not in (*_AXES, "filler") for cell in stub.values()):
        return None
    *side, (at, across) = above.cells.items()
    is_over = at >= line.numbers[0] > max((column for column, _ in side), default=1)
    if not (is_over or line.loose) or names.of(across).role not in ("input", "change"):
        return None
    if line.loose and side and stub:
        return None
    if header := _header(line, dict(side) | stub, across.text):
        made.pop()
    return header


def _from_left(line: Line, below: list[Line], names: Names) -> Line | None:
    """The line names it itself, or holds the changes of the parameters down the side."""
    stub = _stub(line)
    roles = [names.of(cell).role for cell in stub.values()]
    if not roles or not below or any(role not in (*_AXES, "filler") for role in roles):
        return None
    *side, (_, last) = stub.items()
    under = [names.of(cell) for cell in below[0].cells.values()]
    is_pivot = [label.role for label in under] == ["input"]
    is_pivot |= under[-1].role == "result" and under.count(under[-1]) == len(line.numbers)
    if roles[-1] in ("input", "change") and (is_pivot or {"input", "parameter"} & set(roles[:-1])):
        return _header(line, dict(side), last.text)
    return _header(line, stub, "change") if roles[0] == "parameter" else None


def _is_side_label(line: Line, above: Line, names: Names) -> bool:
    """Say whether a line only names the input down the side, under the numbers across the top."""
    return (
        len(line.cells) == 1
        and names.of(line.first).role == "input"
        and len(above.cells) > 1
        and not above.loose
        and min(line.cells) < min(above.cells)
        and all(names.of(cell).role == "setting" for cell in above.cells.values())
    )


def name_cells(block: Block, reading: Reading) -> list[Block]:
    """Name the result that fills the table, from a caption or from the key `cells`."""
    if not (columns := block.columns("cells")):
        return [block]
    label, header = _result(block, reading), dict(block.header)
    for at in columns:
        said = header[at].label
        both = replace(label, change=label.change or said.change)
        header[at] = replace(header[at], label=replace(both, percent=label.percent or said.percent))
    return [replace(block, header=header)]


def _result(block: Block, reading: Reading) -> Label:
    names, key = reading.names, reading.options.cells
    last = block.captions[-1].text if block.captions else ""
    reading.used_cells_key = True
    if (label := names.label(last)).role == "result":
        return label
    if key is not None:
        return names.label(key)
    if len(found := named_in(last, names, names.results)) == 1:
        reading.note(block.captions[-1].number, f"by this caption, the cells hold {found[0]}")
        return names.label(found[0])
    raise reading.error(
        block.row,
        "this two-way table does not say which result fills it. "
        'Name it in the [[printed]] block, as in cells = "TC".',
    )
