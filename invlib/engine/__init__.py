"""Stocks, conditions and integrals to a plan for the value of a policy, which the kernel runs.

A `System` holds a model as one graph of expressions. `structure` decides which condition starts
each stock and which finds each unknown time. A `plan` orders the work for some totals: arithmetic
(`layout`), roots (`unknowns`), and passes over time (`phase`), each of which solves some `stocks`
and integrates over them. The numerical methods are in `kernel/engine`.

The engine knows no search, and the caller silences NumPy's floating-point warnings.
"""

from invlib.engine.statement import Constraint, Equation, Rule, Statement, Stock
from invlib.engine.system import System

__all__ = ["Constraint", "Equation", "Rule", "Statement", "Stock", "System"]
