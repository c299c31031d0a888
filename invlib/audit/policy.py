"""The policy that a paper's own equations choose."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from invlib.audit.symbols import Definitions, compute, needed
from invlib.formula import Formula
from invlib.formula.evaluation import CONSTANTS
from invlib.model import Model
from invlib.numeric import faults
from invlib.numeric.arrays import Floats, Ints, Values
from invlib.numeric.evaluation import TIE, Evaluation
from invlib.search import Decision, Kind, Lattice, Problem, Traits, candidates

Bounds: TypeAlias = Mapping[str, tuple[float, float]]
Complete: TypeAlias = Callable[[Sequence[str], Values], Values]
"""Adds some names, such as the objective or the condition, to the values that they rest on."""

SAME = 1e-4  # policies that agree to this, relatively, are one


def take(values: Values, rows: Ints) -> Values:
    """Return the values of some rows."""
    return {name: value[rows] if np.ndim(value) else value for name, value in values.items()}


class PaperSearch:
    """Finds the `free` decisions for many rows of values."""

    def __init__(
        self, model: Model, bounds: Bounds, definitions: Definitions, values: Values, count: int
    ) -> None:
        self.model, self.bounds, self.definitions = model, bounds, definitions
        self.values, self.count = values, count

    def run(
        self,
        free: list[str],
        complete: Complete,
        exact: Callable[[Ints], Values],
        constraints: Sequence[tuple[Formula, Formula]],
    ) -> Values:
        """Return each free decision for each row, NaN where there is no local optimum.

        Where a row has several, the paper is taken to mean the one nearest to the `exact`
        optimum, since a truncated series adds optima of its own. Failing that, the best. An
        objective is optimised under the `constraints`, each a lesser and a greater side.
        """

        conditioned = "condition" in self.definitions
        sides = [] if conditioned else [side for pair in constraints for side in pair]
        used = {name for side in sides for name in side.names}
        used -= CONSTANTS.keys() - {*self.definitions, *self.model.outputs}

        def value(name: str, rows: Ints, policy: Values) -> Floats:
            """Return the objective or the condition, and then the sides, as (quantity, row)."""
            found = np.zeros((1 + len(sides), len(rows)))
            if name in self.definitions and len(rows):
                values = complete([name, *used], take(self.values, rows) | policy)
                for at, x in enumerate([values[name], *(side(values) for side in sides)]):
                    found[at] = x
            return found

        def objective(rows: Ints, policy: Values, *_: Any) -> Evaluation:
            found = value("objective", rows, policy)
            loss, low, high = (
                found[0] * (-1 if self.model.maximises else 1),
                found[1::2],
                found[2::2],
            )
            fault = np.where(np.isnan(found).any(axis=0), faults.RULED_OUT, faults.NONE)
            fault[np.isinf(loss)] = faults.OVERFLOW
            loss = np.where(fault, np.inf, loss)
            margins, slack = high - low, TIE * (abs(low) + abs(high))
            fault[(fault == faults.NONE) & (margins < -slack).any(axis=0)] = faults.CONSTRAINED
            return Evaluation(loss, abs(loss), np.zeros(len(rows)), fault, margins, slack, low[:0])

        decisions: list[Decision] = []
        for name in sorted(free, key=lambda name: name not in ("T", "cycles")):
            decisions.append(self._decision(name, [x.name for x in decisions]))
        traits = Traits(local=True, edge_faults=(faults.CONSTRAINED,) * (len(sides) // 2))
        problem = Problem(decisions, objective, np.arange(self.count), traits)
        rows, policies, loss = candidates(
            problem, (lambda *x: value("condition", *x)[0]) if conditioned else None
        )
        distance = np.zeros(len(rows))
        if len(torn := _torn(rows, policies)):
            target, mine = exact(torn), np.isin(rows, torn)
            at = np.searchsorted(torn, rows[mine])
            for name in policies.keys() & target.keys():
                found, wanted = policies[name][mine], target[name][at]
                distance[mine] += np.nan_to_num(abs(found - wanted) / (abs(found) + abs(wanted)))
        order = np.lexsort((loss, distance.round(4), rows))
        chosen = order[np.unique(rows[order], return_index=True)[1]]
        result = {name: np.full(self.count, np.nan) for name in free}
        for name in free:
            result[name][rows[chosen]] = policies[name][chosen]
        return result

    def _decision(self, name: str, earlier: list[str]) -> Decision:
        low, high = (np.full(self.count, x) for x in self.bounds.get(name, (0.0, np.inf)))
        if name == "cycles" and name in self.model.integers:
            shortest, longest = self.bounds.get("T", (0, np.inf))
            values = self.values | {"cycles": 1.0}
            compute(["T"], self.definitions, values)
            horizon = np.asarray(values.get("T", np.nan))
            low, high = (
                np.fmax(np.fmax(low, 1), horizon / longest),
                np.fmin(high, horizon / shortest),
            )
        if name in self.model.integers:
            return Decision(name, Kind.PLAIN, np.ceil(low), np.floor(high), lattice=Lattice())
        written = self.model.to_tables().get("decide", {}).get(name, [None, None])[:2]
        if name == "stockout_time" and "backlog" in self.model.formulas:
            written = [Formula.parse(0, name), Formula.parse("T", name)]
        uses = needed({x for end in written if end for x in end.names}, self.definitions)
        open_ = {x for x in uses if x not in self.definitions and x not in self.values} - {
            *CONSTANTS
        }
        if all(written) and open_ <= set(earlier) and (open_ or name == "stockout_time"):

            def ends(rows: Ints, policy: Values) -> tuple[Any, Any]:
                values = take(self.values, rows) | policy
                compute(uses, self.definitions, values)
                return written[0](values), written[1](values)

            return Decision(name, Kind.SHARE, low, high, ends)
        plain = name in self.model.parameters and np.isfinite(high - low).all()
        return Decision(
            name, Kind.PLAIN if plain else Kind.LENGTH, low if plain else low.clip(0), high
        )


def _torn(rows: Ints, policies: Mapping[str, Floats]) -> Ints:
    """Return the rows whose candidates are not all the same policy."""
    _, first, group = np.unique(rows, return_index=True, return_inverse=True)
    same = [np.isclose(x, x[first][group], rtol=SAME, atol=0) for x in policies.values()]
    return np.unique(rows[~np.all(same, axis=0)])
