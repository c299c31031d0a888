"""One term of one formula that is left out, counted twice, or has a wrong factor or sign."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np

from invlib.diagnosis.cause import Proposal
from invlib.diagnosis.edits import MOST_SITES, Site, combined, rewriting, sites, text_of, with_knobs
from invlib.diagnosis.factors import FACTORS, factor_claim
from invlib.diagnosis.inquiry import Inquiry
from invlib.diagnosis.screening import promising
from invlib.formula.tree import Number


def find(inquiry: Inquiry) -> Iterator[Proposal]:
    """Propose a factor for a term of a sum, or for the whole of a named term or an equation."""
    account, size = inquiry.account, inquiry.sheet.size
    terms = [site for site in sites(account) if _is_tried(inquiry, site)][:MOST_SITES]
    if not terms or not inquiry.leads:
        return
    variable, knobs = with_knobs(account, terms, "*")
    tried = list(product(range(len(terms)), FACTORS))
    candidates = [{knobs[term]: np.full(size, float(factor))} for term, factor in tried]
    for at in promising(inquiry, variable, candidates):
        site, factor = terms[tried[at][0]], tried[at][1]
        term = text_of(inquiry, site.node)
        claim = factor_claim(
            f"the term {term} in {site.place}" if site.path else site.place, factor
        )
        claim = replace(claim, subject=f"{term if site.path else site.key} times {factor}")
        if account.equations:  # then the numbers may be right, and only the equation misprinted
            claim = replace(claim, kind="misprint")
        amend = rewriting({site: partial(combined, "*", Number(factor))})
        yield Proposal((claim,), amend, len(terms) * FACTORS[factor][1])


def _is_tried(inquiry: Inquiry, site: Site) -> bool:
    if site.path:
        return site.is_term
    account = inquiry.account
    return site.key != "condition" and site.key in (account.equations or account.model.terms)
