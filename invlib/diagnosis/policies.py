"""Read the policy that a row prints, and find what it really costs."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from invlib.audit.numbers import Number
from invlib.audit.recompute import Outcome
from invlib.audit.wording import figure, listed, percent
from invlib.diagnosis.arrays import Floats, Ints, Mask, in_rows
from invlib.diagnosis.cases import Case, judged
from invlib.diagnosis.forecast import Request
from invlib.diagnosis.inquiry import Inquiry
from invlib.diagnosis.quantities import symbols_in

SECANT_STEPS = 8  # towards the cycle that gives a printed order


@dataclass(frozen=True)
class Policy:
    """A printed policy.

    Attributes:
        source: The printed numbers that give it: decisions or, for want of a cycle, the order.
        held: The values that fix it in `Study.recompute`. Other decisions are left at their best.
        followed: Whether all the row's numbers agree with it, within its rounding.
        to_the_digit: Whether they do so at its printed digits.
        outcome: Its exact results.
        optimum: The exact results of the best policy.
    """

    case: Case
    source: tuple[Number, ...]
    held: Mapping[str, float]
    followed: bool
    to_the_digit: bool
    outcome: Outcome
    optimum: Outcome
    maximises: bool

    @property
    def text(self) -> str:
        """The policy as printed, such as ``T = 0.5 and k = 0.3``."""
        return listed(f"{number.name} = {number.printed.text}" for number in self.source)

    @property
    def loss(self) -> float:
        """The share by which it falls short of the optimum, or NaN if that is not known."""
        own, best = self.outcome.values["objective"], self.optimum.values["objective"]
        return abs(own - best) / abs(best) if best else math.nan

    @property
    def price(self) -> str:
        """The end of a sentence about its true cost or profit."""
        own, best = (figure(o.values["objective"]) for o in (self.outcome, self.optimum))
        verb, side = ("earns", "less") if self.maximises else ("costs", "more")
        if not self.loss < 1:  # a share of an optimum that is near nothing says nothing
            return f"{verb} {own}, against the optimum's {best}"
        return f"{verb} {own}, which is {percent(self.loss)} {side} than the optimum's {best}"

    @property
    def evidence(self) -> dict[str, float | str]:
        """Its true cost or profit beside the optimum's, as far as they exist."""
        word = "profit" if self.maximises else "cost"
        found = {f"optimal {n.name}": self.optimum.values[n.name] for n in self.source}
        found[f"true {word} of the printed policy"] = self.outcome.values["objective"]
        found[f"optimal {word}"] = self.optimum.values["objective"]
        if self.loss < 10:
            found["loss, %"] = round(100 * self.loss, 6)
        return {label: value for label, value in found.items() if math.isfinite(value)}


def may_follow(inquiry: Inquiry) -> Mask:
    """Return the rows but those whose results are seen to contradict a fully printed policy."""
    comparison, count = inquiry.comparison, len(inquiry.account.model.decisions)
    astray = inquiry.evidence & (np.abs(comparison.held - comparison.printed) > comparison.leeway)
    ruled_out = in_rows(astray & ~np.isnan(inquiry.exact))
    for row in np.flatnonzero(ruled_out).tolist():
        ruled_out[row] = len(inquiry.forecaster.sources(row)) == count
    return ~ruled_out


def read_policies(inquiry: Inquiry, cases: Sequence[Case]) -> dict[int, Policy]:
    """Return, by row, the policy of each case that prints one."""
    sheet, comparison = inquiry.sheet, inquiry.comparison
    sources = {case.row: inquiry.forecaster.sources(case.row) for case in cases}
    columns = {row: [source.column for source in each] for row, each in sources.items()}
    held = {
        row: {s.name: float(sheet.printed[row, s.column] / s.factor) for s in each}
        for row, each in sources.items()
    }
    forecast, leeway = comparison.held.copy(), comparison.leeway.copy()
    if "order_quantity" in sheet.meanings:
        order = sheet.meanings.index("order_quantity")
        rows = [c.row for c in cases if _has_only_an_order(inquiry, c, held[c.row], order)]
        for row, cycle, cells, reach in zip(rows, *_from_orders(inquiry, rows, order), strict=True):
            if abs(cells[order] - sheet.printed[row, order]) <= sheet.tolerance[row, order]:
                held[row]["T"], forecast[row], leeway[row] = float(cycle), cells, reach
                columns[row].append(order)

    cases = [case for case in cases if columns[case.row]]
    outcomes = inquiry.exactly([{**case.inputs, **held[case.row]} for case in cases])
    optima = inquiry.exactly([case.inputs for case in cases])
    policies = {}
    for case, outcome, optimum in zip(cases, outcomes, optima, strict=True):
        row, others = case.row, inquiry.evidence[case.row].copy()
        others[columns[row]] = False
        gaps = np.abs(forecast[row] - sheet.printed[row])
        policies[row] = Policy(
            case,
            tuple(judged(inquiry, row, column) for column in columns[row]),
            held[row],
            bool((gaps <= leeway[row])[others].all()),
            bool((gaps <= comparison.tolerance[row])[others].all()),
            *(outcome, optimum, inquiry.study.model.maximises),
        )
    return policies


def _has_only_an_order(inquiry: Inquiry, case: Case, held: Mapping[str, float], order: int) -> bool:
    known = symbols_in(inquiry.account, [*case.inputs, *held])
    is_plain = inquiry.evidence[case.row, order] and inquiry.forecaster.meant[case.row, order] < 0
    return bool(is_plain) and "T" in inquiry.account.undecided(known)


def _from_orders(inquiry: Inquiry, at: Sequence[int], order: int) -> tuple[Floats, Floats, Floats]:
    """Return the cycle that gives each row's order, its cells, and their leeway for rounding."""
    sheet = inquiry.sheet
    rows: Ints = np.array(at, int)
    if not len(rows):
        return np.zeros(0), np.zeros(0), np.zeros(0)

    def cells_at(cycles: Floats) -> Floats:
        column = np.full(sheet.size, np.nan)
        column[rows] = cycles
        return inquiry.forecaster.forecast([Request({"T": column}, rows)], "held").cells

    printed, power = sheet.printed[rows, order], np.ones(len(rows))
    cycles = np.nan_to_num(inquiry.guide.policy["T"][rows], nan=1)
    cells = cells_at(cycles)
    for _ in range(SECANT_STEPS):  # on logarithms, in which the order is nearly a straight line
        step = np.nan_to_num(np.log(printed / cells[:, order]) / power).clip(-2, 2)
        if np.abs(step).max() < 1e-9:
            break
        before, cycles = cells[:, order], cycles * np.exp(step)
        cells = cells_at(cycles)
        power = np.where(np.abs(step) > 1e-9, np.log(cells[:, order] / before) / step, power)
    beside = cells_at(cycles * (1 + sheet.unit[rows, order] / printed / power))
    return cycles, cells, inquiry.comparison.tolerance[rows] + np.nan_to_num(np.abs(beside - cells))
