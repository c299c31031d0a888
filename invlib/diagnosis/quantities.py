"""What an account's model or equations give for columns of inputs, with no series cut."""

from collections.abc import Collection
from typing import Any

import numpy as np

from invlib.audit.recompute import recompute
from invlib.audit.symbols import compute, result_names
from invlib.diagnosis.account import Account
from invlib.diagnosis.arrays import Columns, filled, take
from invlib.model import Model


def symbols_in(account: Account, values: Collection[str]) -> frozenset[str]:
    """Return those of these names that are decisions or results, and not parameters."""
    model = account.model
    return frozenset(n for n in values if n not in model.definitions or n in model.decisions)


def decisions_from(account: Account, values: Columns, count: int) -> Columns:
    """Return the decisions that these parameters and symbols fix."""
    known: dict[str, Any] = dict(values)
    decisions = account.model.decisions
    compute(decisions, account.holding(symbols_in(account, values)), known)
    fixed = {name: filled(known[name], count) for name in decisions if name in known}
    return {name: x.round() if name in account.whole else x for name, x in fixed.items()}


def is_tied(account: Account, values: Columns, fixed: Collection[str]) -> bool:
    """Say whether a symbol holds decisions to each other, as ``k = t1/T`` does, and fixes none."""
    return len(symbols_in(account, values)) > len(fixed)


def solve(account: Account, values: Columns, count: int, wanted: Collection[str]) -> Columns:
    """Return the `wanted` quantities, at the best of the decisions that `values` leave open."""
    fixed = decisions_from(account, values, count)
    if not account.equations and not is_tied(account, values, fixed):
        return derive(account, evaluate(account.model, values | fixed, count), count, wanted)
    table = np.array(list(values.values())).reshape(len(values), count).T
    cases = [dict(zip(values, row, strict=True)) for row in table.tolist()]
    names = list(wanted)
    outcomes = recompute(account.model, account.results, account.equations, cases, names)
    return {name: np.array([outcome.values[name] for outcome in outcomes]) for name in names}


def evaluate(model: Model, values: Columns, count: int, only_objective: bool = False) -> Columns:
    """Return the model's parameters among `values` and its own results, NaN where it has none."""
    given = {n: x for n, x in values.items() if n in model.definitions or n in model.decisions}
    usable = np.isfinite(np.array(list(given.values())).reshape(-1, count)).all(axis=0)
    names = ["objective"] if only_objective else result_names(model)
    found = {name: np.full(count, np.nan) for name in names}
    if usable.any():
        frame = model.solve_rows(take(given, usable))
        labels = {
            name: "cycle_time" if name == "T" and name not in frame else name for name in found
        }
        table = [np.asarray(frame[label].array, float) for label in labels.values()]
        solved = ~np.isnan(table[list(labels).index("objective")])
        for column, values_found in zip(found.values(), table, strict=True):
            column[usable] = np.where(solved, values_found, np.nan)
    return given | found


def derive(account: Account, known: Columns, count: int, wanted: Collection[str]) -> Columns:
    """Return the `wanted` quantities, from the model's own results and the paper's symbols."""
    values: dict[str, Any] = dict(known)
    compute(wanted, account.definitions, values)
    return {name: filled(values.get(name, np.nan), count) for name in wanted}
