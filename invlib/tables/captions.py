"""What a caption says about the rows under it."""

import re
from collections.abc import Collection

from invlib.formula.names import plain
from invlib.tables.labels import Label, Names
from invlib.tables.typed import STARS

_MAX_LENGTH = 1000  # the rest of a longer caption is not searched
_NUMBERING = re.compile(
    r"\W*(?:tab(?:le|\.)|panel|case|part|example|scenario)[\s:.-]*"
    r"(?:[0-9]+(?:\.[0-9]+)?[a-z]?|[ivx]+|[a-z])\b(?! ?=)(?: ?\([a-z]\))?[\s:.,)-]*"
    r"|\(?(?:[a-z]|[ivx]+|[0-9]+)[.)] +",
    re.IGNORECASE,
)
_NUMBER = r"[-+]?[$€£₹]?\.?[0-9]+(?:[.,][0-9]+)*(?:[eE][-+]?[0-9]+)? ?%?"
_SETTING = re.compile(rf"(?<![\w])(\w+)[{STARS}]? ?= ?({_NUMBER})(?![\w/^*]|\.[0-9])")
_LINKS = re.compile(r"\b(?:for|when|with|at|if|and|case|fixed)\b|[\s,;:.()&*#]", re.IGNORECASE)


def without_numbering(text: str) -> str:
    """Return a caption without its `Table 2.`, `Panel A:` or `(b)`."""
    text = " ".join(plain(text[:_MAX_LENGTH]).split())
    return text[found.end() :] if (found := _NUMBERING.match(text)) else text


def settings_in(text: str, names: Names) -> list[Label]:
    """Return each `input = number` that a text holds."""
    labels = (names.label(f"{m[1]} = {m[2]}") for m in _SETTING.finditer(without_numbering(text)))
    return [label for label in labels if label.role == "setting" and names.exactly(label.subject)]


def only_settings(text: str, names: Names) -> list[Label]:
    """Return the settings of a text that says nothing else.

    >>> names = Names(["h", "theta"], ["T"])
    >>> [label.value for label in only_settings("(a) For θ = 0.05 and h = 2", names)]
    ['0.05', '2']
    >>> only_settings("θ = 0.05 to 0.15", names)
    []
    """
    if "=" not in text and "%" not in text and text not in names.headings:
        return []
    rest = without_numbering(text)
    for whole in (text, rest.rstrip(":")):
        if (label := names.label(whole)).role == "setting" and label.name:
            return [label]
    found = settings_in(text, names)
    is_all = len(found) == rest.count("=") == len({label.name for label in found})
    return found if is_all and not _LINKS.sub("", _SETTING.sub("", rest)) else []


def named_in(text: str, names: Names, among: Collection[str]) -> list[str]:
    """Return those of some names that a caption mentions without setting them.

    >>> names = Names(["A", "a", "h", "theta"], [])
    >>> named_in("Table 2. A study of a change in θ when h = 2", names, names.inputs)
    ['theta']
    """
    text = _SETTING.sub("", without_numbering(text))
    if (label := names.label(text)).name in among and label.role != "setting":
        return [label.name]
    found = []
    for word in re.finditer(r"(?<!\w['’])\b\w+", text):
        is_article = word[0] in ("a", "A") and re.match(
            r" (?!(?:on|and|at|when|with|for|is|from|by|varies|changes)\b)\w", text[word.end() :]
        )
        if not is_article:
            found += [name for name in names.exactly(word[0]) if name in among]
    return list(dict.fromkeys(found))


def speaks_of_percent(text: str) -> bool:
    """Say whether a caption speaks of percentage changes."""
    pattern = (
        r"(?:%|per ?cent\w*)\W+(?:of )?(?:change|variation)|(?:change|variation).*(?:%|per ?cent)"
    )
    return re.search(pattern, text[-_MAX_LENGTH:], re.IGNORECASE) is not None
