"""The order of the work for some totals: arithmetic, roots and passes over time."""

from collections.abc import Callable, Sequence
from typing import Protocol

import numpy as np

from invlib.engine.graph import CALCULUS, Expr, ordered
from invlib.engine.phase import Phase, into_passes
from invlib.engine.program import Program, Table
from invlib.engine.quadrature import Effort, Quality
from invlib.engine.sampling import Context
from invlib.engine.structure import Block
from invlib.numeric import faults
from invlib.numeric.arrays import Flags, select

WORTH_SHARING = 400  # policies, below which looking for repeats costs more than it saves
MOST_DISTINCT = 0.7
_MIX = np.uint64(0x9E3779B97F4A7C15)  # 2^64 over the golden ratio, which scatters bits well


class Step(Protocol):
    """Adds its outputs to a table that holds its inputs."""

    inputs: list[Expr]
    outputs: list[Expr]

    def run(self, table: Table, count: int, effort: Effort, wanted: Flags | bool) -> Quality: ...


class Plan:
    """Computes some totals from the model's inputs, and from other totals that are `given`.

    The steps are taken in layers. All the integrals and levels that are ready in one layer share
    as few passes as they can, so a stock is solved again only for an integral that needs a result
    of its first pass.
    """

    def __init__(
        self,
        targets: Sequence[Expr],
        given: Sequence[Expr],
        context: Context,
        solver_of: Callable[[Block], Step],
    ) -> None:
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
        self._steps: list[Step] = []
        for layer in sorted(set(depth.values())):
            ready = [node for node in depth if depth[node] == layer]
            unknowns = dict.fromkeys(blocks[node.value] for node in ready if node.op == "name")
            self._steps += map(solver_of, unknowns)
            passes = into_passes([node for node in ready if node.op != "name"], structure)
            self._steps += [Phase(totals, context) for totals in passes]
        self._program = Program(targets)

    def run(self, table: Table, count: int, effort: Effort, wanted: Flags | bool = True) -> Quality:
        """Add the targets to the table. Policies that are not `wanted` get no effort."""
        quality = Quality()
        for step in self._steps:
            found = _once_each(step, table, count, effort, wanted)
            quality.merge(found)
            if step is not self._steps[-1] and found.fault.any():
                wanted = np.logical_and(wanted, found.fault == faults.NONE)
        self._program.run(table)
        return quality


def _once_each(
    step: Step, table: Table, count: int, effort: Effort, wanted: Flags | bool
) -> Quality:
    """Run a step once for each distinct set of its inputs.

    The rows of a sweep over a cost share their stocks, and so do scenarios that differ in a cost.
    """
    if count < WORTH_SHARING or effort.memory.get((step, "distinct")):
        return step.run(table, count, effort, wanted)
    inputs = {node: table[node] for node in step.inputs}
    key = np.zeros(count, dtype=np.uint64)
    for value in inputs.values():
        if value.ndim:
            key = (key ^ value.astype(float).view(np.uint64)) * _MIX
            key ^= key >> np.uint64(29)
    _, first, same = np.unique(key, return_index=True, return_inverse=True)
    if len(first) > MOST_DISTINCT * count:
        effort.memory[step, "distinct"] = True
        return step.run(table, count, effort, wanted)
    inner = select(inputs, first)
    needed = True if wanted is True else np.bincount(same, wanted, len(first)) > 0
    found = step.run(inner, len(first), effort, needed)
    table.update(select({node: inner[node] for node in step.outputs}, same))
    error, fault = (x[same] if np.ndim(x) else x for x in (found.error, found.fault))
    return Quality(error, fault)
