"""Numbers on which the paper's equations and its stated model part: approximation, or error?

A truncated series becomes exact as its small rates (deterioration, discounting and the like) go
to zero, and has the right leading term in each, if it has one. An error need do neither.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from invlib.audit.changes import result_of
from invlib.audit.findings import Finding
from invlib.audit.numbers import ROUTES, Number
from invlib.audit.symbols import needed
from invlib.audit.wording import listed, names_of, percent, places_of
from invlib.diagnosis.arrays import Floats
from invlib.diagnosis.cases import Case, cases_of
from invlib.diagnosis.equation_parts import SCALES, Part, named_parts, persists
from invlib.diagnosis.grouping import gap
from invlib.diagnosis.inquiry import Inquiry
from invlib.diagnosis.policies import read_policies
from invlib.diagnosis.rates import has_series, small_rates


def find(inquiry: Inquiry) -> Iterator[Finding]:
    """Yield findings for the numbers that agree with the equations and differ from the model."""
    typed = inquiry.study.equations
    if inquiry.account.equations is not typed and (inquiry.open & ~inquiry.amended).any():
        # An edit that only some numbers follow has its own finding. The rest test the equations.
        account = replace(inquiry.account, equations=typed)
        inquiry = replace(inquiry, account=account, open=inquiry.open & ~inquiry.amended)
    cases = {case.row: case for case in cases_of(inquiry)}
    by_name: defaultdict[str, list[Number]] = defaultdict(list)
    for case in cases.values():
        for number in case.open:
            if number.by_equations.holds and number.by_exact.verdict == "differs":
                by_name[result_of(number.name)].append(number)
    if not by_name:
        return
    rates = small_rates(inquiry.study.model)
    parts = _parts(inquiry, cases[next(iter(by_name.values()))[0].row], rates)
    wrong = {part.name for part in parts if part.is_wrong}
    definitions = {**inquiry.account.definitions, **inquiry.account.equations}
    causes: defaultdict[str, list[Number]] = defaultdict(list)
    tests: dict[int, dict[str, str]] = {}
    for name, numbers in by_name.items():
        if wrong & {*needed([name, "objective", "condition"], definitions)}:
            causes["wrong-part"] += numbers
            continue
        row = max(numbers, key=_gap).row
        if row not in tests:
            tests[row] = _test(inquiry, cases[row], rates)
        causes[tests[row][name]] += numbers
    for cause, numbers in causes.items():
        case = cases[max(numbers, key=_gap).row]
        finding = _finding(inquiry, cause, numbers, rates, case)
        yield _blaming(inquiry, finding, parts) if cause == "wrong-part" else finding


def _can_shrink(inquiry: Inquiry, rates: Sequence[str]) -> bool:
    """The equations may repeat a rate that is a bare number, and could not be scaled with it."""
    return bool(rates) and not inquiry.shown.keys() & rates


def _parts(inquiry: Inquiry, case: Case, rates: Sequence[str]) -> list[Part]:
    model, best = inquiry.study.model, inquiry.exactly([case.inputs])[0].values
    policy = {name: best[name] for name in model.decisions}
    if math.isnan(best["objective"]) or (has_series(model) and not _can_shrink(inquiry, rates)):
        return []
    inputs = {name: x for name, x in case.inputs.items() if name in model.definitions}
    return named_parts(inquiry, inputs | policy, rates)


def _blaming(inquiry: Inquiry, finding: Finding, parts: Sequence[Part]) -> Finding:
    """Name the equations that are wrong, in the paper's symbols, and list the rest apart."""
    evidence, clauses = dict(finding.evidence), []
    for part in (part for part in parts if part.is_wrong):
        name, ratios = inquiry.account.symbol(part.name), part.own / part.exact
        clause = f"equation for {name} does not give what the stated model does"
        if np.isfinite(ratios).all():
            simple = Fraction(float(ratios[-1])).limit_denominator(6)
            if simple and np.allclose(ratios[1:], float(simple), [0.05, 0.005], 0):
                times = {"2": "twice", "-1": "minus"}.get(str(simple), f"{simple} times")
                lead = "" if math.isclose(ratios[0], simple, rel_tol=1e-5) else "about "
                clause = f"equation for {name} gives {lead}{times} what the stated model does"
        clauses.append(clause)
        evidence[f"{name} by its equation, at the exact optimum"] = float(part.own[0])
        evidence[f"{name} by the model, at the exact optimum"] = float(part.exact[0])
    if right := [inquiry.account.symbol(part.name) for part in parts if not part.is_wrong]:
        evidence["equations that are right, or only truncated"] = listed(right)
    summary = (
        f"The {', and the '.join(clauses)}, which no truncation explains; the printed results "
        f"follow the equations, and are off by {_extent(finding.explains)}."
    )
    return replace(finding, id="wrong-equation", summary=summary, evidence=evidence)


def _extent(numbers: Sequence[Number]) -> str:
    widest = max(map(_gap, numbers))
    return f"up to {percent(widest)}" if 1e-5 <= widest <= 10 else percent(widest)


def _test(inquiry: Inquiry, case: Case, rates: Sequence[str]) -> dict[str, str]:
    """Return, for each result, the kind of its gap between the equations and the model."""
    study = inquiry.study
    names = {result_of(name) for row in study.rows for name in row.printed}
    if not has_series(study.model):
        return dict.fromkeys(names, "nothing-to-truncate")
    if not _can_shrink(inquiry, rates):
        return dict.fromkeys(names, "untested")
    stated = {**study.model.parameters, **case.inputs}
    scaled = [{**case.inputs, **{r: stated[r] * scale for r in rates}} for scale in SCALES]
    best = inquiry.exactly([case.inputs])[0].values
    policy = {name: best[name] for name in study.model.decisions}
    misplaced = {name for rate in rates for name in _misplaced(inquiry, scaled[0], policy, rate)}
    gaps = _gaps(inquiry, scaled)
    if np.isnan(gaps["objective"]).any():  # one of the two has no optimum with such small rates
        held = _gaps(inquiry, [inputs | policy for inputs in scaled])["objective"]
        return dict.fromkeys(names, "persists" if persists(held) else "untested")
    kinds = {}
    for name in names:
        if np.isnan(gaps[name]).any():
            kinds[name] = "untested"
        elif persists(gaps[name]):
            kinds[name] = "persists"
        else:
            kinds[name] = "misplaced" if misplaced & {name, "objective"} else "vanishes"
    return kinds


def _both_ways(inquiry: Inquiry, cases: Sequence[Mapping[str, float]]) -> dict[str, Floats]:
    """Return each result for each case: a row by the equations, and a row of exact values."""
    study = replace(inquiry.study, equations=inquiry.account.equations)
    outcomes = [study.recompute(cases, route) for route in ROUTES]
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
    return abs(gap(number))


def _finding(
    inquiry: Inquiry,
    cause: str,
    numbers: Sequence[Number],
    rates: Sequence[str],
    case: Case,
) -> Finding:
    worst = max(numbers, key=_gap)
    small = listed(inquiry.shown.get(rate, rate) for rate in rates) if rates else ""
    kind, ending = {
        "vanishes": ("truncation", f"a gap that vanishes with {small}, as in a truncated series"),
        "persists": ("algebra", f"a gap that does not vanish with {small}, unlike a truncation"),
        "misplaced": ("algebra", f"with a leading term in {small} that no truncation would give"),
        "nothing-to-truncate": ("algebra", "though the model has no series to truncate"),
        "wrong-part": ("algebra", ""),
        "untested": (
            "truncation" if _gap(worst) < 0.1 else "unexplained",
            "which may be an approximation or an error",
        ),
    }[cause]
    summary = (
        f"The paper's equations give the printed {names_of(numbers)}, and depart from the stated "
        f"model by {_extent(numbers)}, {ending}."
    )
    evidence: dict[str, float | str] = {
        "numbers": len(numbers),
        f"{worst.name} as printed": worst.printed.text,
        f"{worst.name} exactly": worst.by_exact.value or 0,
    }
    if case.inputs != inquiry.sheet.rows[case.row].inputs:
        evidence = {"at": case.place, **evidence}  # the report's tables use the stated inputs
    if policy := read_policies(inquiry, [case]).get(case.row):
        evidence |= policy.evidence
    name = "truncation" if kind == "truncation" else "equations-depart"
    return Finding(name, kind, places_of(numbers), summary, evidence, numbers)
