"""Text copied from a PDF or a web page with each cell on a line of its own."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, pairwise
from statistics import fmean

from invlib.errors import InputError
from invlib.tables.grid import MAX_COLUMNS, Cell, Grid, Line, check_height, collect, make_cell
from invlib.tables.labels import Names
from invlib.tables.reading import decades

_SAMPLE = 400  # cells, for telling the format and for checking the order
_ROUGHEST = 0.7  # powers of ten between a cell and the one under it, on average
_SIGNS = "+-−–"
_FIX = "Put each row on one line, with a - in each empty cell."


def read(text: str, source: str, names: Names) -> Grid | None:
    """Cut the cells into rows as long as the header. A single column is not this format."""
    texts = [(at, line) for at, line in enumerate(text.split("\n"), 1) if line.strip()]
    if not _is_this_format([make_cell(line, at, 1) for at, line in texts[:_SAMPLE]], names):
        return None
    check_height(len(texts) // 10, source)  # before the work, at ten cells to a row
    cells = [cell for at, line in texts if (cell := make_cell(line, at, 1))]
    return Grid(source, collect(_lines(cells, names, source), source), "\n")


def _is_this_format(sample: list[Cell | None], names: Names) -> bool:
    cells = [cell for cell in sample if cell]
    numbers = sum(cell.kind == "number" for cell in cells)
    rows = sum(c.kind == "text" and c.text.lstrip("+-−.")[:1].isdigit() for c in cells)
    labels = [names.of(cell) for cell in cells]
    distinct = {label for label in labels if label.role not in ("unknown", "filler")}
    return numbers > 2 * rows and len(distinct) > 1 and any(x.role == "result" for x in distinct)


def _lines(cells: list[Cell], names: Names, source: str) -> Iterator[Line]:
    runs = [list(run) for _, run in groupby(cells, lambda cell: cell.kind == "text")]
    if runs[0][0].kind != "text":
        yield from (_line([cell]) for cell in runs.pop(0))
    width = 0
    for words, numbers in zip(runs[::2], [*runs[1::2], []], strict=False):
        start = len(words)
        while start and names.of(words[start - 1]).role != "unknown":
            start -= 1
        yield from (_line([cell]) for cell in words[:start])
        labels = words[start:]
        results = [at for at, cell in enumerate(labels) if names.of(cell).role == "result"]
        if sum(names.of(cell).role == "setting" for cell in labels) > 1 and not results:
            raise InputError(f"{source}, row {labels[0].row}: this is a two-way table. {_FIX}")
        if results and len(labels) > 1:
            # An input after the last result names the first row, if a heading announces names.
            is_long = any(names.of(cell).role == "parameter" for cell in labels)
            width = results[-1] + 1 if is_long else len(labels)
            yield _line(labels[:width])
            labels = labels[width:]
        if not width or len(numbers) < 2:  # each name is followed by all its numbers
            yield from [_line([*labels, *numbers])] if labels or numbers else []
            continue
        is_setting = bool(labels) and names.of(labels[-1]).role == "setting"
        length = width - (bool(labels) and (is_long or is_setting))
        if labels and not (is_long or len(numbers) == length):
            yield _line(labels)
            labels, length = [], width
        elif is_long:
            length = width - 1
        _check_order(numbers, max(length, 1), source)
        for at in range(0, len(numbers), max(length, 1)):
            row = [*(labels if at == 0 else []), *numbers[at : at + length]]
            yield _line(row, width - len(row))


def _line(cells: list[Cell], skipped: int = 0) -> Line:
    row = cells[0].row
    placed = enumerate(cells[: MAX_COLUMNS + 1], max(skipped, 0) + 1)
    return Line(row, {at: replace(cell, row=row, column=at) for at, cell in placed})


def _check_order(numbers: list[Cell], length: int, source: str) -> None:
    """Refuse numbers that do not fill whole rows, or whose sizes show that they do not."""
    where = f"{source}, row {numbers[0].row}"
    if len(numbers) % length:
        raise InputError(f"{where}: {len(numbers)} cells do not make rows of {length}. {_FIX}")
    if (
        length > 1
        and len(numbers) >= 2 * length
        and _is_disordered(numbers[: _SAMPLE * length], length)
    ):
        raise InputError(
            f"{where}: by their sizes, these cells do not follow each other in rows of {length}: "
            f"some are missing, or they were copied column by column. {_FIX}"
        )


def _is_disordered(numbers: list[Cell], length: int) -> bool:
    columns = [[c.text[0] for c in numbers[at::length] if c.size] for at in range(length)]
    if any("+" in column and not set(column) <= set(_SIGNS) for column in columns):
        return True
    if any(set(column) & set(_SIGNS) for column in columns[1:]):
        return False  # changes can have any size
    sizes = [cell.size or 0 for cell in numbers]

    def roughness(step: int) -> float:
        """The mean difference in size between cells that are so far apart."""
        return fmean(map(decades, sizes, sizes[step:]))

    rows = [sizes[at : at + length] for at in range(0, len(sizes), length)]
    slides = (
        sum(map(decades, above[1:], below)) + 1 < sum(map(decades, above[1:], below[1:])) / 2
        for above, below in pairwise(rows)
    )
    smoothest = min(roughness(1), roughness(length - 1))
    return any(slides) or roughness(length) > min(1.5 * smoothest + 0.1, _ROUGHEST)
