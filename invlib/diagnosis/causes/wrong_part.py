"""An objective with one part left out, counted twice, or with a wrong factor or sign."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from invlib.audit.symbols import needed
from invlib.diagnosis.account import Factor
from invlib.diagnosis.cause import Claim, Proposal, replacing
from invlib.diagnosis.edits import unused_names, words_for
from invlib.diagnosis.factors import FACTORS, factor_claim
from invlib.diagnosis.forecast import Request
from invlib.diagnosis.formulas import rewritten
from invlib.diagnosis.inquiry import Inquiry
from invlib.diagnosis.parts import is_long_form, split
from invlib.diagnosis.screening import promising
from invlib.formula import Formula

BY_THE_CYCLE = {1: "is not divided by T", -1: "is divided by T once too often"}
AS_LIKELY = 20


def find(inquiry: Inquiry) -> Iterator[Proposal]:
    """Propose a factor for one part. The long form writes its sum out, for `wrong_term` to edit."""
    account, size = inquiry.account, inquiry.sheet.size
    if account.equations or not inquiry.leads:
        return
    parts = {n: part for n, part in split(account.model).parts.items() if n not in account.factors}
    names = iter(unused_names(account, 2 * len(parts)))
    knobs = {part: (next(names), next(names)) for part in parts}
    factors = {p: Factor(Formula.parse(f"{x}*T^{n}", "factor")) for p, (x, n) in knobs.items()}
    settings = {name: x for pair in knobs.values() for name, x in zip(pair, (1, 0), strict=True)}
    model = rewritten(account.model, {}, settings)
    variable = replace(account, model=model, factors={**account.factors, **factors})

    ways = [(1.0, power) for power in BY_THE_CYCLE]
    ways += [] if is_long_form(account.model) else [(factor, 0) for factor in FACTORS]
    tried = list(product(parts, ways))
    candidates = [
        {name: np.full(size, float(x)) for name, x in zip(knobs[part], way, strict=True)}
        for part, way in tried
    ]
    printed = needed(inquiry.sheet.names, account.definitions)
    for at in promising(inquiry, variable, candidates):
        part, (factor, power) = tried[at]
        formula, words = (
            Formula.parse(f"{factor!r}*T^{power}", "factor"),
            words_for(inquiry, parts[part]),
        )
        if power:
            claim = Claim("wrong-factor", "algebra", f"{words} {BY_THE_CYCLE[power]}")
        else:
            claim = factor_claim(words, factor, is_cost=True)
            first = [Request({}, inquiry.leads[0][:1])]
            amount = float(inquiry.forecaster.forecast(first, also=[part]).quantities[part][0])
            if np.isfinite(amount):
                claim = replace(claim, evidence={words if factor else "the cost left out": amount})
        for is_printed in (True, False)[: 1 + (part in printed)]:
            amend = replacing(factors={**account.factors, part: Factor(formula, is_printed)})
            yield Proposal(
                (claim,), amend, len(parts) * (AS_LIKELY if power else FACTORS[factor][1])
            )
