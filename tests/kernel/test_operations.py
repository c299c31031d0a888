"""Every operation that a formula may use means in the kernel what it means in NumPy."""

from itertools import product

import numpy as np
import pytest
from scipy.integrate import quad

from invlib import Model
from invlib.engine import Statement, System
from invlib.engine.graph import ZERO, call, name, total
from invlib.formula import Formula
from invlib.formula.evaluation import OPERATIONS

VALUES = [-2.5, -1, 0, 0.5, 1, 3, 800, np.inf, np.nan]
UNARY = [key for key, f in OPERATIONS.items() if key == "neg" or getattr(f, "nin", 0) == 1]


@pytest.mark.parametrize("op", OPERATIONS)
def test_on_totals(op):
    names = [name(x) for x in "xyz"[: 1 if op in UNARY else 3 if op == "if" else 2]]
    system = System(Statement((), (), (), ZERO, {"all": total(names)}))
    cases = np.array(list(product(VALUES, repeat=len(names))))
    inputs = np.zeros((len(cases), len(system.inputs)))
    inputs[:, [system.inputs[x.value] for x in names]] = cases
    with np.errstate(all="ignore"):
        expected = OPERATIONS[op](*cases.T[:-1], cases.T[-1]).astype(float)
    np.testing.assert_allclose(system.routine(call(op, *names))(inputs)[:, 0], expected, rtol=1e-14)


RATES = [f"{op}(1 + t)" for op in UNARY if op != "neg"]
RATES += [
    f"{left} {op} {right}"
    for op in "+-*/^"
    for left, right in [("(1 + t)", "k"), ("k", "(1 + t)"), ("(1 + t)", "(2 + t)")]
]
RATES += ["-t", "t^2", "t^3", "t^4", "min(t^2, k)", "max(k, t^2)", "if(t^2 < k, t, k)"]


@pytest.mark.parametrize("rate", RATES)
def test_on_rates(rate):
    text = f"sqrt(20 + ({rate}))"  # a root keeps the rate whole, where a sum would be taken apart
    formula = Formula.parse(text, "rate")
    expected = quad(lambda t: formula({"t": t, "k": 1.44}), 0, 1.5, points=[1, 1.2], epsabs=0)[0]
    model = Model(parameters={"k": 1.44}, minimise=f"integral({text}, 0, T)")
    assert model.solve(T=1.5).objective == pytest.approx(expected, rel=1e-10)
