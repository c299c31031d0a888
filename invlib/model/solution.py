"""What solving a model gives: a solution, or the reason that there is none."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from invlib.errors import InputError
from invlib.model import display, plots
from invlib.model.curves import Curves
from invlib.model.description import Amounts
from invlib.model.keys import LISTS, NUMBERS
from invlib.numeric.arrays import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MAX_POINTS = 1_000_000
LEAST_POINTS = 9  # for each cycle of a schedule
_ABSENT: Any = None  # in the long form; the short form always has a number


@dataclass(frozen=True, kw_only=True)
class Solution:
    """A policy, with what it comes to. Times, units and money are those of the model.

    A result that the model does not define is None: the long form has only `cycle_time`,
    `objective`, `decided` and `terms`. With scenarios, results are weighted means. With a schedule
    they are means over the cycles, with times counted from each order, but for `objective`,
    `parts` and `max_stock`, which are of the whole horizon.

    Attributes:
        status: `"optimal"`; `"evaluated"` if every decision was given; or `"local"` for the
            local optimum that a `NoOptimum` holds.
        cycle_time: The length of a cycle, T.
        stockout_time: When stock runs out. It equals `cycle_time` unless there is a shortage.
        production_time: When production stops, or None if the order arrives at once.
        restart_time: When production starts again to clear a backlog.
        cycles: The number of cycles in the horizon, or None without one.
        order_quantity: All units bought or made in a cycle, the backlog included.
        max_stock: The highest stock.
        max_backlog: The backlog when the order arrives, or when production starts again.
        deteriorated: Units lost to deterioration in a cycle.
        lost_sales: Units of demand lost in a cycle.
        objective: Cost or profit per unit time; with a horizon or a discount rate, the total
            present value.
        parts: The objective by cost, on the same basis. Cost is their sum, and profit is
            `revenue` less the others.
        decided: The values of the parameters in `[decide]`.
        terms: The terms that are totals, and the long form's unknown times.
        order_times: With a schedule, when each cycle starts.
        stockout_times: With a schedule and a backlog, when each cycle runs out.
        production_times: With a schedule and production, when each run stops.
        restart_times: With both, when production starts again in each cycle.
        notes: What a reader should know, such as a bound that binds or accuracy that falls short.
        model: The model that was solved, with any parameters that `solve` was given.

    >>> from invlib import Model
    >>> best = Model(demand=1300, ordering_cost=8, holding_cost=0.225).solve()
    >>> round(best.order_quantity, 2), round(best.parts["holding"], 2)
    (304.05, 34.21)
    """

    status: str
    cycle_time: float = _ABSENT
    stockout_time: float = _ABSENT
    production_time: float | None = None
    restart_time: float | None = None
    cycles: int | None = None
    order_quantity: float = _ABSENT
    max_stock: float = _ABSENT
    max_backlog: float = _ABSENT
    deteriorated: float = _ABSENT
    lost_sales: float = _ABSENT
    objective: float
    parts: Mapping[str, float]
    decided: Mapping[str, float]
    terms: Mapping[str, float] = field(default_factory=lambda: Amounts({}))
    order_times: tuple[float, ...] | None = None
    stockout_times: tuple[float, ...] | None = None
    production_times: tuple[float, ...] | None = None
    restart_times: tuple[float, ...] | None = None
    notes: tuple[str, ...]
    model: Any = field(repr=False, compare=False)

    def _curves(self) -> Curves:
        definition = self.model._definition
        cycles = [{"T": self.cycle_time, "stockout_time": self.stockout_time}]
        if self.order_times:
            ends = [*self.order_times[1:], self.cycle_time * len(self.order_times)]
            times = zip(self.order_times, ends, self.stockout_times or ends, strict=True)
            cycles = [
                {"the cycle_start": a, "T": b, "stockout_time": min(b, c)} for a, b, c in times
            ]
        elif definition.written.long:
            cycles = [{"T": self.cycle_time} if definition.compiled.timed else {}]
        return Curves(definition, [{**cycle, **self.decided} for cycle in cycles])

    def stock_curve(self, points: int = 201) -> tuple[Floats, Floats]:
        """Return times through one cycle, and the stock at each. A backlog is negative stock.

        The times are `points` equal steps from 0 to T, except that the step nearest to the end of
        production, and the one nearest to the stock-out, are moved onto those instants. The long
        form gives the sum of its stocks, over all their intervals. A schedule shares the points
        among its cycles, so each order's time comes twice: before it arrives, and after.

        >>> from invlib import Model
        >>> t, stock = Model(demand=100).solve(T=2).stock_curve(3)
        >>> t.tolist(), stock.round(9).tolist()
        ([0.0, 1.0, 2.0], [200.0, 100.0, 0.0])
        """
        if not isinstance(points, int | np.integer) or not 2 <= points <= MAX_POINTS:
            raise InputError(f"points: expected a whole number from 2 to {MAX_POINTS:,}.")
        curves, pieces = self._curves(), []
        if not curves.intervals:
            raise InputError("the model has no stocks, so there is no stock curve.")
        for cycle, ends in enumerate(np.stack(list(curves.intervals.values()), axis=1)):
            count = (
                max(LEAST_POINTS, points // len(self.order_times)) if self.order_times else points
            )
            times = np.linspace(ends.min(), ends.max(), count)
            for instant in np.unique(ends)[1:-1] if count > 2 else ():
                times[1 + abs(times[1:-1] - instant).argmin()] = instant
            pieces.append((times, curves.net(times, cycle)))
        return np.concatenate([x for x, _ in pieces]), np.concatenate([y for _, y in pieces]) + 0.0

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the stock over one cycle, on the given matplotlib Axes or on a new figure.

        The long form draws every stock, and a schedule its whole horizon.

        >>> from invlib import Model
        >>> Model(demand=100).solve(T=2).plot().get_ylabel()
        'Stock'
        """
        if self.model.stocks:
            return plots.stocks(self._curves(), ax)
        return plots.stock(*self.stock_curve(), bool(self.order_times), ax)

    def to_dict(self) -> dict[str, Any]:
        """Return the results that apply to this model, as `invlib solve --json` prints them.

        >>> from invlib import Model
        >>> Model(demand=100, ordering_cost=50).solve(T=2).to_dict()["parts"]
        {'ordering': 25.0}
        """
        numbers = {name: getattr(self, name) for name in NUMBERS if getattr(self, name) is not None}
        lists = {name: list(getattr(self, name)) for name in LISTS if getattr(self, name)}
        decided = {"decided": dict(self.decided)} if self.decided else {}
        terms = {name: x if np.isfinite(x) else None for name, x in self.terms.items()}
        rest = {"parts": dict(self.parts), **decided, **({"terms": terms} if terms else {})}
        return {"status": self.status, **numbers, **lists, **rest, "notes": list(self.notes)}

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(display.summary(self.to_dict()))

    def _repr_markdown_(self) -> str:
        return display.solution(self.model, self.to_dict())


class NoSolution(Exception):
    """A valid model has no best policy. `reason` says why."""

    status: str

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason

    def to_dict(self) -> dict[str, Any]:
        """Return the status and the reason."""
        return {"status": self.status, "reason": self.reason}


class NoOptimum(NoSolution):
    """The objective keeps improving as the cycle grows or shrinks.

    Attributes:
        reason: Which of the two it is.
        local: The best local optimum, which is what a paper would report, or None.

    >>> from invlib import Model
    >>> try:
    ...     Model(demand=100, ordering_cost=50).solve()
    ... except NoOptimum as failure:
    ...     print(failure.reason, failure.local)
    The cost keeps falling as the cycle grows. None
    """

    status = "no_optimum"

    def __init__(self, reason: str, local: Solution | None = None) -> None:
        super().__init__(reason)
        self.local = local

    def to_dict(self) -> dict[str, Any]:
        """Return the status, the reason and the local optimum."""
        return {**super().to_dict(), "local": self.local.to_dict() if self.local else None}


class Infeasible(NoSolution):
    """No policy is admissible, or the given one is not.

    Attributes:
        reason: Why not.

    >>> from invlib import Model
    >>> try:
    ...     Model(demand=500, production=100).solve()
    ... except Infeasible as failure:
    ...     print(failure.reason)
    No policy is admissible: production falls short of demand, so the stock is negative.
    """

    status = "infeasible"
