"""The paper's equations under its own numbers, slips included.

Our copy's equations are garbled. Those up to (17) are read from fragments that confirm one
another; (19) to (21) are fitted readings, chosen to agree with the fragments and the tables.
Throughout, T = H/m and T1 = kT. Pass ``exp=sympy.exp`` to get a SymPy expression.
"""

from collections.abc import Callable

import numpy as np

from invlib.audit import Value

Exp = Callable[[Value], Value]


def eq_3(t: Value, T1: Value, a: Value, b: Value, theta: Value, exp: Exp = np.exp) -> Value:
    """Stock from 0 to T1. Equation (5), the greatest stock, is its value at 0."""
    growth = exp(theta * (T1 - t))
    return ((a - b / theta) * (growth - 1) + b * (T1 * growth - t)) / theta


def eq_4(t: Value, T1: Value, T: Value, a: Value, b: Value) -> Value:
    """Stock from T1 to T, which is negative. Equation (6), the backlog, is its size at T."""
    return -(t - T1) * (a + b * (T + T1) / 2)


def eq_7(T: Value, a: Value, b: Value, r: Value, p: Value, exp: Exp = np.exp) -> Value:
    """Present value of the first cycle's sales, SR."""
    return p / r * ((a + b / r) * (1 - exp(-r * T)) - b * T * exp(-r * T))


def eq_9(
    T1: Value, a: Value, b: Value, theta: Value, r: Value, h: Value, exp: Exp = np.exp
) -> Value:
    """Present value of the first cycle's holding cost, HC."""
    discount = exp(-r * T1)
    first = (a - b / theta + b * T1) * (exp(theta * T1) - discount) / (theta + r)
    return h / theta * (first + b / r * (T1 * discount + (discount - 1) / r))


def eq_10(T1: Value, T: Value, a: Value, b: Value, r: Value, s: Value, exp: Exp = np.exp) -> Value:
    """Present value of the first cycle's shortage cost, SC."""
    return s / r * (a + b * (T + T1) / 2) * (T - T1 + (exp(-r * T) - exp(-r * T1)) / r)


def eq_11(
    T1: Value, T: Value, a: Value, b: Value, theta: Value, r: Value, c: Value, exp: Exp = np.exp
) -> Value:
    """Present value of the first cycle's purchases, MC: stock at 0 and the backlog at T."""
    growth = exp(theta * T1)
    stock = c / theta * ((a - b / theta) * (growth - 1) + b * T1 * growth)
    return stock + c * exp(-r * T) * (T - T1) * (a + b * (T + T1) / 2)


def eq_15(TP1: Value, T: Value, H: Value, r: Value, A: Value, exp: Exp = np.exp) -> Value:
    """Profit over the horizon from that of the first cycle. Equation (16) writes it out."""
    return TP1 * (1 - exp(-r * H)) / (1 - exp(-r * T)) + A * exp(-r * H)


def eq_17(
    T1: Value,
    T: Value,
    a: Value,
    b: Value,
    theta: Value,
    r: Value,
    h: Value,
    c: Value,
    s: Value,
    exp: Exp = np.exp,
) -> Value:
    """The first-order condition: zero where (16) is stationary in k."""
    growth, discount = exp(theta * T1), exp(-r * T1)
    holding = (
        (a - b / theta + b * T1) * (theta * growth + r * discount) / (theta + r)
        + b * (growth - discount) / (theta + r)
        - b * T1 * discount
    )
    shortage = b / 2 * (T - T1 + (exp(-r * T) - discount) / r)
    shortage = shortage + (a + b * (T + T1) / 2) * (discount - 1)
    return h / theta * holding + s / r * shortage + c * (a + b * T1) * (growth - exp(-r * T))


def eq_19(
    k: Value,
    m: Value,
    H: Value,
    a: Value,
    b: Value,
    theta: Value,
    r: Value,
    h: Value,
    c: Value,
    s: Value,
) -> Value:
    """The series for (17), whose root is the printed k. A fitted reading."""
    T = H / m
    T1, u, D = k * T, a - b / theta, a + b * (1 + k) * T / 2
    holding = (
        u
        + (a + b * T1) * (theta - r) * T1
        + b * r * T1 / theta
        + (u + b * T1) * (theta**2 - theta * r + r**2) * T1**2 / 2
        + b * T1**2 * (theta + r - r**2 / m) / 2
    )
    shortage = T * (b * T * (1 - k**2) / 4 - k * D * (1 - r * T1 / 2))
    purchase = (theta * k + r) * (a + b * T1) * (1 + (theta * k - r) * k**2 * T / 2) / m
    return h / theta * holding + s * shortage + c * purchase


def eq_20(
    k: Value,
    m: Value,
    H: Value,
    a: Value,
    b: Value,
    theta: Value,
    r: Value,
    h: Value,
    c: Value,
    s: Value,
    p: Value,
    A: Value,
) -> Value:
    """The series for (16), which gives the printed TP. A fitted reading.

    The divisor 1 + r/2 of the ordering cost is a guess: 1 + rH/2 fits as well, with another A.
    """
    T = H / m
    T1, u, D = k * T, a - b / theta, a + b * (1 + k) * T / 2
    sales = p * T * (a * (1 - r * T / 2) + b * T * (1 - r * T) / 2)
    ordering = A * (1 - 1 / m + r * H * (1 + 1 / m**2) / 2) / (1 + r / 2)
    holding = (
        h * T1 / theta * ((u + b * T1) * (1 + (theta - r) * T1 / 2) - b * T1 * (1 - r * T1) / 2)
    )
    shortage = s * T**2 * (1 - k**2) * D / 2
    stock = c * T1 * (a * (1 + theta * T1 / 2) + b * T1 * (1 + theta * T1) / 2)
    backlog = c * T * (1 - r * T + r**2 * T**2 / 2) * D
    cycles = m * (1 - r * H / 2) / (1 - r * T / 2)
    return cycles * (sales - ordering - holding - shortage - stock - backlog)


def eq_21(k: Value, T: Value, a: Value, b: Value, theta: Value, power: int = 3) -> Value:
    """The series for the order quantity Q. A fitted reading: the `power` is illegible."""
    return T * (a * (1 + theta * k**2 * T / 2) + b * T * (1 + theta * k**power * T) / 2)


EQUATIONS = {"condition": eq_19, "objective": eq_20, "Q": eq_21}
