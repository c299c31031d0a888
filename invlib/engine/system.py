"""A model's statement, prepared for evaluating policies."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from threading import RLock
from typing import Any

import numpy as np

from invlib.engine import graph
from invlib.engine.algebra import magnitude
from invlib.engine.cases import Margin, inequality, with_switches
from invlib.engine.evaluator import Check, Evaluator
from invlib.engine.features import may_undulate
from invlib.engine.graph import Expr, at_time, call, name, number, ordered
from invlib.engine.integrals import with_plain_integrals
from invlib.engine.layout import Layout
from invlib.engine.plan import Routine, plan
from invlib.engine.rules import Rules
from invlib.engine.statement import Rule, Statement
from invlib.engine.structure import Block, Order, Structure
from invlib.engine.unknowns import Unknowns
from invlib.kernel import Record
from invlib.numeric import faults
from invlib.numeric.arrays import ROUNDING, TINY, Floats, Values
from invlib.numeric.evaluation import TIE

_MOMENT, _UNSET = name("the time"), np.float64(np.nan)
_UNRESOLVED = "the integrals do not converge, as when a rate has an infinite integral"
_UNREAL = "is not a real number, as with a root or a logarithm of a negative value"


class System:
    """Evaluates the policies of one model.

    Attributes:
        undulates: Whether the loss may have narrow features, which call for a denser search.
        periodic: Whether a long enough cycle may hold more waves than can be integrated.
        inputs: The slot of each input in the kernel's table.
    """

    def __init__(self, statement: Statement) -> None:
        self._lock = RLock()  # the threads of a sweep share what is prepared on first use
        self.undulates = may_undulate(statement.shaping())
        self.periodic = any(x.op in ("sin", "cos") for x in ordered(statement.shaping()))
        switched, self.switches = with_switches(statement)
        self._statement, origins = with_plain_integrals(
            replace(switched, results={**switched.results, **self._switch_totals()})
        )
        self.structure = Structure(self._statement, origins)
        self.results = self._statement.results
        self._causes = {
            faults.UNRESOLVED: _UNRESOLVED,
            faults.OVERFLOW: "the stock or a rate is too large for floating-point numbers",
        }
        own = self._statement
        self._constraints = [
            _edge(inequality(x.low, x.high, x.strict), self._code(faults.CONSTRAINED, x.breach))
            for x in own.constraints
        ]
        self.constraint_faults = [check.fault for check in self._constraints]
        self._solvers: dict[Block, Unknowns] = {}
        self._unsolved = {
            x: self._code(faults.RULED_OUT, _unsolved(x)) for x in self.structure.blocks
        }
        self._orders = [
            self._order_check(x) for x in (() if own.in_order else self.structure.orders)
        ]
        self.rule_faults = [self._code(faults.RULED_OUT, rule.breach) for rule in own.rules]
        self.rules = Rules(own.rules)
        self.inputs = {node.value: at for at, node in enumerate(self._names())}
        self.layout = Layout(map(name, self.inputs))
        self._routines: dict[tuple[Expr, ...], Routine] = {}
        self._evaluators: dict[tuple[Any, ...], Evaluator] = {}

    def _switch_totals(self) -> dict[str, Expr]:
        totals = {}
        for at, switch in enumerate(self.switches):
            totals[f"switch {at}"] = switch.value
            for side, margin in enumerate(switch.margins):
                totals[f"margin {at} {side}"] = margin.value
                totals[f"slack {at} {side}"] = margin.slack
        return totals

    def _code(self, kind: int, cause: str) -> int:
        """Return the fault of this kind and cause. A later cause takes precedence."""
        with self._lock:
            same = {
                text: code for code, text in self._causes.items() if code // 1000 == kind // 1000
            }
            code = same.get(cause, max(same.values(), default=kind - 1) + 1)
            self._causes[code] = cause
        return code

    def cause(self, fault: int) -> str:
        """Return a fault in words."""
        return self._causes[int(fault)]

    def plan(self, targets: Sequence[Expr], given: Sequence[Expr] = ()) -> Record:
        """Return a plan that computes the targets."""
        return plan(targets, given, self, self._solver)

    def _solver(self, block: Block) -> Unknowns:
        if block not in self._solvers:
            guarded = any(
                x.rate.op == "stock" and x.end.value in block.unknowns
                for x in self._statement.rules
            )
            self._solvers[block] = Unknowns(block, self, self._unsolved[block], guarded)
        return self._solvers[block]

    def unreal(self, node: Expr) -> int:
        """Return the fault of an operation that gives no real number."""
        return self._code(faults.RULED_OUT, f"{self._labels.get(node, 'a formula')} {_UNREAL}")

    @cached_property
    def _labels(self) -> dict[Expr, str]:
        found: dict[Expr, str] = {}
        for label, expr in self._statement.labels:
            nodes = ordered([expr], lambda node: () if node in found else node.args)
            found.update({node: label for node in nodes if node not in found})
        return found

    def overflow(self, stock: str) -> int:
        """Return the fault of a stock that grows beyond floating-point numbers."""
        if self._statement.in_order or stock in self.structure.origins:
            return faults.OVERFLOW
        label = self.structure.stocks[stock].label
        cause = f"the stock {label} blows up, or is too large for floating-point numbers"
        return self._code(faults.OVERFLOW, cause)

    def inputs_behind(self, expr: Expr) -> set[str]:
        """Return the inputs on which a total may depend, through its stocks and unknown times."""
        structure = self.structure
        sides = {
            key: [side for x in block.equations for side in (x.left, x.right)]
            for block in structure.blocks
            for key in block.unknowns
        }

        def children(node: Expr) -> Sequence[Expr]:
            if node.op == "stock":
                return structure.definition(node.value)
            return sides.get(node.value, ()) if node.op == "name" else node.args

        return {node.value for node in ordered([expr], children) if node.op == "name"}

    def evaluator(
        self,
        results: Sequence[str] = (),
        rules: Sequence[int] = (),
        limited: Sequence[int] = (),
        constraints: Sequence[int] = (),
    ) -> Evaluator:
        """Return the evaluator of the loss and some results, under some rules and constraints.

        A rule in `limited` takes its time from `Rules.limits` as the input `limit N`.
        """
        key = (tuple(results), tuple(rules), tuple(limited), tuple(constraints))
        with self._lock:
            if key not in self._evaluators:
                own = self._statement
                checks = [*(self._constraints[at] for at in constraints), *self._orders]
                checks += [self._rule_check(own.rules[at], at, at in limited) for at in rules]
                self._evaluators[key] = Evaluator(self, own, self.switches, checks, results)
        return self._evaluators[key]

    def _order_check(self, order: Order) -> Check:
        """Bounds keep most intervals forwards. One that ends at an unknown time needs a margin."""
        gap, slack = order.late - order.early, number(TIE) * call("size", order.late)
        edges = (Margin(gap, slack),) * bool(self.structure.unknowns_of(gap))
        return Check(gap + slack, self._code(faults.RULED_OUT, order.breach), edges, wall=True)

    def _rule_check(self, rule: Rule, at: int, limited: bool) -> Check:
        fault = self.rule_faults[at]
        ends = dict.fromkeys(at_time(rule.rate, end) for end in (rule.start, rule.end))
        sizes = (call("min", magnitude(x, deep=True), number(1 / TINY)) for x in ends)
        edges = [
            Margin(x, number(2 * ROUNDING) * size) for x, size in zip(ends, sizes, strict=True)
        ]
        value = edges[0].value + edges[0].slack
        if rule.rate.varies:
            value = call("lowest", rule.rate, rule.start, rule.end)
        if limited:
            spare = name(f"limit {at}") * number(1 + ROUNDING) - rule.end
            value = call("min", value, spare)
        moving = self._statement.decisions | set(self.structure.unknowns)
        return Check(
            value, fault, tuple(x for x in edges if x.value.reads or x.value.names & moving)
        )

    def routine(self, *outputs: Expr) -> Routine:
        """Return what computes some totals from the inputs."""
        with self._lock:
            if outputs not in self._routines:
                self._routines[outputs] = Routine(self, outputs)
        return self._routines[outputs]

    def intervals(self, values: Values) -> dict[str, tuple[float, float]]:
        """Return the start and the end of each stock of one policy."""
        stocks = [x for x in self._statement.stocks if x.name not in self.structure.origins]
        routine = self.routine(*(end for x in stocks for end in (x.start, x.end)))
        ends = routine(self.table(values)[None]).reshape(-1, 2).tolist()
        return {x.name: (start, end) for x, (start, end) in zip(stocks, ends, strict=True)}

    def levels(self, values: Values, times: Floats) -> Values:
        """Return each stock of one policy at some times."""
        keys = [x.name for x in self._statement.stocks if x.name not in self.structure.origins]
        inputs = np.tile(self.table(values), (len(times), 1))
        inputs[:, self.inputs[_MOMENT.value]] = times
        found = self.routine(*(call("at", graph.stock(key), _MOMENT) for key in keys))(inputs)
        return dict(zip(keys, found.T, strict=True))

    def table(self, values: Values) -> Floats:
        """Return the inputs that are single numbers, by slot. NaN leaves a switch free."""
        found = (values.get(key, _UNSET) for key in self.inputs)
        return np.array([_UNSET if x.ndim else x for x in found])

    def _names(self) -> list[Expr]:
        own = self._statement
        exprs = [_MOMENT, name("T"), *map(name, sorted(own.decisions))]
        exprs += [*own.shaping(), *own.results.values()]
        exprs += [x for rule in own.rules for x in (rule.rate, rule.start, rule.end)]
        exprs += [name(f"limit {at}") for at in range(len(own.rules))]
        return [node for node in ordered(exprs) if node.op == "name"]


def _edge(margin: Margin, fault: int) -> Check:
    return Check(margin.value + margin.slack, fault, (margin,))


def _unsolved(block: Block) -> str:
    if failure := block.equations[0].failure:
        return failure
    texts = " and ".join(repr(equation.text) for equation in block.equations)
    unknowns = " and ".join(key.replace("level of", "the level of") for key in block.unknowns)
    return f"no value of {unknowns} satisfies {texts} with every interval running forwards"
