"""One line's numbers to a case. An input that is printed as a change gets its value here."""

from dataclasses import dataclass
from decimal import Decimal

from invlib.tables.block import Heading
from invlib.tables.grid import Cell
from invlib.tables.reading import Reading
from invlib.tables.table import TableRow
from invlib.tables.typed import Typed

_ROUND_STEP = 5  # a change by a multiple of this many percent was chosen, and the value follows


@dataclass(frozen=True, slots=True)
class Entry:
    """A number of a case: a value, or a change in percent."""

    heading: Heading
    cell: Cell
    number: Typed
    is_change: bool


def case_of(entries: list[Entry], row: int, reading: Reading) -> TableRow:
    """Return the case. What a caption sets gives way to what the row itself sets."""
    found: dict[tuple[str, bool], Entry] = {}
    for entry in entries:
        key = entry.heading.label.name, entry.is_change
        first = found.setdefault(key, entry)
        if first.heading.origin == "caption":
            found[key] = entry
        elif first is not entry and entry.heading.origin != "caption":
            raise reading.error(entry.cell.row, f"there are two columns for {key[0]!r}.")
    cells = {name: x.number for (name, is_change), x in found.items() if not is_change}
    changes = {name: x.number for (name, is_change), x in found.items() if is_change}
    for name in changes:
        if name in reading.names.inputs:
            cells[name] = _changed(found[name, True], found.get((name, False)), reading)
    if not any(entry.heading.is_checked for entry in entries):
        reading.note(row, "there is no result to check")
    places = {key: (x.cell.row, x.cell.column) for key, x in found.items()}
    held = {name for (name, _), x in found.items() if x.heading.origin == "caption"} - set(changes)
    return TableRow(f"{reading.grid.source}, row {row}", cells, changes, places, frozenset(held))


def _changed(change: Entry, value: Entry | None, reading: Reading) -> Typed:
    """Return an input's value after a change, which the table may print as well."""
    name, row, percent = change.heading.label.name, change.cell.row, change.number.stored
    stated = reading.options.stated.get(name)
    base = None if stated is None else Decimal(f"{stated:.15g}")
    if value and value.heading.origin == "caption":
        base, value = value.number.stored, None
    if base is None:
        if value:
            return value.number
        raise reading.error(
            row, f"{name} changes by {change.number.text}%, but the study gives it no base value."
        )
    exact = base * (100 + percent) / 100
    exact = (
        exact.quantize(1)
        if exact == exact.to_integral() and abs(exact) < 1e15
        else exact.normalize()
    )
    if value is None:
        return Typed(exact, exact)
    printed = value.number
    gap = abs(printed.stored - exact)
    if not gap:
        return printed
    if printed.stored == base and gap >= _unit(printed) / 2:
        reading.note(row, f"the value of {name} is its base value, so its change is used")
    elif gap < _unit(printed) and percent == round(percent / _ROUND_STEP) * _ROUND_STEP:
        reading.note(row, f"the value of {name} is rounded, so its change is used")
    else:
        if gap > _unit(printed) + abs(base) * _unit(change.number) / 100:
            reading.warn(
                row,
                f"a change of {change.number.text}% gives {name} = {exact:f}, but the table has "
                f"{printed.text}, which is used. Check the base value in the study",
            )
        return printed
    return Typed(exact, exact)


def _unit(number: Typed) -> Decimal:
    return Decimal((0, (1,), int(number.value.as_tuple().exponent)))
