"""Numbers on which the paper's equations and its stated model part: approximation, or error?

A truncated series becomes exact as its small rates (deterioration, discounting and the like) go
to zero, and has the right leading term in each, if it has one. An error need do neither.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from invlib.audit.findings import Finding
from invlib.audit.numbers import ROUTES, Number
from invlib.audit.wording import figure, listed, names_of, places_of
from invlib.diagnosis.inquiry import Case, Floats, Inquiry
from invlib.diagnosis.policies import Policy
from invlib.diagnosis.rates import has_series, small_rates

SCALES = (0.1, 0.01)  # by which the rates are multiplied
NOISE = 1e-6  # a relative gap this small may be rounding in an equation that divides by a rate


def departures(inquiry: Inquiry, policies: Mapping[int, Policy]) -> Iterator[Finding]:
    """Yield findings for the numbers that agree with the equations and differ from the model."""
    by_name: defaultdict[str, list[Number]] = defaultdict(list)
    for case in inquiry.cases:
        for number in case.open:
            if number.by_equations.holds and number.by_exact.verdict == "differs":
                by_name[number.name].append(number)
    rates = small_rates(inquiry.study.model)
    cases = {case.row: case for case in inquiry.cases}
    causes: defaultdict[str, list[Number]] = defaultdict(list)
    tests: dict[int, dict[str, str]] = {}
    for name, numbers in by_name.items():
        row = max(numbers, key=_gap).row
        if row not in tests:
            tests[row] = _test(inquiry, cases[row], rates)
        causes[tests[row][name]] += numbers
    for cause, numbers in causes.items():
        yield _finding(inquiry, cause, numbers, rates, policies)


def unused_equations(inquiry: Inquiry) -> Iterator[Finding]:
    """Yield a finding for the rows that are right, but that the equations do not give."""
    numbers = [
        number
        for case in inquiry.cases
        if all(number.by_exact.holds for number in case.numbers)
        for number in case.failing
    ]
    if numbers:
        summary = (
            f"The stated model gives the printed {names_of(numbers)} exactly, and the equations "
            "as typed in the study do not."
        )
        first = numbers[0]
        evidence: dict[str, float | str] = {
            "numbers": len(numbers),
            f"{first.name} as printed": first.printed.text,
            f"{first.name} by the equations": first.by_equations.value or math.nan,
        }
        yield Finding("other-equations", "algebra", places_of(numbers), summary, evidence, numbers)


def _test(inquiry: Inquiry, case: Case, rates: Sequence[str]) -> dict[str, str]:
    """Return, for each result, the kind of its gap between the equations and the model."""
    study = inquiry.study
    names = {name for row in study.rows for name in row.printed}
    if not has_series(study.model):
        return dict.fromkeys(names, "nothing-to-truncate")
    # The equations may repeat a rate that is a bare number, and could not be scaled with it.
    if not rates or inquiry.shown.keys() & rates:
        return dict.fromkeys(names, "untested")
    stated = {**study.model.parameters, **case.inputs}
    scaled = [{**case.inputs, **{r: stated[r] * scale for r in rates}} for scale in SCALES]
    best = inquiry.optima([case])[0].values
    policy = {name: best[name] for name in study.model.decisions}
    misplaced = {name for rate in rates for name in _misplaced(inquiry, scaled[0], policy, rate)}
    gaps = _gaps(inquiry, scaled)
    if np.isnan(gaps["objective"]).any():  # one of the two has no optimum with such small rates
        held = _gaps(inquiry, [inputs | policy for inputs in scaled])["objective"]
        return dict.fromkeys(names, "persists" if _persists(held) else "untested")
    kinds = {}
    for name in names:
        if np.isnan(gaps[name]).any():
            kinds[name] = "untested"
        elif _persists(gaps[name]):
            kinds[name] = "persists"
        else:
            kinds[name] = "misplaced" if misplaced & {name, "objective"} else "vanishes"
    return kinds


def _both_ways(inquiry: Inquiry, cases: Sequence[Mapping[str, float]]) -> dict[str, Floats]:
    """Return each result for each case: a row by the equations, and a row of exact values."""
    outcomes = [inquiry.study.recompute(cases, route) for route in ROUTES]
    return {
        name: np.array([[outcome.values[name] for outcome in row] for row in outcomes])
        for name in outcomes[0][0].values
    }


def _gaps(inquiry: Inquiry, cases: Sequence[Mapping[str, float]]) -> dict[str, Floats]:
    """Return how far apart the two ways are in each result, relative to the larger."""
    return {
        name: np.abs(both[0] - both[1]) / np.maximum(np.abs(both).max(axis=0), 1e-300)
        for name, both in _both_ways(inquiry, cases).items()
    }


def _persists(gaps: Floats) -> bool:
    far, near = gaps
    return bool(near > max(NOISE, 0.6 * far))


def _misplaced(
    inquiry: Inquiry, small: Mapping[str, float], policy: Mapping[str, float], rate: str
) -> Iterator[str]:
    """Yield the results that a small rate moves the wrong way, or far too much, at a fixed policy.

    A series keeps its leading terms, which rule in a short cycle, so the fault must show there too.
    """
    shorter = {"T": 0.1, "stockout_time": 0.1, "cycles": 10}
    cases = [
        {**small, **at, rate: small[rate] * scale}
        for at in (policy, {name: x * shorter.get(name, 1) for name, x in policy.items()})
        for scale in (1, 2)
    ]
    for name, both in _both_ways(inquiry, cases).items():
        own, exact = both[:, 1::2] - both[:, ::2]
        telling = np.abs(exact) > 1e-9 * np.abs(both[1, ::2])
        ratios = own[telling] / exact[telling]
        if telling.any() and np.all((ratios < -0.1) | (ratios > 1.7)):
            yield name


def _gap(number: Number) -> float:
    exact = number.by_exact.value or 0
    return abs(float(number.printed.value) - exact) / (abs(exact) or float(number.printed.unit))


def _finding(
    inquiry: Inquiry,
    cause: str,
    numbers: Sequence[Number],
    rates: Sequence[str],
    policies: Mapping[int, Policy],
) -> Finding:
    worst = max(numbers, key=_gap)
    small = listed(inquiry.shown.get(rate, rate) for rate in rates) if rates else ""
    kind, ending = {
        "vanishes": ("truncation", f"a gap that vanishes with {small}, as in a truncated series"),
        "persists": ("algebra", f"a gap that does not vanish with {small}, unlike a truncation"),
        "misplaced": ("algebra", f"with a leading term in {small} that no truncation would give"),
        "nothing-to-truncate": ("algebra", "though the model has no series to truncate"),
        "untested": (
            "truncation" if _gap(worst) < 0.1 else "unexplained",
            "which may be an approximation or an error",
        ),
    }[cause]
    summary = (
        f"The paper's equations give the printed {names_of(numbers)}, and depart from the stated "
        f"model by up to {figure(100 * _gap(worst), 3)}%, {ending}."
    )
    evidence: dict[str, float | str] = {
        "numbers": len(numbers),
        f"{worst.name} as printed": worst.printed.text,
        f"{worst.name} exactly": worst.by_exact.value or 0,
    }
    case = next(case for case in inquiry.cases if case.row == worst.row)
    if case.inputs != inquiry.as_printed[case.row].inputs:
        evidence = {"at": case.place, **evidence}  # the report's tables use the stated inputs
    if policy := policies.get(worst.row):
        evidence |= policy.evidence
    name = "truncation" if kind == "truncation" else "equations-depart"
    return Finding(name, kind, places_of(numbers), summary, evidence, numbers)
