"""Words and figures for findings."""

import math
from collections.abc import Iterable

from invlib.audit.findings import MATERIAL
from invlib.audit.numbers import Number


def figure(value: float, digits: int = 7) -> str:
    """Return a computed value with at most this many significant digits.

    >>> figure(457912.90879), figure(30.0), figure(12345678.9)
    ('457912.9', '30', '12345679')
    """
    return f"{value:.0f}" if 10**digits <= abs(value) < 1e15 else f"{value:.{digits}g}"


def percent(share: float) -> str:
    """Return a share to two significant digits, between limits past which they say nothing.

    >>> [percent(share) for share in (1e-7, 0.000782, 0.0127, 0.04999, 0.611, 999)]
    ['under 0.001%', '0.078%', '1.3%', '4.99%', '61%', 'over 1,000%']
    """
    if share < 1e-5:
        return "under 0.001%"
    if share > 10:
        return "over 1,000%"
    if 0.99 * MATERIAL <= share < MATERIAL:  # rounding must not carry it over the threshold
        return f"{math.floor(1e4 * share) / 100:.2f}%"
    return f"{100 * share:#.2g}%" if share < 0.0995 else f"{share:.0%}"


def listed(words: Iterable[str], joint: str = "and") -> str:
    """Return distinct words as a phrase.

    >>> listed(["T", "Q", "T", "TC"]), listed(["A"], "or")
    ('T, Q and TC', 'A')
    """
    *most, last = dict.fromkeys(words)
    return f"{', '.join(most)} {joint} {last}" if most else last


def names_of(numbers: Iterable[Number]) -> str:
    """Return the symbols of some numbers as a phrase."""
    return listed(number.name for number in numbers)


def places_of(numbers: Iterable[Number]) -> str:
    """Return where some numbers are printed."""
    places = list(dict.fromkeys(number.where for number in numbers))
    return listed(places if len(places) <= 4 else [*places[:3], f"{len(places) - 3} more places"])
