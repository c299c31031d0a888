"""Read the policy that a row prints, and find what it really costs."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from invlib.audit.numbers import Number
from invlib.audit.recompute import Outcome, hold
from invlib.audit.symbols import unknowns
from invlib.audit.wording import figure, listed
from invlib.diagnosis.fitting import Fit, Trial, descend, minimax
from invlib.diagnosis.inquiry import Case, Inquiry


@dataclass(frozen=True)
class Policy:
    """A printed policy.

    Attributes:
        source: The printed numbers that give it: decisions or, for want of a cycle, the order.
        held: The values that fix it in `Study.recompute`. Other decisions are left at their best.
        followed: Whether all the row's numbers agree with it, within its rounding.
        outcome: Its exact results.
        optimum: The exact results of the best policy.
    """

    case: Case
    source: tuple[Number, ...]
    held: Mapping[str, float]
    followed: bool
    outcome: Outcome
    optimum: Outcome
    maximises: bool

    @property
    def text(self) -> str:
        """The policy as printed, such as ``T = 0.5 and k = 0.3``."""
        return listed(f"{number.name} = {number.printed.text}" for number in self.source)

    @property
    def loss(self) -> float:
        """The percentage by which it falls short of the optimum, or NaN if that is not known."""
        own, best = self.outcome.values["objective"], self.optimum.values["objective"]
        return 100 * abs(own - best) / abs(best) if best else math.nan

    @property
    def price(self) -> str:
        """The end of a sentence about its true cost or profit."""
        own, best = (figure(o.values["objective"]) for o in (self.outcome, self.optimum))
        share = f"{figure(self.loss, 3)}%" if self.loss >= 0.001 else "under 0.001%"
        if self.maximises:
            return f"earns {own}, which is {share} less than the optimum's {best}"
        return f"costs {own}, which is {share} more than the optimum's {best}"

    @property
    def evidence(self) -> dict[str, float | str]:
        """Its true cost or profit beside the optimum's, as far as they exist."""
        word = "profit" if self.maximises else "cost"
        found = {f"optimal {n.name}": self.optimum.values[n.name] for n in self.source}
        found[f"true {word} of the printed policy"] = self.outcome.values["objective"]
        found[f"optimal {word}"] = self.optimum.values["objective"]
        found["loss, %"] = round(self.loss, 6)
        return {label: value for label, value in found.items() if math.isfinite(value)}


def read_policies(inquiry: Inquiry, cases: Sequence[Case]) -> dict[int, Policy]:
    """Return, by row, the policy of each case that prints one."""
    model = inquiry.study.model

    @cache
    def undecided(names: frozenset[str]) -> list[str]:
        return unknowns(model.decisions, hold(model, inquiry.study.results, names), names)

    sources, held, orders = {}, {}, {}
    for case, optimum in zip(cases, inquiry.optima(cases), strict=True):
        source, known = [], frozenset(case.inputs)
        for number in sorted(case.numbers, key=lambda n: inquiry.meaning(n.name) != "cycles"):
            if len(undecided(known | {number.name})) < len(undecided(known)):
                source.append(number)
                known |= {number.name}
        held[case] = {number.name: float(number.printed.value) for number in source}
        printed = [n for n in case.numbers if inquiry.meaning(n.name) == "order_quantity"]
        if printed and "T" in undecided(known):
            source.append(printed[0])
            order = replace(case.only(printed[0]), inputs={**case.inputs, **held[case]})
            start = np.nan_to_num([optimum.values["T"]], nan=1)
            orders[case] = Trial(("T",), start, (order,))
        sources[case] = tuple(source)
    for case, fit in zip(orders, descend(inquiry, list(orders.values())), strict=True):
        held[case] |= fit.trial.settings
        if not fit.promising:
            sources[case] = ()

    cases = [case for case in cases if sources[case]]
    trials = [_within_rounding(inquiry, case, held[case]) for case in cases]
    outcomes = inquiry.study.recompute([{**case.inputs, **held[case]} for case in cases])
    return {
        case.row: Policy(
            case, sources[case], held[case], _can_agree(fit), outcome, optimum, model.maximises
        )
        for case, fit, outcome, optimum in zip(
            cases, descend(inquiry, trials), outcomes, inquiry.optima(cases), strict=True
        )
    }


def whole(inquiry: Inquiry, name: str) -> bool:
    """Say whether a symbol is the number of cycles, which has no rounding."""
    return inquiry.meaning(name) == "cycles"


def _within_rounding(inquiry: Inquiry, case: Case, held: Mapping[str, float]) -> Trial:
    """Return a trial of a policy. The numbers that print it keep it from straying."""
    free = {name: value for name, value in held.items() if not whole(inquiry, name)}
    fixed = {name: value for name, value in held.items() if name not in free}
    cases = (replace(case, inputs={**case.inputs, **fixed}),)
    return Trial(tuple(free), np.array(list(free.values())), cases)


def _can_agree(fit: Fit) -> bool:
    if np.all(np.abs(fit.misfit) <= 1):
        return True
    return fit.promising and minimax(fit.misfit, fit.slopes)[1] <= 1
