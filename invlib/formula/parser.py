"""Plain text to a syntax tree. Only this grammar is understood, so a formula cannot run code.

sum     = product {("+" | "-") product}
product = factor {("*" | "/") factor}
factor  = ("+" | "-" | "√") factor | atom [("^" | "**") factor]
atom    = number | name | function "(" sum {"," sum} ")" | "(" sum ")"
        | stock "(" sum ")" | "if" "(" sum inequality sum {inequality sum} "," sum "," sum ")"
"""

import math
import re
from collections.abc import Collection
from typing import NoReturn

from invlib.errors import InputError
from invlib.formula import hints
from invlib.formula.names import keyboard, normalise_name
from invlib.formula.source import DECIMAL_POINT, Source
from invlib.formula.tokens import CALLABLE, CLOSING, FUNCTIONS, LOG_BASES, Token, tokenise
from invlib.formula.tree import (
    COMPARISONS,
    Call,
    Name,
    Node,
    Number,
    choice,
    join,
    logarithm,
    negative,
)

_IF = "Write if(x < y, a, b), with one of <, <=, > and >=."
_INTEGRAL = "Write integral(f, a, b) for the integral of f over t from a to b."


class Parser:
    """Reads one plain formula, by recursive descent."""

    def __init__(
        self, text: str, where: str, names: Collection[str], stocks: Collection[str]
    ) -> None:
        # Older British journals print 0.5 as 0·5, which must not be read as 0*5.
        if raised := re.search(r"(?<![\w.])0·[0-9]+|(?<![\w.])[0-9]+·0[0-9]+", text):
            raise InputError(f"{where}: {raised[0]} is ambiguous. {DECIMAL_POINT}")
        self.source = Source(keyboard(text), where)
        self.names = names
        self.stocks = stocks
        self.tokens = tokenise(self.source.text)
        self.position = 0
        self.nesting = 0

    @property
    def next(self) -> Token:
        return self.tokens[self.position]

    def take(self) -> Token:
        self.position += 1
        return self.tokens[self.position - 1]

    def read(self, compare: bool) -> list[Node]:
        """Return the formula's tree or, with `compare`, the comparisons that it makes."""
        if self.next.kind == "end":
            raise InputError(f"{self.source.where}: the formula is empty.")
        trees: list[Node] = [*self.comparisons()] if compare else [self.sum()]
        if self.next.kind != "end":
            self.unexpected()
        return trees

    def comparisons(self) -> list[Call]:
        """Read `a <= t < b` as `a <= t` and `t < b`."""
        found = []
        left = self.sum()
        while self.next.text in COMPARISONS:
            op, right = self.take().text, self.sum()
            found.append(Call(op, (left, right)))
            left = right
        return found

    def sum(self) -> Node:
        terms = [("+", self.product())]
        while self.next.text in ("+", "-"):
            terms.append((self.take().text, self.product()))
        return join("+", terms)

    def product(self) -> Node:
        factors = [("*", self.factor())]
        while self.next.text in ("*", "/"):
            factors.append((self.take().text, self.factor()))
        if self.next.opens:
            self.fail(*hints.for_gap(self.source.text, self.tokens, self.position))
        return join("*", factors)

    def factor(self) -> Node:
        self.source.limit_nesting(self.nesting)
        self.nesting += 1
        if self.next.text in ("+", "-", "√"):
            sign, node = self.take().text, self.factor()
            if sign == "√":
                node = Call("sqrt", (node,))
            elif sign == "-":
                node = negative(node)
        else:
            node = self.atom()
            if self.next.text == "^":
                self.take()
                node = Call("^", (node, self.factor()))
        self.nesting -= 1
        return node

    def atom(self) -> Node:
        token = self.next
        if token.kind == "number":
            if not math.isfinite(float(token.text)):
                self.fail("a number is too large")
            if re.match(
                r"[0-9],0[0-9]", self.source.text[max(token.start - 2, 0) : token.start + 2]
            ):
                self.fail("a comma splits a number", DECIMAL_POINT)  # as in min(t, 1,000)
            return Number(float(self.take().text))
        if token.kind == "name":
            after = self.tokens[self.position + 1].text
            if token.text in self.stocks and after == "(":
                return self.stock()
            if token.text in FUNCTIONS or (token.text in CALLABLE and after in CLOSING):
                return self.call()
            return Name(normalise_name(self.take().text))
        if token.text not in CLOSING:
            self.unexpected()
        self.take()
        node = self.sum()
        self.close(token)
        return node

    def stock(self) -> Node:
        name, opening = self.take().text, self.take()
        time = self.sum()
        if self.next.text == ",":
            self.fail(f"the stock {name} takes one time", DECIMAL_POINT)
        self.close(opening)
        return Call("at", (Name(name), time))

    def call(self) -> Node:
        name = self.take().text
        if self.next.text not in CLOSING:
            self.fail(f"the function {name} needs brackets", f"Write {name}(...).")
        opening = self.take()
        tests = self.comparisons() if name == "if" else []
        arguments = [] if name == "if" else [self.sum()]
        commas = []
        while self.next.text == ",":
            commas.append(self.position)
            self.take()
            arguments.append(self.sum())
        self.close(opening)
        split = next(filter(None, map(self.split_number, commas)), "")
        comma_hint = f" {DECIMAL_POINT}" if split else ""
        if name == "if":
            if not tests or any(test.op == "=" for test in tests):
                self.fail("if needs an inequality first", _IF, at=opening)
            if len(arguments) != 2:
                self.fail("if takes a comparison and two values", _IF + comma_hint, at=opening)
            return choice(tests, *arguments)
        if name == "integral":
            if len(arguments) != 3:
                self.fail("integral takes three arguments", _INTEGRAL + comma_hint, at=opening)
            return Call(name, tuple(arguments))
        if name in ("min", "max"):
            if len(arguments) == 1:
                self.fail(f"{name} takes two or more arguments", at=opening)
            if split and len(arguments) > 2:
                hint = f"If it is one number, write {split.replace(',', '.')}"
                hint += f" or {split.replace(',', '')}." if split[-4:-3] == "," else "."
                self.source.warn(f"{split} is read as two arguments", opening.start, hint)
            return join(name, [(name, argument) for argument in arguments])
        return self.function(name, arguments, opening)

    def function(self, name: str, arguments: list[Node], opening: Token) -> Node:
        if name in self.names and name not in FUNCTIONS:
            hint = f"To multiply, write {name}*(...). To use the function, rename {name}."
            self.fail(f"{name!r} is a name of this file, and so not a function", hint, at=opening)
        if len(arguments) > 1:
            base = " For the base b, write log(x)/log(b)." if name == "log" else ""
            self.fail(f"{name} takes one argument", DECIMAL_POINT + base, at=opening)
        if name in LOG_BASES:
            return logarithm(arguments[0], Number(LOG_BASES[name]))
        return Call("log" if name == "ln" else name, (arguments[0],))

    def split_number(self, comma: int) -> str:
        """Return the number, such as 0,25, of which a comma may be a part."""
        before, _, after = self.tokens[comma - 1 : comma + 2]
        text = self.source.text[before.start : after.start + len(after.text)]
        return text if re.fullmatch("[0-9]+,[0-9][0-9.]*", text) else ""

    def close(self, opening: Token) -> None:
        if self.next.kind == "end":
            self.fail(f"the bracket {opening.text!r} is never closed", at=opening)
        if self.next.text not in CLOSING.values():
            self.unexpected()
        if self.next.text != CLOSING[opening.text]:
            self.fail(f"the bracket {opening.text!r} is closed by {self.next.text!r}")
        self.take()

    def unexpected(self) -> NoReturn:
        token = self.next
        if token.kind == "end":
            self.fail(f"a number or a name must follow the last {self.tokens[-2].text!r}")
        self.fail(f"unexpected {token.text!r}", hints.for_sign(token.text))

    def fail(self, problem: str, hint: str = "", at: Token | None = None) -> NoReturn:
        text = self.source.text
        hint = hints.garbled(text) or (hints.for_sign("\\") if "\\" in text else hint)
        self.source.fail(problem, (at or self.next).start, hint)
