"""A column, or a caption, that names the parameter which the next column sets or changes.

Parameter   % change   TC
A           -50        601.66
            +50        1044.22
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from invlib.tables.block import Block, Heading
from invlib.tables.captions import named_in, only_settings
from invlib.tables.grid import Cell, Line
from invlib.tables.labels import Label
from invlib.tables.reading import Reading, decades


def widen(block: Block, reading: Reading) -> list[Block]:
    """Give each parameter a column of its own."""
    naming = _naming_column(block, reading)
    amounts = _amount_columns(block, naming)
    if naming is None and not any(map(block.cells, amounts)):
        return [block]
    subjects = _subjects(block, naming, amounts, reading)
    amounts = {at: _as_percent(x, at, block, subjects) for at, x in amounts.items()}
    bases = block.columns("base")
    gone = {naming, *amounts, *bases}
    header = {at: heading for at, heading in block.header.items() if at not in gone}
    lines = []
    for line, subject in zip(block.lines, subjects, strict=True):
        label, cells = reading.names.of(subject), dict[int, Cell]()
        for heading, number in _numbers(line, subject, block, naming, amounts, reading):
            if heading.label.name:
                at = reading.column(f"long {heading.label}")
                header.setdefault(at, heading)
                if cells.setdefault(at, number) is not number:
                    raise reading.error(number.row, f"it has two values of {heading.label.name}.")
            elif label.role == "base" or number.size == 0:
                reading.leave_out([number], "it marks the base case")
            else:
                raise reading.error(
                    number.row,
                    f"nothing says which parameter {number.text} belongs to. "
                    "Name the parameter in the first row of its group.",
                )
        for at in line.cells.keys() & bases:
            _compare(line.cells[at], label.name, reading)
        is_base = any(reading.names.of(cell).role == "base" for cell in line.cells.values())
        is_named = line.cells.get(naming or 0) is subject and label.role == "input"
        if is_named and not cells and not is_base and line.numbers:
            reading.warn(line.number, f"{label.name} has no value, so its base value is used")
        kept = {at: cell for at, cell in line.cells.items() if at not in gone}
        lines.append(line.holding(cells | kept))
    for at in amounts:
        if not amounts[at].label.percent:
            _check_borders(block.lines, subjects, at, reading)
    return [replace(block, header=header, lines=lines)]


def _amount_columns(block: Block, naming: int | None) -> dict[int, Heading]:
    """Return the columns of values and of changes. One beside the names needs no heading."""
    amounts = {at: block.header[at] for at in block.columns("value", "change") if at != naming}
    if naming is None:
        amounts |= {at: block.header[at] for at in block.columns("parameter")}
    elif naming > 0 and naming + 1 not in block.header and (beside := block.cells(naming + 1)):
        above = block.header.get(naming, Heading(Label("value"), beside[0]))
        amounts[naming + 1] = replace(above, label=replace(above.label, name="", change=False))
    return amounts


def _numbers(
    line: Line,
    subject: Cell | None,
    block: Block,
    naming: int | None,
    amounts: dict[int, Heading],
    reading: Reading,
) -> Iterator[tuple[Heading, Cell]]:
    """Yield a line's values and changes, each with the heading that it should have."""
    label, has_amount = reading.names.of(subject), False
    for at in amounts:
        cell = line.cells.get(at)
        if cell and cell.kind != "blank" and reading.names.of(cell).role != "base":
            has_amount = True
            yield _heading(label, amounts[at].label, subject or cell), cell
    if (cell := line.cells.get(naming or 0)) is None:
        return
    if cell.kind == "number":
        own = block.header.get(naming or 0)
        said = own.label if own and not own.label.name else Label("value")
        yield _heading(label, said, subject or cell), cell
    for setting in _settings(cell, reading):
        if has_amount and setting.name == label.name:
            _compare(cell.saying(setting.value), setting.name, reading)
        else:
            about = reading.names.label(setting.subject)
            yield Heading(about, cell, origin="label"), cell.saying(setting.value)


def _settings(cell: Cell, reading: Reading) -> list[Label]:
    return only_settings(cell.text, reading.names) if cell.kind == "text" else []


def _naming_column(block: Block, reading: Reading) -> int | None:
    skipped = block.columns("note", "result")
    for at in block.filled():
        words = (cell for cell in block.cells(at) if cell.kind == "text" and at not in skipped)
        if any(
            reading.names.of(cell).role == "input" or _settings(cell, reading) for cell in words
        ):
            return at
    worded = (at for at in block.columns("parameter") if block.cells(at))
    return next((at for at in worded if block.cells(at)[0].kind == "text"), None)


def _subjects(
    block: Block, naming: int | None, amounts: dict[int, Heading], reading: Reading
) -> list[Cell | None]:
    """Return, for each line, the cell that names its parameter."""
    found = [line.cells.get(naming or 0) for line in block.lines]
    named = {at: cell for at, cell in enumerate(found) if cell and cell.kind == "text"}
    for cell in named.values():
        is_known = reading.names.of(cell).role in ("input", "base") or _settings(cell, reading)
        if not is_known:
            raise reading.unknown(cell, "the name", reading.names.inputs)
    current = _implied(block, naming, reading)
    is_set = any(block.lines[0].cells.get(at, block.lines[0].first).size for at in amounts)
    if len(named) > 1 and 0 not in named and is_set:
        size, rest = divmod(len(found), len(named))
        is_regular = not rest and list(named) == list(range(min(named), len(found), size))
        if is_regular and min(named) in (size // 2, (size - 1) // 2):
            row = named[min(named)].row
            reading.note(row, f"each name is taken to stand in the middle of its {size} rows")
            return [cell for cell in named.values() for _ in range(size)]
        current = current if naming in block.columns("input") else None
    subjects = []
    for at in range(len(found)):
        current = named.get(at, current)
        subjects.append(current)
    return subjects


def _implied(block: Block, naming: int | None, reading: Reading) -> Cell | None:
    """Return the parameter of the rows that name none: the only input, or else the caption's."""
    inputs = [block.header[at] for at in block.columns("input") if at > 0]
    if naming in block.columns("input"):
        return block.header[naming or 0].cell
    has_values = any(map(block.cells, block.columns("value", "parameter")))
    if len(inputs) == 1 and naming is None and not has_values:
        return inputs[0].cell.saying(inputs[0].label.name)
    for caption in block.captions[::-1]:
        if found := named_in(caption.text, reading.names, reading.names.inputs):
            return caption.first.saying(found[0]) if len(found) == 1 else None
    return None


def _heading(subject: Label, amount: Label, cell: Cell) -> Heading:
    label = replace(
        Label("input", subject.name),
        change=amount.change or subject.change,
        percent=amount.percent or subject.percent,
        scale=0 if amount.percent else amount.scale or subject.scale,
    )
    return Heading(label, cell, origin="label")


def _as_percent(heading: Heading, at: int, block: Block, subjects: list[Cell | None]) -> Heading:
    """Steps up and down that several parameters share are percentages, with or without the sign."""
    steps: dict[str, list[float]] = {}
    for line, subject in zip(block.lines, subjects, strict=True):
        if subject and at in line.cells and (size := line.cells[at].size):
            steps.setdefault(subject.text, []).append(size)
    first, *others = [sorted(sizes) for sizes in steps.values()] or [[]]
    is_shared = others and all(x == first for x in others) and first[1:] and -100 <= first[0] <= -1
    if is_shared or heading.label.percent:
        return replace(heading, label=replace(heading.label, change=True, percent=True))
    return heading


def _compare(cell: Cell, name: str, reading: Reading) -> None:
    """Set aside a base value, which should be the study's."""
    reading.leave_out([cell], "it is a base value, and the study's is used")
    stated = reading.options.stated.get(name)
    if cell.size is not None and stated is not None and not math.isclose(cell.size, stated):
        reading.warn(
            cell.row, f"the base value of {name} is {cell.text} here, but {stated:g} in the study"
        )


def _check_borders(
    lines: list[Line], subjects: list[Cell | None], column: int, reading: Reading
) -> None:
    """Warn of a value that has the size of the group next to its own, and refuse several."""
    rows = [
        (reading.names.of(subject).name, line.cells[column])
        for line, subject in zip(lines, subjects, strict=True)
        if column in line.numbers and "%" not in line.cells[column].text
    ]
    if len(set(subjects)) == len(subjects):  # each row has its own name
        return
    strays = []
    for above, below in pairwise(rows):
        for (name, cell), (other, _) in ((above, below), (below, above)):
            own, near, size = reading.typical(name), reading.typical(other), cell.size
            if own and near and size and decades(size, own) > 1.3 and decades(size, near) < 0.35:
                strays.append(
                    (cell.row, f"{cell.text} is read as {name}, but has the size of {other}")
                )
    fix = "Put each name in the first row of its group"
    if len(strays) > 1:
        raise reading.error(strays[0][0], f"{strays[0][1]}. {fix}, or in every row.")
    for row, doubt in strays:
        reading.warn(row, f"{doubt}. {fix}")
