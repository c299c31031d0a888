"""A header of one row or of several: headings over groups of columns, and units under them."""

import re
from collections import defaultdict
from dataclasses import replace

from invlib.tables import words
from invlib.tables.block import Heading
from invlib.tables.captions import only_settings
from invlib.tables.grid import Cell, Line
from invlib.tables.labels import UNKNOWN, Label, Names, bare

_WITH_SETTING = re.compile(r"(.+?)\s*(?:[(\[]|\b(?:at|for|when) )([^()\[\]]*=[^()\[\]]*)[)\]]?")


def find(run: list[Line], rows: list[Line], names: Names) -> tuple[dict[int, Heading], list[Line]]:
    """Return the header among the lines of words above some rows, and the lines that are not it."""
    scores = {at: _score(line, rows, names) for at, line in enumerate(run)}
    main = max(scores, key=lambda at: (scores[at], at), default=0)
    if not run or not any(scores[main]):
        return {}, run
    left = min(min(line.cells) for line in [run[main], *rows])
    start, end = main, main + 1
    while start and _is_upper(run[start - 1], left, names):
        start -= 1
    while end < len(run) and _is_lower(run[end], left, names):
        end += 1
    header = _merge(run[start:main], run[main], run[main + 1 : end], rows, names)
    return header, run[:start] + run[end:]


def _is_prose(line: Line, names: Names) -> bool:
    return line.caption or line.is_prose or bool(only_settings(line.text, names))


def _score(line: Line, rows: list[Line], names: Names) -> tuple[int, int, int]:
    """Return how much a line looks like a header: its results, its known words, and its cells."""
    roles = [_own(cell, names).label.role for cell in line.cells.values()]
    checked = sum(role in ("result", "cells") for role in roles)
    known = sum(role not in ("unknown", "filler") for role in roles)
    if len(roles) == 1:
        is_header = checked > 0 and max(len(row.numbers) for row in rows) <= 1
    else:
        is_header = checked > 0 or (2 * known >= len(roles) and len(rows[0].numbers) > 1)
    return (checked, known, len(roles)) if is_header and not _is_prose(line, names) else (0, 0, 0)


def _is_upper(line: Line, left: int, names: Names) -> bool:
    """Tell headings over groups of columns from a title, even one that its commas have split."""
    if _is_prose(line, names) or max(line.cells) <= left:
        return False
    set_here = [names.of(c).name for c in line.cells.values() if names.of(c).role == "setting"]
    if set_here and len(set(set_here)) == len(set_here):
        return False  # it lists the inputs of the whole table
    is_unbroken = list(line.cells) == list(range(left, left + len(line.cells)))
    return not (is_unbroken and names.of(line.first).role == "unknown")


def _is_lower(line: Line, left: int, names: Names) -> bool:
    return not _is_prose(line, names) and (max(line.cells) > left or not bare(line.first.text))


def _own(cell: Cell, names: Names) -> Heading:
    """Return the heading that one cell makes."""
    label = names.of(cell)
    if label.role == "setting":
        return Heading(Label("cells"), cell, (cell,))
    match = _WITH_SETTING.fullmatch(cell.text[:200]) if label.role == "unknown" else None
    if match and (label := names.label(match[1])).name:
        settings = only_settings(match[2], names)
        return Heading(
            label, cell, tuple(cell.saying(f"{x.subject} = {x.value}") for x in settings)
        )
    return Heading(names.of(cell), cell)


def _merge(
    uppers: list[Line], main: Line, lowers: list[Line], rows: list[Line], names: Names
) -> dict[int, Heading]:
    uppers, main, lowers = _placed(uppers, main, lowers, rows, names)
    own = {at: _own(cell, names) for at, cell in main.cells.items()}
    stack = [*(_without_groups(line, own, names) for line in uppers), main, *lowers]
    stacks = defaultdict[int, list[tuple[Cell, bool]]](list)  # each cell, and if it was spread
    for level, line in enumerate(stack):
        under = {at for below in stack[level + 1 :] for at in below.cells}
        for at, cell in line.cells.items():
            stacks[at].append((cell, False))
            column = at + 1
            while at in under and column in under and column not in line.cells:
                kinds = {own[c].is_checked for c in (at, column) if c in own}
                if column == at + cell.span > at + 1 or (len(kinds) > 1 and cell.span == 1):
                    break
                stacks[column].append((cell, True))
                column += 1
    merged = {at: _combine(own.get(at), stacks[at], names) for at in sorted(stacks)}
    return _with_changes({at: heading for at, heading in merged.items() if heading})


def _placed(
    uppers: list[Line], main: Line, lowers: list[Line], rows: list[Line], names: Names
) -> tuple[list[Line], Line, list[Line]]:
    """Put headings over their columns, where the file has lost the empty cells between them."""
    widest = max(rows, key=lambda row: max(row.cells))
    width = max(widest.cells)
    missing = width - max(main.cells)
    worded = [at for at, cell in widest.cells.items() if names.of(cell).name]
    gaps: list[int] = []
    if main.loose and uppers and 0 < missing <= len(uppers[-1].cells):
        gaps = list(range(1, missing + 1))
    elif max(main.cells) == len(main.cells) and 0 < missing <= len(worded):
        gaps = worded[-missing:]
    roles = [names.of(cell).role for cell in main.cells.values()]
    if missing == 1 and worded == [1] and roles[0] != "value" and set(roles[1:]) == {"result"}:
        # One heading stands over the names and their values.
        gaps = [2] if max(main.cells) == len(roles) and roles[0] != "result" else gaps
    if gaps:
        columns = (at for at in range(1, width + 1) if at not in gaps)
        main = main.holding(dict(zip(columns, main.cells.values(), strict=False)))
    if main.loose:
        lowers = [_shifted(line, max(main.cells) - max(line.cells)) for line in lowers]
        results = [at for at, cell in main.cells.items() if names.of(cell).role == "result"]
        if uppers and results and len(gaps) + 1 == len(cells := dict(uppers[-1].cells)):
            cells[max(results[0], len(cells))] = cells.pop(max(cells))
            uppers = [*uppers[:-1], uppers[-1].holding(cells)]
    return uppers, main, lowers


def _shifted(line: Line, by: int) -> Line:
    return line.holding({at + max(by, 0): cell for at, cell in line.cells.items()})


def _without_groups(upper: Line, own: dict[int, Heading], names: Names) -> Line:
    """Where results repeat under as many labels, give each run its label, wherever that stands."""
    runs: list[dict[Label, int]] = []
    for at, heading in own.items():
        if heading.label.role == "result":
            if not runs or heading.label in runs[-1]:
                runs.append({})
            runs[-1][heading.label] = at
    labels = {at: c for at, c in upper.cells.items() if names.of(c).role == "setting"} or {
        at: c for at, c in upper.cells.items() if names.of(c).role == "input" and at in own
    }
    if not 1 < len(runs) == len(labels):
        return upper
    for run, cell in zip(runs, labels.values(), strict=True):
        for at in run.values():
            own[at] = replace(own[at], over=(*own[at].over, cell))
    return upper.holding({at: cell for at, cell in upper.cells.items() if at not in labels})


def _combine(own: Heading | None, stack: list[tuple[Cell, bool]], names: Names) -> Heading | None:
    """Return the heading that a column's cells make, from the top down."""
    others = [cell for cell, _ in stack if not own or cell is not own.cell]
    direct = [cell for cell, is_spread in stack if not is_spread]
    if not direct:
        return None
    heading = own or Heading(UNKNOWN, direct[-1])
    if others and not heading.label.name and heading.label.role not in ("note", "index"):
        whole = heading.cell.saying(" ".join(cell.text for cell in direct))
        is_vague = heading.label.role in ("cells", "value", "change") or not own
        options = [*(c for c in others if names.of(c).name and (is_vague or c in direct))][::-1]
        if heading.label.role in ("unknown", "filler"):
            options += [whole, *direct]
        roles = ("result",) if heading.over else ("input", "result", "parameter", "value", "change")
        if found := next((c for c in options if names.of(c).role in (*roles, "note")), None):
            others = [cell for cell in [*others, heading.cell] if cell is not found]
            heading = Heading(names.of(found), found, heading.over)
    for cell in others:
        label = names.of(cell)
        if label.role == "setting" and heading.is_checked and cell not in heading.over:
            heading = replace(heading, over=(*heading.over, cell))
        elif label.role in ("change", "filler") or (cell in direct and not bare(cell.text)):
            heading = replace(heading, label=_qualified(heading.label, cell.text))
    if heading.label.role in ("unknown", "filler") and not own:
        return None
    return heading


def _qualified(label: Label, text: str) -> Label:
    """Add what a heading such as `% change in`, or a unit such as `(k$)`, says."""
    said = words.roles_in(text)
    return replace(
        label,
        change=label.change or "change" in said,
        percent=label.percent or "percent" in said,
        scale=label.scale or words.without_scale(text)[1],
    )


def _with_changes(header: dict[int, Heading]) -> dict[int, Heading]:
    """Take a bare `% change` for that of the result to its left, unless another table starts."""
    seen = set()
    for at, heading in header.items():
        left, right = header.get(at - 1), header.get(at + 1)
        if heading.label.role == "change" and left and left.label.role == "result":
            starts = right and right.label in seen and not left.over
            if not starts and not left.label.change and not (right and right.label.role == "value"):
                label = replace(heading.label, role="result", name=left.label.name, change=True)
                header[at] = replace(heading, label=label, over=left.over)
        seen.add(heading.label)
    return header
