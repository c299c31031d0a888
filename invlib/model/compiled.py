"""A model's form, prepared for the engine and the search. Models of one form share it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from graphlib import CycleError, TopologicalSorter

from invlib.engine import Constraint, System
from invlib.engine.algebra import without_rounding
from invlib.engine.graph import CALCULUS, ZERO, Expr, name, number, ordered
from invlib.errors import InputError
from invlib.formula import Formula
from invlib.model import long_form, short_form
from invlib.model.keys import NUMBERS
from invlib.model.meanings import Form, Meanings, relation

ENDLESS = number(float("inf"))


@dataclass(frozen=True)
class Bounds:
    """The bounds of a decision, as expressions.

    Attributes:
        uses: The other decisions that they use.
        within: The constraints that hold a value to them, where the search cannot.
        room: The constraints that keep them in order.
    """

    low: Expr
    high: Expr
    whole: bool
    uses: frozenset[str]
    within: tuple[int, ...]
    room: tuple[int, ...]


class Compiled:
    """The equations of a model, and what it decides and reports.

    Attributes:
        decided: The parameters that are decisions.
        timed: Whether the length T is chosen, alone or as a number of cycles.
        totals: The terms that are totals, with the long form's unknown times first.
        inequalities: The user's constraints, which are the first of the system's.
        bounds: Those in [decide], each after the decisions that it uses.
        fixed: The horizon and the discount rate, as far as the model has them.
    """

    def __init__(self, form: Form) -> None:
        formulas, ranges = dict(form.formulas), dict(form.ranges)
        self.long = "demand" not in formulas
        finish: Callable[[Expr], Expr] = partial(without_rounding, among={*form.inputs} - {"T"})
        if self.long:
            statement, meanings = long_form.state(form)
        else:
            statement, meanings, finish = short_form.state(form)
        own = {"T"} if self.long else {"T", "cycles"}
        self.decided = tuple(key for key in ranges if key not in own)
        self.inequalities = tuple(x for x in form.conditions if relation(x) != "=")
        self._constraints = [meanings.constraint(x) for x in self.inequalities]
        totals = {key: name(key) for key in statement.unknowns if self.long}
        totals |= {key: x for key, x in meanings.terms.items() if not x.varies}
        self.totals = tuple(totals)
        results = dict(statement.results) | {f"term {key}": x for key, x in totals.items()}
        for at, condition in enumerate(self.inequalities):
            results[f"left {at}"], results[f"right {at}"] = meanings.sides(condition)
        defined = "T" in form.inputs or "T" in meanings.terms or "T" in dict(form.derived)
        used = any("T" in expr.names for _, expr in meanings.labels)
        self.timed = not self.long or ("T" in ranges) or (used and not defined)
        if self.long and not (self.timed or defined):
            del results["cycle_time"]
        self._moving = {*self.decided, *["T"] * self.timed, *["stockout_time"] * (not self.long)}
        self._known = self._moving | set(form.inputs)
        self.bounds = self._bounds(form, meanings, finish, statement.unknowns)
        self.fixed = {}
        for key in ("horizon", "discount_rate"):
            if key in formulas:
                self.fixed[key] = self._fixed(meanings.of(formulas[key], f"model.{key}"), key)
        statement = replace(
            statement,
            results=results,
            constraints=tuple(self._constraints),
            decisions=frozenset(self._moving | {"the cycle_start"}),
            labels=tuple(meanings.labels),
        )
        self.system = System(statement.rewritten(finish))
        self.numbers = [key for key in NUMBERS if key in results]
        self.parts = [key.removeprefix("part ") for key in results if key.startswith("part ")]

    def _fixed(self, expr: Expr, key: str) -> Expr:
        if moving := expr.names & self._moving:
            raise InputError(f"model.{key}: it cannot depend on {min(moving)!r}, which is decided.")
        if any(node.op in CALCULUS for node in ordered([expr])):
            raise InputError(f"model.{key}: an integral cannot be used here.")
        return expr

    def _bounds(
        self,
        form: Form,
        meanings: Meanings,
        finish: Callable[[Expr], Expr],
        unknowns: tuple[str, ...],
    ) -> dict[str, Bounds]:
        written = {
            key: [finish(meanings.total(x, f"decide.{key}")) if x else ENDLESS for x in own[:2]]
            for key, own in form.ranges
        }
        ends = {key: list(pair) for key, pair in written.items()}
        for _ in ends:  # of t1 <= t2 stated twice, only the upper bound of t1 is needed
            for key, pair in ends.items():
                other = pair[0].value if pair[0].op == "name" else None
                if other in ends and other != key and key in ends[other][1].names:
                    pair[0] = ends[other][0]
        bounds = {}
        for key, own in form.ranges:
            forced = [self._boxed(key, own, ends[key], side, form, unknowns) for side in (0, 1)]
            low, high = ends[key]
            uses = frozenset((low.names | high.names) & self._moving)
            if uses and (key in ("cycles", "T") and "horizon" in dict(form.formulas)):
                raise InputError(
                    f"decide.{key}: it cannot depend on {min(uses)!r}, which is decided."
                )
            within = [
                self._hold(key, side, written[key][side], own.high if side else own.low)
                for side in (0, 1)
                if forced[side] or written[key][side].names & self._moving
            ]
            room = within[-1:] if forced[1] else []
            if uses and not (low is ZERO and high.value in ("T", "stockout_time")):
                room.append(len(self._constraints))
                self._constraints.append(
                    Constraint(low, high, False, f"the bounds of {key} are reversed")
                )
            bounds[key] = Bounds(low, high, own.whole, uses, tuple(within), tuple(room))
        try:
            order = list(
                TopologicalSorter({k: sorted(x.uses) for k, x in bounds.items()}).static_order()
            )
        except CycleError as error:
            circle = " -> ".join(error.args[1][::-1])
            raise InputError(
                f"decide.{error.args[1][0]}: its bounds are defined in a circle: {circle}."
            ) from None
        return {key: bounds[key] for key in order if key in bounds}

    def _boxed(
        self,
        key: str,
        own: tuple[Formula, Formula | None, bool],
        ends: list[Expr],
        side: int,
        form: Form,
        unknowns: tuple[str, ...],
    ) -> bool:
        """Check one bound. If it is an unknown time, put T in its place and return true."""
        end, where = ends[side], f"decide.{key}"
        if form.schedule and (key == "T" or end.names - set(form.inputs)):
            raise InputError(
                f"{where}: with a schedule, each cycle has its own times, so a bound cannot use "
                'them. Write a condition instead, such as "T - cycle_start <= 1".'
            )
        if side and self.timed and end.op == "name" and end.value in unknowns and key != "T":
            ends[side] = name("T")
            return True
        if end.names - self._known or any(node.op in CALCULUS for node in ordered([end])):
            raise InputError(
                f"{where}: the bound '{own[side]}' is known only once the stock is. Give a number "
                f"here, and put '{key} {'<=' if side else '>='} {own[side]}' in the conditions."
            )
        return False

    def _hold(self, key: str, side: int, end: Expr, text: Formula | None) -> int:
        low, high = (name(key), end) if side else (end, name(key))
        breach = f"{key} is {'above its upper' if side else 'below its lower'} bound, {text}"
        self._constraints.append(Constraint(low, high, False, breach))
        return len(self._constraints) - 1


@lru_cache(maxsize=256)
def compiled(form: Form) -> Compiled:
    """Return the prepared form. Changing a parameter of a model does not prepare it again."""
    return Compiled(form)
