"""A horizon whose cycles each have their own times: the best of them, for a count of cycles."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from invlib.errors import InputError
from invlib.formula.tree import Call, walk
from invlib.model.definition import Definition
from invlib.model.keys import LISTS
from invlib.model.rows import Rows
from invlib.model.short_form import LAST_ORDER
from invlib.numeric.arrays import Flags, Floats, Ints, Values, filled, first_of_each, select
from invlib.numeric.evaluation import Evaluation, Precision
from invlib.search import Traits
from invlib.search.chain import VANISHING, place_orders
from invlib.search.corridor import Chains

GIVEN_TIMES = ("order_times", "stockout_times")
CYCLES_AT_ONCE = 5000
_CORNERS = frozenset({"min", "max", "abs", "if", "floor", "ceil"})
_ON_THE_CALENDAR = ("cycle_time", "stockout_time", "production_time", "restart_time")


@dataclass
class _Placed:
    """Schedules with their orders placed. `best` is the one that stands for each policy."""

    chains: Chains
    rows: Ints
    policy: Values
    totals: Evaluation
    best: Ints
    converged: Flags


def check_times(definition: Definition, times: Values, horizon: float) -> None:
    """Refuse given times that do not make a schedule."""
    if definition.written.schedule != "unequal":
        raise InputError(f'{min(times)}: they can be given only with schedule = "unequal".')
    if "order_times" not in times:
        raise InputError("stockout_times: give the order_times with them.")
    orders = times["order_times"]
    ends = np.append(orders[1:], horizon)
    if not len(orders) or orders[0] != 0 or (ends <= orders).any():
        raise InputError(
            f"order_times: they must start at 0, rise, and stay below the horizon, {horizon:g}."
        )
    if (out := times.get("stockout_times")) is None:
        return
    if "backlog" not in definition.formulas:
        raise InputError("stockout_times: without a backlog, stock lasts until the next order.")
    if len(out) != len(orders) or ((out < orders) | (out > ends)).any():
        raise InputError("stockout_times: give one for each cycle, from its order to the next.")


class Schedules:
    """Evaluates a count of cycles, with any decided parameters, at its best times.

    A last cycle that runs out pays for one more order. So each schedule is tried both with that
    order, and with a last cycle that may not run out. Any `times` that are given are kept.

    Attributes:
        free: Whether any time is left to choose.
    """

    def __init__(self, rows: Rows, times: Values) -> None:
        self._rows, formulas = rows, rows.definition.formulas
        self._horizon, self._times = rows.horizon(), times
        self._movable = rows.definition.written.schedule == "unequal" and not times
        self._shared = "backlog" in formulas and "stockout_times" not in times
        self.free = self._movable or self._shared
        self._ways = 1 + (
            self._shared and "ordering_cost" in formulas and "production" not in formulas
        )
        self.traits = Traits(undulates=rows.traits.undulates or bool(rows.traits.steps))
        nodes = (node for _, x in rows.definition.written.labelled() for node, _ in walk(x.tree))
        cornered = any(isinstance(node, Call) and node.op in _CORNERS for node in nodes)
        self._irregular = self.traits.undulates or cornered
        self._nearest: dict[int, tuple[float, Values]] = {}  # by row: the least breach, and where

    def _cycles(self, chains: Chains, policy: Values, cycles: Ints, x: Floats) -> Values:
        start, end, share = x.T
        return select(policy, chains.job[cycles]) | {
            "the cycle_start": start,
            "T": end,
            "stockout_time": np.where(share >= 1, end, start + share * (end - start)),
            LAST_ORDER: (chains.last & ~chains.closed)[cycles] * 1.0,
        }

    def _place(
        self, rows: Ints, policy: Values, precision: Precision, persist: bool = False
    ) -> _Placed:
        owner = np.arange(len(rows)).repeat(self._ways)
        rows, policy = rows[owner], select(policy, owner)
        counts = filled(policy.pop("cycles"), len(rows)).astype(np.intp)
        closed = np.arange(len(rows)) % self._ways < self._ways - 1
        chains = Chains(counts, self._horizon[rows], closed, self._movable, self._shared)
        if self._times:
            self._keep_times(chains)

        def cost(cycles: Ints, x: Floats, how: Precision, pieces: Floats | None) -> Evaluation:
            values = self._cycles(chains, policy, cycles, x)
            return self._rows.evaluate(rows[chains.job[cycles]], values, how, pieces)

        chains.evaluate = cost
        if not (policy or self._irregular):  # only the count is left to choose
            chains.contest = rows
        alike = np.column_stack([rows, *(filled(x, len(rows)) for x in policy.values())])
        kin = np.unique(alike, axis=0, return_inverse=True)[1].ravel() if self._irregular else None
        converged = place_orders(chains, self._rows.traits, precision, kin, persist)
        totals = chains.totals()
        for job in first_of_each(rows, chains.breach).tolist():
            if chains.breach[job] < self._nearest.get(rows[job], (np.inf,))[0]:
                own = select(policy | {"cycles": counts * 1.0}, np.array([job]))
                self._nearest[rows[job]] = chains.breach[job], own
        return _Placed(chains, rows, policy, totals, first_of_each(owner, totals.loss), converged)

    def _keep_times(self, chains: Chains) -> None:
        orders = self._times["order_times"]
        start = orders[chains.place]
        end = np.where(chains.last, chains.x[:, 1], np.roll(start, -1))
        chains.x[:, 0], chains.x[:, 1] = start, end
        if "stockout_times" in self._times:
            chains.x[:, 2] = (self._times["stockout_times"][chains.place] - start) / (end - start)
            chains.closed = chains.last & (chains.x[:, 2] >= 1)

    def nearest(self, row: int) -> tuple[Values, Values] | None:
        """Return the policy that came nearest to a row's constraints, and its worst cycle."""
        if row not in self._nearest:
            return None
        policy = self._nearest[row][1]
        placed = self._place(np.array([row]), policy, Precision.PRECISE, persist=True)
        chains = placed.chains
        cycles = (chains.job == chains.breach.argmin()).nonzero()[0]
        values = self._cycles(chains, placed.policy, cycles, chains.x[cycles])
        found = self._rows.evaluate(np.full(len(cycles), row), values, Precision.PRECISE)
        worst = np.nan_to_num(found.margins / found.slack).min(axis=0).argmin()
        return policy, select(values, np.array([worst]))

    def evaluate(
        self,
        rows: Ints,
        policy: Values,
        precision: Precision,
        pieces: Floats | None = None,
        results: Sequence[str] = (),
    ) -> Evaluation:
        """Evaluate policies. Parts are sums over the cycles, and most results are means."""
        batch = filled(policy["cycles"], len(rows)).cumsum() // CYCLES_AT_ONCE
        groups = np.split(np.arange(len(rows)), np.diff(batch).nonzero()[0] + 1)
        parts = []
        for at in groups:
            placed = self._place(rows[at], select(policy, at), precision)
            totals, best = placed.totals, placed.best
            found = Evaluation.plain(
                totals.loss[best], totals.gross[best], totals.error[best], totals.fault[best]
            )
            found.results = select(self._results(placed, results), best) if results else {}
            parts.append(found)
        return Evaluation.joined(parts)

    def _results(self, placed: _Placed, names: Sequence[str]) -> Values:
        chains = placed.chains
        values = self._cycles(chains, placed.policy, np.arange(len(chains.job)), chains.x)
        found = self._rows.evaluate(placed.rows[chains.job], values, Precision.PRECISE, None, names)
        start = chains.x[:, 0]
        shortest = np.minimum.reduceat(chains.x[:, 1] - start, chains.firsts)
        vanishing = shortest < VANISHING * chains.x[chains.last, 1] / chains.counts
        results: Values = {"converged": placed.converged, "vanishing": vanishing}
        for key, x in found.results.items():
            if key == "max_stock":
                results[key] = np.maximum.reduceat(x, chains.firsts)
            elif key.startswith("part "):
                results[key] = chains.sum(x)
            else:
                results[key] = chains.sum(x - start * (key in _ON_THE_CALENDAR)) / chains.counts
        times = found.results | {"cycle_start": start}
        for key in self._rows.definition.lists:
            if LISTS[key] in times:
                results[key] = np.empty(chains.size, dtype=object)
                for job, part in enumerate(np.split(times[LISTS[key]], chains.firsts[1:])):
                    results[key][job] = tuple(part.tolist())
        own = self._rows.traits.edge_faults
        for at, fault in enumerate(self._rows.system.constraint_faults):
            if mine := [k for k, edge in enumerate(own) if edge == fault]:
                spare = (found.margins[mine] / found.slack[mine]).min(axis=0)
                results[f"spare {at}"] = np.minimum.reduceat(spare, chains.firsts)
        return results
