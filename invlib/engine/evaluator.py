"""The loss of a batch of policies, with the checks that say which of them are admissible."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from invlib.engine import graph
from invlib.engine.algebra import magnitude
from invlib.engine.cases import Margin, Switch
from invlib.engine.graph import Expr, call, name, ordered
from invlib.engine.plan import Plan
from invlib.engine.program import Program, Table, unreal_sources
from invlib.engine.quadrature import Effort
from invlib.engine.statement import Statement
from invlib.engine.structure import Structure
from invlib.numeric import faults
from invlib.numeric.arrays import Floats, Ints, Values, filled
from invlib.numeric.evaluation import Evaluation


class System(Protocol):
    """What an evaluator asks of its system."""

    structure: Structure
    switches: list[Switch]

    def plan(self, targets: Sequence[Expr]) -> Plan: ...

    def table(self, values: Mapping[str, Any], pieces: Floats | None) -> Table: ...

    def unreal(self, node: Expr) -> int: ...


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
    """Computes the loss, some checks and some results.

    Attributes:
        edge_faults: The fault that lies beyond each margin; none for those of a switch.
    """

    def __init__(
        self, system: System, statement: Statement, checks: list[Check], results: Sequence[str]
    ) -> None:
        self._system, self._checks, self._loss = system, checks, statement.loss
        sizes = (call("abs", part) for part in statement.parts)
        self._gross = graph.total(sizes) if statement.parts else magnitude(statement.loss)
        self._results = {key: statement.results[key] for key in results}
        self._margins = [margin for check in checks for margin in check.edges]
        self.edge_faults = [check.fault for check in checks for _ in check.edges]
        named = statement.results
        self._pieces = [named[f"switch {at}"] for at in range(len(system.switches))]
        for at in range(len(system.switches)):
            self._margins += [
                Margin(named[f"margin {at} {x}"], named[f"slack {at} {x}"]) for x in (0, 1)
            ]
            self.edge_faults += [faults.NONE] * 2
        targets = [self._loss, self._gross, *self._results.values(), *self._pieces]
        targets += [check.value for check in checks]
        targets += [x for margin in self._margins for x in (margin.value, margin.slack)]
        targets += map(name, system.structure.unknowns)
        self._plan = system.plan(targets)
        unknowns = system.structure.unknowns_of
        early = [x for x in checks if not x.edges and not x.value.reads and not unknowns(x.value)]
        self._early = [
            x.value for x in early if not any(y.op in graph.CALCULUS for y in ordered([x.value]))
        ]
        self._screen = Program(self._early)

    def __call__(
        self, values: Values, count: int, effort: Effort, pieces: Floats | None = None
    ) -> Evaluation:
        """Evaluate the policies that the values give."""
        table = self._system.table(values, pieces)
        wanted: Any = True
        if self._early:  # an interval that runs backwards is not worth integrating
            self._screen.run(table)
            for value in self._early:
                wanted = wanted & filled(np.asarray(table[value] >= 0), count)
        quality = self._plan.run(table, count, effort, wanted)
        loss, gross = filled(table[self._loss], count), filled(table[self._gross], count)
        fault = hard = quality.fault + np.zeros(count, dtype=np.intp)
        if not np.isfinite(gross.sum()):
            fault = hard = self._numerical(table, gross, fault)
        margins, slack = (
            _rows(table, [getattr(x, key) for x in self._margins], count)
            for key in ("value", "slack")
        )
        row = 0
        for check in self._checks:
            rows = slice(row, row := row + len(check.edges))
            broken = table[check.value] < 0
            if check.fault < faults.RULED_OUT:  # a constraint with no value is not met
                broken = broken | (np.isnan(table[check.value]) & (quality.fault == faults.NONE))
            if broken.any():
                shown = (margins[rows] < -slack[rows]).any(axis=0) & (not check.wall)
                fault = np.maximum(fault, broken * check.fault)
                hard = np.maximum(hard, (broken & ~shown) * check.fault)
        if hard.any():
            loss = np.where(hard == faults.NONE, loss, np.inf)
            beyond = (hard > faults.NONE) & (fault < faults.RULED_OUT)
            fault = np.where(
                beyond, np.maximum(hard, fault * np.isfinite(margins).all(axis=0)), fault
            )
        results = {key: filled(table[node], count) for key, node in self._results.items()}
        error = quality.error + np.zeros(count)
        return Evaluation(
            loss, gross, error, fault, margins, slack, _rows(table, self._pieces, count), results
        )

    def _numerical(self, table: Table, gross: Floats, fault: Ints) -> Ints:
        """Give a fault to a loss that is not finite, where no pass has given one."""
        failed = ~np.isfinite(gross) & (fault == faults.NONE)
        if failed.any():
            fault = np.maximum(fault, failed * faults.OVERFLOW)
            for node, where in unreal_sources(self._loss, table):
                fault = np.maximum(fault, (failed & where) * self._system.unreal(node))
        return fault


def _rows(table: Table, nodes: Sequence[Expr], count: int) -> Floats:
    rows = np.empty((len(nodes), count))
    for at, node in enumerate(nodes):
        rows[at] = table[node]
    return rows
