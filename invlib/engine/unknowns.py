"""Prepare the search for the unknown times and levels of a block of conditions."""

import numpy as np

from invlib.engine.algebra import Line, as_line
from invlib.engine.graph import ONE, TIME, ZERO, Expr, call, name, ordered, replace
from invlib.engine.layout import Context
from invlib.engine.meeting import meeting
from invlib.engine.program import is_input
from invlib.engine.statement import Stock
from invlib.engine.structure import Block, Structure
from invlib.kernel import Record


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


def _riskiest_first(sides: list[Expr], structure: Structure) -> list[Expr]:
    """A stock that runs backwards may overflow, and then no effort is spent on the others."""
    backwards = {key for key, x in structure.stocks.items() if structure.anchors[key].time is x.end}
    return sorted(sides, key=lambda side: side.reads.isdisjoint(backwards))


class Unknowns:
    """The step that solves one block. A policy with no solution gets the fault `unsolved`.

    Attributes:
        inputs: The nodes that must have values when it runs.
    """

    def __init__(self, block: Block, context: Context, unsolved: int, overruns: bool) -> None:
        structure, layout = context.structure, context.layout
        self.inputs, outputs = needs_of(block, structure), [name(key) for key in block.unknowns]
        sides = [side for equation in block.equations for side in (equation.left, equation.right)]
        limits = [
            (at, line)
            for at, key in enumerate(block.unknowns)
            for line in _limits(key, block, structure)
        ]
        landmarks = _landmarks(structure)
        before = np.array([[structure.precedes(x, y) for x in outputs] for y in outputs])
        self.record = Record(
            **layout.step("unknowns", self.inputs, outputs),
            plan=context.plan(_riskiest_first(sides, structure), [*self.inputs, *outputs]),
            left=layout.slots(sides[::2]),
            right=layout.slots(sides[1::2]),
            timed=[key not in structure.levels for key in block.unknowns],
            bounds=layout.program([*(x for _, line in limits for x in line), *landmarks]),
            limits=[x for at, line in limits for x in (at, *layout.slots(line))],
            pairs=np.argwhere(before & ~np.eye(len(before), dtype=bool)).ravel().tolist(),
            landmarks=layout.slots(landmarks),
            places=before.sum(axis=1) / (before.sum(axis=1) + before.sum(axis=0)),
            unsolved=unsolved,
            relative=ZERO not in sides[:2],
            meeting=meeting(block, context, overruns),
        )
