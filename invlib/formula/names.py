"""Names, and the characters that come with text pasted from a PDF."""

import re
import unicodedata
from collections.abc import Collection
from difflib import get_close_matches
from itertools import groupby

from invlib.errors import list_names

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
    | {"∆": "Δ", "ˆ": "^", "〖": "(", "〗": ")", "【": "[", "】": "]"}
)
_RAISED_DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_FRACTIONS = "¼-¾⅐-⅞"
_MOST_FACTORS = 6
_MOST_WAYS = 100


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


def keyboard(text: str) -> str:
    """Return a plain formula as it would be typed, with each typeset number kept whole.

    >>> keyboard("2½*D_{0}*t^1⁄2*t⁰·⁵")
    '(2+(1/2))*D_0*t^(1/2)*t^(0.5)'
    """
    if not text.isascii():
        text = re.sub(rf"(?<![\w.])([0-9]+) ?([{_FRACTIONS}])", r"(\1+\2)", text)
        text = re.sub(r"((?:\^|\*\*|/)\s*[-−]?)([0-9]+⁄[0-9]+)(?![0-9.])", r"\1(\2)", text)
        raised = f"[{_RAISED_DIGITS}]+"
        text = re.sub(rf"(?<![⁻{_RAISED_DIGITS}])(⁻?{raised})([⁄ᐟ·˙.])({raised})", _one_power, text)
    return re.sub(r"(?<=\w)_(?:\{(\w+)\}|\((\w+)\))(\w?)", _subscript, plain(text))


def _one_power(found: re.Match[str]) -> str:
    first, second = (unicodedata.normalize("NFKC", found[n]) for n in (1, 3))
    return f"^({first}{'/' if found[2] in '⁄ᐟ' else '.'}{second})"


def _subscript(found: re.Match[str]) -> str:
    """Drop a subscript's brackets, and keep what follows them apart from the name."""
    return f"_{found[1] or found[2]}" + (f" {found[3]}" if found[3] else "")


def _form(character: str) -> str:
    return unicodedata.decomposition(character).partition(" ")[0]


def normalise_name(text: str) -> str:
    """Return the spelling under which formulas know a name.

    >>> normalise_name("t₁"), normalise_name("𝜃"), normalise_name("π")
    ('t1', 'θ', 'pi')
    """
    name = keyboard(text).strip()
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


def spelling(name: str) -> str:
    """Return what the spellings of one symbol have in common.

    >>> spelling("θ_1"), spelling("theta1")
    ('theta1', 'theta1')
    """
    return spelled_out(name).replace("_", "")


def advice(name: str, known: Collection[str]) -> str:
    """Return the end of a message about an unknown name in a formula.

    >>> advice("bt", ["b", "t"])
    'To multiply, write b*t.'
    >>> advice("θ", ["t", "theta"])
    "Did you mean 'theta'?"
    """
    if name.lower() in {"nan", "inf", "infinity"}:
        return "Every value must be a finite number."
    same = [other for other in sorted(known) if spelling(other) == spelling(name)]
    same = same or [other for other in sorted(known) if other.lower() == name.lower()]
    hints = [f"Did you mean {other!r}?" for other in same[:1]]
    stem = name.rstrip("0123456789")
    if ways := factorings(name, known):
        hints.append(f"To multiply, write {' or '.join('*'.join(way) for way in ways)}.")
        for at, factor in enumerate(ways[0][:-1]):
            if factor in ("t", "I") and ways[0][at + 1] != "e":  # papers print these last
                power = f"{'*'.join(ways[0][: at + 1])}^({'*'.join(ways[0][at + 1 :])})"
                hints.append(f"For a power, write {power}.")
    elif stem != name and (ways := [[stem]] if stem in known else factorings(stem, known)):
        hints.append(f"Define it or, for a power, write {'*'.join(ways[0])}^{name[len(stem) :]}.")
    return " ".join(hints) or _misspelling(name, known)


def _misspelling(name: str, known: Collection[str]) -> str:
    """Suggest a name that is a slip away. C_s is no slip for C_h, nor theta2 for theta1."""

    def stem(text: str) -> str:
        return re.sub(r"(_[^\W_]|[0-9]+)$", "", text)

    others = [other for other in known if len(name) > 3 and stem(other) != stem(name)]
    near = get_close_matches(name, [x for x in others if x not in name[1:]], n=1, cutoff=0.7)
    undoubled = re.sub(r"([^\W\d])\1", r"\1", name)
    near = [undoubled] if undoubled in known else near
    return f"Did you mean {near[0]!r}?" if near else list_names(known)


def factorings(name: str, known: Collection[str]) -> list[list[str]]:
    """Return up to two ways to split a name into a few known ones, `e` and `pi`.

    >>> factorings("abt", ["a", "b", "ab", "t"])
    [['ab', 't'], ['a', 'b', 't']]
    """
    spellings = {text: x for x in sorted(known) for text in (x, _in_greek(x)) if text in name}
    if found := _factorings(name, spellings):
        return found
    # Many a misspelt word can be split at its e.
    if get_close_matches(name, known, n=1, cutoff=0.85) and len(name) > 3 and name[-1] != "e":
        return []
    return _factorings(name, {"e": "e", "pi": "pi", "π": "pi"} | spellings)


def _in_greek(name: str) -> str:
    return next((letter for letter, word in GREEK.items() if word == name), name)


def _factorings(name: str, spellings: dict[str, str]) -> list[list[str]]:
    ways: list[tuple[str, list[str]]] = [(name, [])]
    found = []
    for _ in range(_MOST_FACTORS):
        ways = [
            (rest.removeprefix(text), [*factors, factor])
            for rest, factors in ways
            for text, factor in spellings.items()
            if rest.startswith(text) and (factor not in factors or "e" in factors)
        ][:_MOST_WAYS]
        found += [factors for rest, factors in ways if not rest and len(factors) > 1]
    return found[:2]
