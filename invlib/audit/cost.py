"""What a paper's errors cost: the loss from following its policy, and the error of its objective.

With f the exact objective, x the printed decisions and F the printed objective::

    policy_loss     = |f(x) - f(optimum)| / |f(optimum)|
    objective_error = |F - f(x)| / |f(x)|
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from invlib.audit.changes import is_change
from invlib.audit.findings import MATERIAL, Finding
from invlib.audit.numbers import Number, Numbers, describe, plain
from invlib.audit.printed_policy import implied_policies, printed_policy
from invlib.audit.recompute import Outcome, recompute
from invlib.audit.statement import Statement
from invlib.audit.symbols import definitions_of, meaning, needed, result_names
from invlib.audit.wording import figure, listed, percent
from invlib.formula import Formula
from invlib.formula.tree import Call, walk
from invlib.model import Model

Measure = Literal["policy_loss", "objective_error"]
MEASURES: tuple[Measure, ...] = ("policy_loss", "objective_error")
# Results that a reader could act on in place of the decisions, and their names in words.
QUANTITIES = {
    "order_quantity": "order",
    "max_stock": "peak stock",
    "production_time": "production time",
}


@dataclass(frozen=True)
class Share:
    """A size as a share of an exact value, or the `reason` that there is none.

    `printed` says whether the example prints all that the share needs.
    """

    value: float | None
    reason: str = ""
    printed: bool = True


@dataclass(frozen=True)
class Cost:
    """What the errors of one example, or one row of a table, cost.

    Attributes:
        policy_loss: What following the printed decisions loses. It has a `value`, or a `reason`.
        objective_error: The error of the printed objective at those decisions, likewise.
        optimum: The exact objective at the exact optimum.
        at_printed: The exact objective at the printed decisions.
        printed_objective: The objective as printed.
        obstacle: Why the example cannot be run as printed, if so.
        rivals: The printed quantities, in words, that imply another policy than the decisions.
        other_policies: A sentence on each of those, from the one that is furthest off.
        misread: The printed results that a finding shows to be right as something else.
    """

    where: str
    inputs: Mapping[str, float]
    policy_loss: Share
    objective_error: Share
    optimum: float | None = None
    at_printed: float | None = None
    printed_objective: float | None = None
    obstacle: str = ""
    rivals: tuple[str, ...] = ()
    other_policies: tuple[str, ...] = ()
    misread: tuple[str, ...] = ()

    @property
    def place(self) -> str:
        """Where the example is printed, with its inputs if they are few."""
        few = 0 < len(self.inputs) <= 2
        return f"{self.where} at {describe(self.inputs)}" if few else self.where

    def share(self, measure: Measure) -> Share:
        """Return `policy_loss` or `objective_error`."""
        return self.policy_loss if measure == "policy_loss" else self.objective_error

    def to_dict(self) -> dict[str, Any]:
        """Return the example as ``invlib check --json`` prints it."""
        return {
            "where": self.where,
            "inputs": {name: plain(value) for name, value in self.inputs.items()},
            **shares({measure: self.share(measure) for measure in MEASURES}),
            "optimum": self.optimum,
            "at_printed": self.at_printed,
            "printed_objective": self.printed_objective,
            "obstacle": self.obstacle or None,
            "other_policies": list(self.other_policies),
        }


def shares(named: Mapping[Measure, Share]) -> dict[str, Any]:
    """Return the JSON keys of some shares: each value, and each reason."""
    values: dict[str, Any] = {name: share.value for name, share in named.items()}
    return values | {f"{name}_reason": share.reason or None for name, share in named.items()}


def leader(costs: Sequence[Cost], measure: Measure) -> Cost | None:
    """Return the first example that prints what a share needs."""
    return next((cost for cost in costs if cost.share(measure).printed), None)


def leading(costs: Sequence[Cost], measure: Measure) -> Share:
    """Return a study's share, or else the first example's reason for having none."""
    if not costs:
        return Share(None, "Nothing is printed.", printed=False)
    return (leader(costs, measure) or costs[0]).share(measure)


def warnings(costs: Sequence[Cost]) -> tuple[str, ...]:
    """Return the first warning of each sort, with how many more rows are alike."""

    def first_of(alike: Sequence[Cost], sentence: str) -> str:
        others = len(alike) - 1
        rows = "example or row" if others == 1 else "examples or rows"
        return f"{alike[0].place} {sentence}" + f" Likewise {others:,} more {rows}." * (others > 0)

    sentences = []
    if stopped := [cost for cost in costs if cost.obstacle]:
        sentences.append(first_of(stopped, f"cannot be run. {stopped[0].obstacle}"))
    if split := [cost for cost in costs if cost.other_policies]:
        sentence = f"prints a policy whose numbers disagree. {split[0].other_policies[0]}"
        sentences.append(first_of(split, sentence))
    if mislabelled := [cost for cost in costs if cost.misread]:
        names = listed(mislabelled[0].misread)
        sentence = f"is measured with {names} as printed, but a finding gives another reading."
        sentences.append(first_of(mislabelled, sentence))
    return tuple(sentences)


def standing(costs: Sequence[Cost], numbers: Numbers) -> str:
    """Sum up a study by the examples from which its two shares come."""
    if all(number.by_exact.holds for number in numbers):
        return "holds"
    if costs and all(n.by_exact.holds or n.name in costs[n.row].misread for n in numbers):
        return "holds if read otherwise"
    leaders = [cost for measure in MEASURES if (cost := leader(costs, measure))] or costs[:1]
    sizes = [size for m in MEASURES if (size := leading(costs, m).value) is not None]
    is_far = any(size >= MATERIAL for size in sizes)
    if any(cost.obstacle for cost in leaders):
        return "badly off, and cannot be run" if is_far else "cannot be run"
    if is_far:
        return "badly off"
    if not sizes:
        return "cost unknown"
    rows = (cost.share(measure).value or 0 for cost in costs for measure in MEASURES)
    if max(rows) >= MATERIAL or any(cost.obstacle for cost in costs):
        return "badly off in places"
    return "slightly off"


def unknown(study: Statement, reason: str) -> tuple[Cost, ...]:
    """Return the costs of a study that cannot be recomputed."""
    void = Share(None, reason)
    return tuple(Cost(row.where, row.inputs, void, void) for row in study.rows)


def measure(study: Statement, numbers: Numbers, findings: Iterable[Finding]) -> tuple[Cost, ...]:
    """Return the cost of each row. A quantity that is right as something else implies no policy."""
    by_row = defaultdict[int, list[Number]](list)
    for number in numbers:
        if not is_change(number.name):
            by_row[number.row].append(number)
    examples = [_Example(study, at, by_row[at]) for at in range(len(study.rows))]
    complete = [example for example in examples if not example.unprinted]
    optima = _exact(study, [example.inputs for example in examples])
    followed = dict(zip(complete, _exact(study, [e.case for e in complete]), strict=True))
    costs = {e: e.cost(best, followed.get(e)) for e, best in zip(examples, optima, strict=True)}

    misread = {n.index for f in findings if f.kind == "reading" for n in f.explains}
    for example in examples:
        names = tuple(number.name for number in example.numbers if number.index in misread)
        costs[example] = replace(costs[example], misread=names)
    rivals = [
        (example, quantity)
        for example in complete
        for quantity in example.stray_quantities(followed[example])
        if quantity.index not in misread
    ]
    policies = implied_policies(study, [e.case for e, _ in rivals], [q for _, q in rivals])
    outcomes = iter(_exact(study, [policy for policy in policies if policy]))
    for (example, quantity), policy in zip(rivals, policies, strict=True):
        implied = next(outcomes) if policy else None
        costs[example] = example.with_rival(costs[example], quantity, followed[example], implied)
    return tuple(costs.values())


def _exact(study: Statement, cases: Sequence[Mapping[str, float]]) -> list[Outcome]:
    wanted = [*result_names(study.model), *study.results]
    return recompute(study.model, study.results, {}, cases, wanted)


def _share(gap: float, exact: float) -> Share:
    if exact == 0:
        return Share(None, "The exact objective is 0, so nothing is a share of it.")
    return Share(abs(gap / exact))


def _uses_stock(model: Model, formula: Formula) -> bool:
    return "I" in needed(formula.names, model.terms)


def _may_jump(model: Model) -> bool:
    formulas = (*model.formulas.values(), *model.terms.values(), *model.definitions.values())
    nodes = (node for formula in formulas for node, _ in walk(formula.tree))
    return any(isinstance(node, Call) and node.op in ("if", "floor", "ceil") for node in nodes)


class _Example:
    """One row of a study: the policy that it prints, and its objective."""

    def __init__(self, study: Statement, at: int, numbers: Sequence[Number]) -> None:
        model, self.row, self.numbers = study.model, study.rows[at], numbers
        stated = definitions_of(model, study.results)
        self.meanings = {number.name: meaning(number.name, stated) for number in numbers}
        self.inputs = self.row.inputs
        policy, self.deciding = printed_policy(study, self.inputs, numbers)
        self.unprinted = [name for name in model.decisions if name not in policy]
        self.case = {n: x for n, x in self.inputs.items() if n in model.definitions} | policy
        objectives = (n for n in numbers if self.meanings[n.name] == "objective")
        self.objective = next((float(number.printed.value) for number in objectives), None)
        demand = model.formulas.get("demand")
        self.has_set_demand = demand is not None and not _uses_stock(model, demand)
        self.may_jump = _may_jump(model)

    def cost(self, best: Outcome, followed: Outcome | None) -> Cost:
        """Compare the printed policy, `followed` in the exact model, with the `best` one."""
        optimum = _finite(best.values["objective"])
        at_printed = _finite(followed.values["objective"]) if followed else None
        obstacle = best.reason if best.status == "infeasible" else ""
        if followed and (at_printed is None or self.may_jump) and not obstacle:
            if optimum is not None and all(number.by_exact.holds for number in self.deciding):
                at_printed = optimum  # it is on an edge or a jump, and rounding may put it across
            else:
                obstacle = followed.reason

        if self.unprinted:
            lack = f"{self.row.where} does not print {listed(self.unprinted)}."
            loss = error = Share(None, obstacle or lack, printed=False)
        elif at_printed is None:
            loss = Share(None, obstacle, printed=bool(self.deciding))
            error = Share(None, obstacle, printed=self.objective is not None)
        else:
            loss, error = self._loss(at_printed, best), self._error(at_printed)
        inputs = {name: x for name, x in self.inputs.items() if name not in self.row.printed}
        where = self.row.where
        return Cost(where, inputs, loss, error, optimum, at_printed, self.objective, obstacle)

    def _loss(self, at_printed: float, best: Outcome) -> Share:
        if not self.deciding:
            return Share(None, f"{self.row.where} takes every decision as given.", printed=False)
        if (optimum := _finite(best.values["objective"])) is None:
            return Share(None, f"There is no optimum to compare with. {best.reason}")
        return _share(at_printed - optimum, optimum)

    def _error(self, at_printed: float) -> Share:
        if self.objective is None:
            return Share(None, f"{self.row.where} does not print the objective.", printed=False)
        return _share(self.objective - at_printed, at_printed)

    def stray_quantities(self, followed: Outcome) -> list[Number]:
        """Return the printed quantities that are materially off at the printed decisions."""
        gaps = {}
        for number in self.numbers:
            if self.meanings[number.name] not in QUANTITIES or number.by_exact.holds:
                continue
            if due := _finite(followed.values[number.name]):
                gap = abs(float(number.printed.value) - due)
                if gap > max(MATERIAL * abs(due), float(number.printed.unit)):
                    gaps[number.index] = gap / abs(due)
        strays = (number for number in self.numbers if number.index in gaps)
        return sorted(strays, key=lambda number: -gaps[number.index])

    def with_rival(
        self, cost: Cost, quantity: Number, followed: Outcome, implied: Outcome | None
    ) -> Cost:
        """Add what a stray quantity means: the policy that it `implied`, or an order too small."""
        printed, needs = f"{quantity.name} = {quantity.printed.text}", followed.values
        sentence = f"Its decisions need {quantity.name} = {figure(needs[quantity.name], 5)}"
        if implied is None:
            sentence += f", not {quantity.printed.text}."
        else:
            sentence += f". The printed {quantity.printed.text} implies a cycle of "
            sentence += figure(implied.values["T"], 4)
            if cost.optimum:
                loss = abs(implied.values["objective"] / cost.optimum - 1)
                sentence += f", which loses {percent(loss)}"
            sentence += "."
        obstacle = cost.obstacle
        if self.meanings[quantity.name] == "order_quantity" and self.has_set_demand:
            demand = needs["order_quantity"] - needs["deteriorated"]
            if quantity.printed.value + quantity.printed.unit < demand:
                obstacle = (
                    f"The order, {printed}, does not cover the demand of {figure(demand, 4)} "
                    "units during the printed cycle."
                )
        rivals = (*cost.rivals, QUANTITIES[self.meanings[quantity.name]])
        sentences = (*cost.other_policies, sentence)
        return replace(cost, obstacle=obstacle, rivals=rivals, other_policies=sentences)


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
