"""Rows of inputs, seen as functions to minimise over boxes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from invlib.kernel import Record
from invlib.numeric import faults
from invlib.numeric.arrays import Flags, Floats, Ints, Values, first_of_each, select, spread
from invlib.numeric.evaluation import Evaluation, Precision
from invlib.numeric.roots import all_roots
from invlib.search.decisions import (
    REACH,
    Decision,
    Kind,
    Objective,
    Pin,
    Traits,
    share_coordinate,
    share_of,
)

PIN_TOLERANCE = 1e-15
PIN_SAMPLES = {Kind.LENGTH: 73, Kind.SHARE: 25, Kind.PLAIN: 25}  # where a pin's root is sought
_COORDINATES: dict[Kind, Callable[[Floats], Floats]] = {
    Kind.LENGTH: np.log,
    Kind.SHARE: share_coordinate,
    Kind.PLAIN: np.asarray,
}


@dataclass
class Problem:
    """The decisions that are still free, as coordinates.

    A place `x` in a box has a coordinate for each axis. A point has what an objective takes: the
    length itself, the share from 0 to 1, or the plain value.

    Attributes:
        origin: The caller's row for each row of this problem.
        held: The decisions that have been fixed, for each row.
        compiled: Returns the same objective as the kernel's own (kernel/objective.h).
        on_tick: Is called now and then during a long search.
        axes: The free decisions: any length, then the shares, then the plain ones.
        timed: Whether the first axis is a length.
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
        pinned = [pin.decision for pin in self.pins]
        self.axes = [x for x in free if x.name not in pinned]
        self.timed = bool(self.axes) and self.axes[0].kind == Kind.LENGTH
        self.shares = [at for at, x in enumerate(self.axes) if x.kind == Kind.SHARE]
        self.plain = [at for at, x in enumerate(self.axes) if x.kind == Kind.PLAIN]

    @property
    def constraints(self) -> list[int]:
        """The margins that are those of constraints."""
        edges = enumerate(self.traits.edge_faults)
        return [at for at, fault in edges if faults.CONSTRAINED <= fault < faults.RULED_OUT]

    @cached_property
    def ranges(self) -> dict[str, tuple[Floats, Floats]]:
        """The least and the greatest point of each free decision."""
        return {name: self._range(x) for name, x in self._free.items()}

    def _range(self, decision: Decision) -> tuple[Floats, Floats]:
        if decision.kind == Kind.SHARE:
            return np.zeros(self.size), np.ones(self.size)
        low, high = decision.low[self.origin], decision.high[self.origin]
        if decision.kind == Kind.PLAIN:
            return low, high
        shortest = np.where(low == 0, np.minimum(1, high) / REACH, low)
        return shortest, np.where(np.isinf(high), np.maximum(1, low) * REACH, high)

    @cached_property
    def _boxes(self) -> dict[str, tuple[Floats, Floats]]:
        boxes = {}
        for name, (low, high) in self.ranges.items():
            encode = _COORDINATES[self._free[name].kind]
            boxes[name] = encode(low), encode(high)
        return boxes

    def _corner(self, side: int) -> Floats:
        ends = [self._boxes[axis.name][side] for axis in self.axes]
        return np.array(ends, dtype=float).reshape(len(ends), self.size).T

    @cached_property
    def low(self) -> Floats:
        """The lower corner of each box, as (row, axis)."""
        return self._corner(0)

    @cached_property
    def high(self) -> Floats:
        """The upper corner of each box, as (row, axis)."""
        return self._corner(1)

    def holding(self, rows: Ints, values: Values) -> "Problem":
        """Return the problem of some rows, which may repeat, with more decisions fixed."""
        return replace(self, origin=self.origin[rows], held=select(self.held, rows) | values)

    def points(self, rows: Ints, x: Floats) -> Floats:
        """Return the points at places in the boxes."""
        points = np.empty(x.shape)
        for at, axis in enumerate(self.axes):
            points[:, at] = self._decoded(axis.name, rows, x[:, at])
        return points

    def policy(self, rows: Ints, x: Floats) -> Values:
        """Return the decisions at places in the boxes."""
        return self.policy_at(rows, self.points(rows, x))

    def policy_at(self, rows: Ints, points: Floats) -> Values:
        """Return the decisions at some points."""
        return self.locate(rows, points)[0]

    def evaluate_at(
        self,
        rows: Ints,
        points: Floats,
        precision: Precision = Precision.PRECISE,
        pieces: Floats | None = None,
    ) -> Evaluation:
        """Evaluate points, with the switches held at some pieces or else free."""
        return self.evaluate_policy(rows, *self.locate(rows, points), precision, pieces)

    def evaluate_policy(
        self,
        rows: Ints,
        policy: Values,
        missed: Any,
        precision: Precision = Precision.PRECISE,
        pieces: Floats | None = None,
    ) -> Evaluation:
        """Evaluate what `locate` returned."""
        found = self.objective(self.origin[rows], policy, precision, pieces)
        if self.pins:
            found.loss = np.where(missed, np.inf, found.loss)
            found.fault = np.where(missed, missed, found.fault)
        return found

    def locate(self, rows: Ints, points: Floats) -> tuple[Values, Any]:
        """Return the decisions at some points, and the fault where a pinned total is missed."""
        named = {axis.name: points[:, at] for at, axis in enumerate(self.axes)}
        named, missed = self._pinned(rows, named, self.pins)
        return self._placed(rows, named), missed

    def _decoded(self, name: str, rows: Ints, x: Floats) -> Floats:
        kind = self._free[name].kind
        if kind != Kind.LENGTH:
            return share_of(x) if kind == Kind.SHARE else x
        (low, high), (shortest, longest) = self._boxes[name], self.ranges[name]
        length = np.where(x <= low[rows], shortest[rows], np.exp(x))  # exp(log(end)) may miss it
        return np.where(x >= high[rows], longest[rows], length)

    def _placed(self, rows: Ints, point: Values) -> Values:
        """Return the policy in which each share has its place between its bounds."""
        policy = select(self.held, rows) | point
        for name, decision in self._free.items():
            if decision.ends:
                (low, high), share = decision.ends(self.origin[rows], policy), point[name]
                policy[name] = np.where(share == 1, high, low + (high - low) * share)
        return policy

    def _pinned(self, rows: Ints, point: Values, pins: Sequence[Pin]) -> tuple[Values, Any]:
        """Add to a point what gives the pinned totals, and return the fault where none does.

        Each is a root along its axis, with the later pins solved within. Of several, the one
        with the least loss is taken.
        """
        if not pins:
            return point, faults.NONE
        pin, name = pins[0], pins[0].decision

        def policy_at(members: Ints, x: Floats) -> tuple[Values, Any]:
            inner = select(point, members) | {name: self._decoded(name, rows[members], x)}
            inner, missed = self._pinned(rows[members], inner, pins[1:])
            return self._placed(rows[members], inner), missed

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
        point, later = self._pinned(rows, point | {name: self._decoded(name, rows, x)}, pins[1:])
        return point, np.where(missed, missed, later)

    @cached_property
    def has_room(self) -> Flags:
        """Where the box is not empty."""
        boxes = (low <= high for low, high in self._boxes.values())
        return np.asarray(np.logical_and.reduce([np.ones(self.size, dtype=bool), *boxes]))
