"""Numbers for which no cause was found: what holds beside them, their gap, and what to try."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from invlib.audit.changes import is_change
from invlib.audit.findings import Finding
from invlib.audit.numbers import Number, describe
from invlib.audit.wording import figure, listed, names_of, percent
from invlib.diagnosis.arrays import Floats
from invlib.diagnosis.cases import Case, cases_of
from invlib.diagnosis.grouping import MOST_ALIKE, gap
from invlib.diagnosis.inquiry import Inquiry
from invlib.diagnosis.policies import read_policies
from invlib.diagnosis.rates import has_series

LEAST_FOR_A_TREND = 3  # rows of one table, which are then reported together
STRAYS = 0.25  # unless they are no more than this share of it
NEAR = 0.2  # a series seldom moves a number further than this


def find(inquiry: Inquiry) -> Iterator[Finding]:
    """Yield a finding for each table, or single row, with numbers that still differ."""
    tables = defaultdict[str, list[Case]](list)
    for case in cases_of(inquiry.without(inquiry.amended & inquiry.comparison.agrees)):
        if any(number.differs for number in case.open):
            tables[case.open[0].where].append(case)
    for cases in tables.values():
        is_common = len(cases) >= LEAST_FOR_A_TREND and not _are_strays(inquiry, cases)
        for group in [cases] if is_common or cases[MOST_ALIKE:] else [[case] for case in cases]:
            yield _finding(inquiry, group)


def _are_strays(inquiry: Inquiry, cases: Sequence[Case]) -> bool:
    """Say whether these are a few numbers in a table that is otherwise right."""
    rows = sum(row.where == cases[0].open[0].where for row in inquiry.sheet.rows)
    is_alone = len(cases) == len(cases[0].open) == 1
    return len(cases) <= STRAYS * rows or (is_alone and rows > 1)


def _finding(inquiry: Inquiry, cases: Sequence[Case]) -> Finding:
    numbers = [number for case in cases for number in case.open if number.differs]
    columns = defaultdict[str, list[Number]](list)
    for number in numbers:
        columns[number.name].append(number)
    worst = max(numbers, key=lambda number: abs(gap(number)))
    case = next(case for case in cases if case.row == worst.row)

    summary = f"No cause was found for the difference in {names_of(numbers)}"
    if cases[1:]:
        at = f", at {describe(worst.inputs)}" if 0 < len(worst.inputs) <= 2 else ""
        summary += f" in {len(cases)} rows: at worst {worst.name} is {_size(worst)}{at}"
    else:
        summary += f": {worst.name if numbers[1:] else 'it'} is {_size(worst)}"
    summary += " by the paper's equations" * (worst.by_equations.verdict == "differs")
    evidence: dict[str, float | str] = {}
    if holding := _holding(inquiry, cases, set(columns)):
        summary += f", while {listed(holding)} {'hold' if holding[1:] else 'holds'}"
    if following := _following(inquiry, cases, set(columns)):
        evidence["right for the printed policy"] = listed(following)
    for name, column in columns.items():
        evidence |= _values(max(column, key=lambda number: abs(gap(number))))
        evidence[f"gap in {name}"] = _shape(column) if column[1:] else _size(column[0])

    policy = read_policies(inquiry, [case]).get(case.row)
    astray = policy and any(n.name in policy.held and n in numbers for n in policy.source)
    if policy and astray and math.isfinite(policy.loss):
        summary += f"; the printed policy ({policy.text}) really {policy.price}"
        evidence |= policy.evidence
    evidence["to try"] = _advice(inquiry, cases, list(columns.values()))
    where = worst.where if cases[1:] else case.place
    return Finding("unexplained", "unexplained", where, f"{summary}.", evidence, numbers)


def _holding(inquiry: Inquiry, cases: Sequence[Case], differing: set[str]) -> list[str]:
    """Return the results that agree wherever these rows print them."""
    rows = [case.row for case in cases]
    tested, agrees = inquiry.evidence[rows], inquiry.comparison.agrees[rows]
    whole = [inquiry.account.is_whole(name) for name in inquiry.sheet.names]
    agrees &= ~(np.array(whole) & (inquiry.comparison.best != inquiry.sheet.printed)[rows])
    holds = np.asarray(tested.any(axis=0) & (agrees | ~tested).all(axis=0))
    return [
        n for n, ok in zip(inquiry.sheet.names, holds, strict=True) if ok and n not in differing
    ]


def _following(inquiry: Inquiry, cases: Sequence[Case], differing: set[str]) -> list[str]:
    """Return the results that differ only because the printed policy does, in all these rows."""
    rows = [case.row for case in cases]
    follows = np.asarray((inquiry.comparison.follows | ~inquiry.evidence)[rows].all(axis=0))
    follows &= inquiry.evidence[rows].any(axis=0)
    return [n for n, ok in zip(inquiry.sheet.names, follows, strict=True) if ok and n in differing]


def _values(number: Number) -> dict[str, float | str]:
    checks = {"by equations": number.by_equations, "exactly": number.by_exact}
    values = {f"{number.name} {how}": c.value for how, c in checks.items() if c.value is not None}
    return {f"{number.name} as printed": number.printed.text, **values}


def _recomputed(number: Number) -> float:
    own = number.by_equations
    return (own.value if own.verdict == "differs" else number.by_exact.value) or 0


def _size(number: Number) -> str:
    """Return a gap in words. A percentage says nothing once it is over a hundred."""
    share, value = gap(number), _recomputed(number)
    side = "too high" if share > 0 else "too low"
    if is_change(number.name):
        return f"{figure(abs(float(number.printed.value) - value), 2)} points {side}"
    if abs(share) >= 1 or not value:
        return f"{number.printed.text} against a recomputed {figure(value)}"
    return f"{percent(abs(share))} {side}"


def _arrays(column: Sequence[Number]) -> tuple[Floats, Floats, Floats]:
    rows = [(float(n.printed.value), _recomputed(n), float(n.printed.unit)) for n in column]
    printed, value, unit = np.array(rows).T
    return printed, value, unit


def _constant(column: Sequence[Number]) -> str:
    """Return the factor or the amount by which a column is off throughout, if there is one."""
    printed, value, unit = _arrays(column)
    if len(column) >= LEAST_FOR_A_TREND and np.ptp(value) > 0:
        factor, amount = float(np.mean(printed / value)), float(np.mean(printed - value))
        if (np.abs(printed - factor * value) <= unit).all():
            return f"by a factor of {figure(factor, 5)}"
        if (np.abs(printed - value - amount) <= unit).all():
            return f"by an amount of {figure(amount, 5)}"
    return ""


def _shape(column: Sequence[Number]) -> str:
    """Return the sign, size and trend of a column's gaps."""
    if constant := _constant(column):
        return f"off {constant} in all {len(column)} rows"
    shares = np.array([gap(number) for number in column])
    side = "too high" if shares.min() > 0 else "too low" if shares.max() < 0 else "off either way"
    ends = dict.fromkeys(percent(x) for x in (np.abs(shares).min(), np.abs(shares).max()))
    trends = "".join(f"; it {verb} with {listed(x)}" for verb, x in _trends(column).items())
    return f"{side} in {len(column)} rows, by {' to '.join(ends)}{trends}"


def _trends(column: Sequence[Number]) -> dict[str, list[str]]:
    """Return the inputs with which the gap grows, and those with which it shrinks."""
    trends = defaultdict[str, list[str]](list)
    for name in dict.fromkeys(name for number in column for name in number.inputs):
        runs = defaultdict[object, dict[float, Number]](dict)
        for number in column:
            if name in number.inputs:
                others = tuple(item for item in number.inputs.items() if item[0] != name)
                runs[others][number.inputs[name]] = number
        run = [number for _, number in sorted(max(runs.values(), key=len).items())]
        _, value, unit = _arrays(run)
        rises = np.diff([abs(gap(number)) for number in run])
        is_clear = len(run) >= LEAST_FOR_A_TREND and abs(rises.sum()) > 2 * max(unit / abs(value))
        if is_clear and ((rises > 0).all() or (rises < 0).all()):
            trends["grows" if rises[0] > 0 else "shrinks"].append(name)
    return trends


def _advice(inquiry: Inquiry, cases: Sequence[Case], columns: Sequence[Sequence[Number]]) -> str:
    rows = [case.row for case in cases]
    numbers = [number for column in columns for number in column]
    if _are_strays(inquiry, cases):
        return "most other rows hold, so compare these numbers and their inputs with the paper"
    if (inquiry.comparison.follows | ~inquiry.failing)[rows].all():
        return "the printed policy's rounding allows these values: see from_printed in the guide"
    if all(map(_constant, columns)):
        return "look for a unit, a factor or a constant term that [results] or the model lacks"
    if inquiry.account.equations:
        return "compare [equations] with the paper term by term, and type its parts apart"
    if has_series(inquiry.study.model) and all(abs(gap(number)) < NEAR for number in numbers):
        return "if the paper approximates, add its [equations] to the study"
    return (
        "compare the model with the paper's assumptions, add its [equations], or write a doubtful "
        'input as "?" to see what value the results imply'
    )
