"""What a search finds: local optima, and for each row the best of them beside the limits."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from invlib.numeric.arrays import Flags, Floats, Ints, Values
from invlib.search.problem import Problem


@dataclass
class Outcome:
    """The result of a search, with an entry for each row.

    Attributes:
        policy: The decisions at the best local optimum. With none, they are those that come
            nearest to meeting the constraints, or NaN where they are free.
        errors: The relative uncertainty of each of those decisions.
        loss: The loss there, or infinity.
        noise: How much lower a loss must be to count as lower.
        limit: The least loss that is approached as the cycle grows or shrinks without end.
        direction: 1 if the cycle grows to that limit, -1 if it shrinks, 0 if nothing changes.
        fault: The edge of admissibility that the optimum lies on, or why nothing is admissible.
        breach: How far the nearest policy is from meeting the constraints, or infinity.
    """

    policy: Values
    errors: Values
    loss: Floats
    noise: Floats
    limit: Floats
    direction: Ints
    fault: Ints
    breach: Floats

    @classmethod
    def empty(cls, problem: Problem) -> Self:
        """Return an outcome with no admissible policy in any row."""
        size, names = problem.size, [decision.name for decision in problem.decisions]
        return cls(
            policy={name: np.full(size, np.nan) for name in names},
            errors={name: np.zeros(size) for name in names},
            loss=np.full(size, np.inf),
            noise=np.zeros(size),
            limit=np.full(size, np.inf),
            direction=np.zeros(size, dtype=np.intp),
            fault=np.zeros(size, dtype=np.intp),
            breach=np.full(size, np.inf),
        )

    @property
    def optimal(self) -> Flags:
        """Where the best local optimum beats every limit."""
        return self.loss + self.noise < self.limit

    def adopt(self, rows: Ints, other: "Outcome", members: Ints) -> None:
        """Take the local optima of some members of another outcome."""
        for mine, theirs in ((self.policy, other.policy), (self.errors, other.errors)):
            for name in mine:
                mine[name][rows] = theirs[name][members]
        for name in ("loss", "noise", "fault", "breach"):
            getattr(self, name)[rows] = getattr(other, name)[members]


@dataclass
class Optima:
    """Local optima, any number to a row, with the lowest of each row first.

    Attributes:
        edge: The fault that lies just beyond each.
        smooth: Whether Newton's method converged to it.
        x, points: Its place in the box, and the point that was evaluated there.
    """

    rows: Ints
    loss: Floats
    edge: Ints
    smooth: Flags
    x: Floats
    points: Floats

    @classmethod
    def unpacked(cls, table: Floats) -> Self:
        """Return the optima of a table that has one to a line, with its fields in order."""
        rows, loss, edge, smooth = table[:, :4].T
        x, points = np.hsplit(table[:, 4:], 2)
        return cls(rows.astype(np.intp), loss, edge.astype(np.intp), smooth > 0, x, points)

    def __len__(self) -> int:
        return len(self.rows)

    def part(self, members: Ints | Flags) -> "Optima":
        """Return some of the optima."""
        return Optima(*(values[members] for values in vars(self).values()))
