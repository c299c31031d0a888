"""Finding a file's own names in a run of letters: `bt` is b times t, and `Cs` may be one name."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace

from invlib.formula.latex.atoms import Atom
from invlib.formula.names import GREEK, is_name, normalise_name, spelled_out, spelling
from invlib.formula.source import Source
from invlib.formula.tokens import FUNCTIONS, UNARY

_ALWAYS_KNOWN = frozenset({"t", "T", "I"})
_LONGEST_RUN = 100


class Symbols:
    """Turns the letters and words among some atoms into names and functions."""

    def __init__(self, source: Source, names: Collection[str]) -> None:
        self.source = source
        self.names = {normalise_name(name) for name in names} | _ALWAYS_KNOWN
        self.longest = max(map(len, self.names))
        self.spellings: defaultdict[str, list[str]] = defaultdict(list)
        for name in sorted(self.names):
            self.spellings[spelling(name)].append(name)

    def resolve(self, atoms: list[Atom]) -> list[Atom]:
        """Return the atoms with names in place of letters. Groups are not entered."""
        resolved: list[Atom] = []
        for run in _runs(atoms):
            if run[0].kind == "letter":
                resolved += self.product(run)
            elif run[0].kind == "word":
                resolved += self.word(run[0])
            else:
                resolved += run
        return resolved

    def word(self, atom: Atom) -> list[Atom]:
        if self.find([atom]) is None:
            if atom.text in FUNCTIONS | UNARY:
                return [replace(atom, kind="sign", text="\\" + atom.text)]
            if atom.font == "math" and atom.text.isalpha():  # as in \mathrm{bt}
                letters = [Atom("letter", x, atom.start, font="math") for x in atom.text[:-1]]
                letters.append(replace(atom, kind="letter", text=atom.text[-1]))
                if (atom.text[0] == "d" and len(letters) == 2) or self.splits(letters):
                    return self.product(letters)
        return [self.named([atom])]

    def product(self, run: list[Atom]) -> list[Atom]:
        """Split a run of letters, of which only the last may have scripts."""
        if len(run) > _LONGEST_RUN:
            self.source.fail("too many letters stand together", run[0].start)
        text = "".join(atom.text for atom in run)
        for function in sorted(FUNCTIONS):  # written without its backslash
            if text.endswith(function) and self.find(run) is None and len(run) >= len(function):
                before = run[: -len(function)]
                if len("".join(atom.text for atom in before)) == len(text) - len(function):
                    command = replace(run[-1], kind="sign", text="\\" + function)
                    return [*(self.product(before) if before else []), command]
        splits = self.splits(run)
        if len(splits) > 1:
            first, second = ([self.named(piece).text for piece in split] for split in splits)
            self.source.fail(
                f"{text} may be {'*'.join(first)} or {'*'.join(second)}",
                run[0].start,
                f"Write {_set_apart(first)} or {_set_apart(second)}.",
            )
        if splits:
            return [self.named(piece) for piece in splits[0]]
        if run[-1].kind == "number":
            self.source.fail(
                f"{text} is not a name of this file",
                run[0].start,
                f"Write a power as ^{{{run[-1].text}}}, and a subscript as _{{{run[-1].text}}}.",
            )
        return self.with_unknowns(run)

    def splits(self, run: list[Atom]) -> list[list[list[Atom]]]:
        """Return up to two ways to cut a run into known names."""
        ways: list[list[list[list[Atom]]]] = [[[]]]
        for end in range(1, len(run) + 1):
            found = [
                [*way, run[start:end]]
                for start in range(max(end - self.longest, 0), end)
                if ways[start] and self.is_known(run[start:end])
                for way in ways[start]
            ]
            ways.append(found[:2])
        return ways[-1]

    def with_unknowns(self, run: list[Atom]) -> list[Atom]:
        """Take the longest known name at each step, and any other letter as a name of its own."""
        names = []
        while run:
            size = next(
                (n for n in range(min(len(run), self.longest), 1, -1) if self.is_known(run[:n])), 1
            )
            names.append(self.named(run[:size]) if run[0].kind == "letter" else run[0])
            run = run[size:]
        return names

    def is_known(self, piece: list[Atom]) -> bool:
        first = piece[0]
        constant = first.text in ("pi", "π") or (first.text == "e" and first.sup is not None)
        return (len(piece) == 1 and constant and first.sub is None) or bool(self.find(piece))

    def find(self, piece: list[Atom]) -> str | None:
        r"""Return the file's name for some letters: `\theta_1` finds theta_1, theta1 or θ1."""
        written, last = self.written(piece), piece[-1]
        if piece[0].kind == "number":
            return None
        matches = self.spellings.get(spelling(written), [])
        if last.sub is None and not last.mark:
            matches = [name for name in matches if spelled_out(name) == spelled_out(written)]
        if len(matches) > 1:
            matches = [n for n in matches if spelled_out(n) == spelled_out(written)] or matches
        if len(matches) > 1 and not (written in matches and not written.isascii()):
            problem = f"{written} may be {matches[0]} or {matches[1]}"
            self.source.fail(problem, piece[0].start, "Rename one of them.")
        return written if written in matches else next(iter(matches), None)

    def written(self, piece: list[Atom]) -> str:
        last = piece[-1]
        subscript = "" if last.sub is None else "_" + self.label(last.sub)
        return "".join(atom.text for atom in piece) + subscript + last.mark

    def label(self, atoms: list[Atom]) -> str:
        """Return a subscript as a part of a name."""
        text = ""
        for atom in atoms:
            if atom.sup is not None or not (
                atom.kind in ("letter", "word", "number")
                or atom.is_group("{", "(")
                or atom.is_sign(",", r"\max", r"\min", r"\_")
            ):
                hint = "It is a part of a name, so it holds only letters and digits."
                self.source.fail("a subscript cannot be read", atom.start, hint)
            if atom.kind == "group":
                text += self.label(atom.parts[0])
            else:
                text += self.written([atom]).lstrip("\\").replace(",", "_")
        return text

    def named(self, piece: list[Atom]) -> Atom:
        name = self.find(piece) or normalise_name(self.written(piece))
        if not is_name(name):
            self.source.fail(f"{name!r} is not a name", piece[0].start)
        first = piece[0]
        return replace(
            piece[-1], kind="name", text=name, start=first.start, spaced=first.spaced, sub=None
        )


def _runs(atoms: list[Atom]) -> Iterator[list[Atom]]:
    """Yield the letters and digits that touch, together, and every other atom alone."""
    run: list[Atom] = []
    for atom in atoms:
        last = run[-1] if run else None
        goes_on = (
            last and run[0].kind == "letter" and last.bare and not last.mark and not atom.spaced
        )
        if (
            last
            and goes_on
            and (atom.kind == "number" or (_is_latin(atom) and not _is_greek(last)))
        ):
            run.append(atom)
        else:
            if run:
                yield run
            run = [atom]
    if run:
        yield run


def _is_greek(atom: Atom) -> bool:
    return atom.kind == "letter" and (atom.text in GREEK or len(atom.text) > 1)


def _is_latin(atom: Atom) -> bool:
    return atom.kind == "letter" and not _is_greek(atom)


def _set_apart(names: list[str]) -> str:
    return " ".join(re.sub(r"^([^\W_]{2,})", r"\\mathrm{\1}", name) for name in names)
