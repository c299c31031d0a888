"""Fit inputs or decisions to printed numbers.

Each function takes many trials and recomputes all of them in one batch, which is why the
Gauss-Newton steps are taken here and not by SciPy.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linprog

from invlib.audit.numbers import Number
from invlib.diagnosis.inquiry import Case, Floats, Inquiry

NUDGE = 1e-3  # the relative step for slopes: well clear of the solver's own error
STRIDE = 4  # one step changes a value by at most this factor, and never its sign


@dataclass(frozen=True, eq=False)
class Trial:
    """Values to try for some names in some cases. A case's own inputs take precedence."""

    names: tuple[str, ...]
    values: Floats
    cases: tuple[Case, ...]

    @property
    def settings(self) -> dict[str, float]:
        """The values by name."""
        return dict(zip(self.names, self.values.tolist(), strict=True))

    @property
    def numbers(self) -> list[Number]:
        """The numbers of all its cases, in the order of a misfit."""
        return [number for case in self.cases for number in case.numbers]

    @property
    def scale(self) -> Floats:
        """The sizes against which steps are measured."""
        return np.where(self.values == 0, 1.0, np.abs(self.values))

    def at(self, values: Floats) -> "Trial":
        """Return the trial with other values."""
        return replace(self, values=values)

    def stepped(self, step: Floats) -> "Trial":
        """Return the trial after a relative step, cut to the stride."""
        outward = np.where(self.values < 0, -step, step)
        reach = np.maximum(outward / (STRIDE - 1), -outward / (1 - 1 / STRIDE)).max(initial=1)
        return self.at(self.values + step * self.scale / reach)


@dataclass(frozen=True, eq=False)
class Fit:
    """A trial, its misfit, and the slopes of that for a relative change in each value."""

    trial: Trial
    misfit: Floats
    slopes: Floats

    @property
    def promising(self) -> bool:
        """Whether, as a least-squares fit, it leaves room for every number to agree."""
        return badness(self.misfit) <= 2 * len(self.misfit)


def badness(misfit: Floats) -> float:
    """Return the sum of squares, or infinity if a number has no value."""
    return float(np.nan_to_num(misfit @ misfit, nan=np.inf, posinf=np.inf))


def misfits(inquiry: Inquiry, trials: Sequence[Trial]) -> list[Floats]:
    """Return how far each number of each trial is from agreeing."""
    cases = [trial.settings | dict(case.inputs) for trial in trials for case in trial.cases]
    outcomes = iter(inquiry.study.recompute(cases, inquiry.route))
    return [
        np.concatenate([case.misfit(next(outcomes).values) for case in trial.cases])
        for trial in trials
    ]


def linearise(inquiry: Inquiry, trials: Sequence[Trial]) -> list[Fit]:
    """Return each trial with its misfit and slopes. A slope that cannot be found is zero."""
    nudged = [
        trial.at(trial.values + NUDGE * trial.scale * direction)
        for trial in trials
        for direction in np.eye(len(trial.names) + 1, len(trial.names), -1)
    ]
    found = iter(misfits(inquiry, nudged))
    fits = []
    for trial in trials:
        misfit = next(found)
        changes = [np.nan_to_num(next(found) - misfit) for _ in trial.names]
        change = np.reshape(changes, (len(changes), len(misfit))).T
        size = np.concatenate([np.abs(case.printed) / case.tolerance for case in trial.cases])
        change[np.abs(change) < np.minimum(1e-9 * size, 1e-2)[:, None]] = 0  # the solver's noise
        fits.append(Fit(trial, misfit, change / NUDGE))
    return fits


def best_of(inquiry: Inquiry, choices: Sequence[Sequence[Trial]]) -> list[Trial]:
    """Return the trial that fits best from each sequence of choices."""
    found = iter(misfits(inquiry, [trial for trials in choices for trial in trials]))
    return [trials[int(np.argmin([badness(next(found)) for _ in trials]))] for trials in choices]


def descend(inquiry: Inquiry, trials: Sequence[Trial]) -> list[Fit]:
    """Return each trial at its least-squares values, or where it stopped gaining."""
    best: dict[int, Fit] = {}
    setbacks = dict.fromkeys(range(len(trials)), 0)
    active: Mapping[int, Trial] = dict(enumerate(trials))
    for _ in range(25):
        following = {}
        for at, fit in zip(active, linearise(inquiry, list(active.values())), strict=True):
            cost = badness(fit.misfit)
            if at in best and cost >= badness(best[at].misfit):
                setbacks[at] += 1
                if setbacks[at] < 5:
                    following[at] = fit.trial.at((2 * best[at].trial.values + fit.trial.values) / 3)
                continue
            stalled = at in best and cost > 0.99 * badness(best[at].misfit)
            best[at] = fit
            if np.isfinite(cost) and fit.slopes.any() and not stalled:
                step = _least_squares(fit.slopes, -fit.misfit)
                if cost - badness(fit.misfit + fit.slopes @ step) > max(0.01, 0.05 * cost):
                    following[at] = fit.trial.stepped(step)
        if not (active := following):
            break
    return [best[at] for at in range(len(trials))]


def _least_squares(slopes: Floats, change: Floats) -> Floats:
    return np.asarray(np.linalg.lstsq(slopes, change, rcond=1e-9)[0], np.float64)


def minimax(misfit: Floats, slopes: Floats) -> tuple[Floats, float]:
    """Return the step that makes the largest misfit least, and that misfit."""
    count = slopes.shape[1]
    size = np.abs(slopes).max(axis=0, initial=0)
    scaled = np.divide(slopes, size, out=np.zeros_like(slopes), where=size > 0)
    walls = np.column_stack([np.vstack([scaled, -scaled]), -np.ones(2 * len(misfit))])
    bounds = [(-limit, limit) for limit in STRIDE * size]
    found = linprog(
        np.eye(count + 1)[-1], walls, np.concatenate([-misfit, misfit]), bounds=[*bounds, (0, None)]
    )
    if found.x is None:
        return np.zeros(count), np.inf
    return found.x[:-1] / np.where(size > 0, size, 1), float(found.x[-1])


def consensus(fit: Fit) -> tuple[Floats, NDArray[np.bool_]]:
    """Return the step on which most numbers agree, and which numbers those are.

    A table may hold a stray misprint beside the cause that is being tried.
    """
    known = np.isfinite(fit.misfit)
    misfit, slopes = np.nan_to_num(fit.misfit), fit.slopes
    moved = known & slopes.any(axis=1)
    step: Floats = np.zeros(slopes.shape[1])
    left = misfit
    for _ in range(20 if moved.any() else 0):
        weight = moved / np.hypot(1, left / max(1.0, float(np.median(np.abs(left[moved])))))
        step = _least_squares(slopes * weight[:, None], -misfit * weight)
        left = misfit + slopes @ step
    kept = known & (np.abs(left) <= np.where(moved, 3, 1))
    while (kept & moved).any():
        further, worst = minimax(left[kept & moved], slopes[kept & moved])
        if worst <= 1:
            return step + further, kept
        kept &= np.abs(left) < np.abs(left[kept & moved]).max() * 0.95
    return step, kept


def settle(inquiry: Inquiry, trials: Sequence[Trial]) -> list[Fit]:
    """Return each trial at the nearby values with which most of its numbers agree."""
    fits = linearise(inquiry, trials)
    active = list(range(len(fits)))
    for _ in range(6):
        following = {}
        for at in active:
            step, kept = consensus(fits[at])
            inside = kept.any() and np.all(np.abs(fits[at].misfit[kept]) <= 1)
            if step.any() and not (inside and np.abs(fits[at].slopes @ step).max() < 2):
                following[at] = fits[at].trial.stepped(step)
        if not (active := list(following)):
            break
        for at, fit in zip(active, linearise(inquiry, list(following.values())), strict=True):
            fits[at] = fit
    return fits
