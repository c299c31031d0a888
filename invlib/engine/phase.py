"""A pass over time: solve some stocks, then take the integrals and levels that rest on them."""

from collections.abc import Iterable, Sequence
from typing import Any

from invlib.engine.algebra import vanishing_stocks
from invlib.engine.features import Features
from invlib.engine.graph import CALCULUS, Expr, call, ordered, outer_args, rate_nodes
from invlib.engine.layout import Context
from invlib.engine.relations import components, reach
from invlib.engine.sampling import Sampler, cancels
from invlib.engine.stocks import Solver
from invlib.engine.structure import Structure
from invlib.engine.timeline import Span, Timeline
from invlib.kernel import Record

_KINDS = ("integral", "highest", "lowest")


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


def phase(totals: Sequence[Expr], context: Context) -> Record:
    """Return the pass that gives some `integral`, `at`, `lowest` and `highest` nodes."""
    structure, layout = context.structure, context.layout
    keys = stocks_behind((node.args[0] for node in totals), structure)
    timeline = _timeline_of(totals, keys, structure)
    solvers = [Solver(group, timeline, context) for group in structure.groups if group[0] in keys]
    tracks = [track for solver in solvers for track in solver.tracks]
    spans = {node: timeline.span(*node.args[1:]) for node in totals if node.op != "at"}
    timeline.mark(*(node.args[1] for node in totals if node.op == "at"))

    rates = [node.args[0] for node in spans]
    sampled = [*(rate for solver in solvers for rate in solver.rates), *rates]
    shaping = [*sampled, *(track.slope for track in tracks)]
    features = Features([*shaping, *_nested_kinks(shaping, structure)])
    timeline.mark(*features.breaks)
    exponents = [x for x in features.exponents if not x.stocks and x.varies]
    sampler, courses = Sampler(context), [track.key for track in tracks]
    clock = sampler.clock(features, set(rate_nodes([*sampled, *exponents])))
    stages = [solver.record(sampler, courses) for solver in solvers]
    program = sampler.program([*rates, *exponents])
    sums = [_total(node, span, sampler, courses) for node, span in spans.items()]
    levels = [_level(node, timeline, sampler, courses) for node in totals if node.op == "at"]
    times = [*timeline.starts, *timeline.ends, *timeline.marks]
    return Record(
        **layout.step("phase", structure.inputs(x for node in totals for x in node.args), totals),
        setup=layout.program([*times, *sampler.totals]),
        starts=layout.slots(timeline.starts),
        ends=layout.slots(timeline.ends),
        marks=layout.slots(timeline.marks),
        clock=clock,
        solvers=stages,
        rates=program,
        exponents=[sampler.operand(x) for x in exponents],
        levels=levels,
        totals=sums,
        registers=len(sampler.registers),
        courses=len(courses),
        steady=not spans and all(x.linear for x in solvers) and _are_steady(sampled, features),
    )


def _timeline_of(totals: Sequence[Expr], keys: set[str], structure: Structure) -> Timeline:
    """Cover the stocks, and the limits of any rate that does not vanish with one of them."""
    stocks = [own for key, own in structure.stocks.items() if key in keys]
    starts, ends = [own.start for own in stocks], [own.end for own in stocks]
    for node in totals:
        limits = node.args[1:]
        if not vanishing_stocks(node.args[0]) - structure.origins.keys():
            forwards = structure.precedes(limits[0], limits[-1])
            starts += limits[:1] if forwards else limits
            ends += limits[-1:] if forwards else limits
    return Timeline(starts, ends, structure)


def _are_steady(rates: Iterable[Expr], features: Features) -> bool:
    """Say whether rates change only at the knots, so that a stock has a closed form."""
    nodes = ordered(rates, lambda x: x.args if x.varies and x not in features.steps else ())
    return not any(x.varies and (x.op in CALCULUS or not x.args) for x in nodes)


def _total(node: Expr, span: Span, sampler: Sampler, courses: list[str]) -> Record:
    rate = node.args[0]
    return Record(
        result=sampler.layout.slot(node),
        kind=_KINDS.index(node.op),
        **span.fields(sampler.layout),
        rate=sampler.rate(rate, node.op == "lowest" or cancels(rate)),
        courses=[courses.index(key) for key in sorted(rate.stocks)],
        rules_out=not node.reads,
    )


def _level(node: Expr, timeline: Timeline, sampler: Sampler, courses: list[str]) -> Record:
    structure, layout = sampler.context.structure, sampler.layout
    key, time = node.args[0].value, node.args[1]
    own, endless = structure.stocks[key], key in structure.origins
    within = structure.precedes(own.start, time) and structure.precedes(time, own.end)
    sampler.totals += [time, own.start, own.end]
    return Record(
        result=layout.slot(node),
        course=courses.index(key),
        time=layout.slot(time),
        first=timeline.opens(time) or (time is own.start and not endless),
        last=timeline.closes(time) or (time is own.end and not endless),
        **(Span(None, None) if within or endless else Span(own.start, own.end)).fields(layout),
    )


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
