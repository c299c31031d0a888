"""The stretch of time that a pass covers, its knots, and the windows within it."""

from collections.abc import Iterable
from functools import reduce
from typing import Any

import numpy as np

from invlib.engine.graph import Expr
from invlib.engine.panels import Panels
from invlib.engine.program import Table
from invlib.engine.sampling import Window
from invlib.engine.structure import Structure


class Timeline:
    """Runs from the earliest of some starts to the latest of some ends, with a knot at each mark.

    What the order of the times already settles is not worked out again for each policy.
    """

    def __init__(self, starts: Iterable[Expr], ends: Iterable[Expr], structure: Structure) -> None:
        self._precedes = precedes = structure.precedes
        self._starts: list[Expr] = []
        self._ends: list[Expr] = []
        for start in starts:
            if not any(precedes(other, start) for other in self._starts):
                self._starts = [x for x in self._starts if not precedes(start, x)] + [start]
        for end in ends:
            if not any(precedes(end, other) for other in self._ends):
                self._ends = [x for x in self._ends if not precedes(x, end)] + [end]
        self._marks: dict[Expr, None] = {}

    @property
    def totals(self) -> list[Expr]:
        """The times that it takes."""
        return [*self._starts, *self._ends, *self._marks]

    def opens(self, time: Expr) -> bool:
        """Say whether a time is at or before the start."""
        return all(self._precedes(time, start) for start in self._starts)

    def closes(self, time: Expr) -> bool:
        """Say whether a time is at or after the end."""
        return all(self._precedes(end, time) for end in self._ends)

    def mark(self, *times: Expr) -> None:
        """Put a knot at each of some times."""
        self._marks |= {x: None for x in times if not (self.opens(x) or self.closes(x))}

    def span(self, start: Expr, end: Expr) -> "Span":
        """Return the part between two times."""
        self.mark(start, end)
        return Span(None if self.opens(start) else start, None if self.closes(end) else end)

    def knots(self, table: Table, count: int) -> Any:
        """Return the ends, and between them the marks that any policy meets, as (knot, policy)."""
        start = reduce(np.minimum, [table[time] for time in self._starts])
        end = reduce(np.maximum, [table[time] for time in self._ends], start)
        marks = [table[time] for time in self._marks]
        inside = [time for time in marks if ((time > start) & (time < end)).any()]
        knots = np.empty((len(inside) + 2, count))
        knots[0], knots[-1] = start, end
        for row, time in enumerate(inside, 1):
            knots[row] = np.fmin(np.fmax(time, start), end)
        if len(inside) > 1:
            knots.sort(axis=0)
        return knots


class Span:
    """A part of a timeline. None stands for an end of the whole."""

    def __init__(self, start: Expr | None, end: Expr | None) -> None:
        self.start, self.end = start, end

    def window(self, panels: Panels, table: Table) -> Window:
        """Return the panels within the span."""
        after = None if self.start is None else panels.start >= table[self.start]
        before = None if self.end is None else panels.end <= table[self.end]
        return before if after is None else after if before is None else after & before

    def reversed_window(self, panels: Panels, table: Table) -> Window:
        """Return the panels that the span covers backwards, if it has any: its end comes first."""
        if self.start is None or self.end is None:
            return None
        start, end = table[self.start], table[self.end]
        return (panels.start >= end) & (panels.end <= start) if (end < start).any() else None
