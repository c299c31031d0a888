"""Pick out, from many changes of inputs, the few that are worth weighing."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import wraps

import numpy as np

from invlib.diagnosis.account import Account, Changes
from invlib.diagnosis.arrays import Ints, Mask, in_rows
from invlib.diagnosis.cause import Proposal, Proposer
from invlib.diagnosis.comparison import SLACK
from invlib.diagnosis.forecast import Forecaster, Request, View
from invlib.diagnosis.inquiry import Inquiry
from invlib.errors import InputError

MOST_KEPT = 6
FAR = 1000
LONG = 12  # with so many failing rows, more are tried, and one or two numbers may be mended by luck


def promising(inquiry: Inquiry, account: Account, candidates: Sequence[Changes]) -> list[int]:
    """Return the places of the candidates that mend most in a few rows, the best first.

    Results are tried at the printed policy where they can be, since that needs no search.
    """
    if not candidates or not inquiry.leads:
        return []
    is_long = len(inquiry.leads[0]) >= LONG
    rows = np.unique(np.concatenate(list(inquiry.samples(4 if is_long else 2))))
    comparison = inquiry.comparison.of(rows)
    wrong = inquiry.failing[rows] & ~comparison.follows
    forecaster = Forecaster(inquiry.sheet, account, inquiry.guide, "hasty")
    slack = SLACK * inquiry.sheet.doubt[rows]

    def right(places: Ints, view: View) -> Mask:
        requests = [Request(candidates[at], rows) for at in places]
        cells = forecaster.forecast(requests, view).cells.reshape(len(places), *wrong.shape)
        tolerance = comparison.leeway if view == "held" else comparison.tolerance
        return np.asarray(np.abs(cells - comparison.printed) <= np.maximum(tolerance, slack))

    places, counts = np.arange(len(candidates)), np.zeros(len(candidates), int)
    if inquiry.by_policy:
        places = _mending_policy(inquiry, forecaster, candidates, rows[len(rows) // 2])
    elif (held := inquiry.evidence[rows] & ~np.isnan(comparison.held)).any():
        follows = right(places, "held") & held
        if (wrong & held).any():
            counts = (follows & wrong).sum(axis=(1, 2))
            places = np.argsort(-counts, kind="stable")[: min(4 * MOST_KEPT, (counts > 0).sum())]
        else:  # only the policy is wrong, and the results must go on following it
            follow = held & (np.abs(comparison.held - comparison.printed) <= comparison.leeway)
            places = places[(follow & ~follows).sum(axis=(1, 2)) <= follow.sum() // 4]
    if len(places):
        counts[places] += (right(places, "best") & inquiry.failing[rows]).sum(axis=(1, 2))
    best = np.argsort(-counts, kind="stable")[:MOST_KEPT]
    return [
        int(at) for at in best if counts[at] > 2 * is_long and 4 * counts[at] >= 3 * counts.max()
    ]


def _mending_policy(
    inquiry: Inquiry, forecaster: Forecaster, candidates: Sequence[Changes], row: int
) -> Ints:
    """Return the candidates that give one row's policy, though its results have another fault."""
    columns = [s.column for s in forecaster.sources(row) if inquiry.failing[row, s.column]]
    if not columns:
        return np.zeros(0, int)
    cells = forecaster.forecast([Request(each, np.array([row])) for each in candidates]).cells
    tolerance = np.maximum(inquiry.sheet.tolerance, SLACK * inquiry.sheet.doubt)[row]
    right = np.abs(cells - inquiry.sheet.printed[row]) <= tolerance
    return np.flatnonzero(right[:, columns].all(axis=1))


def by_policy(cause: Proposer) -> Proposer:
    """Return a cause that is sought in the policy alone, where the results have another fault."""

    @wraps(cause)
    def find(inquiry: Inquiry) -> Iterable[Proposal]:
        comparison = inquiry.comparison
        astray = inquiry.failing & ~comparison.follows & ~np.isnan(comparison.held)
        is_worth = in_rows(astray).sum() > 1 and not inquiry.account.equations
        return cause(replace(inquiry, by_policy=True)) if is_worth else ()

    return find


def are_alike(one: float, other: float) -> bool:
    """Say whether one value could be taken for another without the author's noticing."""
    small, large = sorted((abs(one), abs(other)))
    return not 0 < FAR * small < large


def helps(inquiry: Inquiry, amend: Callable[[Account], Account]) -> bool:
    """Say whether an amendment can be made, and mends anything in a few rows."""
    try:
        return bool(promising(inquiry, amend(inquiry.account), [{}]))
    except InputError:  # the model refuses the edit
        return False
