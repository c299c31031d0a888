"""A model as the engine takes it: stocks, conditions and totals, as expressions."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from invlib.engine.graph import Expr


@dataclass(frozen=True)
class Stock:
    """A level that follows d(level)/dt = slope from `start` to `end`, and is 0 at other times.

    `label` is its name in messages.
    """

    name: str
    start: Expr
    end: Expr
    slope: Expr
    label: str


@dataclass(frozen=True)
class Equation:
    """A boundary condition, left = right. `failure` says what it means if nothing satisfies it."""

    left: Expr
    right: Expr
    text: str
    failure: str = ""


@dataclass(frozen=True)
class Constraint:
    """An inequality between totals: `low` <= `high`, or < if strict. `breach` says it fails."""

    low: Expr
    high: Expr
    strict: bool
    breach: str


@dataclass(frozen=True)
class Rule:
    """A rate that may not be negative from `start` to `end`. `breach` says that it is.

    With `from_zero`, other rules hold the same rate to this at all earlier times.
    """

    rate: Expr
    start: Expr
    end: Expr
    breach: str
    from_zero: bool = False


@dataclass(frozen=True)
class Statement:
    """Everything that the engine needs of a model.

    Attributes:
        unknowns: The times that the equations fix.
        loss: What is minimised.
        parts: Totals that add up to the loss, but for their signs. Errors are in proportion to
            their sizes. Without any, the loss's own terms serve.
        results: The totals that are reported.
        rules: In rising order of precedence, where several are broken.
        decisions: The inputs that a search may vary.
        labels: The user's name for parts of the model, innermost first, for messages.
        in_order: Whether the bounds on the decisions already keep every interval forwards.
    """

    stocks: tuple[Stock, ...]
    equations: tuple[Equation, ...]
    unknowns: tuple[str, ...]
    loss: Expr
    results: Mapping[str, Expr]
    parts: tuple[Expr, ...] = ()
    constraints: tuple[Constraint, ...] = ()
    rules: tuple[Rule, ...] = ()
    decisions: frozenset[str] = frozenset()
    labels: tuple[tuple[str, Expr], ...] = ()
    in_order: bool = False

    def rewritten(self, f: Callable[[Expr], Expr]) -> "Statement":
        """Return the statement with a function applied to each of its expressions."""
        return replace(
            self,
            stocks=tuple(
                replace(x, start=f(x.start), end=f(x.end), slope=f(x.slope)) for x in self.stocks
            ),
            equations=tuple(replace(x, left=f(x.left), right=f(x.right)) for x in self.equations),
            loss=f(self.loss),
            parts=tuple(map(f, self.parts)),
            results={name: f(expr) for name, expr in self.results.items()},
            constraints=tuple(replace(x, low=f(x.low), high=f(x.high)) for x in self.constraints),
            rules=tuple(
                replace(x, rate=f(x.rate), start=f(x.start), end=f(x.end)) for x in self.rules
            ),
            labels=tuple((label, f(expr)) for label, expr in self.labels),
        )

    def shaping(self) -> list[Expr]:
        """Return the expressions that shape the loss and the constraints."""
        return [
            self.loss,
            *(side for x in self.constraints for side in (x.low, x.high)),
            *(side for x in self.equations for side in (x.left, x.right)),
            *(part for x in self.stocks for part in (x.start, x.end, x.slope)),
        ]
