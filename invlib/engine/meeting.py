"""The time at which two linear stocks meet, as a production run meets the stock that is needed.

The stock A runs forwards from its start and B backwards from its end, with slopes s + g y. Their
gap y = A - B obeys y' = (sA - sB) + g y. So if the rates stayed as they are at some time, the gap
would close after

    -log(1 + g y / (sA - sB)) / g.

With constant rates that is the answer. Otherwise it is a step of Newton's kind, which stays good
however long the cycle and however fast the decay.
"""

from collections.abc import Callable
from typing import Any, Self, TypeAlias

import numpy as np

from invlib.engine.algebra import as_line
from invlib.engine.graph import CALCULUS, TIME, ZERO, Expr, name, rate_nodes, stock
from invlib.engine.program import Program, Table
from invlib.engine.structure import Block, Structure
from invlib.numeric.arrays import EPSILON, Flags, Floats, Ints, select

Sides: TypeAlias = Callable[[Ints, Any], tuple[Floats, Floats]]
"""Maps policies and values of their unknowns to the two sides of each equation."""

MAX_STEPS, ROUGH_STEPS = 14, 7
ROUGH_TOLERANCE = 1e-6
MAX_OVERFLOWS = 3  # steps that overflow, after which the meeting is beyond the arithmetic
AT_START = 1e-28  # a step below this share of the length is nothing, even beside the start
IDLE_SHARES = np.geomspace(1, 1e-16, 33)[:, None]  # where the first guess looks, before the end
SOON = 0.9  # a meeting this share of the way from the end keeps more digits if timed from the start
OVERRUN = 0.2  # the share of the length by which a meeting may lie past the end
COARSE = 1e-3  # decay by this much within one rounding of the time leaves it unresolved


class Meeting:
    """Finds the unknown time of a condition A(u) = B(u).

    If it `overruns`, a time just past the end is given as it is, for a rule to refuse. That
    continues the loss across the edge at which production must never stop.

    Attributes:
        totals: The totals that it takes.
    """

    def __init__(self, lines: list[Expr], ends: list[Expr], flipped: bool, overruns: bool) -> None:
        self._overruns = overruns
        self._lines, self._ends, self._sign = lines, ends, -1 if flipped else 1
        self._program = Program(lines)
        self._setup = Program(ends)
        self._constant = not any(x.varies for x in lines) and lines[1] is lines[3]
        self.totals = [x for x in (*self._program.inputs, *self._setup.inputs) if x is not TIME]

    @classmethod
    def of(cls, block: Block, structure: Structure, overruns: bool) -> Self | None:
        """Return the solver of a block, if it is of this kind."""
        time, sides = name(block.unknowns[0]), [block.equations[0].left, block.equations[0].right]
        if len(block.unknowns) > 1 or any(x.op != "at" or x.args[1] is not time for x in sides):
            return None
        stocks = [structure.stocks[x.args[0].value] for x in sides]
        flipped = stocks[0].end is not time
        first, second = stocks[::-1] if flipped else stocks
        start, end = structure.anchors[first.name], structure.anchors[second.name]
        if (start.time, first.end, second.start, end.time) != (first.start, time, time, second.end):
            return None
        lines = [x for own in (first, second) for x in as_line(own.slope, stock(own.name)) or ()]
        ends = [start.time, end.time, start.level, end.level]
        plain = not any(x.op in CALCULUS or x.op == "stock" for x in rate_nodes(lines))
        if len(lines) < 4 or not plain or time.value in structure.unknowns_of(*lines, *ends):
            return None
        return cls(lines, ends, flipped, overruns)

    def _rates(self, table: Table, t: Any) -> list[Any]:
        found = self._program.run(table | {TIME: t})
        return [found[x] for x in self._lines]

    def _idle(self, table: Table, length: Floats, t: Any, backwards: bool = False) -> Floats:
        """Return how long before the end the stocks would meet, with the rates of the time t.

        With time run `backwards`, that is how long after the start.
        """
        source, growth, other, _ = self._rates(table, t)
        first, last = (table[x] for x in self._ends[2:])
        if backwards:
            source, growth, other, first, last = -other, -growth, -source, last, first
        if self._lines[1] is ZERO:
            return np.asarray((first - last + source * length) / (source - other))
        gain = np.expm1(growth * length)
        made = first * (1 + gain) - last + source * np.where(growth == 0, length, gain / growth)
        return _closing(made / (source - other), growth)

    def solve(
        self, inputs: Table, members: Ints, sides: Sides, tolerance: float, memory: dict[Any, Any]
    ) -> tuple[Floats, Flags, Flags]:
        """Return the times, where they are found, and where there is sure to be none."""
        table = self._setup.run(select(inputs, members))
        start, end = (table[x] + np.zeros(len(members)) for x in self._ends[:2])
        length = end - start
        if self._constant:
            idle = self._idle(table, length, end)
            found = (idle >= -8 * EPSILON * length) & (idle <= length * (1 + 8 * EPSILON))
            time = np.where(found, end - idle, end)
            if (soon := found & (idle > SOON * length)).any():
                time = np.where(soon, start + self._idle(table, length, end, backwards=True), time)
            time = time.clip(start, end)
            return self._resolved(table, time, end), found, ~found & np.isfinite(idle)
        trials = IDLE_SHARES * length
        passed = (self._idle(table, length, end - trials / 2) >= trials).argmax(axis=0)
        idle = self._idle(table, length, end - IDLE_SHARES[passed, 0] * length / 2)
        guess = np.where(np.isfinite(idle), idle, length / 2).clip(0, length * (1 - 1e-9))
        error = memory.get(self, ())  # of the last guesses, which were for much the same policies
        idle = np.fmin(guess * error, length) if len(error) == len(guess) else guess
        time, found, hopeless = self._iterate(
            table, members, sides, end - idle, (start, end), tolerance
        )
        error = (end - time) / guess
        memory[self] = np.where(found & (abs(error - 1) < 0.5), error, 1)
        return self._resolved(table, time, end), found, hopeless

    def _resolved(self, table: Table, time: Floats, end: Floats) -> Floats:
        """Round a time up where decay is so fast that one rounding down would blow the stock up."""
        if self._lines[3] is ZERO:
            return time
        grain = EPSILON * abs(time)
        coarse = abs(self._rates(table, time)[3]) * grain > COARSE
        return np.where(coarse & (time < end), np.minimum(time + 4 * grain, end), time)

    def _iterate(
        self,
        table: Table,
        members: Ints,
        sides: Sides,
        time: Floats,
        ends: tuple[Floats, Floats],
        tolerance: float,
    ) -> tuple[Floats, Flags, Flags]:
        start, end = ends
        low, high = start.copy(), end.copy()
        found, hopeless = np.zeros((2, len(time)), dtype=bool)
        live = np.arange(len(time))
        overflows = np.zeros(len(time))
        for _ in range(ROUGH_STEPS if tolerance > ROUGH_TOLERANCE else MAX_STEPS):
            now, first, last = time[live], start[live], end[live]
            (left,), (right,) = sides(members[live], [now])
            source, growth, other, other_growth = self._rates(select(table, live), now)
            gap = self._sign * (left - right)
            supply = source - other + (growth - other_growth) * (right if self._sign > 0 else left)
            step = np.where(gap == 0, 0, -_closing(gap / supply, growth))
            early = gap * supply < 0
            low[live], high[live] = (
                np.where(early, now, low[live]),
                np.where(early, high[live], now),
            )
            room = np.minimum(now - first, last - now)
            reach = np.fmin(room, 1 / abs(growth))  # over which the rates are as good as frozen
            done = abs(step) <= np.sqrt(tolerance) * reach + 4 * EPSILON * abs(now)
            done |= (
                (room > 0)
                & (high[live] - low[live] <= 4 * EPSILON * abs(now))
                & (last - now < 1e-9 * abs(last))
            )
            done |= abs(step) <= AT_START * (last - first)
            overflows[live] += np.isinf(gap)
            beyond = ~done & np.where(early, now == last, now == first) & np.isfinite(gap)
            ahead = (now + step).clip(first, last)
            inside = (ahead >= low[live]) & (ahead <= high[live]) & (ahead != now)
            middle = np.where(
                high[live] == last, last - (last - low[live]) / 8, (low + high)[live] / 2
            )
            time[live] = np.where(inside, ahead, np.where(done | beyond, now, middle))
            if (
                self._overruns
                and (past := beyond & early & (step < OVERRUN * (last - first))).any()
            ):
                time[live[past]], done = (now + step)[past], done | past
            found[live], hopeless[live] = (
                done,
                beyond | np.isnan(gap) | (overflows[live] >= MAX_OVERFLOWS),
            )
            if not len(live := live[~(done | hopeless[live])]):
                break
        return time, found, hopeless


def _closing(ratio: Floats, growth: Any) -> Floats:
    """Return log(1 + g ratio) / g, which is the ratio itself where g is 0."""
    bend = growth * ratio
    return np.where(bend == 0, ratio, np.log1p(bend) / growth)
