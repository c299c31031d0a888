"""A pass over time: solve some stocks, then take the integrals and levels that rest on them."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np

from invlib.engine.algebra import vanishing_stocks
from invlib.engine.features import Features
from invlib.engine.graph import CALCULUS, Expr, call, outer_args, rate_nodes
from invlib.engine.panels import Panels, peak
from invlib.engine.program import Program, Table
from invlib.engine.quadrature import Effort, Measured, Quality, integrate
from invlib.engine.relations import components, reach
from invlib.engine.sampling import Clock, Context, Recipe, Rounding, Sampler
from invlib.engine.stocks import Course, Solver
from invlib.engine.structure import Structure
from invlib.engine.timeline import Timeline
from invlib.numeric.arrays import ROUNDING, TINY, Flags, Floats
from invlib.numeric.evaluation import TIE

# A rate that rests on a stock is not negative within these multiples of its errors.
TAIL_ALLOWANCE, ERROR_ALLOWANCE = 50, 10


def stocks_behind(rates: Iterable[Expr], structure: Structure) -> set[str]:
    """Return the stocks that must be solved on the same panels as some rates."""
    uses = {key: own.slope.stocks for key, own in structure.stocks.items()}
    return reach((key for rate in rates for key in rate.stocks), uses)


def into_passes(totals: Sequence[Expr], structure: Structure) -> list[list[Expr]]:
    """Group integrals and levels: those that share a stock, or the interval of one, go together."""
    keys: dict[Expr, list[Any]] = {
        node: sorted(stocks_behind(node.args[:1], structure)) for node in totals
    }
    solved = (structure.stocks[key] for stocks in keys.values() for key in stocks)
    intervals = {(own.start, own.end): own.name for own in solved}
    edges: dict[Any, list[Any]] = {}
    for node, stocks in keys.items():
        edges[node] = stocks or [intervals.get((node.args[1], node.args[2]), node.args[1:])]
        for key in edges[node]:
            edges.setdefault(key, []).append(node)
    return [[x for x in group if isinstance(x, Expr)] for group in components(edges)]


class Phase:
    """Gives some totals in one pass: `integral`, `at`, `lowest` and `highest` nodes.

    Attributes:
        inputs: The nodes that must be in the table when it runs.
        outputs: The totals that it adds.
    """

    def __init__(self, totals: Sequence[Expr], context: Context) -> None:
        structure = context.structure
        self.outputs, self._context = list(totals), context
        self._over = [node for node in totals if node.op != "at"]
        rates = [node.args[0] for node in self._over]
        keys = stocks_behind((node.args[0] for node in totals), structure)
        self._timeline = timeline = self._timeline_of(keys, structure)
        groups = [group for group in structure.groups if group[0] in keys]
        solvers = [Solver(group, timeline, context) for group in groups]
        self._spans = {node: timeline.span(*node.args[1:]) for node in self._over}
        self._roundings = {node: Rounding(node.args[0]) for node in self._over}
        self._levels = [_Level(node, timeline, structure) for node in totals if node.op == "at"]

        sampled = [*(rate for solver in solvers for rate in solver.rates), *rates]
        slopes = [structure.stocks[key].slope for group in groups for key in group]
        features = Features([*sampled, *slopes, *_nested_kinks([*sampled, *slopes], structure)])
        timeline.mark(*features.breaks)
        self._exponents = [x for x in features.exponents if not x.stocks and x.varies]
        used = set(rate_nodes([*sampled, *self._exponents]))
        self._exponents = [x for x in self._exponents if x in used]
        self._clock = Clock(features, used)
        known = list(self._clock.nodes)
        self._stages: list[tuple[Recipe, Solver]] = []
        for solver in solvers:
            self._stages.append((recipe := Recipe(solver.rates, known, context), solver))
            known += [*recipe.nodes, *(track.node for track in solver.tracks)]
        self._recipe = Recipe([*rates, *self._exponents], known, context)

        self.inputs = structure.inputs(argument for node in totals for argument in node.args)
        needed = [*timeline.totals, *self._clock.totals, *self._recipe.totals, *self.inputs]
        needed += [x for recipe, solver in self._stages for x in (*recipe.totals, *solver.totals)]
        needed += [x for level in self._levels for x in level.totals]
        self._needed = list(dict.fromkeys(needed))
        self._setup = Program(self._needed)

    def _timeline_of(self, keys: set[str], structure: Structure) -> Timeline:
        """Cover the stocks, and the limits of any rate that does not vanish with one of them."""
        stocks = [own for key, own in structure.stocks.items() if key in keys]
        starts, ends = [own.start for own in stocks], [own.end for own in stocks]
        for node in self.outputs:
            limits = node.args[1:]
            if not vanishing_stocks(node.args[0]) - structure.origins.keys():
                forwards = structure.precedes(limits[0], limits[-1])
                starts += limits[:1] if forwards else limits
                ends += limits[-1:] if forwards else limits
        return Timeline(starts, ends, structure)

    def run(self, table: Table, count: int, effort: Effort, wanted: Flags | bool) -> Quality:
        """Add the totals to the table."""
        self._setup.run(table)
        totals, quality = integrate(
            partial(self._measure, effort),
            self._timeline.knots(table, count),
            {node: table[node] for node in self._needed},
            effort,
            wanted,
            self,
        )
        table.update(totals)
        return quality

    def _measure(self, effort: Effort, panels: Panels, table: Table, again: bool) -> Measured:
        sampler = Sampler(panels, table, self._context, effort, again)
        self._clock.run(table, panels)
        courses: dict[str, Course] = {}
        for recipe, solver in self._stages:
            recipe.run(table, effort)
            courses |= solver.solve(sampler)
        self._recipe.run(table, effort)
        for exponent in self._exponents:
            sampler.resolve(table[exponent])
        totals = {level.node: level.read(panels, table, courses) for level in self._levels}
        ruled_out: Any = False
        for node in self._over:
            if node.op == "integral":
                totals[node] = self._integral(node, sampler)
            elif node.op == "highest":
                totals[node] = panels.maximum(self._samples(node, sampler))
            else:
                totals[node] = self._lowest(node, sampler, courses)
                ruled_out |= (totals[node] < 0) & (not node.reads)
        return Measured(totals, sampler.errors, sampler.fault, ruled_out)

    def _samples(self, node: Expr, sampler: Sampler) -> Floats:
        window = self._spans[node].window(sampler.panels, sampler.table)
        return np.broadcast_to(sampler.values(node.args[0], window), sampler.panels.dt.shape)

    def _integral(self, node: Expr, sampler: Sampler) -> Floats:
        panels, span = sampler.panels, self._spans[node]
        window = span.window(panels, sampler.table)
        backwards = span.reversed_window(panels, sampler.table)
        if window is not None and backwards is not None:
            window = window | backwards
        parts, errors = panels.integrals(sampler.values(node.args[0], window) * panels.dt)
        errors = sampler.without_rounding(errors, self._roundings[node], window)
        sampler.errors += errors / (abs(parts).sum(axis=0) + TINY)
        return np.asarray(
            (parts if backwards is None else np.where(backwards, -parts, parts)).sum(0)
        )

    def _lowest(self, node: Expr, sampler: Sampler, courses: dict[str, Course]) -> Floats:
        """Return the least sample of a rate, lifted by what its errors could account for."""
        samples = self._samples(node, sampler)
        least = samples.min(axis=(0, 1))
        if not least.min() < 0:
            return np.asarray(least)
        allowance = self._roundings[node](sampler.table)
        if stocks := node.args[0].stocks:
            error = sum(courses[key].error for key in stocks) + ROUNDING
            allowance = allowance + TAIL_ALLOWANCE * sampler.panels.tail(samples)
            allowance = allowance + ERROR_ALLOWANCE * error * peak(samples)
        return np.asarray((samples + allowance).min(axis=(0, 1)))


def _nested_kinks(rates: Iterable[Expr], structure: Structure) -> list[Expr]:
    """Return comparisons that change where a moving limit passes an end of a stock's interval."""
    return [
        call("<", limit, end)
        for node in rate_nodes(rates)
        if node.op in CALCULUS
        for key in sorted(node.args[0].reads)
        for end in (structure.stocks[key].start, structure.stocks[key].end)
        for limit in outer_args(node)
        if limit.varies
    ]


class _Level:
    """A stock's level at one time, which is a knot of the timeline."""

    def __init__(self, node: Expr, timeline: Timeline, structure: Structure) -> None:
        self.node, self._key, self._time = node, node.args[0].value, node.args[1]
        own, time = structure.stocks[self._key], self._time
        endless = self._key in structure.origins
        timeline.mark(time)
        self._first = timeline.opens(time) or (time is own.start and not endless)
        self._last = timeline.closes(time) or (time is own.end and not endless)
        within = structure.precedes(own.start, time) and structure.precedes(time, own.end)
        self._interval = () if within or endless else (own.start, own.end)
        self.totals = [time, *self._interval]

    def read(self, panels: Panels, table: Table, courses: dict[str, Course]) -> Floats:
        course, time = courses[self._key], table[self._time]
        if self._first or self._last:
            level = course.level[0, 0] if self._first else course.level[-1, -1]
        else:
            passed = (panels.end <= time).sum(axis=0)
            level = course.level[-1, passed - 1, np.arange(len(passed))]
            level = np.where(passed == 0, course.level[0, 0], level)
        if course.overflow is not None:
            level = np.where(course.overflow == 0, level, course.overflow * np.inf)
        if self._interval:
            start, end = (table[node] for node in self._interval)
            tie = TIE * (abs(start) + abs(end))
            level = np.where((time >= start - tie) & (time <= end + tie), level, 0)
        return np.asarray(level)
