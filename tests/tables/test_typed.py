"""A printed number keeps its digits, however it is typed."""

from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from invlib import InputError
from invlib.tables import parse_number


@pytest.mark.parametrize(
    ("typed", "digits"),
    [
        ("1.50", "1.50"),
        (Decimal("1.50"), "1.50"),
        (Decimal("1.20e3"), "1.20e3"),
        (120, "120"),
        ("1.234", "1.234"),
        (" +.50 ", "0.50"),
        ("12.", "12"),
        ("−0.50", "-0.50"),
        ("– 0.50", "-0.50"),
        ("(12.50)", "-12.50"),
        ("0,500", "0.500"),
        ("1234,567", "1234.567"),
        ("0·50", "0.50"),
        ("1,234.50", "1234.50"),
        ("1.234,50", "1234.50"),
        ("1,234,567", "1234567"),
        ("1.234.567", "1234567"),
        ("12,34,567.0", "1234567.0"),
        ("1\u202f234,5", "1234.5"),
        ("1’234.5", "1234.5"),
        ("1.950 594 1", "1.9505941"),
        ("$1,234.50", "1234.50"),
        ("-US$ 5.0", "-5.0"),
        ("£-5.0", "-5.0"),
        ("5,50 €", "5.50"),
        ("₹500/-", "500"),
        ("Rs.500", "500"),
        ("1.50*", "1.50"),
        ("∗∗1.50", "1.50"),
        ("1.50 †", "1.50"),
        ("'1.50", "1.50"),
        ('="1.50"', "1.50"),
        ("5.0%", "0.050"),
        ("1.2e3", "1.2e3"),
        ("1,20E−03", "0.00120"),
        ("1.20e-12", "1.20e-12"),
        ("1.2×10³", "1.2e3"),
        ("1.2 x 10^-3", "0.0012"),
        ("2·10³", "2e3"),
        ("1.2·10⁻³*", "0.0012"),
    ],
)
def test_digits(typed, digits):
    number = parse_number(typed, "Q")
    assert number.text == digits
    assert number.value.as_tuple() == Decimal(digits).as_tuple()


@pytest.mark.parametrize(
    "typed",
    [
        *["", "abc", "1.2.3", "1,23,4", "12 34", "16306 2.00", "1/12", "1.5²", "--1", "(-1)"],
        *["1-2", "nan", "inf", "1e400", "1e99999999999999999999", "9" * 5000, "-25%", "1O.5"],
        Decimal("nan"),
    ],
    ids=lambda typed: str(typed)[:20],
)
def test_not_a_number(typed):
    with pytest.raises(InputError, match=r"^Q: .* is not a number"):
        parse_number(typed, "Q")


@pytest.mark.parametrize("typed", [True, [1], {}])
def test_wrong_type(typed):
    with pytest.raises(InputError, match="Q: expected one number"):
        parse_number(typed, "Q")


def test_an_ambiguous_number_needs_a_decimal_mark():
    with pytest.raises(InputError, match=r"could be 1234 or 1\.234. Add decimal_mark"):
        parse_number("1,234", "Q")
    assert [parse_number("1,234", "Q", mark).text for mark in ".,"] == ["1234", "1.234"]
    assert parse_number(Decimal("1.234"), "Q", ",").text == "1.234"
    with pytest.raises(InputError, match="decimal_mark must be"):
        parse_number("1", "Q", "comma")


@settings(derandomize=True, deadline=None, database=None, max_examples=300)
@given(st.text("0123456789.,' -−+eE%$*()×^³·", max_size=10))
def test_any_text_is_refused_or_finite(text):
    try:
        number = parse_number(text, "Q")
    except InputError as error:
        assert str(error).startswith("Q: ")
    else:
        assert number.value.is_finite()
        assert parse_number(number.text, "Q") == number
