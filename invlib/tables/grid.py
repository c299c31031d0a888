"""The cells of a file before they mean anything, and the limits on their number."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

from invlib.errors import InputError
from invlib.tables.typed import Typed

MAX_ROWS = 100_000
MAX_COLUMNS = 200

Cell: TypeAlias = str | Typed


@dataclass(frozen=True, slots=True)
class Line:
    """A row that is not empty: its number in the file, and its filled cells by column, from 1."""

    number: int
    cells: dict[int, Cell]


@dataclass(frozen=True)
class Grid:
    """A text file or a sheet: how messages name it, its rows, and what separates its cells."""

    source: str
    lines: list[Line]
    delimiter: str = ""


def collect(rows: Iterable[dict[int, Cell]], source: str) -> list[Line]:
    """Number the rows and keep those that hold something, stopping at the first past a limit."""
    lines: list[Line] = []
    for number, cells in enumerate(rows, 1):
        if not cells:
            continue
        if len(cells) > MAX_COLUMNS:
            raise InputError(
                f"{source}, row {number}: too many columns: the limit is {MAX_COLUMNS}."
            )
        if len(lines) > MAX_ROWS:
            raise InputError(f"{source}: too many rows: the limit is {MAX_ROWS:,} and a header.")
        lines.append(Line(number, cells))
    return lines


def tidy(text: str) -> str:
    """Remove the spaces around a cell's text, including those that cannot be seen."""
    return text.strip().strip("\u200b\u200e\u200f\u2060\ufeff").strip()
