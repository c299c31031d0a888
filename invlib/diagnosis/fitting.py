"""Fit inputs or decisions to printed numbers.

Each function takes many trials and recomputes all of them in one batch, which is why the
Gauss-Newton steps are taken here and not by SciPy.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations, islice

import numpy as np
from scipy.optimize import linprog

from invlib.diagnosis.arrays import Floats, Ints, Mask
from invlib.diagnosis.comparison import SLACK
from invlib.diagnosis.forecast import Request, View
from invlib.diagnosis.inquiry import Inquiry

NUDGE = 1e-3  # the relative step for slopes: well clear of the solver's own error
STRIDE = 4  # one step changes a value by at most this factor, and never its sign
LINEAR = 0.01  # over a relative step this short, results are nearly linear in an input
MOST_SETBACKS = 4  # steps that are cut back, before a descent gives up
MOST_SUBSETS = 120  # of the numbers, each of which is fitted exactly to start a robust step


@dataclass(frozen=True, eq=False)
class Trial:
    """Values to try for some names, each in the rows of its scope, against some cells.

    `cells` is a mask of the `rows`. In the held `view` they are forecast at the printed policy.
    """

    names: tuple[str, ...]
    values: Floats
    scopes: tuple[Mask, ...]
    rows: Ints
    cells: Mask
    view: View = "best"

    @classmethod
    def on(
        cls,
        inquiry: Inquiry,
        values: Mapping[str, float],
        scopes: Sequence[Mask],
        rows: Ints,
        view: View = "best",
    ) -> "Trial":
        """Return a trial against all the evidence of some rows but their whole decisions."""
        start = cls(
            tuple(values), np.array([*values.values()], float), tuple(scopes), rows, rows > 0, view
        )
        return start.against(inquiry, rows)

    def against(self, inquiry: Inquiry, rows: Ints) -> "Trial":
        """Return the trial in other rows."""
        whole = np.array([inquiry.account.is_whole(name) for name in inquiry.sheet.names])
        cells = inquiry.evidence[rows] & ~whole
        for at, row in enumerate(rows if self.view == "held" else ()):
            sources = [source.column for source in inquiry.forecaster.sources(row)]
            cells[at, sources if sources else slice(None)] = False
        return replace(self, rows=rows, cells=cells)

    @property
    def changes(self) -> dict[str, Floats]:
        """The values in each row of the sheet, NaN outside their scopes."""
        scoped = zip(self.names, self.values, self.scopes, strict=True)
        return {name: np.where(scope, value, np.nan) for name, value, scope in scoped}

    def pick(self, array: Floats | Mask) -> Floats:
        """Return its cells from an array of the sheet's shape, in the order of a misfit."""
        return np.asarray(array[self.rows][self.cells], float)

    @property
    def settings(self) -> dict[str, float]:
        """The values by name."""
        return dict(zip(self.names, self.values.tolist(), strict=True))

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


def misfits(inquiry: Inquiry, trials: Sequence[Trial], rough: bool = False) -> list[Floats]:
    """Return each number's error in units of its tolerance: it agrees from -1 to 1.

    Errors larger than the number itself are damped, so that one of them cannot steer a fit.
    """
    forecaster = inquiry.steerer if rough else inquiry.forecaster
    found: dict[int, Floats] = {}
    for view in {trial.view for trial in trials}:
        own = {at: trial for at, trial in enumerate(trials) if trial.view == view}
        requests = [Request(trial.changes, trial.rows) for trial in own.values()]
        rows = np.concatenate([request.rows for request in requests])
        printed, tolerance = inquiry.sheet.printed[rows], _tolerance(inquiry, view)[rows]
        gap = forecaster.forecast(requests, view).cells - printed
        size = np.maximum(np.abs(printed), 1000 * tolerance)
        misfit = np.where(np.isfinite(gap), np.arcsinh(gap / size) * size / tolerance, np.nan)
        first = 0
        for at, trial in own.items():
            found[at] = misfit[first : first + len(trial.rows)][trial.cells]
            first += len(trial.rows)
    return [found[at] for at in range(len(trials))]


def _tolerance(inquiry: Inquiry, view: View) -> Floats:
    own = inquiry.comparison.leeway if view == "held" else inquiry.comparison.tolerance
    return np.asarray(np.maximum(own, SLACK * inquiry.sheet.doubt))


def linearise(inquiry: Inquiry, trials: Sequence[Trial], rough: bool = False) -> list[Fit]:
    """Return each trial with its misfit and slopes. A slope that cannot be found is zero."""
    nudged = [
        trial.at(trial.values + NUDGE * trial.scale * direction)
        for trial in trials
        for direction in np.eye(len(trial.names) + 1, len(trial.names), -1)
    ]
    found = iter(misfits(inquiry, nudged, rough))
    noise = np.minimum(inquiry.sheet.doubt / _tolerance(inquiry, "best") / 10, 1e-2)
    fits = []
    for trial in trials:
        misfit = next(found)
        changes = [np.nan_to_num(next(found) - misfit) for _ in trial.names]
        change = np.reshape(changes, (len(changes), len(misfit))).T
        change[np.abs(change) < trial.pick(noise)[:, None]] = 0
        fits.append(Fit(trial, misfit, change / NUDGE))
    return fits


def best_of(inquiry: Inquiry, choices: Sequence[Sequence[Trial]]) -> list[Trial]:
    """Return the trial that fits best from each sequence of choices."""
    found = iter(misfits(inquiry, [trial for trials in choices for trial in trials], True))
    return [trials[int(np.argmin([badness(next(found)) for _ in trials]))] for trials in choices]


def descend(inquiry: Inquiry, trials: Sequence[Trial], gain: float = 0.02) -> list[Fit]:
    """Return each trial at its least-squares values, or where a step won under this share."""
    best: dict[int, Fit] = {}
    setbacks = dict.fromkeys(range(len(trials)), 0)
    active: Mapping[int, Trial] = dict(enumerate(trials))
    for _ in range(25):
        following = {}
        for at, fit in zip(active, linearise(inquiry, [*active.values()], True), strict=True):
            cost = badness(fit.misfit)
            if at in best and cost >= badness(best[at].misfit):
                setbacks[at] += 1
                if setbacks[at] < MOST_SETBACKS:
                    following[at] = fit.trial.at((2 * best[at].trial.values + fit.trial.values) / 3)
                continue
            stalled = at in best and cost > (1 - gain) * badness(best[at].misfit)
            best[at] = fit
            if np.isfinite(cost) and fit.slopes.any() and not stalled:
                step = _least_squares(fit.slopes, -fit.misfit)
                if cost - badness(fit.misfit + fit.slopes @ step) > max(0.01, gain * cost):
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


@cache
def _subsets(count: int, size: int) -> Ints:
    every = list(islice(combinations(range(count), size), 50 * MOST_SUBSETS))
    return np.array(every[:: -(-len(every) // MOST_SUBSETS)])


def _inverses(matrices: Floats, rcond: float) -> Floats:
    """Return pseudo-inverses. Those of single numbers, which are most, need no decomposition."""
    if matrices.shape[-1] == 1:
        return np.asarray(np.divide(1, matrices, out=np.zeros_like(matrices), where=matrices != 0))
    return np.asarray(np.linalg.pinv(matrices, rcond=rcond))


def robust_step(misfit: Floats, slopes: Floats) -> Floats:
    """Return the step that makes Σ log(1 + misfit²) least, which heeds few stray numbers or none.

    As in RANSAC, each smallest set of numbers is fitted exactly. Reweighted least squares then
    polishes those steps, and the best is taken.
    """
    moved = np.isfinite(misfit) & slopes.any(axis=1)
    misfit, slopes, size = misfit[moved], slopes[moved], slopes.shape[1]
    if len(misfit) <= size:
        return _least_squares(slopes, -misfit) if moved.any() else np.zeros(size)
    subsets = _subsets(len(misfit), size)
    steps = -(_inverses(slopes[subsets], 1e-6) @ misfit[subsets][..., None])[..., 0]
    for _ in range(3):
        weighted = slopes.T / (1 + (misfit + steps @ slopes.T) ** 2)[:, None]
        inverse = _inverses(weighted @ slopes, 1e-12)
        steps = -(inverse @ (weighted @ misfit)[..., None])[..., 0]
    losses = np.log1p((misfit + steps @ slopes.T) ** 2).sum(axis=1)
    return np.asarray(steps[losses.argmin()])


def seek(inquiry: Inquiry, trials: Sequence[Trial], share: float) -> dict[int, Fit]:
    """Return, by place, the trials that robust steps bring to mend this `share` of what they move.

    Each must mend more numbers than it has values. One is dropped once its slopes rule that out.
    """
    found = {}
    active = dict(enumerate(trials))
    wrong = {"best": ~inquiry.comparison.agrees, "held": ~inquiry.comparison.follows}
    for _ in range(10):
        following = {}
        for at, fit in zip(active, linearise(inquiry, [*active.values()], True), strict=True):
            step = robust_step(fit.misfit, fit.slopes)
            if np.abs(step).max() > LINEAR:  # then a straight line cannot tell which numbers stray
                blur = 1 + _curvature(fit, step.clip(-1, 1)) / 10
                step = robust_step(fit.misfit / blur, fit.slopes / blur[:, None])
            move = fit.slopes @ step
            is_moved = fit.slopes.any(axis=1) | (np.abs(fit.misfit) <= 1)  # perhaps to a plateau
            counts = fit.trial.pick(wrong[fit.trial.view]).astype(bool) & is_moved
            within = counts & (np.abs(fit.misfit + move) <= 2 + _curvature(fit, step))
            if within.sum() > len(step) and within.sum() >= share * counts.sum():
                if np.abs(move).max() < 1:
                    found[at] = fit
                else:
                    following[at] = fit.trial.stepped(step)
        if not (active := following):
            break
    return dict(sorted(found.items()))


def _curvature(fit: Fit, step: Floats) -> Floats:
    """Return a generous bound on how far each misfit departs from its slopes over a step."""
    return np.asarray(2 * (np.abs(step).max() + NUDGE) * (np.abs(fit.slopes) @ np.abs(step)))


def consensus(fit: Fit) -> tuple[Floats, Mask]:
    """Return the step on which most numbers agree, and which numbers those are.

    A table may hold a stray misprint beside the cause that is being tried.
    """
    known = np.isfinite(fit.misfit)
    slopes, step = fit.slopes, robust_step(fit.misfit, fit.slopes)
    moved = known & slopes.any(axis=1)
    left = np.nan_to_num(fit.misfit) + slopes @ step
    kept = known & (np.abs(left) <= np.where(moved, 3, 1))
    while np.abs(left[kept]).max(initial=0) > 1:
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
