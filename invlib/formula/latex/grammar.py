r"""The meaning of a list of atoms. What a reader could take in two ways is refused.

sum     = term {("+" | "-") term}
term    = ["+" | "-"] factor {["*" | "/"] factor}
factor  = nucleus ["^" sum] | function ["^" number] factor | "\int" "_" sum "^" sum sum "d" name
nucleus = number | name | stock "(" sum ")" | group | "\frac" sum sum | "\sqrt" sum | cases
"""

import math
import re
from collections.abc import Collection
from dataclasses import replace
from itertools import pairwise
from typing import NoReturn

from invlib.errors import InputError, quoted
from invlib.formula.latex import cases, commands, integrals
from invlib.formula.latex.atoms import Atom, Scanner, unbraced
from invlib.formula.latex.symbols import Symbols
from invlib.formula.names import normalise_name, plain
from invlib.formula.printing import to_text
from invlib.formula.source import DECIMAL_POINT, Source
from invlib.formula.tokens import FUNCTIONS, UNARY
from invlib.formula.tree import COMPARISONS, Call, Name, Node, Number, join, logarithm, negative

_FUNCTIONS = tuple("\\" + name for name in FUNCTIONS | UNARY)
_BRACKETS = ("(", "[", r"\{")
_END = Atom("end", "", 0)

# Numbers that TeX would set as products.
_NOT_PRODUCTS = {
    r"(?<![\w.^_])[0-9.]+[eE][-+]?[0-9]+": r"Write a power of ten as \times 10^{...}.",
    r"(?<![\w.^_])(?:0\s*(?:\\cdot|·)\s*|[0-9]+(?:·|\{\\cdot\}))[0-9]+(?![0-9]|\s*\^)": (
        DECIMAL_POINT
    ),
    r"(?<![\w.^_])[0-9]+\s*\\[dt]?frac\s*(?:\{[0-9]+\}|[0-9])(?:\{[0-9]+\}|[0-9])": (
        r"Write + between the parts of a mixed number, and \cdot in a product."
    ),
    r"(?:\s|\\q?quad|\\hfill|\\[,;]|~)\([0-9]+(?:\.[0-9]+)?[a-z]?\)\s*$": (
        r"Leave out an equation's number, and write \cdot before a factor."
    ),
}


class Reader:
    """Reads one formula in LaTeX."""

    def __init__(
        self,
        text: str,
        where: str,
        names: Collection[str],
        stocks: Collection[str],
        terms: Collection[str],
    ) -> None:
        for pattern, hint in _NOT_PRODUCTS.items():
            if found := re.search(pattern, text):
                Source(text, where).fail(f"{found[0].strip()} is ambiguous", found.start(), hint)
        self.source = Source(plain(text), where)
        self.stocks = {normalise_name(name) for name in stocks}
        self.terms = {normalise_name(name) for name in terms}
        self.symbols = Symbols(self.source, [*names, *stocks, *terms])

    def read(self, compare: bool) -> list[Node]:
        """Return the formula's tree or, with `compare`, the comparisons that it makes."""
        try:
            atoms = cases.trimmed(Scanner(self.source).formula())
            if not atoms:
                raise InputError(f"{self.source.where}: the formula is empty.")
            trees: list[Node] = (
                [*self.comparisons(atoms)] if compare else [self.value(_right_side(atoms), 0)]
            )
            return [integrals.with_stocks_now(self.source.limit_size(tree)) for tree in trees]
        except RecursionError:
            raise self.source.too_deep() from None

    def value(self, atoms: list[Atom], at: int) -> Node:
        """Return the value of a whole list, which is at the position `at` if it is empty."""
        atoms = unbraced(atoms)
        if len(over := cases.split(atoms, r"\over")) == 2:
            return Call("/", (self.value(over[0], at), self.value(over[1], at)))
        line = _Line(self, atoms, at)
        node = line.sum()
        if line.next.kind != "end":
            line.unexpected()
        return node

    def comparisons(self, atoms: list[Atom]) -> list[Call]:
        r"""Read `a \le t < b`, or `t \in [a, b)`, as `a <= t` and `t < b`."""
        atoms = unbraced(atoms)
        at = atoms[0].start
        ops = [atom.text for atom in atoms if atom.is_sign(*COMPARISONS)]
        sides = cases.split(atoms, *COMPARISONS)
        match cases.split(atoms, r"\in"):
            case [subject, [Atom("group", "(" | "[") as interval]] if interval.bare and not ops:
                if len(ends := cases.split(interval.parts[0], ",")) == 2:
                    sides = [ends[0], subject, ends[1]]
                    ops = ["<=" if end in "[]" else "<" for end in (interval.text, interval.mark)]
        if len(ops) == 2 and len(sides[2]) == 1 and sides[2][0].is_sign(r"\infty"):
            ops, sides = ops[:1], sides[:2]
        values = [self.value(side, at) for side in sides]
        return [Call(op, (values[n], values[n + 1])) for n, op in enumerate(ops)]

    def cases(self, group: Atom) -> Node:
        found = []
        for value, conditions in cases.rows(self.source, group):
            chains = [self.comparisons(condition) for condition in conditions]
            tests = [test for chain in chains for test in chain]
            if not all(chains) or any(test.op == "=" for test in tests):
                hint = r"Give each case an inequality, or \text{otherwise}."
                self.source.fail("a case's condition cannot be read", conditions[0][0].start, hint)
            found.append(cases.Case(self.value(value, group.start), tests))
        return cases.combined(self.source, found, group.start)


def _right_side(atoms: list[Atom]) -> list[Atom]:
    """Drop a left side that only names the formula, as in `D(t) = a + bt`."""
    left, *right = cases.split(atoms, "=")
    left = cases.trimmed(left)
    if left and left[-1].is_group("(") and left[-1].bare:
        left = left[:-1]
    symbol = all(atom.kind in ("letter", "word") and atom.sup is None for atom in left)
    touching = not any(atom.spaced for atom in left[1:]) and all(atom.bare for atom in left[:-1])
    primed = any("prime" in atom.mark for atom in left)
    return right[0] if len(right) == 1 and left and symbol and touching and not primed else atoms


def _one_line(source: Source, atoms: list[Atom]) -> list[Atom]:
    """Join the lines of a long formula. A sign that is repeated at a break counts once."""
    joined: list[Atom] = []
    broken = False
    for atom in atoms:
        if atom.is_sign(r"\\", "&") and atom.bare:
            broken |= atom.text != "&"
            continue
        if broken and joined and {atom.kind, joined[-1].kind} <= {"letter", "word", "number"}:
            source.fail("no sign joins two lines", atom.start, r"Write +, - or \times.")
        if not (broken and joined and atom.is_sign(*"+-*") and joined[-1].is_sign(atom.text)):
            joined.append(replace(atom, spaced=True) if broken else atom)
        broken = False
    return joined


class _Line:
    """The atoms of one group, and a position among them."""

    def __init__(self, reader: Reader, atoms: list[Atom], at: int) -> None:
        self.reader = reader
        self.source = reader.source
        named = reader.symbols.resolve(integrals.unwrapped(_one_line(self.source, atoms)))
        self.atoms = integrals.with_differentials(self.source, named, reader.symbols.names)
        self.end = replace(_END, start=atoms[-1].start if atoms else at)
        self.position = 0

    @property
    def next(self) -> Atom:
        return self.atoms[self.position] if self.position < len(self.atoms) else self.end

    @property
    def at_factor(self) -> bool:
        """Whether a factor follows with no sign before it."""
        return self.next.kind in ("number", "name", "group") or self.next.is_sign(
            r"\frac", r"\int", *_FUNCTIONS
        )

    def take(self) -> Atom:
        atom = self.next
        if atom.kind == "sign" and not atom.bare and not self.at_factor:
            self.source.fail(f"{quoted(atom.text)} cannot have a script", atom.start)
        self.position += 1
        return atom

    def sum(self) -> Node:
        terms = [("+", self.term())]
        while self.next.is_sign("+", "-"):
            sign = self.take()
            if sign.text == "-" and self.next.is_sign("-"):
                hint = "If the sign was repeated at the break of a line, leave one out."
                self.source.fail("two minus signs stand together", sign.start, hint)
            terms.append((sign.text, self.term()))
        return join("+", terms)

    def term(self) -> Node:
        factors = [("*", self.signed())]
        while self.at_factor or self.next.is_sign("*", "/", "."):
            if not self.at_factor:
                sign = self.take()
                if sign.text == "." and self.next.kind == "number":
                    self.source.fail("a point stands before a number", sign.start, DECIMAL_POINT)
                factors.append(("/" if sign.text == "/" else "*", self.signed()))
            elif factors[-1][0] == "/":
                top, bottom, rest = join("*", factors[:-1]), factors[-1][1], self.rest()
                together = Call("/", (top, Call("*", (bottom, rest))))
                self.in_doubt(together, Call("*", (Call("/", (top, bottom)), rest)))
            else:
                self.check_juxtaposition()
                factors.append(("*", self.factor()))
        return join("*", factors)

    def check_juxtaposition(self) -> None:
        before, after = self.atoms[self.position - 1], self.next
        if after.kind == "number" and (
            (before.kind == "number" and before.bare) or after.text.startswith(".")
        ):
            self.source.fail("two numbers stand together", after.start, DECIMAL_POINT)
        if after.kind == "number" and before.kind == "group" and before.bare and not after.spaced:
            hint = rf"Write ^{{{after.text}}} for a power, or \cdot {after.text} for a product."
            self.source.fail("a number follows a bracket", after.start, hint)
        if before.text == "e" and before.loose_power and after.kind == "name":
            hint = "To have more in the power, put it in braces: e^{...}."
            self.source.warn("only one symbol is read as the power of e", before.start, hint)

    def rest(self) -> Node:
        """Read the factors that follow without a sign."""
        factors = []
        while self.at_factor:
            factors.append(("*", self.factor()))
        return join("*", factors)

    def signed(self) -> Node:
        sign = self.take().text if self.next.is_sign("+", "-") else "+"
        node = self.factor()
        return negative(node) if sign == "-" else node

    def factor(self) -> Node:
        if not self.at_factor:
            self.unexpected()
        atom = self.take()
        if atom.is_sign(r"\int"):
            return self.integral(atom)
        if atom.is_sign(*_FUNCTIONS) and not atom.parts:
            return self.function(atom)
        if atom.kind == "name":
            return self.name(atom)
        return self.raised(self.nucleus(atom), atom)

    def raised(self, node: Node, atom: Atom) -> Node:
        """Apply an atom's superscript to its value."""
        if atom.sub is not None:
            self.source.fail("only a name can have a subscript", atom.start)
        if atom.sup is None:
            return node
        power = unbraced(atom.sup)
        if len(power) == 1 and power[0].is_sign("+") and atom.is_group(*_BRACKETS):
            return Call("max", (node, Number(0.0)))
        if len(power) == 1 and power[0].is_sign("+", "-"):
            hint = "Put the whole power in braces, as in e^{-rt}."
            self.source.fail("a power holds only a sign", atom.start, hint)
        exponent = self.reader.value(power, atom.start)
        if node == Name("e") and atom.font:  # upright, and so never a parameter
            return Call("exp", (exponent,))
        return Call("^", (node, exponent))

    def nucleus(self, atom: Atom) -> Node:
        if atom.kind == "number":
            if not math.isfinite(float(atom.text)):
                self.source.fail("a number is too large", atom.start)
            return Number(float(atom.text))
        if atom.is_group("cases"):
            return self.reader.cases(atom)
        if atom.is_sign(r"\frac") and _is_derivative(*atom.parts):
            hint = commands.HINTS[r"\partial"]
            self.source.fail("a derivative cannot be read", atom.start, hint)
        self.check_brackets(atom)
        first, *others = [self.reader.value(part, atom.start) for part in atom.parts]
        if atom.is_sign(r"\frac"):
            return Call("/", (first, *others))
        if atom.is_sign(r"\sqrt"):
            if others:
                return Call("^", (first, Call("/", (Number(1.0), *others))))
            return Call("sqrt", (first,))
        if atom.text in commands.FENCES:
            return Call(commands.FENCES[atom.text], (first,))
        if atom.is_group("{"):
            self.check_braces(atom, first)
        return first

    def check_brackets(self, atom: Atom) -> None:
        if atom.is_group("(", "[") and atom.mark != commands.CLOSING[atom.text]:
            self.source.fail(f"the bracket {atom.text!r} is closed by {atom.mark!r}", atom.start)

    def check_braces(self, atom: Atom, node: Node) -> None:
        """Braces do not print, so {a + b}c shows as a + bc, whatever was meant."""
        content = unbraced(atom.parts[0])
        if any(inner.is_sign(r"\over") for inner in content):
            return
        before = self.atoms[self.position - 2] if self.position > 1 else self.end
        added = before.kind == "end" or before.is_sign("+")
        multiplied = self.at_factor or self.next.is_sign("*", "/", ".") or not added
        is_sum = any(inner.is_sign("+", "-") for inner in content[1:])
        is_product = len(content) > 1 and isinstance(node, Call) and node.op in "*/+-"
        signed = content[0].is_sign("+", "-")
        if (
            (is_sum and multiplied)
            or (signed and before.kind not in ("end", "sign"))
            or ((is_product or signed) and atom.sup is not None)
            or (is_product and before.is_sign("/"))
        ):
            hint = r"Write (...) or \{...\} for brackets, or else leave the braces out."
            self.source.fail("braces, which do not print, change the meaning", atom.start, hint)

    def name(self, atom: Atom) -> Node:
        name, node = atom.text, Name(atom.text)
        if name == "e" and atom.sup is None and name not in self.reader.symbols.names:
            hint = "Write e^{...}, or define e if it is a parameter."
            self.source.fail("e has no power", atom.start, hint)
        bracket = _inner(self.next)
        if not bracket.is_group("("):
            return self.raised(node, atom)
        inside = unbraced(bracket.parts[0])
        if name in self.reader.stocks:
            self.take()
            now = Call("at", (node, self.nucleus(bracket)))
            return self.raised(self.raised(now, atom), bracket)
        arguments = [self.reader.symbols.resolve(part) for part in cases.split(inside, ",")]
        texts = [part[0].text for part in arguments if len(part) == 1 and _is_plain(part[0])]
        if name == "e" or len(texts) < len(arguments):
            if name in self.reader.terms and any(inner.text == "t" for inner in inside):
                hint = (
                    rf"A term cannot be taken at another time. For a product, write {name} \cdot."
                )
                self.source.warn(f"{name}(...) is read as a product", atom.start, hint)
            return self.raised(node, atom)
        if texts != ["t"] or name not in {"I", *self.reader.terms}:
            hint = f"If the file defines {name}, write it alone. In a product, drop the brackets."
            problem = f"{name}({', '.join(texts)}) may be a function or a product"
            self.source.fail(problem, atom.start, hint)
        self.take()
        return self.raised(self.raised(node, atom), bracket)

    def function(self, atom: Atom) -> Node:
        op = "log" if atom.text == r"\ln" else atom.text[1:]
        if op in ("min", "max"):
            return self.extreme(op, atom)
        bracket = _inner(self.next) if _inner(self.next).kind == "group" else self.next
        if bracket.is_group(*_BRACKETS, "{"):
            self.take()
            self.check_brackets(bracket)
            argument = self.reader.value(bracket.parts[0], bracket.start)
            if bracket.sup is not None and op != "exp":
                inside = Call(op, (self.raised(argument, bracket),))
                self.in_doubt(inside, self.raised(Call(op, (argument,)), bracket))
        else:
            argument, bracket = self.factor(), _END
            if self.next.is_sign("/"):
                self.take()
                rest = self.factor()
                inside = Call(op, (Call("/", (argument, rest)),))
                self.in_doubt(inside, Call("/", (Call(op, (argument,)), rest)))
            if self.at_factor and (self.next.parts or not self.next.is_sign(*_FUNCTIONS)):
                rest = self.rest()
                inside = Call(op, (Call("*", (argument, rest)),))
                self.in_doubt(inside, Call("*", (Call(op, (argument,)), rest)))
        node: Node = Call(op, (argument,))
        if atom.text == r"\log" and atom.sub is not None:
            if [inner.text for inner in unbraced(atom.sub)] != ["e"]:
                node = logarithm(argument, self.reader.value(atom.sub, atom.start))
            atom = replace(atom, sub=None)
        if atom.sup is not None and [inner.kind for inner in unbraced(atom.sup)] != ["number"]:
            hint = rf"Write ({atom.text}(x))^{{...}} for a power. There are no inverse functions."
            self.source.fail(f"{atom.text} has a superscript", atom.start, hint)
        return self.raised(self.raised(node, atom), bracket)

    def extreme(self, op: str, atom: Atom) -> Node:
        bracket = _inner(self.take())
        parts = cases.split(unbraced(bracket.parts[0]), ",", ";") if bracket.parts else []
        if not atom.bare or not bracket.is_group(*_BRACKETS, "{") or len(parts) < 2:
            hint = rf"Write \{op}(a, b). To optimise over a name, put it in [decide]."
            self.source.fail(f"{op} takes two or more arguments", atom.start, hint)
        self.check_brackets(bracket)
        values = [(op, self.reader.value(part, atom.start)) for part in parts]
        for (*_, before), (after, *_) in pairwise(parts):
            if len(parts) > 2 and before.kind == after.kind == "number" and not after.spaced:
                problem = f"{before.text},{after.text} is read as two arguments"
                self.source.warn(problem, after.start, DECIMAL_POINT)
        return self.raised(join(op, values), bracket)

    def integral(self, atom: Atom) -> Node:
        if atom.sub is None or atom.sup is None:
            self.source.fail("an integral needs both limits", atom.start, r"Write \int_{a}^{b}.")
        low, high = (self.reader.value(limit, atom.start) for limit in (atom.sub, atom.sup))
        integrand = Number(1.0) if self.next.kind == "differential" else self.sum()
        if self.next.is_sign("*", "."):
            self.take()
        if self.next.kind != "differential":
            self.unexpected()
        variable = self.take().text
        renamed = integrand if variable == "t" else integrals.over_t(integrand, variable)
        if renamed is None:
            hint = "An integrand can use only its own variable: move the other outside."
            self.source.fail(f"the integral over {variable} mixes two times", atom.start, hint)
        return Call("integral", (renamed, low, high))

    def in_doubt(self, one: Node, other: Node) -> NoReturn:
        first, second = (to_text(self.source.limit_size(node))[:200] for node in (one, other))
        hint = rf"It may be {first} or {second}: show which with brackets or \frac."
        self.source.fail("the grouping is in doubt", self.atoms[self.position - 1].start, hint)

    def unexpected(self) -> NoReturn:
        atom = self.next
        if atom.kind in ("end", "differential"):
            self.source.fail("a number or a name is missing", atom.start)
        hint = commands.HINTS.get(atom.text, "")
        if not hint and re.match(r"\\[A-Za-z]", atom.text):
            known = [word for word in commands.LETTERS if atom.text.startswith(word)]
            hint = f"Put a space after {known[0]}." if known else "The guide lists what is read."
            self.source.fail(f"the command {atom.text} is not known", atom.start, hint)
        self.source.fail(f"unexpected {quoted(atom.text)}", atom.start, hint)


def _is_derivative(top: list[Atom], bottom: list[Atom]) -> bool:
    """Say whether a fraction is d... over d..., which a parameter d would make valid."""
    top, bottom = unbraced(top), unbraced(bottom)
    starts = all(side and side[0].text in ("d", "dt") and not side[0].sub for side in (top, bottom))
    return starts and not any(atom.is_sign("+", "-") for atom in bottom)


def _inner(atom: Atom) -> Atom:
    """Return what some braces hold, if it is one atom."""
    content = unbraced([atom])
    return content[0] if len(content) == 1 else atom


def _is_plain(atom: Atom) -> bool:
    return atom.kind in ("name", "number") and atom.bare
