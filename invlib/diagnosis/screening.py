"""Pick out, from many changes of inputs, the few that are worth weighing."""

from collections.abc import Callable, Sequence

import numpy as np

from invlib.diagnosis.account import Account, Changes
from invlib.diagnosis.arrays import Ints
from invlib.diagnosis.comparison import SLACK
from invlib.diagnosis.forecast import Forecaster, Request, View
from invlib.diagnosis.inquiry import Inquiry
from invlib.errors import InputError

MOST_KEPT = 6


def promising(inquiry: Inquiry, account: Account, candidates: Sequence[Changes]) -> list[int]:
    """Return the places of the candidates that mend most in a few rows, the best first.

    Results are tried at the printed policy where they can be, since that needs no search.
    """
    if not candidates or not inquiry.leads:
        return []
    rows = np.unique(np.concatenate(list(inquiry.samples(2))))
    comparison = inquiry.comparison.of(rows)
    wrong = inquiry.failing[rows] & ~comparison.follows
    forecaster = Forecaster(inquiry.sheet, account, inquiry.guide)
    slack = SLACK * inquiry.sheet.doubt[rows]

    def mended(places: Ints, view: View) -> Ints:
        requests = [Request(candidates[at], rows) for at in places]
        cells = forecaster.forecast(requests, view).cells.reshape(len(places), *wrong.shape)
        tolerance = comparison.leeway if view == "held" else comparison.tolerance
        right = np.abs(cells - comparison.printed) <= np.maximum(tolerance, slack)
        tested = wrong & ~np.isnan(comparison.held) if view == "held" else inquiry.failing[rows]
        return np.asarray((right & tested).sum(axis=(1, 2)))

    places, counts = np.arange(len(candidates)), np.zeros(len(candidates), int)
    if (wrong & ~np.isnan(comparison.held)).any():
        counts = mended(places, "held")
        places = np.argsort(-counts, kind="stable")[: min(4 * MOST_KEPT, (counts > 0).sum())]
    if len(places):
        counts[places] += mended(places, "best")
    best = np.argsort(-counts, kind="stable")[:MOST_KEPT]
    return [int(at) for at in best if counts[at] > 0 and 2 * counts[at] >= counts.max()]


def helps(inquiry: Inquiry, amend: Callable[[Account], Account]) -> bool:
    """Say whether an amendment can be made, and mends anything in a few rows."""
    try:
        return bool(promising(inquiry, amend(inquiry.account), [{}]))
    except InputError:  # the model refuses the edit
        return False
