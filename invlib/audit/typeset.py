r"""The one-line mathematics that a finding may hold between dollar signs, and its plain form.

It is a small part of LaTeX: letters, Greek and a few signs by name, ``_``, ``^``, braces and
``\mathrm``. So it can be set with no script, and still read in a terminal.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from invlib.formula.names import GREEK

_SIGNS = {word: letter for letter, word in GREEK.items()} | {
    **{"le": "≤", "leq": "≤", "ge": "≥", "geq": "≥", "ne": "≠", "approx": "≈", "to": "→"},
    **{"cdot": "·", "times": "×", "pm": "±", "infty": "∞", "ast": "*", "partial": "∂"},
    **{"int": "∫", "sum": "Σ", "ell": "ℓ", "varepsilon": "ε", "ldots": "…", "prime": "′"},
    **{"left": "", "right": "", ",": " ", " ": " ", "%": "%", "_": "_"},
}
_WORDS = ("exp", "ln", "log", "min", "max")
# A space between a command and a letter only ends the command.
_TOKEN = re.compile(r"\\[A-Za-z]+(?: (?=[A-Za-z\\]))?|\\?.", re.DOTALL)
_FORMULA = re.compile(r"\$([^$]+)\$")


@dataclass(frozen=True)
class Group:
    """Some mathematics in a `role`: ``math``, ``upright``, ``sub`` or ``sup``."""

    role: str
    parts: "tuple[str | Group, ...]"


def parse(text: str) -> list[str | Group]:
    """Split text into words and formulas. Raise ValueError for a command that is not known."""
    return [
        Group("math", _parts(iter(_TOKEN.findall(piece)))) if at % 2 else piece
        for at, piece in enumerate(_FORMULA.split(text))
        if piece
    ]


def _parts(tokens: Iterator[str]) -> tuple[str | Group, ...]:
    parts = []
    for token in tokens:
        if token == "}":
            break
        parts.append(_part(token, tokens))
    return tuple(parts)


def _part(token: str, tokens: Iterator[str]) -> str | Group:
    if is_spaced := len(token) > 2 and token.endswith(" "):
        token = token.rstrip()
    roles = {"_": "sub", "^": "sup", r"\mathrm": "upright", r"\text": "upright"}
    if token in roles:
        return Group(roles[token], (_part(next(tokens, ""), tokens),))
    if token == "{":
        return Group("math", _parts(tokens))
    if not token.startswith("\\"):
        return token
    if token[1:] in _WORDS:
        return Group("upright", (token[1:],))
    if token[1:] not in _SIGNS:
        raise ValueError(f"A finding cannot typeset {token}. Write it on one line, as in a/b.")
    sign = _SIGNS[token[1:]]
    return sign + " " * (is_spaced and sign in "≤≥≠≈→×±")


def plain(text: str) -> str:
    r"""Return text as a terminal shows it.

    >>> plain(r"At $t_1$, $\mathrm{TP} = C_s e^{-\theta t} k^2$.")
    'At t1, TP = Cs e^(-θt) k^2.'
    """
    return "".join(map(_plain, parse(text)))


def _plain(part: str | Group) -> str:
    if isinstance(part, str):
        return part
    text = "".join(map(_plain, part.parts))
    if part.role == "sup" and text != "*":
        return f"^{text}" if len(text) == 1 or text.isdigit() else f"^({text})"
    return text
