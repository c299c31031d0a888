"""Measure the effect of findings that do not state one, and put the gravest first.

Between a printed number and its exact value lie two steps: from the assumptions to the paper's
equations, and from those to the page. A finding is charged only with the step that it concerns.
"""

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

IN_THE_EQUATIONS = ("truncation", "algebra", "modelling")
ON_THE_PAGE = ("misprint", "misprinted_input")


def rank(study: Statement, findings: Sequence[Finding], costs: Sequence[Cost]) -> list[Finding]:
    """Return the findings by severity, and otherwise in their own order.

    A finding with no `effect` gets the widest gap among the numbers that it alone explains or,
    if it shares them all with other findings, among all of them.
    """
    stated = definitions_of(study.model, study.results)
    causes = Counter(number.index for finding in findings for number in finding.explains)

    def weigh(finding: Finding) -> Finding:
        if finding.effect is not None or finding.kind in (*VOIDING, "reading"):
            return finding
        differing = [number for number in finding.explains if number.differs]
        own = [number for number in differing if causes[number.index] == 1]
        gaps = [
            _gap(number.name, *ends, meaning(number.name, stated), costs[number.row])
            for number in own or differing
            if (ends := _ends(number, finding.kind, is_shared=not own))
        ]
        if not gaps:
            return finding
        effect, sentence = max(gaps)
        sentence += f", the widest of {len(gaps)} gaps." if len(gaps) > 1 else "."
        return replace(finding, effect=effect, consequence=finding.consequence or sentence)

    return sorted(map(weigh, findings), key=lambda finding: SEVERITIES.index(finding.severity))


def _ends(number: Number, kind: str, is_shared: bool) -> tuple[float, float, str] | None:
    """Return a wrong value, the right one, and words for the gap with {} for the name and size."""
    printed, own, exact = float(number.printed.value), number.by_equations, number.by_exact
    if kind in IN_THE_EQUATIONS and (is_shared or exact.holds):
        if own.value is None or exact.value is None:
            return None
        return own.value, exact.value, "The paper's equations put {} {} from its exact value"
    is_off_its_equations = kind in ON_THE_PAGE and own.verdict == "differs"
    if own.value is not None and (is_off_its_equations or exact.verdict != "differs"):
        return printed, own.value, "The printed {} is {} from what the paper's equations give"
    if exact.value is None:
        return None
    return printed, exact.value, "The printed {} is {} from its exact value"


def _gap(
    name: str, wrong: float, right: float, words: str, result: str, cost: Cost
) -> tuple[float, str]:
    """Return how far a value is off, as a share and in words."""
    gap = abs(wrong - right)
    if is_change(name):  # both are percentages of the base row's value
        share, size = gap / 100, f"{figure(gap, 2)} points"
    elif result.endswith("_part") and cost.optimum:
        share = gap / abs(cost.optimum)
        size = f"{percent(share)} of the objective"
    else:
        share = gap / abs(right) if right else 1.0
        size = percent(share) if right else figure(gap)
    return share, f"{words.format(name, size)} ({figure(wrong)} against {figure(right)})"
