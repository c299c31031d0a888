"""Rows of inputs to one model, and what a policy comes to in each, over all its scenarios."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from invlib.engine import PRECISE, ROUGH, THOROUGH, Effort
from invlib.model.definition import Definition, value_of
from invlib.model.short_form import NEGATIVE_DEMAND
from invlib.model.tally import Tally
from invlib.numeric.arrays import Floats, Ints, Values, filled, select
from invlib.numeric.evaluation import Evaluation, Precision
from invlib.search import Traits

_ACCURACY = {Precision.ROUGH: ROUGH, Precision.THOROUGH: THOROUGH, Precision.PRECISE: PRECISE}
_TIMES = ("T", "stockout_time", "the cycle_start")
POINTS_AT_ONCE = 400_000  # policies times scenarios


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
    """

    def __init__(
        self,
        definition: Definition,
        given: Values,
        size: int,
        on_work: Callable[[int], object],
        ruled: bool = True,
    ) -> None:
        self.definition, self.given, self.size, self._on_work = definition, given, size, on_work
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
        self._efforts = {key: Effort(accuracy) for key, accuracy in _ACCURACY.items()}
        self._plain = self._evaluator(())
        self._arrange_scenarios()
        self._tally = Tally(
            size if self._weights is None else self._weights.size, definition.maximises
        )

    def _nonnegative(self) -> list[str]:
        """Return the times and the free decisions that cannot be negative."""
        bounds = self.definition.widest_bounds(self.values)
        free = (key for key in bounds if key not in self.given)
        return [*_TIMES, *(key for key in free if (bounds[key][0] >= 0).all())]

    def _evaluator(self, results: Sequence[str]) -> Any:
        return self.system.evaluator(results, self._rules, tuple(self._limits), self.constraints)

    def _arrange_scenarios(self) -> None:
        """List the margins and the switches that the search sees: once, or for each scenario."""
        system, edges = self.system, self._plain.edge_faults
        count = 1 if self._weights is None else self._weights.shape[1]
        totals = (system.results[f"switch {at}"] for at in range(len(system.switches)))
        uncertain = self.definition.uncertain
        apart = [count > 1 and bool(system.inputs_behind(x) & uncertain) for x in totals]
        self._switches = [
            (at, k) for at, own in enumerate(apart) for k in range(count if own else 1)
        ]
        first = len(edges) - 2 * len(apart)
        self._margins = [(at, k) for at in range(first) for k in range(count)]
        self._margins += [(first + 2 * at + side, k) for at, k in self._switches for side in (0, 1)]
        self._seen = np.array(
            [
                [self._switches.index((at, 0)) + k * own for k in range(count)]
                for at, own in enumerate(apart)
            ]
        )
        self.traits = Traits(
            undulates=system.undulates,
            periodic=system.periodic,
            narrows=not self.definition.written.long,
            edge_faults=tuple(edges[at] for at, _ in self._margins),
            steps=tuple(system.switches[at].counts for at, _ in self._switches),
        )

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
        self._on_work(len(rows))
        found = self._evaluate(rows, policy, precision, pieces, results)
        self._tally.add(policy, found, sum(effort.nodes for effort in self._efforts.values()))
        if self.prefers:
            against = np.isin(found.fault, self.system.rule_faults) & np.isfinite(found.loss)
            np.minimum.at(self.passed_over, rows[against], found.loss[against])
        return found

    def _evaluate(
        self,
        rows: Ints,
        policy: Values,
        precision: Precision,
        pieces: Floats | None,
        results: Sequence[str],
    ) -> Evaluation:
        evaluator = self._evaluator(results) if results else self._plain
        effort = self._efforts[precision]
        if self._weights is None:
            found: Evaluation = evaluator(self.inputs(rows, policy), len(rows), effort, pieces)
            return found
        count, parts = self._weights.shape[1], []
        for at in np.array_split(np.arange(len(rows)), len(rows) * count // POINTS_AT_ONCE + 1):
            held = None
            if pieces is not None:
                held = pieces[:, at][self._seen].swapaxes(1, 2).reshape(len(self._seen), -1)
            found = evaluator(
                self.inputs(rows[at], select(policy, at)), len(at) * count, effort, held
            )
            parts.append(self._averaged(found, self._weights[rows[at]]))
        return Evaluation.joined(parts)

    def _averaged(self, found: Evaluation, weights: Floats) -> Evaluation:
        shape = weights.shape

        def mean(x: Floats) -> Floats:
            return np.asarray((np.where(weights > 0, x.reshape(shape), 0) * weights).sum(axis=1))

        def listed(x: Floats, places: list[tuple[int, int]]) -> Floats:
            at, scenario = np.array(places, dtype=np.intp).reshape(-1, 2).T
            return x.reshape(len(x), *shape)[at, :, scenario]

        results = {key: mean(x) for key, x in found.results.items()}
        for key in results:
            if key.startswith("left "):  # of a constraint, the scenario that comes off worst
                at = int(key.removeprefix("left "))
                worst = np.arange(shape[0]), found.margins[at].reshape(shape).argmin(axis=1)
                for side in (key, f"right {at}"):
                    results[side] = found.results[side].reshape(shape)[worst]
        fault = found.fault.reshape(shape).max(axis=1)
        return Evaluation(
            np.where(np.isinf(found.loss).reshape(shape).any(axis=1), np.inf, mean(found.loss)),
            mean(found.gross),
            found.error.reshape(shape).max(axis=1),
            fault,
            listed(found.margins, self._margins),
            listed(found.slack, self._margins),
            listed(found.pieces, self._switches),
            results,
        )
