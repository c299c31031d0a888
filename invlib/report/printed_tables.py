"""A table file in two views: as it was understood, and in its printed shape with the verdicts."""

from collections import defaultdict
from collections.abc import Sequence

from markupsafe import Markup

from invlib.audit import Audit, Number, Study
from invlib.audit.numbers import describe, plain
from invlib.audit.rows import PrintedTable
from invlib.audit.verdicts import VERDICTS
from invlib.report import wording
from invlib.report.markup import Cell, Table
from invlib.report.templating import render
from invlib.tables import Place, grid

_LEFT_OUT = "left out"


def notes(table: PrintedTable) -> list[str]:
    """Return what was left out of a table, and how its doubtful parts were taken."""
    return [
        f"{'Warning: ' * note.warning}{table.file.name}, {note.text}"
        for note in table.content.notes
    ]


def understood(study: Study, table: PrintedTable) -> list[list[str]]:
    """Return a header, and for each case its place in the file, its inputs and its results."""
    rows = [row for row in study.rows if row.table is table]
    inputs = list(dict.fromkeys(name for row in rows for name in row.inputs))
    results = list(dict.fromkeys(name for row in rows for name in row.printed))
    inputs = [name for name in inputs if name not in results]
    lines = [["from", *inputs, "|", *results]]
    for row in rows:
        places = [row.places[name] for name in row.printed]
        lines.append(
            [
                _span(places),
                *(str(plain(row.inputs[n])) if n in row.inputs else "base" for n in inputs),
                "|",
                *(row.printed[n].text if n in row.printed else "" for n in results),
            ]
        )
    return lines


def _span(places: Sequence[Place]) -> str:
    """Name the cells of a case.

    >>> _span([(2, 3), (2, 4)]), _span([(2, 3), (4, 3)]), _span([(2, 3)])
    ('row 2', 'rows 2-4, column 3', 'row 2, column 3')
    """
    rows, columns = (sorted(set(axis)) for axis in zip(*places, strict=True))
    down = f"rows {rows[0]}-{rows[-1]}" if rows[1:] else f"row {rows[0]}"
    return down if columns[1:] else f"{down}, column {columns[0]}"


def as_printed(audit: Audit, table: PrintedTable) -> Markup:
    """Return the file's own rows and columns, with each checked number marked."""
    content, numbers = table.content, defaultdict[Place, list[Number]](list)
    for number in audit.numbers:
        if (row := audit.study.rows[number.row]).table is table:
            numbers[row.places[number.name]].append(number)
    lines, seen = [], set[Place]()
    for line in content.grid.lines:
        cells = defaultdict[int, list[grid.Cell]](list)
        for at, cell in line.cells.items():
            if (place := (cell.row, cell.column)) not in seen:  # a merged cell is shown once
                seen.add(place)
                cells[content.moved.get(place, at)].append(cell)
        lines.append(cells)
    columns = sorted({at for cells in lines for at in cells})
    body = []
    for line, cells in zip(content.grid.lines, lines, strict=True):
        if line.caption or line.is_prose or (list(cells) == columns[:1] and not line.numbers):
            text = ", ".join(cell.printed for cell in line.cells.values())
            if not any((cell.row, cell.column) in numbers for cell in line.cells.values()):
                body.append([Cell(text, "wrap", attributes={"colspan": len(columns)})])
                continue
        body.append([_cell(audit, cells.get(at, []), numbers, table) for at in columns])
    routes = " and then ".join(wording.HEADINGS[route] for route in wording.routes(audit))
    key = ", ".join(f"{wording.MARKS[v]} {v.replace('_', ' ')}" for v in VERDICTS)
    return render(
        "tables",
        lead=f"As printed, from {table.file.name}:",
        tables=[Table([], body)],
        notes=[f"Verdicts, {routes}: {key}.", *notes(table)],
        label="",
    )


def _cell(
    audit: Audit, cells: list[grid.Cell], numbers: dict[Place, list[Number]], table: PrintedTable
) -> Cell:
    text = " ".join(cell.printed for cell in cells)
    places = [(cell.row, cell.column) for cell in cells]
    if not (checked := [number for place in places for number in numbers.get(place, ())]):
        is_left_out = any(
            cell.kind == "number" and place in table.content.left_out
            for cell, place in zip(cells, places, strict=True)
        )
        return Cell(text, "right" if len(text) < 30 else "wrap", _LEFT_OUT * is_left_out)
    routes = wording.routes(audit)
    verdicts = [number.by(route).verdict for number in checked for route in routes]
    worst = next((v for v in ("differs", "last_digit") if v in verdicts), "")
    titles = (
        f"{number.name} at {describe(number.inputs) or 'the base case'}: "
        + ", ".join(
            f"{wording.HEADINGS[route]} {wording.recomputed(number, route) or 'no value'}"
            for route in routes
        )
        for number in checked
    )
    marks = "".join(wording.MARKS[verdict] for verdict in verdicts)
    return Cell(f"{text} {marks}", f"right {worst}", attributes={"title": "; ".join(titles)})
