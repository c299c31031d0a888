"""The loss of a policy, with the checks that say whether it is admissible."""

from collections.abc import Sequence
from dataclasses import dataclass

from invlib.engine import graph
from invlib.engine.algebra import magnitude
from invlib.engine.cases import Margin, Switch
from invlib.engine.graph import Expr, call, name, ordered
from invlib.engine.layout import Context, unreal_sources
from invlib.engine.plan import Routine
from invlib.engine.statement import Statement
from invlib.kernel import Record
from invlib.numeric import faults


@dataclass(frozen=True)
class Check:
    """A policy has this fault if `value` is negative. The `edges` are margins that show as much.

    Beyond a `wall` the loss cannot be continued.
    """

    value: Expr
    fault: int
    edges: tuple[Margin, ...] = ()
    wall: bool = False


class Evaluator:
    """What the kernel needs to compute the loss, some checks and some results.

    Attributes:
        edge_faults: The fault that lies beyond each margin; none for those of a switch.
    """

    def __init__(
        self,
        context: Context,
        statement: Statement,
        switches: Sequence[Switch],
        checks: Sequence[Check],
        results: Sequence[str],
    ) -> None:
        layout, structure, named = context.layout, context.structure, statement.results
        sizes = (call("abs", part) for part in statement.parts)
        gross = graph.total(sizes) if statement.parts else magnitude(statement.loss)
        margins = [margin for check in checks for margin in check.edges]
        self.edge_faults = [check.fault for check in checks for _ in check.edges]
        for at in range(len(switches)):
            margins += [Margin(named[f"margin {at} {x}"], named[f"slack {at} {x}"]) for x in (0, 1)]
            self.edge_faults += [faults.NONE] * 2
        outputs = [*(x.value for x in margins), *(x.slack for x in margins)]
        outputs += [
            named[key] for key in (*(f"switch {x}" for x in range(len(switches))), *results)
        ]
        more = [statement.loss, gross, *(x.value for x in checks), *map(name, structure.unknowns)]
        early = [
            x.value
            for x in checks
            if not (x.edges or x.value.reads or structure.unknowns_of(x.value))
            and not any(node.op in graph.CALCULUS for node in ordered([x.value]))
        ]
        self.record = Record(
            routine=Routine(context, outputs, more).record,
            loss=layout.slot(statement.loss),
            gross=layout.slot(gross),
            margins=len(margins),
            held=layout.slots(switch.held for switch in switches),
            screen=layout.program(early),
            early=layout.slots(early),
            checks=[
                y for x in checks for y in (layout.slot(x.value), x.fault, len(x.edges), x.wall)
            ],
            unreals=unreal_sources(statement.loss, layout.slot, context),
        )
