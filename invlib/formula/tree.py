"""The syntax tree of a formula."""

from collections.abc import Iterator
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
