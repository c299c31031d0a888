"""The causes, in the order of trial. `invlib.diagnosis.cause` has their interface."""

from invlib.diagnosis.cause import Finder, Proposer
from invlib.diagnosis.causes import (
    departure,
    exchanged_inputs,
    exchanged_rows,
    hidden_series,
    impossible,
    local_optimum,
    misprint,
    misprinted_input,
    other_equations,
    other_symbol,
    padded_zeros,
    reading,
    suboptimal,
    two_inputs,
    unexplained,
    wrong_case,
    wrong_part,
    wrong_term,
)
from invlib.diagnosis.screening import by_policy

# Numbers that are right in their way, and would mislead the search.
FIRST: tuple[Finder, ...] = (other_equations.find, local_optimum.find)

# The proposals of a round compete, and of equals the earlier wins. A later round, which takes
# longer, is tried unless one of them leaves no room for a better.
ROUNDS: tuple[tuple[Proposer, ...], ...] = (
    (
        exchanged_rows.find,
        wrong_case.find,
        misprinted_input.in_study,
        wrong_part.find,
        wrong_term.find,
        other_symbol.inputs,
        hidden_series.find,
        reading.find,
        exchanged_inputs.find,
    ),
    (misprinted_input.among_other_faults, other_symbol.times, hidden_series.in_one_exponential),
    (two_inputs.find, hidden_series.with_an_input),
    (by_policy(wrong_part.find), by_policy(wrong_term.find), by_policy(other_symbol.inputs)),
)

# These change the whole model, so they are tried again on each table that is left, by itself.
IN_ONE_TABLE: tuple[tuple[Proposer, ...], ...] = (
    (wrong_part.find, wrong_term.find, other_symbol.inputs, hidden_series.find),
    (exchanged_inputs.find, two_inputs.find, hidden_series.with_an_input),
)

SLIPS: tuple[Finder, ...] = (local_optimum.once_amended, padded_zeros.find, misprint.find)
IN_ROWS: tuple[Proposer, ...] = (misprinted_input.in_rows,)

# What is impossible is so whatever its cause, which may yet be among the `LAST`.
REGARDLESS: tuple[Finder, ...] = (impossible.find,)
LAST: tuple[Finder, ...] = (suboptimal.find, departure.find)
LEFT_OVER: tuple[Finder, ...] = (unexplained.find,)
