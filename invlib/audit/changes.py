"""Results that a paper prints as percentage changes from its base case.

Such a number has a name of its own, as in ``% change in TC``, and is in percent. So its printed
digits set its tolerance, and nothing can take it for the result itself.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from invlib.audit.recompute import Outcome

_PREFIX = "% change in "

Inputs: TypeAlias = Mapping[str, float]


def change_in(result: str) -> str:
    """Return the name of the percentage change in a result."""
    return _PREFIX + result


def result_of(name: str) -> str:
    """Return the result that a printed number is, or is a change in.

    >>> result_of("% change in TC"), result_of("TC")
    ('TC', 'TC')
    """
    return name.removeprefix(_PREFIX)


def is_change(name: str) -> bool:
    """Say whether a printed number is a percentage change."""
    return name.startswith(_PREFIX)


@dataclass(frozen=True)
class Base:
    """The case from which a row's changes are measured: the row, with its `moved` inputs put back.

    They go back to the study's values or, if the row's block sets them, to those in `restored`.
    """

    moved: frozenset[str]
    restored: tuple[tuple[str, float], ...] = ()

    def of(self, case: Inputs) -> dict[str, float]:
        """Return the base of the row's inputs, or of a trial that alters or adds to them."""
        return {n: x for n, x in case.items() if n not in self.moved} | dict(self.restored)


def with_changes(
    recompute: Callable[[Sequence[Inputs]], list[Outcome]],
    cases: Sequence[Inputs],
    bases: Sequence[Base | None] | None,
    names: Sequence[str],
) -> list[Outcome]:
    """Recompute cases, and add the changes among `names`. They are NaN in a case with no base."""
    changes = [name for name in names if is_change(name)]
    if not changes:
        return recompute(cases)
    keys = [
        tuple(base.of(case).items()) if base else None
        for case, base in zip(cases, bases or [None] * len(cases), strict=True)
    ]
    distinct = [key for key in dict.fromkeys(keys) if key is not None]
    outcomes = recompute([*cases, *map(dict, distinct)])
    before = dict(zip(distinct, outcomes[len(cases) :], strict=True))
    return [
        _compare(after, None if key is None else before[key], changes)
        for after, key in zip(outcomes, keys, strict=False)
    ]


def _compare(after: Outcome, before: Outcome | None, changes: Sequence[str]) -> Outcome:
    values, reason = dict(after.values), after.reason
    for name in changes:
        new = after.values[result_of(name)]
        old = before.values[result_of(name)] if before else math.nan
        values[name] = 100 * (new - old) / old if old else math.nan
        if before and not reason and math.isnan(values[name]):
            reason = f"The base case gives no {name}. {before.reason}".strip()
    return replace(after, values=values, reason=reason)


def relative_error(name: str, value: float, error: float) -> float:
    """Return the relative error of a recomputed number, from that of the result behind it.

    A change is a ratio of two results less one, so a small change has a large relative error.
    """
    if not is_change(name) or not value or not math.isfinite(value):
        return error
    return 2 * error * abs(100 + value) / abs(value)
