"""Check that the parts of a model fit together, and work out the values of its parameters."""

from collections.abc import Iterable
from functools import lru_cache, reduce
from itertools import product
from typing import Any

import numpy as np

from invlib.engine.algebra import without_rounding
from invlib.engine.graph import Expr, from_tree, name
from invlib.engine.program import Program
from invlib.errors import InputError, suggest
from invlib.formula import Formula, evaluate_in_order
from invlib.formula.evaluation import CONSTANTS
from invlib.formula.tree import CALCULUS, Call, Number, walk
from invlib.model import keys
from invlib.model.compiled import compiled
from invlib.model.keys import ALWAYS_RESERVED, PARTS, RESERVED, TIMES
from invlib.model.meanings import Form
from invlib.model.reading import Written
from invlib.numeric.arrays import Floats, Values

_VARIABLES = TIMES | {"I", "cycles", *keys.QUANTITIES}


class Definition:
    """The formulas of a model, known to fit together.

    Attributes:
        names: All the parameters, with those that only [decide] or [scenarios] brings in.
        decided: The parameters that are decisions.
        moving: Those, and the parameters that follow from them.
        uncertain: The parameters that differ between scenarios, and those that follow from them.
    """

    def __init__(self, written: Written) -> None:
        self.written, self.formulas = written, written.formulas
        own = {"T"} if written.long else {"T", "cycles"}
        self.decided = tuple(key for key in written.ranges if key not in own)
        self.columns = {key: x for key, x in written.scenarios.items() if key != "weights"}
        self.names = tuple(dict.fromkeys([*written.parameters, *self.decided, *self.columns]))
        self._check_names()
        order = evaluate_in_order(written.parameters, "parameters")
        self.parameters = {key: written.parameters[key] for key in order}
        self.moving, self.uncertain = self.following(self.decided), self.following(self.columns)
        self._check_scenarios()
        derived = {k: x for k, x in self.parameters.items() if k in self.moving - {*self.decided}}
        self.compiled = compiled(
            Form(
                formulas=tuple(written.formulas.items()),
                terms=tuple(written.terms.items()),
                stocks=tuple(written.stocks.items()),
                conditions=written.conditions,
                ranges=tuple(written.ranges.items()),
                inputs=tuple(key for key in self.names if key not in derived),
                derived=tuple(derived.items()),
                schedule=written.schedule,
            )
        )
        for where, expr in self._shared():
            if varied := expr.names & self.uncertain:
                raise InputError(
                    f"{where}: it cannot depend on {min(varied)!r}, since all scenarios share it."
                )

    def following(self, names: Iterable[str]) -> set[str]:
        """Return some parameters, with all those that are defined through them."""
        found = set(names)
        for key, formula in self.parameters.items() if found else ():
            if formula.names & found:
                found.add(key)
        return found

    @property
    def decisions(self) -> tuple[str, ...]:
        """The names of everything that is decided, but for the times within a schedule."""
        length = ["cycles" if "horizon" in self.formulas else "T"] * self.compiled.timed
        stockout = ["stockout_time"] * ("backlog" in self.formulas and not self.written.schedule)
        return (*length, *stockout, *self.decided)

    @property
    def maximises(self) -> bool:
        """Whether the objective is to be as large as possible."""
        return "price" in self.formulas or "maximise" in self.formulas

    @property
    def numbers(self) -> list[str]:
        """The numeric results that a solution has."""
        own = {*self.compiled.numbers, "objective", *["cycles"] * ("horizon" in self.formulas)}
        return [key for key in keys.NUMBERS if key in own]

    @property
    def lists(self) -> list[str]:
        """The results that list a time for each cycle of a schedule."""
        times = {"cycle_start", *self.compiled.numbers}
        times -= set() if "backlog" in self.formulas else {"stockout_time"}
        return [key for key, time in keys.LISTS.items() if time in times and self.written.schedule]

    def resolve(self, given: Values, unknown: Iterable[str] = ()) -> Values:
        """Add every parameter that does not depend on the unknown ones to the given values."""
        values, waiting = dict(given), set(unknown)
        for key, formula in self.parameters.items():
            if key in given or key in waiting:
                continue
            if waiting & formula.names:
                waiting.add(key)
            elif formula.names:
                values[key] = value_of(_expression(formula, formula.names & {*self.names}), values)
            else:
                values[key] = formula({})
        for key in self.columns.keys() - values.keys() - waiting:
            weights, columns = self.scenarios(values)
            values[key] = (weights * columns[key]).sum(axis=-1)
            return self.resolve(values, unknown)
        return values

    def base(self, given: Values) -> Values:
        """Return the parameters that no decision moves, from some that are changed or fixed."""
        given = {key: value for key, value in given.items() if key in self.names}
        unwritten = self.columns.keys() - self.parameters.keys() - given.keys()
        free = [key for key in self.decided if key not in given]
        values = self.resolve(given, [*free, *unwritten])
        return self.resolve(values, free) if unwritten else values

    def scenarios(self, values: Values) -> tuple[Floats, Values]:
        """Return the weights, which add up to 1, and the columns. Scenarios are the last axis."""
        columns = {
            key: np.stack(np.broadcast_arrays(*(x(values) for x in formulas)), axis=-1)
            for key, formulas in self.written.scenarios.items()
        }
        weights = columns.pop("weights", np.ones(len(next(iter(self.columns.values())))))
        return weights / weights.sum(axis=-1, keepdims=True), columns

    def widest_bounds(self, values: Values) -> dict[str, tuple[Any, Any]]:
        """Return the bounds in [decide], as far apart as other decisions can put them."""
        cycle = (np.float64(0), np.float64(np.inf))
        if "horizon" in self.formulas:
            cycle = (cycle[0], value_of(self.compiled.fixed["horizon"], values))
        found = {"T": cycle, "stockout_time": cycle}
        for key, own in self.compiled.bounds.items():
            uses = sorted(own.uses)
            corners = [dict(zip(uses, x, strict=True)) for x in product(*(found[k] for k in uses))]
            ends = [[value_of(end, values | x) for x in corners] for end in (own.low, own.high)]
            found[key] = reduce(np.fmin, ends[0]), reduce(np.fmax, ends[1])
        return {key: found[key] for key in self.written.ranges}

    def complaints(self, values: Values) -> list[tuple[Any, str]]:
        """Return each way in which the values are not valid: where, and a message."""
        found = [
            (~np.isfinite(values[key]), f"parameters.{key}: '{formula}' is not a finite number.")
            for key, formula in self.parameters.items()
            if key in values and not isinstance(formula.tree, Number)
        ]
        for key, formulas in self.written.scenarios.items():
            column = np.array(np.broadcast_arrays(*(x(values) for x in formulas)))
            said = f"scenarios.{key}:"
            found.append(
                (~np.isfinite(column).all(axis=0), f"{said} a value is not a finite number.")
            )
            if key == "weights":
                wrong = (column < 0).any(axis=0) | (column == 0).all(axis=0)
                found.append((wrong, f"{said} each must be 0 or more, and one must be positive."))
        found += self._key_complaints(values)
        for key, (low, high) in self.widest_bounds(values).items():
            found += self._bound_complaints(key, low, high)
        return [(where, message) for where, message in found if where.any()]

    def _key_complaints(self, values: Values) -> list[tuple[Any, str]]:
        found = []
        for key, formula in self.formulas.items():
            if key in self.compiled.fixed:
                value = value_of(self.compiled.fixed[key], values)
            elif self.written.long or has_calculus(formula):
                continue
            elif all(
                x in values or (x in ("t", *CONSTANTS) and x not in self.names)
                for x in formula.names
            ):
                value = formula({**values, "t": 0.0})
            else:
                continue
            said = f"model.{key}: '{formula}'"
            if "t" not in formula.names:
                found.append((~np.isfinite(value), f"{said} is not a finite number."))
            if key in PARTS.values() or key == "deterioration_starts":
                found.append((value < 0, f"{said} is negative, and must be 0 or more."))
            elif key == "horizon":
                found.append((value <= 0, f"{said} must be positive."))
            elif key == "discount_rate" and "horizon" not in self.formulas:
                found.append((value < 0, f"{said} is negative, which needs a horizon."))
        return found

    def _bound_complaints(self, key: str, low: Any, high: Any) -> list[tuple[Any, str]]:
        own, said = self.compiled.bounds[key], f"decide.{key}: the bounds"
        found = [(low > high, f"{said} are reversed. Write the lower one first.")]
        if not own.uses:
            found.insert(0, (~np.isfinite(low) | np.isnan(high), f"{said} are not finite numbers."))
        if key not in self.decided:
            found.append(((low < 0) | (high <= 0), f"{said} must allow only positive values."))
        elif not own.uses or not self.written.ranges[key].high or own.whole:
            other = min(own.uses, default="")
            advice = f" Give numbers here, and tie {key} to {other} in the conditions."
            message = f"{said} of a parameter must be finite.{advice * bool(own.uses)}"
            found.append((np.isinf(high), message))
        if own.whole:
            found.append((np.ceil(low) > high, f"{said} hold no whole number."))
            limit = f"{said} may hold at most {keys.MAX_WHOLE_RANGE:,} whole numbers."
            found.append(((high - low > keys.MAX_WHOLE_RANGE) & (key in self.decided), limit))
        if key == "cycles" and self.written.schedule:
            limit = f"decide.cycles: a schedule can have at most {keys.MAX_CYCLES:,} cycles."
            found.append(
                ((low > keys.MAX_CYCLES) | (high > keys.MAX_CYCLES) & (high < np.inf), limit)
            )
        return found

    def _check_names(self) -> None:
        written = self.written
        strangers = [x for x in (*self.decided, *self.columns) if x not in written.parameters]
        used = {x for _, formula in written.labelled() for x in formula.names} if strangers else ()
        for key in self.decided:
            if key in (ALWAYS_RESERVED if written.long else RESERVED):
                raise InputError(f"decide.{key}: only T, cycles and parameters can be bounded.")
        for key in strangers:
            if key not in used:
                table = "decide" if key in self.decided else "scenarios"
                hint = suggest(key, [*written.parameters, "T" if table == "decide" else "weights"])
                raise InputError(f"{table}.{key}: there is no such parameter. {hint}")
        if len(self.decided) > keys.MAX_DECIDED:
            raise InputError(
                f"decide: at most {keys.MAX_DECIDED} parameters can be decided at once."
            )
        if sum(x.whole for x in written.ranges.values()) > keys.MAX_WHOLE:
            raise InputError(f"decide: at most {keys.MAX_WHOLE} decisions can be whole numbers.")
        if "cycles" in written.ranges and not written.long and "horizon" not in self.formulas:
            raise InputError("decide.cycles: cycles are counted only in a model with a horizon.")
        if "T" in written.ranges and written.ranges["T"].whole and "horizon" in self.formulas:
            raise InputError("decide.T: over a horizon, the number of cycles is whole, and not T.")
        formulas = {f"parameters.{key}": x for key, x in written.parameters.items()}
        formulas = {k: x for k, x in formulas.items() if not isinstance(x.tree, Number)}
        for key, column in written.scenarios.items():
            formulas |= {f"scenarios.{key}": x for x in column if x.names - {*self.names}}
        for where, formula in formulas.items():
            outside = {*_VARIABLES, *written.terms, *written.stocks} - {*self.names}
            for key in sorted(formula.names & outside):
                raise InputError(
                    f"{where}: {key!r} cannot be used here: it may depend on parameters only. "
                    "A formula that uses the policy or the time belongs in [terms]."
                )
            formula.require(self.names, where)

    def _check_scenarios(self) -> None:
        for key, column in self.written.scenarios.items():
            if key in self.moving:
                raise InputError(
                    f"scenarios.{key}: it is decided, and all scenarios share the decisions."
                )
            for formula in column:
                formula.require(self.names, f"scenarios.{key}")
                if names := formula.names & (self.moving | self.uncertain):
                    raise InputError(
                        f"scenarios.{key}: a value cannot use {min(names)!r}, which is decided or "
                        "differs between scenarios."
                    )

    def _shared(self) -> list[tuple[str, Expr]]:
        shared = [
            (f"decide.{k}", end) for k, x in self.compiled.bounds.items() for end in (x.low, x.high)
        ]
        return shared + [
            ("model.horizon", x) for k, x in self.compiled.fixed.items() if k == "horizon"
        ]


def has_calculus(formula: Formula) -> bool:
    """Say whether a formula has an integral, or a stock at some time."""
    return any(isinstance(node, Call) and node.op in CALCULUS for node, _ in walk(formula.tree))


@lru_cache(maxsize=4096)
def _expression(formula: Formula, names: frozenset[str]) -> Expr:
    return without_rounding(from_tree(formula.tree, {key: name(key) for key in names}))


@lru_cache(maxsize=4096)
def _program(expr: Expr) -> Program:
    return Program([expr])


def value_of(expr: Expr, values: Values) -> Any:
    """Evaluate an expression that needs no integral."""
    if not expr.args:
        return expr.value if expr.op == "number" else values[expr.value]
    program = _program(expr)
    return program.run({node: values[node.value] for node in program.inputs})[expr]
