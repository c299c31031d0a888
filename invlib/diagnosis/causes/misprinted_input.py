"""One input whose value in the results is not the stated one: in the study, a table or a row."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from invlib.diagnosis.arrays import Ints
from invlib.diagnosis.cause import Proposal, setting
from invlib.diagnosis.fitting import Fit, Trial, best_of, seek, settle
from invlib.diagnosis.forecast import View
from invlib.diagnosis.inquiry import Inquiry
from invlib.diagnosis.ranges import estimates
from invlib.diagnosis.suspects import (
    Suspect,
    claim_of,
    confirmed,
    hope,
    hopeful,
    reach,
    suspects,
    trial_of,
)

FACTORS = (1, 0.01, 0.1, 0.35, 0.7, 1.4, 3, 10, 100, -1)  # starting points, times the stated value
STEPS = np.arange(10, 31) / 20  # the multiples of its base value that a table may give an input
SCALED = 50  # how much rarer it is that the rows which set the input are out in proportion
ASTRAY = 0.3  # other starts are tried if a result is this far out or has no value, and in one row

# Of the numbers that a value moves in the lead rows, those that it must mend.
MOST, SOME = 0.7, 0.3

# A fault that is confined to a row leaves most others alone.
MOST_ROWS_FOR_ANY_INPUT = 3
MOST_ROWS_FOR_OWN_INPUTS = 40


def in_study(inquiry: Inquiry) -> Iterator[Proposal]:
    """Propose values that hold in the failing rows at large."""
    return _in_leads(inquiry, inquiry.leads[:1], "best", MOST)


def among_other_faults(inquiry: Inquiry) -> Iterator[Proposal]:
    """Propose values that hold for some numbers, in one table, or only at the printed policies."""
    yield from _in_leads(inquiry, inquiry.leads, "best", SOME)
    yield from _in_leads(inquiry, inquiry.leads, "held", SOME)


def _in_leads(
    inquiry: Inquiry, leads: Sequence[Ints], view: View, share: float
) -> Iterator[Proposal]:
    sought = [
        (suspect, lead, trial)
        for lead in leads
        for suspect in suspects(inquiry, lead)
        if (trial := trial_of(inquiry, [suspect], lead, view)).cells.sum() > 1
    ]
    seen = set()
    trials = [trial for *_, trial in sought]
    fits = [(fit, [sought[at][0]], sought[at][1]) for at, fit in _fits(inquiry, trials, share)]
    for at in hopeful(inquiry, fits):
        fit, (suspect,), lead = fits[at]
        found = confirmed(inquiry, fit, lead)
        estimate = found[suspect.name]
        is_other = estimate.value not in (0, suspect.stated)
        if is_other and (key := (suspect.name, estimate.value)) not in seen:
            seen.add(key)
            changes = reach(inquiry, inquiry.account, [suspect], found)
            tried = len(inquiry.inputs) * estimate.rivals(suspect.stated)
            tried *= 1 if lead is inquiry.leads[0] else len(inquiry.leads)
            if np.isfinite(changes[suspect.name][~suspect.scope]).any():
                tried *= SCALED
            yield Proposal((claim_of(inquiry, suspect, estimate),), setting(changes), tried, 1)


def in_rows(inquiry: Inquiry) -> Iterator[Proposal]:
    """Propose a value for one row: of an input that it sets or, if few rows fail, of any."""
    sheet, account = inquiry.sheet, inquiry.account
    rows = np.flatnonzero((inquiry.failing.sum(axis=1) > 1) & inquiry.troubled)
    some_agree = len(rows) < inquiry.evidence.any(axis=1).sum()
    if not some_agree or len(rows) > MOST_ROWS_FOR_OWN_INPUTS:
        rows = rows[:0] if len(rows) > MOST_ROWS_FOR_ANY_INPUT else rows
    sought = []
    for row in rows:
        own = [name for name in sheet.rows[row].inputs if not account.is_whole(name)]
        others = inquiry.inputs if len(rows) <= MOST_ROWS_FOR_ANY_INPUT else []
        for name in dict.fromkeys([*own, *others]):
            stated = float(account.value_of(name, sheet.size)[row])
            suspect = Suspect(name, stated, np.arange(sheet.size) == row)
            sought.append((suspect, len(own) if name in own else 10 * len(others), np.array([row])))
    trials = [trial_of(inquiry, [suspect], row) for suspect, _, row in sought]
    for at, fit in _fits(inquiry, trials, share=1):
        suspect, tried, (row,) = sought[at]
        is_own = suspect.name in sheet.rows[row].inputs
        if not (is_own or hope(inquiry, fit, [suspect], fit.trial.rows) > 0):
            continue
        estimate = estimates(inquiry, settle(inquiry, [fit.trial])[0])[0][suspect.name]
        rivals = estimate.rivals(suspect.stated)
        steps = (float(f"{account.plain.get(suspect.name, 0) * x:.12g}") for x in STEPS)
        usual = [value for value in steps if value and estimate.low <= value <= estimate.high]
        if len(usual) == 1 and rivals > len(STEPS):
            estimate, rivals = replace(estimate, value=usual[0]), len(STEPS)
        claim = claim_of(inquiry, suspect, estimate)
        if (inquiry.comparison.follows | np.isnan(inquiry.comparison.held))[row].all():
            claim = replace(claim, caution="a policy that is not optimal would give them too")
        changes = fit.trial.at(np.array([estimate.value])).changes
        yield Proposal(
            (claim,),
            setting(changes),
            tried * rivals,
            fitted=1,
            rows=suspect.scope,
        )


def _fits(inquiry: Inquiry, trials: Sequence[Trial], share: float) -> Iterator[tuple[int, Fit]]:
    """Yield the place of each trial that comes to mend this `share`, and its fit."""
    comparison = inquiry.comparison
    astray = ~(np.abs(comparison.best / comparison.printed - 1) < ASTRAY)
    choices = []
    for trial in trials:
        first = replace(trial, rows=trial.rows[:1], cells=trial.cells[:1])
        factors = FACTORS if share == 1 or first.pick(astray).any() else FACTORS[:1]
        choices.append([first.at(trial.values * factor) for factor in factors])
    several = [each for each in choices if len(each) > 1]
    best = iter(best_of(inquiry, several))
    starts = [
        trial.at(next(best).values) if len(each) > 1 else trial
        for trial, each in zip(trials, choices, strict=True)
    ]
    return iter(seek(inquiry, starts, share).items())
