"""The test against chance, which every proposal must pass.

A number that was out by n times its tolerance comes right by accident about once in n times, so
mending it is worth log n. Breaking one costs the same. A proposal's weight is the sum, less the
logarithms of the number of proposals that were tried, of the ways to pick the numbers that it mends
from those that it moves, and of the failing numbers in the study for each that it mends.
"""

import math
from dataclasses import dataclass

import numpy as np

from invlib.diagnosis.arrays import Floats, Ints, Mask, in_rows, spread
from invlib.diagnosis.cause import Proposal
from invlib.diagnosis.comparison import Comparison
from invlib.diagnosis.inquiry import Inquiry, moved
from invlib.diagnosis.ranges import trailing_zeros

MOST_CHANCE = 0.01  # of so good a fit by accident, from any of the changes that were tried
MOST_BROKEN = 0.15  # numbers that it may make wrong, for each that it mends
LOOSE = 0.01  # a printed decision this near to the optimum may come from an early stop
NEAR_MISS = 10  # times the tolerance
SAMPLE = 8  # failing rows of which it must mend something before it is tried on all
DECISIVE = math.log(1e7)  # with this weight, one that leaves only stray numbers has no better


@dataclass(frozen=True, eq=False)
class Weighed:
    """A proposal that passes: the cells that it has `moved` and `mended`, and its `weight`."""

    proposal: Proposal
    rows: Ints
    moved: Mask
    mended: Mask
    weight: float
    is_decisive: bool


def weigh(inquiry: Inquiry, proposal: Proposal) -> Weighed | None:
    """Try a proposal on the study. Return None unless chance is a poor explanation of its fit."""
    account = proposal.amend(inquiry.account)
    scope = np.ones(inquiry.sheet.size, bool) if proposal.rows is None else proposal.rows
    rows = np.flatnonzero(scope := scope & inquiry.scope)
    failing = np.flatnonzero(scope & inquiry.failing.any(axis=1))
    if len(rows) > 3 * SAMPLE and not proposal.fitted:
        leads = [lead[scope[lead]] for lead in inquiry.samples(2)]
        sample = np.unique(np.concatenate([spread(failing, SAMPLE), *leads]))
        before, after = inquiry.comparison.of(sample), inquiry.trying(account, sample)
        if not (_mended(before, after) & inquiry.evidence[sample]).any():
            return None
    return judge(
        inquiry, proposal, rows, inquiry.comparison.updated(rows, inquiry.trying(account, rows))
    )


def judge(inquiry: Inquiry, proposal: Proposal, rows: Ints, after: Comparison) -> Weighed | None:
    """Weigh a proposal by the comparison that it leads to."""
    sheet, before = inquiry.sheet, inquiry.comparison
    is_whole = np.array([inquiry.account.is_whole(name) for name in sheet.names])
    touched = moved(before, after) | (after.follows != before.follows)
    tested = inquiry.evidence & touched & ~is_whole
    mended = tested & _mended(before, after)
    broken = tested & before.follows & ~after.follows
    fitted = proposal.fitted + len(inquiry.study.missing)
    if sheet.distinct(mended).sum() <= fitted or broken.sum() > MOST_BROKEN * mended.sum():
        return None

    is_near = np.isnan(after.held) & (after.distance < LOOSE * np.abs(sheet.printed))
    left = tested & ~after.follows & ~(is_near & (after.distance < before.distance))
    complete = ~left.any(axis=1)  # the rows in which it mends all that it moves
    neared = tested & ~after.follows & ~left & (complete & mended.any(axis=1))[:, None]
    gains = np.log(before.distance / after.distance)
    worse = tested & before.follows & ~after.agrees & (gains < 0)
    weight = gains[worse].sum() - math.log(proposal.tried)
    # A quick trial keeps the printed whole numbers, so they count once and are checked later.
    hit = inquiry.failing & is_whole & (np.abs(after.best - sheet.printed) < 0.5)
    weight += gains[hit & mended.any(axis=1)[:, None]].max(initial=0)
    counted = sheet.distinct(mended | neared)
    for column in np.flatnonzero(counted.any(axis=0)).tolist():
        at = np.flatnonzero(counted[:, column])
        weight += _column_weight(before, after, at, column, gains[at, column], complete[at])
    if not proposal.fitted:  # inputs are round, so many things give a round number by luck
        weight -= math.log(10) * min(trailing_zeros(n.printed) for n in sheet.at(mended))
    weight -= math.log(max(inquiry.failing.sum() / mended.sum(), 1))
    for table in sheet.tables():
        weight -= _ways_to_pick(mended[table], left[table])
    missed = tested & ~after.agrees & (is_near | (after.distance < NEAR_MISS * after.tolerance))
    if proposal.fitted > 1 and missed.sum() > MOST_BROKEN * mended.sum():
        weight /= 2  # many near misses are the mark of values that only mimic another cause
    if weight < -math.log(MOST_CHANCE):
        return None
    wrong = inquiry.evidence & ~(after.agrees | after.to_the_digit) & touched.any(axis=0)
    only_strays = wrong.sum(axis=1).max() <= 1 and wrong.sum() <= MOST_BROKEN * mended.sum()
    return Weighed(
        proposal, rows, touched, mended, float(weight), only_strays and weight > DECISIVE
    )


def _ways_to_pick(mended: Mask, left: Mask) -> float:
    """Return the log of the ways to pick the mended cells: singly, or their rows first."""

    def ways(picked: Mask, others: Mask) -> float:
        counts = zip(picked.sum(axis=0).tolist(), others.sum(axis=0).tolist(), strict=True)
        return sum(math.log(math.comb(k + rest, k)) for k, rest in counts)

    rows = in_rows(mended)
    by_rows = ways(rows[:, None], (left.any(axis=1) & ~rows)[:, None])
    return min(ways(mended, left), by_rows + ways(mended[rows], left[rows]))


def _mended(before: Comparison, after: Comparison) -> Mask:
    is_sharper = after.to_the_digit & ~before.to_the_digit & ~before.agrees
    return (after.agrees & ~before.agrees) | (after.follows & ~before.follows) | is_sharper


def _column_weight(
    before: Comparison, after: Comparison, rows: Ints, column: int, gains: Floats, complete: Mask
) -> float:
    """Return the weight of the numbers mended in one column, which are not independent.

    Many faults move a whole column by about one factor or one amount. So the first number counts
    in full, and the others by how far they depart from its factor and its amount, or as a toss of
    a coin if their row comes right throughout.
    """
    first = int(gains.argmax())
    printed, old = before.printed[rows, column], before.nearest[rows, column]
    by_factor = np.abs(printed - old * printed[first] / old[first])
    by_amount = np.abs(printed - old - (printed[first] - old[first]))
    shape = np.log(np.maximum(np.fmin(by_factor, by_amount) / after.distance[rows, column], 1))
    others = np.fmin(gains, np.maximum(shape, math.log(2) * complete))
    others[first] = 0
    return float(gains[first] + max(others.sum(), math.log(len(rows))))
