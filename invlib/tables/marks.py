"""The decimal mark of a table."""

from collections.abc import Iterable

from invlib.tables.grid import Cell, cached_readings
from invlib.tables.reading import Reading
from invlib.tables.typed import is_ambiguous


def decimal_mark(cells: Iterable[Cell], reading: Reading) -> str | None:
    """Return the decimal mark that a table's own numbers show, or None if they leave it open."""
    proofs: dict[str, Cell] = {}
    doubtful = set()
    for cell in cells:
        found = cached_readings(cell.text) if cell.kind == "number" and not cell.number else {}
        if is_ambiguous(found):
            doubtful.add("," if "," in cell.text else ".")
        elif len(found) == 1:
            proofs.setdefault(next(iter(found)), cell)
            if len(proofs) > 1:
                point, comma = (f"{proofs[x].text!r} in row {proofs[x].row}" for x in ".,")
                raise reading.error(
                    cell.row,
                    f"the table mixes decimal points ({point}) and decimal commas ({comma}). "
                    "Use one of them throughout.",
                )
    if proofs:
        return next(iter(proofs))
    # Spreadsheets separate cells with semicolons where the comma is the decimal mark.
    delimiter = reading.grid.delimiter
    if delimiter == ";":
        return "," if doubtful == {","} else None
    return "." if doubtful == {"."} or (delimiter == "," and "." in doubtful) else None
