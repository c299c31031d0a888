"""Adaptive quadrature: refine each policy's panels until a pass over time meets a tolerance."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np

from invlib.engine.mesh import Mesh, shared_mesh
from invlib.engine.panels import ChebyshevRule, Panels
from invlib.engine.program import Table
from invlib.numeric import faults
from invlib.numeric.arrays import Flags, Floats, Ints, select

NODES_AT_ONCE = 60_000  # fewer cost more calls, and more spill out of the processor's cache
CALL_NODES = 4000  # the calls of a pass cost as much as this many nodes
FEW_NODES, MOST = 8000, 0.9
MAX_ROUNDS = 30
_THIRDS = (0.7,)  # the logits that cut a segment in three


@dataclass(frozen=True, eq=False)
class Accuracy:
    """How hard to try.

    Attributes:
        tolerance: The relative error that is aimed at.
        useless: A result whose error stays above this is unresolved.
        near: A segment that fails as one panel is cut in three if its error is below this.
        graded: Otherwise it is cut at these logits. After that, bad panels are cut in four.
        beyond_edges: How often to refine a policy that breaks a rule, for derivatives at an edge.
    """

    rule: ChebyshevRule
    tolerance: float
    useless: float
    max_panels: int
    near: float
    graded: tuple[float, ...]
    beyond_edges: int = 0


ROUGH = Accuracy(
    ChebyshevRule(9), tolerance=1e-3, useless=1e-2, max_panels=400, near=0.02, graded=(0, 1.5, 3, 5)
)
THOROUGH = Accuracy(
    ChebyshevRule(17),
    tolerance=1e-9,
    useless=2e-2,
    max_panels=300,
    near=1e-5,
    graded=(0, 2, 4, 7, 12),
)
PRECISE = Accuracy(
    ChebyshevRule(17),
    tolerance=1e-12,
    useless=2e-2,
    max_panels=3000,
    near=1e-8,
    graded=(0, 1.3, 2.7, 4.3, 6.5, 10, 15, 23),
    beyond_edges=3,
)


@dataclass
class Effort:
    """An accuracy, with what the evaluations of one search have learnt and spent.

    Attributes:
        memory: First guesses that each step keeps for its next run.
        nodes: The count of quadrature nodes so far, which measures the work.
    """

    accuracy: Accuracy
    memory: dict[Any, Any] = field(default_factory=dict)
    nodes: int = 0


@dataclass
class Measured:
    """What one pass gives.

    Attributes:
        errors: The relative error of each panel, as (panel, policy).
        ruled_out: The policies that break a rule, and so need no more accuracy.
    """

    totals: Table
    errors: Floats
    fault: Ints
    ruled_out: Any = False


@dataclass
class Quality:
    """The relative error and the fault of each policy."""

    error: Any = 0.0
    fault: Any = faults.NONE

    def merge(self, other: "Quality") -> None:
        """Keep the worse of two qualities."""
        self.error = np.fmax(self.error, other.error)
        self.fault = np.maximum(self.fault, other.fault)


Measure: TypeAlias = Callable[[Panels, Table, bool], Measured]
"""Measures policies on panels, given their totals and whether this is a second try."""


def integrate(
    measure: Measure, knots: Floats, table: Table, effort: Effort, wanted: Flags | bool, key: object
) -> tuple[Table, Quality]:
    """Return the totals of a pass for each policy. Only those that are `wanted` are refined.

    What the pass needed is remembered under the `key`, so that its next run can start from that.
    """
    accuracy, count = effort.accuracy, knots.shape[1]
    rule = accuracy.rule
    totals: Table = {}
    quality = Quality(np.empty(count), np.empty(count, dtype=np.intp))
    plain = shared_mesh(((),) * (len(knots) - 1), rule.nodes)
    work: list[tuple[Ints, Mesh | Floats, int]] = [(np.arange(count), plain, 0)]
    key = key, len(knots)
    if finer := _first_mesh(effort, key, len(knots) - 1, count):
        work = [(np.arange(count), finer, 1)]
    while work:
        members, mesh, rounds = work.pop()
        edges = mesh.edges if isinstance(mesh, Mesh) else mesh
        size = max(1, NODES_AT_ONCE // (rule.size * (len(edges) - 1)))
        if len(members) > size:
            for first in range(0, len(members), size):
                part = slice(first, first + size)
                work.append((members[part], mesh if mesh is not edges else edges[:, part], rounds))
            continue
        if not isinstance(mesh, Mesh):
            mesh = Mesh(edges, plain.nodes)
        everyone = len(members) == count
        panels = Panels(rule, mesh, knots if everyone else knots[:, members])
        effort.nodes += panels.dt.size + CALL_NODES
        found = measure(panels, dict(table) if everyone else select(table, members), rounds > 0)
        errors, fault = found.errors * mesh.caution, found.fault
        error = errors.sum(axis=0)
        unmet = ~(error <= accuracy.tolerance)
        if unmet.any():
            unmet &= (fault == faults.NONE) & (wanted if wanted is True else wanted[members])  # type: ignore[index]
            if rounds >= accuracy.beyond_edges:
                unmet &= np.logical_not(found.ruled_out)
            fault = np.where(unmet & ~(error <= accuracy.useless), faults.UNRESOLVED, fault)
            if len(again := unmet.nonzero()[0]) and rounds < MAX_ROUNDS:
                bad = ~(errors[:, again] <= accuracy.tolerance / len(errors))
                if rounds == 0:
                    more = _graded(bad, error[again] <= accuracy.near, members[again], accuracy)
                    effort.memory[key] = more[-1][1], len(more[-1][0]) / len(members)
                    work += more
                else:
                    work += _refined(mesh, bad, again, members, rounds + 1, accuracy.max_panels)
        if everyone and not work:
            return found.totals, Quality(error, fault)
        quality.error[members], quality.fault[members] = error, fault
        for node, value in found.totals.items():
            if node not in totals:
                totals[node] = np.empty(count)
            totals[node][members] = value
    return totals, quality


def _first_mesh(effort: Effort, key: object, segments: int, count: int) -> Mesh | None:
    """Return a finer mesh to start from, where a try with plain panels would most likely be lost.

    That is so if most policies needed one last time, or if some will and they are few: the cost of
    a small pass is in its calls, and not in its nodes. A survey always has some that will.
    """
    accuracy = effort.accuracy
    if key in effort.memory:
        mesh, share = effort.memory[key]
    elif accuracy is ROUGH:
        mesh, share = shared_mesh((accuracy.graded,) * segments, accuracy.rule.nodes), 0
    else:
        return None
    return mesh if share > MOST or mesh.u.size * count <= FEW_NODES else None


def _graded(
    bad: Flags, near: Flags, members: Ints, accuracy: Accuracy
) -> list[tuple[Ints, Mesh, int]]:
    """Return shared meshes for the policies whose segments failed as single panels."""
    work = []
    for group, depths in ((near, _THIRDS), (~near, accuracy.graded)):
        if group.any():
            cuts = tuple(depths * int(segment.any()) for segment in bad[:, group])
            work.append((members[group], shared_mesh(cuts, accuracy.rule.nodes), 1))
    return work


def _refined(
    mesh: Mesh, bad: Flags, again: Ints, members: Ints, rounds: int, max_panels: int
) -> list[tuple[Ints, Floats, int]]:
    """Return further work for those policies whose mesh can still be made finer."""
    edges = mesh.split(bad, again)
    before = (mesh.edges < mesh.edges[-1]).sum(axis=0)
    before = before[again] if len(before) > 1 else before
    after = (edges < edges[-1]).sum(axis=0)
    # Meshes of like size go together, since a batch is as costly as its largest member.
    sizes = np.where((after > before) & (before < max_panels), np.log2(after).astype(int), 0)
    groups = [sizes == size for size in np.unique(sizes[sizes > 0])]
    return [(members[again[same]], edges[: after[same].max() + 1, same], rounds) for same in groups]
