"""The factors by which a term comes to be wrong, and words for them."""

from invlib.diagnosis.cause import Claim

# Each has words for it, and the number of factors that are about as likely.
FACTORS: dict[float, tuple[str, int]] = {
    0: ("is left out", 2),
    2: ("is counted twice", 4),
    -1: ("has the wrong sign", 4),
    1 / 2: ("is halved", 4),
    3: ("is multiplied by 3", 40),
    1 / 3: ("is divided by 3", 40),
    4: ("is multiplied by 4", 40),
    1 / 4: ("is divided by 4", 40),
    3 / 2: ("is multiplied by 3/2", 40),
    2 / 3: ("is multiplied by 2/3", 40),
}
IDS: dict[float, str] = {0: "term-left-out", -1: "wrong-sign"}


def factor_claim(what: str, factor: float, is_cost: bool = False) -> Claim:
    """Return the claim that a term has a factor. To leave out a whole cost may be a choice."""
    clause = f"{what} {FACTORS[factor][0]}"
    if is_cost and not factor:
        return Claim("cost-left-out", "modelling", clause)
    return Claim(IDS.get(factor, "wrong-factor"), "algebra", clause)
