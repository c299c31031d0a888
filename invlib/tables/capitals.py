"""Refusing a column h that may be meant for H."""

from collections.abc import Mapping, Sequence

from invlib.tables.grid import Cell
from invlib.tables.labels import ambiguous, bare, spelling
from invlib.tables.reading import Reading, is_about


def check_capitals(
    headings: Mapping[str, Cell], values: Mapping[str, Sequence[float]], reading: Reading
) -> None:
    """Go by the header and by the numbers. Both are by the name of the column."""
    names, stated = reading.names, reading.options.stated
    typed = {
        n: bare(cell.text) for n, cell in headings.items() if n in names.alike(bare(cell.text))
    }
    altered = [n for n in typed if "_" not in n and spelling(typed[n]) != spelling(n)]
    letters = "".join(typed.values())
    one_case = letters in (letters.lower(), letters.upper())
    for name, label in typed.items():
        twins = [other for other in names.alike(label) if other not in headings]
        if not twins:
            continue
        column = values.get(name, ())
        near = [n for n in twins if n in stated and is_about(stated[n], column)]
        strays = bool(column) and name in stated and not is_about(stated[name], column)
        if altered:
            cause = f"The header has {typed[altered[0]]!r} for {altered[0]!r}"
        elif near and (strays or one_case):
            cause = f"Its numbers would suit {near[0]} = {stated[near[0]]:g}"
        elif strays and one_case:
            cause = f"Its numbers are far from {name} = {stated[name]:g}"
        else:
            continue
        fix = (
            f"{cause}. Give every name its capitals or, if {name!r} is meant, "
            "add trust_capitals = true to the [[printed]] block."
        )
        raise reading.error(headings[name].row, ambiguous(label, names.alike(label), fix))
