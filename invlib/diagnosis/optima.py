"""An account's optimum in each row, by the solver's global search wherever that can find it."""

from dataclasses import replace

import numpy as np

from invlib.diagnosis.account import Account
from invlib.diagnosis.arrays import Floats, Ints, Mask
from invlib.diagnosis.forecast import Forecast, Forecaster, Guide, Request
from invlib.diagnosis.sheet import Sheet

SAME_POLICY = 1e-5  # Newton's method must stay this near to an optimum to be trusted in its row


def optima(sheet: Sheet, account: Account, old: Guide, rows: Ints) -> tuple[Guide, Floats]:
    """Return the guide with these rows solved again, and their cells."""
    request = [Request({}, rows)]
    if account.has_own_objective:
        return old, _with_best_whole_numbers(Forecaster(sheet, account, old), rows)
    found = Forecaster(sheet, account, Guide()).forecast(request)
    policy = {}
    for name in account.model.decisions:
        policy[name] = old.policy.get(name, np.full(sheet.size, np.nan)).copy()
        policy[name][rows] = found.quantities[name]
    smooth = np.zeros(sheet.size, bool) if old.smooth is None else old.smooth.copy()
    smooth[rows] = _smooth(sheet, account, Guide(policy, np.ones(sheet.size, bool)), rows, found)
    local = np.zeros(sheet.size, bool) if old.local is None else old.local.copy()
    local[rows] = lacks = smooth[rows] & np.isnan(found.quantities["objective"])
    guide, cells = Guide(policy, smooth, local), found.cells
    if lacks.any():
        cells[lacks] = Forecaster(sheet, account, guide).forecast([Request({}, rows[lacks])]).cells
    return guide, cells


def _smooth(sheet: Sheet, account: Account, guide: Guide, rows: Ints, found: Forecast) -> Mask:
    """Say in which rows Newton's method stays at the optimum, or has only a printed one."""
    if account.equations:
        return np.zeros(len(rows), bool)
    forecaster = Forecaster(sheet, replace(account, series=None), guide)
    unprinted = np.full((len(rows), len(sheet.names)), np.inf)  # so it starts from the guide
    near = forecaster.forecast([Request({}, rows)], printed=unprinted).quantities
    same = [
        np.isclose(near[name], found.quantities[name], rtol=SAME_POLICY, atol=0)
        for name in account.model.decisions
    ]
    has_none = np.isnan(found.quantities["objective"])
    is_printed = [len(forecaster.sources(row)) == len(account.model.decisions) for row in rows]
    return np.asarray(np.all(same, axis=0) | (has_none & is_printed))


def _with_best_whole_numbers(forecaster: Forecaster, rows: Ints) -> Floats:
    """Return cells by an account's own objective, with whole decisions moved if that gains."""
    account = forecaster.account
    found = forecaster.forecast([Request({}, rows)])
    sign = -1 if account.model.maximises else 1
    cells, loss = found.cells, sign * found.quantities["objective"]
    for name in sorted(account.whole):
        for step in (-1, 1):
            other = np.full(forecaster.sheet.size, np.nan)
            free = [
                any(account.is_whole(source.name) for source in forecaster.sources(row))
                for row in rows
            ]
            other[rows[free]] = found.quantities[name][free] + step
            beside = forecaster.forecast([Request({name: other}, rows)])
            better = sign * beside.quantities["objective"] < loss - 1e-9 * np.abs(loss)
            cells[better], loss[better] = (
                beside.cells[better],
                sign * beside.quantities["objective"][better],
            )
    return cells
