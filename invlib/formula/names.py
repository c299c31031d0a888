"""Names, and the characters that come with text pasted from a PDF."""

import re
import unicodedata
from collections.abc import Collection
from itertools import groupby

from invlib.errors import suggest

NAME = r"[^\W\d]\w*"

GREEK = dict(
    zip(
        "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ",
        re.findall(
            r"\w+",
            "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma "
            "tau upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega",
        ),
        strict=True,
    )
)

_PLAIN = str.maketrans(
    dict.fromkeys("−–—‐‒", "-")
    | dict.fromkeys("×·⋅∗∙•✕\N{INVISIBLE TIMES}", "*")
    | dict.fromkeys("÷∕⁄", "/")
    | dict.fromkeys("\u200b\u200c\u200d\u200e\u200f\u2060\u2061\ufeff", "")  # invisible
    | dict.fromkeys("≤⩽≦", "<=")
    | dict.fromkeys("≥⩾≧", ">=")
    | {"∆": "Δ", "ˆ": "^"}
)


def plain(text: str) -> str:
    """Return text with typeset signs and letters replaced by those of a keyboard.

    >>> plain("𝑎 − b·t₁² + ½")
    'a - b*t1^(2) + (1/2)'
    """
    if text.isascii():
        return text
    pieces = []
    for form, characters in groupby(text, _form):
        run = "".join(characters)
        if form == "<super>":
            run = f"^({run})"
        elif form == "<fraction>":
            run = "".join(f"({fraction})" for fraction in run)
        pieces.append(run)
    return unicodedata.normalize("NFKC", "".join(pieces)).translate(_PLAIN)


def _form(character: str) -> str:
    return unicodedata.decomposition(character).partition(" ")[0]


def normalise_name(text: str) -> str:
    """Return the spelling under which formulas know a name.

    >>> normalise_name("t₁"), normalise_name("𝜃"), normalise_name("π")
    ('t1', 'θ', 'pi')
    """
    name = plain(text).strip()
    return "pi" if name == "π" else name


def is_name(text: str) -> bool:
    """Say whether text is a letter or an underscore, then letters, digits and underscores.

    >>> is_name("θ"), is_name("lambda"), is_name("2a"), is_name("t²")
    (True, True, False, False)
    """
    return re.fullmatch(NAME, normalise_name(text)) is not None


def spelled_out(name: str) -> str:
    """Return a name with its Greek letters in words.

    >>> spelled_out("θ1")
    'theta1'
    """
    return "".join(GREEK.get(letter, letter) for letter in name)


def advice(name: str, known: Collection[str]) -> str:
    """Return the end of a message about an unknown name in a formula.

    >>> advice("bt", ["b", "t"])
    'To multiply, write b*t.'
    >>> advice("θ", ["t", "theta"])
    "Did you mean 'theta'?"
    """
    if name.lower() in {"nan", "inf", "infinity"}:
        return "Every value must be a finite number."
    spellings = {spelled_out(other).replace("_", ""): other for other in known}
    if same := spellings.get(spelled_out(name).replace("_", "")):
        return f"Did you mean {same!r}?"
    nearest = suggest(name, known)
    if factors := _factors(name, known):
        product = f"To multiply, write {'*'.join(factors)}."
        miscased = any(other.lower() == name.lower() for other in known)
        return f"{nearest} {product}" if miscased else product
    return nearest


def _factors(name: str, known: Collection[str]) -> list[str]:
    """Split a name into a few known ones, or return nothing."""
    splits: dict[str, list[str]] = {name: []}
    for _ in range(4):
        splits = {
            rest.removeprefix(factor): [*factors, factor]
            for rest, factors in splits.items()
            for factor in sorted(known)
            if rest.startswith(factor) and factor not in factors
        }
        if "" in splits:
            return splits[""]
    return []
