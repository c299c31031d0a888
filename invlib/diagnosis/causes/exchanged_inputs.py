"""Two inputs that have each other's values."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from invlib.audit.wording import figure
from invlib.diagnosis.account import Changes
from invlib.diagnosis.cause import Claim, Proposal, setting
from invlib.diagnosis.inquiry import Inquiry
from invlib.diagnosis.screening import are_alike, promising


def find(inquiry: Inquiry) -> Iterator[Proposal]:
    """Propose that two stated values are exchanged, or that two symbols are in every row."""
    account, size = inquiry.account, inquiry.sheet.size
    candidates: list[tuple[str, str, Changes]] = []
    for one, other in combinations(inquiry.inputs, 2):
        a, b = account.plain[one], account.plain[other]
        if not are_alike(a, b):
            continue
        ones, others = account.value_of(one, size), account.value_of(other, size)
        if a != b:
            stated = {one: np.where(ones == a, b, np.nan), other: np.where(others == b, a, np.nan)}
            candidates.append((one, other, stated))
        if (ones != a).any() or (others != b).any():
            candidates.append((one, other, {one: others, other: ones}))
    for at in promising(inquiry, account, [changes for *_, changes in candidates]):
        one, other, changes = candidates[at]
        was, other_was = (figure(account.plain[name], 15) for name in (one, other))
        first, second = inquiry.words(one), inquiry.words(other)
        clause = f"{first} and {second} are exchanged, "
        clause += f"so that {first} is {other_was} and {second} is {was}"
        claim = Claim("exchanged-inputs", "misprinted_input", clause)
        yield Proposal((claim,), setting(changes), len(candidates))
