"""The policy that an example prints, and the other one that a printed quantity may imply."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.optimize.elementwise import bracket_root, find_root

from invlib.audit.numbers import Number
from invlib.audit.statement import Statement
from invlib.audit.symbols import definitions_of, meaning, unknowns

TIMES = ("T", "stockout_time")
# The bracket doubles this often, to cycles some 2**30 times longer or shorter than the printed.
DOUBLINGS = 5
STRETCH_ERROR = 1e-8


def printed_policy(
    study: Statement, inputs: Mapping[str, float], numbers: Sequence[Number]
) -> tuple[dict[str, float], list[Number]]:
    """Return the decisions that a row gives or prints, and the printed numbers that fix them.

    Where it prints more than are needed, those that are decisions themselves come first.
    """
    stated, decisions = definitions_of(study.model, study.results), study.model.decisions
    times = {*decisions, "production_time"}
    candidates = [n for n in numbers if set(unknowns([n.name], stated, ())) <= times]
    candidates.sort(key=lambda number: meaning(number.name, stated) not in decisions)
    known, used = dict(inputs), list[Number]()
    policy = study.decisions(known)
    for number in candidates:
        if number.name not in known and len(policy) < len(decisions):
            used.append(number)
            known[number.name] = float(number.printed.value)
            policy = study.decisions(known) | policy
    return policy, used


def stretched(case: Mapping[str, float], power: float) -> dict[str, float]:
    """Return a policy with all its times multiplied by ``2**power``."""
    return {name: value * 2**power if name in TIMES else value for name, value in case.items()}


def implied_policies(
    study: Statement, cases: Sequence[Mapping[str, float]], quantities: Sequence[Number]
) -> list[dict[str, float] | None]:
    """Stretch each case's times until the exact model gives its printed quantity, if it can."""

    def excess(powers: NDArray[np.float64], rows: NDArray[np.int_]) -> NDArray[np.float64]:
        pairs = [(float(x), int(row)) for x, row in zip(powers.flat, rows.flat, strict=True)]
        outcomes = study.recompute([stretched(cases[row], power) for power, row in pairs])
        gaps = [
            outcome.values[quantities[row].name] - float(quantities[row].printed.value)
            for outcome, (_, row) in zip(outcomes, pairs, strict=True)
        ]
        return np.reshape(gaps, powers.shape)

    if not cases or "T" not in study.model.decisions:
        return [None] * len(cases)
    rows = np.arange(len(cases))
    with np.errstate(all="ignore"):
        start = np.full(len(cases), -0.25)
        brackets = bracket_root(excess, start, -start, args=(rows,), maxiter=DOUBLINGS)
        roots = find_root(
            excess, brackets.bracket, args=(rows,), tolerances={"xatol": STRETCH_ERROR}
        )
    return [
        stretched(case, float(power)) if found else None
        for case, power, found in zip(cases, roots.x, roots.success, strict=True)
    ]
