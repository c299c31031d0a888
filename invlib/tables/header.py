"""Finding a table's header, and the name that each of its cells stands for."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from reprlib import repr as brief

from invlib.errors import InputError, suggest
from invlib.formula.names import normalise_name, spelled_out
from invlib.tables.grid import Cell, Line
from invlib.tables.typed import STARS, readings

MAX_TITLE_ROWS = 50

_NOTES = re.compile(r"(?:notes?|remarks?|comments?)?", re.IGNORECASE)
# A unit in brackets, as in "TC ($/year)". One that scales the numbers, "TC (1000 $)", is kept.
_UNIT = re.compile(r"[(\[](?!.*(?:0|%|thousand|million|lakh|crore))[^()\[\]]*[)\]]$", re.IGNORECASE)


def is_number(cell: Cell) -> bool:
    """Say whether a cell holds a number, whatever its decimal mark."""
    return not isinstance(cell, str) or bool(readings(cell))


def _label(cell: Cell) -> str:
    text = cell[:200] if isinstance(cell, str) else cell.text
    return _UNIT.sub("", normalise_name(text).strip(STARS + " ")).strip(STARS + " ")


def _spelling(name: str) -> str:
    """Return what θ and theta, or t_1 and t1, have in common."""
    return re.sub(r"[_\s]", "", spelled_out(name))


class Names:
    """The names that a column may have."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = set(names)
        self.by_letters = defaultdict(list)
        for name in sorted(self.names):
            self.by_letters[_spelling(name).lower()].append(name)

    def alike(self, label: str) -> list[str]:
        """Return the names that a label fits if capitals are ignored."""
        return self.by_letters.get(_spelling(label).lower(), [])

    def fitting(self, label: str) -> list[str]:
        """Return the names that a label fits best."""
        if label in self.names:
            return [label]
        alike = self.alike(label)
        return [name for name in alike if _spelling(name) == _spelling(label)] or alike

    def score(self, line: Line) -> tuple[int, int]:
        """Return how much a row looks like a header: its known names, then its words."""
        words = [cell for cell in line.cells.values() if not is_number(cell)]
        return sum(bool(self.fitting(_label(word))) for word in words), len(words)

    def find_header(self, lines: list[Line]) -> Line | None:
        """Return the likeliest header among the rows above the numbers."""
        best, best_score = None, (0, 0)
        for line in lines[:MAX_TITLE_ROWS]:
            known, words = self.score(line)
            numbers = len(line.cells) - words
            if not known and numbers > words and (best_score[0] or numbers > 1):
                break
            if words and (known, words) >= best_score:
                best, best_score = line, (known, words)
        return best

    def resolve(self, header: Line, source: str) -> dict[int, str | None]:
        """Return the name of each column, or None for a column of notes."""
        where = f"{source}, row {header.number}"
        labels = {column: _label(cell) for column, cell in header.cells.items()}
        columns: dict[int, str | None] = {}
        for column, label in labels.items():
            if label not in self.names and _NOTES.fullmatch(label):
                columns[column] = None
                continue
            fits = self.fitting(label)
            if not fits:
                hint = f"{suggest(label, self.names)} To leave a column out, call it 'note'."
                if label.lower().startswith("param"):
                    hint = "Give each parameter its own column, empty where it does not change."
                raise InputError(
                    f"{where}: the column {brief(label)} is not a parameter or a result. {hint}"
                )
            if len(fits) > 1:
                raise InputError(_ambiguous(where, label, fits, "Spell it as the study does."))
            if fits[0] in columns.values():
                raise InputError(f"{where}: there are two columns for {fits[0]!r}.")
            columns[column] = fits[0]
        return columns

    def check_capitals(
        self,
        labels: Mapping[str, Cell],
        values: Mapping[str, Sequence[float]],
        stated: Mapping[str, float],
        where: str,
    ) -> None:
        """Refuse a column h that may be meant for H, going by the header and by its numbers.

        `labels` and `values` are by the name of the column, and `stated` are the parameters.
        """
        typed = {name: _label(cell) for name, cell in labels.items()}
        altered = [n for n in typed if "_" not in n and _spelling(typed[n]) != _spelling(n)]
        letters = "".join(typed.values())
        one_case = letters in (letters.lower(), letters.upper())
        for name, label in typed.items():
            twins = [other for other in self.alike(label) if other not in typed]
            if not twins:
                continue
            column = values[name]
            near = [n for n in twins if n in stated and _is_about(stated[n], column)]
            strays = bool(column) and name in stated and not _is_about(stated[name], column)
            if altered:
                cause = f"The header has {typed[altered[0]]!r} for {altered[0]!r}"
            elif near and (strays or one_case):
                cause = f"Its numbers would suit {near[0]} = {stated[near[0]]:g}"
            elif strays and one_case:
                cause = f"Its numbers are far from {name} = {stated[name]:g}"
            else:
                continue
            fix = (
                f"{cause}. Give every name its capitals or, if {name!r} is meant, "
                "add trust_capitals = true to the [[printed]] block."
            )
            raise InputError(_ambiguous(where, label, self.alike(label), fix))


def _is_about(value: float, column: Sequence[float]) -> bool:
    """Say whether a value lies within a column's range, widened by a factor of two."""
    sizes = [abs(number) for number in column]
    return bool(sizes) and min(sizes) / 2 <= abs(value) <= 2 * max(sizes)


def _ambiguous(where: str, label: str, fits: list[str], fix: str) -> str:
    choices = " or ".join(map(repr, fits))
    return f"{where}: the column {label!r} is ambiguous: it could be {choices}. {fix}"
