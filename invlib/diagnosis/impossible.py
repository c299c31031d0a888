"""Results that no policy could give, whatever the cause, after allowing for rounding."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import product

from invlib.audit.findings import Finding
from invlib.audit.numbers import Number
from invlib.audit.recompute import Outcome, recompute
from invlib.audit.symbols import result_names
from invlib.audit.wording import figure
from invlib.diagnosis.inquiry import Case, Inquiry
from invlib.diagnosis.policies import Policy, whole
from invlib.formula import Formula
from invlib.formula.tree import Call, Name, Node
from invlib.formula.tree import Number as Constant
from invlib.model import RESULTS, Model
from invlib.model.keys import PARTS

WORDS = {
    "T": "the cycle",
    "order_quantity": "the order",
    "stockout_time": "the time to stock-out",
    "production_time": "the production time",
    "max_stock": "the greatest stock",
    "max_backlog": "the greatest backlog",
    "deteriorated": "the number of units that deteriorate",
}
PART_OF = {
    "stockout_time": "T",
    "production_time": "T",
    "max_stock": "order_quantity",
    "max_backlog": "order_quantity",
    "deteriorated": "order_quantity",
}


def impossible_results(inquiry: Inquiry, policies: Mapping[int, Policy]) -> list[Finding]:
    """Return a finding for each number that contradicts the rest of its row."""
    cases = [case for case in inquiry.cases if case.open]
    findings = [finding for case in cases for finding in _contradictions(inquiry, case)]
    broken = {finding.explains[0].row for finding in findings}
    printed = [
        policy
        for case in cases
        if (policy := policies.get(case.row)) and case.row not in broken
        if all(number.name in policy.held for number in policy.source)
    ]
    return findings + list(_out_of_reach(inquiry, printed))


def _contradictions(inquiry: Inquiry, case: Case) -> Iterator[Finding]:
    """Yield negative quantities, and parts that exceed their whole."""
    printed = {inquiry.meaning(n.name): n for n in (*case.numbers, *case.open)}
    never_negative = {"T", *RESULTS, *(f"{part}_part" for part in PARTS)}
    if inquiry.study.model.maximises:
        never_negative.remove("objective")
    for result, number in printed.items():
        if result in never_negative and number.printed.value < 0 and number in case.open:
            yield _finding("negative", case, number, "and it cannot be negative", {})
    for part, total in PART_OF.items():
        if part in printed and total in printed:
            small, large = printed[part].printed, printed[total].printed
            wrong = [n for n in (printed[part], printed[total]) if n in case.open]
            if wrong and small.value - small.unit > large.value + large.unit > 0:
                summary = (
                    f"{WORDS[part].capitalize()}, {printed[part].name} = {small.text}, exceeds "
                    f"{WORDS[total]}, {printed[total].name} = {large.text}."
                )
                evidence = {printed[part].name: small.text, printed[total].name: large.text}
                yield Finding(
                    "part-above-whole", "infeasible", case.place, summary, evidence, wrong
                )


def _out_of_reach(inquiry: Inquiry, policies: Sequence[Policy]) -> Iterator[Finding]:
    """Compare results with bounds that hold anywhere within the rounding of the printed policy."""
    model, results = inquiry.study.model, inquiry.study.results
    corners = [_corners(inquiry, policy) for policy in policies]
    cases = [corner for group in corners for corner in group]
    parts = [n for n in ("ordering_part", "revenue_part") if n in result_names(model)]
    wanted = ["order_quantity", "deteriorated", "objective", *parts]
    stated = iter(recompute(model, results, {}, cases, wanted))
    bare = iter(recompute(_without_losses(model), results, {}, cases, ["order_quantity"]))
    for policy, group in zip(policies, corners, strict=True):
        outcomes, plain = [next(stated) for _ in group], [next(bare) for _ in group]
        case = policy.case
        if all(outcome.status == "infeasible" for outcome in outcomes):
            wrong = [number for number in policy.source if number in case.open]
            if wrong and policy.optimum.status != "infeasible":
                summary = f"The stated model does not admit the printed policy ({policy.text})."
                evidence = {"reason": outcomes[0].reason}
                yield Finding("inadmissible", "infeasible", case.place, summary, evidence, wrong)
        else:
            yield from _beyond_bounds(inquiry, policy, outcomes, plain)


def _beyond_bounds(
    inquiry: Inquiry, policy: Policy, outcomes: Sequence[Outcome], plain: Sequence[Outcome]
) -> Iterator[Finding]:
    case, model = policy.case, inquiry.study.model
    known = {*case.inputs, *policy.held}
    free = set(model.decisions) - inquiry.study.decisions(dict.fromkeys(known, 1.0)).keys()
    loses_nothing = model.formulas.get("backlog") == Formula(Constant(1))
    sales_known = not free or (free == {"stockout_time"} and loses_nothing)

    def span(name: str, among: Sequence[Outcome] = outcomes) -> list[float]:
        return [x for o in among if math.isfinite(x := o.values.get(name, math.nan))]

    for number in case.open:
        result = inquiry.meaning(number.name)
        value, unit = float(number.printed.value), float(number.printed.unit)
        if number.by_exact.holds:
            continue
        if result == "order_quantity" and sales_known:
            sold = [o.values["order_quantity"] - o.values["deteriorated"] for o in outcomes]
            demand = [*span("order_quantity", plain), *filter(math.isfinite, sold)]
            if demand and value + unit < min(demand):
                text = f"less than the demand of {figure(demand[0], 5)} that it must meet"
                evidence = {"demand in the cycle": demand[0]}
                yield _finding("order-below-demand", case, number, text, evidence, policy)
        if result != "objective" or free & {"T", "cycles"}:
            continue
        ordering, revenue = span("ordering_part"), span("revenue_part")
        if not model.maximises and ordering and value + unit < min(ordering):
            text = f"less than the ordering cost alone, {figure(ordering[0], 6)},"
            evidence = {"ordering cost": ordering[0]}
            yield _finding("cost-below-ordering", case, number, text, evidence, policy)
        if sales_known and revenue and value - unit > max(revenue):
            text = f"more than the whole revenue of {figure(revenue[0], 6)}"
            evidence = {"revenue": revenue[0]}
            yield _finding("profit-above-revenue", case, number, text, evidence, policy)


def _corners(inquiry: Inquiry, policy: Policy) -> list[dict[str, float]]:
    """Return the policy as printed, then with every digit that it might have been rounded from."""
    ends = [
        [policy.held[n.name] + side * float(n.printed.unit) for side in (-1, 1)]
        if not whole(inquiry, n.name)
        else [policy.held[n.name]]
        for n in policy.source
    ]
    points = [list(policy.held.values()), *product(*ends)]
    return [{**policy.case.inputs, **dict(zip(policy.held, x, strict=True))} for x in points]


def _without_losses(model: Model) -> Model:
    """Return the model in which nothing deteriorates and stock draws no custom."""

    def emptied(node: Node) -> Node:
        if isinstance(node, Call):
            return Call(node.op, tuple(map(emptied, node.args)))
        return Constant(0) if node == Name("I") else node

    return model.replace(demand=Formula(emptied(model.formulas["demand"].tree)), deterioration=0)


def _finding(
    cause: str,
    case: Case,
    number: Number,
    text: str,
    evidence: Mapping[str, float],
    policy: Policy | None = None,
) -> Finding:
    at = f" at the printed {policy.text}" if policy else ""
    summary = f"{number.name} is printed as {number.printed.text}, {text}{at}."
    shown: dict[str, float | str] = {"printed": number.printed.text, **evidence}
    return Finding(cause, "infeasible", case.place, summary, shown, [number])
