"""What formulas mean, and what a user is told about those that mean nothing."""

import math
import pickle
import re
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from invlib import InputError
from invlib.formula import Formula, evaluate_in_order, is_name, normalise_name
from invlib.formula.source import MAX_LENGTH, MAX_NESTING
from invlib.formula.tree import Call, Name, Number

VALUES = {"a": 2, "b": 5, "t": 3, "t1": 7, "θ": 0.5, "lambda": 4}


def value(text, **values):
    with np.errstate(all="ignore"):
        return Formula.parse(text, "demand")(VALUES | values)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a + b*t", 17),
        ("a - b - t", -6),
        ("12/a/t", 2),
        ("1/a*t", 1.5),
        ("2^3^2", 512),
        ("2**3**2", 512),
        ("-t^2", -9),
        ("-2^2", -4),
        ("(-2)^2", 4),
        ("2^-1", 0.5),
        ("2^-a*t", 0.75),
        ("a*-t", -6),
        ("--t + +t", 6),
        ("t^3 + t^4", 108),
        ("2e3 + 1E-1 + .5 + 2.", 2002.6),
        ("min(b, t, 9, a, 8, 7, 6, 4)", 2),
        ("max(a, t)", 3),
        ("max(0,t)", 3),
        ("ln(e^t) + log(e)", 4),
        ("cos(pi) + sin(0) + abs(-a) + sqrt(9) + exp(0)", 5),
        ("lambda*θ", 2),
        ("a +\n\tb", 7),
        # Pasted from a PDF:
        ("b − a – 1", 2),
        ("a×b·t⋅2∗2÷4", 30),
        ("t² + a³", 17),
        ("−t²", -9),
        ("a⁻¹", 0.5),
        ("a¹⁰", 1024),
        ("aᵗ", 8),
        ("t₁²", 49),
        ("1.5×10⁻²", 0.015),
        ("2·10³", 2000),
        ("2·3", 6),
        ("1e−2", 0.01),
        ("√(t + 1) + √9*a", 8),
        ("½*t", 1.5),
        ("a\u00a0+\u2009b\u200b", 7),
        ("𝑎 + 𝑏*𝑡 + 𝜃 + ϑ", 18),
        ("π", math.pi),
        ("a*[b + {t - 1}*(a + 1)]", 22),
        ("exp[0] + e^{0}", 2),
        ("ａ＋ｂ", 7),
    ],
)
def test_meaning(text, expected):
    assert value(text) == pytest.approx(expected, rel=1e-14)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("if(t < 3, a, b)", [2, 5, 5]),
        ("if(t ≤ 3, a, b)", [2, 2, 5]),
        ("if(t > 3, a, b)", [5, 5, 2]),
        ("if(t ⩾ 3, a, b)", [5, 2, 2]),
        ("if(a < t <= 3, t, 0)", [0, 3, 0]),
        ("floor(t/2) + 10*ceil(t/2)", [11, 21, 22]),
    ],
)
def test_cases_and_rounding(text, expected):
    assert value(text, t=[2, 3, 4]).tolist() == expected


def test_a_parameter_may_have_the_name_of_a_newer_function():
    names = {"floor": 1, "ceil": 2, "if": 3, "integral": 4}
    assert value("floor + ceil*if*integral", **names) == 25
    with pytest.raises(InputError, match=r"To multiply, write floor\*\("):
        Formula.parse("floor(1 + t)", "price", names)


def test_only_a_model_evaluates_integrals_and_stocks():
    formula = Formula.parse("integral(I, 0, T) + I(0)", "cost", stocks=["I"])
    integral = Call("integral", (Name("I"), Number(0), Name("T")))
    assert formula.tree == Call("+", (integral, Call("at", (Name("I"), Number(0)))))
    formula.require(["I", "T"], "cost", calculus=True)
    with pytest.raises(InputError, match=r"cost: I\(0\) cannot be used here"):
        formula.require(["I", "T"], "cost")
    with pytest.raises(InputError, match="Only a model"):
        formula({"I": 1, "T": 1})


@pytest.mark.parametrize(("sign", "op"), [("=", "="), ("==", "="), ("≤", "<="), (">", ">")])
def test_condition(sign, op):
    assert Formula.condition(f"a {sign} 1", "x").tree == Call(op, (Name("a"), Number(1)))


@pytest.mark.parametrize(
    ("text", "message"),
    [("a", "nothing is compared"), ("0 < a < 1", "of its own"), (3, "in quotes"), ("a =", "last")],
)
def test_bad_condition(text, message):
    with pytest.raises(InputError, match=message):
        Formula.condition(text, "conditions")


def test_parameters_shadow_the_constants():
    assert value("e^2 + e^t + e + π", e=10, pi=1) == 1111


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2t", "write 2*t"),
        ("2e", "write 2*e"),
        ("2e^t", "write 2*e"),
        ("2e-t", "write 2*e"),
        ("a(1 + t)", "write a*(...)"),
        ("a[1 + t]", "write a*[...]"),
        ("2(1 + t)", "write 2*(...)"),
        ("(a)(b)", "write )*(...)"),
        ("(a + b)t", "write )*t"),
        ("a b", "write a*b"),
        ("a exp(t)", "write a*exp"),
        ("t²b", "write )*b"),
        ("Exp(t)", "Did you mean exp?"),
        ("tan(t)", "The functions are abs, ceil, cos"),
        ("exp", "exp needs brackets"),
        ("sqrt t", "sqrt needs brackets"),
        ("exp(0,5*t)", "exp takes one argument"),
        ("min(t)", "two or more"),
        ("min(t, 1,000)", "a comma splits a number"),
        ("if(t, a, b)", "needs an inequality"),
        ("if(t = 1, a, b)", "needs an inequality"),
        ("if(t < 1, a)", "two values"),
        ("integral(t, t, 0, 1)", "three arguments"),
        ("if(0 < t < 1, 1, " * 40 + "0" + ")" * 40, "too many cases"),
        ("0,5", "decimal point"),
        ("1 000", "no separators"),
        ("0·5*t", "0·5 is ambiguous"),
        ("5%", "as a fraction"),
        ("D = a", "right-hand side"),
        ("|t|", "abs(x)"),
        (r"\theta", "not LaTeX"),
        ("t < 1", "min and max"),
        ("$5", "currency"),
        ("(a + b", "'(' is never closed"),
        ("(a + b]", "'(' is closed by ']'"),
        ("a + b)", "unexpected ')'"),
        ("a +", "must follow the last '+'"),
        ("a // b", "unexpected '/'"),
        ("()", "unexpected ')'"),
        (" ", "empty"),
        ("1e999", "too large"),
        ("__import__('os')", "'__import__' is not a function"),
        ("t.real", "unexpected '.'"),
        ("a if t else b", "operator is missing"),
        ("a\x1b", r"unexpected '\x1b'"),
        (True, "not True"),
        (None, "not None"),
        ([1, 2], "not a list"),
        ({"a": 1}, "not a table"),
        (1j, "not 1j"),
        (math.nan, "NaN"),
        (Decimal("nan"), "NaN"),
        (-math.inf, "infinite"),
        (Decimal("1e400"), "too large"),
        pytest.param(10**5000, "too large", id="huge-integer"),
    ],
)
def test_bad_formula_names_the_key_and_the_cause(text, message):
    with pytest.raises(InputError, match=f"^demand: .*{re.escape(message)}"):
        Formula.parse(text, "demand")


@pytest.mark.parametrize("number", [3, 3.0, Decimal("3.00"), Fraction(3), np.int64(3), "3"])
def test_any_kind_of_number(number):
    assert Formula.parse(number, "x")({}) == 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a + bt", "unknown symbol 'bt'. To multiply, write b*t."),
        ("abt1", "write a*b*t1."),
        ("lamda", "Did you mean 'lambda'?"),
        ("theta", "Did you mean 'θ'?"),
        ("t_1", "Did you mean 't1'?"),
        ("B", "Did you mean 'b'?"),
        ("NaN", "must be a finite number"),
    ],
)
def test_unknown_symbol(text, message):
    with pytest.raises(InputError, match=f"^demand: .*{re.escape(message)}"):
        Formula.parse(text, "demand").require(VALUES, "demand")


@pytest.mark.parametrize(
    ("text", "expected"),
    [("9^9^9^9", math.inf), ("1/0", math.inf), ("a/(t - 3)", math.inf), ("exp(1000)", math.inf)],
)
def test_overflow_gives_infinity(text, expected):
    assert value(text) == expected


def test_no_complex_numbers_and_no_integer_overflow():
    assert np.isnan(value("(-8)^(1/3)"))
    assert value("n*n", n=np.array([2**40])).tolist() == [2.0**80]


def test_broadcasting():
    assert value("a*t", a=[[1], [2]], t=[1, 2, 3]).tolist() == [[1, 2, 3], [2, 4, 6]]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("t" + " - a*t^2/b + t" * 1000, 3 - 600),
        ("1" + "-t" * 9000, 1 - 27000),
        ("1" + "/t*t" * 2000, 1),
        ("max(" + "a, " * 3000 + "t)", 3),
        ("(" * MAX_NESTING + "t" + ")" * MAX_NESTING, 3),
        ("abs(" * MAX_NESTING + "t" + ")" * MAX_NESTING, 3),
        ("1 + 1*(" * 49 + "t" + ")" * 49, 52),
    ],
    ids=range(7),
)
def test_the_largest_formulas_can_be_used_in_every_way(text, expected):
    formula = Formula.parse(text, "objective")
    assert formula(VALUES) == pytest.approx(expected)
    assert {pickle.loads(pickle.dumps(formula))} == {formula}
    assert "t" in formula.latex()
    assert "t" in Formula(formula.tree).text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1+" * MAX_LENGTH + "1", "too long.*20,000"),
        ("(" * 5000 + "t" + ")" * 5000, "nested too deeply.*100"),
        ("-" * 5000 + "t", "nested too deeply"),
        ("t^" * 5000 + "t", "nested too deeply"),
        ("exp(" * 2000, "nested too deeply"),
        ("(" * 90 + "t" + "*t*t + t + t)" * 90, "nested too deeply"),
    ],
    ids=range(6),
)
def test_limits(text, message):
    with pytest.raises(InputError, match=message):
        Formula.parse(text, "demand")


def test_names():
    assert [normalise_name(name) for name in ["µ", "ℎ", " t₁ ", "∆"]] == ["μ", "h", "t1", "Δ"]
    assert not any(map(is_name, ["", "a b", "a-b", "1a", "a.b", "a²", "½"]))


def definitions(**texts):
    return {name: Formula.parse(text, name) for name, text in texts.items()}


def test_a_long_chain_of_definitions_is_ordered():
    chain = definitions(**{f"p{n}": f"p{n + 1} + t" for n in range(3000)})
    assert evaluate_in_order(chain, "x") == list(chain)[::-1]


@pytest.mark.parametrize(
    ("texts", "circle"),
    [({"a": "b", "b": "c", "c": "2*a", "d": "a"}, "a -> b -> c -> a"), ({"a": "a"}, "a -> a")],
)
def test_a_circle_is_named(texts, circle):
    with pytest.raises(InputError, match=f"^parameters: .*in a circle: {circle}"):
        evaluate_in_order(definitions(**texts), "parameters")
