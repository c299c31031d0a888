"""Why a point has no value: the codes that a function reports to the search.

A code is one of these kinds, plus a detail below 1,000 that only its maker reads. Of two faults the
higher is reported. Below BARRED, a point may be admissible and is only beyond the arithmetic.
"""

NONE = 0
UNRESOLVED = 1000
"""An integral or an iteration did not converge."""

OVERFLOW = 2000
"""A quantity is too large for floating-point numbers."""

CONSTRAINED = BARRED = 3000
"""The point is not admissible. The lowest such codes are those of constraints."""

RULED_OUT = 4000
"""The point is not admissible, whatever the constraints."""
