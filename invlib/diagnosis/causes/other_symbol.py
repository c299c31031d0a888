"""One symbol put for another, in one place of one formula or throughout it."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from invlib.audit.symbols import meaning, unknowns
from invlib.diagnosis.account import Account
from invlib.diagnosis.cause import Claim, Proposal
from invlib.diagnosis.edits import MOST_SITES, Site, rewriting, sites, text_of, with_knobs
from invlib.diagnosis.formulas import times_of
from invlib.diagnosis.inquiry import Inquiry
from invlib.diagnosis.screening import are_alike, helps, promising
from invlib.formula.tree import Name, Node

MOST_TIMES = 40  # edits that each need a model of their own


def inputs(inquiry: Inquiry) -> Iterator[Proposal]:
    """Propose one input in place of another."""
    account, size = inquiry.account, inquiry.sheet.size
    stated = [name for name in inquiry.study.model.definitions if name not in inquiry.shown]
    values = {n: account.value_of(n, size) for n in stated if n in account.plain}
    uses = [s for s in sites(account) if isinstance(s.node, Name) and s.node.id in values]
    if not (uses := uses[:MOST_SITES]) or not inquiry.leads:
        return
    variable, knobs = with_knobs(account, uses, "+")
    tried, candidates = [], []
    knob_of = dict(zip(uses, knobs, strict=True))
    for group in _groups(uses):
        for name, value in values.items():
            old = _name(group[0])
            shift = value - values[old]
            if shift.any() and are_alike(account.plain[name], account.plain[old]):
                tried.append((group, name))
                candidates.append({knob_of[site]: shift for site in group})
    for at in promising(inquiry, variable, candidates):
        yield _proposal(inquiry, *tried[at], len(tried))


def times(inquiry: Inquiry) -> Iterator[Proposal]:
    """Propose one time of the cycle in place of another, as T for the time of a stock-out."""
    account = inquiry.account
    names = [name for name in times_of(account.model) if name not in inquiry.shown]
    if account.equations:
        own = [name for name in account.results if unknowns([name], account.definitions, ())]
        names += [n for n in own if set(unknowns([n], account.definitions, ())) <= set(names)]
    distinct = {meaning(name, account.definitions): name for name in reversed(names)}
    uses = [s for s in sites(account) if isinstance(s.node, Name) and s.node.id in (*names, "t")]
    tried = [
        (group, name)
        for group in _groups(uses)
        for key, name in distinct.items()
        if key not in (meaning(_name(group[0]), account.definitions), group[0].key)
    ]
    for group, name in tried[:MOST_TIMES] if inquiry.leads else ():
        if helps(inquiry, _putting(name, group)):
            yield _proposal(inquiry, group, name, len(tried))


def _groups(uses: Sequence[Site]) -> list[list[Site]]:
    """Return all the uses of a symbol in one formula, where there are several, then each alone."""
    together = defaultdict[tuple[str, Node], list[Site]](list)
    for site in uses:
        together[site.key, site.node].append(site)
    return [*(group for group in together.values() if group[1:]), *([site] for site in uses)]


def _name(site: Site) -> str:
    assert isinstance(site.node, Name)
    return site.node.id


def _putting(name: str, group: Sequence[Site]) -> Callable[[Account], Account]:
    return rewriting(dict.fromkeys(group, lambda _: Name(name)))


def _proposal(inquiry: Inquiry, group: Sequence[Site], name: str, tried: int) -> Proposal:
    site = group[0]
    count = sum((s.key, s.node) == (site.key, site.node) for s in sites(inquiry.account))
    is_whole = site.term == site.node or count == len(group)
    place = site.place if is_whole else f"{text_of(inquiry, site.term)}, in {site.place}"
    new = name if name == "T" else inquiry.account.symbol(name)
    kind = "misprint" if inquiry.account.equations else "algebra"
    claim = Claim("other-symbol", kind, f"{new} stands in place of {_name(site)} in {place}")
    return Proposal((claim,), _putting(name, group), tried)
