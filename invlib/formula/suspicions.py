"""Warnings about plain formulas that are valid, and yet are likely to be meant in another way."""

import re
from collections.abc import Collection, Iterator

from invlib.formula.grouping import doubts
from invlib.formula.names import NAME, keyboard
from invlib.formula.tokens import tokenise
from invlib.formula.tree import Call, Name, Node, Number, walk

_START = r"(?<![\w.])"
_WHOLE = r"(?![\w.]|\s*(?:\^|\*\*|[⁻⁺]))"  # the number ends here, and has no power
_MINUS = "[-−–]"

# What was typed, and what to say of it. In a message, \g<0> is the whole match.
_AS_TYPED = {
    rf"{_START}([0-9]+)[·⋅∙•]([0-9]+){_WHOLE}": (
        r"\g<0> is read as \1*\2. If the dot is a decimal point, write \1.\2."
    ),
    rf"(?:^\s*|{_START}[0-9.]+\s*[×·⋅*∗]\s*)10{_MINUS}([0-9]{{1,2}}){_WHOLE}": (
        r"\g<0> is read as a subtraction. For a power of ten, write 10^-\1."
    ),
    rf"{_START}[0-9.]+\s*×\s*10([1-9]){_WHOLE}": (
        r"\g<0> is read as a product with 10\1. For a power of ten, write 10^\1."
    ),
    r"^\s*[0-9.]+[–—][0-9.]+\s*$": r"\g<0> is read as a subtraction, and not as a range.",
    rf"(?<=[\w)\]}}])\s*{_MINUS}(?:[ \t]*\n\s*{_MINUS}\s*|\s+{_MINUS}\s+)(\S{{1,30}})": (
        r"the two minus signs before \1 are read as a plus. If the sign was repeated at the break "
        "of a line, leave one out."
    ),
}
# The same, in the text as the parser sees it.
_AS_READ = {
    rf"{_START}e\^(-[\w.]+)([*/])([\w.]+)|{_START}e\^({NAME})(\*)([tT])\b": (
        r"\g<0> is read as exp(\1\4)\2\5\3\6. For the whole as a power, write exp(\1\4\2\5\3\6)."
    ),
    r"/ ?1 ?([-+])": r"\g<0> divides by 1 alone. For a longer denominator, write /(1 \1 ...).",
    rf"\^(-?1)/([0-9]+){_WHOLE}": r"\g<0> is read as ^(\1), then /\2. For a root, write ^(\1/\2).",
    rf"{_START}({NAME})\*(?:\w+\*){{0,3}}(\w+)\^\1 ?- ?1{_WHOLE}": (
        r"\g<0> is read with the 1 outside the power. To have it inside, write \2^(\1 - 1)."
    ),
}


def in_text(text: str) -> Iterator[str]:
    """Yield what is suspect in the characters of a valid formula.

    >>> next(in_text("2·5"))
    '2·5 is read as 2*5. If the dot is a decimal point, write 2.5.'
    """
    spaced = re.sub(r"\s*\n\s*", "\n", re.sub(r"[^\S\n]+", " ", text))
    for patterns, seen in ((_AS_TYPED, spaced), (_AS_READ, keyboard(text).replace("**", "^"))):
        for pattern, message in patterns.items():
            # An invisible times sign is dealt with below.
            if (patterns is _AS_TYPED or "\u2062" not in text) and (
                hit := re.search(pattern, seen)
            ):
                yield hit.expand(message).strip()
    if "\N{INVISIBLE TIMES}" in text:
        for doubt in doubts(tokenise(keyboard(text.replace("\N{INVISIBLE TIMES}", " ")))):
            yield (
                f"an invisible times sign is read as in {doubt.apart}. "
                f"If {doubt.together} is meant, write that."
            )


def in_tree(tree: Node, names: Collection[str]) -> Iterator[str]:
    """Yield what is suspect in the use of `e`, which may be a parameter or the constant."""
    e = Name("e")
    calls = [node for node, _ in walk(tree) if isinstance(node, Call) and e in node.args]
    powers = [call for call in calls if call.op == "^" and call.args[0] == e]
    if "e" in names:
        if any(not isinstance(power.args[1], Number) for power in powers):
            yield "e^... is a power of the parameter e. For the exponential, write exp(...)."
    elif names and any(call.op in ("+", "-", "*") for call in calls):
        yield "e is read as 2.718..., with no power. If it lost one in pasting, write exp(...)."
