"""Stocks, conditions and integrals to the value of a policy, for many policies at once.

A `System` holds a model as one graph of expressions. `structure` decides which condition starts
each stock and which finds each unknown time. A `Plan` orders the work for some totals: arithmetic
(`program`), roots (`unknowns`), and passes over time (`phase`), each of which solves some stocks
and integrates over them on adaptive Chebyshev panels (`quadrature`, `panels`, `mesh`).

The engine knows no search, and the caller silences NumPy's floating-point warnings.
"""

from invlib.engine.quadrature import PRECISE, ROUGH, THOROUGH, Accuracy, Effort
from invlib.engine.statement import Constraint, Equation, Rule, Statement, Stock
from invlib.engine.system import System

__all__ = [
    "PRECISE",
    "ROUGH",
    "THOROUGH",
    "Accuracy",
    "Constraint",
    "Effort",
    "Equation",
    "Rule",
    "Statement",
    "Stock",
    "System",
]
