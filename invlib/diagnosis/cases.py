"""The rows of a study as the account sees them, for the causes that describe single numbers."""

from dataclasses import dataclass, replace

import numpy as np

from invlib.audit.numbers import Number
from invlib.audit.verdicts import Check
from invlib.diagnosis.inquiry import Inquiry


@dataclass(frozen=True, eq=False)
class Case:
    """An example or a row of a table. Its numbers have the verdicts that the account gives them.

    `numbers` are those that can test a cause, and `failing` those of them that do not agree.
    `open` are all of the row's that want an explanation.
    """

    row: int
    place: str
    inputs: dict[str, float]
    numbers: tuple[Number, ...]
    failing: tuple[Number, ...]
    open: tuple[Number, ...]


def judged(inquiry: Inquiry, row: int, column: int) -> Number:
    """Return the number in a cell, with the verdicts that the account gives it."""
    cell, comparison = (row, column), inquiry.comparison
    number = inquiry.sheet.numbers[int(inquiry.sheet.index[cell])]
    if not inquiry.amended[cell]:
        return number

    def check(value: float) -> Check:
        if not np.isfinite(value):
            return Check(None, "undefined")
        agrees = abs(value - comparison.printed[cell]) <= comparison.tolerance[cell]
        return Check(float(value), "last_digit" if agrees else "differs")

    own = check(comparison.best[cell]) if inquiry.account.equations else number.by_equations
    return replace(number, by_equations=own, by_exact=check(inquiry.exact[cell]))


def cases_of(inquiry: Inquiry) -> list[Case]:
    """Return the case of each row that has a number still open."""
    sheet, cases = inquiry.sheet, []
    index, opened = sheet.index.tolist(), inquiry.open.tolist()
    testing = (inquiry.evidence & ~sheet.derived).tolist()
    for row in np.flatnonzero(inquiry.open.any(axis=1)).tolist():
        columns = [
            column for _, column in sorted((n, c) for c, n in enumerate(index[row]) if n >= 0)
        ]
        every = {column: judged(inquiry, row, column) for column in columns}
        tests = testing[row]
        numbers = tuple(number for column, number in every.items() if tests[column])
        failing = tuple(number for number in numbers if not number.by(inquiry.route).holds)
        open_ = tuple(number for column, number in every.items() if opened[row][column])
        cases.append(Case(row, inquiry.place(row), inquiry.values(row), numbers, failing, open_))
    return cases
