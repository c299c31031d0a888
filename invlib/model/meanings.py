"""What each name of a model stands for, as an expression of the engine."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from invlib.engine import Constraint
from invlib.engine.graph import Expr, from_tree, name, ordered
from invlib.errors import InputError, UnknownSymbol
from invlib.formula import Formula, evaluate_in_order
from invlib.formula.printing import to_text
from invlib.formula.tree import Call
from invlib.model.reading import Range, WrittenStock

MAX_NESTING = 3  # integrals within integrals


@dataclass(frozen=True)
class Form:
    """All that shapes a model's equations. Models that differ in their numbers alone share one.

    Attributes:
        inputs: The parameters that the engine is given as numbers.
        derived: The parameters that follow from decisions, each after those that it uses.
    """

    formulas: tuple[tuple[str, Formula], ...]
    terms: tuple[tuple[str, Formula], ...]
    stocks: tuple[tuple[str, WrittenStock], ...]
    conditions: tuple[Formula, ...]
    ranges: tuple[tuple[str, Range], ...]
    inputs: tuple[str, ...]
    derived: tuple[tuple[str, Formula], ...]
    schedule: str | None


class Meanings:
    """Translates formulas, given the variables of the short or the long form.

    Attributes:
        terms: The expression of each term.
        labels: The user's name for each expression that has been translated, innermost first.
    """

    def __init__(
        self, form: Form, variables: Mapping[str, Expr], advice: Mapping[str, str]
    ) -> None:
        self._advice, self._long = advice, bool(form.stocks)
        self._known = dict(variables) | {key: name(key) for key in form.inputs}
        self.labels: list[tuple[str, Expr]] = []
        for key, formula in form.derived:
            self._known[key] = self.of(formula, f"parameters.{key}")
        terms = dict(form.terms)
        for key in evaluate_in_order(terms, "terms"):
            self._known[key] = self.of(terms[key], f"terms.{key}")
        self.terms = {key: self._known[key] for key in terms}

    def of(self, formula: Formula, where: str) -> Expr:
        """Return the expression of a formula, which may be a rate."""
        for key in sorted(formula.names & self._advice.keys() - self._known.keys()):
            raise InputError(f"{where}: {key!r} {self._advice[key]}.")
        if not formula.names <= self._known.keys():
            self._refuse_unknown(formula, where)
        expr = from_tree(formula.tree, self._known)
        if _nesting(expr) > MAX_NESTING:
            raise InputError(
                f"{where}: at most {MAX_NESTING} integrals can stand one inside another."
            )
        self.labels.append((where.partition(".")[2], expr))
        return expr

    def _refuse_unknown(self, formula: Formula, where: str) -> None:
        try:
            formula.require([*self._known], where, calculus=True)
        except UnknownSymbol as error:
            if not (self._long and error.name[0] in "tT" and len(error.name) <= 3):
                raise
            raise UnknownSymbol(
                f"{where}: unknown symbol {error.name!r}. If it is a time that the conditions fix, "
                "it must start or end the interval of a stock. If it is a decision, put it in "
                "[decide]. Otherwise define it.",
                error.name,
            ) from None

    def total(self, formula: Formula, where: str) -> Expr:
        """Return the expression of a formula that may not be a rate."""
        expr = self.of(formula, where)
        if expr.varies:
            raise InputError(self.not_a_total(formula, where))
        return expr

    def rates_in(self, formula: Formula, among: Collection[str]) -> list[str]:
        """Return those of some names that make a formula a rate."""

        def alone(key: str) -> bool:
            others = {k: name(k) if x.varies and k != key else x for k, x in self._known.items()}
            return from_tree(formula.tree, others).varies

        rates = [key for key in sorted(formula.names) if key in among and self._known[key].varies]
        return [key for key in rates if alone(key)] or rates

    def not_a_total(self, formula: Formula, where: str) -> str:
        """Say which name makes a formula a rate, where a total is needed."""
        key = self.rates_in(formula, self._known)[0]
        advice = f"Integrate it, as in integral({key}, 0, T)"
        if self._known[key].op == "stock":
            advice += f", or give it a time, as in {key}(0)"
        what = "the time" if key == "t" else "a rate, which changes with the time t"
        return f"{where}: a total is needed in '{formula}', but {key!r} is {what}. {advice}."

    def sides(self, condition: Formula) -> tuple[Expr, Expr]:
        """Return the left and the right side of a condition."""
        left, right = (self.total(x, "model.conditions") for x in sides_of(condition))
        return left, right

    def constraint(self, condition: Formula) -> Constraint:
        """Return an inequality as a constraint."""
        op = relation(condition)
        low, high = self.sides(condition)[:: 1 if op[0] == "<" else -1]
        return Constraint(low, high, len(op) == 1, f"'{condition}' is not met")


def relation(condition: Formula) -> str:
    """Return the sign between the sides of a condition."""
    assert isinstance(condition.tree, Call)
    return condition.tree.op


def sides_of(condition: Formula) -> list[Formula]:
    """Return the two sides of a condition."""
    assert isinstance(condition.tree, Call)
    return [Formula(side, to_text(side)) for side in condition.tree.args]


def _nesting(expr: Expr) -> int:
    """Return how deeply integrals whose value changes with the time stand inside each other."""
    known: dict[Expr, int] = {}
    for node in ordered([expr]):
        inner = [known[x] for x in node.args if x.varies]
        known[node] = max(inner, default=0) + (node.op == "integral")
    return max(known.values())
