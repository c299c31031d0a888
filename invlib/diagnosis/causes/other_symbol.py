"""One symbol put for another, in one place of one formula."""

from collections.abc import Iterator
from functools import partial

from invlib.audit.symbols import meaning, unknowns
from invlib.diagnosis.cause import Claim, Proposal
from invlib.diagnosis.edits import MOST_SITES, Site, rewriting, sites, text_of, with_knobs
from invlib.diagnosis.formulas import times_of
from invlib.diagnosis.inquiry import Inquiry
from invlib.diagnosis.screening import helps, promising
from invlib.formula.tree import Call, Name, Node

MOST_TIMES = 40  # edits that each need a model of their own


def inputs(inquiry: Inquiry) -> Iterator[Proposal]:
    """Propose one input in place of another."""
    account, size = inquiry.account, inquiry.sheet.size
    values = {n: account.value_of(n, size) for n in account.plain if n not in inquiry.shown}
    uses = [s for s in sites(account) if isinstance(s.node, Name) and s.node.id in values]
    if not (uses := uses[:MOST_SITES]) or not inquiry.leads:
        return
    variable, knobs = with_knobs(account, uses, "+")
    tried, candidates = [], []
    for site, knob in zip(uses, knobs, strict=True):
        for name, value in values.items():
            if (shift := value - values[_name(site)]).any():
                tried.append((site, name))
                candidates.append({knob: shift})
    for at in promising(inquiry, variable, candidates):
        yield _proposal(inquiry, *tried[at], len(tried))


def times(inquiry: Inquiry) -> Iterator[Proposal]:
    """Propose one time of the cycle in place of another, as T for the time of a stock-out."""
    account = inquiry.account
    names = times_of(account.model)
    if account.equations:
        own = [name for name in account.results if unknowns([name], account.definitions, ())]
        names += [n for n in own if set(unknowns([n], account.definitions, ())) <= set(names)]
    distinct = {meaning(name, account.definitions): name for name in reversed(names)}
    tried = [
        (site, name)
        for site in sites(account)
        if isinstance(site.node, Name) and site.node.id in (*names, "t")
        for key, name in distinct.items()
        if key not in (meaning(site.node.id, account.definitions), site.key)
    ]
    for site, name in tried[:MOST_TIMES] if inquiry.leads else ():
        if helps(inquiry, rewriting({site: partial(_symbol, name)})):
            yield _proposal(inquiry, site, name, len(tried))


def _name(site: Site) -> str:
    assert isinstance(site.node, Name)
    return site.node.id


def _symbol(name: str, _: Node) -> Node:
    return Name(name)


def _proposal(inquiry: Inquiry, site: Site, name: str, tried: int) -> Proposal:
    is_alone = sum((s.key, s.node) == (site.key, site.node) for s in sites(inquiry.account)) == 1
    is_whole = (
        site.term == site.node or is_alone or (isinstance(site.term, Call) and not site.term.op)
    )
    place = site.place if is_whole else f"{text_of(inquiry, site.term)}, in {site.place}"
    new = name if name == "T" else inquiry.account.symbol(name)
    kind = "misprint" if inquiry.account.equations else "algebra"
    claim = Claim("other-symbol", kind, f"{new} stands in place of {_name(site)} in {place}")
    return Proposal((claim,), rewriting({site: partial(_symbol, name)}), tried)
