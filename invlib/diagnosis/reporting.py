"""Put the proposals that were accepted into words."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from invlib.audit.findings import Finding
from invlib.audit.wording import listed, places_of
from invlib.diagnosis.arrays import Mask
from invlib.diagnosis.cause import Claim
from invlib.diagnosis.chance import Weighed
from invlib.diagnosis.inquiry import Inquiry

MOST_RIVALS = 3
LONGEST = 200  # letters in the clauses of a summary, past which rivals go into the evidence


@dataclass(frozen=True, eq=False)
class Taken:
    """A proposal that was accepted, its rivals, and the inquiry as it stood before."""

    weighed: Weighed
    rivals: Sequence[Weighed]
    before: Inquiry


@dataclass(frozen=True)
class _Entry:
    """A claim, the cells that it explains, and those that test it and are `right` in the end."""

    claim: Claim
    given: Sequence[str]
    before: Inquiry
    explains: Mask
    checked: Mask
    right: Mask


def findings_of(histories: Sequence[tuple[Sequence[Taken], Inquiry]]) -> list[Finding]:
    """Return a finding for each claim, from what was taken on the way to each final inquiry."""
    entries: dict[str, _Entry] = {}
    for taken, final in histories:
        latest: dict[object, _Entry] = {}
        for each in taken:
            for entry in _entries(each, final):
                key = entry.claim.subject if entry.claim.supersedes else id(entry)
                latest[key] = _joined(latest.get(key), entry)
        for entry in latest.values():
            entries[entry.claim.clause] = _joined(entries.get(entry.claim.clause), entry)
    return [_finding(entry) for entry in entries.values() if entry.explains.any()]


def _entries(taken: Taken, final: Inquiry) -> list[_Entry]:
    weighed, before, sheet = taken.weighed, taken.before, final.sheet
    right = final.comparison.follows & final.scope[:, None]
    comes_right = right & (final.comparison.agrees | ~before.comparison.follows)
    explains = before.open & final.scope[:, None] & (weighed.mended | (weighed.moved & comes_right))
    rows = np.isin(sheet.where, sheet.where[explains.any(axis=1)])
    rows &= weighed.moved.any(axis=1)
    checked = before.evidence & rows[:, None]
    own, rivals = weighed.proposal.claims, [each.proposal.claims for each in taken.rivals]
    claims = [_among_rivals(claim, _in_place_of(claim, own, rivals)) for claim in own]
    alone = weighed.mended | (before.comparison.follows & ~before.amended)
    others = ["the other causes that are found"] * bool((checked & right & ~alone).any())
    givens = ([_given(c) for c in own if c is not claim] + others for claim in own)
    return [
        _Entry(claim, given, before, explains, checked, right)
        for claim, given in zip(claims, givens, strict=True)
    ]


def _given(claim: Claim) -> str:
    return f"the {claim.kind} that is found with it" if claim.summary else f"that {claim.clause}"


def _joined(earlier: _Entry | None, later: _Entry) -> _Entry:
    if earlier is None:
        return later
    explains, checked = earlier.explains | later.explains, earlier.checked | later.checked
    right = earlier.right | later.right
    return replace(later, before=earlier.before, explains=explains, checked=checked, right=right)


def _finding(entry: _Entry) -> Finding:
    claim, before = entry.claim, entry.before
    explains = before.sheet.at(entry.explains)
    rows = {number.row for number in explains}
    where = before.place(min(rows)) if len(rows) == 1 else places_of(explains)
    total, agreeing = int(entry.checked.sum()), int((entry.checked & entry.right).sum())
    evidence: dict[str, float | str] = {
        "numbers checked": total,
        "that agree as stated": int((entry.checked & before.comparison.agrees).sum()),
        "that agree with the change": agreeing,
        **claim.evidence,
    }
    start = f"{agreeing} of the {total} printed results agree"
    if agreeing == total:
        whole = {1: "The printed result agrees", 2: "Both printed results agree"}
        start = whole.get(total, f"All {total} printed results agree")
    by = " with the paper's equations" if before.account.equations else ""
    given = f", given {listed(entry.given)}" if entry.given else ""
    though = f", though {claim.caution}" if claim.caution else ""
    summary = claim.summary or f"{start}{by} if {claim.clause}{given}{though}."
    named = claim.parameter, claim.value
    return Finding(claim.id, claim.kind, where, summary, evidence, explains, *named)


def _in_place_of(
    claim: Claim, own: Sequence[Claim], rivals: Sequence[Sequence[Claim]]
) -> list[Claim]:
    """Return the claims that rivals make in place of one of a proposal's, and keep its others."""
    kept = {other.clause for other in own if other is not claim}
    rests = (
        [c for c in rival if c.clause not in kept] for rival in rivals if len(rival) == len(own)
    )
    return [rest[0] for rest in rests if len(rest) == 1]


def _among_rivals(claim: Claim, rivals: Sequence[Claim]) -> Claim:
    """Return a claim that also names the others that would give the same numbers."""
    distinct = {claim.subject or claim.clause: claim}
    for other in rivals:
        if len(distinct) <= MOST_RIVALS:
            distinct.setdefault(other.subject or other.clause, other)
    _, *others = everyone = list(distinct.values())
    if not others:
        return claim
    evidence = {label: x for each in reversed(everyone) for label, x in each.evidence.items()}
    if claim.summary:
        also = listed((other.clause for other in others), "or if")
        return replace(
            claim, summary=f"{claim.summary} The same would follow if {also}.", evidence=evidence
        )
    said, rest = everyone[:1], everyone[1:]
    while rest and sum(len(each.clause) for each in (*said, rest[0])) <= LONGEST:
        said.append(rest.pop(0))
    clause = ", or if ".join(each.clause for each in said)
    if rest:
        clause += f", or in {len(rest)} other way{'s' * (len(rest) > 1)}"
        evidence["they would also agree if"] = ", or if ".join(each.clause for each in rest)
    claim = replace(claim, clause=f"{clause}, and these cannot be told apart", evidence=evidence)
    if claim.parameter and any(other.parameter not in (None, claim.parameter) for other in others):
        return replace(claim, id=f"{claim.id}-ambiguous", parameter=None, value=None)
    return claim
