"""Where rates are not smooth in time, as far as their form shows."""

from collections.abc import Iterable
from itertools import product

from invlib.engine.algebra import Line, combine
from invlib.engine.graph import ONE, TIME, ZERO, Expr, call, ordered, rate_nodes

# Kinks past these counts are left to the quadrature, which finds them at more cost.
MAX_PIECES = 16
MAX_BREAKS = 48

_TURNS = {"abs": 2, "floor": 2, "min": 1, "max": 1, "<": 0.7, "<=": 0.7}
_SMOOTH_SUMS = frozenset({"+", "-", "*", "neg"})


class Features:
    """What some rates show of their shape in time.

    Attributes:
        breaks: The times at which a kink, a jump or a singularity may lie.
        steps: The comparisons that change only at those times.
        shifts: Linear arguments such as `t - td` in `sqrt(t - td)`, each with its intercept.
        exponents: The arguments of the exponentials.
    """

    def __init__(self, rates: Iterable[Expr]) -> None:
        nodes = rate_nodes(rates)
        self._pieces: dict[Expr, list[Line]] = {}
        for node in nodes:
            self._pieces[node] = self._linear_pieces(node)
        zeros = {node: self._critical_lines(node) for node in nodes}
        lines = [line for found in zeros.values() for line in found if line[1] is not ZERO]
        times = list(dict.fromkeys((ZERO - intercept) / slope for intercept, slope in lines))
        self.breaks = times[:MAX_BREAKS]
        complete = len(times) <= MAX_BREAKS
        self.steps = [x for x in nodes if x.op in ("<", "<=") and zeros[x] and complete]
        self.shifts = self._shifts(nodes)
        self.exponents = [x.args[0] for x in nodes if x.op == "exp"]
        powers = (x.args for x in nodes if x.op == "^" and x.args[1].varies)
        self.exponents += [exponent * call("log", base) for base, exponent in powers]

    def _of(self, node: Expr) -> list[Line]:
        return self._pieces[node] if node.varies else [(node, ZERO)]

    def _linear_pieces(self, node: Expr) -> list[Line]:
        """Return the lines of which a piecewise linear rate is made, or none if it is curved."""
        if node is TIME:
            return [(ZERO, ONE)]
        if node.op not in {*_SMOOTH_SUMS, "/", "abs", "min", "max", "if"}:
            return []
        sides = [self._of(argument) for argument in node.args[node.op == "if" :]]
        if not all(sides) or (node.op == "if" and not all(map(self._of, node.args[0].args))):
            return []
        if node.op in ("min", "max", "if"):
            lines = sides[0] + sides[1]
        elif node.op in ("neg", "abs"):
            lines = [(-a, -b) for a, b in sides[0]] + (sides[0] if node.op == "abs" else [])
        else:
            combined = [combine(node.op, left, right) for left, right in product(*sides)]
            lines = [] if None in combined else [line for line in combined if line]
        return lines if len(lines) <= MAX_PIECES else []

    def _critical_lines(self, node: Expr) -> list[Line]:
        """Return lines at whose zeros the node may not be smooth, or may have a narrow peak."""
        if node.op in ("min", "max", "<", "<="):
            pairs = product(*map(self._of, node.args))
            return [line for left, right in pairs if (line := combine("-", left, right))]
        if node.op in ("abs", "sqrt", "log") or is_root(node):
            return self._of(node.args[0])
        if node.op == "exp":  # the peak of a bell curve
            squares = (x.args[0] for x in rate_nodes(node.args) if x.op == "^")
            return [line for base in squares for line in self._of(base)]
        return []

    def _shifts(self, nodes: list[Expr]) -> dict[Expr, Expr]:
        def is_line(node: Expr) -> bool:
            return len(self._of(node)) == 1

        curved = [x for x in nodes if x.op not in _SMOOTH_SUMS and x not in self.steps]
        inner = ordered(
            (argument for node in curved if not is_line(node) for argument in node.args),
            lambda x: (
                x.args if x in self._pieces and x.op in _SMOOTH_SUMS and not is_line(x) else ()
            ),
        )
        lines = {x: self._of(x)[0][0] for x in inner if x in self._pieces and is_line(x)}
        return {node: intercept for node, intercept in lines.items() if intercept is not ZERO}


def is_root(node: Expr) -> bool:
    """Say whether this is a power whose exponent may not be a whole number."""
    exponent = node.args[-1] if node.op == "^" else ONE
    return not (exponent.op == "number" and exponent.value.is_integer())


def may_undulate(exprs: Iterable[Expr]) -> bool:
    """Say whether expressions can have waves, steps or bumps, and not only broad trends."""
    bends: set[Expr] = set()  # these hold the (t - 3)^2 of a bell, or the exp(5 - t) of a step
    shifted: set[Expr] = set()
    turns = 0.0  # a ramp turns once, and a bump twice. A jump may be only the start of decay.
    for node in ordered(exprs):
        turns += _TURNS.get(node.op, 0) * node.varies
        if node.op in ("sin", "cos") or turns >= 2:
            return True
        if node.op in ("exp", "/", "^") and node.args[-1] in bends:
            return True
        if node.op == "-" or not shifted.isdisjoint(node.args):
            shifted.add(node)
        if (node.op in ("^", "exp") and node.args[0] in shifted) or not bends.isdisjoint(node.args):
            bends.add(node)
    return False
