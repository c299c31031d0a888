"""The syntax tree of a formula."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias


@dataclass(frozen=True, slots=True)
class Number:
    """A finite number."""

    value: float


@dataclass(frozen=True, slots=True)
class Name:
    """A parameter, a variable or a constant."""

    id: str


@dataclass(frozen=True, slots=True)
class Call:
    """An operation of `evaluation.OPERATIONS`, or one that only a model can evaluate.

    Those are `integral`, of an integrand and two limits, and `at`, of a stock's name and a time.
    The first argument of `if` is a comparison.
    """

    op: str
    args: tuple["Node", ...]


Node: TypeAlias = Number | Name | Call

CALCULUS = frozenset({"integral", "at"})
INEQUALITIES = ("<", "<=", ">", ">=")
COMPARISONS = ("=", *INEQUALITIES)


def walk(tree: Node) -> Iterator[tuple[Node, int]]:
    """Yield every node with the number of operations around it, without recursion."""
    waiting = [(tree, 0)]
    while waiting:
        node, depth = waiting.pop()
        yield node, depth
        if isinstance(node, Call):
            waiting.extend((argument, depth + 1) for argument in node.args)


def join(op: str, items: Sequence[tuple[str, Node]]) -> Node:
    """Combine the operands of a sum, product, min or max, each given with the sign before it.

    Long chains are split in halves, so that a thousand terms still make a shallow tree.
    """
    if len(items) > 6:
        half = len(items) // 2
        return Call(op, (join(op, items[:half]), join(op, items[half:])))
    sign, node = items[0]
    if sign == "-":
        node = Call("neg", (node,))
    elif sign == "/":
        node = Call("/", (Number(1.0), node))
    for sign, operand in items[1:]:
        node = Call(sign, (node, operand))
    return node


def negative(node: Node) -> Node:
    """Return minus a node. A number stays a number."""
    return Number(-node.value) if isinstance(node, Number) else Call("neg", (node,))


def logarithm(argument: Node, base: Node) -> Node:
    """Return the logarithm to a base."""
    return Call("/", (Call("log", (argument,)), Call("log", (base,))))


def choice(tests: Sequence[Node], value: Node, otherwise: Node) -> Node:
    """Return what is `value` where all the tests hold, and `otherwise` elsewhere."""
    for test in reversed(tests):
        value = Call("if", (test, value, otherwise))
    return value
