"""The range of values that printed numbers allow, and the shortest decimal in it."""

import math
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

import numpy as np
from scipy.optimize import linprog

from invlib.audit.verdicts import Printed
from invlib.diagnosis.arrays import Floats, Mask
from invlib.diagnosis.fitting import Fit, Trial, consensus, linearise, misfits
from invlib.diagnosis.inquiry import Inquiry

LOOSE = 0.1  # a range this wide, relative to its value, is reported in place of the value
SIMPLE = (2, 1 / 2, 3, 1 / 3, 3 / 2, 2 / 3, 4, 1 / 4, 10, 1 / 10)
MARGIN = 1.02  # ranges come from slopes, and must not lose a value that lies at their very end


@dataclass(frozen=True)
class Estimate:
    """A value, and the range in which the numbers that agree with it still do."""

    value: float
    low: float
    high: float

    @property
    def ends(self) -> tuple[float, float]:
        """The range, rounded outwards to the digits that tell its ends apart."""
        width, size = self.high - self.low, max(abs(self.low), abs(self.high))
        digits = 3 + (math.floor(math.log10(size / width)) if 0 < width < size else 0)
        return _cut(self.low, digits, ROUND_FLOOR), _cut(self.high, digits, ROUND_CEILING)

    @property
    def text(self) -> str:
        """The value or, where the numbers leave it loose, the range."""
        low, high = self.ends
        if high == math.inf:
            return f"{low:.15g} or more"
        if low == -math.inf:
            return f"{high:.15g} or less"
        if self.value and high - low > LOOSE * abs(self.value):
            return f"between {low:.15g} and {high:.15g}"
        return f"{self.value:.15g}"

    def rivals(self, stated: float) -> float:
        """Return the number of decimals that are as short as this one, and as near to `stated`.

        Few are a simple multiple of it, such as twice or a tenth.
        """
        if stated and any(math.isclose(self.value / stated, x) for x in SIMPLE):
            return len(SIMPLE) / 2
        _, digits, exponent = Decimal(repr(self.value)).normalize().as_tuple()
        distance = min(abs(self.value - stated), abs(self.value))
        return (1 + 2 * distance / 10.0 ** int(exponent)) * min(len(digits), 3)


def _cut(value: float, digits: int, rounding: str) -> float:
    return float(Context(digits, rounding).create_decimal(repr(float(value))))


def trailing_zeros(printed: Printed) -> int:
    """Return how many of a number's last printed digits are zeros."""
    return max(int(printed.value.normalize().as_tuple().exponent) - printed.unit.adjusted(), 0)


def shortest(low: float, high: float, near: float) -> float:
    """Return the decimal with the fewest digits in a range: of several, the closest to `near`.

    >>> shortest(199.97, 200.02, 199.99), shortest(0.2241, 0.2262, 0.2249)
    (200.0, 0.225)
    """
    if low <= 0 <= high:
        return 0.0
    for digits in range(1, 16):
        around = (_cut(near, digits, rounding) for rounding in (ROUND_FLOOR, ROUND_CEILING))
        if inside := [value for value in around if low <= value <= high]:
            return min(inside, key=lambda value: abs(value - near))
    return near


def rough_estimates(fit: Fit) -> list[Estimate]:
    """Return an estimate of each name from the slopes alone, with nothing recomputed."""
    step, kept = consensus(fit)
    values, scale = fit.trial.values, fit.trial.scale
    found = []
    for at, near in enumerate((values + step * scale).tolist()):
        steps = (_furthest(fit, kept, at, side, {}) for side in (-1, 1))
        low, high = (near if s is None else float(values[at] + s[at] * scale[at]) for s in steps)
        found.append(Estimate(shortest(low, high, near), low, high))
    return found


def estimates(inquiry: Inquiry, fit: Fit) -> tuple[dict[str, Estimate], Floats]:
    """Return an estimate of each name of a settled fit, and the misfit with those values."""
    step, _ = consensus(fit)
    kept = np.abs(fit.misfit) <= 1
    trial = fit.trial
    ranges = [
        (_end(inquiry, fit, kept, at, -1), _end(inquiry, fit, kept, at, 1))
        for at in range(len(trial.names))
    ]
    chosen, misfit = trial, fit.misfit
    for share in (1, 0.5, 0.05):  # a range is only as exact as the slopes, so verify the choice
        rounded = _rounded(fit, kept, ranges, step, share)
        if np.all(np.abs((found := misfits(inquiry, [rounded])[0])[kept]) <= 1):
            chosen, misfit = rounded, found
            break
    return {
        name: Estimate(value, min(low, value), max(high, value))
        for (name, value), (low, high) in zip(chosen.settings.items(), ranges, strict=True)
    }, misfit


def _rounded(
    fit: Fit, kept: Mask, ranges: list[tuple[float, float]], centre: Floats, share: float
) -> Trial:
    """Round the values one by one, the best known first, each within what the others leave."""
    start, scale = fit.trial.values, fit.trial.scale
    values = start + centre * scale
    fixed: dict[int, float] = {}
    for at in np.argsort([high - low for low, high in ranges] / scale).tolist():
        low, high = ranges[at]
        if fixed:
            steps = [_furthest(fit, kept, at, side, fixed) for side in (-1, 1)]
            if steps[0] is not None and steps[1] is not None:
                low, high = (start[at] + step[at] * scale[at] for step in steps if step is not None)
                values[at] = (low + high) / 2
        near = float(np.clip(values[at], low, high))
        values[at] = shortest(near + share * (low - near), near + share * (high - near), near)
        fixed[at] = (values[at] - start[at]) / scale[at]
    return fit.trial.at(values)


def _end(inquiry: Inquiry, fit: Fit, kept: Mask, at: int, side: int) -> float:
    """Return one end of a value's range, by Newton's method. It may be zero or infinite."""
    agreeing = fit.trial
    reached = float(agreeing.values[at])
    for _ in range(8):
        if (step := _furthest(fit, kept, at, side, {})) is None:
            return reached
        if np.abs(step).max() < 0.003:
            return float(fit.trial.values[at] + step[at] * fit.trial.scale[at])
        if not fit.slopes[kept, at].any():
            return _end_of_plateau(inquiry, agreeing, kept, at, side)
        fit = linearise(inquiry, [fit.trial.stepped(step)])[0]
        if np.isnan(fit.misfit[kept]).any():
            return reached
        if np.all(np.abs(fit.misfit[kept]) <= 1.05):
            agreeing, reached = fit.trial, float(fit.trial.values[at])
    if step is not None and abs(step[at]) < 0.5:
        return reached
    return side * math.inf if side * reached > 0 else 0.0


def _end_of_plateau(inquiry: Inquiry, trial: Trial, kept: Mask, at: int, side: int) -> float:
    """Return one end of a range in which a value has no effect, as with a very long ramp."""
    start = float(trial.values[at])
    outward = side * start > 0
    tried = start * np.geomspace(1, 1e6 if outward else 1e-6, 21)
    for _ in range(4):
        moved = [
            trial.at(np.where(np.arange(len(trial.values)) == at, x, trial.values)) for x in tried
        ]
        failed = [not np.all(np.abs(misfit[kept]) <= 1.05) for misfit in misfits(inquiry, moved)]
        if not any(failed):
            return side * math.inf if outward else 0.0
        first = failed.index(True)
        tried = np.linspace(tried[max(first - 1, 0)], tried[first], 11)
    return float(tried[0])


def _furthest(fit: Fit, kept: Mask, at: int, side: int, fixed: dict[int, float]) -> Floats | None:
    """Return the relative step that takes one value furthest while the numbers still agree."""
    misfit, slopes = fit.misfit[kept], fit.slopes[kept]
    if slopes.shape[1] == 1:  # the linear programme is then the meeting of some intervals
        moved = slopes[:, 0] != 0
        ends = np.sort((MARGIN * np.array([[-1], [1]]) - misfit[moved]) / slopes[moved, 0], axis=0)
        low, high = ends[0].max(initial=-0.75), ends[1].min(initial=3)
        possible = low <= high and np.all(np.abs(misfit[~moved]) <= MARGIN)
        return np.array([high if side > 0 else low]) if possible else None
    size = np.maximum(np.abs(slopes).max(axis=0, initial=0), 1)
    bounds = [(fixed.get(n, -0.75) * x, fixed.get(n, 3) * x) for n, x in enumerate(size)]
    found = linprog(
        -side * np.eye(len(size))[at],
        np.vstack([slopes, -slopes]) / size,
        np.concatenate([MARGIN - misfit, MARGIN + misfit]),
        bounds=bounds,
    )
    if found.x is None:
        return None
    return np.where(slopes.any(axis=0) | (np.arange(len(size)) == at), found.x / size, 0)
