"""The words and digits that every report of an audit shares. All of it is plain text."""

import math
from collections import defaultdict
from collections.abc import Container, Iterable
from decimal import Decimal

from invlib.audit import Audit, Finding, Number, Numbers, Study
from invlib.audit.numbers import ROUTES, Route
from invlib.audit.symbols import meaning
from invlib.audit.verdicts import VERDICTS, Printed

MARKS = {"match": "✓", "last_digit": "≈", "differs": "✗", "undefined": "–"}
QUESTIONS = {
    "equations": "Does it reproduce? (by equations)",
    "exact": "Is it exact? (by assumptions)",
}
HEADINGS = {"equations": "by equations", "exact": "exact"}
DIGITS = 7
OURS = "†"  # beside a value that rests on an equation or input that we rebuilt or fitted
APART = "°"  # beside a printed number that is no result of its own
KIND_NAMES = {
    "misprint": "Misprint",
    "misprinted_input": "Misprinted input",
    "missing_input": "Input not given",
    "algebra": "Slip in the algebra",
    "truncation": "Approximation",
    "modelling": "Modelling",
    "infeasible": "Impossible",
    "no_optimum": "Existence of an optimum",
    "claim": "Statement in the text",
    "reading": "Right as something else",
    "source_copy": "Our copy",
    "unexplained": "Unexplained",
}


def routes(audit: Audit) -> tuple[Route, ...]:
    """Return the ways of recomputing that have something to show."""
    return ROUTES if audit.study.has_equations else ("exact",)


def by_place(numbers: Iterable[Number]) -> dict[str, Numbers]:
    """Group numbers by where they are printed."""
    places = defaultdict(list)
    for number in numbers:
        places[number.where].append(number)
    return {where: Numbers(group) for where, group in places.items()}


def counted(count: int, noun: str) -> str:
    """Return ``1 number`` or ``2 numbers``."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def tally(numbers: Numbers, route: Route) -> str:
    """Return the count of each verdict that occurs."""
    counts = numbers.counts(route)
    return ", ".join(f"{counts[verdict]:,} {verdict}" for verdict in VERDICTS if counts[verdict])


def half_width(printed: Printed) -> str:
    """Return the half-width of the interval of values that round to a printed number."""
    half = printed.unit / 2
    return f"±{half:f}" if Decimal("0.0005") <= half < 10**5 else f"±{half.normalize():e}"


def recomputed(number: Number, route: Route) -> str:
    """Return a recomputed value with up to two digits more than were printed."""
    value = number.by(route).value
    if value is None:
        return ""
    printed_places = -number.printed.unit.adjusted()
    size = Decimal(value).adjusted()
    places = max(0, printed_places, min(printed_places + 2, DIGITS - 1 - size))
    if printed_places <= 0 and math.isclose(value, round(value), rel_tol=1e-9):
        places = 0
    if not -6 <= size < 15 or places > 20 or (value and not round(value, places)):
        return f"{value:z.{min(max(DIGITS, size + printed_places + 1), 17)}g}"
    return f"{value:z.{places}f}"


def evidence(finding: Finding) -> list[tuple[str, str]]:
    """Return a finding's evidence as labels and values."""
    return [(label, _shown(value)) for label, value in finding.evidence.items()]


def _shown(value: float | str) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, str):
        return value
    if 10**DIGITS <= abs(value) < 1e15:
        return f"{value:.0f}"
    return f"{value:z.{DIGITS}g}"


def kind_name(finding: Finding) -> str:
    """Return a finding's kind in words, which say so if we only infer it."""
    name = KIND_NAMES[finding.kind]
    return f"{name} (our inference)" if finding.inferred else name


def subject(finding: Finding, in_words: bool = False) -> str:
    """Return a finding's kind, with the input that it names, if any."""
    kind = kind_name(finding) if in_words else finding.kind
    if finding.parameter is None:
        return kind
    value = "" if finding.value is None else f" = {_shown(finding.value)}"
    return f"{kind}: {finding.parameter}{value}"


def notes(numbers: Numbers, shown: Iterable[Route]) -> list[str]:
    """Return the first few different remarks on these numbers, such as why there is no value."""
    found = dict.fromkeys(
        f"{HEADINGS[route].capitalize()}: {note}"
        for route in shown
        for number in numbers
        if (note := number.by(route).note)
    )
    more = [f"And {counted(len(found) - 4, 'more note')}."] if len(found) > 4 else []
    return [*list(found)[:4], *more]


def ours_mark(number: Number, route: Route) -> str:
    """Return the mark of a recomputed value, if it rests on our own equations or inputs."""
    check = number.by(route)
    return OURS if check.rests_on and check.value is not None else ""


def printed(number: Number) -> str:
    """Return a number as printed, marked if it is counted apart."""
    return number.printed.text + ("" if number.is_result else APART)


def by_reason(study: Study, names: Container[str]) -> dict[str, list[str]]:
    """Group these of our equations and inputs by what was done, in the paper's own symbols."""
    symbols = {meaning(symbol, study.results): symbol for symbol in reversed(list(study.results))}
    groups = defaultdict[str, list[str]](list)
    for name, why in study.ours.items():
        if name in names:
            groups[why].append(name if name in study.model.definitions else symbols.get(name, name))
    return groups


def remarks(audit: Audit, numbers: Numbers) -> list[str]:
    """Return all that a table of these numbers needs below it."""
    shown = routes(audit)
    used = {name for n in numbers for r in shown if ours_mark(n, r) for name in n.by(r).rests_on}
    reasons = by_reason(audit.study, used)
    ours = "; ".join(f"{', '.join(names)} ({why})" for why, names in reasons.items())
    lines = [f"{OURS} Rests on what we rebuilt or fitted: {ours}."] * bool(ours)
    if numbers.results() != numbers:
        lines.append(f"{APART} Restates inputs or repeats an earlier number, so is counted apart.")
    return [*lines, *rounded_inputs(audit, numbers), *notes(numbers, shown)]


def rounded_inputs(audit: Audit, numbers: Numbers) -> list[str]:
    """Say which results are recomputed from other printed values."""
    users = defaultdict[tuple[str, ...], dict[str, None]](dict)
    for number in numbers:
        if sources := audit.study.rows[number.row].from_printed.get(number.name):
            users[sources][number.name] = None
    uses = [f"{', '.join(names)} from {', '.join(sources)}" for sources, names in users.items()]
    return [f"Recomputed from printed, rounded values: {'; '.join(uses)}."] if uses else []
