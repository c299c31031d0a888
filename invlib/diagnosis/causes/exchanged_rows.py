"""Rows of a table that print the results of other rows: two exchanged, or labels out of step."""

from collections.abc import Iterator

import numpy as np

from invlib.audit.numbers import describe
from invlib.audit.wording import listed
from invlib.diagnosis.cause import Claim, Proposal, setting
from invlib.diagnosis.inquiry import Inquiry

MOST_ROWS = 200  # that fail in one table; with more, the cause lies elsewhere
MOST_NAMED = 3


def find(inquiry: Inquiry) -> Iterator[Proposal]:
    """Propose, for each table, that failing rows take the inputs of the rows that they match."""
    sheet, comparison, account = inquiry.sheet, inquiry.comparison, inquiry.account
    for table in sheet.tables():
        members = np.flatnonzero(table[: len(sheet.rows)])
        failing = members[inquiry.failing[members].any(axis=1)]
        donors = {}
        for row in failing if len(failing) <= MOST_ROWS else ():
            cells = inquiry.evidence[row]
            gaps = np.abs(comparison.best[members] - sheet.printed[row])
            matches = members[(gaps <= comparison.tolerance[row])[:, cells].all(axis=1)]
            if len(matches):
                donors[int(row)] = int(min(matches, key=lambda other: abs(other - row)))
        changes = {name: np.full(sheet.size, np.nan) for name in account.inputs}
        for name, values in changes.items():
            values[list(donors)] = account.value_of(name, sheet.size)[list(donors.values())]
        labels = {frozenset(sheet.rows[row].inputs) for pair in donors.items() for row in pair}
        if len(donors) > 1 or len(labels) == 1:  # one row alone may match a stranger by symmetry
            rows = np.isin(np.arange(sheet.size), list(donors))
            yield Proposal((_claim(inquiry, donors),), setting(changes), len(members), rows=rows)


def _claim(inquiry: Inquiry, donors: dict[int, int]) -> Claim:
    def label(row: int) -> str:
        return describe(inquiry.sheet.rows[row].inputs) or "the base case"

    if len(donors) == 2 and all(donors.get(other) == row for row, other in donors.items()):
        clause = f"the rows for {' and for '.join(map(label, donors))} are exchanged"
        return Claim("exchanged-rows", "misprinted_input", clause)
    moves = [f"the row for {label(row)} is that for {label(to)}" for row, to in donors.items()]
    if len(moves) > MOST_NAMED:
        moves[MOST_NAMED - 1 :] = [f"{len(moves) - MOST_NAMED + 1} more are misplaced likewise"]
    claim = Claim("misplaced-rows", "misprinted_input", listed(moves))
    if len(donors) > 1:
        return claim
    ((row, donor),) = donors.items()
    own, other = (inquiry.sheet.rows[at].inputs for at in (row, donor))
    if len(own) != 1 or own.keys() != other.keys():
        return claim
    ((name, value),) = other.items()
    return Claim(claim.id, claim.kind, claim.clause, parameter=name, value=value)
