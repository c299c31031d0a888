"""Rows of inputs to one model, and what a policy comes to in each, over all its scenarios."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from invlib import kernel
from invlib.engine.evaluator import Evaluator
from invlib.engine.graph import ZERO, name
from invlib.kernel import Record
from invlib.model.definition import Definition, value_of
from invlib.model.short_form import NEGATIVE_DEMAND
from invlib.model.tally import Tally
from invlib.numeric.arrays import Floats, Ints, Values, filled
from invlib.numeric.evaluation import Evaluation, Precision
from invlib.search import Problem, Traits

_TIMES = ("T", "stockout_time", "the cycle_start")
_WITHIN_THE_CYCLE = (ZERO, name("T"))


def scenario_values(definition: Definition, given: Values, size: int) -> tuple[Floats, Values]:
    """Return the weights as (row, scenario), and the parameters with an entry for each of those.

    Changing a parameter that has scenarios scales them in proportion, or shifts them if it was 0.
    """
    changed = {key: x for key, x in given.items() if key in definition.names}
    stated = definition.base({k: x for k, x in changed.items() if k not in definition.columns})
    weights, columns = definition.scenarios(stated)
    shape = (size, weights.shape[-1])
    for key in columns.keys() & changed.keys():
        new, old = changed[key][..., None], stated[key][..., None]
        columns[key] = np.where(old == 0, columns[key] + new, columns[key] * (new / old))
    values = {key: x.repeat(shape[1]) if x.ndim else x for key, x in changed.items()}
    values |= {key: np.broadcast_to(x, shape).ravel() for key, x in columns.items()}
    return np.broadcast_to(weights, shape), definition.base(values)


class Rows:
    """Evaluates policies for rows of valid inputs.

    Attributes:
        given: The parameters that are changed, and the decisions and totals that are fixed.
        values: The parameters that no free decision moves.
        constraints: Those of the system's constraints that apply.
        prefers: Whether the rules are only preferences, as they are in the long form.
        passed_over: The least loss met in each row that only such a rule excluded.
        tally: The work so far.
    """

    def __init__(
        self,
        definition: Definition,
        given: Values,
        size: int,
        on_work: Callable[[int], object],
        ruled: bool = True,
    ) -> None:
        self.definition, self.given, self.size = definition, given, size
        self.system = system = definition.compiled.system
        self.values = inputs = definition.base(given)
        self._weights: Floats | None = None
        if definition.columns:
            self._weights, inputs = scenario_values(definition, given, size)
        self._rules = system.rules.doubtful(inputs, self._nonnegative()) if ruled else ()
        self.prefers = definition.written.long and bool(self._rules)
        self.passed_over = np.full(size, np.inf)
        self._limits = system.rules.limits(self._rules, inputs)
        self._inputs = inputs | {f"limit {at}": x for at, x in self._limits.items()}
        self._varying = [key for key, x in self._inputs.items() if x.ndim]
        self.constraints = list(range(len(definition.compiled.inequalities)))
        for key, own in definition.compiled.bounds.items():
            boxed = key in given or key == "T" or own.whole
            self.constraints += own.within if boxed else own.room
        self._plain = self._evaluator(())
        self._scenarios = 1 if self._weights is None else self._weights.shape[1]
        decisions = ["T" if key == "cycles" else key for key in definition.decisions]
        self.tally = Tally(
            size * self._scenarios,
            system.inputs,
            () if definition.written.schedule else decisions,
            definition.maximises,
            on_work,
            bool(definition.written.schedule),
        )
        self._record = Record(
            scenarios=self._scenarios,
            inputs=len(system.inputs),
            length=system.inputs["T"],
            values=system.table(self._inputs),
            **self._columns({x: self._inputs[x] for x in self._varying}, size * self._scenarios),
            weights=None if self._weights is None else self._weights.copy(),
            **self._arrange_scenarios(),
            tally=self.tally.counts,
            passed_over=self.passed_over if self.prefers else None,
            preferences=system.rule_faults,
        )

    def _nonnegative(self) -> list[str]:
        """Return the times and the free decisions that cannot be negative."""
        bounds = self.definition.widest_bounds(self.values)
        free = (key for key in bounds if key not in self.given)
        return [*_TIMES, *(key for key in free if (bounds[key][0] >= 0).all())]

    def _evaluator(self, results: Sequence[str]) -> Evaluator:
        return self.system.evaluator(results, self._rules, tuple(self._limits), self.constraints)

    def _columns(self, values: Values, members: int) -> dict[str, Any]:
        """Return the fields for inputs that differ between some members."""
        slots = self.system.inputs
        keys = [key for key in values if key in slots]
        table = np.empty((len(keys), members)) if keys else None
        for at, key in enumerate(keys):
            table[at] = values[key]  # type: ignore[index]
        return {"slots": [slots[key] for key in keys], "columns": table, "members": members}

    def _arrange_scenarios(self) -> dict[str, list[int]]:
        """List the margins and the switches that the search sees: once, or for each scenario."""
        system, edges, count = self.system, self._plain.edge_faults, self._scenarios
        totals = (system.results[f"switch {at}"] for at in range(len(system.switches)))
        uncertain = self.definition.uncertain
        apart = [count > 1 and bool(system.inputs_behind(x) & uncertain) for x in totals]
        switches = [(at, k) for at, own in enumerate(apart) for k in range(count if own else 1)]
        first = len(edges) - 2 * len(apart)
        margins = [(at, k) for at in range(first) for k in range(count)]
        margins += [(first + 2 * at + side, k) for at, k in switches for side in (0, 1)]
        firsts = [switches.index((at, 0)) for at in range(len(apart))]
        self.traits = Traits(
            undulates=system.undulates,
            periodic=system.periodic,
            narrows=not self.definition.written.long,
            edge_faults=tuple(edges[at] for at, _ in margins),
            steps=tuple(system.switches[at].counts for at, _ in switches),
        )
        return {
            "margins": [x for place in margins for x in place],
            "switches": [x for place in switches for x in place],
            "seen": [firsts[at] + k * own for at, own in enumerate(apart) for k in range(count)],
        }

    def horizon(self) -> Floats:
        """Return each row's horizon."""
        horizon = value_of(self.definition.compiled.fixed["horizon"], self.values)
        return np.asarray(filled(horizon, self.size))

    def demand_ends(self) -> tuple[Floats, int]:
        """Return when demand turns negative, if the parameters fix that, and the fault it is."""
        for at, limit in self._limits.items():
            if self.system.cause(fault := self.system.rule_faults[at]) == NEGATIVE_DEMAND:
                limit = limit.reshape(self.size, -1).min(axis=1) if limit.ndim else limit
                return filled(limit, self.size), fault
        return np.full(self.size, np.inf), 0

    def inputs(self, rows: Ints, policy: Values) -> Values:
        """Return the engine's inputs, with a member for each scenario of each policy."""
        if self._weights is not None:
            count = self._weights.shape[1]
            rows = (rows[:, None] * count + np.arange(count)).ravel()
            policy = {key: x.repeat(count) if x.ndim else x for key, x in policy.items()}
        return self._inputs | {key: self._inputs[key][rows] for key in self._varying} | policy

    def weights(self, row: int) -> Floats:
        """Return the weights of one row's scenarios."""
        return np.ones(1) if self._weights is None else self._weights[row]

    def evaluate(
        self,
        rows: Ints,
        policy: Values,
        precision: Precision,
        pieces: Floats | None = None,
        results: Sequence[str] = (),
    ) -> Evaluation:
        """Evaluate a policy for each of some rows. Results are means over the scenarios."""
        margins, switches = len(self.traits.edge_faults), len(self.traits.steps)
        found = np.empty((len(rows), 4 + 2 * margins + switches + len(results)))
        sides = (key.partition(" ") for key in results)
        task = Record(
            rows=self._record,
            evaluator=(self._evaluator(results) if results else self._plain).record,
            sides=[int(at) if side in ("left", "right") else -1 for side, _, at in sides],
            precision=precision.value,
            origin=np.ascontiguousarray(rows, dtype=np.intp),
            **self._columns(policy, len(rows)),
            pieces=None if pieces is None else np.ascontiguousarray(pieces.T, dtype=float),
            found=found,
        )
        kernel.call("evaluate", task, self.tally.check)
        self.tally.check()
        loss, gross, error, fault = found.T[:4]
        rest, end = found.T[4:], 2 * margins + switches
        edges = rest[:margins], rest[margins : 2 * margins], rest[2 * margins : end]
        named = dict(zip(results, rest[end:], strict=True))
        return Evaluation(loss, gross, error, fault.astype(np.intp), *edges, named)

    def compiled(self, problem: Problem) -> Record:
        """Return the loss as the kernel's search takes it, for a problem made of these rows."""
        system, bounds, shares = self.system, self.definition.compiled.bounds, []
        for at in problem.shares:
            own = bounds.get(problem.axes[at].name)
            routine = system.routine(*(own.low, own.high) if own else _WITHIN_THE_CYCLE)
            shares.append(Record(axis=at, bounds=routine.record))
        return Record(
            open=kernel.address_of("open_choice"),
            evaluate=kernel.address_of("evaluate_choice"),
            rows=self._record,
            evaluator=self._plain.record,
            origin=np.ascontiguousarray(problem.origin, dtype=np.intp),
            **self._columns(problem.held, problem.size),
            axes=[system.inputs[axis.name] for axis in problem.axes],
            shares=shares,
        )
