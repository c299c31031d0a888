"""Count the work of a search, and stop one that would never end."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

# Work is counted in quadrature nodes, and not in seconds, so that every machine gives one answer.
MAX_NODES, NODES_PER_ROW = 400_000_000, 5_000_000
SCHEDULES = 3  # times as much work, since each policy of a schedule is a search of its own


class GaveUp(Exception):
    """The search has done as much work as it may. The message says what it covered."""


class Tally:
    """What the evaluations of one search have covered. Rows count once for each scenario.

    Attributes:
        counts: What kernel/rows.c keeps up: the nodes, the policies, the least loss, the shortest
            and the longest cycle, and then the inputs that gave the least loss.
    """

    def __init__(
        self,
        rows: int,
        inputs: Mapping[str, int],
        decisions: Sequence[str],
        maximises: bool,
        on_work: Callable[[int], object],
        scheduled: bool,
    ) -> None:
        self._most = MAX_NODES * (SCHEDULES if scheduled else 1) + NODES_PER_ROW * rows
        self._maximises = maximises
        self._inputs, self._decisions, self._on_work, self._told = inputs, decisions, on_work, 0
        self.counts = np.array([0, 0, np.inf, np.inf, 0, *[np.nan] * len(inputs)])

    def check(self) -> None:
        """Pass on the count of new policies, and give up if the work is spent."""
        nodes, policies = self.counts[:2].tolist()
        self._on_work(int(policies) - self._told)
        self._told = int(policies)
        if nodes > self._most:
            raise GaveUp(self._covered())

    def _covered(self) -> str:
        _, policies, least, shortest, longest, *best = self.counts.tolist()
        said = f"The search gave up after {policies:,.0f} policies"
        if "T" in self._decisions and longest:
            said += f", with T from {shortest:.3g} to {longest:.3g}"
        if self._decisions and least < np.inf:
            place = ", ".join(f"{key} = {best[self._inputs[key]]:.6g}" for key in self._decisions)
            objective = -least if self._maximises else least
            said += f". The best that it met has {place} and an objective of {objective:.6g}"
        return f"{said}. Narrower bounds in [decide] make a search quicker."
