"""Arithmetic on arrays, for what is worked out from the parameters before any policy is tried."""

from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

import numpy as np

from invlib.engine.graph import CALCULUS, Expr, ordered
from invlib.formula.evaluation import OPERATIONS
from invlib.numeric.arrays import EPSILON

Table: TypeAlias = dict[Expr, Any]
"""The values of nodes: NumPy scalars, or arrays whose last axis runs over the policies."""

_OPERATIONS: dict[str, Callable[..., Any]] = OPERATIONS | {
    "case": lambda natural, held: np.where(np.isnan(held), natural, held),  # see cases.py
    "expm1": np.expm1,
    "size": np.abs,  # an abs that makes no switch
    "positive": lambda x: (x > 0) * 1.0,  # a comparison that makes no switch
    "unless rounding": lambda x, size: x * (abs(x) >= 2 * EPSILON * size),
}
# Products are several times faster than a general power.
_POWERS: dict[float, Callable[[Any, Any], Any]] = {
    2: lambda x, _: x * x,
    3: lambda x, _: x * x * x,
    4: lambda x, _: np.square(x * x),
}


def is_input(node: Expr) -> bool:
    """Say whether arithmetic cannot give a node, so that a program must be handed its value."""
    return node.op in CALCULUS or node.op in ("name", "t", "stock")


class Program:
    """Computes some nodes from the inputs.

    Attributes:
        inputs: The nodes that must be in the table when it runs.

    >>> from invlib.engine.graph import ONE, name
    >>> x = name("x")
    >>> Program([x * x + ONE]).run({x: np.float64(3)})[x * x + ONE]
    np.float64(10.0)
    """

    def __init__(self, outputs: Iterable[Expr]) -> None:
        nodes = ordered(outputs, lambda node: () if is_input(node) else node.args)
        self._numbers = {node: node.value for node in nodes if node.op == "number"}
        self.inputs = [node for node in nodes if is_input(node)]
        self._steps = [(x, _function(x), x.args) for x in nodes if x.args and not is_input(x)]

    def run(self, table: Table) -> Table:
        """Add the outputs to the table, and return it."""
        table.update(self._numbers)
        for node, function, args in self._steps:
            if len(args) == 2:
                table[node] = function(table[args[0]], table[args[1]])
            else:
                table[node] = function(*[table[argument] for argument in args])
        return table


def _function(node: Expr) -> Callable[..., Any]:
    if node.op == "^" and node.args[1].op == "number" and node.args[1].value in _POWERS:
        return _POWERS[node.args[1].value]
    return _OPERATIONS[node.op]
