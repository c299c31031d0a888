"""A slip in typing one result: a digit dropped, doubled or swapped, or the point shifted."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Context, Decimal
from itertools import pairwise

from invlib.audit.findings import Finding
from invlib.audit.numbers import Number
from invlib.audit.verdicts import Printed
from invlib.audit.wording import names_of
from invlib.diagnosis.cases import Case, cases_of
from invlib.diagnosis.inquiry import Inquiry
from invlib.diagnosis.policies import Policy, read_policies

FALSE_SHARE = 0.05  # the share of numbers, wrong in other ways, that may pass for each kind of slip
MOST_DIGITS = 15
WIDE = Context(prec=4 * MOST_DIGITS)
PHRASES = {
    "shifted-point": "the decimal point shifted",
    "swapped-digits": "two digits swapped",
    "doubled-digit": "a digit doubled",
    "dropped-digit": "a digit dropped",
}


@dataclass(frozen=True)
class Slip:
    """How the `meant` text became the printed one, and the chance of so good a likeness."""

    cause: str
    meant: str
    chance: float


def find(inquiry: Inquiry) -> Iterator[Finding]:
    """Yield the slips that are too many, or too exact, to be put down to chance."""
    units: defaultdict[tuple[str, str], Counter[Decimal]] = defaultdict(Counter)
    for number in inquiry.sheet.at(inquiry.comparison.follows):
        units[number.where, number.name][number.printed.unit] += 1
    cases = [
        case
        for case in cases_of(inquiry)
        if any(n.by(inquiry.route).verdict == "differs" for n in case.open)
    ]
    policies = read_policies(inquiry, cases)

    strangers: Counter[tuple[str, str]] = Counter()  # by column: wrong, and like no slip
    found: list[tuple[float, Slip, Number, Case]] = []
    tested = 0
    for case in cases:
        wrong = [n for n in case.open if n.by(inquiry.route).verdict == "differs"]
        policy = policies.get(case.row)
        if policy and policy.followed and (own := [n for n in wrong if n in policy.source]):
            # The rest follow from the policy, which may be a slip or just another policy.
            wrong, caution = own, 1 if len(wrong) == 1 else 5
        else:
            caution = 1
        tested += len(wrong)
        slips = {}
        for number in wrong:
            value = number.by(inquiry.route).value
            assert value is not None
            usual = units[number.where, number.name]
            is_hopeless = strangers[number.where, number.name] > usual.total()  # see below
            if not is_hopeless and (slip := slip_in(number.printed, value, usual)):
                slips[number.index] = slip
            else:
                strangers[number.where, number.name] += 1
        if len(slips) < len(wrong):
            caution *= 50  # something else is wrong in this row, and may have moved this number
        found += [
            (caution * slip.chance, slip, n, case) for n in wrong if (slip := slips.get(n.index))
        ]

    # Where most of a column is wrong, one cause is likely to have moved all of it.
    found = [
        (chance, slip, number, case)
        for chance, slip, number, case in found
        if strangers[number.where, number.name] <= units[number.where, number.name].total()
    ]
    # Benjamini and Hochberg's rule: among many wrong numbers, a few resemble slips by accident.
    chances = enumerate(sorted(chance for chance, *_ in found), 1)
    limit = max((c for rank, c in chances if c <= FALSE_SHARE * rank / tested), default=-1)
    for chance, slip, number, case in found:
        if chance <= limit:
            yield _finding(inquiry, slip, number, case, policies.get(case.row))


def slip_in(printed: Printed, value: float, usual: Counter[Decimal]) -> Slip | None:
    """Return the slip that turns a value into what was printed, if there is one.

    `usual` counts the units to which the rest of its column is printed.

    >>> slip = slip_in(Printed.of("0.246530", Decimal("0.246530")), 0.2416532, Counter())
    >>> slip.cause, slip.meant
    ('dropped-digit', '0.241653')
    """
    if value * float(printed.value) <= 0:
        return None
    right, wrong = abs(Decimal(repr(value))), abs(printed.value)
    places = -printed.unit.adjusted()
    if max(right, wrong).adjusted() + places >= MOST_DIGITS:
        return None
    slips = list(_slips(right, places))
    cause, meant = next(((c, meant) for c, meant, text in slips if text == wrong), ("", right))
    if not cause:
        return None
    # Of the numbers that could be printed and are about as wrong, how many look like such a slip?
    reach = min(abs(wrong - right), wrong)
    likes = {text for c, _, text in slips if c == cause and abs(text - right) > printed.unit}
    chance = sum(abs(text - wrong) <= reach for text in likes) * float(printed.unit / (2 * reach))
    unit = Decimal(1).scaleb(int(meant.as_tuple().exponent))
    if cause == "shifted-point":
        chance = max(chance, float(unit / right))  # zeros that pad it are no evidence
    if usual[unit] >= 2 and not usual[printed.unit]:
        chance /= 10  # it has another length than the rest of its column, and the slip says why
    return Slip(cause, f"{'-' * (value < 0)}{meant:f}", chance)


def _slips(value: Decimal, places: int) -> Iterator[tuple[str, Decimal, Decimal]]:
    """Yield each cause, a text of the value, and what the slip makes of it in so many places."""

    def cut(number: Decimal, kept: int, rounding: str = ROUND_DOWN) -> Decimal:
        return number.quantize(Decimal(1).scaleb(-kept), rounding, WIDE)

    for rounding in (ROUND_HALF_UP, ROUND_DOWN, ROUND_UP):
        for shift in (1, -1, 2, -2, 3, -3):
            for padding in range(max(shift, 0) + 1):
                meant = cut(value, places + shift - padding, rounding)
                yield "shifted-point", meant, meant.scaleb(shift)
        for extra in (0, -1, 1):
            meant = cut(value, max(places + extra, 0), rounding)
            for cause, text in _mistyped(f"{meant:f}"):
                # A column of fixed width pads the slip with a zero, or cuts its last digit off.
                if extra == 0 or len(text.partition(".")[2]) == places:
                    yield cause, meant, cut(Decimal(text), places)


def _mistyped(text: str) -> Iterator[tuple[str, str]]:
    digits = [at for at, character in enumerate(text) if character != "."]
    for at, following in pairwise(digits):
        swapped = list(text)
        swapped[at], swapped[following] = text[following], text[at]
        yield "swapped-digits", "".join(swapped)
    for at in digits:
        yield "doubled-digit", text[: at + 1] + text[at:]
        yield "dropped-digit", "0" + text[:at] + text[at + 1 :]


def _finding(
    inquiry: Inquiry, slip: Slip, number: Number, case: Case, policy: Policy | None
) -> Finding:
    summary = (
        f"{number.name} is printed as {number.printed.text}, which is the recomputed "
        f"{slip.meant} with {PHRASES[slip.cause]}"
    )
    evidence: dict[str, float | str] = {
        "printed": number.printed.text,
        "recomputed": number.by(inquiry.route).value or math.nan,
    }
    explains = [number]
    rest = [other for other in case.failing if policy and other not in policy.source]
    if policy and policy.followed and number in policy.source and rest:
        summary += f", and the printed value accounts for {names_of(rest)} too"
        evidence |= policy.evidence
        explains += rest
    return Finding(slip.cause, "misprint", case.place, f"{summary}.", evidence, explains)
