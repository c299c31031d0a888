"""Cutting a line of words into headings, where a heading may itself hold spaces."""

import re

from invlib.tables.grid import MAX_COLUMNS, is_caption
from invlib.tables.labels import Names
from invlib.tables.markup import unmarked

_MAX_WORDS = 8  # in one heading
_WORD = re.compile(
    r"(?:\([^()]*(?:\([^()]*\))?[^()]*\)|\[[^\[\]]*\]|[^\s=])+(?: ?= ?\S+(?: %)?)?|\S+"
)
# What speaks against a way to cut. The way with the least total is taken.
_PER_MISSING_COLUMN = 0.75
_ODD_ORDER = 0.5  # "T % change" for "% change in T", or "A cycle" for "cycle T"
_EMPTY_WORDS = 1.0
_UNKNOWN = 3.0


def split_header(line: str, width: int, names: Names) -> list[str]:
    """Return the headings of about `width` columns, or the whole line if it is prose.

    >>> split_header("Parameter % change T (years) % change in TC", 4, Names(["A"], ["T", "TC"]))
    ['Parameter', '% change', 'T (years)', '% change in TC']
    """
    text = unmarked(line.strip())
    words = _WORD.findall(text[: 20 * MAX_COLUMNS])
    if is_caption(text) or not 1 < len(words) <= MAX_COLUMNS:
        return [line]
    if all(word[0] in "([" or word in "-–" for word in words):
        return words  # a row of units
    if len(apart := re.split(r"\s{2,}|\t", line.strip())) == width > 1:
        return apart
    # For each count of words, the cheapest cut into each count of headings.
    cuts: list[dict[int, tuple[float, list[str]]]] = [{0: (0.0, [])}]
    for end in range(1, len(words) + 1):
        cuts.append({})
        for start in range(max(0, end - _MAX_WORDS), end):
            cost = _cost(words[start:end], end == len(words), names)
            for count, (before, headings) in cuts[start].items() if cost is not None else ():
                option = before + (cost or 0), [*headings, " ".join(words[start:end])]
                cuts[end][count + 1] = min(cuts[end].get(count + 1, option), option)
    if not cuts[-1]:
        return [line]
    best = min(cuts[-1], key=lambda n: cuts[-1][n][0] + _PER_MISSING_COLUMN * abs(n - width))
    headings = cuts[-1][best][1]
    unknown = sum(names.label(heading).role == "unknown" for heading in headings)
    return [line] if unknown and (best != width or 2 * unknown >= best) else headings


def _cost(words: list[str], is_last: bool, names: Names) -> float | None:
    """Return how unlikely it is that these words are one heading, or None if they cannot be."""
    text = " ".join(words)
    label, lower = names.label(text), [word.lower() for word in words]
    if text in names.headings:
        return -_ODD_ORDER
    if text[0] in "([" or (lower[0] in ("in", "of") and words[0] not in names.names):
        return None
    if label.role == "unknown":
        is_corner = len(words) == 3 and words[1] in "\\/"
        is_word = len(words) == 1 or (len(words) == 2 and words[1][0] == "(")
        return 0 if is_corner else _UNKNOWN if is_word else None
    is_cut_short = lower[-1] in ("in", "of") and not is_last
    if is_cut_short or len(set(lower)) < len(lower) or lower in (["%"], ["percentage"]):
        return None
    if label.role == "filler":
        return _EMPTY_WORDS
    if not label.name or len(words) == 1:
        return _ODD_ORDER * (lower[-1] == "%")
    name_is_last = words[-1][0] in "([" or bool(names.label(words[-1]).name)
    return _ODD_ORDER * (not name_is_last or (label.change and not {"in", "of"} & set(lower)))
