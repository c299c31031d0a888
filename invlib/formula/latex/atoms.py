r"""LaTeX to a list of atoms, as TeX sees it: each is a nucleus with a subscript and a superscript.

What only changes the look (`\left`, spaces, sizes, labels) is dropped here.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from invlib.errors import quoted
from invlib.formula.latex import commands
from invlib.formula.names import GREEK
from invlib.formula.source import DECIMAL_POINT, SIGN_HINTS, Source

_DISPLAY = r"(?:equation|align|eqnarray|multline|gather|displaymath)\*?"
_WRAPPED = re.compile(
    rf"\$\$(.*)\$\$|\$(.*)\$[.,]?|\\\((.*)\\\)|\\\[(.*)\\\]|(\\begin\{{{_DISPLAY}\}}.*)", re.DOTALL
)
_TOKEN = re.compile(
    r"\\begin\s*\{(?:array|alignedat)\}\s*\{(?:[^{}]|\{[^{}]*\})*\}|\\(?:begin|end)\s*\{[a-zA-Z*]+\}"
    r"|\\\\(?:\[[-0-9. ]+[a-z]{2}\])?|\\[A-Za-z]+|\\.|[<>=]=|\{[,.]\}|\s+|.",
    re.DOTALL,
)
# Equation editors put a closing bracket and its power in braces: (T - t{)^2}.
_RAISED_BRACKET = re.compile(r"\{(?:([)\]])|\{([)\]])\})(\^(?:\w|\{[^{}]*\}))\}")
_NUMBER = re.compile(
    r"[0-9]+(?:(?:\\,|\\ |~)[0-9]{3}(?![0-9]))*(?:(?:\.|\{[,.]\})[0-9]+)?|\.[0-9]+"
)


@dataclass
class Atom:
    """A number, letter, word, sign or group. A name is what `symbols` makes of letters and words.

    A group's `text` is its opening bracket, and `parts[0]` its content. A sign's `parts` are the
    arguments of a command.
    """

    kind: str
    text: str
    start: int
    spaced: bool = False  # a space stands before it
    parts: list[list["Atom"]] = field(default_factory=list)
    sub: list["Atom"] | None = None
    sup: list["Atom"] | None = None
    mark: str = ""  # of a symbol, its accent; of a group, its closing bracket
    font: str = ""  # "math" or "text", for letters that are set apart as one word
    loose_power: bool = False  # the superscript has no braces

    @property
    def bare(self) -> bool:
        """Whether it has no scripts."""
        return self.sub is None and self.sup is None

    def is_sign(self, *texts: str) -> bool:
        """Say whether it is one of these signs or commands."""
        return self.kind == "sign" and self.text in texts

    def is_group(self, *openings: str) -> bool:
        """Say whether it is a group that opens with one of these brackets."""
        return self.kind == "group" and self.text in openings


def unwrapped(text: str) -> str | None:
    """Return the LaTeX between dollar signs or the like, or None if the text is plain.

    >>> unwrapped(" $a + bt$ "), unwrapped("$5")
    ('a + bt', None)
    """
    if found := _WRAPPED.fullmatch(text.strip()):
        return _RAISED_BRACKET.sub(r"\1\2\3", found[found.lastindex or 0])
    return None


def unbraced(atoms: list[Atom]) -> list[Atom]:
    """Return a list without the braces that enclose the whole of it."""
    while len(atoms) == 1 and atoms[0].is_group("{") and atoms[0].bare:
        atoms = atoms[0].parts[0]
    return atoms


class _Token(NamedTuple):
    text: str
    start: int
    spaced: bool


def _tokens(text: str) -> Iterator[_Token]:
    spaced, size = False, ""
    for found in _TOKEN.finditer(text):
        word = r"\\" if found[0].startswith(r"\\") else commands.SYNONYMS.get(found[0], found[0])
        if word.isspace() or word in commands.SPACES:
            spaced = True
        elif word in commands.SIZES:
            size = word
        elif word not in commands.IGNORED:
            if word == "|" and size.endswith(("left", "right", "l", "r")):
                word = r"\lvert" if size.endswith(("left", "l")) else r"\rvert"
            if not (size and word == "."):
                yield _Token(word, found.start(), spaced)
            spaced, size = False, ""
    yield _Token("", len(text), spaced)


class Scanner:
    """Reads the atoms of one text."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.tokens = list(_tokens(source.text))
        self.position = 0
        self.depth = 0

    @property
    def next(self) -> _Token:
        return self.tokens[self.position]

    def take(self) -> _Token:
        token = self.next
        if not token.text:
            self.source.fail("the formula ends too early", token.start)
        self.position += 1
        return token

    def formula(self) -> list[Atom]:
        """Return every atom of the text."""
        atoms = self.atoms("")
        if self.next.text:
            self.source.fail(f"{quoted(self.next.text)} closes no bracket", self.next.start)
        return atoms

    def atoms(self, opening: str) -> list[Atom]:
        """Read up to the next closing bracket."""
        atoms: list[Atom] = []
        upright = False
        while (word := self.next.text) and not self.closes(opening, atoms):
            if word in ("^", "_", "'", "′"):
                self.script(atoms)
            elif word == "!":
                self.factorial(atoms)
            elif word in commands.IGNORED_WITH_ARGUMENT:
                self.skip_argument()
            elif word in commands.FONT_SWITCHES:
                upright = bool(self.take())
            else:
                atom = self.atom()
                if atom.is_group(r"\begin"):
                    atoms += _environment(atom, opening, atoms)
                elif not (atom.is_group("{") and not atom.parts[0]):
                    atoms.append(atom)
                elif self.next.text in ("^", "_") and not atoms:
                    self.source.fail("a script has nothing before it", atom.start)
        return _in_font(atoms, "math") if upright else atoms

    def closes(self, opening: str, atoms: list[Atom]) -> bool:
        word = self.next.text
        if word == "|":
            return opening == "|" and bool(atoms) and not atoms[-1].is_sign(*"+-*/")
        # The brace before a list of cases has no partner.
        alone = opening == r"\{" and len(atoms) == 1 and unbraced(atoms)[0].is_group("cases")
        return alone or word in commands.CLOSING.values() or word.startswith(r"\end")

    def atom(self, single: bool = False) -> Atom:
        """Read a nucleus. As an argument without braces it is `single`: one digit at most."""
        self.depth += 1
        self.source.limit_nesting(self.depth - 1)
        word, start, spaced = self.take()
        atom = Atom("sign", word, start, spaced)
        if number := _NUMBER.match(word if single else self.source.text, 0 if single else start):
            while self.next.start < start + len(number[0]):
                self.take()
            if re.search(r"\{,\}[0-9]{3}$", number[0]) and not number[0].startswith("0"):
                self.source.fail(f"{number[0]} is ambiguous", start, DECIMAL_POINT)
            atom.kind, atom.text = "number", re.sub(r"\\.|[~{}]", "", number[0]).replace(",", ".")
        elif word in commands.LETTERS or word.isalpha():
            atom.kind, atom.text = "letter", commands.LETTERS.get(word, word)
        elif word in commands.CLOSING or word == "|" or re.match(r"\\begin\b", word):
            self.group(atom)
        elif word in commands.FRACTIONS:
            atom.text, atom.parts = r"\frac", [self.argument(), self.argument()]
        elif word == r"\sqrt":
            index = self.atom().parts if self.next.text == "[" else []
            atom.parts = [self.argument(r"\sqrt"), *index]
        elif word in commands.FONTS or word in commands.TEXTS:
            content = _in_font(self.argument(), "text" if word in commands.TEXTS else "math")
            atom = Atom("group", "{", start, spaced, [content])
        elif word in commands.ACCENTS:
            content = unbraced(self.argument())
            if len(content) != 1 or content[0].kind not in ("letter", "word"):
                content = _in_font(content, "math")
            if len(content) != 1 or content[0].kind not in ("letter", "word"):
                self.source.fail(f"{word} must stand over one symbol", start)
            atom = content[0]
            atom.mark += "_" + commands.ACCENTS[word]
            atom.spaced = True
        self.depth -= 1
        return _simplified(atom)

    def group(self, atom: Atom) -> None:
        opening = r"\begin" if atom.text.startswith(r"\begin") else atom.text
        content = self.atoms(opening)
        if opening == r"\{" and len(content) == 1 and unbraced(content)[0].is_group("cases"):
            atom.kind, atom.text, atom.parts = "group", "cases", unbraced(content)[0].parts
            self.position += self.next.text == r"\}"
            return
        if not self.next.text:
            self.source.fail(f"the bracket {quoted(atom.text)} is never closed", atom.start)
        closing = self.take().text
        interval = opening in "([" and closing in ")]"  # judged later, since [a, b) is one
        if not (interval or closing.startswith(commands.CLOSING.get(opening, opening))):
            problem = f"the bracket {quoted(atom.text)} is closed by {quoted(closing)}"
            self.source.fail(problem, atom.start)
        atom.kind, atom.parts, atom.mark = "group", [content], closing
        atom.text = r"\lvert" if opening == "|" else opening

    def argument(self, owner: str = "") -> list[Atom]:
        """Read what a command or a script applies to: a group, or else one token."""
        word, start, _ = self.next
        if word in commands.CLOSING.values() or word in ("^", "_"):
            self.source.fail(f"something is missing before {quoted(word)}", start)
        if word == "{":
            self.take()
            self.depth += 1
            self.source.limit_nesting(self.depth)
            group = Atom("sign", word, start)
            self.group(group)
            self.depth -= 1
            return group.parts[0]
        atom = self.atom(single=True)
        rest = re.match(r"[0-9]+(\.[0-9]+)?|\.[0-9]+", self.source.text[start + 1 : start + 30])
        if owner and atom.kind == "number" and rest:
            hint = f"Write {owner}{{{word}{rest[0]}}}, or put a sign after the {word}."
            self.source.fail(f"{owner} takes only the first digit", start, hint)
        return [atom]

    def factorial(self, atoms: list[Atom]) -> None:
        """Work out the factorial of a whole number, as in the terms of a series."""
        start = self.take().start
        last = atoms[-1] if atoms else None
        whole = (
            last and last.kind == "number" and last.bare and re.fullmatch("[0-9]{1,2}", last.text)
        )
        if not (last and whole) or self.next.text == "!":
            self.source.fail("a factorial cannot be read", start, SIGN_HINTS["!"])
        last.text = str(math.factorial(int(last.text)))

    def skip_argument(self) -> None:
        self.take()
        self.position += self.next.text == "*"
        depth = 0
        while depth := depth + {"{": 1, "}": -1}.get(self.take().text, 0):
            pass

    def script(self, atoms: list[Atom]) -> None:
        word, start, _ = self.take()
        if not atoms:
            self.source.fail(f"{word} has nothing before it", start)
        atom = atoms[-1]
        if word in "'′":
            script = [Atom("sign", r"\prime", start)]
        else:
            loose = self.next.text not in ("{", "(")
            script = self.argument("" if atom.is_sign(r"\int") else word)
            atom.loose_power |= loose and word == "^"
        marks = {r"\prime": "_prime", "*": "_star", r"\star": "_star"}
        if word != "_" and len(script) == 1 and script[0].is_sign(*marks):
            if atom.kind not in ("letter", "word"):
                self.source.fail("a prime or a star must follow a symbol", start)
            atom.mark += marks[script[0].text]
            atom.loose_power = False
        elif (atom.sub if word == "_" else atom.sup) is not None:
            self.source.fail(f"there is a second {word}", start, "Use braces to show the order.")
        elif word == "_":
            atom.sub = script
        else:
            atom.sup = script


def _environment(group: Atom, opening: str, before: list[Atom]) -> list[Atom]:
    """Return a list of cases as one atom, and the lines of any other environment as they are."""
    content = group.parts[0]
    compares = any(
        atom.is_sign("<", "<=", ">", ">=", r"\in") for cell in content for atom in unbraced([cell])
    )
    if "cases" in group.mark or (compares and opening in (r"\{", "{") and not before):
        return [Atom("group", "cases", group.start, parts=group.parts)]
    if "matrix" in group.mark and group.mark != r"\end{matrix}":
        return [Atom("sign", group.mark.replace("end", "begin"), group.start)]
    return content


def _in_font(atoms: list[Atom], font: str) -> list[Atom]:
    """Join the letters of a font command into words."""
    joined: list[Atom] = []
    for atom in atoms:
        text = "_" if atom.is_sign(r"\_") else atom.text
        latin = atom.kind == "letter" and len(text) == 1 and text not in GREEK
        last = joined[-1] if joined else None
        goes_on = last and last.kind == "word" and last.bare and not last.mark and not atom.spaced
        if last and goes_on and (latin or text == "_" or text.isdigit()):
            last.text += text
            last.sub, last.sup, last.mark = atom.sub, atom.sup, atom.mark
            continue
        if latin:
            atom.kind, atom.font = "word", font
        joined.append(atom)
    return joined


def _simplified(atom: Atom) -> Atom:
    """Drop the braces around a lone symbol or sign, as in {t}_{1} and {-}."""
    if atom.is_group("{") and len(content := atom.parts[0]) == 1:
        inner = content[0]
        if inner.sup is None and inner.kind != "group" and not inner.is_sign("*", r"\frac"):
            inner.spaced = True
            return inner
    return atom
