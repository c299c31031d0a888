"""Recognise two linear stocks that meet at an unknown time. kernel/engine/meeting.c finds it."""

from invlib.engine.algebra import as_line
from invlib.engine.graph import CALCULUS, TIME, name, rate_nodes, stock
from invlib.engine.layout import Context
from invlib.engine.sampling import TOTALS, totals_in
from invlib.engine.structure import Block
from invlib.kernel import Record

_SLOTS = ("source", "growth", "other_source", "other_growth", "start", "end", "first", "last")


def meeting(block: Block, context: Context, overruns: bool) -> Record | None:
    """Return the solver of a block, if it is one condition A(u) = B(u) of this kind.

    If it `overruns`, a time just past the end is given as it is, for a rule to refuse.
    """
    structure, layout = context.structure, context.layout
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
    return Record(
        setup=layout.program([*ends, *totals_in(lines)]),
        rates=layout.program(lines, TOTALS),
        time=layout.slot(TIME),
        **dict(zip(_SLOTS, layout.slots([*lines, *ends]), strict=True)),
        flipped=flipped,
        constant=not any(x.varies for x in lines) and lines[1] is lines[3],
        overruns=overruns,
    )
