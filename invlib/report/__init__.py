"""Prose, tables, figures and explorers for notebooks.

Its modules import matplotlib, SymPy and IPython only when a function needs them, so that the
command line starts quickly.
"""

from invlib.report.audits import costs, finding, findings, scoreboard, side_by_side, verdicts
from invlib.report.exploring.static import explorer
from invlib.report.page import equation, say, show, table, use_style

__all__ = [
    "costs",
    "equation",
    "explorer",
    "finding",
    "findings",
    "say",
    "scoreboard",
    "show",
    "side_by_side",
    "table",
    "use_style",
    "verdicts",
]
