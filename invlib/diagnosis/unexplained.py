"""Numbers for which no cause was found, with the true cost of the policy that they print."""

import math
from collections.abc import Iterator, Mapping

from invlib.audit.findings import Finding
from invlib.audit.numbers import Number
from invlib.audit.wording import names_of
from invlib.diagnosis.inquiry import Inquiry
from invlib.diagnosis.policies import Policy
from invlib.diagnosis.rates import has_series


def unexplained(inquiry: Inquiry, policies: Mapping[int, Policy]) -> Iterator[Finding]:
    """Yield a finding for each row with numbers that still differ."""
    may_approximate = not inquiry.study.has_equations and has_series(inquiry.study.model)
    right = {number.name for number in inquiry.numbers if number.by_exact.verdict == "match"}
    for case in inquiry.cases:
        if not (numbers := [number for number in case.open if number.differs]):
            continue
        summary = f"No cause was found for the difference in {names_of(numbers)}"
        evidence: dict[str, float | str] = {}
        for number in numbers:
            evidence[f"{number.name} as printed"] = number.printed.text
            for label, check in (
                ("by equations", number.by_equations),
                ("exactly", number.by_exact),
            ):
                if check.value is not None:
                    evidence[f"{number.name} {label}"] = check.value
        policy = policies.get(case.row)
        astray = policy and any(
            number.name in policy.held and number in numbers for number in policy.source
        )
        if policy and astray and math.isfinite(policy.loss):
            summary += f"; the printed policy ({policy.text}) really {policy.price}"
            evidence |= policy.evidence
        if may_approximate and all(_is_near(n) and n.name not in right for n in numbers):
            evidence["to try"] = "if the paper approximates, add its [equations] to the study"
        yield Finding("unexplained", "unexplained", case.place, f"{summary}.", evidence, numbers)


def _is_near(number: Number) -> bool:
    """Say whether a number is close enough to the exact one for a series to have moved it."""
    return math.isclose(number.printed.value, number.by_exact.value or 0, rel_tol=0.2)
