"""One input whose value in the results is not the stated one."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from invlib.audit.findings import Finding
from invlib.audit.numbers import Number
from invlib.audit.wording import figure, listed, places_of
from invlib.diagnosis.fitting import Fit, Trial, best_of, descend, settle
from invlib.diagnosis.inquiry import Case, Floats, Inquiry, spread
from invlib.diagnosis.policies import Policy, whole
from invlib.diagnosis.ranges import Estimate, estimates
from invlib.errors import InputError

FACTORS = (1, 0.01, 0.1, 0.35, 0.7, 1.4, 3, 10, 100, -1)  # starting points, times the stated value
MOST_CHANCE = 0.02  # of a fit this good, from any of the inputs that were tried
ROWS_MENDED = 0.75  # the share of the failing rows that must then agree in full
SAMPLE = 6  # rows that a value must satisfy before it is tried on all

# A fault that is confined to a table or a row leaves most others alone.
MOST_TABLES = 2
MOST_ROWS_FOR_ANY_INPUT = 3
MOST_ROWS_FOR_OWN_INPUTS = 40


@dataclass(frozen=True)
class Suspect:
    """An input, its stated value, and the cases that take that value."""

    name: str
    stated: float
    cases: tuple[Case, ...]


@dataclass(frozen=True)
class Remedy:
    """A value for a suspect: the numbers that it mends, and the chance of that by accident."""

    suspect: Suspect
    estimate: Estimate
    mended: Sequence[Number]
    agreeing: int
    chance: float


@dataclass(frozen=True)
class Mend:
    """A finding, and the inputs to change in each row to go on from it.

    It is not `decisive` if a policy that is not optimal would account for the numbers as well.
    """

    finding: Finding
    changes: Mapping[int, Mapping[str, float]]
    decisive: bool


def in_whole_study(inquiry: Inquiry, policies: Mapping[int, Policy]) -> list[Mend]:
    """Look for an input that is misprinted for every row that uses it."""
    return _search(inquiry, [inquiry.cases], policies)


def in_tables(inquiry: Inquiry, policies: Mapping[int, Policy]) -> list[Mend]:
    """Look for an input that has another value throughout one table."""
    tables: defaultdict[str, list[Case]] = defaultdict(list)
    for case in inquiry.cases:
        tables[case.where].append(case)
    failing = [cases for cases in tables.values() if any(case.failing for case in cases)]
    if len(failing) == len(tables) or len(failing) > MOST_TABLES:
        return []
    failing = [cases for cases in failing if sum(bool(case.failing) for case in cases) > 1]
    return _search(inquiry, failing, policies)


def in_rows(inquiry: Inquiry, policies: Mapping[int, Policy]) -> list[Mend]:
    """Look for an input that has another value in one row: first among those that the row sets."""
    rows = [[case] for case in inquiry.cases if len(case.failing) > 1]
    if len(inquiry.cases) == 1:
        return _search(inquiry, rows, policies)
    some_agree = not all(case.failing for case in inquiry.cases)
    if len(rows) > (MOST_ROWS_FOR_OWN_INPUTS if some_agree else MOST_ROWS_FOR_ANY_INPUT):
        return []
    mends = _search(inquiry, rows, policies, own=True)
    done = {row for mend in mends for row in mend.changes}
    rows = [cases for cases in rows if cases[0].row not in done]
    if len(rows) <= MOST_ROWS_FOR_ANY_INPUT:
        mends += _search(inquiry, rows, policies)
    return mends


def free_parameters(inquiry: Inquiry) -> list[str]:
    """Return the parameters that a paper states as numbers."""
    model = inquiry.study.model
    return [
        name
        for name, formula in model.definitions.items()
        if not formula.names & model.definitions.keys()
        if name not in model.decisions and name not in inquiry.study.missing
    ]


def admits(inquiry: Inquiry, values: Mapping[str, float]) -> bool:
    """Say whether the model takes these values. A paper's equations take a negative cost too."""
    try:
        inquiry.study.model.replace(**values)
    except InputError:
        return False
    return True


def holding_cycles(inquiry: Inquiry, case: Case) -> Case:
    """Return the case with its printed number of cycles held, so that results move smoothly."""
    held = {n.name: float(n.printed.value) for n in case.numbers if whole(inquiry, n.name)}
    return replace(case, inputs={**case.inputs, **held})


def _search(
    inquiry: Inquiry,
    groups: Sequence[Sequence[Case]],
    policies: Mapping[int, Policy],
    own: bool = False,
) -> list[Mend]:
    """Return a mend for each group of cases in which one input accounts for what fails."""
    suspects = [list(_suspects(inquiry, cases, own)) for cases in groups]
    everyone = [suspect for group in suspects for suspect in group]
    followed = {row for row, policy in policies.items() if policy.followed}
    remedies: dict[int, Remedy] = {}
    for attempt in range(2):  # the first row that is tried may hold a second fault
        waiting = [s for group in suspects if not remedies.keys() & map(id, group) for s in group]
        for suspect, fit in _fits(inquiry, waiting, attempt):
            if remedy := _remedy(inquiry, suspect, fit, followed):
                remedies[id(suspect)] = remedy
    mends = []
    for group in suspects:
        if found := [remedies[id(suspect)] for suspect in group if id(suspect) in remedies]:
            most = max(len(remedy.mended) for remedy in found)
            found = sorted((r for r in found if len(r.mended) == most), key=lambda r: r.chance)
            if found[0].chance * len(everyone) <= MOST_CHANCE:
                mends.append(_mend(inquiry, found, followed))
    return mends


def _suspects(inquiry: Inquiry, cases: Sequence[Case], own: bool) -> Iterator[Suspect]:
    """Yield each input with the cases that share one stated value of it."""
    cases = [case for case in cases if case.numbers]
    if not cases:
        return
    names = [name for name in cases[0].inputs if not whole(inquiry, name)]
    for name in dict.fromkeys(names if own else [*free_parameters(inquiry), *names]):
        values = {case.inputs.get(name) for case in cases}
        if len(values) == 1 and (value := cases[0].inputs.get(name)) is not None:
            suspect = Suspect(name, value, tuple(case.freeing(name) for case in cases))
        elif name in free_parameters(inquiry):
            using = tuple(case for case in cases if name not in case.inputs)
            suspect = Suspect(name, inquiry.study.model.parameters[name], using)
        else:
            continue
        if sum(len(case.failing) for case in suspect.cases) > 1:
            yield suspect


def _fits(
    inquiry: Inquiry, suspects: Sequence[Suspect], attempt: int
) -> Iterator[tuple[Suspect, Fit]]:
    """Fit each suspect to one failing row, and those that pass to a sample and then to all."""
    choices = {}
    for at, suspect in enumerate(suspects):
        failing = [case for case in suspect.cases if case.failing]
        if attempt == 0 or len(failing) >= 4:
            lead = (holding_cycles(inquiry, spread(failing, 2)[attempt]),)
            starts = np.multiply(FACTORS, suspect.stated or 1)
            starts = starts[(starts > 0) | admits(inquiry, {suspect.name: float(starts.min())})]
            choices[at] = [Trial((suspect.name,), np.array([x]), lead) for x in starts]
    first = descend(inquiry, best_of(inquiry, list(choices.values())))
    fits = {at: fit for at, fit in zip(choices, first, strict=True) if fit.promising}
    for size in (SAMPLE, math.inf):
        trials = {}
        for at, fit in fits.items():
            cases = suspects[at].cases
            if size == SAMPLE and len(cases) > SAMPLE:
                failing = [case for case in cases if case.failing]
                cases = tuple(dict.fromkeys([*spread(failing, 4), *spread(cases, SAMPLE - 4)]))
            if size == SAMPLE or len(cases) > SAMPLE:
                trials[at] = replace(fit.trial, cases=cases)
        fits.update(zip(trials, settle(inquiry, list(trials.values())), strict=True))
        share = 0.5 if size == SAMPLE else ROWS_MENDED
        fits = {at: fit for at, fit in fits.items() if _mends_most(fit.trial, fit.misfit, share)}
    return ((suspects[at], fit) for at, fit in fits.items())


def _mends_most(trial: Trial, misfit: Floats, share: float) -> bool:
    """Say whether, of the rows that fail with either value, enough agree with the new one."""
    ends = np.cumsum([len(case.numbers) for case in trial.cases])[:-1]
    agreeing = [bool(part.all()) for part in np.split(np.abs(misfit) <= 1, ends)]
    outcomes = [
        ok for case, ok in zip(trial.cases, agreeing, strict=True) if case.failing or not ok
    ]
    return sum(outcomes) >= share * len(outcomes)


def _remedy(
    inquiry: Inquiry, suspect: Suspect, fit: Fit, followed: Collection[int]
) -> Remedy | None:
    """Weigh a fit, which counts only if it mends more numbers than were fitted to them."""
    agrees = {n.index for n, x in zip(fit.trial.numbers, fit.misfit, strict=True) if abs(x) <= 1}
    mended = [n for case in suspect.cases for n in case.failing if n.index in agrees]
    fitted = 1 + len(inquiry.study.missing)
    if len({(number.name, number.printed.value) for number in mended}) <= fitted:
        return None
    # A number that was n units out comes right by accident about once in n times. Numbers that
    # follow from their row's policy come right together, and count as one.
    chances: dict[object, float] = {}
    for number in mended:
        value = number.by(inquiry.route).value
        gap = abs(float(number.printed.value) - (value or 0))
        key = number.row if number.row in followed else (number.name, number.printed.value)
        chances[key] = min(chances.get(key, 1), float(number.printed.unit) / max(gap, 1e-300))
    estimate = estimates(inquiry, fit)[0][suspect.name]
    chance = math.prod(sorted(chances.values())[fitted:]) * max(estimate.chance, 1e-3)
    return Remedy(suspect, estimate, mended, len(agrees), chance)


def _mend(inquiry: Inquiry, remedies: Sequence[Remedy], followed: Collection[int]) -> Mend:
    best = remedies[0]
    rows = {number.row for number in best.mended}
    decisive = len(rows) > 1 or not rows <= set(followed)
    total = sum(len(case.numbers) for case in best.suspect.cases)
    evidence: dict[str, float | str] = {
        "numbers checked": total,
        "that agree as stated": sum(len(c.numbers) - len(c.failing) for c in best.suspect.cases),
        "that agree with the change": best.agreeing,
    }
    options = []
    for remedy in remedies:
        name, value = remedy.suspect.name, remedy.estimate.value
        shown = inquiry.shown.get(name, name)
        stated = figure(remedy.suspect.stated, 15)
        instead = "" if shown.startswith("the ") else f" in place of {stated}"
        low, high = remedy.estimate.ends
        options.append(f"{shown} is {remedy.estimate.text}{instead}")
        evidence |= {f"{shown}, fitted": value, f"{shown}, range": f"{low:.15g} to {high:.15g}"}

    count = f"All {total}" if best.agreeing == total else f"{best.agreeing} of the {total}"
    count = "Both" if count == "All 2" else count
    by = " with the paper's equations" if inquiry.route == "equations" else ""
    summary = f"{count} printed results agree{by} if {listed(options, 'or')}"
    if len(remedies) > 1:
        summary += ", and these inputs cannot be told apart"
    if not decisive:
        summary += ", though a policy that is not optimal would give them too"
    named = len(remedies) == 1
    parameter = inquiry.shown.get(best.suspect.name, best.suspect.name).split()[-1]
    first = next(case for case in best.suspect.cases if case.row in rows)
    finding = Finding(
        id="misprinted-input" if named else "misprinted-input-ambiguous",
        kind="misprinted_input",
        where=first.place if len(rows) == 1 else places_of(best.mended),
        summary=f"{summary}.",
        evidence=evidence,
        explains=best.mended,
        parameter=parameter if named else None,
        value=best.estimate.value if named else None,
    )
    change = {best.suspect.name: best.estimate.value}
    return Mend(finding, {case.row: change for case in best.suspect.cases}, decisive)
