r"""The rows of `\begin{cases}`, and the one formula that they make."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from invlib.formula.latex.atoms import Atom, unbraced
from invlib.formula.printing import to_text
from invlib.formula.source import Source
from invlib.formula.tree import Call, Name, Node, Number, choice

_CONDITIONAL = ("if", "for", "when", "where")
_OTHERWISE = ("otherwise", "else", "elsewhere")
_PUNCTUATION = (",", ";", ".", ":")
_ADD_OTHERWISE = r"Make the last row ... & \text{otherwise}."


class Case(NamedTuple):
    """A value, and the inequalities under which it applies. With none, it applies otherwise."""

    value: Node
    tests: list[Call]


def split(atoms: list[Atom], *signs: str) -> list[list[Atom]]:
    """Return the stretches of atoms between some signs or words."""
    pieces: list[list[Atom]] = [[]]
    for atom in atoms:
        if atom.kind in ("sign", "word") and atom.text in signs:
            pieces.append([])
        else:
            pieces[-1].append(atom)
    return pieces


def trimmed(atoms: list[Atom]) -> list[Atom]:
    """Return atoms without the punctuation of the sentence around them."""
    atoms = unbraced(atoms)
    kept = [at for at, atom in enumerate(atoms) if not atom.is_sign(*_PUNCTUATION, "&", r"\\")]
    return unbraced(atoms[kept[0] : kept[-1] + 1]) if kept else []


def rows(source: Source, group: Atom) -> Iterator[tuple[list[Atom], list[list[Atom]]]]:
    """Yield each row's value, and the conditions that "and" joins: none for "otherwise"."""
    for row in filter(None, map(trimmed, split(group.parts[0], r"\\"))):
        row = [inner for atom in row for inner in (_words(atom) or [atom])]
        cells = split(row, "&", ",", ";", *_CONDITIONAL)
        value, *conditions = [cell for cell in map(trimmed, cells) if cell] or [[]]
        if value and _is_otherwise(value[-1:]) and not conditions:
            yield value[:-1], []
        elif len(conditions) == 1 and _is_otherwise(conditions[0]):
            yield value, []
        elif conditions:
            yield value, [part for cell in conditions for part in _conjuncts(cell)]
        else:
            source.fail("a case has no condition", row[0].start, r"Write value & condition \\.")


def _words(atom: Atom) -> list[Atom]:
    r"""Return the content of \text{, if }, or nothing for any other atom."""
    content = unbraced([atom])
    return content if any(inner.font == "text" for inner in content) else []


def _conjuncts(cell: list[Atom]) -> list[list[Atom]]:
    spelled = "".join(atom.text for atom in cell[:4])
    for word in _CONDITIONAL:  # typed as mathematics
        if spelled.startswith(word) and len(cell) > len(word) and cell[len(word)].spaced:
            cell = cell[len(word) :]
    return [part for part in split(cell, "and", r"\land", r"\wedge") if part]


def _is_otherwise(cell: list[Atom]) -> bool:
    return "".join(atom.text for atom in cell).lower() in _OTHERWISE


def combined(source: Source, cases: Sequence[Case], at: int) -> Node:
    """Return nested ifs, in which the first case that applies gives the value."""
    if len(cases) < 2 or not all(case.tests for case in cases[:-1]):
        source.fail("the cases do not cover every value", at, _ADD_OTHERWISE)
    if cases[-1].tests:
        cases = _end_to_end(source, cases, at)
    node = cases[-1].value
    for value, tests in reversed(cases[:-1]):
        node = choice(tests, value, node)
    return node


def _end_to_end(source: Source, cases: Sequence[Case], at: int) -> list[Case]:
    """Keep only the borders between cases, each of which must start where the last one ends."""
    spare = [list(case.tests) for case in cases]
    joined = []
    for case, (mine, following) in zip(cases, pairwise(spare), strict=False):
        borders = [(a, b) for a in mine for b in following if _sides(a) == _sides(b)[::-1]]
        if not borders:
            source.fail("the cases do not follow on from each other", at, _ADD_OTHERWISE)
        mine.remove(borders[0][0])
        following.remove(borders[0][1])
        joined.append(Case(case.value, [borders[0][0]]))
    if any(spare[1:-1]) or len(spare[0]) > 1 or len(spare[-1]) > 1:
        source.fail("the cases may not cover every value", at, _ADD_OTHERWISE)
    for which, tests in (("first", spare[0]), ("last", spare[-1])):
        for test in tests:
            low, high = _sides(test)
            if low != Number(0.0) and (low, high) != (Name("t"), Name("T")):
                problem = f"the {which} case is used even where {to_text(test)} fails"
                source.warn(problem, at, r"To give another value there, add a row for otherwise.")
    return [*joined, Case(cases[-1].value, [])]


def _sides(test: Call) -> tuple[Node, ...]:
    """Return the smaller side of an inequality, then the larger."""
    return test.args if test.op.startswith("<") else test.args[::-1]
