"""The cases of a model: where a comparison or a `floor` of totals makes it change its form.

Each such place is a *switch* with a whole value, and the values of all the switches name a
*piece*. A search can hold the switches at one piece, within which the loss is smooth, and keep to
it by two margins for each switch: one for its value falling, and one for it rising.
"""

from dataclasses import dataclass, replace

from invlib.engine.algebra import magnitude
from invlib.engine.graph import ONE, ZERO, Expr, Rewriter, call, name, number, ordered
from invlib.engine.statement import Statement
from invlib.numeric.evaluation import TIE

_CLEAR = number(3 * TIE)  # a strict inequality is aimed at with this much to spare


@dataclass(frozen=True)
class Margin:
    """A quantity that an optimum should keep at 0 or more, and that holds down to `-slack`."""

    value: Expr
    slack: Expr


@dataclass(frozen=True)
class Switch:
    """The input that holds a switch, its value, and its margins against falling and rising.

    It `counts` if it is a floor, and `jumps` unless it is the mere kink of a min or a max.
    """

    held: Expr
    value: Expr
    margins: tuple[Margin, Margin]
    counts: bool = False
    jumps: bool = True


def inequality(low: Expr, high: Expr, strict: bool) -> Margin:
    """Return the margin of low <= high, or of low < high."""
    size = magnitude(low) + magnitude(high)
    spare = _CLEAR * size + number(1e-300) if strict else ZERO
    return Margin(high - low - spare, number(TIE) * size)


def with_switches(statement: Statement) -> tuple[Statement, list[Switch]]:
    """Return the statement with ties allowed for, and the switches that decisions can move."""
    moving = statement.decisions | set(statement.unknowns)
    switches: dict[Expr, Switch] = {}

    def rule(node: Expr) -> Expr:
        if node.varies or node.op not in ("<", "<=", "floor", "min", "max", "abs"):
            return node
        held = name(f"switch {len(switches)}")
        if not (node.reads or node.names & moving):
            return _tied(node) if node.op in ("<", "<=", "floor") else node
        if node.op == "abs":
            return rule(call("max", node.args[0], -node.args[0]))
        case = call("<=", *node.args) if node.op in ("min", "max") else node
        if case not in switches:
            switch = (_steps if node.op == "floor" else _choice)(case, held)
            switches[case] = replace(switch, jumps=case is node)
        value = switches[case].value
        if node.op in ("min", "max"):
            return call("if", value, *node.args[:: 1 if node.op == "min" else -1])
        return value

    changed = statement.rewritten(Rewriter(rule))
    shaping = set(ordered(changed.shaping()))
    return changed, [switch for switch in switches.values() if switch.value in shaping]


def _tied(node: Expr) -> Expr:
    if node.op == "floor":
        return call("floor", node.args[0] + number(TIE) * magnitude(node.args[0]))
    low, high = node.args
    slack = inequality(low, high, False).slack
    return call(node.op, low + slack, high) if node.op == "<" else call("<=", low, high + slack)


def _choice(comparison: Expr, held: Expr) -> Switch:
    (low, high), strict = comparison.args, comparison.op == "<"
    value = call("case", _tied(comparison), held)
    true, false = inequality(low, high, strict), inequality(high, low, not strict)
    stays_true = Margin(call("if", value, true.value, ONE), true.slack)
    stays_false = Margin(call("if", value, ONE, false.value), false.slack)
    return Switch(held, value, (stays_true, stays_false))


def _steps(floor: Expr, held: Expr) -> Switch:
    value, x = call("case", _tied(floor), held), floor.args[0]
    return Switch(
        held, value, (inequality(value, x, False), inequality(x, value + ONE, True)), True
    )
