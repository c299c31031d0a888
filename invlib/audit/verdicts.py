"""Compare a recomputed value with a printed one, in decimal arithmetic."""

import math
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, get_args

Verdict = Literal["match", "last_digit", "differs", "undefined"]
VERDICTS: tuple[Verdict, ...] = get_args(Verdict)

# The relative errors within which the solver promises its results.
OBJECTIVE_ERROR = 1e-10
DECISION_ERROR = 1e-7


@dataclass(frozen=True)
class Printed:
    """A number as printed: its text, its value and one unit of its last significant digit."""

    text: str
    value: Decimal
    unit: Decimal

    @classmethod
    def of(cls, text: str, value: Decimal, significant_digits: int | None = None) -> "Printed":
        """Read the unit from the digits. Zeros past `significant_digits` are padding.

        >>> Printed.of("173918.00", Decimal("173918.00"), significant_digits=6).unit
        Decimal('1')
        """
        _, digits, exponent = value.as_tuple()
        assert isinstance(exponent, int)
        if significant_digits is not None and value:
            kept = max(significant_digits, len("".join(map(str, digits)).rstrip("0")))
            exponent += max(0, len(digits) - kept)
        return cls(text, value, Decimal((0, (1,), exponent)))

    @property
    def interval(self) -> tuple[Decimal, Decimal]:
        """The values that round to this one."""
        return self.value - self.unit / 2, self.value + self.unit / 2


@dataclass(frozen=True)
class Check:
    """A recomputed value and its verdict. `note` says why there is no value, or qualifies it.

    `rests_on` names the equations and inputs behind the value that we rebuilt or fitted.
    """

    value: float | None
    verdict: Verdict
    note: str = ""
    rests_on: tuple[str, ...] = ()

    @property
    def holds(self) -> bool:
        """Whether the printed number is within one unit of its last digit."""
        return self.verdict in ("match", "last_digit")


def judge(
    printed: Printed, value: float | None, error: float = DECISION_ERROR, note: str = ""
) -> Check:
    """Give the verdict on a printed number. `error` is the relative error of `value`.

    That error decides ties, to a hundredth of a unit at most. It matters otherwise only for
    digits finer than the solver's own, which are not held against the paper.

    >>> printed = Printed.of("1.90", Decimal("1.90"))
    >>> [judge(printed, value).verdict for value in (1.895, 1.905, 1.91, 1.911, None)]
    ['match', 'match', 'last_digit', 'differs', 'undefined']
    """
    if value is None or not math.isfinite(value):
        return Check(None, "undefined", note)
    value = float(value)
    gap = abs(Decimal(repr(value)) - printed.value)
    doubt = Decimal(abs(value) * error)
    tie = min(doubt, printed.unit / 100)
    if gap <= printed.unit / 2 + tie:
        return Check(value, "match", note)
    if gap <= printed.unit + tie:
        return Check(value, "last_digit", note)
    if gap <= doubt:
        return Check(value, "last_digit", "The printed digits are finer than the solver's error.")
    return Check(value, "differs", note)
