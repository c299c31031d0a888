"""Where the kernel keeps each node's value, and the instructions that compute it."""

import ctypes
from collections.abc import Callable, Container, Iterable, Sequence
from functools import cache
from typing import Any, Protocol

import numpy as np

from invlib import kernel
from invlib.engine.graph import Expr, ordered
from invlib.engine.program import is_input
from invlib.engine.structure import Structure
from invlib.kernel import Record
from invlib.numeric.arrays import Floats

NOWHERE = -1
"""Stands for a slot that is not needed."""

_PRODUCTS = {2: "^2", 3: "^3", 4: "^4"}  # several times faster than a general power


@cache
def operations() -> dict[str, int]:
    """Return the code of each operation in kernel/engine/program.c."""
    names = kernel.library().invlib_operations
    names.restype = ctypes.c_char_p
    return {name: code for code, name in enumerate(names().decode().split(","))}


def instruction(node: Expr, operand: Callable[[Expr], int]) -> list[int]:
    """Return the words that compute a node from its arguments."""
    op, args = node.op, node.args
    if op == "^" and args[1].op == "number":
        op = _PRODUCTS.get(args[1].value, op)
    x = operand(args[0])
    y = operand(args[1]) if len(args) > 1 else x
    return [operations()[op], operand(node), x, y, operand(args[2]) if len(args) > 2 else 0]


class Layout:
    """Gives each node of one system a slot in the kernel's table. The inputs have the first."""

    def __init__(self, inputs: Iterable[Expr]) -> None:
        self._slots = {node: at for at, node in enumerate(inputs)}
        self.steps = 0

    def slot(self, node: Expr) -> int:
        """Return the place of a node's value."""
        return self._slots.setdefault(node, len(self._slots))

    def slots(self, nodes: Iterable[Expr]) -> list[int]:
        """Return the places of several."""
        return [self.slot(node) for node in nodes]

    def table(self) -> Floats:
        """Return a table that holds the numbers, and NaN in every other slot so far."""
        return np.array([node.value if node.op == "number" else np.nan for node in self._slots])

    def program(self, outputs: Iterable[Expr], given: Container[Expr] = ()) -> list[int]:
        """Return what computes some nodes from the inputs, and from other nodes that are given."""
        nodes = ordered(outputs, lambda node: () if node in given or is_input(node) else node.args)
        words = []
        for node in nodes:
            if node.args and not (node in given or is_input(node)):
                words += instruction(node, self.slot)
        return words

    def step(self, kind: str, inputs: Sequence[Expr], outputs: Sequence[Expr]) -> dict[str, Any]:
        """Return the first fields of a step's record."""
        self.steps += 1
        return {
            "run": kernel.address_of(kind),
            "number": self.steps - 1,
            "inputs": self.slots(inputs),
            "outputs": self.slots(outputs),
        }


class Context(Protocol):
    """What the parts of a plan may ask of their system."""

    structure: Structure
    layout: Layout

    def plan(self, targets: Sequence[Expr], given: Sequence[Expr] = ()) -> Record:
        """Return a plan that computes the targets."""

    def unreal(self, node: Expr) -> int:
        """Return the fault of an operation that gives no real number."""

    def overflow(self, stock: str) -> int:
        """Return the fault of a stock that grows beyond floating-point numbers."""


def unreal_sources(
    expr: Expr, operand: Callable[[Expr], int | None], context: Context
) -> list[int]:
    """Return the words for the parts of an expression that can make NaN of finite arguments."""
    words: list[int] = []
    for node in ordered([expr], lambda node: () if is_input(node) else node.args):
        if node.op in ("/", "^", "sqrt", "log"):
            found = [at for x in (node, *node.args) if (at := operand(x)) is not None]
            if len(found) > len(node.args):
                words += [*found[:2], found[-1], context.unreal(node)]
    return words
