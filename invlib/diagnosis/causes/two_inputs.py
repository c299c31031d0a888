"""Two inputs that are misprinted together."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations

import numpy as np

from invlib.diagnosis.account import Account
from invlib.diagnosis.arrays import Floats, Ints
from invlib.diagnosis.cause import Amendment, Proposal, setting
from invlib.diagnosis.causes import other_symbol, wrong_part, wrong_term
from invlib.diagnosis.fitting import Fit, Trial, descend, linearise, robust_step, seek
from invlib.diagnosis.inquiry import Inquiry
from invlib.diagnosis.ranges import Estimate
from invlib.diagnosis.suspects import (
    Suspect,
    claim_of,
    confirmed,
    hopeful,
    reach,
    suspects,
    trial_of,
)

MOST_PAIRS = 10  # those that the slopes of all inputs favour are fitted in full
MOST_AMONG_STRAYS = 4  # and so many are fitted again, heeding only the numbers that come near
LONG = 1000  # a value with so many rivals has more digits than an input usually does
LEAST_GAIN = 0.3  # the right pair sheds more than this share of its misfit at each step
LEAST_SHARE = 0.6  # of the numbers that a pair moves, those that it must mend


def find(inquiry: Inquiry) -> Iterator[Proposal]:
    """Propose values for the pairs of inputs that mend what neither mends alone."""
    for lead in inquiry.leads[:1]:
        everyone = list(suspects(inquiry, lead))
        if len(everyone) < 2 or inquiry.failing[lead].sum() < (3 if inquiry.scope.all() else 6):
            continue
        fits, whole = _fits(inquiry, everyone, lead), []
        for at in hopeful(inquiry, [(fit, pair, lead) for pair, fit in fits]):
            pair, fit = fits[at]
            found = confirmed(inquiry, fit, lead)
            # An input that is as stated is no misprint, and one that vanishes is a truncation.
            ranges = [(found[s.name], x) for s in pair for x in (s.stated, 0)]
            if not any(estimate.low <= x <= estimate.high for estimate, x in ranges):
                rivals = math.prod(found[s.name].rivals(s.stated) for s in pair)
                yield Proposal(
                    tuple(claim_of(inquiry, s, found[s.name]) for s in pair),
                    setting(reach(inquiry, inquiry.account, pair, found)),
                    math.comb(len(everyone), 2) * rivals,
                    fitted=2,
                )
                plain, odd = sorted(pair, key=lambda s: found[s.name].rivals(s.stated))
                if fit.promising:
                    whole.append((rivals, found[odd.name].rivals(odd.stated), plain, found))
        if whole:
            _, oddness, plain, found = min(whole, key=lambda each: each[0])
            if oddness > LONG:
                yield from _with_an_edit(inquiry, plain, found[plain.name], len(everyone))


def _with_an_edit(
    inquiry: Inquiry, suspect: Suspect, estimate: Estimate, among: int
) -> Iterator[Proposal]:
    """Propose one input with an edit of a formula, which an odd value of the other may mimic."""
    first = setting({suspect.name: np.where(suspect.scope, estimate.value, np.nan)})
    rest = replace(inquiry, account=first(inquiry.account))
    for cause in (wrong_part.find, wrong_term.find, other_symbol.inputs):
        for edit in cause(rest):
            yield Proposal(
                (claim_of(inquiry, suspect, estimate), *edit.claims),
                partial(_in_turn, first, edit.amend),
                among * estimate.rivals(suspect.stated) * edit.tried,
                fitted=1,
            )


def _in_turn(first: Amendment, second: Amendment, account: Account) -> Account:
    return second(first(account))


def _fits(
    inquiry: Inquiry, everyone: Sequence[Suspect], lead: Ints
) -> list[tuple[list[Suspect], Fit]]:
    """Fit the likeliest pairs by least squares or, failing that, robustly."""
    rows, stated = trial_of(inquiry, everyone[:1], lead).rows, {s.name: s.stated for s in everyone}
    probe = linearise(inquiry, [Trial.on(inquiry, stated, [s.scope for s in everyone], rows)])[0]
    misfit = np.nan_to_num(probe.misfit)

    def likeliest(loss: Callable[[Floats, Floats], float], count: int) -> list[list[Suspect]]:
        pairs = map(list, combinations(range(len(everyone)), 2))
        ranked = sorted(pairs, key=lambda pair: loss(misfit, probe.slopes[:, pair]))
        return [[everyone[at] for at in pair] for pair in ranked[:count]]

    pairs = likeliest(_squares, MOST_PAIRS)
    fits = descend(inquiry, [trial_of(inquiry, pair, lead) for pair in pairs], LEAST_GAIN)
    if found := [(pair, fit) for pair, fit in zip(pairs, fits, strict=True) if fit.promising]:
        return found
    pairs = likeliest(_robust_loss, MOST_AMONG_STRAYS)
    robust = seek(inquiry, [trial_of(inquiry, pair, lead) for pair in pairs], LEAST_SHARE)
    return [(pairs[at], fit) for at, fit in robust.items()]


def _squares(misfit: Floats, slopes: Floats) -> float:
    """Return what a pair would leave if the results were linear in it."""
    left = misfit - slopes @ np.linalg.lstsq(slopes, misfit, rcond=1e-9)[0]
    return float(left @ left)


def _robust_loss(misfit: Floats, slopes: Floats) -> float:
    return float(np.log1p((misfit + slopes @ robust_step(misfit, slopes)) ** 2).sum())
