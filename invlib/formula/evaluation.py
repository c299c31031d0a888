"""A syntax tree to a function of arrays.

Everything is a NumPy float, so overflow and division by zero give inf or nan, and never an
exception or a huge integer.
"""

import operator
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from invlib.errors import InputError
from invlib.formula.tree import CALCULUS, Call, Name, Node, Number

Value: TypeAlias = NDArray[np.float64] | np.float64
Function: TypeAlias = Callable[[Mapping[str, Value]], Value]

CONSTANTS = {"e": np.float64(np.e), "pi": np.float64(np.pi)}

# A NumPy function of one argument that is added here can be written in any formula.
OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "min": np.minimum,
    "max": np.maximum,
    "neg": operator.neg,
    "exp": np.exp,
    "log": np.log,
    "sqrt": np.sqrt,
    "sin": np.sin,
    "cos": np.cos,
    "abs": np.abs,
    "floor": np.floor,
    "ceil": np.ceil,
    "=": operator.eq,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "if": lambda holds, then, otherwise: np.asarray(np.where(holds, then, otherwise))[()],
}

# Products are several times faster than a general power.
_POWERS: dict[float, Callable[[Value], Value]] = {
    2: lambda x: x * x,
    3: lambda x: x * x * x,
    4: lambda x: np.square(x * x),
}


def compile_tree(node: Node) -> Function:
    """Return a closure that evaluates a tree, given float values for its names."""
    match node:
        case Number(value):
            number = np.float64(value)
            return lambda _: number
        case Name(name) if name in CONSTANTS:
            constant = CONSTANTS[name]
            return lambda values: values.get(name, constant)
        case Name(name):
            return operator.itemgetter(name)
        case Call("^", (Name("e"), exponent)):
            power = compile_tree(exponent)
            return lambda v: v["e"] ** power(v) if "e" in v else np.exp(power(v))
        case Call("^", (base, Number(value))) if value in _POWERS:
            return _apply(_POWERS[value], compile_tree(base))
        case Call(op) if op in CALCULUS:
            return _needs_model
        case _:
            return _apply(OPERATIONS[node.op], *map(compile_tree, node.args))


def _needs_model(_: Mapping[str, Value]) -> Value:
    raise InputError("Only a model can evaluate an integral, or a stock at a given time.")


def _apply(operation: Callable[..., Value], *arguments: Function) -> Function:
    match arguments:
        case (operand,):
            return lambda values: operation(operand(values))
        case (left, right):
            return lambda values: operation(left(values), right(values))
        case _:
            return lambda values: operation(*(argument(values) for argument in arguments))
