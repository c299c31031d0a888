"""The order of the work for some totals: arithmetic, roots and passes over time."""

from collections.abc import Callable, Sequence

import numpy as np

from invlib import kernel
from invlib.engine import chebyshev
from invlib.engine.graph import CALCULUS, Expr, ordered
from invlib.engine.layout import Context
from invlib.engine.phase import into_passes, phase
from invlib.engine.structure import Block
from invlib.engine.unknowns import Unknowns
from invlib.kernel import Record
from invlib.numeric.arrays import Floats


def plan(
    targets: Sequence[Expr],
    given: Sequence[Expr],
    context: Context,
    solver_of: Callable[[Block], Unknowns],
) -> Record:
    """Return what computes some totals from the model's inputs, and from others that are `given`.

    The steps are taken in layers. All the integrals and levels that are ready in one layer share
    as few passes as they can, so a stock is solved again only for an integral that needs a result
    of its first pass.
    """
    structure, known = context.structure, set(given)
    blocks = {key: block for block in structure.blocks for key in block.unknowns}
    needs: dict[Expr, list[Expr]] = {}

    def inputs(node: Expr) -> list[Expr]:
        if node not in known and node.op in CALCULUS:
            needs[node] = structure.inputs(node.args)
        elif node not in known and node.value in blocks:
            needs[node] = solver_of(blocks[node.value]).inputs
        return needs.get(node, [])

    depth: dict[Expr, int] = {}
    for node in ordered(structure.inputs(targets), inputs):
        if node in needs:
            depth[node] = 1 + max((depth.get(x, 0) for x in needs[node]), default=0)
    steps: list[Record] = []
    for layer in sorted(set(depth.values())):
        ready = [node for node in depth if depth[node] == layer]
        unknowns = dict.fromkeys(blocks[node.value] for node in ready if node.op == "name")
        steps += [solver_of(block).record for block in unknowns]
        passes = into_passes([node for node in ready if node.op != "name"], structure)
        steps += [phase(totals, context) for totals in passes]
    return Record(steps=steps, program=context.layout.program(targets))


class Routine:
    """A plan for some `outputs`, and for `more` totals that are left in the table, ready to run."""

    def __init__(
        self, context: Context, outputs: Sequence[Expr], more: Sequence[Expr] = ()
    ) -> None:
        layout, self.width = context.layout, len(outputs)
        layout.slots(more)
        self.record = Record(
            plan=context.plan([*outputs, *more]),
            outputs=layout.slots(outputs),
            table=(table := layout.table()),
            slots=len(table),
            steps=layout.steps,
            ends=chebyshev.rule(chebyshev.ENDS),
            coarse=chebyshev.rule(chebyshev.COARSE),
            fine=chebyshev.rule(chebyshev.FINE),
        )

    def __call__(self, inputs: Floats) -> Floats:
        """Map the system's inputs, as (policy, input), to the outputs, as (policy, output)."""
        outputs = np.empty((len(inputs), self.width))
        count, width = inputs.shape
        task = Record(routine=self.record, count=count, width=width, inputs=inputs, outputs=outputs)
        kernel.call("totals", task)
        return outputs
