"""What a caller tells the search: the decisions, any totals that are given, and the loss."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, TypeAlias

import numpy as np

from invlib.numeric.arrays import Floats, Ints, Values
from invlib.numeric.evaluation import Evaluation, Precision

REACH = 1e12
"""Where a length has no bound, the search looks from 1 / REACH to REACH."""

SMALL_SHARE = 1e-4
"""Below this share of its range, a decision's coordinate turns from logarithmic to linear."""

Objective: TypeAlias = Callable[[Ints, Values, Precision, Floats | None], Evaluation]
"""Maps rows, policies, a precision and any pieces to hold to an evaluation."""


def share_coordinate(share: Any) -> Any:
    """Return log(1 + share / SMALL_SHARE).

    It is logarithmic, so that policies with one stock-out time lie on a line, yet it reaches 0.
    """
    return np.log1p(share / SMALL_SHARE)


WHOLE_SHARE = float(share_coordinate(1.0))


def share_of(coordinate: Floats) -> Floats:
    """Invert `share_coordinate`, with both ends exact."""
    return np.where(coordinate >= WHOLE_SHARE, 1, np.expm1(coordinate) * SMALL_SHARE)


class Kind(IntEnum):
    """How a decision becomes a coordinate. Axes come in this order."""

    LENGTH = 0
    """The logarithm of a positive length, such as T. The first is the cycle's."""
    SHARE = 1
    """The `share_coordinate` of its place between bounds that use other decisions."""
    PLAIN = 2
    """The value itself, between finite bounds."""


@dataclass(frozen=True)
class Lattice:
    """The values that a decision takes for the whole counts 1, 2, 3 and so on.

    Attributes:
        span: The value is span / count, for each row. Without one, it is the count itself.
        relaxable: Whether the loss has a value between whole counts.
    """

    span: Floats | None = None
    relaxable: bool = True

    def convert(self, rows: Ints, x: Floats) -> Floats:
        """Return the values of some counts, or the counts of some values."""
        return x if self.span is None else self.span[rows] / x


@dataclass(frozen=True)
class Decision:
    """A quantity to choose. Arrays have an entry for each row.

    Attributes:
        low, high: The bounds. Those of a length may be 0 and infinity.
        ends: For a share, maps rows and the other decisions to its bounds. Shares that it uses
            are listed before it.
        wall: The fault that lies beyond the upper bound of a length, if that is why it is there.
    """

    name: str
    kind: Kind
    low: Floats
    high: Floats
    ends: Callable[[Ints, Values], tuple[Any, Any]] | None = None
    lattice: Lattice | None = None
    wall: Ints | None = None


@dataclass(frozen=True)
class Pin:
    """A total that is given, which takes the place of a decision.

    Attributes:
        miss: Maps rows and policies to how far the total is from its value, relatively.
        fault: The fault of a point at which no value of the decision gives the total.
    """

    decision: str
    miss: Callable[[Ints, Values], Floats]
    fault: int


@dataclass(frozen=True)
class Traits:
    """What is known of the shape of a loss.

    Attributes:
        undulates: It may have narrow features, which call for a denser search.
        periodic: A long enough cycle may hold more waves than can be integrated.
        edge_faults: The fault that lies beyond each margin; none for those of a switch.
        steps: For each switch, whether it counts as `floor` does, and is not just true or false.
        narrows: The rules that the shortest cycle must keep hold for every cycle.
        local: Every local optimum is wanted, of a formula whose rounding error is not known.
    """

    undulates: bool = False
    periodic: bool = False
    edge_faults: tuple[int, ...] = ()
    steps: tuple[bool, ...] = ()
    narrows: bool = False
    local: bool = False
