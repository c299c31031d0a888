"""Count the work of a search, and stop one that would never end."""

import numpy as np

from invlib.numeric.arrays import Values
from invlib.numeric.evaluation import Evaluation

# Work is counted in quadrature nodes, and not in seconds, so that every machine gives one answer.
MAX_NODES, NODES_PER_ROW = 400_000_000, 5_000_000


class GaveUp(Exception):
    """The search has done as much work as it may. The message says what it covered."""


class Tally:
    """What the evaluations of one search have covered. Rows count once for each scenario."""

    def __init__(self, rows: int, maximises: bool) -> None:
        self._most, self._maximises = MAX_NODES + NODES_PER_ROW * rows, maximises
        self._policies, self._least = 0, np.inf
        self._best: dict[str, float] = {}
        self._shortest, self._longest = np.inf, 0.0

    def add(self, policy: Values, found: Evaluation, nodes: int) -> None:
        """Count an evaluation, after which `nodes` have been used in all."""
        loss = found.admissible_loss
        self._policies += len(loss)
        if "T" in policy and len(loss):
            self._shortest = min(self._shortest, policy["T"].min())
            self._longest = max(self._longest, policy["T"].max())
        if len(loss) and loss[at := loss.argmin()] < self._least:
            self._least = loss[at]
            self._best = {key: x[at] if x.ndim else x for key, x in policy.items()}
        if nodes > self._most:
            raise GaveUp(self._covered())

    def _covered(self) -> str:
        said = f"The search gave up after {self._policies:,} policies"
        if self._longest and "last order" not in self._best:
            said += f", with T from {self._shortest:.3g} to {self._longest:.3g}"
        if self._best and "last order" not in self._best:
            best = ", ".join(f"{key} = {x:.6g}" for key, x in self._best.items())
            objective = -self._least if self._maximises else self._least
            said += f". The best that it met has {best} and an objective of {objective:.6g}"
        return f"{said}. Narrower bounds in [decide] make a search quicker."
