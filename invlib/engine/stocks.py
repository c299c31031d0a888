"""Choose the cheapest method that a stock's slope allows."""

from collections.abc import Sequence

from invlib.engine.algebra import as_line, as_polynomial, derivative
from invlib.engine.features import is_root
from invlib.engine.graph import ONE, ZERO, Expr, number, rate_nodes, stock
from invlib.engine.layout import NOWHERE, Context
from invlib.engine.sampling import Sampler, cancels, totals_in
from invlib.engine.timeline import Span, Timeline
from invlib.kernel import Record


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

    def record(self, sampler: Sampler, course: int, rooted: bool) -> Record:
        layout = sampler.layout
        return Record(
            course=course,
            level=sampler.operand(self.node),
            first=layout.slot(self.first),
            overflow=sampler.context.overflow(self.key),
            rooted=rooted,
            **self.span.fields(layout),
            **self.legs.get(False, self.span).fields(layout, "forwards_from", "forwards_to"),
            **self.legs.get(True, self.span).fields(layout, "backwards_from", "backwards_to"),
        )


class Solver:
    """Solves a group of stocks whose slopes use each other: most often, a single stock.

    - A linear slope, y' = g y + s, has an integrating factor.
    - Bernoulli's, y' = g y + s y^b, is linear in u = y^(1 - b). Where y = 0 also solves it, this
      gives the positive solution.
    - Any other goes to Newton's method on the equations of collocation.

    Attributes:
        rates: What must be sampled before the stocks are solved.
        linear: Whether the first of these methods is all that it needs.
    """

    def __init__(self, keys: Sequence[str], timeline: Timeline, context: Context) -> None:
        self.tracks = [_Track(key, timeline, context) for key in keys]
        own = self.tracks[0]
        self._line = as_line(own.slope, own.node) if len(keys) == 1 else None
        self._power: Expr | None = None
        if len(keys) == 1 and not self._line:
            self._find_bernoulli(own)
        self.rates = list(self._line or ())
        self.linear = bool(self._line and not self._power)
        self._slopes = [track.slope for track in self.tracks]
        self._jacobian: list[Expr] = []
        self._fixed: list[Expr] = []
        if not self.linear:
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
        self._jacobian = [derivative(f, x.node) for f in self._slopes for x in self.tracks]
        wanted = [*self._slopes, *self._jacobian]
        moving = [node for node in rate_nodes(wanted) if not node.stocks.isdisjoint(keys)]
        parts = [*wanted, *(argument for node in moving for argument in node.args)]
        self._fixed = [x for x in dict.fromkeys(parts) if x.stocks.isdisjoint(keys)]
        self.rates += self._fixed

    def record(self, sampler: Sampler, courses: list[str]) -> Record:
        """Return the solver for the kernel. `courses` are all the stocks of the pass, in order."""
        layout, own = sampler.layout, self.tracks[0]
        source, growth = self._line or (ZERO, ZERO)
        sampler.totals += [*(track.first for track in self.tracks), self._power or ONE]
        roots = {x.args[0] for x in rate_nodes(self._slopes) if x.op == "sqrt" or is_root(x)}
        found = Record(
            rates=sampler.program(self.rates),
            tracks=[x.record(sampler, courses.index(x.key), x.node in roots) for x in self.tracks],
            forwards=False in own.legs,
            backwards=True in own.legs,
            source=sampler.rate(source, growth is ZERO and cancels(source)) if self._line else None,
            growth=None if growth is ZERO else sampler.rate(growth),
            fades=any(node.op == "exp" for node in rate_nodes([source])),
            power=layout.slot(self._power) if self._power else NOWHERE,
            slopes=None if self.linear else self._for_newton(sampler),
        )
        sampler.known.update(track.node for track in self.tracks)
        return found

    def _for_newton(self, sampler: Sampler) -> Record:
        wanted, keys = [*self._slopes, *self._jacobian], [track.key for track in self.tracks]
        sampler.totals += totals_in(wanted)
        return Record(
            fixed=[sampler.rate(x) for x in self._fixed if x.varies],
            rates=sampler.program(wanted, set(sampler.known)),
            slopes=[sampler.operand(x) for x in self._slopes],
            jacobian=[sampler.operand(x) for x in self._jacobian],
            linear=all(x.stocks.isdisjoint(keys) for x in self._jacobian),
        )
