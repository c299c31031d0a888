"""Random text never breaks the parser, and random formulas mean what they mean to SymPy."""

import random
import re
from contextlib import suppress

import numpy as np
import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from sympy.parsing.sympy_parser import convert_xor, parse_expr, standard_transformations

from invlib import InputError
from invlib.formula import Formula
from tests.formula.test_latex import MEANS, REFUSED, STOCKS, VALUES, pairs

SEEDED = settings(derandomize=True, deadline=None, database=None)
POINT = {"a": 1.3, "b": 0.7, "t": 2.1}
PIECES = [*"+-*/^()[]{},.²⁻√−×½π₁ ", "**", "a", "t", "e", "2", "0", "9e9", "exp(", "min(", "ln"]
LATEX_PIECES = re.findall(
    r"\S+",
    r"""$ _ ' & \\ | < = \le \in \{ \} {} \, \left \right. \frac \sqrt \int d dt \text \mathrm \rm
    \bar \max \ln \over \theta \begin{cases} \end{cases} \label \infty if( integral( I( θ ⁄""",
)
SAMPLES = pairs(MEANS) + pairs(REFUSED)
TRANSFORMATIONS = (*standard_transformations, convert_xor)


def grow(inner):
    signs = st.sampled_from([" + ", " - ", "*", "/"])
    chain = st.lists(st.tuples(signs, inner).map("".join), min_size=1, max_size=9).map("".join)
    return st.one_of(
        st.tuples(inner, chain).map("".join),
        st.builds("({})".format, inner),
        st.builds("-{}".format, inner),
        st.builds("{}{}".format, inner, st.sampled_from(["^2*a", "**3/b", "^-b*t", "^b^2/a"])),
        st.builds("{}({})".format, st.sampled_from(["sin", "cos", "abs"]), inner),
        st.builds("{}(abs({}) + 2)".format, st.sampled_from(["ln", "log", "sqrt"]), inner),
        st.builds("exp(cos({}))".format, inner),
        st.builds("{}({}, {})".format, st.sampled_from(["min", "max"]), inner, inner),
    )


FORMULAS = st.recursive(st.sampled_from([*POINT, "0.5", "1.5e0", "pi"]), grow, max_leaves=20)


@settings(SEEDED, max_examples=600)
@given(st.text(max_size=20) | st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
def test_any_text_is_refused_in_one_line_or_gives_a_float(text):
    try:
        formula = Formula.parse(text, "demand")
    except InputError as error:
        assert str(error).startswith("demand: ")
        assert str(error).isprintable()
        return
    with np.errstate(all="ignore"):
        assert isinstance(formula(dict.fromkeys(formula.names, -2)), np.float64)
    assert formula.latex().count("{") == formula.latex().count("}")


@settings(SEEDED, max_examples=150)
@given(FORMULAS)
def test_agrees_with_sympy_and_with_its_own_text(text):
    formula = Formula.parse(text, "x")
    with np.errstate(all="raise"):
        try:
            ours = formula(POINT)
        except FloatingPointError:
            ours = np.nan
    assume(abs(ours) < 1e4)
    known = {name: sympy.Float(number, 30) for name, number in POINT.items()}
    known |= {"pi": sympy.pi.evalf(30), "min": sympy.Min, "max": sympy.Max}
    theirs = parse_expr(text, known, TRANSFORMATIONS)
    assert ours == pytest.approx(float(theirs), rel=1e-9, abs=1e-9)
    rewritten = Formula.parse(Formula(formula.tree).text, "x")
    assert rewritten(POINT) == pytest.approx(ours, rel=1e-9, abs=1e-9)
    # Another program's LaTeX for it, and our own, must be read alike or refused.
    assert Formula.parse(f"${formula.latex()}$", "x", POINT)(POINT) == pytest.approx(ours, abs=1e-9)
    symbolic = parse_expr(text, {"min": sympy.Min, "max": sympy.Max}, TRANSFORMATIONS)
    with suppress(InputError):
        typeset = Formula.parse(f"${sympy.latex(symbolic)}$", "x", POINT)
        assert typeset(POINT) == pytest.approx(ours, rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("seed", range(2))
def test_a_damaged_formula_is_refused_in_one_line_or_can_be_used(seed):
    generator = random.Random(seed)
    for _ in range(1500):
        pieces = re.findall(r"\\[a-z]+|.", generator.choice(generator.choice(SAMPLES)))
        for _ in range(generator.randint(1, 3)):
            at = generator.randrange(len(pieces) + 1)
            new = generator.choices(PIECES + LATEX_PIECES, k=generator.randint(0, 2))
            pieces[at : at + generator.randint(0, 3)] = new
        read = generator.choice([Formula.parse] * 4 + [Formula.condition])
        try:
            formula = read("".join(pieces), "demand", VALUES, STOCKS)
            formula.require([*VALUES, *STOCKS, "t"], "demand", calculus=True)
        except InputError as error:
            assert str(error).startswith("demand: ")
            assert str(error).isprintable(), pieces
        else:
            assert formula.latex()
            assert read(formula.text, "demand", VALUES, STOCKS).names == formula.names
