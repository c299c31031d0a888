"""Text to a syntax tree. Only this grammar is understood, so a formula cannot run code.

sum     = product {("+" | "-") product}
product = factor {("*" | "/") factor}
factor  = ("+" | "-" | "√") factor | atom [("^" | "**") factor]
atom    = number | name | function "(" sum {"," sum} ")" | "(" sum ")"
        | stock "(" sum ")" | "if" "(" sum inequality sum {inequality sum} "," sum "," sum ")"
"""

import math
import re
from collections.abc import Collection
from difflib import get_close_matches
from itertools import islice
from textwrap import shorten
from typing import NamedTuple, NoReturn

import numpy as np

from invlib.errors import InputError
from invlib.formula.evaluation import OPERATIONS
from invlib.formula.names import NAME, normalise_name, plain
from invlib.formula.tree import COMPARISONS, INEQUALITIES, Call, Name, Node, Number, walk

MAX_LENGTH = 20_000
MAX_NESTING = 100
MAX_NODES = 50_000
# No parameter may have one of these names. Any other function is one only before a bracket.
FUNCTIONS = frozenset({"exp", "log", "ln", "sqrt", "sin", "cos", "abs", "min", "max"})
_CALLABLE = (
    FUNCTIONS
    | {"if", "integral"}
    | {op for op, function in OPERATIONS.items() if isinstance(function, np.ufunc)}
)
_IF = "Write if(x < y, a, b), with one of <, <=, > and >=."

_CLOSING = {"(": ")", "[": "]", "{": "}"}
_TOKEN = re.compile(
    rf"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)|(?P<name>{NAME})|\*\*|[<>=]=|\S"
)
_DECIMAL_POINT = "Write numbers with a decimal point and no separators, as in 1250.5."
_HINTS = {
    ",": _DECIMAL_POINT,
    "=": "Write only the right-hand side of an equation.",
    "%": "Write a percentage as a fraction: 0.05 for 5%.",
    "|": "Write abs(x) for |x|.",
    "\\": "Formulas are plain text, not LaTeX: write theta, a/b and exp(x).",
    **dict.fromkeys(
        INEQUALITIES, "Use min and max, or if(x < y, a, b), for a rate that changes its form."
    ),
    **dict.fromkeys("$£€₹¥", "Leave out the currency."),
}


class _Token(NamedTuple):
    kind: str  # "number", "name", "sign" or "end"
    text: str
    start: int


def parse(
    text: str,
    where: str,
    names: Collection[str] = (),
    stocks: Collection[str] = (),
    condition: bool = False,
) -> Node:
    """Return the tree of a formula, or raise an InputError that starts with `where`."""
    if len(text) > MAX_LENGTH:
        raise InputError(
            f"{where}: the formula is too long: {len(text):,} characters, "
            f"and the limit is {MAX_LENGTH:,}."
        )
    # Older British journals print 0.5 as 0·5, which must not be read as 0*5.
    if raised := re.search(r"(?<![\w.])0·[0-9]+|(?<![\w.])[0-9]+·0[0-9]+", text):
        raise InputError(f"{where}: {raised[0]} is ambiguous. {_DECIMAL_POINT}")
    return _Parser(plain(text), where, names, stocks).formula(condition)


def _join(op: str, items: list[tuple[str, Node]]) -> Node:
    """Combine the operands of a sum, product, min or max, each given with the sign before it.

    Long chains are split in halves, so that a thousand terms still make a shallow tree.
    """
    if len(items) > 6:
        half = len(items) // 2
        return Call(op, (_join(op, items[:half]), _join(op, items[half:])))
    sign, node = items[0]
    if sign == "-":
        node = Call("neg", (node,))
    elif sign == "/":
        node = Call("/", (Number(1.0), node))
    for sign, operand in items[1:]:
        node = Call(sign, (node, operand))
    return node


class _Parser:
    def __init__(
        self, text: str, where: str, names: Collection[str], stocks: Collection[str]
    ) -> None:
        self.names = names
        self.stocks = stocks
        self.text = text
        self.where = where
        self.tokens = [
            _Token(match.lastgroup or "sign", match[0].replace("==", "="), match.start())
            for match in _TOKEN.finditer(text)
        ]
        self.tokens.append(_Token("end", "", len(text)))
        self.position = 0
        self.nesting = 0

    @property
    def next(self) -> _Token:
        return self.tokens[self.position]

    def take(self) -> _Token:
        self.position += 1
        return self.tokens[self.position - 1]

    def formula(self, condition: bool) -> Node:
        if self.next.kind == "end":
            raise InputError(f"{self.where}: the formula is empty.")
        tree = self.condition() if condition else self.sum()
        if self.next.kind != "end":
            self.unexpected()
        depths = [depth for _, depth in islice(walk(tree), MAX_NODES + 1)]
        self.limit_nesting(max(depths))
        if len(depths) > MAX_NODES:
            self.fail("there are too many cases", "Give each case one comparison, as in t < b.")
        return tree

    def comparisons(self) -> list[Call]:
        """Read `a <= t < b` as `a <= t` and `t < b`."""
        found = []
        left = self.sum()
        while self.next.text in COMPARISONS:
            op, right = self.take().text, self.sum()
            found.append(Call(op, (left, right)))
            left = right
        return found

    def condition(self) -> Node:
        found = self.comparisons()
        if not found and self.next.kind != "end":
            self.unexpected()
        if not found:
            self.fail("nothing is compared", "Write two sides, with =, <, <=, > or >= between.")
        if len(found) > 1:
            self.fail("there is more than one comparison", "Write each as a condition of its own.")
        return found[0]

    def sum(self) -> Node:
        terms = [("+", self.product())]
        while self.next.text in ("+", "-"):
            terms.append((self.take().text, self.product()))
        return _join("+", terms)

    def product(self) -> Node:
        factors = [("*", self.factor())]
        while self.next.text in ("*", "/"):
            factors.append((self.take().text, self.factor()))
        if self.next.kind in ("number", "name") or self.next.text in (*_CLOSING, "√"):
            self.missing_sign()
        return _join("*", factors)

    def factor(self) -> Node:
        self.limit_nesting(self.nesting)
        self.nesting += 1
        if self.next.text in ("+", "-", "√"):
            sign, node = self.take().text, self.factor()
            if sign == "√":
                node = Call("sqrt", (node,))
            elif sign == "-":
                node = Number(-node.value) if isinstance(node, Number) else Call("neg", (node,))
        else:
            node = self.atom()
            if self.next.text in ("^", "**"):
                self.take()
                node = Call("^", (node, self.factor()))
        self.nesting -= 1
        return node

    def atom(self) -> Node:
        token = self.next
        if token.kind == "number":
            if not math.isfinite(float(token.text)):
                self.fail("a number is too large")
            if re.match(r"[0-9],0[0-9]", self.text[max(token.start - 2, 0) : token.start + 2]):
                self.fail("a comma splits a number", _DECIMAL_POINT)  # as in min(t, 1,000)
            return Number(float(self.take().text))
        if token.text in FUNCTIONS:
            return self.call()
        if token.kind == "name":
            after = self.tokens[self.position + 1].text
            if token.text in self.stocks and after == "(":
                return self.stock()
            if token.text in _CALLABLE and after in _CLOSING:
                return self.call()
            return Name(normalise_name(self.take().text))
        if token.text not in _CLOSING:
            self.unexpected()
        self.take()
        node = self.sum()
        self.close(token)
        return node

    def stock(self) -> Node:
        name, opening = self.take().text, self.take()
        time = self.sum()
        if self.next.text == ",":
            self.fail(f"the stock {name} takes one time", _DECIMAL_POINT)
        self.close(opening)
        return Call("at", (Name(name), time))

    def call(self) -> Node:
        name = self.take().text
        if self.next.text not in _CLOSING:
            self.fail(f"the function {name} needs brackets", f"Write {name}(...).")
        opening = self.take()
        tests = self.comparisons() if name == "if" else []
        arguments = [] if name == "if" else [self.sum()]
        while self.next.text == ",":
            self.take()
            arguments.append(self.sum())
        self.close(opening)
        if name == "if":
            if not tests or any(test.op == "=" for test in tests):
                self.fail("if needs an inequality first", _IF, at=opening)
            if len(arguments) != 2:
                self.fail("if takes a comparison and two values", _IF, at=opening)
            node, otherwise = arguments
            for test in reversed(tests):
                node = Call("if", (test, node, otherwise))
            return node
        if name == "integral":
            if len(arguments) != 3:
                hint = "Write integral(f, a, b) for the integral of f over t from a to b."
                self.fail("integral takes three arguments", hint, at=opening)
            return Call(name, tuple(arguments))
        if name in self.names and name not in FUNCTIONS:
            hint = f"To multiply, write {name}*(...). To use the function, rename {name}."
            self.fail(f"{name!r} is a name of this file, and so not a function", hint, at=opening)
        if name in ("min", "max"):
            if len(arguments) == 1:
                self.fail(f"{name} takes two or more arguments", at=opening)
            return _join(name, [(name, argument) for argument in arguments])
        if len(arguments) > 1:
            self.fail(f"{name} takes one argument", _DECIMAL_POINT, at=opening)
        return Call("log" if name == "ln" else name, (arguments[0],))

    def close(self, opening: _Token) -> None:
        if self.next.kind == "end":
            self.fail(f"the bracket {opening.text!r} is never closed", at=opening)
        if self.next.text not in _CLOSING.values():
            self.unexpected()
        if self.next.text != _CLOSING[opening.text]:
            self.fail(f"the bracket {opening.text!r} is closed by {self.next.text!r}")
        self.take()

    def limit_nesting(self, depth: int) -> None:
        if depth > MAX_NESTING:
            raise InputError(
                f"{self.where}: the formula is nested too deeply: the limit is {MAX_NESTING} "
                "levels of brackets or operations."
            )

    def missing_sign(self) -> NoReturn:
        before, after = self.tokens[self.position - 1], self.next
        left, right = shorten(before.text, 30), shorten(after.text, 30)
        hint = f"To multiply, write {left}*{right}."
        if after.text in _CLOSING:
            hint = f"To multiply, write {left}*{right}...{_CLOSING[right]}."
        if before.kind == "name" and after.text in _CLOSING:
            near = get_close_matches(left.lower(), _CALLABLE, n=1, cutoff=0.7)
            if near:
                hint = f"Did you mean {near[0]}? {hint}"
            elif len(left) > 2:
                hint += f" The functions are {', '.join(sorted(_CALLABLE))}."
            self.fail(f"{left!r} is not a function", hint)
        if before.kind == after.kind == "number":
            hint += f" {_DECIMAL_POINT}"
        self.fail(f"an operator is missing between {left!r} and {right!r}", hint)

    def unexpected(self) -> NoReturn:
        token = self.next
        if token.kind == "end":
            self.fail(f"a number or a name must follow the last {self.tokens[-2].text!r}")
        self.fail(f"unexpected {token.text!r}", _HINTS.get(token.text, ""))

    def fail(self, problem: str, hint: str = "", at: _Token | None = None) -> NoReturn:
        start = (at or self.next).start
        low, high = max(start - 30, 0), start + 30
        excerpt = "..." * (low > 0) + self.text[low:high] + "..." * (high < len(self.text))
        raise InputError(f"{self.where}: {problem} in {excerpt.strip()!r}. {hint}".rstrip())
