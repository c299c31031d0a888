"""Rows under one header: what a layout takes, and gives back in a plainer form."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

from invlib.tables.grid import Cell, Line
from invlib.tables.labels import Label, Role


@dataclass(frozen=True)
class Heading:
    """What a column holds, and the cell that says so.

    Attributes:
        over: Labels that apply to its numbers, such as `θ = 0.05` above it.
        origin: Whether the file has this column, or a layout made it from labels or a caption.
    """

    label: Label
    cell: Cell
    over: tuple[Cell, ...] = ()
    origin: Literal["file", "label", "caption"] = "file"

    @property
    def is_checked(self) -> bool:
        """Whether it heads results, named or not."""
        return self.label.role in ("result", "cells")


@dataclass(frozen=True)
class Block:
    """A header by column, the `row` of the file in which it stands, and the lines under it.

    A block is plain when each heading is an input, a result or a note, and each line is one case.
    Columns that a layout adds have negative numbers, from `Reading.column`.
    """

    row: int
    header: dict[int, Heading]
    lines: list[Line]
    captions: tuple[Line, ...] = ()

    def columns(self, *roles: Role) -> list[int]:
        """Return the columns whose headings have one of these roles."""
        return [at for at, heading in self.header.items() if heading.label.role in roles]

    def cells(self, column: int) -> list[Cell]:
        """Return the cells of a column, without the blanks."""
        found = (line.cells.get(column) for line in self.lines)
        return [cell for cell in found if cell and cell.kind != "blank"]

    def filled(self) -> list[int]:
        """Return the columns that hold anything, headed or not."""
        return sorted(
            {at for line in self.lines for at, cell in line.cells.items() if cell.kind != "blank"}
        )

    def keeping(self, columns: Iterable[int]) -> "Block":
        """Return the block with these columns alone."""
        kept = dict.fromkeys(columns)
        lines = (
            line.holding({at: line.cells[at] for at in kept if at in line.cells})
            for line in self.lines
        )
        header = {at: self.header[at] for at in kept if at in self.header}
        return replace(self, header=header, lines=[line for line in lines if line.cells])
