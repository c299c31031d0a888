"""A table as it was understood."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from invlib.tables.grid import Grid
from invlib.tables.typed import Typed

Place: TypeAlias = tuple[int, int]  # a row and a column of the file, from 1


@dataclass(frozen=True, slots=True)
class TableRow:
    """One case of a table.

    Attributes:
        where: Its place for messages, such as `table1.csv, row 5`.
        cells: The values of its inputs and results, by name.
        changes: Its percentage changes, in percent. A changed input is in `cells` too.
        places: The cell that holds each number, by its name and whether it is a change.
        held: The inputs that a caption sets, and that its base case therefore shares.
    """

    where: str
    cells: Mapping[str, Typed]
    changes: Mapping[str, Typed] = field(default_factory=dict)
    places: Mapping[tuple[str, bool], Place] = field(default_factory=dict)
    held: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Note:
    """What was left out of a table, or how it was taken. A `warning` may be a misreading."""

    text: str
    warning: bool = False


@dataclass(frozen=True, eq=False)
class Table:
    """A table's cases, the notes on reading it, and its cells as printed.

    Each number of the `grid` is in a row, or is `left_out` with a note that says why.
    `moved` has the column to which a cell of a short row belongs.
    """

    rows: tuple[TableRow, ...]
    notes: tuple[Note, ...]
    grid: Grid
    left_out: frozenset[Place]
    moved: Mapping[Place, int]
