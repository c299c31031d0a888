"""Expressions as a graph in which equal parts are one object, and so are computed once.

A *rate* uses the time `t` or a stock's present level. Any other expression is a *total*.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from threading import Lock
from typing import Any
from weakref import WeakValueDictionary

import numpy as np

from invlib.formula.evaluation import CONSTANTS, OPERATIONS
from invlib.formula.tree import Name, Node, Number
from invlib.numeric.arrays import EPSILON

OVER_TIME = frozenset({"integral", "lowest", "highest"})
"""Operations (rate, start, end), whose rate has a `t` of its own."""

CALCULUS = OVER_TIME | {"at"}
"""Operations that need a pass over time. `at` is (stock, time)."""

_NOTHING: frozenset[str] = frozenset()


class Expr:
    """A node of the graph. Build one with the functions below or with `+ - * /`.

    Attributes:
        op: "number", "name", "t", "stock", one of CALCULUS, or an operation of a formula.
        value: The number, or the name of the input or the stock.
        varies: Whether it is a rate.
        names: The inputs that it uses.
        stocks: The stocks whose level at `t` it uses.
        reads: All the stocks that it uses, at any time.
    """

    __slots__ = ("__weakref__", "args", "names", "op", "reads", "stocks", "value", "varies")

    def __init__(self, op: str, args: tuple[Expr, ...], value: Any) -> None:
        self.op, self.args, self.value = op, args, value
        self.varies: bool = op in ("t", "stock")
        self.names = frozenset([value]) if op == "name" else _NOTHING
        self.stocks = self.reads = frozenset([value]) if op == "stock" else _NOTHING
        for argument in args:
            self.names, self.reads = self.names | argument.names, self.reads | argument.reads
        for argument in outer_args(self):
            self.varies, self.stocks = self.varies or argument.varies, self.stocks | argument.stocks

    def __add__(self, other: Expr) -> Expr:
        return call("+", self, other)

    def __sub__(self, other: Expr) -> Expr:
        return call("-", self, other)

    def __mul__(self, other: Expr) -> Expr:
        return call("*", self, other)

    def __truediv__(self, other: Expr) -> Expr:
        return call("/", self, other)

    def __neg__(self) -> Expr:
        return call("neg", self)

    def __repr__(self) -> str:
        if self.args:
            return f"{self.op}({', '.join(map(repr, self.args))})"
        return self.op if self.value is None else str(self.value)


def outer_args(expr: Expr) -> tuple[Expr, ...]:
    """Return the arguments that share the expression's `t`: all but an integrand or a stock."""
    return expr.args[1:] if expr.op in CALCULUS else expr.args


_known: WeakValueDictionary[tuple[Any, ...], Expr] = WeakValueDictionary()
_creating = Lock()


def _node(op: str, args: tuple[Expr, ...] = (), value: Any = None) -> Expr:
    key = (op, args, value)
    found = _known.get(key)
    if found is None:
        with _creating:  # two threads must not make two nodes for one expression
            found = _known.setdefault(key, Expr(op, args, value))
    return found


def number(value: float) -> Expr:
    """Return a constant."""
    return _node("number", value=np.float64(value) + 0.0)


def name(text: str) -> Expr:
    """Return an input: a parameter, a decision or an unknown."""
    return _node("name", value=text)


def stock(text: str) -> Expr:
    """Return a stock's level at `t`."""
    return _node("stock", value=text)


TIME, ZERO, ONE = _node("t"), number(0), number(1)


def call(op: str, *args: Expr) -> Expr:
    """Return an operation, without the steps that change nothing.

    >>> call(">", name("a") * ONE + ZERO, number(0.3) - number(0.1) - number(0.2))
    <(0.0, a)
    """
    if op in (">", ">="):
        return call(op.replace(">", "<"), args[1], args[0])
    if op == "ceil":
        return -call("floor", -args[0])
    if op == "integral" and (args[0] is ZERO or args[1] is args[2]):
        return ZERO
    if op == "if" and (args[0].op == "number" or args[1] is args[2]):
        return args[2] if args[0] is ZERO else args[1]
    if op in OPERATIONS and all(argument.op == "number" for argument in args):
        return _folded(op, [argument.value for argument in args]) or _node(op, args)
    return (_simpler(op, *args) if len(args) == 2 else None) or _node(op, args)


def _simpler(op: str, left: Expr, right: Expr) -> Expr | None:
    if op == "+":
        return left if right is ZERO else right if left is ZERO else None
    if op == "-":
        return left if right is ZERO else ZERO if left is right else None
    if op == "*" and (left is ONE or right is ZERO):
        return right
    if op in ("*", "/") and (left is ZERO or right is ONE):
        return left
    return left if op == "^" and right is ONE else None


def _folded(op: str, values: list[Any]) -> Expr | None:
    with np.errstate(all="ignore"):
        value = float(OPERATIONS[op](*values))
    if op in ("+", "-") and abs(value) < 2 * EPSILON * sum(map(abs, values)):
        return ZERO  # 0.3 - 0.1 - 0.2 is no negative rate
    return number(value) if np.isfinite(value) else None


def total(parts: Iterable[Expr]) -> Expr:
    """Return the sum of some expressions."""
    return sum(parts, ZERO)


def ordered(
    roots: Iterable[Expr], children: Callable[[Expr], Sequence[Expr]] = lambda node: node.args
) -> list[Expr]:
    """Return the nodes below some roots, each after its children, without recursion."""
    order: list[Expr] = []
    seen: set[Expr] = set()
    waiting = [(root, False) for root in roots][::-1]
    while waiting:
        node, ready = waiting.pop()
        if ready:
            order.append(node)
        elif node not in seen:
            seen.add(node)
            waiting.append((node, True))
            waiting += [(child, False) for child in children(node)[::-1] if child not in seen]
    return order


def rate_nodes(rates: Iterable[Expr]) -> list[Expr]:
    """Return the parts of some rates that vary with their `t`, each after its own parts."""
    nodes = ordered(rates, lambda node: outer_args(node) if node.varies else ())
    return [node for node in nodes if node.varies]


class Rewriter:
    """Rebuilds expressions from the leaves up, applying a rule to each node once."""

    def __init__(self, rule: Callable[[Expr], Expr]) -> None:
        self._rule = rule
        self._done: dict[Expr, Expr] = {}

    def __call__(self, expr: Expr) -> Expr:
        done = self._done
        for node in ordered([expr], lambda node: () if node in done else node.args):
            if node not in done:
                args = tuple(done[argument] for argument in node.args)
                done[node] = self._rule(node if args == node.args else call(node.op, *args))
        return done[expr]


def replace(expr: Expr, changes: Mapping[Expr, Expr]) -> Expr:
    """Return an expression with some of its nodes replaced, wherever they are."""
    return Rewriter(lambda node: changes.get(node, node))(expr)


def replace_in_rate(rate: Expr, leaf: Callable[[Expr], Expr]) -> Expr:
    """Return a rate with its `t` and its stocks replaced, but not those of integrals within it."""
    done: dict[Expr, Expr] = {}
    for node in rate_nodes([rate]):
        if node.args:
            inner = node.args[: node.op in CALCULUS]
            done[node] = call(node.op, *inner, *(done.get(x, x) for x in outer_args(node)))
        else:
            done[node] = leaf(node)
    return done.get(rate, rate)


def at_time(rate: Expr, time: Expr) -> Expr:
    """Return the value of a rate at a time.

    >>> at_time(name("a") * TIME + stock("I"), name("T"))
    +(*(a, T), at(I, T))
    """
    if time is TIME:
        return rate
    return replace_in_rate(rate, lambda leaf: time if leaf is TIME else call("at", leaf, time))


def from_tree(tree: Node, meanings: Mapping[str, Expr]) -> Expr:
    """Return the expression of a formula's tree. `meanings` give every name but `e` and `pi`."""
    if isinstance(tree, Number):
        return number(tree.value)
    if isinstance(tree, Name):
        return meanings.get(tree.id) or number(CONSTANTS[tree.id])
    if tree.op == "^" and tree.args[0] == Name("e") and "e" not in meanings:
        return call("exp", from_tree(tree.args[1], meanings))
    args = [from_tree(argument, meanings) for argument in tree.args]
    return at_time(args[0], args[1]) if tree.op == "at" else call(tree.op, *args)
