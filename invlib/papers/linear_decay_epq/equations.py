"""The paper's equations, rebuilt from its prose: our copy has lost every one of them.

The prose gives the numbers (3.5) to (3.15); (3.3) and (3.4) are inferred from their order. The
functions use arithmetic alone, so they take numbers, arrays or SymPy symbols.
"""

from invlib.audit import Value


def eq_3_3(t: Value, p: Value, d: Value) -> Value:
    """Stock during production (rebuilt)."""
    return (p - d) * t


def eq_3_4(t: Value, T2: Value, d: Value, theta: Value) -> Value:
    """Stock at a time t after production stops, to first order in θ (rebuilt)."""
    return d * (T2 - t + theta * (T2**3 - 3 * T2 * t**2 + 2 * t**3) / 6)


def eq_3_5(T2: Value, d: Value, theta: Value) -> Value:
    """The stock that lasts for T2, called both order quantity and maximum inventory (rebuilt)."""
    return d * (T2 + theta * T2**3 / 6)


def eq_3_6(T: Value, T1: Value, T2: Value, p: Value, d: Value, theta: Value, h: Value) -> Value:
    """Holding cost per unit time (rebuilt)."""
    return h * ((p - d) * T1**2 / 2 + d * T2**2 / 2 + d * theta * T2**4 / 12) / T


def eq_3_7(T: Value, T2: Value, d: Value, theta: Value, k: Value) -> Value:
    """Deterioration cost per unit time (rebuilt)."""
    return k * d * theta * T2**3 / (6 * T)


def eq_3_8(T: Value, T2: Value, d: Value, k: Value, r: Value) -> Value:
    """Price discount per unit time (rebuilt)."""
    return k * r * d * T2 / T


def eq_3_9(T: Value, T1: Value, p: Value, k: Value) -> Value:
    """Production cost per unit time (rebuilt)."""
    return k * p * T1 / T


def eq_3_10(T: Value, A: Value) -> Value:
    """Set-up cost per unit time (rebuilt)."""
    return A / T


def eq_3_11(IHC: Value, DC: Value, PD: Value, PC: Value, SC: Value) -> Value:
    """Total cost per unit time (rebuilt). With (3.12) and (3.13) put in, it is (3.14)."""
    return IHC + DC + PD + PC + SC


def eq_3_12(T1: Value, p: Value, d: Value) -> Value:
    """Time without production (rebuilt)."""
    return (p - d) * T1 / d


def eq_3_13(T: Value, p: Value, d: Value) -> Value:
    """Production time (rebuilt)."""
    return d * T / p


EQUATIONS = {
    "T1": eq_3_13,
    "T2": eq_3_12,
    "IHC": eq_3_6,
    "DC": eq_3_7,
    "PD": eq_3_8,
    "PC": eq_3_9,
    "SC": eq_3_10,
    "Q": eq_3_5,
    "objective": eq_3_11,
}
