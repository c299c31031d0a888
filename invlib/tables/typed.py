"""One number as it was typed: its digits, without currency, stars or separators."""

import re
import struct
from dataclasses import dataclass, field
from decimal import Decimal
from numbers import Real
from reprlib import repr as brief

from invlib.errors import InputError
from invlib.formula.names import plain

STARS = "*★☆⋆✱†‡"
MAX_EXPONENT = 300

_CURRENCY = r"(?:[A-Z]{0,2}[$¢-¥₠-⃀]|Rs\.?|kr\.?|USD|EUR|GBP|INR|JPY|CNY|CHF|CAD|AUD|RMB)"
_NUMBER = re.compile(
    rf"(?P<sign>[-+]?) ?(?:{_CURRENCY} ?(?P<late_sign>[-+]?) ?)?"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?\.?)"
    r"(?:[eE](?P<exponent>[-+]?[0-9]+)| ?[*x] ?10 ?\^ ?\(?(?P<power>[-+]?[0-9]+)\)?)?"
    rf" ?(?:(?P<percent>%)|{_CURRENCY}|/-)?"
)
# Most cells: no sign, and no point that could separate thousands.
PLAIN = re.compile(r"[0-9]{1,12}(?:\.(?![0-9]{3}$)[0-9]{1,12})?")
# The digits with each decimal mark. Thousands are in threes, or as in India: 12,34,567.
_DIGITS = {
    mark: re.compile(
        rf"(?P<whole>[0-9]*|[1-9][0-9]{{0,2}}(?P<gap>[{other} '])(?:[0-9]{{3}}(?P=gap))*[0-9]{{3}}"
        rf"|[1-9][0-9]?(?:{india}[0-9]{{2}})+{india}[0-9]{{3}})"
        rf"(?:[{mark}](?P<fraction>[0-9]*|(?:[0-9]{{3}} )+[0-9]{{1,4}}))?"
    )
    for mark, other, india in [(".", ",", ","), (",", ".", " ")]
}


@dataclass(frozen=True, slots=True)
class Typed:
    """A number with its printed digits.

    Attributes:
        value: The number. Its exponent is the place of the last digit.
        stored: What a workbook holds behind the digits that it shows; elsewhere, `value`.
        percent: It has a percent sign, so `value` is a hundredth of its digits.
        signed: It has a plus or a minus sign.
    """

    value: Decimal
    stored: Decimal
    percent: bool = field(default=False, compare=False)
    signed: bool = field(default=False, compare=False)

    def scaled(self, power: int) -> "Typed":
        """Return the same digits times a power of ten."""
        return Typed(_shift(self.value, power), _shift(self.stored, power), signed=self.signed)

    @property
    def text(self) -> str:
        """The digits in one plain form, however they were typed: `1234.50` or `1.2e3`."""
        fixed = f"{self.value:f}"
        if Decimal(fixed).same_quantum(self.value) and self.value.adjusted() > -10:
            return fixed
        return f"{self.value:e}".replace("+", "")


def _shift(value: Decimal, power: int) -> Decimal:
    sign, digits, exponent = value.as_tuple()
    return Decimal((sign, digits, int(exponent) + power))


def readings(text: str) -> dict[str, Typed]:
    """Return the number that text stands for with each decimal mark that it allows.

    >>> {mark: number.text for mark, number in readings("$1,234*").items()}
    {'.': '1234', ',': '1.234'}
    """
    if PLAIN.fullmatch(text):
        value = Decimal(text)
        return dict.fromkeys("." if "." in text else ".,", Typed(value, value))
    text = _bare(text) if len(text) <= 200 else ""
    bracketed = text.startswith("(") and text.endswith(")")  # a loss, in accounts
    match = _NUMBER.fullmatch(text[1:-1].strip() if bracketed else text)
    if match is None:
        return {}
    sign = "-" * bracketed + match["sign"] + (match["late_sign"] or "")
    power = match["exponent"] or match["power"]
    if len(sign) > 1 or (match["percent"] and power) or abs(int(power or 0)) > 999:
        return {}
    found = {}
    for mark, pattern in _DIGITS.items():
        if parts := pattern.fullmatch(match["digits"]):
            whole, fraction = (re.sub(r"\D", "", parts[key] or "") for key in ("whole", "fraction"))
            value = Decimal(f"{sign}{whole}.{fraction}e{-2 if match['percent'] else power or 0}")
            if abs(value.adjusted()) <= MAX_EXPONENT:
                found[mark] = Typed(value, value, bool(match["percent"]), bool(sign))
    return found


def _bare(text: str) -> str:
    """Remove typesetting, stars, and the marks that make a spreadsheet keep a number as text."""
    text = re.sub(r"(?<=[0-9])·(?=[0-9]+(?![0-9^⁺⁻⁰¹²³⁴-⁹]))", ".", text)  # 0·5, but not 2·10³
    text = " ".join(plain(text).replace("’", "'").split())
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]
    return text.lstrip("'").strip(STARS + " ")


def is_ambiguous(found: dict[str, Typed]) -> bool:
    """Say whether a number's readings disagree."""
    return len(found) == 2 and found["."].value != found[","].value


def check_mark(decimal_mark: object, where: str) -> None:
    """Refuse a decimal mark other than a point, a comma or None."""
    if decimal_mark not in (None, ".", ","):
        raise InputError(f'{where}: decimal_mark must be "." or ",", not {brief(decimal_mark)}.')


def choose(text: str, found: dict[str, Typed], mark: str | None, where: str) -> Typed:
    """Return the reading with the given decimal mark or, if it is None, the only one."""
    if not found:
        raise InputError(
            f"{where}: {brief(text)} is not a number. Type the digits alone, as in 1250.5."
        )
    if mark is None and is_ambiguous(found):
        raise InputError(
            f"{where}: {text!r} is ambiguous: it could be {found['.'].text} or {found[','].text}. "
            'Add decimal_mark = "." or decimal_mark = "," to its [[printed]] block.'
        )
    if mark is not None and mark not in found:
        raise InputError(f"{where}: {text!r} is not a number when the decimal mark is {mark!r}.")
    return found[mark or next(iter(found))]


def parse_number(value: object, where: str, decimal_mark: str | None = None) -> Typed:
    """Read one printed number, given as text or as a number from a TOML file.

    A point is a decimal point unless `decimal_mark` says otherwise; `1,234` needs `decimal_mark`.

    >>> [parse_number(text, "TC").text for text in ["Rs. 12,345.60*", "−0,50", "1.2×10³"]]
    ['12345.60', '-0.50', '1.2e3']
    """
    check_mark(decimal_mark, where)
    if isinstance(value, bool) or not isinstance(value, str | Real | Decimal):
        raise InputError(f'{where}: expected one number, such as "1.50".')
    text = str(value)
    found = readings(text)
    if not isinstance(value, str) or (decimal_mark is None and "." in found and "," not in text):
        decimal_mark = "."
    number = choose(text, found, decimal_mark, where)
    if number.percent and number.signed:
        raise InputError(
            f"{where}: {text!r} is not a number but a change. Type the value itself, "
            "or put the change in a table."
        )
    return without_noise(number)


def without_noise(number: Typed) -> Typed:
    """Remove the digits that binary floating point adds when a program saves a short number.

    >>> [parse_number(text, "T").text for text in ["0.35360000000000005", "0.35359999537467957"]]
    ['0.3536', '0.3536']
    """
    digits = number.value.as_tuple().digits
    if not 15 <= len(digits) <= 20 or not any(digits[-4:]) or abs(number.value.adjusted()) > 30:
        return number
    double = float(number.value)
    short = Decimal(f"{double:.15g}")
    if len(digits) == 15 or len(short.as_tuple().digits) > 11:
        short = Decimal(f"{double:.7g}")
        if struct.unpack("f", struct.pack("f", float(short)))[0] != double:
            return number
    return Typed(short, short, number.percent, number.signed)
