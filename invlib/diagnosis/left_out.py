"""An objective that is right but for one cost, as when a paper drops the constant cost of sales."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from invlib.audit.findings import Finding
from invlib.audit.numbers import Number
from invlib.audit.recompute import recompute
from invlib.audit.symbols import result_names
from invlib.audit.verdicts import judge
from invlib.audit.wording import names_of, places_of
from invlib.diagnosis.inquiry import Inquiry

LEAST_UNITS = 1000  # a cost smaller than this many units of the last digit could fit by chance


def costs_left_out(inquiry: Inquiry) -> Iterator[Finding]:
    """Yield a finding for the rows in which only the objective fails, and by one whole cost."""
    study = inquiry.study
    cases = [
        case
        for case in inquiry.cases
        if [inquiry.meaning(number.name) for number in case.failing] == ["objective"]
    ]
    if study.has_equations or not cases:
        return
    parts = [n for n in result_names(study.model) if n.endswith("_part") and n != "revenue_part"]
    wanted = ["objective", "order_quantity", "deteriorated", *parts]
    outcomes = recompute(study.model, study.results, {}, [case.inputs for case in cases], wanted)
    sign = 1 if study.model.maximises else -1
    found: defaultdict[str, list[tuple[Number, float]]] = defaultdict(list)
    for case, outcome in zip(cases, outcomes, strict=True):
        number = case.failing[0]
        fitting = {
            name: cost
            for name, cost in _costs(outcome.values, parts).items()
            if cost > LEAST_UNITS * number.printed.unit
            if judge(number.printed, outcome.values["objective"] + sign * cost).holds
        }
        # Half of a plain EOQ's cost is for ordering, so any halving would fit two costs.
        if len(fitting) == 1:
            name, cost = fitting.popitem()
            found[name].append((number, cost))
    for name, matches in found.items():
        numbers = [number for number, _ in matches]
        first, cost = matches[0]
        summary = f"The printed {names_of(numbers)} is the stated objective without {name}."
        evidence: dict[str, float | str] = {
            "numbers": len(numbers),
            f"{first.name} as printed": first.printed.text,
            f"{first.name} exactly": first.by_exact.value or 0,
            "the cost left out": cost,
        }
        yield Finding("cost-left-out", "modelling", places_of(numbers), summary, evidence, numbers)


def _costs(values: Mapping[str, float], parts: list[str]) -> dict[str, float]:
    """Return each cost that a paper might leave out, by its name in words."""
    costs = {f"the {p.removesuffix('_part').replace('_', ' ')} cost": values[p] for p in parts}
    if "purchase_part" in parts and values["deteriorated"] > 0:
        sold = 1 - values["deteriorated"] / values["order_quantity"]
        costs["the purchase cost of the units sold"] = values["purchase_part"] * sold
    return {name: cost for name, cost in costs.items() if cost > 0}
