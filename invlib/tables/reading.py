"""What every stage of reading one table shares: the names, the study's keys, and the notes."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from reprlib import repr as brief

from invlib.errors import InputError, suggest
from invlib.tables.captions import without_numbering
from invlib.tables.grid import Cell, Grid
from invlib.tables.labels import Names, ambiguous, bare
from invlib.tables.table import Note, Place

_NUMBER = re.compile(r"(?<!\w)[0-9]")
_MAX_RANGES = 6  # of rows, in one note


@dataclass(frozen=True)
class Options:
    """The keys of a `[[printed]]` block that settle what a file leaves open, and two aids.

    Attributes:
        cells: The result that fills a two-way table.
        fill_down: The inputs in whose columns a blank repeats the value above. None is not said.
        changes: The names whose columns hold percentage changes. None is not said.
        stated: The base values of the inputs, where they are known.
        rough: Gives a result's value in the base case, or None. It is asked only to tell readings
            apart that differ by an order of magnitude.
    """

    decimal_mark: str | None = None
    sheet: str | None = None
    trust_capitals: bool = False
    cells: str | None = None
    fill_down: Collection[str] | None = None
    changes: Collection[str] | None = None
    stated: Mapping[str, float] = field(default_factory=dict)
    rough: Callable[[str], float | None] = lambda name: None


class Reading:
    """One table as it is being read."""

    def __init__(self, grid: Grid, names: Names, options: Options) -> None:
        self.grid, self.names, self.options = grid, names, options
        self.left_out: dict[Place, str] = {}
        self.moved: dict[Place, int] = {}  # the columns to which the cells of short rows belong
        self.words = defaultdict[int, str](str)  # all that stands above a block, by its row
        self.used_cells_key = False
        self._columns: dict[str, int] = {}
        self._notes: defaultdict[tuple[str, bool], set[int]] = defaultdict(set)

    def error(self, row: int, message: str) -> InputError:
        """Return the refusal to raise. Where a key would settle it, the message names the key."""
        return InputError(f"{self.grid.source}, row {row}: {message}")

    def unknown(self, cell: Cell, what: str, valid: Collection[str] | None = None) -> InputError:
        """Return the refusal of a heading or a name that means nothing in the study."""
        text = bare(cell.text) if self.names.fitting(bare(cell.text)) else cell.text
        if len(fits := self.names.fitting(text)) > 1:
            return self.error(cell.row, ambiguous(text, fits, "Spell it as the study does."))
        hint = suggest(text[:80], valid or self.names.names)
        entry = f"headings = {{ {brief(' '.join(cell.text.split()))} = 'NAME' }}"
        kinds, way_out = "a parameter", ""
        if not valid:
            kinds, way_out = "a parameter or a result", " To leave a column out, call it 'note'."
        return self.error(
            cell.row,
            f"{what} {brief(text)} is not {kinds}. {hint} "
            f"Or say what it is in the [[printed]] block: {entry}.{way_out}",
        )

    def column(self, purpose: str) -> int:
        """Return the number of a column that a layout adds: the same one for the same purpose."""
        return self._columns.setdefault(purpose, -1 - len(self._columns))

    def note(self, row: int, message: str) -> None:
        """Say how something was taken. The same message for several rows makes one note."""
        self._notes[message, False].add(row)

    def warn(self, row: int, message: str) -> None:
        """Say that a reading is valid, but may not be the one meant."""
        self._notes[message, True].add(row)

    def leave_out(self, cells: Iterable[Cell], why: str) -> None:
        """Give the reason for not reading some cells. Those with a number are reported."""
        for cell in cells:
            if cell.kind == "number" or _NUMBER.search(without_numbering(cell.text)):
                self.left_out.setdefault((cell.row, cell.column), why)

    def typical(self, name: str) -> float | None:
        """Return an input's or a result's value in the base case, if it is known."""
        if name in self.names.inputs:
            return self.options.stated.get(name)
        return self.options.rough(name)

    def suits(self, name: str, sizes: Sequence[float]) -> bool:
        """Say whether some numbers are of the size that a name has in the base case."""
        typical = self.typical(name)
        return typical is not None and is_about(typical, sizes)

    def notes(self) -> tuple[Note, ...]:
        """Return the notes in the order of their first rows."""
        ordered = sorted(self._notes.items(), key=lambda entry: min(entry[1]))
        return tuple(Note(f"{_rows(rows)}: {text}.", warning) for (text, warning), rows in ordered)


def is_about(value: float, column: Sequence[float]) -> bool:
    """Say whether a value lies within a column's range, widened by a factor of two."""
    sizes = [abs(number) for number in column]
    return bool(sizes) and min(sizes) / 2 <= abs(value) <= 2 * max(sizes)


def decades(one: float, other: float) -> float:
    """Return how many powers of ten lie between two sizes. Zero is near to everything."""
    return abs(math.log10(abs(one)) - math.log10(abs(other))) if one and other else 0.0


def _rows(rows: Collection[int]) -> str:
    """Name some rows.

    >>> _rows({2}), _rows({2, 3, 4, 7})
    ('row 2', 'row 2 and rows 3 to 4, 7')
    """
    first, *rest = sorted(rows)
    if not rest:
        return f"row {first}"
    if rest[-1] - first == len(rest):
        return f"row {first} to row {rest[-1]}"
    runs = ([row for _, row in run] for _, run in groupby(enumerate(rest), lambda x: x[1] - x[0]))
    ranges = [f"{run[0]} to {run[-1]}" if run[1:] else f"{run[0]}" for run in runs]
    more = " and others" * (len(ranges) > _MAX_RANGES)
    return f"row {first} and row{'s' * (len(rest) > 1)} {', '.join(ranges[:_MAX_RANGES])}{more}"
