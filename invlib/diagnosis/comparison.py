"""How near each printed number is to what an account forecasts."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from invlib.diagnosis.arrays import Floats, Ints, Mask
from invlib.diagnosis.forecast import Forecaster, Request

SLACK = 10  # Newton's method and numerical series are this many times less exact than the solver


@dataclass(frozen=True, eq=False)
class Comparison:
    """Cells of a sheet beside their forecasts. Each array is [row, column].

    Attributes:
        best: The forecast at the account's optimum, which must lie within `tolerance`.
        held: The forecast at the printed policy, which must lie within `leeway`, for that allows
            for the policy's rounding. It is NaN in the cells that print the policy.
        finest: The tolerance of the printed digits, with no allowance for a rough forecast.
    """

    printed: Floats
    best: Floats
    tolerance: Floats
    held: Floats
    leeway: Floats
    finest: Floats

    @cached_property
    def agrees(self) -> Mask:
        """The cells that are right for the optimum."""
        return np.abs(self.best - self.printed) <= self.tolerance

    @cached_property
    def follows(self) -> Mask:
        """The cells that are right for the optimum or for the printed policy."""
        return self.agrees | (np.abs(self.held - self.printed) <= self.leeway)

    @cached_property
    def to_the_digit(self) -> Mask:
        """The cells that are right for the policy just as it is printed."""
        return np.abs(self.held - self.printed) <= self.tolerance

    @cached_property
    def nearest(self) -> Floats:
        """The nearer of the two forecasts."""
        held_is_nearer = ~(np.abs(self.best - self.printed) <= np.abs(self.held - self.printed))
        return np.where(held_is_nearer & ~np.isnan(self.held), self.held, self.best)

    @cached_property
    def distance(self) -> Floats:
        """How closely the account places each number: from its tolerance up to its own size."""
        best = np.maximum(np.abs(self.best - self.printed), self.finest)
        least = np.where(self.to_the_digit, self.finest, self.leeway)
        held = np.maximum(np.abs(self.held - self.printed), least)
        return np.fmin(np.fmin(best, held), np.maximum(np.abs(self.printed), self.tolerance))

    def of(self, rows: Ints) -> "Comparison":
        """Return the comparison of some rows."""
        return Comparison(*(getattr(self, field.name)[rows] for field in fields(self)))

    def updated(self, rows: Ints, new: "Comparison") -> "Comparison":
        """Return the comparison with these rows replaced."""
        arrays = [getattr(self, field.name).copy() for field in fields(self)]
        for array, field in zip(arrays, fields(self), strict=True):
            array[rows] = getattr(new, field.name)
        return Comparison(*arrays)


def compare(forecaster: Forecaster, rows: Ints, best: Floats, rough: bool) -> Comparison:
    """Return the comparison of some rows, given their `best` forecasts, which may be `rough`."""
    sheet = forecaster.sheet
    tolerance = np.maximum(sheet.tolerance, SLACK * rough * sheet.doubt)[rows]
    is_source = np.zeros(best.shape, bool)
    rounded = set()
    for at, row in enumerate(rows):
        for source in forecaster.sources(row):
            is_source[at, source.column] = True
            if not forecaster.account.is_whole(source.name):
                rounded.add(source.column)
    nudges = np.eye(best.shape[1])[sorted(rounded)]
    printed, unit = sheet.printed[rows], sheet.unit[rows]
    policies = np.concatenate([printed, *(printed + nudge * unit for nudge in nudges)])
    requests = [Request({}, rows)] * (1 + len(nudges))
    held, *nudged = forecaster.forecast(requests, "held", policies).cells.reshape(-1, *best.shape)
    leeway = tolerance + sum(np.nan_to_num(np.abs(other - held)) for other in nudged)
    held = np.where(is_source, np.nan, held)
    return Comparison(printed, best, tolerance, held, leeway, sheet.tolerance[rows])
