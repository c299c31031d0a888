"""What to tell a user whose plain formula cannot be read.

A hint is followed to the letter, so where the text may stand for two formulas it offers both.
"""

import re
from collections.abc import Collection, Sequence
from difflib import get_close_matches
from textwrap import shorten

from invlib.formula.grouping import doubts
from invlib.formula.names import advice, factorings, keyboard
from invlib.formula.source import DECIMAL_POINT, SIGN_HINTS
from invlib.formula.tokens import CALLABLE, CLOSING, LOG_BASES, Token, tokenise
from invlib.formula.tree import INEQUALITIES

_LATEX = "This is read as plain text, not LaTeX. For LaTeX, put the whole formula between $ signs."
_SIGN_HINTS = SIGN_HINTS | {
    "|": "Write abs(x) for |x|.",
    ".": "To multiply, write *.",
    "\\": _LATEX,
    "$": "Leave out the currency. For LaTeX, put the whole formula between $ signs.",
    **dict.fromkeys(
        INEQUALITIES, "Use min and max, or if(x < y, a, b), for a rate that changes its form."
    ),
}
_GARBLED = (
    "Some PDFs paste + as þ, brackets as ð and Þ, and = as ¼, and lose their minus signs. "
    "Type the formula from the page."
)
_FUNCTION_LIST = ", ".join(sorted(CALLABLE - LOG_BASES.keys() | {"log10"}))


def garbled(text: str) -> str:
    """Return a hint if the text has the marks of a PDF whose signs paste as other characters."""
    if re.search("[þðÞ]", text):
        return _GARBLED
    if re.search(r"[\ue000-\uf8ff\ufffd]|\(cid:", text):
        return "A sign was lost in pasting. Type the formula from the page."
    return ""


def for_sign(sign: str) -> str:
    """Return the hint for a sign that has no place in a formula."""
    return _SIGN_HINTS.get(sign, "")


def for_gap(text: str, tokens: Sequence[Token], at: int) -> tuple[str, str]:
    """Return the problem and the hint, when no operator stands before the token `at`."""
    before, after = tokens[at - 1], tokens[at]
    left, right = shorten(before.text, 30), shorten(after.text, 30)
    shown = f"{right}...{CLOSING[right]}" if right in CLOSING else right
    doubt = next((doubt for doubt in doubts(tokens) if at in doubt.gaps), None)
    hint = doubt.hint if doubt else f"To multiply, write {left}*{shown}."
    following = "".join(token.text for token in tokens[at : at + 3])
    between = text[before.start + len(before.text) : after.start]

    if "\n" in between:
        hint += " If a fraction lost its bar here, write (...)/(...)."
    if between and re.fullmatch(r"\([0-9.]+\)", following) and tokens[at + 3].kind == "end":
        hint = f"Leave out {following} if it is the equation's number. {hint}"
    if before.kind == "name" and after.text in CLOSING:
        if re.fullmatch(r"\([^\W\d]\w*[,)]", following):
            hint = f"If {left} is a function that the file defines, write {left} alone. {hint}"
        if near := get_close_matches(left.lower(), CALLABLE, n=1, cutoff=0.7):
            hint = f"Did you mean {near[0]}? {hint}"
        elif len(left) > 2:
            hint += f" The functions are {_FUNCTION_LIST}."
        return f"{left!r} is not a function", hint
    if power := before.kind == "number" and re.fullmatch(r"(.+)[eE](.+)", left):
        raised = f"If e is raised to a power, write {power[1]}*exp(...)."
        hint = raised if after.kind == "number" else f"{hint} {raised}"
    elif (right in ("x", "X") and tokens[at + 1].opens) or re.fullmatch("[xX]10+", right):
        hint = "If x is a times sign, write * in its place. " + hint
    elif before.kind == after.kind == "number":
        mixed = re.fullmatch("[0-9]+/[0-9]+", following)
        number = f"For a mixed number, write ({left} + {following})." if mixed else DECIMAL_POINT
        hint = f"{number} {hint}" if "\n" in between else number
    elif after.kind == "number":
        hint += f" For a power, write {left}^{right}."
    return f"an operator is missing between {left!r} and {right!r}", hint


def for_name(name: str, known: Collection[str], text: str) -> str:
    """Return the hint for an unknown name, given the text in which it stands.

    >>> for_name("bt", ["a", "b", "t"], "a/bt")
    'The grouping is in doubt: write a/(b*t) or a/b*t.'
    """
    if hint := garbled(name):
        return hint
    if name == "H" and re.search(r"\bH[ *]*\(", text):
        return "Define it or, for Heaviside's step H(x), write if(x >= 0, 1, 0)."
    hint = advice(name, known)
    if "To multiply" not in hint:
        return hint
    factors = factorings(name, known)[0]
    if "e" not in known and re.search(rf"(?<!\w)e ?- ?{re.escape(name)}\b", keyboard(text)):
        return f"If e lost its power in pasting, write exp(-{'*'.join(factors)})."
    tokens: list[Token] = []
    inside: set[int] = set()
    for token in tokenise(keyboard(text)):
        if token.text == name:
            inside.update(range(len(tokens) + 1, len(tokens) + len(factors)))
            tokens += [token._replace(text=factor) for factor in factors]
        else:
            tokens.append(token)
    if "e" in factors and "e" not in known:
        at = factors.index("e")
        raised = all(tokens[last + 1].text == "^" for last in inside if last + 1 not in inside)
        if at < len(factors) - 1 or not raised:
            power = "*".join([*factors[:at], "exp(...)"])
            return f"If e lost its power in pasting, write {power}."
    return next((doubt.hint for doubt in doubts(tokens) if inside & set(doubt.gaps)), hint)
