"""A case in each column, with the names down the left side.

A    50      75
TC   601.66  736.70
"""

from collections.abc import Iterator
from dataclasses import replace

from invlib.tables.captions import only_settings
from invlib.tables.grid import Cell, Line, check_width
from invlib.tables.labels import Label, Names
from invlib.tables.reading import Reading


def turn(lines: list[Line], reading: Reading) -> list[Line]:
    """Exchange rows and columns, in each of the tables that are stacked in the file."""
    names = reading.names
    left = min((min(line.cells) for line in lines if line.is_data), default=1)
    if not _is_transposed(lines, left, names):
        return lines
    turned: list[Line] = []
    top: list[Line] = []
    for section in _sections(lines, left, names):
        rows = [line for line in section if _is_row(line, left, names)]
        check_width(len(rows), reading.grid.source, rows[0].number)
        # Inputs that are printed once serve each group of results under them.
        own = [line for line in rows if not _result(line, left, names)]
        prose = [replace(x, caption=True) for x in section if not _is_row(x, left, names)]
        turned += [line for line in prose if line.number < rows[-1].number]
        turned += _turn(rows if own else top + rows, left, reading)
        turned += [line for line in prose if line.number > rows[-1].number]
        top = own or top
    return turned


def _result(line: Line, left: int, names: Names) -> Label | None:
    label = names.of(line.cells.get(left))
    return label if label.role == "result" and len(line.cells) > 1 else None


def _is_transposed(lines: list[Line], left: int, names: Names) -> bool:
    is_found = False
    for line in lines:
        others = (names.of(cell).role for at, cell in line.cells.items() if at > left)
        if line.is_prose or line.caption:
            continue
        if "result" in others or (is_found and line.is_data and line.first.kind != "text"):
            return False
        is_found |= line.is_data and _result(line, left, names) is not None
    return is_found


def _sections(lines: list[Line], left: int, names: Names) -> Iterator[list[Line]]:
    """Cut after the last result, each time that a result comes again."""
    start, end, seen = 0, 0, set[Label]()
    for at, line in enumerate(lines):
        if not line.caption and (label := _result(line, left, names)):
            if label in seen:
                yield lines[start:end]
                start, seen = end, set()
            seen.add(label)
            end = at + 1
    yield lines[start:]


def _is_row(line: Line, left: int, names: Names) -> bool:
    if line.caption or line.is_prose or list(line.cells) == [left]:
        return False
    if line.numbers or _result(line, left, names):
        return True
    return not only_settings(line.text, names) and any(
        names.of(cell).role in ("input", "setting") for at, cell in line.cells.items() if at > left
    )


def _turn(rows: list[Line], left: int, reading: Reading) -> Iterator[Line]:
    names = reading.names
    width = max(max(line.cells) for line in rows)
    has_inputs = any(names.of(line.cells.get(left)).role == "input" for line in rows)
    columns: dict[int, dict[int, Cell]] = {}
    for nth, line in enumerate(rows, 1):
        cells, label = line.cells, names.of(line.cells.get(left))
        if has_inputs and nth == 1 and label.role in ("parameter", "filler", "unknown"):
            is_titles = left not in cells or label.role != "unknown" or not line.numbers
            if is_titles and not any(names.of(cell).name for cell in cells.values()):
                reading.leave_out(cells.values(), "these cells only name the cases")
                continue
        if line.loose and len(cells) < width:
            if label.role != "setting" and line.first.kind != "number":
                raise reading.error(
                    line.number, "the row is short. Put a - in each of its empty cells."
                )
            cells = {at + width - len(cells): cell for at, cell in cells.items()}
        if line.numbers and nth == 1 and (left not in cells or label.role == "filler"):
            cells = cells | {left: replace(line.first, text="value", kind="text", number=None)}
        for at, cell in cells.items():
            columns.setdefault(at, {})[nth] = cell
    for at in sorted(columns):
        yield Line(min(cell.row for cell in columns[at].values()), columns[at])
