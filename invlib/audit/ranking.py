"""Measure the effect of findings that do not state one, and put the gravest first."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from invlib.audit.changes import is_change
from invlib.audit.cost import Cost
from invlib.audit.findings import SEVERITIES, VOIDING, Finding
from invlib.audit.numbers import Number
from invlib.audit.statement import Statement
from invlib.audit.symbols import definitions_of, meaning
from invlib.audit.wording import figure, percent


def rank(study: Statement, findings: Sequence[Finding], costs: Sequence[Cost]) -> list[Finding]:
    """Return the findings by severity, and otherwise in their own order.

    A finding with no `effect` gets the largest gap among the numbers that it alone explains or,
    if it shares them all with other findings, among all of them.
    """
    stated = definitions_of(study.model, study.results)
    causes = Counter(number.index for finding in findings for number in finding.explains)

    def weigh(finding: Finding) -> Finding:
        if finding.effect is not None or finding.kind in (*VOIDING, "reading"):
            return finding
        differing = [number for number in finding.explains if number.differs]
        own = [number for number in differing if causes[number.index] == 1] or differing
        gaps = [
            gap
            for number in own
            if (gap := _gap(number, meaning(number.name, stated), costs[number.row]))
        ]
        if not gaps:
            return finding
        effect, sentence = max(gaps)
        if len(gaps) > 1:
            sentence += f" That is the widest of {len(gaps)} gaps."
        return replace(finding, effect=effect, consequence=finding.consequence or sentence)

    return sorted(map(weigh, findings), key=lambda finding: SEVERITIES.index(finding.severity))


def _gap(number: Number, result: str, cost: Cost) -> tuple[float, str] | None:
    """Return how far a number is off, as a share and in words. A part is a share of the whole."""
    is_exact = number.by_exact.value is not None
    value = number.by_exact.value if is_exact else number.by_equations.value
    if value is None:
        return None
    source = "the exact model gives" if is_exact else "the paper's equations give"
    sentence = f"{number.name} is printed as {number.printed.text} where {source} {figure(value)}"
    if is_exact and number.by_exact.holds:
        return 0.0, f"The printed {number.name} is exact, but the equations do not give it."
    gap = abs(float(number.printed.value) - value)
    if is_change(number.name):  # both are percentages of the base row's value
        return gap / 100, f"{sentence}."
    if result.endswith("_part") and cost.optimum:
        share = gap / abs(cost.optimum)
        return share, f"{sentence}: a gap of {percent(share)} of the objective."
    if value == 0:
        return 1.0, f"{sentence}."
    return gap / abs(value), f"{sentence}: a gap of {percent(gap / abs(value))}."
