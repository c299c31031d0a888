"""A printed optimum that is only local: another beats it, or the model has none."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from invlib.audit.changes import is_change
from invlib.audit.findings import Finding
from invlib.audit.recompute import Outcome
from invlib.audit.verdicts import judge
from invlib.audit.wording import figure
from invlib.diagnosis.arrays import in_rows
from invlib.diagnosis.cases import cases_of
from invlib.diagnosis.inquiry import Inquiry
from invlib.diagnosis.policies import Policy, may_follow, read_policies

WINDOWS = (0.25, 0.04)  # how far around the printed policy to look, relative to it
TOWARDS = (0.01, 0.05, 0.2, 0.5)  # where to look for worse policies on the way to the optimum


def once_amended(inquiry: Inquiry) -> Iterator[Finding]:
    """Look again in the rows that another cause has changed."""
    return find(inquiry.within(in_rows(inquiry.amended)))


def find(inquiry: Inquiry) -> Iterator[Finding]:
    """Yield a finding for each policy at which the model has an optimum that is not the best."""
    policies = [
        policy
        for policy in read_policies(inquiry, cases_of(inquiry.within(may_follow(inquiry)))).values()
        if policy.followed or all(number.by_exact.value is None for number in policy.source)
        if math.isfinite(policy.outcome.values["objective"])
    ]
    for policy in _cut_off(inquiry, policies):
        case = policy.case
        for window in WINDOWS:
            if (local := _optimum_near(inquiry, policy, window)) is None:
                continue
            if all(
                judge(n.printed, local.values.get(n.name)).holds
                for n in case.numbers
                if not is_change(n.name)
            ):
                yield _finding(inquiry, policy, local, "is")
                break
            if not case.failing:  # the paper's equations give it, and they are only approximate
                yield _finding(inquiry, policy, local, "lies beside")
                break


def _cut_off(inquiry: Inquiry, policies: Sequence[Policy]) -> list[Policy]:
    """Keep the policies from which the way to the optimum, if there is one, gets worse first."""
    decisions = inquiry.study.model.decisions
    beaten = [policy for policy in policies if policy.optimum.status == "optimal"]
    between = [
        {
            **policy.case.inputs,
            **{
                name: (1 - share) * policy.outcome.values[name]
                + share * policy.optimum.values[name]
                for name in decisions
            },
        }
        for policy in beaten
        for share in TOWARDS
    ]
    for case in between:
        case |= {name: round(case[name]) for name in inquiry.study.model.integers}
    outcomes = iter(inquiry.study.recompute(between))
    kept = [policy for policy in policies if policy.optimum.status == "no_optimum"]
    for policy in beaten:
        sign = -1 if policy.maximises else 1
        own = policy.outcome.values["objective"]
        rises = [sign * (next(outcomes).values["objective"] - own) for _ in TOWARDS]
        if not all(rise <= 1e-9 * abs(own) for rise in rises):
            kept.append(policy)
    return kept


def _optimum_near(inquiry: Inquiry, policy: Policy, window: float) -> Outcome | None:
    """Return the best policy near a printed one, unless it only leads on to better ones."""
    model = inquiry.study.model
    bounds, whole = dict(model.bounds), set(model.integers) - {"cycles"}
    names = {*model.decisions, *["T"] * ("horizon" in model.formulas)} - {"stockout_time", "cycles"}
    edges = []
    for name in names:
        centre = policy.outcome.values[name]
        low, high = bounds.get(name, (0, math.inf))
        reach = 1 if name in whole else window * (abs(centre) or high - low)
        bounds[name] = max(low, centre - reach), min(high, centre + reach)
        edges += [(name, end) for end in bounds[name] if end not in (low, high)]
    if any(low >= high for low, high in bounds.values()):
        return None
    decide = {name: [*ends, *["integer"] * (name in whole)] for name, ends in bounds.items()}
    fenced = replace(inquiry.study, model=model.replace(decide=decide))
    local = fenced.recompute([policy.case.inputs])[0]
    if local.status != "optimal":
        return None
    if "horizon" in model.formulas:  # the edge is the last whole number of cycles before the fence
        cycles, cycle = local.values["cycles"], local.values["T"]
        low, high = bounds["T"]
        if cycle * cycles / (cycles + 1) < low or cycle * cycles / max(cycles - 1, 1) > high:
            return None
    at_edge = any(math.isclose(local.values[name], end, rel_tol=1e-6) for name, end in edges)
    best = math.isclose(local.values["objective"], policy.optimum.values["objective"], rel_tol=1e-9)
    return None if at_edge or best else local


def _finding(inquiry: Inquiry, policy: Policy, local: Outcome, verb: str) -> Finding:
    case, optimum = policy.case, policy.optimum
    first = "T" if math.isfinite(local.values.get("T", math.nan)) else next(iter(policy.held))
    evidence = {
        f"{first} at the local optimum": local.values[first],
        "objective at the local optimum": local.values["objective"],
        **policy.evidence,
    }
    start = f"The printed policy ({policy.text}) {verb} an optimum that is only local"
    if optimum.status == "no_optimum":
        summary = f"{start}, for the stated model has no best policy."
        evidence["reason"] = optimum.reason
        return Finding("local-optimum", "no_optimum", case.place, summary, evidence, case.open)
    summary = f"{start}: it {policy.price} at {first} = {figure(optimum.values[first], 5)}."
    return Finding("local-optimum", "claim", case.place, summary, evidence, case.open)
