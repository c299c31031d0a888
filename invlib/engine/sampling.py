"""Sample rates at the nodes of some panels, and notice where they have no value."""

from collections.abc import Callable, Container, Iterable, Sequence
from typing import Any, Protocol, TypeAlias

import numpy as np

from invlib.engine.algebra import magnitude
from invlib.engine.features import Features
from invlib.engine.graph import CALCULUS, TIME, Expr, call, name, outer_args, rate_nodes
from invlib.engine.panels import Panels
from invlib.engine.program import Program, Table, unreal_sources
from invlib.engine.quadrature import Effort, Quality
from invlib.engine.structure import Structure
from invlib.numeric import faults
from invlib.numeric.arrays import ROUNDING, Flags, Floats, Ints

UNSEEN = 2e-3  # the error charged to a panel that hides a feature: no accuracy accepts it
LEAP = 12  # an exponential that changes by more than exp(this) between two nodes is not resolved
_NEGLIGIBLE_EXPONENT = 40

Window: TypeAlias = Flags | None
"""The panels in which something applies, as (panel, policy). None is all of them."""


class Runner(Protocol):
    """Adds some totals to a table of inputs."""

    def run(self, table: Table, count: int, effort: Effort) -> Quality: ...


class Context(Protocol):
    """What the parts of a plan may ask of their system."""

    structure: Structure

    def plan(self, targets: Sequence[Expr], given: Sequence[Expr] = ()) -> Runner:
        """Return a plan that computes the targets."""

    def unreal(self, node: Expr) -> int:
        """Return the fault of an operation that gives no real number."""

    def overflow(self, stock: str) -> int:
        """Return the fault of a stock that grows beyond floating-point numbers."""


class _Totals(Container[Expr]):
    """All the totals, and the rates that have been sampled already."""

    def __init__(self, sampled: Container[Expr]) -> None:
        self._sampled = sampled

    def __contains__(self, node: Any) -> bool:
        return not node.varies or node in self._sampled


class Recipe:
    """Computes some rates at the nodes, from totals and from rates that are already `sampled`.

    Attributes:
        totals: The totals that it takes.
        nodes: The rates that it computes on the way.
    """

    def __init__(self, rates: Sequence[Expr], sampled: Iterable[Expr], context: Context) -> None:
        known = set(sampled)
        self._steps: list[Callable[[Table, Effort], object]] = []
        self.totals: list[Expr] = []
        self.nodes: list[Expr] = []
        for node in rate_nodes(rates):
            if node.op in CALCULUS and node not in known:
                self._add(outer_args(node), known)
                nested = _Nested(node, context)
                self._steps.append(nested.run)
                self.totals += nested.totals
                self.nodes.append(node)
                known.add(node)
        self._add(rates, known)

    def _add(self, rates: Iterable[Expr], known: set[Expr]) -> None:
        program = Program(rates, _Totals(known))
        self._steps.append(lambda table, _: program.run(table))
        self.totals += [node for node in program.inputs if not node.varies]
        self.nodes += program.nodes
        known.update(program.nodes)

    def run(self, table: Table, effort: Effort) -> None:
        """Add the rates to the table."""
        for step in self._steps:
            step(table, effort)


class _Nested:
    """An integral or a level whose limits move with `t`. Each node is a policy of an inner plan."""

    def __init__(self, node: Expr, context: Context) -> None:
        self._node = node
        depth = len(repr(node))  # an inner one is shorter, so its limits get other names
        self._limits = [name(f"limit {at} of {depth}") for at in range(len(node.args) - 1)]
        self._inner = call(node.op, node.args[0], *self._limits)
        self.totals = context.structure.inputs(node.args[:1])
        self._plan = context.plan([self._inner], self.totals)

    def run(self, table: Table, effort: Effort) -> None:
        inputs = {node: table[node] for node in self.totals}
        inputs |= {
            limit: table[x] for limit, x in zip(self._limits, self._node.args[1:], strict=True)
        }
        shape = np.broadcast_shapes(*(value.shape for value in inputs.values()))
        flat = {x: np.broadcast_to(y, shape).ravel() if y.ndim else y for x, y in inputs.items()}
        quality = self._plan.run(flat, int(np.prod(shape)), effort)
        table[self._node] = np.where(quality.fault, np.nan, flat[self._inner]).reshape(shape)


class Clock:
    """Samples the time, and what must be taken from the ends of a segment and not from `t`.

    Attributes:
        nodes: The rates that it samples.
        totals: The totals that it takes.
    """

    def __init__(self, features: Features, used: Container[Expr]) -> None:
        self._ticks = TIME in used
        self._shifts = {node: x for node, x in features.shifts.items() if node in used}
        self._steps = [node for node in features.steps if node in used]
        self._at_ends, self._at_middle = (
            Program(nodes, _Totals(())) for nodes in (self._shifts, self._steps)
        )
        self.nodes = [TIME, *self._shifts, *self._steps]
        inputs = (*self._at_ends.inputs, *self._at_middle.inputs, *self._shifts.values())
        self.totals = [node for node in inputs if not node.varies]

    def run(self, table: Table, panels: Panels) -> None:
        """Add the time and its kin to the table."""
        if self._shifts:
            # Near td, t - td has lost its digits, which matters to (t - td)^-0.5.
            ends = self._at_ends.run(table | {TIME: np.array([panels.start, panels.end])})
            for node, intercept in self._shifts.items():
                values = np.where(
                    abs(ends[node]) <= ROUNDING * abs(table[intercept]), 0, ends[node]
                )
                table[node] = panels.between(values[0], values[1])
        if self._steps:
            # At a jump, each segment takes the value on its own side.
            middle = self._at_middle.run(table | {TIME: (panels.start + panels.end) / 2})
            table.update({node: middle[node] for node in self._steps})
        if self._ticks:
            table[TIME] = panels.between(panels.start, panels.end)


class Rounding:
    """The rounding error of a rate. It is worked out only when a sample gives cause."""

    def __init__(self, rate: Expr) -> None:
        self._rate = rate
        self._size: Expr | None = None
        self.cancels = any(node.op in ("-", "neg") for node in rate_nodes([rate]))

    def __call__(self, table: Table) -> Any:
        if self._size is None:
            self._size = magnitude(self._rate, deep=True)
            self._program = Program([self._size])
        size = self._program.run(dict(table))[self._size]
        return ROUNDING * np.where(np.isfinite(size), size, 0)


class Sampler:
    """One pass in progress: its panels, its samples, and each policy's errors and worst fault."""

    def __init__(
        self, panels: Panels, table: Table, context: Context, effort: Effort, again: bool
    ) -> None:
        self.panels, self.table, self.context, self.effort = panels, table, context, effort
        self.again = again
        self.fault: Ints = np.zeros(panels.dt.shape[2], dtype=np.intp)
        self.errors: Floats = np.zeros(panels.dt.shape[1:])

    def flag(self, where: Any, fault: int) -> None:
        """Give a fault to the policies that are marked, at any of their nodes."""
        marked = where.any(axis=(0, 1)) if where.ndim == 3 else where
        self.fault = np.maximum(self.fault, marked * fault)

    def values(self, rate: Expr, window: Window) -> Any:
        """Return a rate at the nodes, with 0 outside a window and wherever it has no value."""
        sample = self.table[rate]
        if window is not None:
            sample = np.where(window, sample, 0.0)
        if rate.varies and not np.isfinite(sample.sum()):
            return self._mended(rate, sample)
        return sample

    def without_rounding(self, errors: Floats, rounding: Rounding, window: Window) -> Floats:
        """Return errors less what rounding explains, which no finer mesh would remove."""
        if not (self.again and rounding.cancels):
            return errors
        floor = (rounding(self.table) * self.panels.dt).mean(axis=0)
        return np.asarray(np.maximum(errors - (floor if window is None else floor * window), 0))

    def resolve(self, exponent: Any) -> None:
        """Charge an error to panels in which an exponential dies out between two nodes.

        The likes of t * exp(-t) are 0 at every node of a long panel, and would pass for exact.
        """
        if exponent.ndim == 3 and not abs(exponent).max() <= LEAP / 2:
            felt = exponent.clip(-_NEGLIGIBLE_EXPONENT, _NEGLIGIBLE_EXPONENT)
            self.errors += UNSEEN * (abs(felt[1:] - felt[:-1]) > LEAP).any(axis=0)

    def _mended(self, rate: Expr, sample: Any) -> Floats:
        """Mend a rate that is infinite or 0/0 at the end of a panel, and flag any other failure."""
        dt = self.panels.dt
        sample = np.array(np.broadcast_to(sample, dt.shape))
        for end, neighbour in ((0, 1), (-1, -2)):
            np.copyto(sample[end], sample[neighbour], where=~np.isfinite(sample[end]))
        failed = ~np.isfinite(sample)
        if failed.any():
            felt = failed & (dt[1] > 0)
            self.flag(felt, faults.OVERFLOW)
            if (undefined := felt & np.isnan(sample)).any():
                for node, where in unreal_sources(rate, self.table):
                    self.flag(undefined & where, self.context.unreal(node))
            sample[failed] = 0
        return np.asarray(sample)
