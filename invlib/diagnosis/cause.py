"""The interface of a cause: a function of an `Inquiry`, in a file of its own under `causes`.

A cause that says how numbers were computed yields `Proposal`s. It need not test them: each is tried
on the study, weighed against chance and against the others, and reported only if it wins. The
next cause then starts from the amended account.

A cause that only describes numbers, such as a slip in typing, yields `Finding`s, and answers for
them itself.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

from invlib.audit.findings import Finding
from invlib.diagnosis.account import Account, Changes, Reading
from invlib.diagnosis.arrays import Mask
from invlib.diagnosis.inquiry import Inquiry

Amendment: TypeAlias = Callable[[Account], Account]


@dataclass(frozen=True)
class Claim:
    """What a finding will say.

    Attributes:
        clause: It completes "The printed results agree if ...".
        summary: A sentence to use in place of that one.
        caution: It completes "..., though ...".
        subject: Rivals with one subject say the same thing, so only the first is reported.
        supersedes: Whether it takes the place of an earlier claim on its subject.
    """

    id: str
    kind: str
    clause: str
    summary: str = ""
    evidence: Mapping[str, float | str] = field(default_factory=dict)
    parameter: str | None = None
    value: float | None = None
    caution: str = ""
    subject: str = ""
    supersedes: bool = False


@dataclass(frozen=True, eq=False)
class Proposal:
    """A change to the account.

    Attributes:
        claims: One for each finding that it stands for.
        amend: Makes the change.
        tried: The number of changes, as simple as this one, among which it was sought.
        fitted: The number of values that were fitted. It must mend more numbers than that.
        rows: The only rows that it can change, if it cannot change all.
    """

    claims: tuple[Claim, ...]
    amend: Amendment
    tried: float
    fitted: int = 0
    rows: Mask | None = None


def setting(changes: Changes) -> Amendment:
    """Return the amendment that gives some inputs other values."""
    return lambda account: account.with_inputs(changes)


def reading(*readings: Reading) -> Amendment:
    """Return the amendment that gives some columns other meanings."""
    return lambda account: account.with_readings(*readings)


def replacing(**fields: Any) -> Amendment:
    """Return the amendment that gives the account a series, or factors."""
    return lambda account: replace(account, **fields)


Proposer: TypeAlias = Callable[[Inquiry], Iterable[Proposal]]
Finder: TypeAlias = Callable[[Inquiry], Iterable[Finding]]
