"""Find the orders at which a paper's series are cut, from a few of its rows.

One expansion on a stencil around each printed policy serves every choice of orders: the objective
is linear in its parts, so one Newton step gives each choice's optimum, and a quadratic its results.
With `suspects`, each is fitted together with the orders, by Gauss-Newton steps.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import TypeAlias

import numpy as np

from invlib.audit.symbols import meaning
from invlib.diagnosis.account import Series
from invlib.diagnosis.arrays import Columns, Floats, Ints
from invlib.diagnosis.comparison import SLACK
from invlib.diagnosis.fitting import NUDGE, STRIDE
from invlib.diagnosis.forecast import Request
from invlib.diagnosis.inquiry import Inquiry
from invlib.diagnosis.newton import around, derivatives, newton_step, scale_of
from invlib.diagnosis.parts import split
from invlib.diagnosis.quantities import decisions_from, symbols_in
from invlib.diagnosis.series import EXACT, expand
from invlib.diagnosis.suspects import Suspect
from invlib.formula.tree import Name

MOST_STEPS = 7
MOST_FREE_PARTS = 4  # with more, their orders differ by one at most
WORST = 12.0  # the most that one number counts against a choice, as the log of its misfit
ONLY_HELD = 1.0  # and what it counts if it is right only for the printed policy
MISS = 1.0  # and what it counts for being outside its tolerance at all
ALIKE = 0.2  # what a result counts for being cut at the same order as the objective
ANCHORS = 2  # rows whose numbers suggest values for a suspect
OWN = EXACT + 1  # among a column's options: the objective that the policy optimises
_OPTION_COSTS = np.array([*(math.log(EXACT) + 0.01 * np.arange(EXACT)), 0, 0])

_Trial: TypeAlias = tuple[Suspect | None, float, Floats]  # with its value, and each row's policy


@dataclass(frozen=True)
class Found:
    """A series, among so many `tried`, and the columns that it `fits`, each with its order."""

    series: Series
    tried: float
    fits: dict[int, int]
    suspect: Suspect | None
    value: float


@cache
def _choices(count: int, free: bool) -> tuple[Ints, Floats]:
    """Return orders for so many parts, and the log of the number of choices that are as simple."""
    alone = [
        tuple(n if p == q else EXACT for q in range(count))
        for p, n in product(range(count), range(EXACT))
    ]
    beside = [each for n in range(EXACT - 1) for each in product((n, n + 1), repeat=min(count, 6))]
    tiers = [
        [(EXACT,) * count],
        [(n,) * count for n in range(EXACT)],
        alone,
        beside * (count <= 6),
    ]
    if free and count <= MOST_FREE_PARTS:
        tiers.append(list(product(range(EXACT + 1), repeat=count)))
    costs: dict[tuple[int, ...], float] = {}
    for tier in tiers:
        for orders in tier:
            costs.setdefault(orders, math.log(len(tier)) + 0.001 * sum(orders))
    return np.array(list(costs), int).reshape(len(costs), count), np.array(list(costs.values()))


class SeriesSearch:
    """The search in some rows. Arrays run over [choice, trial, nudge, row, column, option]."""

    def __init__(self, inquiry: Inquiry, rows: Ints) -> None:
        self.inquiry, self.rows, self.account = inquiry, rows, inquiry.account
        self.parts = {} if self.account.equations else split(self.account.model).parts
        self.inputs = inquiry.forecaster.inputs_of([Request({}, rows)])[1]
        self._read_columns()
        self._read_policies()

    def _read_columns(self) -> None:
        """Keep the columns that print a multiple of one result."""
        inquiry, sheet, rows = self.inquiry, self.inquiry.sheet, self.rows
        self.columns, self.keys, factors = [], [], []
        for column, name in enumerate(sheet.names):
            quantity, factor = inquiry.forecaster.quantity(rows[0], column)
            is_plain = isinstance(quantity.tree, Name) and not sheet.changes[column]
            if (
                is_plain
                and not self.account.is_whole(name)
                and inquiry.evidence[rows, column].any()
            ):
                key = meaning(quantity.text, self.account.definitions)
                if key not in self.account.equations:
                    self.columns.append(column)
                    self.keys.append(key)
                    factors.append(factor)
        at, meant = np.ix_(rows, np.array(self.columns, int)), inquiry.forecaster.meant
        self.tested = inquiry.evidence[at] & (meant[at] == meant[at][0])
        self.printed = sheet.printed[at] / factors
        tolerance = np.maximum(sheet.tolerance, SLACK * sheet.doubt)[at]
        self.tolerance = tolerance / np.abs(factors)
        self.leeway = np.fmax(inquiry.comparison.leeway[at], tolerance) / np.abs(factors)

    def _read_policies(self) -> None:
        """Find where each row starts, what it may move, and whether it prints its whole policy."""
        account, forecaster, rows = self.account, self.inquiry.forecaster, self.rows
        self.policy = {name: np.full(len(rows), np.nan) for name in account.model.decisions}
        self.guided = {name: x.copy() for name, x in self.policy.items()}
        self.free = np.zeros((len(rows), len(forecaster.continuous)), bool)
        self.holdable = np.zeros(self.tested.shape, bool)
        self.complete = np.zeros(len(rows), bool)
        for at, values, sources in forecaster.groups(rows, self.inputs):
            shown = {
                s.name: self.inquiry.sheet.printed[rows[at], s.column] / s.factor for s in sources
            }
            printed = decisions_from(account, values | shown, len(at))
            first, guided = forecaster.starts(rows[at], printed)
            for name in self.policy:
                self.policy[name][at], self.guided[name][at] = first[name], guided[name]
            fixed = decisions_from(account, values, len(at))
            self.free[at] = [name not in fixed for name in forecaster.continuous]
            self.complete[at] = complete = len(printed) == len(self.policy)
            self.holdable[at] = complete & ~np.isin(self.columns, [s.column for s in sources])
        guide = self.inquiry.guide
        self.stays = ~guide.smooth[rows] if guide.smooth is not None else np.ones(len(rows), bool)

    def run(self, rates: Sequence[str], suspects: Sequence[Suspect] = ()) -> list[Found]:
        """Return the series that fits best, by itself or with each suspect that comes to fit."""
        if not self.columns:
            return []
        names = self.inquiry.forecaster.continuous
        start = [np.where(self.stays, self.guided[name], self.policy[name]) for name in names]
        points = np.array(start).reshape(len(names), len(self.rows)).T
        trials: list[_Trial] = [(s, s.stated, points) for s in suspects]
        trials = trials or [(None, 1.0, points)]
        moves = ~self.complete[:, None] if suspects else np.ones((len(self.rows), 1), bool)
        found = []
        for turn in range(MOST_STEPS):
            following = []
            for (suspect, value, at), (fit, change, step, left) in zip(
                trials, self._step(rates, trials), strict=True
            ):
                step = np.nan_to_num(step) * moves
                if max(abs(change), np.abs(step).max(initial=0)) < NUDGE:
                    found += [fit] * bool(fit.fits)
                elif turn < 2 or left < (WORST / turn if suspect else WORST / 2):
                    following.append((suspect, value * (1 + change), at + step * scale_of(at)))
            if not (trials := following):
                break
        return found

    def _expansion(self, rates: Sequence[str], trials: Sequence[_Trial]) -> Columns:
        """Return series as [order, trial, nudge, row, offset]. The printed policy comes last."""
        names, size = self.inquiry.forecaster.continuous, self.inquiry.sheet.size
        free = self.free & ~self.stays[:, None]
        stencils = np.array([around(points, free) for *_, points in trials])
        nudges = np.array([1, 1 + NUDGE][: 1 + (trials[0][0] is not None)])
        shape = len(trials), len(nudges), len(self.rows), stencils.shape[2] + 1
        symbols = symbols_in(self.account, self.inputs)
        known = {name: x for name, x in self.inputs.items() if name not in symbols} | self.policy
        known |= {s.name: self.account.value_of(s.name, size)[self.rows] for s, *_ in trials if s}
        values = {name: np.broadcast_to(x[:, None], shape).copy() for name, x in known.items()}
        for axis, name in enumerate(names):
            values[name][..., :-1] = stencils[:, None, :, :, axis]
        for at, (suspect, value, _) in enumerate(trials):
            if suspect:
                values[suspect.name][at][:, suspect.scope[self.rows]] = (
                    value * nudges[:, None, None]
                )
        flat = {name: x.ravel() for name, x in values.items()}
        wanted = {*self.keys, *self.parts, "objective"}
        series = expand(self.account, rates, flat, math.prod(shape), wanted)
        return {name: x.reshape(-1, *shape) for name, x in series.items()}

    def _step(
        self, rates: Sequence[str], trials: Sequence[_Trial]
    ) -> list[tuple[Found, float, Floats, float]]:
        """Return each trial's best choice, its steps in value and policy, and its misfit."""
        series, is_plain = self._expansion(rates, trials), trials[0][0] is None
        varying = [name for name in self.parts if _varies(series[name])]
        orders, costs = _choices(len(varying), is_plain)
        objective = np.repeat(series["objective"][EXACT][None], len(orders), axis=0)
        for name, order in zip(varying, orders.T, strict=True):
            objective += self.parts[name].sign * (series[name][order] - series[name][EXACT])
        steps = self._newton(objective)
        misfit, held = self._misfits(series, objective, steps)
        if is_plain:
            changes = np.zeros((*misfit.shape[:2], 1))
            losses = np.minimum(_strict_loss(misfit), _strict_loss(held) + ONLY_HELD)
            ratio = (self.tolerance / self.leeway)[..., None]
            fit = np.minimum(_loss(misfit), _loss(held * ratio))
        else:
            slopes = (misfit[:, :, 1:] - misfit[:, :, :1]) / NUDGE
            # Each value that is tried makes one number right: exact, or cut like the objective.
            roots = (-misfit[:, :, :1] / slopes)[:, :, :, :: -(-len(self.rows) // ANCHORS)]
            alike = roots[np.arange(len(orders)), ..., orders.min(axis=1, initial=EXACT)]
            changes = np.stack([roots[..., OWN], alike], axis=-1).reshape(*misfit.shape[:2], -1)
            changes = np.nan_to_num(changes, posinf=0, neginf=0).clip(1 / STRIDE - 1, STRIDE - 1)
            fit = losses = _loss(misfit[:, :, :1] + changes[..., None, None, None] * slopes)
        by_option = (losses * self.tested[..., None]).sum(axis=3) + self._option_costs(
            varying, orders
        )
        totals = by_option.min(axis=-1).sum(axis=-1) + costs[:, None, None]

        outcomes = []
        for at, (suspect, value, _) in enumerate(trials):
            choice, which = np.unravel_index(totals[:, at].argmin(), totals[:, at].shape)
            options = by_option[choice, at, which].argmin(axis=-1)
            left = fit[choice, at, which][:, np.arange(len(options)), options]
            fitting = 2 * (self.tested & (left <= 1.2)).sum(axis=0) > self.tested.sum(axis=0)
            cut = {p: int(n) for p, n in zip(varying, orders[choice], strict=True) if n < EXACT}
            own = {j: int(n) for j, n in enumerate(options) if fitting[j]}
            results = {self.keys[j]: n for j, n in own.items() if n < EXACT}
            results |= {
                self.keys[j]: n
                for j, n in own.items()
                if cut and n == EXACT and _varies(series[self.keys[j]])
            }
            others = {*results.values()} - {EXACT, *cut.values()}
            tried = math.exp(costs[choice]) * EXACT ** len(others)
            change, step = float(changes[choice, at, which]), steps[choice, at]
            fits = {self.columns[j]: n for j, n in own.items()}
            found = Found(
                Series(tuple(rates), cut, results, len(set(orders[choice])) == 1),
                tried,
                fits,
                suspect,
                value * (1 + change),
            )
            step = step[0] + change * (step[-1] - step[0]) / NUDGE
            outcomes.append((found, change, step.clip(-0.5, 0.5), float(left[self.tested].mean())))
        return outcomes

    def _newton(self, objective: Floats) -> Floats:
        """Return the relative step from each stencil's centre to the objective's optimum."""
        count = self.free.shape[1]
        if not count:
            return np.zeros((*objective.shape[:-1], 0))
        loss = objective[..., :-1] * (-1 if self.account.model.maximises else 1)
        steps = newton_step(*derivatives(loss, count))
        return np.where(self.free & ~self.stays[:, None], steps, 0)

    def _misfits(self, series: Columns, objective: Floats, steps: Floats) -> tuple[Floats, Floats]:
        """Return each option's misfit at each choice's optimum, and at the printed policy."""
        count = steps.shape[-1]

        def forecasts(values: Floats, step: Floats) -> Floats:
            gradient, hessian = derivatives(values[..., :-1], count)
            bent = gradient + (hessian * step[..., None, :]).sum(axis=-1) / 2
            best = values[..., 0] + (bent * step).sum(axis=-1)
            return np.array(np.broadcast_arrays(best, values[..., -1]))

        columns = []
        for key in self.keys:
            options = forecasts(np.moveaxis(series[key], 0, -2), steps[..., None, :])
            own = forecasts(objective, steps) if key == "objective" else options[..., EXACT]
            columns.append(np.concatenate([options, own[..., None]], axis=-1))
        best, held = np.stack(columns, axis=-2) - self.printed[..., None]
        held = np.where(self.holdable[..., None], held / self.tolerance[..., None], np.nan)
        return best / self.tolerance[..., None], held

    def _option_costs(self, varying: Sequence[str], orders: Ints) -> Floats:
        """Return what each column's options count against a choice: the plainest, nothing."""
        costs = np.tile(_OPTION_COSTS, (len(self.keys), 1))
        is_objective = np.array(self.keys) == "objective"
        costs[is_objective, EXACT] = math.log(2)
        costs[~is_objective, OWN] = np.inf
        by_choice = np.tile(costs, (len(orders), 1, 1))
        for column, key in enumerate(self.keys):
            if key != "objective" and key not in varying:  # it may well be cut as the parts are
                for order in range(EXACT):
                    by_choice[(orders == order).any(axis=1), column, order] = ALIKE
            if key in varying:  # a printed part most likely has the order that it has in the sum
                by_choice[:, column] += math.log(EXACT)
                by_choice[np.arange(len(orders)), column, orders[:, varying.index(key)]] = 0
        return by_choice[:, None, None]


def _varies(series: Floats) -> bool:
    return bool((np.abs(series[0] - series[EXACT]) > 1e-9 * np.abs(series[EXACT])).any())


def _loss(misfit: Floats) -> Floats:
    return np.asarray(np.fmin(np.log(np.maximum(np.abs(misfit), 1)), WORST))


def _strict_loss(misfit: Floats) -> Floats:
    return np.asarray(_loss(misfit) + MISS * ~(np.abs(misfit) <= 1.02))
