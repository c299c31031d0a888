"""Report many like findings as one."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from invlib.audit.findings import Finding
from invlib.audit.numbers import Number

MOST_ALIKE = 5  # more findings of one cause in one table are reported as one
HABITS = ("rounded-policy", "nearly-optimal")  # and so are any two of these, anywhere


def gap(number: Number) -> float:
    """Return by what share a printed number exceeds the value that it fails against."""
    own, exact = number.by_equations, number.by_exact
    value = own.value if own.verdict == "differs" else exact.value
    if value is None:
        return 0
    return (float(number.printed.value) - value) / (abs(value) or float(number.printed.unit))


def condense(findings: Sequence[Finding]) -> list[Finding]:
    """Let the one with the widest gap stand for many like findings in a table."""
    alike: defaultdict[object, list[Finding]] = defaultdict(list)
    for finding in findings:
        where = "" if finding.id in HABITS else finding.explains[0].where
        alike[finding.id, where, finding.value].append(finding)
    kept = []
    for group in alike.values():
        if len(group) > (1 if group[0].id in HABITS else MOST_ALIKE):
            worst = max(group, key=lambda finding: max(abs(gap(n)) for n in finding.explains))
            where = f"{worst.where}, the worst of {len(group)} alike"
            explains = [number for finding in group for number in finding.explains]
            group = [replace(worst, where=where, explains=explains)]
        kept += group
    return kept
