"""The digits that a workbook shows for a number, by its format code."""

import operator
import re
from decimal import ROUND_HALF_UP, Context, Decimal

from invlib.tables.typed import Typed

# Quoted text, colours, currencies and conditions, escaped characters, padding and filling.
_LITERAL = r'"[^"]*"|\[[^\]]*\]|[\\_*].'
_CONDITION = re.compile(
    r"\[(<=|>=|<>|<|>|=) *([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:E[-+]?[0-9]{1,3})?)\]"
)
_COMPARE = {
    **{"<": operator.lt, "<=": operator.le, "=": operator.eq},
    **{">": operator.gt, ">=": operator.ge, "<>": operator.ne},
}
_PLACES = re.compile(
    r"(?=\.?[0#?])(?P<whole>[0#?,]*?)(?:\.(?P<places>[0#?]*))?(?P<thousands>,*)(?![0#?,.])"
)
_ROUNDING = Context(prec=1000, rounding=ROUND_HALF_UP)


def shown(number: float, number_format: str) -> Typed:
    """Return a number rounded as a spreadsheet would show it.

    >>> [shown(1234.5, code).text for code in ["General", "0.00", '"$"#,##0', "0.00E+00"]]
    ['1234.5', '1234.50', '1235', '1.23e3']
    """
    stored = Decimal(f"{number:.15g}")  # all that a spreadsheet keeps
    section = _section(stored, number_format)
    code = re.sub(_LITERAL, "", section).replace(" ", "")
    visible = re.sub(r"\[[^\]]*\]|[_*].|[eE][-+]", "", section)
    value = _rounded(stored, code)
    if "%" in visible and "%" not in code:  # a percent sign as text multiplies nothing
        stored, value = stored.scaleb(-2), value.scaleb(-2, _ROUNDING)
    return Typed(value, stored, "%" in visible, number < 0 or "+" in visible)


def shows_digits(number: float, number_format: str) -> bool:
    """Say whether a format shows a number at all, and not a dash or nothing in its place."""
    code = re.sub(_LITERAL, "", _section(Decimal(f"{number:.15g}"), number_format))
    return re.search(r"0|@|general" if not number else r"[0#?@]|general", code.lower()) is not None


def _section(number: Decimal, number_format: str) -> str:
    """Return the part of a format, between semicolons, that applies to a number."""
    sections = [""]
    for piece in re.findall(rf"{_LITERAL}|.", number_format[:255]):
        if piece == ";":
            sections.append("")
        else:
            sections[-1] += piece
    sections = [section for section in sections[:3] if "@" not in section] or ["General"]
    unsaid = [number > 0 or (len(sections) < 3 and number == 0), number < 0]
    for at, section in enumerate(sections):
        if condition := _CONDITION.search(section):
            if _COMPARE[condition[1]](number, Decimal(condition[2])):
                return section
        elif at == len(sections) - 1 or unsaid[at]:
            return section
    return "General"


def _rounded(stored: Decimal, code: str) -> Decimal:
    match = _PLACES.search(code)
    if match is None or "/" in code:  # a fraction says nothing about decimal places
        return stored
    places = match["places"] or ""
    shift = 3 * len(match["thousands"]) - 2 * code.count("%")
    if not re.search(r"[eE][-+]", code) or not stored:
        return _to_places(stored, shift, places)
    # The exponent is a multiple of the places before the point: three in engineering notation.
    step = max(1, len(match["whole"].replace(",", "")))
    value = _to_places(stored, shift + stored.adjusted() // step * step, places)
    return _to_places(value, shift + value.adjusted() // step * step, places)  # 9.996 became 10.00


def _to_places(number: Decimal, shift: int, places: str) -> Decimal:
    """A place marked 0 is always shown, and one marked # or ? only if it is needed."""
    candidates = [
        _ROUNDING.quantize(number, Decimal(f"1e{shift - count}"))
        for count in range(len(places.rstrip("#?")), len(places) + 1)
    ]
    return next(candidate for candidate in candidates if candidate == candidates[-1])
