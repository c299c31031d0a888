"""A table file to its cases, with an account of every number in it."""

from collections.abc import Iterator

from invlib.errors import InputError, suggest
from invlib.files import PathLike
from invlib.tables.block import Block
from invlib.tables.capitals import check_capitals
from invlib.tables.captions import speaks_of_percent
from invlib.tables.cases import Entry, case_of
from invlib.tables.columns import Column, columns_of
from invlib.tables.formats import read_grid
from invlib.tables.grid import Cell, cached_readings
from invlib.tables.labels import Names
from invlib.tables.layouts import plain_blocks
from invlib.tables.marks import decimal_mark
from invlib.tables.percent import meaning_of
from invlib.tables.reading import Options, Reading
from invlib.tables.table import Table, TableRow
from invlib.tables.typed import Typed, check_mark, choose, without_noise


def read_table(path: PathLike, names: Names, options: Options | None = None) -> Table:
    """Read a table in any known format and layout, or raise `InputError`."""
    options = options or Options()
    check_mark(options.decimal_mark, str(path))
    if options.cells is not None and names.label(options.cells).role != "result":
        hint = suggest(options.cells, names.results)
        raise InputError(f"{path}: cells = {options.cells!r} is not a result. {hint}")
    grid = read_grid(path, names, options.sheet)
    if not grid.lines:
        raise InputError(f"{grid.source}: the table is empty.")
    reading = Reading(grid, names, options)
    above: dict[str, Cell] = {}
    blocks = [(block, columns_of(block, reading, above)) for block in plain_blocks(reading)]
    cells = (cell for _, found in blocks for x in found.values() for cell in x.cells.values())
    mark = options.decimal_mark or decimal_mark(cells, reading)
    rows = [row for block, columns in blocks for row in _rows(block, columns, mark, reading)]
    if not rows:
        raise reading.error(blocks[0][0].row, "no numbers follow the header.")
    _check_keys(rows, reading)
    return _accounted(rows, reading)


def _rows(
    block: Block, columns: dict[int, Column], mark: str | None, reading: Reading
) -> Iterator[TableRow]:
    hinted = speaks_of_percent(reading.words[block.row])
    entries: list[list[Entry]] = [[] for _ in block.lines]
    headings, sizes = {}, {}
    for at in sorted(columns, key=lambda at: (columns[at].heading.is_checked and at < 0, abs(at))):
        heading, cells = columns[at].heading, columns[at].cells
        name = heading.label.name
        numbers = [_number(cell, name, mark, reading) for cell in cells.values()]
        meaning = meaning_of(heading, numbers, hinted, reading)
        read = [meaning.read(number) for number in numbers]
        for (index, cell), (number, is_change) in zip(cells.items(), read, strict=True):
            entries[index].append(Entry(heading, cell, number, is_change))
        if heading.origin == "file":
            headings[name] = heading.cell
            sizes[name] = [float(number.stored) for number, is_change in read if not is_change]
    if not reading.options.trust_capitals:
        check_capitals(headings, sizes, reading)
    for line, found in zip(block.lines, entries, strict=True):
        if any(entry.heading.origin == "file" or entry.cell.row == line.number for entry in found):
            yield case_of(found, line.number, reading)
        else:
            reading.leave_out((entry.cell for entry in found), "no result goes with it")


def _number(cell: Cell, name: str, mark: str | None, reading: Reading) -> Typed:
    if cell.number:
        return cell.number
    found = cached_readings(cell.text) if cell.kind == "number" else {}
    where = f"{reading.grid.source}, row {cell.row}, column {name}"
    number = choose(cell.text, found, mark, where)
    if (short := without_noise(number)) is not number:
        reading.note(cell.row, f"{cell.text} is read as {short.text}, as a program has padded it")
    return short


def _check_keys(rows: list[TableRow], reading: Reading) -> None:
    """Refuse a key that has nothing to apply to, since the table is not read as its user thinks."""
    options, source = reading.options, reading.grid.source
    if options.cells is not None and not reading.used_cells_key:
        raise InputError(f"{source}: cells is given, but the table names its own results.")
    if reading.names.unused_headings:
        raise InputError(
            f"{source}: headings: no cell says {min(reading.names.unused_headings)!r}."
        )
    present = {name for row in rows for name, _ in row.places}
    for key, listed in (("fill_down", options.fill_down), ("changes", options.changes)):
        if absent := sorted(set(listed or ()) - present):
            raise InputError(f"{source}: {key}: the table has no column {absent[0]!r}.")


def _accounted(rows: list[TableRow], reading: Reading) -> Table:
    """Return the table, with a note on each number that no row has taken."""
    grid = reading.grid
    for line in grid.comments:
        reading.leave_out(line.cells.values(), "it is a comment")
    for row, text in grid.warnings:
        reading.warn(row, text)
    used = {place for row in rows for place in row.places.values()}
    left_out = {place: why for place, why in reading.left_out.items() if place not in used}
    for (row, _), why in left_out.items():
        reading.note(row, f"a number is left out, as {why}")
    for cell in (cell for line in grid.lines for cell in line.cells.values()):
        place = cell.row, cell.column
        if cell.kind == "number" and place not in used and place not in left_out:
            left_out[place] = ""
            reading.warn(cell.row, "a number is left out, as it belongs to no case")
    return Table(tuple(rows), reading.notes(), grid, frozenset(left_out), reading.moved)
