"""A hint never leads to another formula than the one meant, and a likely misreading is named."""

import json
import re
from pathlib import Path

import pytest

from invlib import InputError
from invlib.formula import Formula

CASES = json.loads((Path(__file__).parents[1] / "cases" / "formulas.json").read_text("utf-8"))
VALUES = CASES["parameters"] | {"t": 4, "D": 10, "D_0": 7, "h": 1}


def read(text):
    formula = Formula.parse(text, "demand", VALUES)
    formula.require(VALUES, "demand")
    return formula


def refusal(text):
    with pytest.raises(InputError) as caught:
        read(text)
    return str(caught.value)


@pytest.mark.parametrize(("text", "readings"), CASES["in_doubt"])
def test_the_reading_that_was_meant_is_offered(text, readings):
    assert any(reading in refusal(text) for reading in readings)


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("e^-θt", "write e^(-theta*t) or e^(-theta)*t."),
        ("e^-bt^2", "write e^(-b*t^2) or e^(-b)*t^2."),
        ("bt + a/bt", "write a/(b*t) or a/b*t."),
        ("a/b(1 + t)", "write a/(b*(1+t)) or a/b*(1+t)."),
        ("a/2 exp(t)", "write a/(2*exp(t)) or a/2*exp(t)."),
        ("t^2e^-2t", "write t^(2*e^...) or t^(2)*e^...."),
        ("√2a", "write sqrt(2*a) or sqrt(2)*a."),
        ("ae^t", "To multiply, write a*e."),
        ("ae−bt", "write a*exp(...)."),
        ("100e−0.5t", "'100e-0.5t'. If e is raised to a power, write 100*exp(...)."),
        ("a*e−θt", "write exp(-theta*t)."),
        ("t^2/2!", "6 for 3!"),
        ("$D[t - (t - b)H(t - b)]$", "write if(x >= 0, 1, 0)"),
        ("bt2", "for a power, write b*t^2."),
        ("αtβ", "For a power, write alpha*t^(beta)."),
        ("(1 + t)2", "For a power, write )^2."),
        ("2 1/2", "For a mixed number, write (2 + 1/2)."),
        ("5 x 10^-2", "If x is a times sign"),
        ("D(t)", "write D alone"),
        ("a + b*t (3)", "the equation's number"),
        ("a\nb", "If a fraction lost its bar"),
        ("log(a, 10)", "log(x)/log(b)"),
        ("Dþ900", "paste + as þ"),
        ("a \uf02b b", "lost in pasting"),
        (r"2\theta", "between $ signs"),
        ("thetta", "Did you mean 'theta'?"),
    ],
)
def test_hint(text, hint):
    assert hint in refusal(text)


@pytest.mark.parametrize("name", ["C_2", "t_p", "D_1", "x"])
def test_another_symbol_of_the_file_is_not_offered_for_a_missing_one(name):
    assert "Did you mean" not in refusal(name)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2½ + 1 ¼", 3.75),
        ("t^1⁄2 + t^−1⁄2", 2.5),
        ("t¹⁄² + t⁰·⁵", 4),
        ("D_{0} + D_(0)", 14),
        ("〖(1 + t)〗^2", 25),
        ("log10(1000) + log₂(8) + log_{10}(10)", 7),
        # These look like the ones below, and are not in doubt.
        ("2·10³ + 2 · 3", 2006),
        ("a - -b", 5),
        ("max(0,5) + min(t, 1, 25)", 6),
        ("a*10 - 2", 28),
        ("t/10 + t/1.6 - 1", 1.9),
        ("t^2/2 + e^t*0", 8),
        ("a\u2062t/b", 6),
    ],
)
def test_read_without_a_warning(text, expected):
    formula = read(text)
    assert formula(VALUES) == pytest.approx(expected)
    assert formula.warnings == ()


@pytest.mark.parametrize(
    ("text", "expected", "warning"),
    [
        ("min(t, 0,25)", 0, "write 0.25"),
        ("max(t, 1,250)", 250, "write 1.250 or 1250"),
        ("2·5", 10, "write 2.5"),
        ("5×10−2", 48, "write 10^-2"),
        ("10−3", 7, "write 10^-3"),
        ("2 × 103", 206, "write 10^3"),
        ("1–3", -2, "not as a range"),
        ("D −\n− 2*t", 18, "before 2*t are read as a plus"),
        ("D - - t", 14, "read as a plus"),
        ("1/1 + b*t", 9, "write /(1 + ...)"),
        ("t^1/2", 2, "write ^(1/2)"),
        ("e^-0*t", 4, "write exp(-0*t)"),
        ("a/b\u2062t", 6, "If a/(b*t) is meant"),
        ("b*t^b-1", 31, "write t^(b - 1)"),
        ("0*e − b*t", -8, "with no power"),
    ],
)
def test_a_valid_reading_is_kept_with_a_warning(text, expected, warning):
    formula = read(text)
    assert formula(VALUES) == pytest.approx(expected)
    (message,) = formula.warnings
    assert re.match(f"demand: .*{re.escape(warning)}", message)
