"""LaTeX as papers and equation editors write it. Each meaning is given as a plain formula."""

# ruff: noqa: E501

import json
import re
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import quad

from invlib import InputError
from invlib.formula import Formula
from invlib.formula.evaluation import OPERATIONS
from invlib.formula.tree import Call, Name

CASES = json.loads((Path(__file__).parents[1] / "cases" / "formulas.json").read_text("utf-8"))
VALUES = CASES["parameters"] | {
    **{"c": 1.3, "d": 4.1, "h": 0.9, "p": 7, "r": 0.11, "D": 12, "M": 0.45, "λ": 0.8, "mu": 0.5},
    **{"t1": 0.9, "Ch": 2.2, "I_e": 0.07, "Ip": 0.13, "TC": 31, "h_bar": 1.7, "T_star": 2.3},
    **{"d_1": 0.2, "d_2": 0.3, "c_lost": 5, "T": 1.7},
}
STOCKS = {"I": lambda t: 9 - t * t, "I_1": lambda t: 4 - t}


def value(node, values):
    """Evaluate a tree at one time, with SciPy's integrator and stocks that are known."""
    match node:
        case Call("integral", (f, low, high)):
            return quad(
                lambda t: value(f, values | {"t": t}), value(low, values), value(high, values)
            )[0]
        case Call("at", (Name(stock), time)):
            return STOCKS[stock](value(time, values))
        case Name(stock) if stock in STOCKS:
            return STOCKS[stock](values["t"])
        case Call(op, arguments):
            return OPERATIONS[op](*(value(argument, values) for argument in arguments))
    return Formula(node)(values)


def read(text, names=VALUES):
    return Formula.parse(text, "demand", names, STOCKS)


def pairs(table):
    lines = table.strip().split("\n")
    return [(f"${a.strip()}$", b.strip()) for a, b in (line.split(" @ ") for line in lines)]


MEANS = r"""
D(t) = a + bt + ct^{2}. \label{eq:1} \tag{2} @ a + b*t + c*t^2
\frac{{{C}_{h}}D}{{{\theta }^{2}}}\left( {{e}^{\theta T}}-1 \right) @ Ch*D/theta^2*(e^(theta*T) - 1)
\mathrm{a}+\mathrm{bt}\mathrm{e}^{-t} + {\rm e}^t @ a + b*t*exp(-t) + exp(t)
αβt^{β−1} + t² + \lambda\vartheta @ alpha*beta*t^(beta - 1) + t^2 + λ*theta
TC + \text{TC}Ch + C_h + c_{\text{lost}} @ TC + TC*Ch + Ch + c_lost
t1 + t_1^2t_d + t^3_1 + Dt_1^2/2 @ t1 + t1^2*t_d + t1^3 + D*t1^2/2
\bar{h}T^* + \overline h^2 @ h_bar*T_star + h_bar^2
\sqrt[3]{a}\sqrt2\sqrt{b}t @ a^(1/3)*sqrt(2*b)*t
\sin\theta\cos^2 t + \ln{(1 + t)}b @ sin(theta)*cos(t)^2 + log(1 + t)*b
\exp\{-\theta t\}\exp[-t]^2 + a sqrt(t) @ exp(-theta*t - 2*t) + a*sqrt(t)
1 + \frac{(\theta T)^2}{2!} + t^3/3! + 0!a @ 1 + (theta*T)^2/2 + t^3/6 + a
\log_{10} 1000 + \log_2(8) + \log_e a @ 6 + log(a)
(t - M)^+ + \min\left( {a,b,t} \right) @ max(t - M, 0) + min(a, b, t)
|t - 1| + \left|b - |a|\right| + 2|a||b| @ abs(t - 1) + 1 + 12
\lfloor T\rfloor\left\lceil\frac{p}{2}\right\rceil @ 4
{a \over b + c} + \frac ab + \frac{dT}{p} + \frac{d_1}{d_2} @ a/(b + c) + a/b + d*T/p + 2/3
1\,000 + 0{,}5 + 1.5\times10^{-2} + C_1.D + a/b\cdot c @ 1000.515 + C_1*D + a*c/b
(T - t{)^2} + {(T - t)}^3 + \Big[a\Big]\bigg(b + 1\bigg) @ (T - t)^2 + (T - t)^3 + a*(b + 1)
-t^2 + a\cdot-b + \pi t + \theta(T - t) @ -(t^2) - a*b + pi*t + theta*(T - t)
\begin{aligned} TC &= a - \\[2pt] &- c \left( a \right. \\ & \left. + b\right) \end{aligned} @ a - c*(a + b)
I_1(0) + I(t_1)^2 + aI^{\beta}(t) + [I(t)]^2 @ 4 + (9 - t1^2)^2 + a*I^beta + I^2
h\int\limits_{0}^{{{t}_{1}}}{{{I}_{1}}\left( t \right)dt} + a @ h*(4*t1 - t1^2/2) + a
cI_p\int_M^T I_1(t)\mathrm{d}t - pI_e\int_0^M Dt\,{\rm d}t @ c*Ip*(4 - (T + M)/2)*(T - M) - p*I_e*D*M^2/2
\int_0^T (p - d)t dt + dT @ (p - d)*T^2/2 + d*T
\int_0^T dt\,\mathrm{d}t + \int_0^1 a + bt\,\mathrm{dt} @ d*T^2/2 + a + b/2
\int_0^T\int_t^T I_1(u)\,du\,dt @ 2*T^2 - T^3/3
\int_0^T{\int_0^u{t\,dt}du} @ T^3/6
\int_0^1 t\,dt\int_0^2 t\,dt + \int_0^t \theta\tau\,d\tau @ 1 + theta*t^2/2
\begin{cases} a + bt, & 0\le t\le\mu \\ a + b\mu, & \mu\le t\le T \end{cases} @ a + b*min(t, mu)
\left\{\begin{array}{ll} a & \text{if } t<1,\\ b, & \mbox{otherwise.} \end{array}\right. @ if(t < 1, a, b)
\left\{ {\begin{array}{*{20}{c}} {0,}&{0 \le t < 1}\\ {a,}&{t \ge 1} \end{array}} \right. @ a*floor(t)
\begin{cases} a & t\in[0,1) \\ b & t \in [1, \infty) \end{cases} @ if(t < 1, a, b)
\begin{cases} c & t > 1 \\ b & M < t \leq 1 \\ a & M \geq t \end{cases} @ if(t > 1, c, if(t > M, b, a))
2\begin{cases} a & t<1 \text{ and } t>M \\ b & \text{else} \end{cases} @ 2*if(M < t < 1, a, b)
"""


@pytest.mark.parametrize(("latex", "plain"), [*CASES["means"], *pairs(MEANS)])
def test_meaning(latex, plain):
    formula = read(latex)
    formula.require([*VALUES, *STOCKS, "t"], "demand", calculus=True)
    assert formula.warnings == ()
    for again in (formula, read(formula.text), read(f"${formula.latex()}$")):
        for t in (0.1, 0.45, 0.7, 1.0, 1.3):
            at = VALUES | {"t": t}
            assert value(again.tree, at) == pytest.approx(value(read(plain).tree, at), rel=1e-9)


REFUSED = r"""
a/2\theta @ a/(2*theta) or a/2*theta
e^{-t/2\theta} @ grouping is in doubt
\ln 2t @ log(2*t) or log(2)*t
\ln a/b @ log(a/b) or log(a)/b
\ln(1 + t)^2 @ log((1 + t)^2) or log(1 + t)^2
\sin^{-1} t @ no inverse functions
e^-\theta t @ Put the whole power in braces
t^12 @ Write ^{12}
t^0.5 @ Write ^{0.5}
e^{t}^2 @ a second ^
2\frac{1}{2} @ mixed number
0\cdot5 @ decimal point
1{,}000 @ is ambiguous
1,000 @ decimal point
1 000 @ two numbers
1e-3 @ power of ten
a! @ factorial
3!! @ factorial
t^2! @ factorial
\tanh t @ powers of e
5\% @ as a fraction
ae-bt @ e has no power
bt2 @ Write a power as ^{2}
(1 + t)2 @ for a power
{a + b}c @ braces, which do not print
{ab}^2 @ braces, which do not print
a - {b + c} @ braces, which do not print
a - -b @ two minus signs
a + b \\ c @ no sign joins
a + bt \quad (3) @ equation's number
a + bt, \quad 0 \le t \le T @ Leave out a range
\theta(t) @ a function or a product
D(0) @ a function or a product
\frac{dI(t)}{dt} @ a derivative
I'(t) = -D @ I_prime(t)
a + b = c @ right-hand side
\sum_{i=1}^n a @ Write out the terms
\thetat @ Put a space after \theta
\foo @ \foo is not known
t_{i-1} @ a subscript cannot be read
(a + b] @ is closed by
\frac{a}{b @ never closed
\int t\,dt @ both limits
\int_0^T t @ where an integral ends
\int_0^T dt\,dt @ where an integral ends
\int_0^\infty t\,dt @ finite
\int_t^T e^{\theta(u - t)}du @ mixes two times
\max_T a @ two or more arguments
\begin{cases} a & t < 1 \\ b & t > 2 \end{cases} @ do not follow on
\begin{cases} a & t < 1 \end{cases} @ do not cover
\begin{cases} a & t = 1 \\ b & \text{else} \end{cases} @ an inequality
\begin{pmatrix} a \\ b \end{pmatrix} @ is not known
\tilde D @ unknown symbol 'D_tilde'
a + xt @ unknown symbol 'x'
\, @ empty
"""


@pytest.mark.parametrize(("latex", "message"), pairs(REFUSED))
def test_refusal_names_the_cause(latex, message):
    with pytest.raises(InputError, match=f"^demand: .*{re.escape(message)}"):
        read(latex).require([*VALUES, *STOCKS, "t"], "demand", calculus=True)


@pytest.mark.parametrize(
    ("latex", "message"),
    [
        (r"$e^\theta t$", "only one symbol is read as the power"),
        (r"$\min(t, 0,25)$", "0,25 is read as two arguments"),
        (r"$\begin{cases} a & t<M \\ b & M\le t<t_1 \end{cases}$", "even where t < t1 fails"),
    ],
)
def test_warning(latex, message):
    assert [message in warning for warning in read(latex).warnings] == [True]


def test_letters_that_spell_a_name_and_a_product_are_refused():
    names = ["C", "s", "Cs"]
    with pytest.raises(InputError, match=re.escape(r"Cs or C*s in 'Cs'. Write \mathrm{Cs} or C s")):
        read("$Cs$", names)
    assert read(r"$\mathrm{Cs} + C s + C_s$", names).text == "Cs + C*s + Cs"


def test_the_plain_text_has_no_brackets_around_a_leading_minus():
    assert read(r"$ae^{-\theta t}$").text == "a*e^(-theta*t)"


def test_an_upright_e_is_never_the_parameter():
    assert read(r"$e\mathrm{e}^{t}$", ["e"])({"e": 3, "t": 1}) == pytest.approx(3 * np.e)
    assert "the parameter e" in read("$e^{t}$", ["e"]).warnings[0]


def test_a_term_may_be_written_as_a_function_of_time():
    assert Formula.parse(r"$\theta(t)I(t)$", "x", terms=["θ"]).text == "θ*I"
    assert "as a product" in Formula.parse("$B(T - t)$", "x", terms=["B"]).warnings[0]


@pytest.mark.parametrize("wrapper", ["$%s$", "$$%s$$", r"\(%s\)", r"\[%s\]", " $%s$. "])
def test_every_way_to_mark_latex(wrapper):
    assert (
        read(wrapper % "a + bt")
        == read(r"\begin{equation} a + bt \end{equation}")
        == read("a + b*t")
    )


@pytest.mark.parametrize(
    ("latex", "plain"), [("$I_1(t_1) = 0$", "I_1(t1) = 0"), (r"$aT \leqslant 600$", "a*T <= 600")]
)
def test_condition(latex, plain):
    assert Formula.condition(latex, "x", VALUES, STOCKS) == Formula.condition(
        plain, "x", (), STOCKS
    )


@pytest.mark.parametrize("text", ["$\theta t$", "$\frac{a}{b}$", "a \times b", "$\alpha\beta$"])
def test_a_backslash_that_python_swallowed(text):
    with pytest.raises(InputError, match="single quotes"):
        read(text)


@pytest.mark.parametrize("piece", ["{", "(", r"\sqrt", r"\frac1", "t^{", r"\ln ", r"\bar "])
def test_deep_nesting_is_refused(piece):
    with pytest.raises(InputError, match=r"nested too deeply|never closed"):
        read(f"${piece * 2000} t$")


def test_a_long_formula():
    assert read("$" + r"\frac{at^2}{b} + " * 1000 + "1$")({"a": 1, "b": 2, "t": 2}) == 2001
