"""What the words in a table stand for: a name, a change in one, a setting, or a kind of column."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from invlib.formula.names import normalise_name, plain, spelled_out
from invlib.tables import words
from invlib.tables.grid import Cell, classify
from invlib.tables.typed import STARS

Role: TypeAlias = Literal[
    "input",  # A, Ordering cost (A), % change in A
    "result",  # TC*, TC ($/year), % change in TC
    "cells",  # heads numbers of a result that is named elsewhere
    "setting",  # θ = 0.05, A +25%
    "parameter",  # heads a column that names parameters
    "value",  # heads their values
    "change",  # heads their changes
    "base",  # heads their base values, or marks the base case
    "note",
    "index",  # heads the numbers of the rows
    "filler",  # says nothing of its own, as "Optimal solution" does
    "unknown",
]

_MAX_LENGTH = 200  # a longer text is no label
_UNIT = re.compile(r"[(\[]([^()\[\]]*)[)\]]$")
_SETTING = re.compile(r"([^=]+?) ?= ?([^=]+)|(.+?):? ?\(?([-+] ?[0-9.,]+ ?%)\)?")


@dataclass(frozen=True)
class Label:
    """The meaning of a cell of words.

    Attributes:
        name: The study's name for the input or result that it is about, if any.
        change: It has a word for a change.
        percent: It has a word or the sign for percent.
        scale: The power of ten that its unit names, as 3 for `TC (k$)`.
        subject: In a setting, the text of what is set.
        value: In a setting, the text of the number.
    """

    role: Role
    name: str = ""
    change: bool = False
    percent: bool = False
    scale: int = 0
    subject: str = ""
    value: str = ""


UNKNOWN = Label("unknown")


def bare(text: str) -> str:
    """Return a heading without its stars and its unit."""
    return _UNIT.sub("", normalise_name(text[:_MAX_LENGTH]).strip(STARS + " ")).strip(STARS + " ")


def spelling(name: str) -> str:
    """Return what θ and theta, or t_1 and t1, have in common."""
    return re.sub(r"[_\s]", "", spelled_out(name))


def ambiguous(label: str, fits: list[str], fix: str) -> str:
    """Return the message for a heading that fits several names."""
    return f"the column {label!r} is ambiguous: it could be {' or '.join(map(repr, fits))}. {fix}"


class Names:
    """The inputs and the results that a table may name.

    `headings` says how to read some texts of the table, as in ``{"Total cost": "TC"}``.
    """

    def __init__(
        self,
        inputs: Iterable[str],
        results: Iterable[str],
        headings: Mapping[str, str] | None = None,
    ) -> None:
        self.inputs, self.results = set(inputs), set(results)
        self.names = self.inputs | self.results
        self.headings = {_spaced(old): _spaced(new) for old, new in (headings or {}).items()}
        self.unused_headings = set(self.headings)
        self._by_letters = defaultdict(list)
        for name in sorted(self.names):
            self._by_letters[spelling(name).lower()].append(name)
        self._labels: dict[str, Label] = {}

    def alike(self, text: str) -> list[str]:
        """Return the names that a text fits if capitals are ignored."""
        return self._by_letters.get(spelling(text).lower(), [])

    def fitting(self, text: str) -> list[str]:
        """Return the names that a text fits best."""
        return [text] if text in self.names else self.exactly(text) or self.alike(text)

    def exactly(self, text: str) -> list[str]:
        """Return the names that a text fits, capitals and all."""
        if text in self.names:
            return [text]
        return [name for name in self.alike(text) if spelling(name) == spelling(text)]

    def of(self, cell: Cell | None) -> Label:
        """Return the meaning of a cell."""
        return self.label(cell.text) if cell and cell.kind == "text" else UNKNOWN

    def label(self, text: str) -> Label:
        """Return the meaning of a text.

        >>> names = Names(["A", "theta"], ["TC"])
        >>> [names.label(text).name for text in ["Ordering cost (A)", "θ = 0.05", "Error in TC"]]
        ['A', 'theta', '']
        >>> names.label("% change in TC*").change, names.label("TC (k$)").scale
        (True, 3)
        """
        if len(text) > _MAX_LENGTH:
            return UNKNOWN
        if text not in self._labels:
            spaced = _spaced(text)
            self.unused_headings.discard(spaced)
            spaced = self.headings.get(spaced, spaced)
            self._labels[text] = self._setting(spaced) or self._heading(spaced)
        return self._labels[text]

    def _setting(self, text: str) -> Label | None:
        if not (match := _SETTING.fullmatch(text)):
            return None
        subject, value = match[1] or match[3], match[2] or match[4]
        about = self._heading(self.headings.get(subject, subject))
        if about.role not in ("input", "change", "value") or classify(value)[1] != "number":
            return None
        return Label("setting", about.name, subject=subject, value=value)

    def _heading(self, text: str) -> Label:
        if text in self.names:
            return self._named(text)
        text = text.strip(STARS + " ")
        if words.NOTE.fullmatch(bare(text)) and bare(text) not in self.names and bare(text):
            return Label("note")
        if words.INDEX.fullmatch(text) and not self.fitting(text):
            return Label("index")
        text, scale = words.without_scale(text)
        unit = found[1] if (found := _UNIT.search(text)) else ""
        said = words.roles_in(unit)
        if "=" in unit:
            return UNKNOWN
        stem = bare(text)
        fits = self.fitting(stem) or self.exactly(words.DECORATION.sub(r"\1", stem))
        if len(fits) > 1:
            return UNKNOWN
        if fits:
            label = self._named(fits[0])
        elif (label := self._phrase(stem)).name or not self._is_symbol(unit, stem):
            label = label if stem or said & {"change", "percent"} else UNKNOWN
        else:
            label = self._phrase(f"{stem} {unit}")
        if label is UNKNOWN:
            return label
        change, percent = label.change or "change" in said, label.percent or "percent" in said
        role = "change" if not label.name and (change or percent) else label.role
        if label.role == "parameter" and not percent and not words.is_amount(text):
            role, change = "parameter", False
        return replace(label, role=role, change=change, percent=percent, scale=scale)

    def _is_symbol(self, unit: str, stem: str) -> bool:
        """Tell `Holding cost (h)` from `Time (h)`."""
        is_hours = unit in "hsdmy" and re.search(r"(?:time|length|period|cycle)$", stem, re.I)
        return bool(self.exactly(unit.strip(STARS + " "))) and not is_hours

    def _phrase(self, text: str) -> Label:
        """Read words that we know, around one name at most."""
        named, said = [], set()
        for token in words.split(text):
            token = token.strip(STARS + ".↓→")
            if len(fits := self.exactly(normalise_name(token))) == 1:
                named.append(fits[0])
            elif token:
                said.add(words.role(token))
        if None in said or len(named) > 1 or (named and "base" in said):
            return UNKNOWN
        roles: list[Role] = ["base", "value", "parameter"]
        role: Role = next((role for role in roles if role in said), "filler")
        if role == "value" and "optimal" in said:
            role = "filler"
        label = self._named(named[0]) if named else Label(role)
        return replace(label, change="change" in said, percent="percent" in said)

    def _named(self, name: str) -> Label:
        return Label("input" if name in self.inputs else "result", name)


def _spaced(text: str) -> str:
    return " ".join(plain(text).split())
