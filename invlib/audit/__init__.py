"""Check the numbers that a paper prints: against its own equations, and against its assumptions."""

from invlib.audit.cost import Cost
from invlib.audit.findings import Finding
from invlib.audit.numbers import Number, Numbers
from invlib.audit.study import Audit, Study
from invlib.audit.symbols import Value

__all__ = ["Audit", "Cost", "Finding", "Number", "Numbers", "Study", "Value"]
