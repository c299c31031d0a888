"""The words and signs of a plain formula."""

import re
from typing import NamedTuple

import numpy as np

from invlib.formula.evaluation import OPERATIONS
from invlib.formula.names import NAME

# No parameter may have one of these names. Any other function is one only before a bracket.
FUNCTIONS = frozenset({"exp", "log", "ln", "sqrt", "sin", "cos", "abs", "min", "max"})
UNARY = frozenset(
    op for op, action in OPERATIONS.items() if isinstance(action, np.ufunc) and action.nin == 1
)
LOG_BASES = {"log10": 10.0, "log_10": 10.0, "log2": 2.0, "log_2": 2.0}
CALLABLE = FUNCTIONS | UNARY | {"if", "integral", *LOG_BASES}
CLOSING = {"(": ")", "[": "]", "{": "}"}

_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    rf"|(?P<name>{NAME})|\*\*|[<>=]=|\S"
)
_SYNONYMS = {"==": "=", "**": "^"}


class Token(NamedTuple):
    """A piece of a formula, and where it starts."""

    kind: str  # "number", "name", "sign" or "end"
    text: str
    start: int

    @property
    def opens(self) -> bool:
        """Whether an operand can start with it."""
        return self.kind in ("number", "name") or self.text in (*CLOSING, "√")


def tokenise(text: str) -> list[Token]:
    """Return the tokens of a text. The last is of the kind "end"."""
    tokens = [
        Token(match.lastgroup or "sign", _SYNONYMS.get(match[0], match[0]), match.start())
        for match in _TOKEN.finditer(text)
    ]
    return [*tokens, Token("end", "", len(text))]
