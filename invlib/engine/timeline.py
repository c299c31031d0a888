"""The stretch of time that a pass covers, its knots, and the spans within it."""

from collections.abc import Iterable
from typing import NamedTuple

from invlib.engine.graph import Expr
from invlib.engine.layout import NOWHERE, Layout
from invlib.engine.structure import Structure


class Span(NamedTuple):
    """A part of a timeline. None stands for an end of the whole."""

    start: Expr | None
    end: Expr | None

    def fields(self, layout: Layout, start: str = "start", end: str = "end") -> dict[str, int]:
        """Return the slots of its ends, as two fields of a record."""
        slots = (NOWHERE if time is None else layout.slot(time) for time in self)
        return dict(zip((start, end), slots, strict=True))


class Timeline:
    """Runs from the earliest of some starts to the latest of some ends, with a knot at each mark.

    What the order of the times already settles is not worked out again for each policy.
    """

    def __init__(self, starts: Iterable[Expr], ends: Iterable[Expr], structure: Structure) -> None:
        self._precedes = precedes = structure.precedes
        self.starts: list[Expr] = []
        self.ends: list[Expr] = []
        for start in starts:
            if not any(precedes(other, start) for other in self.starts):
                self.starts = [x for x in self.starts if not precedes(start, x)] + [start]
        for end in ends:
            if not any(precedes(end, other) for other in self.ends):
                self.ends = [x for x in self.ends if not precedes(x, end)] + [end]
        self.marks: dict[Expr, None] = {}

    def opens(self, time: Expr) -> bool:
        """Say whether a time is at or before the start."""
        return all(self._precedes(time, start) for start in self.starts)

    def closes(self, time: Expr) -> bool:
        """Say whether a time is at or after the end."""
        return all(self._precedes(end, time) for end in self.ends)

    def mark(self, *times: Expr) -> None:
        """Put a knot at each of some times."""
        self.marks |= {x: None for x in times if not (self.opens(x) or self.closes(x))}

    def span(self, start: Expr, end: Expr) -> Span:
        """Return the part between two times."""
        self.mark(start, end)
        return Span(None if self.opens(start) else start, None if self.closes(end) else end)
