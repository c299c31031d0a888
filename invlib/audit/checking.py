"""Give every printed number its two verdicts."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence

from invlib.audit.changes import Base, relative_error, result_of
from invlib.audit.findings import Finding
from invlib.audit.numbers import Number, Numbers, Route, describe
from invlib.audit.provenance import mark
from invlib.audit.rows import Row
from invlib.audit.statement import Statement
from invlib.audit.symbols import meaning
from invlib.audit.verdicts import DECISION_ERROR, OBJECTIVE_ERROR, Check, judge
from invlib.audit.wording import names_of

ROWS_AT_ONCE = 250
NO_EQUATIONS = Check(None, "undefined", "No equations were given.")

_LACKS = {
    "exact": {
        "no_optimum": ("no-optimum", "The stated model has no optimum"),
        "infeasible": ("infeasible", "The stated model allows no policy"),
    },
    "equations": {"no_optimum": ("equations-no-optimum", "The paper's equations give no optimum")},
}

Checks = list[dict[str, Check]]  # for each row, by the name of the result
_Case = tuple[tuple[tuple[str, float], ...], Base | None]  # inputs, and what a change is from


def check_numbers(
    study: Statement, parameters: Mapping[str, float], advance: Callable[[int], object]
) -> Numbers:
    """Check all rows, with some base parameters changed. `advance` is told of the rows done."""
    by_equations: Checks = []
    by_exact: Checks = []
    for start in range(0, len(study.rows), ROWS_AT_ONCE):
        rows = study.rows[start : start + ROWS_AT_ONCE]
        by_exact += _check_rows(study, rows, parameters, "exact")
        if study.has_equations:
            by_equations += _check_rows(study, rows, parameters, "equations")
        else:
            by_equations += [dict.fromkeys(row.printed, NO_EQUATIONS) for row in rows]
        advance(len(rows))
    return mark(study, collect(study.rows, by_equations, by_exact))


def unchecked(study: Statement, reason: str) -> Numbers:
    """Return the numbers of a study that cannot be recomputed."""
    checks = [dict.fromkeys(row.printed, Check(None, "undefined", reason)) for row in study.rows]
    return mark(study, collect(study.rows, checks, checks))


def collect(rows: Sequence[Row], by_equations: Checks, by_exact: Checks) -> Numbers:
    """Return the numbers of these rows with these verdicts."""
    cells = ((at, row, name) for at, row in enumerate(rows) for name in row.printed)
    return Numbers(
        Number(
            *(index, at, row.where, name, row.inputs, row.printed[name]),
            *(by_equations[at][name], by_exact[at][name]),
        )
        for index, (at, row, name) in enumerate(cells)
    )


def _check_rows(
    study: Statement, rows: Sequence[Row], parameters: Mapping[str, float], route: Route
) -> Checks:
    """Check results in rounds, each after the printed values that it was computed from."""
    checks: Checks = [{} for _ in rows]
    waiting = [(at, name) for at, row in enumerate(rows) for name in row.printed]
    while waiting:
        cases: defaultdict[_Case, list[tuple[int, str]]] = defaultdict(list)
        for at, name in waiting:
            row, done = rows[at], checks[at]
            sources = row.from_printed.get(name, ())
            if route == "exact" and not all(source in done for source in sources):
                continue
            # A printed value that is wrong cannot make what follows from it right.
            rounded = {
                source: float(row.printed[source].value)
                for source in sources
                if route == "equations" or done[source].holds
            }
            inputs = {key: value for key, value in row.inputs.items() if key != name}
            cases[tuple({**parameters, **inputs, **rounded}.items()), row.base].append((at, name))
        outcomes = study.recompute(
            [dict(case) for case, _ in cases], route, [base for _, base in cases]
        )
        for outcome, cells in zip(outcomes, cases.values(), strict=True):
            for at, name in cells:
                value = outcome.values[name]
                is_objective = meaning(result_of(name), study.results) == "objective"
                error = relative_error(
                    name, value, OBJECTIVE_ERROR if is_objective else DECISION_ERROR
                )
                note = outcome.notes
                if not math.isfinite(value):
                    note = outcome.reason or "Its formula has no finite value."
                checks[at][name] = judge(rows[at].printed[name], value, error, note)
        waiting = [(at, name) for at, name in waiting if name not in checks[at]]
    return checks


def without_value(study: Statement, numbers: Numbers, route: Route) -> Iterator[Finding]:
    """Yield a finding for each place at which there is nothing to compare numbers with."""
    lacking = [number for number in numbers if number.by(route).value is None]
    outcomes = study.recompute([number.inputs for number in lacking], route)
    groups: defaultdict[tuple[str, str], list[Number]] = defaultdict(list)
    for number, outcome in zip(lacking, outcomes, strict=True):
        if outcome.status in _LACKS[route]:
            groups[outcome.status, number.where].append(number)
    for (kind, where), group in groups.items():
        evidence: dict[str, float | str] = {"numbers": len(group)}
        if group[0].inputs:
            evidence["first in the row with"] = describe(group[0].inputs)
        evidence["reason"] = group[0].by(route).note
        name, lack = _LACKS[route][kind]
        summary = f"{lack} with which to compare {names_of(group)}."
        yield Finding(name, kind, where, summary, evidence, group)
