r"""LaTeX: cells between ampersands, in rows that end in \\."""

import re
from collections.abc import Iterator
from dataclasses import replace

from invlib.tables.formats.delimited import has_header
from invlib.tables.grid import Cell, Grid, Line, check_width, collect, fill_merged, make_cell
from invlib.tables.labels import Names

_SAMPLE = 10_000  # characters, for telling the format
_GROUP = r"\s*\{((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*)\}"
_OPTION = r"(?:\s*\[[^\[\]]*\])?"
_TABULAR = r"(?:tabular[*xy]?|longtable|array|tblr)"
_BEGIN = re.compile(
    rf"\\begin\{{(?:tabular[*xy]\}}{_GROUP}|{_TABULAR}\}}){_OPTION}(?:{_GROUP})?|\\end\{{{_TABULAR}\}}"
)
_CAPTION = re.compile(rf"\\(?:sub)?caption\*?{_OPTION}{_GROUP}")
_RULES = re.compile(
    rf"\\(?:(?:top|mid|bottom)rule|addlinespace){_OPTION}|\\(?:hline|hdashline|endhead|endfirsthead"
    rf"|endfoot|endlastfoot)|\\(?:cmidrule{_OPTION}(?:\(\w*\))?|cline|hhline|noalign|label){_GROUP}"
)
_MULTICOLUMN = re.compile(rf"\s*\\multicolumn\s*\{{\s*([0-9]{{1,3}})\s*\}}{_GROUP}")
_MULTIROW = re.compile(
    rf"\\multirow{_OPTION}\s*\{{\s*(-?[0-9]{{1,5}})\s*\}}{_OPTION}(?:\s*\*|{_GROUP}){_OPTION}"
)
_PIECE = re.compile(r"\\\\\*?(?:\[[-0-9. ]+[a-z]{2}\])?|\\tabularnewline|\\.|[{}&]", re.DOTALL)


def read(text: str, source: str, names: Names) -> Grid | None:
    """Read the tabular environments of a text, or rows that were copied out of one."""
    has_rows = re.search(r"^[^&\n]*&.*\\\\\s*(?:\\\w+\s*)?$", text[:_SAMPLE], re.M)
    is_bare = has_rows and not has_header(text[:_SAMPLE].split("\n"), names)
    if not (is_bare or _BEGIN.search(text)):
        return None
    comments: list[Line] = []
    text = "\n".join(_uncommented(text, comments))
    merged: dict[tuple[int, int], int] = {}
    lines = _lift(collect(_lines(text, source, merged), source), merged)
    return Grid(source, list(fill_merged(lines, merged)), "&", tuple(comments))


def _uncommented(text: str, comments: list[Line]) -> Iterator[str]:
    for number, line in enumerate(text.split("\n"), 1):
        # A bare % within a row that goes on is a percent sign that lost its backslash.
        start = re.search(
            r"^\s*%(?! ?change.*&)|(?<!\\)%(?![^%]{0,999}(?:&|\\\\))|(?<=\\\\) *%", line
        )
        if start and (cell := make_cell(line[start.start() :], number, 0)):
            comments.append(Line(number, {0: cell}))
        yield line[: start.start()] if start else line


def _lines(text: str, source: str, merged: dict[tuple[int, int], int]) -> Iterator[Line]:
    """Yield captions and rows, numbered by the line on which each starts."""
    line, last = 1, 0
    for part, is_table in _parts(text):
        for cells in _rows(part) if is_table else [[part]]:
            whole = "&".join(cells)
            blanked = _RULES.sub(lambda rule: "\n" * rule[0].count("\n"), whole)
            start = line + blanked[: len(blanked) - len(blanked.lstrip())].count("\n")
            line += whole.count("\n")
            if not is_table or _CAPTION.search(whole):
                cells = [" ".join(match[1] for match in _CAPTION.finditer(whole))]
            check_width(len(cells), source, start)
            row = _row(max(start, last + 1), cells, merged)
            if row.cells:
                last = row.number
                yield replace(row, caption=not is_table)


def _parts(text: str) -> Iterator[tuple[str, bool]]:
    """Yield the text inside and outside the outermost tabulars. One in a cell only breaks lines."""
    marks = list(_BEGIN.finditer(text))
    depth = int(not marks or marks[0][0].startswith("\\end"))
    at, part = 0, ""
    for mark in marks:
        opens = mark[0].startswith("\\begin")
        part += text[at : mark.start()] + "\n" * mark[0].count("\n")
        at = mark.end()
        if depth == (0 if opens else 1):
            yield part, not opens
            part = ""
        else:
            part += "{" if opens else "}"
        depth = max(0, depth + (1 if opens else -1))
    yield part + text[at:], depth > 0


def _rows(body: str) -> Iterator[list[str]]:
    cells, start, depth = [], 0, 0
    for piece in _PIECE.finditer(body):
        depth = max(0, depth + (piece[0] == "{") - (piece[0] == "}"))
        ends_row = piece[0].startswith(("\\\\", "\\tabularnewline"))
        if not depth and (ends_row or piece[0] == "&"):
            cells.append(body[start : piece.start()])
            start = piece.end()
            if ends_row:
                yield cells
                cells = []
    yield [*cells, body[start:]]


def _row(number: int, texts: list[str], merged: dict[tuple[int, int], int]) -> Line:
    cells: dict[int, Cell] = {}
    column = 1
    for text in texts:
        text, span = " ".join(_RULES.sub("", text).split()), 1
        if across := _MULTICOLUMN.match(text):
            text, span = text[across.end() :], max(1, int(across[1]))
        if down := _MULTIROW.search(text):
            text, merged[number, column] = text.replace(down[0], ""), int(down[1])
        if cell := make_cell(text, number, column, is_tex=True):
            cells[column] = replace(cell, span=span)
        column += span
    return Line(number, cells, column - 1)


def _lift(lines: list[Line], merged: dict[tuple[int, int], int]) -> list[Line]:
    """Turn each count of merged rows into the last of them. A negative count merges upward."""
    index = {line.number: at for at, line in enumerate(lines)}
    counts = dict(merged)
    merged.clear()
    for (row, column), count in counts.items():
        if row not in index or column not in lines[at := index[row]].cells:
            continue
        top = max(0, at + count + 1) if count < 0 else at
        if column not in lines[top].cells:
            cells = dict(lines[at].cells)
            moved = {**lines[top].cells, column: cells.pop(column)}
            lines[top], lines[at] = lines[top].holding(moved), lines[at].holding(cells)
        merged[lines[top].number, column] = lines[min(top + abs(count), len(lines)) - 1].number
    return [line for line in lines if line.cells]
