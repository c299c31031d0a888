"""A column that is right as something else.

It may be in other units, or per cycle, or another result of the model, or the objective with one
cost left out. Two columns may also be exchanged.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from invlib.audit.symbols import meaning, result_names
from invlib.audit.wording import listed
from invlib.diagnosis.account import Reading
from invlib.diagnosis.arrays import Floats, Mask, filled
from invlib.diagnosis.cause import Claim, Proposal, reading
from invlib.diagnosis.comparison import SLACK
from invlib.diagnosis.factors import factor_claim
from invlib.diagnosis.forecast import Request, View
from invlib.diagnosis.inquiry import Inquiry
from invlib.diagnosis.parts import is_long_form, split
from invlib.formula import Formula
from invlib.formula.tree import Name

PERIODS = {
    365: "years and days",
    360: "years and days",
    52: "years and weeks",
    12: "years and months",
    30: "months and days",
    7: "weeks and days",
    24: "days and hours",
    60: "hours and minutes",
}
SCALES = (10, 100, 1000, 1e5, 1e6)
WORDS = {
    "order_quantity": "the whole order",
    "max_stock": "the greatest stock",
    "max_backlog": "the greatest backlog",
    "deteriorated": "the units that deteriorate",
    "lost_sales": "the sales that are lost",
    "stockout_time": "the time to stock-out",
    "production_time": "the production time",
    "T": "the cycle",
}
COMPOSITES = {
    "T - stockout_time": "the length of the shortage",
    "stockout_time/T": "the share of the cycle with stock",
    "T - production_time": "the time without production",
    "order_quantity - deteriorated": "the units sold",
    "order_quantity - max_backlog": "the order without the backlog",
    "1/T": "the orders per unit time",
}
SUMS = {0: "without {}", 2: "with {} twice", -1: "with the sign of {} changed"}
USUAL = ("max_stock", "max_backlog", 365, 52, 12)
LEAST_ROWS = 0.5  # the share of a table's failing rows that a reading must fit
MOST_FOR_A_COLUMN = 2


@dataclass(frozen=True)
class Other:
    """What a column might be: `factor` times a `quantity`. `words` complete "Q is ..."."""

    quantity: Formula
    words: str
    factor: float = 1
    id: str = "other-quantity"
    kind: str = "reading"
    subject: str = ""
    is_usual: bool = False  # then it is one of `USUAL`, and not one of all its kind


def find(inquiry: Inquiry) -> Iterator[Proposal]:
    """Propose other meanings for the columns that fail throughout a table."""
    if not inquiry.leads:
        return
    sheet, account = inquiry.sheet, inquiry.account
    rows = inquiry.leads[0]
    names = [*result_names(account.model), *account.results, *account.model.definitions]
    names += [name for name in account.equations if name != "condition"]
    views: tuple[View, ...] = ("best", "held")
    found = [inquiry.forecaster.forecast([Request({}, rows)], v, also=names) for v in views]
    limits = np.maximum(
        [inquiry.comparison.tolerance, inquiry.comparison.leeway], SLACK * sheet.doubt
    )
    fits: dict[int, list[tuple[Other, Mask, int]]] = defaultdict(list)
    for column in np.flatnonzero(inquiry.failing[rows].any(axis=0) & ~sheet.changes).tolist():
        others = list(_others(inquiry, column))
        failing = inquiry.failing[:, column]
        for other in others:
            right = np.zeros(sheet.size, bool)
            for forecast, limit in zip(found, limits, strict=True):
                value: Floats = other.factor * filled(
                    other.quantity(forecast.quantities), len(rows)
                )
                right[rows] |= np.abs(value - sheet.printed[rows, column]) <= limit[rows, column]
            right &= failing
            if right.sum() > (other.factor in SCALES or 1 / other.factor in SCALES):
                tables = [
                    t
                    for t in sheet.tables()
                    if right[t].sum() > LEAST_ROWS * inquiry.evidence[t, column].sum()
                ]
                if tables:
                    alike = sum((o.id, o.is_usual) == (other.id, other.is_usual) for o in others)
                    fits[column].append((other, np.any(tables, axis=0), alike))
    yield from _proposals(inquiry, {c: each[:MOST_FOR_A_COLUMN] for c, each in fits.items()})


def _proposals(
    inquiry: Inquiry, fits: dict[int, list[tuple[Other, Mask, int]]]
) -> Iterator[Proposal]:
    """Yield a proposal for each fit. Columns in the same units, or exchanged, share one."""
    names, meanings = inquiry.sheet.names, inquiry.sheet.meanings
    together: defaultdict[object, list[tuple[int, Other, Mask, int]]] = defaultdict(list)
    for column, each in fits.items():
        for other, rows, tried in each:
            key: object = (column, other)
            if other.id == "other-units":
                key = max(other.factor, 1 / other.factor)
            elif (result := other.quantity.text) in meanings:
                partner = meanings.index(result)
                if any(o.quantity.text == meanings[column] for o, *_ in fits.get(partner, ())):
                    key = frozenset({column, partner})
            together[key].append((column, other, rows, tried))
    for key, group in together.items():
        readings = [Reading(c, rows, o.quantity, o.factor) for c, o, rows, _ in group]
        if isinstance(key, frozenset):
            clause = f"the columns of {listed(names[c] for c in sorted(key))} are exchanged"
            claim = Claim("exchanged-columns", "misprint", clause)
        else:
            by_words = defaultdict(list)
            for column, other, *_ in group:
                by_words[other.words].append(names[column])
            clause = listed(
                f"{listed(own)} {'are' if len(own) > 1 else 'is'} {words}"
                for words, own in by_words.items()
            )
            first = group[0][1]
            claim = Claim(
                first.id,
                first.kind,
                clause,
                subject=first.subject or f"columns {by_words.values()}",
            )
        scope = np.any([each.rows for each in readings], axis=0)
        yield Proposal(
            (claim,),
            reading(*readings),
            group[0][3] * (1 if group[0][1].is_usual else 2),
            rows=scope,
        )


def _others(inquiry: Inquiry, column: int) -> Iterator[Other]:
    """Yield what a column might hold, the likeliest first."""
    account, name = inquiry.account, inquiry.sheet.names[column]
    result, own = inquiry.sheet.meanings[column], Formula(Name(name))
    results = [n for n in result_names(account.model) if meaning(n, account.definitions) == n]
    has_cycle = "T" in result_names(account.model)
    results = list(dict.fromkeys(["T", *results] if has_cycle else results))

    def formula(text: str) -> Formula:
        return Formula.parse(text, "reading", [*results, name])

    for other in results:
        if other != result:
            words = WORDS.get(other)
            words = f"{other}, {words}" if words else other
            yield Other(Formula(Name(other)), words, is_usual=other in USUAL)
    for text, words in COMPOSITES.items():
        if formula(text).names <= set(results):
            yield Other(formula(text), f"{text}, {words}")
    for other in dict.fromkeys([*account.results, *account.equations]):
        if (
            other not in (name, result, "condition")
            and meaning(other, account.definitions) == other
        ):
            yield Other(Formula(Name(other)), other)
    if has_cycle:
        yield Other(formula(f"{name}*T"), "per cycle, and not per unit time", id="other-basis")
        yield Other(formula(f"{name}/T"), "per unit time, and not per cycle", id="other-basis")
    if has_cycle and "order_quantity" in results and result != "order_quantity":
        yield Other(formula(f"{name}*T/order_quantity"), "per unit ordered", id="other-basis")
    if "horizon" in account.model.formulas:
        yield Other(formula(f"{name}*cycles"), "for all cycles together", id="other-basis")
        yield Other(formula(f"{name}/cycles"), "for one cycle", id="other-basis")
        yield Other(formula(f"{name}/(T*cycles)"), "per unit time", id="other-basis")
    for factor in (*PERIODS, *SCALES):
        between = f", as between {PERIODS[int(factor)]}" if factor in PERIODS else ""
        for value, verb in ((factor, "multiplied"), (1 / factor, "divided")):
            yield Other(
                own,
                f"in other units: {verb} by {factor:.0f}{between}",
                value,
                "other-units",
                is_usual=value in USUAL,
            )
    if result == "objective":
        yield Other(own, "printed with the opposite sign", -1, "other-sign")
        if not account.equations:
            yield from _without_a_part(inquiry, name)


def _without_a_part(inquiry: Inquiry, name: str) -> Iterator[Other]:
    """Yield objectives that are right but for one part, as when the cost of sales is dropped."""
    model = inquiry.account.model
    if is_long_form(model):
        return  # its parts are no results
    parts = {text: (part.sign, part.words) for text, part in split(model).parts.items()}
    if "purchase_part" in parts:
        sold = "purchase_part*(1 - deteriorated/order_quantity)"
        parts[sold] = parts["purchase_part"][0], "the purchase cost of the units sold"
    for text, (sign, words) in parts.items():
        for factor, how in SUMS.items():
            quantity = Formula.parse(f"{name} + ({(factor - 1) * sign})*({text})", "reading")
            same = factor_claim(words, factor, is_cost=True)
            words_for_it = f"the stated objective {how.format(words)}"
            yield Other(quantity, words_for_it, 1, same.id, same.kind, same.clause)
