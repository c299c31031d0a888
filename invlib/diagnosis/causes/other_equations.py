"""Numbers that are right, though the equations as typed do not give them."""

import math
from collections.abc import Iterator

from invlib.audit.findings import Finding
from invlib.audit.wording import names_of, places_of
from invlib.diagnosis.cases import cases_of
from invlib.diagnosis.inquiry import Inquiry


def find(inquiry: Inquiry) -> Iterator[Finding]:
    """Yield one finding for the rows in which the stated model gives every number."""
    numbers = [
        number
        for case in cases_of(inquiry)
        if all(number.by_exact.holds for number in case.numbers)
        for number in case.failing
    ]
    if numbers:
        summary = (
            f"The stated model gives the printed {names_of(numbers)} exactly, and the equations "
            "as typed in the study do not."
        )
        first = numbers[0]
        evidence: dict[str, float | str] = {
            "numbers": len(numbers),
            f"{first.name} as printed": first.printed.text,
            f"{first.name} by the equations": first.by_equations.value or math.nan,
        }
        yield Finding("other-equations", "algebra", places_of(numbers), summary, evidence, numbers)
