"""Find causes one after another, each on what the last left over."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeAlias

from invlib.audit.findings import Finding
from invlib.diagnosis import causes
from invlib.diagnosis.account import Account
from invlib.diagnosis.arrays import Mask
from invlib.diagnosis.cause import Finder, Proposer
from invlib.diagnosis.chance import MOST_BROKEN, Weighed, judge, weigh
from invlib.diagnosis.inquiry import MOST_LEAD_TABLES, Inquiry
from invlib.diagnosis.reporting import Taken, findings_of

MOST_PASSES = 6  # each finds one cause at least
AS_GOOD = math.log(30)  # of proposals this near in weight, that of the commoner cause is reported
RIVAL = math.log(1000)  # and those this near that mend the same numbers are named beside it

Rounds: TypeAlias = Sequence[Sequence[Proposer]]
Tell: TypeAlias = Callable[[str], object]


def find_causes(inquiry: Inquiry, tell: Tell) -> list[Finding]:
    """Return findings for all the open numbers that differ."""
    inquiry, first = _describe(inquiry, causes.FIRST, tell)
    inquiry, taken = _amend_in_turn(inquiry, causes.ROUNDS, tell)
    in_tables = []
    for table in _tables_left(inquiry):
        apart, own = _amend_in_turn(inquiry.within(table), causes.IN_ONE_TABLE, tell)
        if own:
            in_tables.append(_conclude(apart, [*taken, *own], tell))
            inquiry = inquiry.within(~table)
    amendments, rest = _conclude(inquiry, taken, tell)
    return [
        *findings_of([amendments, *(each for each, _ in in_tables)]),
        *first,
        *rest,
        *(finding for _, each in in_tables for finding in each),
    ]


def _tables_left(inquiry: Inquiry) -> list[Mask]:
    """Return the tables in which a cause may have been hidden by the others."""
    sheet, evidence = inquiry.sheet, inquiry.evidence
    tables = [sheet.where == sheet.where[lead[0]] for lead in inquiry.leads_by_table]
    return [
        table
        for table in tables[:MOST_LEAD_TABLES]
        if inquiry.failing[table & inquiry.troubled].sum() > 1
        if evidence[~table].sum() > MOST_BROKEN * evidence[table].sum()
    ]


def _conclude(
    inquiry: Inquiry, taken: Sequence[Taken], tell: Tell
) -> tuple[tuple[list[Taken], Inquiry], list[Finding]]:
    """Try the causes that concern single rows, and describe what is then left."""
    inquiry, slips = _describe(inquiry, causes.SLIPS, tell)
    inquiry, in_rows = _amend(inquiry, [causes.IN_ROWS], tell)
    regardless = _describe(inquiry, causes.REGARDLESS, tell)[1]
    rest, last = _describe(inquiry, causes.LAST, tell)
    rest = rest.without(rest.sheet.cells(n for finding in regardless for n in finding.explains))
    left_over = _describe(rest, causes.LEFT_OVER, tell)[1]
    return ([*taken, *in_rows], inquiry), [*slips, *last, *regardless, *left_over]


def _name(cause: Finder | Proposer) -> str:
    return cause.__module__.rpartition(".")[2].replace("_", " ")


def _describe(
    inquiry: Inquiry, finders: Sequence[Finder], tell: Tell
) -> tuple[Inquiry, list[Finding]]:
    findings: list[Finding] = []
    for cause in finders:
        tell(_name(cause))
        if inquiry.open.any() and (new := list(cause(inquiry))):
            findings += new
            inquiry = inquiry.without(inquiry.sheet.cells(n for f in new for n in f.explains))
    return inquiry, findings


def _amend_in_turn(inquiry: Inquiry, rounds: Rounds, tell: Tell) -> tuple[Inquiry, list[Taken]]:
    taken: list[Taken] = []
    for _ in range(MOST_PASSES):
        inquiry, new = _amend(inquiry, rounds, tell)
        taken += new
        if not new:
            break
    return inquiry, taken


def _amend(inquiry: Inquiry, rounds: Rounds, tell: Tell) -> tuple[Inquiry, list[Taken]]:
    """Take the best proposal, and with it any that concern other numbers altogether."""
    passed, stated = _passing(inquiry, rounds, tell), inquiry.account
    taken: list[Taken] = []
    while passed:
        chosen, rivals = _choose(passed)
        passed.remove(chosen)
        after = inquiry.taking(chosen.proposal.amend(inquiry.account), chosen.rows)
        # It was weighed at the optimum nearest to the printed policy, and must hold at the best.
        if not (confirmed := judge(inquiry, chosen.proposal, chosen.rows, after.comparison)):
            continue
        taken.append(Taken(confirmed, rivals, inquiry))
        passed = [
            each
            for each in passed
            if not (each.moved & chosen.moved).any()
            if not _rewrites(stated, after.account)
            if not _rewrites(stated, each.proposal.amend(stated))
        ]
        inquiry = after
    return inquiry, taken


def _passing(inquiry: Inquiry, rounds: Rounds, tell: Tell) -> list[Weighed]:
    passed: list[Weighed] = []
    for proposers in rounds if (inquiry.failing & inquiry.open)[inquiry.troubled].any() else ():
        for cause in proposers:
            tell(_name(cause))
            for proposal in cause(inquiry):
                anywhere = replace(proposal, tried=proposal.tried * inquiry.places)
                passed += filter(None, [weigh(inquiry, anywhere)])
        if passed and max(passed, key=lambda each: each.weight).is_decisive:
            break
    return passed


def _choose(passed: Sequence[Weighed]) -> tuple[Weighed, list[Weighed]]:
    """Return the proposal to report, and those that would do about as well."""
    best = max(passed, key=lambda each: each.weight)
    alike = [
        w for w in passed if (w.mended >= best.mended).all() and w.weight >= best.weight - RIVAL
    ]
    most = max(each.mended.sum() for each in alike)
    alike = [each for each in alike if each.mended.sum() == most]
    heaviest = max(each.weight for each in alike)
    chosen = next(each for each in alike if each.weight >= heaviest - AS_GOOD)
    return chosen, [each for each in alike if each is not chosen]


def _rewrites(old: Account, new: Account) -> bool:
    """Say whether an amendment changes more than inputs and readings."""
    fields = ("model", "equations", "series", "factors")
    return any(getattr(old, field) is not getattr(new, field) for field in fields)
