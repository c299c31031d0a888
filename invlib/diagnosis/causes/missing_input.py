"""Inputs that a paper omits, estimated from its results."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import compress

import numpy as np

from invlib.audit.findings import Finding
from invlib.audit.numbers import Numbers
from invlib.audit.wording import figure, listed, places_of
from invlib.diagnosis.arrays import Ints, Mask, spread
from invlib.diagnosis.fitting import Fit, Trial, badness, best_of, descend, settle
from invlib.diagnosis.forecast import Guide
from invlib.diagnosis.inquiry import Inquiry
from invlib.diagnosis.ranges import Estimate, estimates
from invlib.errors import InputError

STARTS = (1, *np.logspace(-5, 8, 27), -0.01, -1, -100)
ENOUGH = 0.9  # the share of numbers that must agree for the search to stop


def missing_inputs(inquiry: Inquiry) -> tuple[dict[str, float], list[Finding]]:
    """Return a value for each omitted input, if any gives results, and a finding for each."""
    names = inquiry.study.missing
    uses = np.any([_scope(inquiry, name) for name in names], axis=0)
    rows = np.flatnonzero(uses & inquiry.evidence.any(axis=1))
    inquiry = _holding_whole_numbers(inquiry)
    if not len(rows):
        return dict.fromkeys(names, 1.0), [_unknown(name, "no result uses it") for name in names]
    fit = _fit(inquiry, names, rows)
    if not np.isfinite(fit.misfit).any():
        reason = "the model gives no results for any value that was tried"
        return {}, [_unknown(name, reason) for name in names]

    found, misfit = estimates(inquiry, fit)
    others = {name: found[name] for name in found if name not in names}
    agreeing = np.abs(misfit) <= 1
    values, findings = {}, []
    for at, name in enumerate(names):
        moved = fit.slopes[:, at] != 0
        values[name] = found[name].value
        if moved.any() and 2 * (agreeing & moved).sum() <= moved.sum():
            values[name] = float(figure(fit.trial.values[at], 4))
            findings.append(_closest(name, values[name], _numbers(inquiry, fit)))
        elif {found[name].low, found[name].high} <= {-math.inf, 0, math.inf}:
            values[name] = fit.trial.settings[name]
            reason = "the printed results do not fix it"
            findings.append(_unknown(name, reason + " apart from the others" * bool(moved.any())))
        else:
            support = {
                (n.name, n.printed.value) for n in compress(_numbers(inquiry, fit), agreeing)
            }
            confirmed = (agreeing & moved).sum() > 1 and len(support) > len(found)
            findings.append(
                _estimated(inquiry, name, found[name], fit, int(agreeing.sum()), confirmed, others)
            )
    if not admits(inquiry, values):
        return {}, [_unknown(name, "the model refuses the values that fit best") for name in names]
    return values, findings


def admits(inquiry: Inquiry, values: Mapping[str, float]) -> bool:
    """Say whether the model takes these values. A paper's equations take a negative cost too."""
    try:
        inquiry.study.model.replace(**values)
    except InputError:
        return False
    return True


def _scope(inquiry: Inquiry, name: str) -> Mask:
    """Return the rows that do not set an input."""
    return np.isnan(inquiry.sheet.inputs.get(name, np.full(inquiry.sheet.size, np.nan)))


def _holding_whole_numbers(inquiry: Inquiry) -> Inquiry:
    """Hold the printed whole decisions, so that results move smoothly, and search globally."""
    sheet, account = inquiry.sheet, inquiry.account
    held = {n: sheet.printed[:, at] for at, n in enumerate(sheet.names) if account.is_whole(n)}
    return replace(inquiry, account=account.with_inputs(held), guide=Guide())


def _numbers(inquiry: Inquiry, fit: Fit) -> Numbers:
    """Return the numbers of a fit, in the order of its misfit."""
    places = fit.trial.pick(inquiry.sheet.index.astype(float)).astype(int)
    return Numbers(inquiry.sheet.numbers[at] for at in places)


def _fit(inquiry: Inquiry, names: tuple[str, ...], rows: Ints) -> Fit:
    """Fit a few rows and then all. If many numbers still differ, try one more input with them."""

    def trial_of(values: Mapping[str, float], at: Ints) -> Trial:
        return Trial.on(inquiry, values, [_scope(inquiry, name) for name in values], at)

    sample = tuple(spread(rows, 2 + len(names)))
    leads = [sample[:1]] if len(names) == 1 else []
    fits = []
    for lead in dict.fromkeys([*leads, sample, sample[-1:]]):
        trial = trial_of(dict.fromkeys(names, 1), np.array(lead))
        for name in names * min(2, len(names)):
            starts = [x for x in STARTS if x > 0 or admits(inquiry, {name: x})]
            choices = [trial.at(np.where(np.isin(names, name), x, trial.values)) for x in starts]
            trial = best_of(inquiry, [choices])[0]
        trial = descend(inquiry, [trial])[0].trial
        fits += settle(inquiry, [trial.against(inquiry, rows)])
        if _share(fits[-1]) >= ENOUGH:
            return fits[-1]
    best = max(fits, key=lambda fit: (_share(fit), -badness(fit.misfit)))

    wider = [
        trial_of(best.trial.settings | {other: inquiry.account.plain[other]}, np.array(sample))
        for other in inquiry.inputs
    ]
    passed = [fit.trial for fit in descend(inquiry, wider) if fit.promising]
    if len(passed) == 1 and len(best.misfit) > len(names) + 2:
        fit = settle(inquiry, [passed[0].against(inquiry, rows)])[0]
        if _share(fit) >= ENOUGH:
            return fit
    return best


def _share(fit: Fit) -> float:
    return float(np.mean(np.abs(fit.misfit) <= 1))


def _estimated(
    inquiry: Inquiry,
    name: str,
    estimate: Estimate,
    fit: Fit,
    agreeing: int,
    confirmed: bool,
    others: Mapping[str, Estimate],
) -> Finding:
    total = len(fit.misfit)
    low, high = estimate.ends
    span = f"of {estimate.text}" if math.isinf(high - low) else f"from {low:.15g} to {high:.15g}"
    changed = [f"{inquiry.shown.get(n, n)} is {figure(e.value, 15)}" for n, e in others.items()]
    summary = (
        f"{name} is not given: {f'if {listed(changed)}, ' if changed else ''}the results allow "
        f"values {span}, and with {name} = {figure(estimate.value, 15)}, {agreeing} of {total} "
        f"agree{'' if confirmed else ', though none is left over to confirm it'}."
    )
    evidence = {"lowest": low, "highest": high, "numbers checked": total, "that agree": agreeing}
    where = places_of(_numbers(inquiry, fit))
    return _finding(name, where, summary, evidence, estimate.value)


def _closest(name: str, value: float, numbers: Numbers) -> Finding:
    summary = (
        f"{name} is not given, and no value was found with which the results agree, so the "
        f"verdicts rest on the closest, {name} = {figure(value)}."
    )
    evidence = {"numbers checked": len(numbers)}
    return _finding(name, places_of(numbers), summary, evidence, value)


def _unknown(name: str, reason: str) -> Finding:
    summary = f"{name} is not given, and cannot be estimated: {reason}."
    return _finding(name, "Parameters", summary, {}, None)


def _finding(
    name: str, where: str, summary: str, evidence: Mapping[str, float], value: float | None
) -> Finding:
    return Finding("missing-input", "missing_input", where, summary, evidence, (), name, value)
