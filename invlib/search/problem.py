"""Rows of inputs, seen as functions to minimise over boxes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from invlib.kernel import Record
from invlib.numeric import faults
from invlib.numeric.arrays import Flags, Floats, Ints, Values, first_of_each, select, spread
from invlib.numeric.evaluation import Evaluation, Precision
from invlib.numeric.roots import all_roots
from invlib.search.decisions import (
    REACH,
    WHOLE_SHARE,
    Decision,
    Kind,
    Objective,
    Pin,
    Traits,
    share_of,
)

PIN_TOLERANCE = 1e-15
PIN_SAMPLES = {Kind.LENGTH: 73, Kind.SHARE: 25, Kind.PLAIN: 25}  # where a pin's root is sought


@dataclass
class Problem:
    """The decisions that are still free, as coordinates.

    Attributes:
        origin: The caller's row for each row of this problem.
        held: The decisions that have been fixed, for each row.
        axes: The free decisions: any length, then the shares, then the plain ones.
        timed: Whether the first axis is a length.
        low, high: The box, as (row, axis).
        open_ends: Whether each end of a length is only the end of the search, as (row, 2).
        spans: The part of the box in which policies can be admissible, once it is known.
    """

    decisions: Sequence[Decision]
    objective: Objective
    origin: Ints
    traits: Traits = field(default_factory=Traits)
    pins: Sequence[Pin] = ()
    held: Values = field(default_factory=dict)
    compiled: "Callable[[Problem], Record] | None" = None
    on_tick: Callable[[], object] | None = None

    def __post_init__(self) -> None:
        self.size = len(self.origin)
        free = sorted((x for x in self.decisions if x.name not in self.held), key=lambda x: x.kind)
        self._free = {x.name: x for x in free}
        self.axes = [x for x in free if x.name not in {pin.decision for pin in self.pins}]
        self.timed = any(x.kind == Kind.LENGTH for x in self.axes)
        self.shares = [at for at, x in enumerate(self.axes) if x.kind == Kind.SHARE]
        self.plain = [at for at, x in enumerate(self.axes) if x.kind == Kind.PLAIN]
        self.open_ends = np.zeros((self.size, 2), dtype=bool)
        self._lengths: dict[str, tuple[Floats, Floats]] = {}
        self._boxes = {x.name: self._box(x) for x in free}
        self.low, self.high = np.empty((2, self.size, len(self.axes)))
        for at, axis in enumerate(self.axes):
            self.low[:, at], self.high[:, at] = self._boxes[axis.name]
        self.spans = self.low, self.high
        edges = np.array(self.traits.edge_faults, dtype=np.intp)
        self.constraints = ((edges >= faults.CONSTRAINED) & (edges < faults.RULED_OUT)).nonzero()[0]
        self.rules = (edges >= faults.RULED_OUT).nonzero()[0]

    def _box(self, decision: Decision) -> tuple[Floats, Floats]:
        if decision.kind == Kind.SHARE:
            return np.zeros(self.size), np.full(self.size, WHOLE_SHARE)
        low, high = decision.low[self.origin], decision.high[self.origin]
        if decision.kind == Kind.PLAIN:
            return low, high
        if self.axes and decision is self.axes[0]:
            self.open_ends[:, 0], self.open_ends[:, 1] = low == 0, np.isinf(high)
        shortest = np.where(low == 0, np.minimum(1, high) / REACH, low)
        longest = np.where(np.isinf(high), np.maximum(1, low) * REACH, high)
        self._lengths[decision.name] = shortest, longest
        return np.log(shortest), np.log(longest)

    def holding(self, rows: Ints, values: Values) -> "Problem":
        """Return the problem of some rows, which may repeat, with more decisions fixed."""
        return replace(self, origin=self.origin[rows], held=select(self.held, rows) | values)

    def policy(self, rows: Ints, x: Floats) -> Values:
        """Return the decisions at points of the boxes."""
        return self._locate(rows, x)[0]

    def evaluate(
        self,
        rows: Ints,
        x: Floats,
        precision: Precision = Precision.PRECISE,
        pieces: Floats | None = None,
    ) -> Evaluation:
        """Evaluate points of the boxes, with the switches held at some pieces or else free."""
        policy, missed = self._locate(rows, x)
        found = self.objective(self.origin[rows], policy, precision, pieces)
        if self.pins:
            found.loss = np.where(missed, np.inf, found.loss)
            found.fault = np.where(missed, missed, found.fault)
        return found

    def _locate(self, rows: Ints, x: Floats) -> tuple[Values, Any]:
        coordinates = {axis.name: x[:, at] for at, axis in enumerate(self.axes)}
        coordinates, missed = self._pinned(rows, coordinates, self.pins)
        return self._decode(rows, coordinates), missed

    def _decode(self, rows: Ints, coordinates: Values) -> Values:
        policy = select(self.held, rows) | coordinates
        for name, decision in self._free.items():
            x = coordinates[name]
            if decision.kind == Kind.LENGTH:  # exp(log(bound)) may miss the bound
                (low, high), (shortest, longest) = self._boxes[name], self._lengths[name]
                length = np.where(x <= low[rows], shortest[rows], np.exp(x))
                policy[name] = np.where(x >= high[rows], longest[rows], length)
            elif decision.ends:
                (low, high), share = decision.ends(self.origin[rows], policy), share_of(x)
                policy[name] = np.where(share == 1, high, low + (high - low) * share)
        return policy

    def _pinned(self, rows: Ints, coordinates: Values, pins: Sequence[Pin]) -> tuple[Values, Any]:
        """Add the coordinates that give the pinned totals, and return the fault where none does.

        Each is a root along its axis, with the later pins solved within. Of several, the one
        with the least loss is taken.
        """
        if not pins:
            return coordinates, faults.NONE
        pin, name = pins[0], pins[0].decision

        def policy_at(members: Ints, x: Floats) -> tuple[Values, Any]:
            inner = select(coordinates, members) | {name: x}
            inner, missed = self._pinned(rows[members], inner, pins[1:])
            return self._decode(rows[members], inner), missed

        low, high = (end[rows] for end in self._boxes[name])
        scale = high - low if self._free[name].kind == Kind.PLAIN else np.ones(len(rows))

        def miss(members: Ints, x: Floats) -> Floats:
            x = np.clip(x * scale[members], low[members], high[members])
            policy, missed = policy_at(members, x)
            return np.where(missed, np.nan, pin.miss(self.origin[rows[members]], policy))

        shares = np.linspace(0, 1, PIN_SAMPLES[self._free[name].kind])
        members, roots = all_roots(miss, spread(low / scale, high / scale, shares), PIN_TOLERANCE)
        roots = np.clip(roots * scale[members], low[members], high[members])
        if len(members) > len(np.unique(members)):
            policy = policy_at(members, roots)[0]
            found = self.objective(self.origin[rows[members]], policy, Precision.THOROUGH, None)
            best = first_of_each(members, found.admissible_loss)
            members, roots = members[best], roots[best]
        x, missed = (low + high) / 2, np.full(len(rows), pin.fault)
        x[members], missed[members] = roots, faults.NONE
        coordinates, later = self._pinned(rows, coordinates | {name: x}, pins[1:])
        return coordinates, np.where(missed, missed, later)

    @property
    def has_room(self) -> Flags:
        """Where the box is not empty."""
        boxes = (low <= high for low, high in self._boxes.values())
        return np.asarray(np.logical_and.reduce([np.ones(self.size, dtype=bool), *boxes]))
