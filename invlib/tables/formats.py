"""The digits that a workbook shows for a number, given its cell's number format."""

import re
from decimal import ROUND_HALF_UP, Context, Decimal

from invlib.tables.typed import Typed

# Quoted text, colours and currencies, escaped characters, padding and filling.
_LITERAL = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')
_PLACES = re.compile(r"(?=\.?[0#?])[0#?,]*?(?:\.(?P<places>[0#?]*))?(?P<thousands>,*)(?![0#?,.])")
_ROUNDING = Context(prec=1000, rounding=ROUND_HALF_UP)


def shown(number: float, number_format: str) -> Typed:
    """Return a number rounded as a spreadsheet would show it.

    >>> [shown(1234.5, code).text for code in ["General", "0.00", '"$"#,##0', "0.00E+00"]]
    ['1234.5', '1234.50', '1235', '1.23e3']
    """
    stored = Decimal(f"{number:.15g}")  # all that a spreadsheet keeps
    sections = _LITERAL.sub("", number_format[:255]).replace(" ", "").split(";")
    code = sections[1] if number < 0 and len(sections) > 1 else sections[0]
    match = _PLACES.search(code)
    # Fractions and formats with conditions say nothing about decimal places.
    if match is None or "/" in code or re.search(r"\[[<>=]", number_format):
        return Typed(stored, stored)

    places = match["places"] or ""
    is_scientific = re.search(r"[eE][-+]", code)
    power = stored.adjusted() if is_scientific and stored else 0
    shift = power + 3 * len(match["thousands"]) - 2 * code.count("%")
    # A place marked 0 is always shown; one marked # or ? only if it is needed.
    candidates = [
        _ROUNDING.quantize(stored, Decimal(f"1e{shift - count}"))
        for count in range(len(places.rstrip("#?")), len(places) + 1)
    ]
    value = next(candidate for candidate in candidates if candidate == candidates[-1])
    if is_scientific and value.adjusted() > power:  # 9.996 became 10.00
        value = _ROUNDING.quantize(value, Decimal(f"1e{shift + 1 - len(places)}"))
    return Typed(value, stored)
