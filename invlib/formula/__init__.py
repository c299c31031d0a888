"""Formulas: from text to a safe, vectorised function, and to LaTeX."""

from invlib.formula.formula import Formula, evaluate_in_order
from invlib.formula.names import is_name, normalise_name
from invlib.formula.printing import latex_symbol
from invlib.formula.tokens import FUNCTIONS

__all__ = ["FUNCTIONS", "Formula", "evaluate_in_order", "is_name", "latex_symbol", "normalise_name"]
