"""The global search for the best policy, for many rows of inputs at once.

It knows decisions by name and a loss by its values, and nothing of stocks. `optimum` hands each
problem to the kernel, whose files in kernel/search take these steps for one row at a time:

1. `survey` samples the whole box on a grid, and extrapolates to endless and vanishing cycles.
2. `newton` takes each promising valley to full precision. On a constraint or a jump it becomes
   sequential quadratic programming (`steps`), and at a kink it gives way to `zoom`.
3. `descent` follows those that run far, crosses into neighbouring cases, and looks along each
   axis for a better valley (`lines`).
4. `optimum` compares the best valley with the limits.

`whole` makes whole numbers whole, `chain` finds the times of a schedule, and `local` lists every
local optimum of a paper's own equations. The caller silences NumPy's floating-point warnings.
"""

from invlib.search.decisions import REACH, Decision, Kind, Lattice, Pin, Traits
from invlib.search.local import candidates
from invlib.search.outcome import Outcome
from invlib.search.problem import Problem
from invlib.search.whole import optimise

__all__ = [
    "REACH",
    "Decision",
    "Kind",
    "Lattice",
    "Outcome",
    "Pin",
    "Problem",
    "Traits",
    "candidates",
    "optimise",
]
