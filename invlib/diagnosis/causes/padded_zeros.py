"""Numbers that were rounded to fewer digits, and then padded with zeros."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from invlib.audit.findings import Finding
from invlib.audit.numbers import Number
from invlib.audit.wording import figure, names_of, places_of
from invlib.diagnosis.cases import cases_of
from invlib.diagnosis.inquiry import Inquiry
from invlib.diagnosis.ranges import trailing_zeros

LEAST_ZEROS = 2  # among a column's different numbers: luck gives as many once in a hundred
LEAST_KEPT = 3  # digits before the zeros. With fewer, the number is just a round one
LEAST_IN_ALL = 6  # of these two together


def find(inquiry: Inquiry) -> Iterator[Finding]:
    """Yield one finding for the columns whose failing numbers are all right up to their zeros."""
    columns = defaultdict[tuple[str, str], list[Number]](list)
    for case in (cases := cases_of(inquiry.within(inquiry.troubled))):
        for number in case.failing:
            columns[number.where, number.name].append(number)
    numbers = [n for column in columns.values() if _is_padded(inquiry, column) for n in column]
    padded = {number.index for number in numbers}
    spoilt = {case.row for case in cases if any(n.index not in padded for n in case.failing)}
    if numbers and not any(number.row in spoilt for number in numbers):
        first = numbers[0]
        summary = (
            f"The zeros at the end of {names_of(numbers)} are padding, and the digits before them "
            f"agree: {first.printed.text} stands for {figure(first.by(inquiry.route).value or 0)}."
        )
        evidence = {"to try": "give significant_digits in the [[printed]] block"}
        yield Finding("padded-zeros", "reading", places_of(numbers), summary, evidence, numbers)


def _is_padded(inquiry: Inquiry, column: Sequence[Number]) -> bool:
    zeros = {number.printed.value: trailing_zeros(number.printed) for number in column}
    kept = min(len(value.normalize().as_tuple().digits) for value in zeros)
    if kept < LEAST_KEPT or sum(zeros.values()) < max(LEAST_ZEROS, LEAST_IN_ALL - kept):
        return False
    return all(
        (value := number.by(inquiry.route).value) is not None
        and abs(value - float(number.printed.value))
        <= float(number.printed.unit) * 10 ** zeros[number.printed.value]
        for number in column
    )
