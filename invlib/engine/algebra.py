"""What can be read from an expression: linear parts, derivatives, signs and rounding errors."""

from collections.abc import Collection
from typing import TypeAlias

from invlib.engine.graph import (
    CALCULUS,
    ONE,
    ZERO,
    Expr,
    Rewriter,
    call,
    number,
    ordered,
    outer_args,
    rate_nodes,
    total,
)

Line: TypeAlias = tuple[Expr, Expr]
"""The intercept and the slope of an expression that is linear in some variable."""

MAX_TERMS = 32  # an integrand with more terms than this is integrated whole
_DIFFERENCE = number(1e-7)  # the relative step for a function with no rule of differentiation


def combine(op: str, left: Line, right: Line) -> Line | None:
    """Return the sum, difference, product or quotient of two lines, if it is a line."""
    if op in ("+", "-"):
        return call(op, left[0], right[0]), call(op, left[1], right[1])
    if op in ("*", "/") and right[1] is ZERO:
        return call(op, left[0], right[0]), call(op, left[1], right[0])
    return combine(op, right, left) if op == "*" and left[1] is ZERO else None


def as_line(expr: Expr, variable: Expr) -> Line | None:
    """Return (a, b) such that expr = a + b * variable, or None. The variable may be any node.

    >>> from invlib.engine.graph import name
    >>> x = name("x")
    >>> as_line(name("a") * (ONE + x), x), as_line(x * x, x)
    ((a, a), None)
    """
    children = outer_args if variable.varies else lambda node: node.args
    lines: dict[Expr, Line | None] = {variable: (ZERO, ONE)}  # of the nodes that use the variable
    for node in ordered([expr], lambda node: () if node is variable else children(node)):
        if node is variable or not any(argument in lines for argument in children(node)):
            continue
        sides = [line for x in node.args if (line := lines.get(x, (x, ZERO)))]
        if len(sides) < len(node.args) or node.op in CALCULUS:
            lines[node] = None
        elif node.op == "neg":
            lines[node] = -sides[0][0], -sides[0][1]
        elif node.op == "if" and node.args[0] not in lines:
            case = node.args[0]
            lines[node] = (
                call("if", case, sides[1][0], sides[2][0]),
                call("if", case, sides[1][1], sides[2][1]),
            )
        else:
            lines[node] = combine(node.op, *sides) if len(sides) == 2 else None
    return lines.get(expr, (expr, ZERO))


def as_polynomial(rate: Expr, variable: Expr) -> dict[int, Expr] | None:
    """Return the coefficient of each power of a stock, if the rate is made of sums and products.

    >>> from invlib.engine.graph import stock
    >>> as_polynomial(stock("W") * (ONE - stock("W")), stock("W"))
    {1: 1.0, 2: -1.0}
    """
    found: dict[Expr, dict[int, Expr] | None] = {variable: {1: ONE}}
    for node in rate_nodes([rate]):
        if node is variable or variable.value not in node.stocks:
            continue
        left, right = (found.get(x, {0: x}) for x in (node.args[0], node.args[-1]))
        terms: list[tuple[int, Expr]] = []
        if left and right and node.op in ("+", "-", "neg"):
            terms = list(left.items()) if node.op != "neg" else []
            terms += [(k, x if node.op == "+" else -x) for k, x in right.items()]
        elif left and right and (node.op == "*" or (node.op == "/" and list(right) == [0])):
            terms = [
                (j + k, call(node.op, x, y)) for j, x in left.items() for k, y in right.items()
            ]
        powers = sorted({k for k, _ in terms})
        found[node] = {j: total(x for k, x in terms if k == j) for j in powers} or None
    return found.get(rate)


def derivative(rate: Expr, variable: Expr) -> Expr:
    """Return the partial derivative of a rate by one of its stocks."""
    slopes = {variable: ONE}
    for node in rate_nodes([rate]):
        if node.args and node.op not in CALCULUS and variable.value in node.stocks:
            slopes[node] = _chain_rule(node, [slopes.get(x, ZERO) for x in node.args])
    return slopes.get(rate, ZERO)


def _chain_rule(node: Expr, slopes: list[Expr]) -> Expr:
    x, y, dx, dy = node.args[0], node.args[-1], slopes[0], slopes[-1]
    match node.op:
        case "+" | "-" | "neg":
            return call(node.op, *slopes)
        case "*":
            return dx * y + x * dy
        case "/":
            return (dx - node * dy) / y
        case "^":
            return y * call("^", x, y - ONE) * dx + node * call("log", x) * dy
        case "exp":
            return node * dx
        case "log":
            return dx / x
        case "sqrt":
            return dx / (number(2) * node)
        case "min" | "max":
            return call("if", call("<" if node.op == "min" else ">", x, y), dx, dy)
        case "if":
            return call("if", x, slopes[1], dy)
        case "<" | "<=" | "floor":
            return ZERO
    step = _DIFFERENCE * (ONE + call("abs", x))
    return (call(node.op, x + step) - node) / step * dx


def magnitude(expr: Expr, deep: bool = False) -> Expr:
    """Return the expression with no cancellation: its rounding error is in proportion to this.

    A `deep` magnitude also follows errors through denominators, powers and exponentials, as
    |f(x)| + |f'(x)| magnitude(x).
    """
    sizes: dict[Expr, Expr] = {}
    for node in ordered([expr], lambda node: () if node.op in CALCULUS else node.args):
        parts = [sizes.get(argument, ZERO) for argument in node.args]
        size = call("size", node)
        if node.op in ("+", "-", "*"):
            size = call("*" if node.op == "*" else "+", *parts)
        elif node.op in ("neg", "unless rounding"):
            size = parts[0]
        elif node.op == "if":
            size = call("if", node.args[0], *parts[1:])
        elif node.op == "/":
            size = (parts[0] + size * parts[1] if deep else parts[0]) / call("size", node.args[1])
        elif deep and node.op == "exp":
            size = size * (ONE + parts[0])
        elif deep and node.op in ("^", "sqrt"):
            power = call("size", node.args[1]) if node.op == "^" else ONE
            base = call("max", call("size", node.args[0]), number(1e-300))
            size = size * (ONE + power * parts[0] / base)
        sizes[node] = size
    return sizes[expr]


def without_rounding(expr: Expr, among: Collection[str] | None = None) -> Expr:
    """Return an expression in which a difference of totals that is mere rounding is exactly 0.

    At the price that chokes off demand, a - b p must not be a tiny rate, which an endless cycle
    would blow up. With `among`, only differences of those inputs are treated so.
    """

    def rule(node: Expr) -> Expr:
        if node.op != "-" or node.varies:
            return node
        if among is not None and (node.reads or not node.names.issubset(among)):
            return node
        return call("unless rounding", node, magnitude(node))

    return Rewriter(rule)(expr)


def is_never_negative(expr: Expr, nonnegative: Collection[Expr]) -> bool:
    """Say whether its form proves expr >= 0, given that t, stocks and some of its parts are."""
    proved = set(nonnegative)
    for node in ordered([expr], outer_args):
        signs = [argument in proved for argument in node.args]
        if (
            (node.op == "number" and node.value >= 0)
            or node.op in ("t", "exp", "abs")
            or (node.op == "stock" and node is not expr)
            or (node.op in ("+", "*", "/", "min", "sqrt", "floor") and all(signs))
            or (node.op == "max" and any(signs))
            or (node.op == "^" and signs[0])
            or (node.op == "if" and all(signs[1:]))
        ):
            proved.add(node)
    return expr in proved


def keeps_its_sign(rate: Expr) -> bool:
    """Say whether a rate's form proves that it has one sign, if t and all names are positive."""
    signs: dict[Expr, int] = {}  # 0 where it is not known
    for node in ordered([rate], outer_args):
        own = [signs.get(argument, 0) for argument in node.args if argument is not ZERO]
        if node.op == "-" and node.args[1] is not ZERO:
            own[-1] = -own[-1]
        if node.op == "number":
            signs[node] = 1 if node.value > 0 else -1
        elif not node.args or node.op in ("exp", "abs", "sqrt"):
            signs[node] = 1
        elif node.op in ("*", "/", "neg"):
            signs[node] = own[0] * (own[1] if len(own) > 1 else -1)
        elif node.op in ("+", "-", "if", "min", "max") and len(set(own[node.op == "if" :])) == 1:
            signs[node] = own[-1]
        elif node.op == "^" and own[0] > 0:
            signs[node] = 1
    return bool(signs.get(rate))


def separate(rate: Expr) -> list[tuple[Expr, Expr]]:
    """Write a rate as a sum of terms (factor, core), where each factor is a total.

    Sums are opened where they hold a stock, so that each stock can be integrated by itself, and
    one integral of it serves every cost.

    >>> from invlib.engine.graph import TIME, name, stock
    >>> separate(name("h") * (stock("A") + stock("B") * (ONE + TIME)))
    [(h, A), (h, *(B, +(1.0, t)))]
    """
    terms: dict[Expr, list[tuple[Expr, Expr]]] = {}
    for node in rate_nodes([rate]):
        sides = [terms.get(argument, [(argument, ONE)]) for argument in node.args]
        found = [(ONE, node)]
        if node.op == "neg":
            found = [(-factor, core) for factor, core in sides[0]]
        elif node.op in ("+", "-") and node.stocks:
            found = sides[0] + [(-f if node.op == "-" else f, core) for f, core in sides[1]]
        elif node.op == "*" or (node.op == "/" and len(sides[1]) == 1):
            found = [
                (call(node.op, f, g), call(node.op, left, right))
                for f, left in sides[0]
                for g, right in sides[1]
            ]
        terms[node] = found if len(found) <= MAX_TERMS else [(ONE, node)]
    return terms.get(rate, [(rate, ONE)])


def vanishing_stocks(rate: Expr) -> frozenset[str]:
    """Return stocks that are factors of the rate: it is 0 wherever one of them is."""
    factors = ordered([rate], lambda node: node.args[: {"*": 2, "/": 1}.get(node.op, 0)])
    return frozenset(node.value for node in factors if node.op == "stock")
