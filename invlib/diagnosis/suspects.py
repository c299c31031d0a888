"""Inputs whose value in the results may not be the stated one, and the values that fit."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from invlib.audit.wording import figure
from invlib.diagnosis.account import Account
from invlib.diagnosis.arrays import Floats, Ints, Mask, spread
from invlib.diagnosis.cause import Claim
from invlib.diagnosis.comparison import Comparison
from invlib.diagnosis.fitting import Fit, Trial, settle
from invlib.diagnosis.forecast import View
from invlib.diagnosis.inquiry import LEAD_ROWS, Inquiry
from invlib.diagnosis.ranges import Estimate, estimates, rough_estimates

RANGE_ROWS = 16  # rows from which a value's range is found
MOST_HOPEFUL = 5


@dataclass(frozen=True, eq=False)
class Suspect:
    """An input, its `stated` value, and the rows that take that value."""

    name: str
    stated: float
    scope: Mask


def suspects(inquiry: Inquiry, rows: Ints) -> Iterator[Suspect]:
    """Yield each input, with the value that most of these rows give it if any two do."""
    for name in inquiry.inputs:
        values = inquiry.account.value_of(name, inquiry.sheet.size)
        distinct, counts = np.unique(values[rows], return_counts=True)
        usual = counts + (distinct == inquiry.account.plain[name]) / 2
        stated = float(distinct[usual.argmax()])
        is_mended = stated not in (inquiry.account.plain[name], *inquiry.sheet.inputs.get(name, ()))
        if usual.max() > 1 and not is_mended:
            yield Suspect(name, stated, values == stated)


def trial_of(inquiry: Inquiry, group: Sequence[Suspect], lead: Ints, view: View = "best") -> Trial:
    """Return a trial of some suspects at their stated values, in a few rows of a lead."""
    inside = lead[np.all([suspect.scope[lead] for suspect in group], axis=0)]
    values = {suspect.name: suspect.stated or 1.0 for suspect in group}
    rows = spread(inside, LEAD_ROWS + len(group) - 1)
    return Trial.on(inquiry, values, [suspect.scope for suspect in group], rows, view)


def hope(inquiry: Inquiry, fit: Fit, group: Sequence[Suspect], lead: Ints) -> float:
    """Return a generous guess at a fit's weight against chance. Finding its values takes long."""
    comparison, trial = inquiry.comparison, fit.trial
    if len(fit.misfit) <= len(group):
        return -math.inf
    fits = np.zeros(trial.cells.shape, bool)
    fits[trial.cells] = np.abs(fit.misfit) <= 3
    fits &= inquiry.failing[trial.rows]
    gains = np.where(fits, np.log(comparison.distance / comparison.tolerance)[trial.rows], 0)
    # A value that is wrong fits one column for as long as its rows are alike.
    printed = np.where(fits, comparison.printed[trial.rows], np.nan)
    ranges = np.fmax.reduce(printed) - np.fmin.reduce(printed)
    unlike = np.nan_to_num(ranges / np.abs(np.fmax.reduce(printed))) * np.exp(gains.max(axis=0))
    gain = (gains.max(axis=0) + (len(lead) - 1) * np.log(np.maximum(unlike, 1))).sum()
    gain += (fits.any(axis=0).sum() - 1) * (len(lead) - 1) * math.log(2)
    rivals = (e.rivals(s.stated) for e, s in zip(rough_estimates(fit), group, strict=True))
    return float(gain - math.log(math.prod(rivals)) - 2 + math.log(len(lead)))


def hopeful(inquiry: Inquiry, fits: Sequence[tuple[Fit, Sequence[Suspect], Ints]]) -> list[int]:
    """Return the places of the few fits, each of some suspects in a lead, that have most hope."""
    hopes = np.array([hope(inquiry, *each) for each in fits])
    best = np.sort(np.argsort(-hopes, kind="stable")[:MOST_HOPEFUL])
    return [int(at) for at in best if hopes[at] > max(0, hopes.max() / 2 - 5)]


def confirmed(inquiry: Inquiry, fit: Fit, lead: Ints) -> dict[str, Estimate]:
    """Return the shortest values that fit more of a lead's rows than those that were sought in."""
    inside = lead[np.all([scope[lead] for scope in fit.trial.scopes], axis=0)]
    rows = np.union1d(fit.trial.rows, spread(inside, RANGE_ROWS))
    return estimates(inquiry, settle(inquiry, [fit.trial.against(inquiry, rows)])[0])[0]


def reach(
    inquiry: Inquiry, account: Account, group: Sequence[Suspect], found: Mapping[str, Estimate]
) -> dict[str, Floats]:
    """Return the changes to make: in every table that they do not harm.

    A row that sets the input may have the same misprint, or be a percentage off the true value.
    """
    sheet, size = inquiry.sheet, inquiry.sheet.size
    changes = {s.name: np.where(s.scope, found[s.name].value, np.nan) for s in group}
    sets = {s.name: ~np.isnan(sheet.inputs.get(s.name, np.full(size, np.nan))) for s in group}
    if len(sheet.tables()) == 1 and not np.any([*sets.values()]):
        return changes

    def right(comparison: Comparison, rows: Ints) -> Floats:
        counts = np.zeros(size)
        cells = (0.5 * comparison.agrees + 0.5 * comparison.follows) * inquiry.evidence[rows]
        counts[rows] = cells.sum(axis=1)
        return counts

    rows = np.flatnonzero(inquiry.scope)
    before = right(inquiry.comparison.of(rows), rows)
    after = right(inquiry.trying(account.with_inputs(changes), rows), rows)
    for suspect in group:
        name, scaled = suspect.name, np.zeros(size)
        values = account.value_of(name, size) * found[name].value / (suspect.stated or np.nan)
        if len(others := np.flatnonzero(inquiry.scope & ~suspect.scope)):
            variant = account.with_inputs(changes | {name: values})
            scaled = right(inquiry.trying(variant, others), others)
        for table in sheet.tables():
            for part in (table & ~sets[name], table & sets[name] & suspect.scope):
                if (after - before)[part].sum() < 0:
                    changes[name][part] = np.nan
            if (scaled - after)[part := table & ~suspect.scope].sum() > part.sum() / 4:
                changes[name][part] = values[part]
    return changes


def claim_of(inquiry: Inquiry, suspect: Suspect, estimate: Estimate) -> Claim:
    """Return the claim that an input has another value."""
    shown, (low, high) = inquiry.words(suspect.name), estimate.ends
    clause = f"{shown} is {estimate.text}"
    if not shown.startswith("the "):
        clause += f" in place of {figure(suspect.stated, 15)}"
    evidence: dict[str, float | str] = {
        f"{shown}, fitted": estimate.value,
        f"{shown}, range": f"{low:.15g} to {high:.15g}",
    }
    claim = Claim("misprinted-input", "misprinted_input", clause, evidence=evidence)
    return replace(claim, parameter=shown.split()[-1], value=estimate.value)
