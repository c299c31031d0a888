"""The cells of a file before they mean anything, and the limits on their number."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Literal, TypeAlias

from invlib.errors import InputError
from invlib.formula.names import plain
from invlib.tables.markup import unmarked
from invlib.tables.typed import PLAIN, STARS, Typed, readings

MAX_ROWS = 100_000
MAX_COLUMNS = 200

# A blank is a dash or the like: a cell that says that it holds nothing.
Kind: TypeAlias = Literal["number", "blank", "ditto", "text"]

_BLANK = re.compile(rf"[-−–—.…{STARS} ]+|n/?a|n\.a\.", re.IGNORECASE)
_NO_RESULT = re.compile(
    r"(?:in|non-?|not )feasible|no (?:feasible )?(?:solution|optimum)|unbounded|undefined|nan",
    re.IGNORECASE,
)
_DITTO = re.compile(r"[\"〃″“”„]|''|’’|,,|-+ ?(?:do|\") ?-+|do\.?|ditto|idem", re.IGNORECASE)
_FOOTNOTED = re.compile(r"(?!10\^)(.+?) ?\^\(?([a-z0-9](?:, ?[a-z0-9])*\)?)\)?")
_IN_WORDS = re.compile(
    r"(?P<size>[0-9.,]+) ?% ?(?:(?P<up>increase|up|higher|more)|decrease|down|lower|less)d?"
    r"|(?:(?P<up_first>increase)|decrease)d?(?: by| of)? (?P<size_last>[0-9.,]+) ?%",
    re.IGNORECASE,
)
_CAPTION = re.compile(
    r"[\W_]*(?:tab(?:le|\.)[\s:.-]*(?:[0-9]|[A-Z]\b|[IVX]+\b)|(?:notes?|source) ?:.)", re.IGNORECASE
)


@dataclass(frozen=True, slots=True)
class Cell:
    """A filled cell. Its `row` and `column` are those in the file, wherever a layout moves it.

    Attributes:
        text: Its text, without markup, and for a number without a footnote mark.
        printed: Its text as the table shows it.
        remark: What the reader of the report should know, if the cell is used.
        number: The number that a workbook holds.
        span: The count of columns over which it is merged, if the file says so.
    """

    text: str
    kind: Kind
    row: int
    column: int
    printed: str = ""
    remark: str = ""
    number: Typed | None = None
    span: int = 1

    def saying(self, text: str) -> "Cell":
        """Return the cell with other text, in the same place."""
        text, kind, remark = classify(text)
        return replace(self, text=text, kind=kind, remark=remark or self.remark)

    @property
    def size(self) -> float | None:
        """Its number, good enough for telling columns apart: the decimal mark is not yet known."""
        if self.kind != "number":
            return None
        return float((self.number or next(iter(cached_readings(self.text).values()))).stored)


@dataclass(frozen=True)
class Line:
    """A row that is not empty: its number in the file, and its filled cells by column, from 1.

    Attributes:
        width: How many cells it has, empty ones included, in a format that lets rows be short.
        loose: Its cells are in order, but the format does not show which column each is in.
        caption: It is a title, a footnote or a label for the rows below, and no case.
    """

    number: int
    cells: dict[int, Cell]
    width: int = 0
    loose: bool = False
    caption: bool = False

    @property
    def text(self) -> str:
        """Its cells as one text, as a caption was before its commas split it."""
        return ", ".join(cell.text for cell in self.cells.values())

    @property
    def first(self) -> Cell:
        """Its leftmost cell."""
        return self.cells[min(self.cells)]

    @cached_property
    def numbers(self) -> list[int]:
        """The columns in which it has a number."""
        return sorted(at for at, cell in self.cells.items() if cell.kind == "number")

    @cached_property
    def is_prose(self) -> bool:
        """Whether it starts as a caption or a footnote does, whatever numbers follow."""
        first = self.first
        return first.kind == "text" and (
            is_caption(first.text) or (first.text[0] in STARS and len(self.numbers) < 2)
        )

    @property
    def is_data(self) -> bool:
        """Whether it holds numbers, and is not prose."""
        return bool(self.numbers) and not self.is_prose

    def holding(self, cells: dict[int, Cell]) -> "Line":
        """Return the line with other cells."""
        return Line(self.number, cells, self.width, self.loose, self.caption)


@dataclass(frozen=True)
class Grid:
    """A text file or a sheet: how messages name it, its rows, and what separates its cells.

    `comments` are the rows that the file itself sets aside. `warnings` are by row.
    """

    source: str
    lines: list[Line]
    delimiter: str = ""
    comments: tuple[Line, ...] = ()
    warnings: tuple[tuple[int, str], ...] = ()


cached_readings = lru_cache(maxsize=2**16)(readings)


def is_caption(text: str) -> bool:
    """Say whether text starts with `Table 2`, `Note:` or `Source:`."""
    return _CAPTION.match(text[:80]) is not None


def classify(text: str) -> tuple[str, Kind, str]:
    """Return a cell's text as it is to be read, its kind, and any remark on it.

    >>> [classify(text)[:2] for text in ["25% decrease", "0.35ᵃ", "-do-"]]
    [('-25%', 'number'), ('0.35', 'number'), ('-do-', 'ditto')]
    """
    if len(text) > 200:
        return text, "text", ""
    if "\n" not in text and cached_readings(text):
        return text, "number", ""
    if _BLANK.fullmatch(text):
        return text, "blank", ""
    if _NO_RESULT.fullmatch(text):
        return text, "blank", f"{text!r} stands for a number, and is not checked"
    if _DITTO.fullmatch(text):
        return text, "ditto", ""
    if (words := _IN_WORDS.fullmatch(text)) and readings(words["size"] or words["size_last"]):
        sign = "+" if words["up"] or words["up_first"] else "-"
        return f"{sign}{words['size'] or words['size_last']}%", "number", ""
    if (marked := _FOOTNOTED.fullmatch(plain(text))) and readings(marked[1]):
        return marked[1], "number", f"the raised mark after {marked[1]} is taken as a footnote"
    return text, "text", ""


def make_cell(raw: str, row: int, column: int, is_tex: bool = False) -> Cell | None:
    """Return the cell for some text of a file, or None if it shows nothing."""
    if PLAIN.fullmatch(raw):
        return Cell(raw, "number", row, column, raw)
    if not (printed := tidy(unmarked(tidy(raw), is_tex))):
        return None
    text, kind, remark = classify(printed)
    return Cell(text, kind, row, column, printed, remark)


def make_line(number: int, texts: Iterable[str], loose: bool = False) -> Line:
    """Return the line that has these texts in its columns."""
    made = [make_cell(text, number, at) if text else None for at, text in enumerate(texts, 1)]
    return Line(number, {cell.column: cell for cell in made if cell}, len(made), loose)


def collect(rows: Iterable[Line], source: str) -> list[Line]:
    """Keep the rows that hold something, stopping at the first past a limit."""
    lines: list[Line] = []
    for line in rows:
        if not line.cells:
            continue
        check_width(len(line.cells), source, line.number)
        lines.append(line)
        check_height(len(lines), source)
    return lines


def check_height(count: int, source: str) -> None:
    """Refuse a table of too many rows."""
    if count > MAX_ROWS + 1:
        raise InputError(f"{source}: too many rows: the limit is {MAX_ROWS:,} and a header.")


def check_width(count: int, source: str, row: int) -> None:
    """Refuse a row of too many cells."""
    if count > MAX_COLUMNS:
        raise InputError(f"{source}, row {row}: too many columns: the limit is {MAX_COLUMNS}.")


def fill_merged(lines: Iterable[Line], last_rows: dict[tuple[int, int], int]) -> Iterator[Line]:
    """Repeat a number that is merged downward. `last_rows` has its last row, by its place."""
    carried: dict[int, tuple[Cell, int]] = {}
    for line in lines:
        if line.cells and last_rows:
            for column, cell in line.cells.items():
                if (line.number, column) in last_rows and cell.kind == "number":
                    carried[column] = cell, last_rows[line.number, column]
            carried = {column: span for column, span in carried.items() if span[1] >= line.number}
            cells = {column: cell for column, (cell, _) in carried.items()} | line.cells
            line = line.holding(dict(sorted(cells.items())))
        yield line


def tidy(text: str) -> str:
    """Remove the spaces around a cell's text, including those that cannot be seen."""
    return text.strip().strip("\u200b\u200e\u200f\u2060\ufeff").strip()
