"""Solve for a stock on the panels of a pass, by the cheapest method that its slope allows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from invlib.engine.algebra import as_line, as_polynomial, derivative
from invlib.engine.collocation import newton_collocation
from invlib.engine.features import is_root
from invlib.engine.graph import ONE, ZERO, Expr, number, rate_nodes, stock
from invlib.engine.panels import peak
from invlib.engine.program import Table
from invlib.engine.sampling import Context, Recipe, Rounding, Sampler, Window
from invlib.engine.timeline import Span, Timeline
from invlib.numeric import faults
from invlib.numeric.arrays import Flags, Floats, Ints

COLLOCATION_NODES = 30  # the work of a node that is solved by collocation
HOPELESS_PANELS = 24  # where Newton's method fails on this many panels, more will not help
NEARLY_LINEAR = 1e-4  # Bernoulli's substitution loses its digits for a power this near to 1


@dataclass
class Course:
    """A stock at the nodes, held at its last value beyond each end of its interval.

    Attributes:
        error: Each policy's error, relative to the peak.
        overflow: +1 or -1 where the stock has grown beyond floating-point numbers, else 0; or None.
    """

    level: Floats
    error: Floats
    overflow: Floats | None = None


class _Track:
    """Where one stock lives on a timeline, and which way it is integrated from its anchor."""

    def __init__(self, key: str, timeline: Timeline, context: Context) -> None:
        structure = context.structure
        own, anchor = structure.stocks[key], structure.anchors[key]
        self.key, self.node, self.slope, self.first = key, stock(key), own.slope, anchor.level
        endless = key in structure.origins
        self.span = Span(None, None) if endless else timeline.span(own.start, own.end)
        timeline.mark(anchor.time)
        self.legs: dict[bool, Span] = {}  # by whether the leg runs backwards
        if not timeline.closes(anchor.time) and (endless or anchor.time is not own.end):
            self.legs[False] = Span(timeline.span(anchor.time, anchor.time).start, self.span.end)
        if not timeline.opens(anchor.time) and (endless or anchor.time is not own.start):
            self.legs[True] = Span(self.span.start, timeline.span(anchor.time, anchor.time).end)
        self.legs = self.legs or {False: self.span}


def _flipped(values: Any, backwards: bool) -> Any:
    """Reverse the order of the nodes and the panels, for a leg that runs backwards."""
    return values[..., ::-1, ::-1, :] if backwards else values


class Solver:
    """Solves a group of stocks whose slopes use each other: most often, a single stock.

    - A linear slope, y' = g y + s, has an integrating factor.
    - Bernoulli's, y' = g y + s y^b, is linear in u = y^(1 - b). Where y = 0 also solves it, this
      gives the positive solution.
    - Any other goes to Newton's method on the equations of collocation.

    Attributes:
        rates: What must be sampled before the stocks are solved.
        totals: The totals that it takes.
    """

    def __init__(self, keys: Sequence[str], timeline: Timeline, context: Context) -> None:
        self.tracks = [_Track(key, timeline, context) for key in keys]
        self._context = context
        own = self.tracks[0]
        self._line = as_line(own.slope, own.node) if len(keys) == 1 else None
        self._power: Expr | None = None
        if len(keys) == 1 and not self._line:
            self._find_bernoulli(own)
        self.rates = list(self._line or ())
        self.totals = [track.first for track in self.tracks] + [self._power or ONE]
        if self._line:
            self._rounding = Rounding(self._line[0])
            self._fades = any(node.op == "exp" for node in rate_nodes(self._line[:1]))
        if self._power or not self._line:
            self._prepare_newton(keys)

    def _find_bernoulli(self, own: _Track) -> None:
        powers = as_polynomial(own.slope, own.node) or {}
        if list(powers) == [1, 2] and own.first is not ZERO:  # logistic growth
            self._line, self._power = (powers[2], powers[1]), number(2)
        for node in rate_nodes([own.slope]):
            if node.op in ("^", "sqrt") and node.args[0] is own.node:
                power = node.args[1] if node.op == "^" else number(0.5)
                rest, source = as_line(own.slope, node) or (ONE, ONE)
                nothing, growth = as_line(rest, own.node) or (ONE, ONE)
                if nothing is ZERO and not power.varies and own.key not in source.stocks:
                    self._line, self._power = (source, growth), power

    def _prepare_newton(self, keys: Sequence[str]) -> None:
        self._slopes = [track.slope for track in self.tracks]
        self._jacobian = [
            [derivative(f, track.node) for track in self.tracks] for f in self._slopes
        ]
        wanted = [*self._slopes, *(entry for row in self._jacobian for entry in row)]
        moving = [node for node in rate_nodes(wanted) if not node.stocks.isdisjoint(keys)]
        parts = [*wanted, *(argument for node in moving for argument in node.args)]
        self._fixed = [x for x in dict.fromkeys(parts) if x.stocks.isdisjoint(keys)]
        self._coupled_linearly = all(
            x.stocks.isdisjoint(keys) for row in self._jacobian for x in row
        )
        roots = {x.args[0] for x in rate_nodes(self._slopes) if x.op == "sqrt" or is_root(x)}
        self._rooted = [at for at, track in enumerate(self.tracks) if track.node in roots]
        self._recipe = Recipe(wanted, self._fixed, self._context)
        self.rates += self._fixed
        self.totals += self._recipe.totals

    def solve(self, sampler: Sampler) -> dict[str, Course]:
        """Return each stock's course, and put its level in the sampler's table."""
        table, power = sampler.table, self._power
        linear = self._line and not (power and (abs(1 - table[power]) < NEARLY_LINEAR).any())
        courses: list[Course] = []
        for backwards in self.tracks[0].legs:
            spans = [track.legs.get(backwards, track.span) for track in self.tracks]
            windows = [span.window(sampler.panels, table) for span in spans]
            leg = self._linear if linear else self._nonlinear
            found = leg(sampler, windows, backwards)
            if courses:  # the anchor is inside the interval, and this is the part before it
                before = True if windows[0] is None else windows[0]
                found[0].level = np.where(before, found[0].level, courses[0].level)
                found[0].error += courses[0].error
            courses = found
        for track, course in zip(self.tracks, courses, strict=True):
            window = track.span.window(sampler.panels, table)
            table[track.node] = course.level if window is None else course.level * window
        return {track.key: course for track, course in zip(self.tracks, courses, strict=True)}

    def _linear(self, sampler: Sampler, windows: list[Window], backwards: bool) -> list[Course]:
        assert self._line
        (own,), (window,), panels = self.tracks, windows, sampler.panels
        first = None if own.first is ZERO else sampler.table[own.first]
        dt = -panels.dt if backwards else panels.dt
        if self._power:
            root = 1 - sampler.table[self._power]
            dt, first = dt * root, (np.float64(0) if first is None else first) ** root
        source = _flipped(sampler.values(self._line[0], window) * dt, backwards)
        overflow: Flags | None = None
        if self._line[1] is ZERO:
            level, errors = panels.accumulate(source, first)
            errors = errors[::-1] if backwards else errors
            errors = sampler.without_rounding(errors, self._rounding, window) / peak(level)
        else:
            growth = _flipped(sampler.values(self._line[1], window) * dt, backwards)
            level, errors, overflow = panels.evolve(growth, source, first, self._fades)
            errors = errors[::-1] if backwards else errors
        if self._power:  # below 0, u means that the stock has died out or has blown up
            level = np.where(
                (root > 1) | (root == -1) & (sampler.table[own.first] < 0),
                level,
                np.maximum(level, 0),
            ) ** (1 / root)
            blown = np.isinf(level).any(axis=(0, 1))
            overflow = blown if overflow is None else overflow | blown
        course = self._checked(sampler, own, _flipped(level, backwards), errors, overflow)
        if course.overflow is not None and not self._power:
            trend = source.sum(axis=(0, 1)) + (0 if first is None else first)
            course.overflow *= np.where(trend < 0, -1, 1)
        return [course]

    def _nonlinear(self, sampler: Sampler, windows: list[Window], backwards: bool) -> list[Course]:
        panels, tracks = sampler.panels, self.tracks
        count = panels.dt.shape[2]
        inside = np.array([np.ones_like(panels.start) if x is None else x for x in windows])
        dt = (-1 if backwards else 1) * panels.dt * inside[:, None]
        fixed = {node: sampler.table[node] for node in (*self._fixed, *self._recipe.totals)}
        for node in self._fixed:
            if node.varies:  # a rate may be infinite at the end of a panel
                fixed[node] = sampler.values(node, np.asarray(inside.any(axis=0)))

        def linearised(levels: Floats, members: Ints) -> tuple[Floats, Floats]:
            table: Table = {x: y[..., members] if y.ndim else y for x, y in fixed.items()}
            active, step = inside[:, None][..., members], dt[..., members]
            levels = _flipped(levels, backwards) * active
            table.update(zip((track.node for track in tracks), levels, strict=True))
            self._recipe.run(table, sampler.effort)
            slopes, jacobian = np.empty_like(step), np.empty((len(tracks), *step.shape))
            for i, row in enumerate(self._jacobian):
                slopes[i] = table[self._slopes[i]]
                for j, entry in enumerate(row):
                    jacobian[i, j] = table[entry]
            moving = step != 0
            slopes = np.where(moving, slopes * step, 0)
            jacobian = np.where(moving[:, None] & (active != 0), jacobian * step[:, None], 0)
            return _flipped(slopes, backwards), _flipped(jacobian, backwards)

        first = np.array([np.broadcast_to(sampler.table[track.first], count) for track in tracks])
        tolerance = sampler.effort.accuracy.tolerance
        levels, errors, overflow, failed = newton_collocation(
            panels, linearised, first, _flipped(dt, backwards), tolerance, self._coupled_linearly
        )
        for at in self._rooted:  # a dip below 0 that is mere error must not spoil a root of it
            doubt = errors.sum(axis=0).clip(max=1) * peak(levels[at])
            levels[at][(levels[at] < 0) & (levels[at] > -10 * doubt)] = 0
        sampler.effort.nodes += COLLOCATION_NODES * levels.size
        if panels.dt.shape[1] > HOPELESS_PANELS:
            sampler.flag(np.isin(np.arange(count), failed), faults.UNRESOLVED)
        errors = (errors[::-1] if backwards else errors) / len(tracks)
        return [
            self._checked(sampler, track, level, errors.copy(), overflow)
            for track, level in zip(tracks, _flipped(levels, backwards), strict=True)
        ]

    def _checked(
        self, sampler: Sampler, track: _Track, level: Floats, errors: Floats, overflow: Flags | None
    ) -> Course:
        """Record a stock's errors. One that overflows is set to 0, to spare what follows."""
        course = Course(level, errors.sum(axis=0))
        if not np.isfinite(course.error.sum()) or (overflow is not None and overflow.any()):
            overflow = np.zeros(level.shape[2], dtype=bool) if overflow is None else overflow
            failed = overflow | ~np.isfinite(level).all(axis=(0, 1))
            sampler.flag(overflow, self._context.overflow(track.key))
            errors[:, failed] = np.where(np.isfinite(errors[:, failed]), errors[:, failed], 1)
            errors[:, failed & ~(errors.sum(axis=0) >= 1)] = 1
            level[..., failed], course.overflow = 0, overflow.astype(float)
        sampler.errors += errors
        return course
