"""Find the unknown times and levels of a block of conditions."""

from functools import reduce
from typing import Any

import numpy as np

from invlib.engine.algebra import Line, as_line
from invlib.engine.graph import ONE, TIME, ZERO, Expr, call, name, ordered, replace
from invlib.engine.meeting import Meeting
from invlib.engine.program import Program, Table, is_input
from invlib.engine.quadrature import ROUGH, Effort, Quality
from invlib.engine.sampling import Context
from invlib.engine.statement import Stock
from invlib.engine.structure import Block, Structure
from invlib.numeric import faults
from invlib.numeric.arrays import EPSILON, TINY, Flags, Floats, Ints, filled, select
from invlib.numeric.roots import crossings, secant

END = 38.0  # the logit at which a time is, in floating point, the end of its range
FIRST_POINTS = np.array([-0.5, 0.5])
LADDER = np.array([-END, -12, -4, -1.5, 0, 1.5, 4, 12, END])  # where a change of sign is sought
SHARPER = 0.02  # a root is found this much more accurately than the integrals
BISECTIONS = 56  # which take the range of a logit down to rounding
BALANCED = 1e-13  # two sides that agree to this are equal

MAX_NEWTON_STEPS = 50
DIFFERENCE = 1e-7  # the relative step of the Jacobian's differences
LEAST_DAMPING = 1e-4
GUESS_SHAPES = (1.0, 3.0, 1 / 3)  # powers that skew the evenly spaced first guess, tried in turn


def needs_of(block: Block, structure: Structure) -> list[Expr]:
    """Return the inputs that a block takes, and which do not change with its unknowns."""
    own = set(block.unknowns)

    def children(node: Expr) -> list[Expr]:
        if not own & structure.unknowns_of(node) or node.op == "name":
            return []
        return structure.inputs(node.args)

    sides = [side for equation in block.equations for side in (equation.left, equation.right)]
    bounds = [x for key in block.unknowns for line in _limits(key, block, structure) for x in line]
    nodes = ordered(structure.inputs([*sides, *bounds, *_landmarks(structure)]), children)
    return [node for node in nodes if is_input(node) and not own & structure.unknowns_of(node)]


def _limits(key: str, block: Block, structure: Structure) -> list[Line]:
    """Return lines a + b u >= 0 that the order of the times sets on an unknown u."""
    earlier = structure.blocks[: structure.blocks.index(block)]
    solved = {unknown for other in earlier for unknown in other.unknowns}
    times = dict.fromkeys(x for order in structure.orders for x in (order.early, order.late))
    usable = [x for x in times if not x.reads and structure.unknowns_of(x) <= {key, *solved}]
    pairs = [(x, y) for x in usable for y in usable if key in x.names | y.names]
    pairs = [(x, y) for x, y in pairs if structure.precedes(x, y)]
    if own := _switched_stock(key, block, structure):
        ends = [(own.start, name(key)), (name(key), own.end)]
        pairs += [(x, y) for x, y in ends if x in usable and y in usable]
    lines = [as_line(y - x, name(key)) for x, y in pairs]
    return [line for line in lines if line and line[1] is not ZERO]


def _switched_stock(key: str, block: Block, structure: Structure) -> Stock | None:
    """Return the one stock in which a condition feels a time, if that is only as a break.

    So it is with `if(t > t1, D, 0)`. Every time beyond the stock's interval then does the same.
    """
    sides = [side for equation in block.equations for side in (equation.left, equation.right)]
    stocks = [structure.stocks[x] for x in {x for side in sides for x in side.reads}]
    if (
        len(stocks) != 1
        or any(key in side.names for side in sides)
        or stocks[0].slope.reads - {stocks[0].name}
    ):
        return None
    steps = {
        call(op, *pair) for op in ("<", "<=") for pair in ((TIME, name(key)), (name(key), TIME))
    }
    others = [replace(x, dict.fromkeys(steps, ONE)) for x in structure.definition(stocks[0].name)]
    return None if any(key in x.names for x in others) else stocks[0]


def _landmarks(structure: Structure) -> list[Expr]:
    """Return the known ends of intervals, which give a scale to a time that has no bound."""
    times = dict.fromkeys(x for order in structure.orders for x in (order.early, order.late))
    return [x for x in times if not x.reads and not structure.unknowns_of(x)]


class Unknowns:
    """Solves one block. A policy for which it finds no solution gets the fault `unsolved`."""

    def __init__(self, block: Block, context: Context, unsolved: int, overruns: bool) -> None:
        structure = context.structure
        self.inputs = needs_of(block, structure)
        self.outputs = [name(key) for key in block.unknowns]
        self._equations, self._unsolved = block.equations, unsolved
        self._timed = np.array([key not in structure.levels for key in block.unknowns])
        self._limits = [_limits(key, block, structure) for key in block.unknowns]
        self._landmarks = _landmarks(structure)
        ends = [x for lines in self._limits for line in lines for x in line]
        self._bounds = Program([*ends, *self._landmarks])
        before = np.array([[structure.precedes(x, y) for x in self.outputs] for y in self.outputs])
        self._place = before.sum(axis=1) / (before.sum(axis=1) + before.sum(axis=0))
        self._pairs = np.argwhere(before & ~np.eye(len(before), dtype=bool))
        sides = [side for equation in block.equations for side in (equation.left, equation.right)]
        self._meeting = Meeting.of(block, structure, overruns)
        self._plan = context.plan(sides, [*self.inputs, *self.outputs])

    def run(self, table: Table, count: int, effort: Effort, wanted: Flags | bool) -> Quality:
        """Add the unknowns to the table."""
        low, high, scale = self._ranges(self._bounds.run(table), count)
        inputs = {node: table[node] for node in self.inputs}
        trouble = np.zeros(count, dtype=np.intp)  # the fault that stands in the way of a solution

        def sides(members: Ints, unknowns: Any) -> tuple[Floats, Floats]:
            inner = select(inputs, members) | dict(zip(self.outputs, unknowns, strict=True))
            fault = filled(
                np.asarray(self._plan.run(inner, len(members), effort).fault), len(members)
            )
            left, right = np.empty((2, len(self._equations), len(members)))
            for at, equation in enumerate(self._equations):
                left[at], right[at] = inner[equation.left], inner[equation.right]
            if fault.any():
                np.maximum.at(trouble, members, fault)
                left[:, (fault != faults.NONE) & np.isfinite(left - right).all(axis=0)] = np.nan
            return left, right

        members = np.flatnonzero(wanted & (low <= high).all(axis=0))
        tolerance = SHARPER * effort.accuracy.tolerance
        values = np.where(np.isfinite(low), low, np.minimum(high, 0))
        fault = np.full(count, self._unsolved)
        if len(members) and self._meeting:
            meeting = self._meeting.solve(inputs, members, sides, tolerance, effort.memory)
            values[0, members], met, hopeless = meeting
            stopped = np.where(trouble[members] > 0, trouble[members], self._unsolved)
            fault[members] = np.where(met, faults.NONE, stopped)
            members = members[~(met | hopeless) & (trouble[members] == 0)]
            if effort.accuracy is ROUGH:  # these are cycles that no one would run
                fault[members], members = faults.UNRESOLVED, members[:0]
        if len(members) and len(self.outputs) == 1 and self._timed[0]:
            search = _OneTime(sides, low[0], high[0], scale, self._equations[0])
            values[0, members], fault[members] = search.run(
                members, tolerance, trouble, self._unsolved
            )
        elif len(members):
            for shape in GUESS_SHAPES[: 1 + 2 * bool(self._timed.any())]:
                guess = self._guess(low, high, scale, shape)[:, members]
                found, solved = self._newton(sides, members, guess, (low, high), tolerance)
                values[:, members], fault[members[solved]] = found, faults.NONE
                if not len(members := members[~solved]):
                    break
            fault[members] = np.where(trouble[members] > 0, trouble[members], self._unsolved)
        table.update(zip(self.outputs, values, strict=True))
        return Quality(0.0, fault * wanted)

    def _ranges(self, table: Table, count: int) -> tuple[Floats, Floats, Floats]:
        """Return the least and the greatest value of each unknown, and a typical time."""
        low, high = (
            np.full((len(self.outputs), count), -np.inf),
            np.full((len(self.outputs), count), np.inf),
        )
        for at, lines in enumerate(self._limits):
            for intercept, slope in ((table[a], table[b]) for a, b in lines):
                end = -intercept / slope + 0.0
                low[at] = np.maximum(low[at], np.where(slope > 0, end, -np.inf))
                high[at] = np.minimum(high[at], np.where(slope < 0, end, np.inf))
        scale = reduce(np.maximum, [abs(table[x]) for x in self._landmarks], np.zeros(count))
        return low, high, np.where(scale > 0, scale, 1.0)

    def _guess(self, low: Floats, high: Floats, scale: Floats, shape: float) -> Floats:
        """Space the unknown times evenly, in their order. Levels start at 0."""
        start = np.where(np.isfinite(low), low, np.where(np.isfinite(high), high - 2 * scale, 0))
        end = np.where(np.isfinite(high), high, start + 2 * scale)
        return np.asarray(
            (start + (end - start) * self._place[:, None] ** shape) * self._timed[:, None]
        )

    def _newton(
        self, sides: Any, members: Ints, x: Floats, box: tuple[Floats, Floats], tolerance: float
    ) -> tuple[Floats, Flags]:
        """Damped Newton's method, with the Jacobian from forward differences.

        A step is kept if the Newton step from its end, with the old Jacobian, is shorter:
        Deuflhard's test, which no scaling of the equations can change.
        """
        size, count = x.shape
        low, high = box[0][:, members], box[1][:, members]
        left, right = sides(members, x)
        typical = np.nan_to_num(abs(left) + abs(right), posinf=0).max(axis=0)
        floor = np.where(
            self._timed[:, None], abs(x).max(axis=0), np.where(typical > 0, typical, 1)
        )
        residual, damping = left - right, np.ones(count)
        solved, live = np.zeros(count, dtype=bool), np.isfinite(residual).all(axis=0).nonzero()[0]
        for _ in range(MAX_NEWTON_STEPS):
            if not len(live):
                break
            here = x[:, live]
            scale = np.maximum(abs(here), floor[:, live]) + TINY
            h = DIFFERENCE * scale * np.where(high[:, live] - here < here - low[:, live], -1, 1)
            moved = here[:, None] + np.eye(size)[..., None] * h[None]
            left, right = sides(np.tile(members[live], size), moved.reshape(size, -1))
            rises = (left - right).reshape(moved.shape) - residual[:, None, live]
            inverse = _inverse((rises * (scale / h)[None]).transpose(2, 0, 1))
            step = -np.einsum("kij,jk->ik", inverse, residual[:, live])
            length = abs(step).max(axis=0)
            trial = np.clip(here + damping[live] * step * scale, low[:, live], high[:, live])
            left, right = sides(members[live], trial)
            correction = -np.einsum("kij,jk->ik", inverse, left - right)
            remaining = abs(correction).max(axis=0)
            forwards = (trial[self._pairs[:, 0]] >= trial[self._pairs[:, 1]]).all(axis=0)
            done = forwards & (remaining * np.maximum(length, DIFFERENCE) <= tolerance)
            done &= remaining <= np.maximum(length * 1e-3, 1e3 * EPSILON)
            better = forwards & (remaining < length * (1 - damping[live] / 4))
            x[:, live] = np.where(done, trial + correction * scale, np.where(better, trial, here))
            residual[:, live] = np.where(better, left - right, residual[:, live])
            damping[live] = np.where(better, np.minimum(1, 4 * damping[live]), damping[live] / 4)
            solved[live] = done
            live = live[~done & (damping[live] > LEAST_DAMPING) & np.isfinite(length)]
        return x, solved


def _inverse(matrices: Floats) -> Floats:
    """Invert a stack of matrices. One that is singular or not finite gives NaN."""
    rows = abs(matrices).max(axis=2, keepdims=True)
    scaled = np.nan_to_num(matrices / rows, posinf=0, neginf=0)
    singular = ~(abs(np.linalg.det(scaled)) > TINY)
    scaled[singular] = np.eye(matrices.shape[1])
    inverse = np.linalg.inv(scaled) / rows.transpose(0, 2, 1)
    inverse[singular] = np.nan
    return np.asarray(inverse)


class _OneTime:
    """Finds one unknown time u by the secant method.

    The variable is the logit of u within its range, and the residual is log(left / right). For a
    production run at constant rates that is a straight line, and it stays mild however long the
    cycle and however fast the growth.
    """

    def __init__(self, sides: Any, low: Floats, high: Floats, scale: Floats, equation: Any) -> None:
        self._sides, self._low, self._high, self._scale = sides, low, high, scale
        self._bounded = bool(np.isfinite(high - low).all())
        self._relative = ZERO not in (equation.left, equation.right)

    def _time(self, members: Ints, z: Floats) -> Floats:
        low, high = self._low[members], self._high[members]
        share = (high - low) / (1 + np.exp(abs(z))) * (abs(z) < END)
        time = np.where(z < 0, low + share, high - share)
        if self._bounded:
            return np.asarray(time)
        after, before = (self._scale[members] * np.exp(x) * (x > -END) for x in (z, -z))
        unbounded = np.where(np.isfinite(high), high - before, after - before)
        return np.where(
            np.isfinite(high - low), time, np.where(np.isfinite(low), low + after, unbounded)
        )

    def _residual(self, members: Ints, z: Floats) -> Floats:
        (left,), (right,) = self._sides(members, [self._time(members, z)])
        if not self._relative:
            return np.asarray(left - right)
        ratio = left / right
        # Its sign is always that of left - right, and sides of unlike sign are infinitely apart.
        size = np.where(ratio > 0, abs(np.log(ratio)), np.inf)
        return np.where(left == right, 0, np.sign(left - right) * size)

    def run(
        self, members: Ints, tolerance: float, trouble: Ints, unsolved: int
    ) -> tuple[Floats, Ints]:
        """Return the times and their faults."""
        negligible = BALANCED * self._relative
        starts = FIRST_POINTS[:, None].repeat(len(members), axis=1)
        values = self._residual(np.tile(members, 2), starts.ravel()).reshape(starts.shape)
        roots = secant(self._residual, members, tuple(starts), tuple(values), tolerance, negligible)
        z, fault = roots.x, np.zeros(len(members), dtype=np.intp)
        if len(lost := (~roots.found).nonzero()[0]):
            z[lost], fault[lost] = self._from_ladder(members[lost], tolerance, trouble, unsolved)
        probed = np.isin(z, [*FIRST_POINTS, *LADDER[1:-1]]) & (fault == faults.NONE)
        if probed.any():
            z[probed] = self._earliest(members[probed], z[probed])
        return self._time(members, z), fault

    def _earliest(self, members: Ints, z: Floats) -> Floats:
        """Bisect for the first of a whole range of roots, as an owned store of size 0 gives."""
        early, late = np.full(len(z), -END), z
        level = self._residual(members, z - 1e-3) == 0
        for _ in range(BISECTIONS if level.any() else 0):
            middle = (early + late) / 2
            met = self._residual(members, middle) == 0
            early, late = np.where(met, early, middle), np.where(met, middle, late)
        return np.where(level, late, z)

    def _from_ladder(
        self, members: Ints, tolerance: float, trouble: Ints, unsolved: int
    ) -> tuple[Floats, Ints]:
        """Bracket the first root. Where there is none, take the end that comes nearest."""
        count, negligible = len(members), BALANCED * self._relative
        values = self._residual(members.repeat(len(LADDER)), np.tile(LADDER, count))
        values = values.reshape(count, -1)
        values[abs(values) <= negligible] = 0
        z = np.where(abs(values[:, 0]) < abs(values[:, -1]), -END, END)
        # An endless range reaches times that nothing can integrate, and that nobody means.
        reach = slice(None if self._bounded else -2)
        blind = np.isnan(values[:, reach]).any(axis=1) & (trouble[members] > 0)
        fault = np.where(blind, trouble[members], unsolved)
        row, step = crossings(values)
        # A root at the start of the range may be trivial, so it is taken last.
        order = np.lexsort((np.where((step == 0) & (values[row, 0] == 0), np.inf, step), row))
        first = order[np.unique(row[order], return_index=True)[1]]
        row, step = row[first], step[first]
        if len(row):
            points, ends = (
                (LADDER[step], LADDER[step + 1]),
                (values[row, step], values[row, step + 1]),
            )
            roots = secant(self._residual, members[row], points, ends, tolerance, negligible)
            z[row] = roots.x
            found = roots.found | self._at_resolution(members[row], roots.x)
            stuck = np.where(trouble[members[row]] > 0, trouble[members[row]], unsolved)
            fault[row] = np.where(found, faults.NONE, stuck)
        return z, fault

    def _at_resolution(self, members: Ints, z: Floats) -> Flags:
        """Say where the time is so near an end that its rounding makes the residual jump."""
        time = self._time(members, z)
        gap = np.minimum(time - self._low[members], self._high[members] - time)
        return np.asarray(gap < 1e7 * EPSILON * abs(time))
