"""A printed policy that is not the optimum, though the other results are right for it."""

import math
from collections.abc import Iterator, Sequence

from invlib.audit.findings import Finding
from invlib.audit.numbers import Number
from invlib.audit.wording import names_of
from invlib.diagnosis.inquiry import Inquiry
from invlib.diagnosis.policies import Policy, whole

NEAR = 1e-3  # decisions this close, relatively, are the same policy for any practical purpose


def suboptimal_policies(inquiry: Inquiry, policies: Sequence[Policy]) -> Iterator[Finding]:
    """Yield a finding for each policy that accounts for the numbers that fail in its row."""
    policies = [p for p in policies if p.followed and p.case.failing and math.isfinite(p.loss)]
    as_printed = inquiry.study.recompute(
        [{**policy.case.inputs, **policy.held} for policy in policies], inquiry.route
    )
    for policy, outcome in zip(policies, as_printed, strict=True):
        case = policy.case
        explains = [number for number in case.open if not number.by(inquiry.route).holds]
        astray = [number for number in policy.source if _astray(inquiry, policy, number)]
        rounded = not astray and not any(number in case.failing for number in policy.source)
        if rounded and case.agrees(outcome.values):
            summary = (
                f"The rounded {policy.text}, rather than the optimum itself, gives the printed "
                f"{names_of(case.failing)}."
            )
            yield Finding(
                "rounded-policy", "truncation", case.place, summary, policy.evidence, explains
            )
        # An order that alone differs is as likely a slip as a sign of another policy.
        elif astray and (len(case.failing) > 1 or any(n.name in policy.held for n in astray)):
            yield _finding(inquiry, policy, astray, explains)


def _finding(
    inquiry: Inquiry, policy: Policy, astray: Sequence[Number], explains: Sequence[Number]
) -> Finding:
    place, start = policy.case.place, f"the printed policy ({policy.text})"
    if all(_gap(inquiry, number) < NEAR for number in astray):
        summary = (
            f"Only in its last digits does {start} miss the optimum, as when a numerical search "
            "stops early."
        )
        return Finding("nearly-optimal", "truncation", place, summary, policy.evidence, explains)
    if inquiry.route == "equations":
        summary = f"By the paper's equations {start} is not optimal, and exactly it {policy.price}."
    else:
        summary = f"With the stated inputs {start} is not optimal: it really {policy.price}."
    return Finding("not-optimal", "claim", place, summary, policy.evidence, explains)


def _gap(inquiry: Inquiry, number: Number) -> float:
    """Return how far a printed number is from the recomputed one, relative to that."""
    value = number.by(inquiry.route).value or 0
    return abs(float(number.printed.value) - value) / max(abs(value), 1e-300)


def _astray(inquiry: Inquiry, policy: Policy, number: Number) -> bool:
    """Say whether a number of the policy is wrong by enough to be another policy."""
    check = number.by(inquiry.route)
    if check.value is None or (check.holds and not whole(inquiry, number.name)):
        return False
    # If the other results confirm it, any difference counts. Otherwise it may be a late digit.
    return _gap(inquiry, number) > (0 if len(policy.case.failing) > 1 else NEAR)
