"""Results that no policy could give, whatever the cause, after allowing for rounding.

Each bound is proved for the model at hand, or is not used.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import product

import numpy as np

from invlib.audit.findings import Finding
from invlib.audit.numbers import Number
from invlib.audit.recompute import Outcome, recompute
from invlib.audit.symbols import meaning, result_names
from invlib.audit.wording import figure
from invlib.diagnosis.arrays import in_rows
from invlib.diagnosis.cases import Case, cases_of
from invlib.diagnosis.formulas import substituted
from invlib.diagnosis.grouping import gap
from invlib.diagnosis.inquiry import Inquiry
from invlib.diagnosis.parts import is_long_form
from invlib.diagnosis.policies import Policy, read_policies
from invlib.diagnosis.signs import is_never_negative
from invlib.formula import Formula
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
SCATTER = 0.25  # a greater gap is reported however the rest of its column errs
COSTS = {f"{part}_part" for part in PARTS if part != "revenue"}
PART_OF = {
    "stockout_time": "T",
    "production_time": "T",
    "max_stock": "order_quantity",
    "max_backlog": "order_quantity",
    "deteriorated": "order_quantity",
}


def find(inquiry: Inquiry) -> list[Finding]:
    """Return a finding for each number that contradicts the rest of its row."""
    is_as_named = ~in_rows(inquiry.forecaster.meant >= 0)
    cases = cases_of(inquiry.within(is_as_named))
    policies = read_policies(inquiry, cases)
    findings = [finding for case in cases for finding in _contradictions(inquiry, case)]
    broken = {finding.explains[0].row for finding in findings}
    printed = [
        policy
        for case in cases
        if (policy := policies.get(case.row)) and case.row not in broken
        if all(number.name in policy.held for number in policy.source)
    ]
    beyond = _out_of_reach(inquiry, printed)
    return findings + [f for f in beyond if not _is_scatter(inquiry, f.explains[0], policies)]


def _is_scatter(inquiry: Inquiry, number: Number, policies: Mapping[int, Policy]) -> bool:
    """Say whether a number is a little off, like its policy, in a column that errs both ways.

    That it then contradicts the policy is an accident, and `unexplained` tells the whole of it.
    """
    sheet, column = inquiry.sheet, inquiry.sheet.names.index(number.name)
    rows = (sheet.where == number.where) & inquiry.failing[:, column]
    sides = set(np.sign(sheet.printed - inquiry.comparison.best)[rows, column].tolist())
    is_astray = any(source.differs for source in policies[number.row].source)
    return is_astray and sides >= {-1, 1} and 0 < abs(gap(number)) < SCATTER


def _contradictions(inquiry: Inquiry, case: Case) -> Iterator[Finding]:
    """Yield negative quantities, and parts that exceed their whole."""
    printed = {meaning(n.name, inquiry.account.definitions): n for n in (*case.numbers, *case.open)}
    model = inquiry.study.model
    is_one_cycle = _has_one_cycle(model)
    never_negative = {"T"} if is_long_form(model) else {"T", *RESULTS} - {"objective"}
    if any(number.printed.value < 0 for number in case.open):
        proved = _never_negative_parts(model, case)
        never_negative |= proved
        if not model.maximises and proved >= COSTS:
            never_negative.add("objective")
    for result, number in printed.items():
        if result in never_negative and number.printed.value < 0 and number in case.open:
            yield _finding("negative", case, number, "and it cannot be negative", {})
    for part, total in PART_OF.items() if is_one_cycle else ():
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


def _has_one_cycle(model: Model) -> bool:
    """Say whether a model's results are those of the short form, for a cycle that repeats."""
    return not is_long_form(model) and "schedule" not in model.to_tables()["model"]


def _never_negative_parts(model: Model, case: Case) -> set[str]:
    """Return the parts that no policy makes negative, as a rebate or interest earned would."""
    proved = (part for part, key in PARTS.items() if is_never_negative(model, key, case.inputs))
    return set() if is_long_form(model) else {f"{part}_part" for part in proved}


def _out_of_reach(inquiry: Inquiry, policies: Sequence[Policy]) -> Iterator[Finding]:
    """Compare results with bounds that hold anywhere within the rounding of the printed policy."""
    model, results = inquiry.study.model, inquiry.study.results
    corners = [_corners(inquiry, policy) for policy in policies]
    cases = [corner for group in corners for corner in group]
    has_bounds = _has_one_cycle(model)
    outcomes = recompute(model, results, {}, cases, result_names(model))
    stated = iter(outcomes)
    bare = iter(
        recompute(_without_losses(model), results, {}, cases, ["order_quantity"])
        if has_bounds
        else outcomes
    )
    for policy, group in zip(policies, corners, strict=True):
        outcomes, plain = [next(stated) for _ in group], [next(bare) for _ in group]
        case = policy.case
        if all(outcome.status == "infeasible" for outcome in outcomes):
            wrong = [number for number in policy.source if number in case.open]
            if wrong and policy.optimum.status != "infeasible":
                summary = f"The stated model does not admit the printed policy ({policy.text})."
                evidence = {"reason": outcomes[0].reason}
                yield Finding("inadmissible", "infeasible", case.place, summary, evidence, wrong)
        elif has_bounds:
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
        result = meaning(number.name, inquiry.account.definitions)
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
        # The other costs must be shown not to be negative: at the policy, or at every policy.
        proved = _never_negative_parts(model, case) if free else set()
        if not all(part in proved if free else min(span(part), default=0) >= 0 for part in COSTS):
            continue
        is_fixed = ordering and not (
            free and model.formulas["ordering_cost"].names - inquiry.account.plain.keys()
        )
        if not model.maximises and is_fixed and value + unit < min(ordering):
            text = f"less than the ordering cost alone, {figure(ordering[0], 6)},"
            evidence = {"ordering cost": ordering[0]}
            yield _finding("cost-below-ordering", case, number, text, evidence, policy)
        if not free and revenue and value - unit > max(revenue):
            text = f"more than the whole revenue of {figure(revenue[0], 6)}"
            evidence = {"revenue": revenue[0]}
            yield _finding("profit-above-revenue", case, number, text, evidence, policy)


def _corners(inquiry: Inquiry, policy: Policy) -> list[dict[str, float]]:
    """Return the policy as printed, then with every digit that it might have been rounded from."""
    ends = [
        [policy.held[n.name] + side * float(n.printed.unit) for side in (-1, 1)]
        if not inquiry.account.is_whole(n.name)
        else [policy.held[n.name]]
        for n in policy.source
    ]
    points = [list(policy.held.values()), *product(*ends)]
    return [{**policy.case.inputs, **dict(zip(policy.held, x, strict=True))} for x in points]


def _without_losses(model: Model) -> Model:
    """Return the model in which nothing deteriorates and stock draws no custom."""
    demand = substituted(model.formulas["demand"].tree, {"I": Constant(0)})
    return model.replace(demand=Formula(demand), deterioration=0)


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
