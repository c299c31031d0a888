"""The stocks of a solved policy, through time."""

from collections.abc import Mapping

import numpy as np

from invlib.model.definition import Definition
from invlib.model.rows import Rows
from invlib.numeric.arrays import Floats, Values


class Curves:
    """The cycles of one policy. With scenarios, each level is a weighted mean.

    Attributes:
        intervals: Where each stock lives in each cycle, as (cycle, start or end).
    """

    def __init__(self, definition: Definition, cycles: list[Mapping[str, float]]) -> None:
        self._long = definition.written.long
        with np.errstate(all="ignore"):
            rows = Rows(definition, {}, 1, lambda _: None)
            self._system, self._weights = rows.system, rows.weights(0)
            self._inputs: list[list[Values]] = []  # for each cycle and scenario
            for cycle in cycles:
                policy = {key: np.array([x], dtype=float) for key, x in cycle.items()}
                inputs = rows.inputs(np.zeros(1, dtype=np.intp), policy)
                each = range(len(self._weights))
                self._inputs.append(
                    [{k: x[at] if x.ndim else x for k, x in inputs.items()} for at in each]
                )
            self._ends = [[self._system.intervals(x) for x in cycle] for cycle in self._inputs]
        ends = {
            key: np.array([[x[key] for x in cycle] for cycle in self._ends])
            for key in self._ends[0][0]
        }
        self.intervals = {
            k: np.column_stack([x[..., 0].min(1), x[..., 1].max(1)]) for k, x in ends.items()
        }

    def each(self, times: Floats, cycle: int = 0) -> Values:
        """Return every stock at some times. It is 0 outside its interval."""
        with np.errstate(all="ignore"):
            found = [self._system.levels(x, times) for x in self._inputs[cycle]]
        return {key: self._weights @ np.array([x[key] for x in found]) + 0.0 for key in found[0]}

    def net(self, times: Floats, cycle: int = 0) -> Floats:
        """Return the sum of the stocks. Where one takes over from another, only one counts."""
        net = np.zeros(len(times))
        for weight, inputs, ends in zip(
            self._weights, self._inputs[cycle], self._ends[cycle], strict=True
        ):
            with np.errstate(all="ignore"):
                levels = self._system.levels(inputs, times)
            lasting = {key: x for key, x in ends.items() if x[1] > x[0]}
            last = max((end for _, end in lasting.values()), default=np.inf)
            for key, (start, end) in lasting.items():
                sign = -1 if not self._long and key in ("short", "catching up") else 1
                counts = (times >= start) & ((times < end) | (end == last))
                net += weight * sign * np.where(counts, levels[key], 0)
        return net
