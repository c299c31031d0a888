"""A printed policy that is not the optimum, though the other results are right for it."""

import math
from collections.abc import Iterator, Sequence

from invlib.audit.findings import Finding
from invlib.audit.numbers import Number
from invlib.audit.wording import listed, names_of
from invlib.diagnosis.cases import cases_of
from invlib.diagnosis.chance import LOOSE
from invlib.diagnosis.inquiry import Inquiry
from invlib.diagnosis.policies import Policy, may_follow, read_policies

NEAR = 1e-3  # decisions this close, relatively, are the same policy for any practical purpose
HABIT = 3  # so many rows that are a little off their optimum show a search that stops early


def find(inquiry: Inquiry) -> Iterator[Finding]:
    """Yield a finding for each policy that accounts for the numbers that fail in its row."""
    cases = [case for case in cases_of(inquiry.within(may_follow(inquiry))) if case.failing]
    policies = [p for p in read_policies(inquiry, cases).values() if p.followed]
    policies = [policy for policy in policies if math.isfinite(policy.loss)]
    gaps = [max(_gap(inquiry, number) for number in policy.source) for policy in policies]
    is_habit = sum(gap < LOOSE for gap in gaps) >= HABIT
    for policy, gap in zip(policies, gaps, strict=True):
        case = policy.case
        explains = [number for number in case.open if not number.by(inquiry.route).holds]
        astray = [number for number in policy.source if _astray(inquiry, policy, number)]
        is_optimal = not astray and not any(number in case.failing for number in policy.source)
        if is_optimal and policy.to_the_digit:
            rounded = (n for n in policy.source if not inquiry.account.is_whole(n.name))
            text = listed(f"{number.name} = {number.printed.text}" for number in rounded)
            summary = (
                f"The rounded {text}, rather than the optimum itself, gives the printed "
                f"{names_of(case.failing)}."
            )
            yield Finding(
                "rounded-policy", "truncation", case.place, summary, policy.evidence, explains
            )
        elif is_habit and gap < 2 * LOOSE:
            yield _nearly_optimal(policy, explains)
        # An order that alone differs is as likely a slip as a sign of another policy.
        elif astray and (len(case.failing) > 1 or any(n.name in policy.held for n in astray)):
            is_near = all(_gap(inquiry, number) < NEAR for number in astray)
            yield (
                _nearly_optimal(policy, explains) if is_near else _other(inquiry, policy, explains)
            )


def _nearly_optimal(policy: Policy, explains: Sequence[Number]) -> Finding:
    summary = (
        f"Only in its last digits does the printed policy ({policy.text}) miss the optimum, as "
        "when a search stops early or optimises an approximation."
    )
    place = policy.case.place
    return Finding("nearly-optimal", "truncation", place, summary, policy.evidence, explains)


def _other(inquiry: Inquiry, policy: Policy, explains: Sequence[Number]) -> Finding:
    start, account = f"the printed policy ({policy.text}) is not optimal", inquiry.account
    if account.equations:
        summary = f"By the paper's equations {start}, and exactly it {policy.price}."
    elif account.has_own_objective or account.model is not inquiry.study.model:
        summary = f"Even for the objective as computed {start}, and exactly it {policy.price}."
    else:
        summary = f"With the stated inputs {start}: it really {policy.price}."
        if inquiry.amended[policy.case.row].any():
            summary = summary.replace("With the stated inputs", "Even so,")
    return Finding("not-optimal", "claim", policy.case.place, summary, policy.evidence, explains)


def _gap(inquiry: Inquiry, number: Number) -> float:
    """Return how far a printed number is from the recomputed one, relative to that."""
    value = number.by(inquiry.route).value or 0
    return abs(float(number.printed.value) - value) / max(abs(value), 1e-300)


def _astray(inquiry: Inquiry, policy: Policy, number: Number) -> bool:
    """Say whether a number of the policy is wrong by enough to be another policy."""
    check = number.by(inquiry.route)
    if check.value is None or (check.holds and not inquiry.account.is_whole(number.name)):
        return False
    # If the other results confirm it, any difference counts. Otherwise it may be a late digit.
    return _gap(inquiry, number) > (0 if len(policy.case.failing) > 1 else NEAR)
