"""How the rates of a pass are sampled at its nodes."""

from collections.abc import Container, Iterable, Sequence
from typing import Any

from invlib.engine.algebra import magnitude
from invlib.engine.features import Features
from invlib.engine.graph import CALCULUS, TIME, Expr, call, name, ordered, outer_args, rate_nodes
from invlib.engine.layout import Context, instruction, operations, unreal_sources
from invlib.kernel import Record


class _Totals(Container[Expr]):
    def __contains__(self, node: Any) -> bool:
        return not node.varies


TOTALS = _Totals()


def totals_in(rates: Iterable[Expr]) -> list[Expr]:
    """Return the largest totals of which some rates are made."""
    nodes = ordered(rates, lambda node: outer_args(node) if node.varies else ())
    return [node for node in nodes if not node.varies]


class Sampler:
    """Gives each rate of one pass a register, and writes the programs that fill them.

    Attributes:
        known: The rates that have been sampled so far.
        totals: The totals that those take.
    """

    def __init__(self, context: Context) -> None:
        self.context, self.layout = context, context.layout
        self.registers: dict[Expr, int] = {}
        self.known: set[Expr] = set()
        self.totals: list[Expr] = []

    def operand(self, node: Expr) -> int:
        """Return a total's slot, or a rate's register as a negative number."""
        if not node.varies:
            return self.layout.slot(node)
        return self.registers.setdefault(node, ~len(self.registers))

    def clock(self, features: Features, used: Container[Expr]) -> Record:
        """Sample the time, and what must be taken from the ends of a segment and not from `t`."""
        layout = self.layout
        shifts = {node: x for node, x in features.shifts.items() if node in used}
        steps = [node for node in features.steps if node in used]
        self.known |= {TIME, *shifts, *steps}
        self.totals += [*totals_in([*shifts, *steps]), *shifts.values()]
        return Record(
            time_slot=layout.slot(TIME),
            time=self.operand(TIME) if TIME in used else 0,
            at_ends=layout.program(shifts, TOTALS),
            at_middle=layout.program(steps, TOTALS),
            shifts=[x for y in shifts.items() for x in (*layout.slots(y), self.operand(y[0]))],
            steps=[x for node in steps for x in (layout.slot(node), self.operand(node))],
        )

    def program(self, rates: Sequence[Expr], known: set[Expr] | None = None) -> list[Any]:
        """Return what samples some rates, and add them to those that are known, or to `known`."""
        sampled = self.known if known is None else known
        self.totals += totals_in(rates) if known is None else []
        words: list[Any] = []
        for node in ordered(
            rates, lambda x: outer_args(x) if x.varies and x not in sampled else ()
        ):
            if node.varies and node.args and node not in sampled:
                words += (
                    self._nested(node) if node.op in CALCULUS else instruction(node, self.operand)
                )
                sampled.add(node)
        return words

    def _nested(self, node: Expr) -> list[Any]:
        """An integral or a level whose limits move with `t` is an inner plan, run at each node."""
        depth = len(repr(node))  # an inner one is shorter, so its limits get other names
        limits = [name(f"limit {at} of {depth}") for at in range(len(node.args) - 1)]
        inner, totals = (
            call(node.op, node.args[0], *limits),
            self.context.structure.inputs(node.args[:1]),
        )
        self.totals += totals
        nested = Record(
            plan=self.context.plan([inner], totals),
            limits=self.layout.slots(limits),
            operands=[self.operand(x) for x in node.args[1:]],
            result=self.layout.slot(inner),
        )
        return [operations()["nested"], self.operand(node), nested, 0, 0]

    def rate(self, rate: Expr, rounding: bool = False) -> Record:
        """Return a rate that has been sampled, with the means to find its `rounding` error."""

        def computed(node: Expr) -> int | None:
            return self.operand(node) if node in self.known or not node.varies else None

        return Record(
            operand=self.operand(rate),
            unreals=unreal_sources(rate, computed, self.context),
            rounding=self._rounding(rate) if rounding else None,
        )

    def _rounding(self, rate: Expr) -> Record:
        size = magnitude(rate, deep=True)
        return Record(
            totals=self.layout.program(totals_in([size])),
            rates=self.program([size], set(self.known)),
            size=self.operand(size),
        )


def cancels(rate: Expr) -> bool:
    """Say whether a rate has a difference, and so may have more than a rounding's error."""
    return any(node.op in ("-", "neg") for node in rate_nodes([rate]))
