"""Which of a model's rules could be broken at all, and how long those that can will hold."""

from collections.abc import Collection, Sequence
from functools import partial

import numpy as np

from invlib.engine.algebra import is_never_negative, magnitude
from invlib.engine.graph import CALCULUS, TIME, Expr, name, number, ordered
from invlib.engine.program import Program, Table
from invlib.engine.spells import last_good_time
from invlib.engine.statement import Rule
from invlib.numeric.arrays import ROUNDING, Floats, Values


class Rules:
    """Reads from the inputs what it can about some rules, so that no policy need be checked."""

    def __init__(self, rules: Sequence[Rule]) -> None:
        self._rules = rules
        self._totals = [
            x for x in ordered(rule.rate for rule in rules) if _is_plain(x) and not x.varies
        ]
        self._programs: dict[frozenset[str], tuple[list[Expr], Program]] = {}
        self._doubtful: dict[frozenset[Expr], tuple[int, ...]] = {}
        rates = (rule.rate for rule in rules if rule.from_zero and rule.rate.varies)
        self._in_time = {
            rate: [(x, Program([x])) for x in (rate, number(ROUNDING) * magnitude(rate))]
            for rate in rates
            if _is_plain(rate)
        }

    def doubtful(self, values: Values, nonnegative: Collection[str]) -> tuple[int, ...]:
        """Return the rules that could be broken, given values and more names that are 0 or more."""
        if (given := frozenset(values)) not in self._programs:
            known = [x for x in self._totals if x.names <= given]
            self._programs[given] = known, Program(known)
        known, program = self._programs[given]
        table = program.run({node: values[node.value] for node in program.inputs})
        signs = (x for x in known if (table[x].min() if table[x].ndim else table[x]) >= 0)
        proved = frozenset([*signs, *map(name, nonnegative)])
        if proved not in self._doubtful:
            rules = enumerate(self._rules)
            self._doubtful[proved] = tuple(
                at for at, x in rules if not is_never_negative(x.rate, proved)
            )
        return self._doubtful[proved]

    def limits(self, rules: Sequence[int], values: Values) -> dict[int, Floats]:
        """Return, for the rules that the given inputs settle, how long each holds from time 0."""
        limits: dict[int, Floats] = {}
        found: dict[Expr, Floats] = {}
        for at in rules:
            rate = self._rules[at].rate
            if not (
                self._rules[at].from_zero and rate in self._in_time and rate.names <= values.keys()
            ):
                continue
            if rate not in found:
                table = {name(key): values[key] for key in rate.names}
                found[rate] = last_good_time(
                    *(partial(_at, *x, table) for x in self._in_time[rate])
                )
            if np.isfinite(found[rate]).any():
                limits[at] = found[rate] if len(found[rate]) > 1 else found[rate][0]
        return limits


def _is_plain(expr: Expr) -> bool:
    return not expr.reads and not any(node.op in CALCULUS for node in ordered([expr]))


def _at(rate: Expr, program: Program, table: Table, t: Floats) -> Floats:
    value = program.run(table | {TIME: t})[rate]
    return np.broadcast_to(value, np.broadcast_shapes(value.shape, t.shape))
