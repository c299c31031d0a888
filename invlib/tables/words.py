"""The English of table headings. A heading with any other word is refused, not guessed at."""

import re

NOTE = re.compile(r"notes?|remarks?|comments?", re.IGNORECASE)
INDEX = re.compile(
    r"#|(?:(?:s|sl|sr|serial|case|row|run)\.? ?)?no\.?|s/n|case|example|scenario|unnamed: 0",
    re.IGNORECASE,
)
# What a symbol may carry and stay itself: T_opt, or a subscript that was raised by mistake.
DECORATION = re.compile(r"[_^]\(?opt\)?$|(?<=[a-z])\^\(([0-9])\)$")

_ROLES = {
    "change": "change changes changed changing variation variations varied varying Δ δ",
    "percent": "% percent percentage percentages pct",
    "parameter": "parameter parameters param variable variables factor input inputs",
    "value": "value values",
    "base": "base baseline basic initial original nominal",
    "optimal": "optimal optimum opt best",
    "filler": """
        in of the per new case result results output outputs solution solutions policy decision
        measure measures system model total average annual net minimum maximum min max economic
        cost costs profit revenue price rate time length cycle period order ordering quantity size
        lot demand deterioration decay holding carrying shortage backlog backlogging backorder
        purchase purchasing selling setup set-up production replenishment inventory stock level
        discount inflation interest lost sale sales unit units item number horizon planning
        year years month months week weeks day days $ € £ ₹ rs usd dollars
    """,
}
_ROLE_OF = {word: role for role, text in _ROLES.items() for word in text.split()}

_POWERS = {
    r"hundreds?": 2,
    r"thousands?|'000s?|\b000s?\b|\bk ?(?=[$€£₹]|usd|eur|rs|units)|(?<=[$€£₹]) ?k\b": 3,
    r"lakhs?|lacs?": 5,
    r"millions?|\bmn\b|\bm ?(?=[$€£₹]|usd|eur)|(?<=[$€£₹]) ?m\b": 6,
    r"crores?": 7,
    r"billions?|\bbn\b": 9,
}
_POWER_OF_TEN = re.compile(
    r"(?:[*/]|\bx)? ?(?<![\w.,=])"
    r"(?:10 ?\^ ?\(?(?P<power>[-+]?[0-9]{1,2})(?:(?<=\(.)\)|(?<=\(..)\))?"
    r"|1e(?P<exponent>[-+]?[0-9]{1,2})|1(?P<zeros>00|(?:,?000)+)s?|0\.(?P<places>0+)1)(?![0-9.])"
    r"|(?:\*|\bx) ?10(?:\^\(?)?(?P<flat>-?[1-9])(?:(?<=\(.)\)|(?<=\(..)\))?(?![0-9])"
    r"|\bx1(?P<x_zeros>00+)"
)


def role(word: str) -> str | None:
    """Return what a word says about its column, or None if it is not known."""
    return _ROLE_OF.get(word.lower())


def split(text: str) -> list[str]:
    """Return the words and signs of a heading."""
    return re.findall(r"%|Δ|[^\s()\[\],:%/Δ]+", text.replace("per cent", "%"))


def roles_in(text: str) -> set[str | None]:
    """Return what the words of a text say."""
    return set(map(role, split(text)))


def is_amount(text: str) -> bool:
    """Tell `Change in parameter`, which heads numbers, from `Changing parameter`."""
    return re.search(r"\b(?:changes?|variations?)\b", text, re.IGNORECASE) is not None


def without_scale(text: str) -> tuple[str, int]:
    """Return a heading without the power of ten that it names, and that power.

    >>> [without_scale(text)[1] for text in ["TC (k$)", "T (*10^(-2))", "Q in 1000s", "t10"]]
    [3, -2, 3, 0]
    """
    if "=" in text:
        return text, 0
    if match := _POWER_OF_TEN.search(text):
        zeros = (match["zeros"] or match["x_zeros"] or "").count("0")
        places = -len(match["places"]) - 1 if match["places"] else 0
        power = int(match["power"] or match["exponent"] or match["flat"] or zeros or places)
        return _POWER_OF_TEN.sub(" ", text, count=1).strip(), power
    for pattern, power in _POWERS.items():
        rest, count = re.subn(rf"(?<![a-z])(?:{pattern})", " ", text, count=1, flags=re.IGNORECASE)
        if count:
            return rest.strip(), power
    return text, 0
