"""The equations as printed, slips included. From (4.5) on they hold only for β = 1.

They take numbers, arrays or SymPy symbols; for symbols, pass ``exp=sympy.exp``.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from invlib.audit import Value

Function = Callable[[Value], Value]


def eq_4_3(
    t: Value, P: Value, R: Value, alpha: Value, beta: Value, exp: Function = np.exp
) -> Value:
    """Stock during production."""
    return exp(-alpha * t**beta) * (P - R) * (t + alpha * t ** (beta + 1) / (beta + 1))


def eq_4_4(
    t: Value, T: Value, R: Value, alpha: Value, beta: Value, exp: Function = np.exp
) -> Value:
    """Stock after production stops."""
    left = T - t + alpha * (T ** (beta + 1) - t ** (beta + 1)) / (beta + 1)
    return exp(-alpha * t**beta) * R * left


def square_root(T: Value, P: Value, R: Value, alpha: Value) -> Value:
    """The square root in (4.5) and in the stock integral, which we call S."""
    return (1 + alpha * R / P * (2 * T + alpha * T**2)) ** 0.5


def eq_4_5(S: Value, alpha: Value) -> Value:
    """Production time."""
    return (S - 1) / alpha


def stock_integral(T: Value, S: Value, P: Value, R: Value, alpha: Value) -> Value:
    """The area under the stock curve, printed without a number between (4.5) and (4.6)."""
    return (
        alpha**2 * R / 8 * (R / P - 1) * T**4
        + alpha * R / 2 * (3 * R / P + 1) / 3 * T**3
        + (R**2 - 3 * P * R) / (2 * P) * T**2
        + (R - R / alpha) * T
        - 2 * P / (3 * alpha**2)
        + (2 * R / 3 * T**2 - 2 * R / (3 * alpha) * T + 2 * P / (3 * alpha**2)) * S
    )


class Coefficients(NamedTuple):
    """The constants of (4.6), without their subscript 1."""

    A: Value
    B: Value
    C: Value
    D: Value
    E: Value
    F: Value
    G: Value
    H: Value
    J: Value
    L: Value
    M: Value


def coefficients(
    P: Value, R: Value, alpha: Value, A: Value, hs: Value, hc: Value, r: Value, K: Value
) -> Coefficients:
    """The constants as defined below (4.6)."""
    h = hc + r
    return Coefficients(
        A=alpha**2 * R * h / 8 * (R / P - 1),
        B=alpha * R * h / 2 * (3 * R / P + 1) / 3,
        C=h * (R**2 - 3 * P * R) / (2 * P),
        D=h * (R - R / alpha),
        E=A - K * P / alpha + hs - 2 * P * h / (3 * alpha**2),
        F=2 * R * h / (3 * P**0.5),
        G=2 * R * h / (3 * alpha * P**0.5),
        H=2 * h * P**0.5 / (3 * alpha**2) + K * P**0.5 / alpha,
        J=alpha**2 * R,
        L=2 * alpha * R,
        M=P,
    )


def _root(T: Value, c: Coefficients) -> Value:
    return (c.J * T**2 + c.L * T + c.M) ** 0.5


def _factor(T: Value, c: Coefficients) -> Value:
    return c.F * T**2 - c.G * T + c.H


def eq_4_6(T: Value, c: Coefficients) -> Value:
    """Total cost per year."""
    polynomial = c.A * T**4 + c.B * T**3 + c.C * T**2 + c.D * T + c.E
    return (polynomial + _factor(T, c) * _root(T, c)) / T


def eq_4_7(T: Value, c: Coefficients) -> Value:
    """First derivative of the total cost."""
    bracket = (
        4 * c.A * T**3
        + 3 * c.B * T**2
        + 2 * c.C * T
        + c.D
        + (2 * c.F * T - c.G) * _root(T, c)
        + _factor(T, c) * (2 * c.J * T + c.L) / (2 * _root(T, c))
    )
    return (bracket - eq_4_6(T, c)) / T


def eq_4_8(T: Value, c: Coefficients) -> Value:
    """Second derivative of the total cost. Its last two brackets make −2/T times (4.7)."""
    bracket = (
        12 * c.A * T**2
        + 6 * c.B * T
        + 2 * c.C
        + 2 * c.F * _root(T, c)
        + (2 * c.F * T - c.G) * (2 * c.J * T + c.L) / _root(T, c)
        + _factor(T, c) * c.J * c.M / _root(T, c) ** 3
    )
    return (bracket - 2 * eq_4_7(T, c)) / T


def eq_4_9(T: Value, c: Coefficients) -> Value:
    """Left side of the first-order condition. Its fraction bar, not in our copy, is ours."""
    numerator = (
        4 * c.F * c.J * T**4
        + (3 * c.F * c.L - 2 * c.G * c.J) * T**3
        - c.H * c.L * T
        + (2 * c.F * c.M - c.G * c.L) * T**2
        - 2 * c.H * c.M
    )
    return 3 * c.A * T**4 + 2 * c.B * T**3 + c.C * T**2 - c.E + numerator / (2 * _root(T, c))


def total_cost(
    T: Value, P: Value, R: Value, alpha: Value, A: Value, hs: Value, hc: Value, r: Value, K: Value
) -> Value:
    """Equation (4.6) in terms of the paper's inputs."""
    return eq_4_6(T, coefficients(P, R, alpha, A, hs, hc, r, K))


EQUATIONS = {"objective": total_cost}
