"""Decide what each boundary condition is for, and in which order things can be found.

A condition that gives a stock's level at some time becomes its *anchor*, from which the stock is
integrated. The other conditions are matched to the unknown times, and to the levels of any stocks
with no anchor, and put in block triangular form: each *block* is a small system of equations that
needs only the blocks before it.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from invlib.engine.algebra import as_line
from invlib.engine.graph import CALCULUS, ZERO, Expr, name, ordered
from invlib.engine.program import is_input
from invlib.engine.relations import components, matching, reach
from invlib.engine.statement import Equation, Statement, Stock
from invlib.errors import InputError


@dataclass(frozen=True)
class Anchor:
    """A time at which a stock's level is known."""

    time: Expr
    level: Expr


@dataclass(frozen=True, eq=False)
class Block:
    """Unknowns that are found together, from as many equations."""

    unknowns: tuple[str, ...]
    equations: tuple[Equation, ...]


@dataclass(frozen=True)
class Order:
    """One time may not come after another. `breach` says that it does."""

    early: Expr
    late: Expr
    breach: str


class Structure:
    """The stocks of a statement with their anchors, and the blocks of its unknowns.

    Attributes:
        origins: The stocks that stand for running integrals, with the time at which each is 0.
        groups: The stocks whose slopes use each other, each group after those that it uses.
        levels: The unknowns that are levels of stocks and not times, each with its stock.
        orders: What keeps every interval forwards, and each condition within its stock's.
    """

    def __init__(self, statement: Statement, origins: Mapping[str, Expr]) -> None:
        self.stocks = {stock.name: stock for stock in statement.stocks}
        self.origins = origins
        self.anchors = {key: Anchor(time, ZERO) for key, time in origins.items()}
        self.groups = components({x.name: sorted(x.slope.stocks) for x in statement.stocks})
        self._refuse_circles()
        rest = self._choose_anchors(statement.equations)
        self.levels = {f"level of {key}": key for key in self.stocks if key not in self.anchors}
        for unknown, key in self.levels.items():
            self.anchors[key] = Anchor(self.stocks[key].start, name(unknown))
        self.unknowns = (*statement.unknowns, *self.levels)
        self.blocks = self._blocks(rest, len(statement.equations))
        self.orders = self._orders(statement.equations)
        self._later: dict[Expr, list[Expr]] = {}
        for order in self.orders:
            self._later.setdefault(order.early, []).append(order.late)

    def precedes(self, early: Expr, late: Expr) -> bool:
        """Say whether one time is at or before another in every admissible policy."""
        if early.op == late.op == "number":
            return bool(early.value <= late.value)
        return late in reach([early], self._later)

    def definition(self, key: str) -> list[Expr]:
        """Return the expressions that fix a stock."""
        stock, anchor = self.stocks[key], self.anchors.get(key)
        own = [stock.slope, stock.start, stock.end]
        return own + ([anchor.time, anchor.level] if anchor else [])

    def inputs(self, exprs: Iterable[Expr]) -> list[Expr]:
        """Return the names, integrals and levels that some expressions and their stocks take."""

        def children(node: Expr) -> Iterable[Expr]:
            if node.op == "stock":
                return self.definition(node.value)
            return () if is_input(node) and not node.varies else node.args

        nodes = ordered(exprs, lambda node: list(children(node)))
        return [node for node in nodes if is_input(node) and not node.varies]

    def unknowns_of(self, *exprs: Expr) -> set[str]:
        """Return the unknowns that must have values before some expressions can be computed."""
        stocks = self._behind(key for expr in exprs for key in expr.reads)
        every = [*exprs, *(expr for key in stocks for expr in self.definition(key))]
        return {key for expr in every for key in expr.names if key in self.unknowns}

    def _behind(self, keys: Iterable[str]) -> set[str]:
        """Return some stocks, with all those that they need."""
        uses = {key: [k for x in self.definition(key) for k in x.reads] for key in self.stocks}
        return reach(keys, uses)

    def _refuse_circles(self) -> None:
        for key, stock in self.stocks.items():
            totals = [x for x in ordered(self.definition(key)) if x.op in CALCULUS]
            looped = key in self._behind(other for x in totals for other in x.reads)
            group = next(group for group in self.groups if key in group)
            if key not in self.origins and (looped or not self.origins.keys().isdisjoint(group)):
                raise InputError(
                    f"stocks.{stock.label}: it is defined in a circle: its slope or its interval "
                    f"uses an integral of {stock.label}, or its level at another time. Give that "
                    "quantity a stock of its own, and a condition that fixes it."
                )

    def _choose_anchors(self, equations: Iterable[Equation]) -> list[Equation]:
        """Anchor as many stocks as possible, and return the equations that are left."""
        rest = list(equations)
        offers = [(equation, *offer) for equation in rest for offer in _offers(equation)]
        # From an empty store, stock is integrated the way in which it grows: the stable way.
        offers.sort(key=lambda x: (x[2].level is not ZERO, bool(x[2].level.reads)))
        for equation, key, anchor in offers:
            if key in self.anchors or not any(equation is other for other in rest):
                continue
            needs = self._behind(anchor.time.reads | anchor.level.reads)
            if key not in needs and self._suits_group(key, anchor, offers):
                self.anchors[key] = anchor
                rest = [other for other in rest if other is not equation]
        return rest

    def _suits_group(
        self, key: str, anchor: Anchor, offers: list[tuple[Equation, str, Anchor]]
    ) -> bool:
        """Coupled stocks are integrated one way: backwards only if all are known at their ends."""
        group = next(group for group in self.groups if key in group)
        if len(group) == 1:
            return True
        ended = {other for _, other, at in offers if at.time is self.stocks[other].end}
        stock = self.stocks[key]
        others = [self.anchors[k].time is self.stocks[k].end for k in group if k in self.anchors]
        backwards = ended >= set(group) and all(others)
        return anchor.time is (stock.end if backwards else stock.start)

    def _felt(self, equation: Equation) -> list[str]:
        """Return the unknowns that can change an equation. A stock's far end does not."""

        def children(node: Expr) -> list[Expr]:
            if node.op == "at":
                anchor = self.anchors[node.args[0].value]
                slope = self.stocks[node.args[0].value].slope
                own = node.args[1] is anchor.time
                return [anchor.level] if own else [node.args[1], anchor.time, anchor.level, slope]
            return self.definition(node.value) if node.op == "stock" else list(node.args)

        names = {x.value for x in ordered([equation.left, equation.right], children)}
        return [unknown for unknown in self.unknowns if unknown in names]

    def _blocks(self, equations: list[Equation], written: int) -> list[Block]:
        choices = {at: self._felt(equation) for at, equation in enumerate(equations)}
        owners = matching(choices)
        if len(owners) < max(len(equations), len(self.unknowns)):
            raise InputError(self._mismatch(equations, choices, owners, written))
        sides = {key: (equations[at].left, equations[at].right) for key, at in owners.items()}
        groups = components({key: sorted(self.unknowns_of(*sides[key])) for key in self.unknowns})
        return [Block(tuple(keys), tuple(equations[owners[k]] for k in keys)) for keys in groups]

    def _mismatch(
        self,
        equations: list[Equation],
        choices: Mapping[int, list[str]],
        owners: Mapping[str, int],
        written: int,
    ) -> str:
        """Name what is loose and what is surplus: the Dulmage-Mendelsohn parts of the matching."""
        stocks = [x.label for key, x in self.stocks.items() if key not in self.origins]
        times = [key for key in self.unknowns if key not in self.levels]
        said = [
            f"model.conditions: each stock ({', '.join(stocks) or 'none'}) and each unknown time "
            f"({', '.join(times) or 'none'}) needs one equation: {len(stocks) + len(times)} in "
            f"all, and there {'is' if written == 1 else 'are'} {written}."
        ]
        users = {
            key: [k for k, at in owners.items() if key in choices[at]] for key in self.unknowns
        }
        loose = reach((key for key in self.unknowns if key not in owners), users)
        if loose:
            words = [
                f"the level of {self.stocks[self.levels[key]].label}" if key in self.levels else key
                for key in self.unknowns
                if key in loose
            ]
            said.append(f"Nothing fixes {' or '.join(words)}, which is loose: add a condition.")
            if free := [key for key in times if key in loose]:
                said.append(f"If {' or '.join(free)} is meant as a decision, put it in [decide].")
        rivals = {
            at: [owners[key] for key in keys if key in owners] for at, keys in choices.items()
        }
        surplus = reach((at for at in choices if at not in owners.values()), rivals)
        if surplus:
            texts = " or ".join(repr(equations[at].text) for at in sorted(surplus))
            said.append(
                f"{texts} is surplus: the other conditions fix all that it uses. Remove one, or "
                "leave a time that it should fix out of [decide] and [parameters]. T is always "
                "decided: if the conditions fix the cycle, give its end another name."
            )
        return " ".join(said)

    def _orders(self, equations: Iterable[Equation]) -> list[Order]:
        real = [stock for key, stock in self.stocks.items() if key not in self.origins]
        orders = [Order(x.start, x.end, f"the interval of {x.label} runs backwards") for x in real]
        for equation in equations:
            for key, time in _levels(equation):
                stock: Stock = self.stocks[key]
                if time is not stock.start and time is not stock.end and key not in self.origins:
                    anchored = time is self.anchors[key].time
                    if anchored or (time.op == "name" and time.value in self.unknowns):
                        breach = f"{equation.text!r} lies outside the interval of {stock.label}"
                        orders += [Order(stock.start, time, breach), Order(time, stock.end, breach)]
        return orders


def _level_nodes(equation: Equation) -> list[Expr]:
    nodes = ordered([equation.left, equation.right], lambda x: () if is_input(x) else x.args)
    return [node for node in nodes if node.op == "at"]


def _levels(equation: Equation) -> list[tuple[str, Expr]]:
    """Return each stock whose level an equation uses, with the time."""
    return [(node.args[0].value, node.args[1]) for node in _level_nodes(equation)]


def _offers(equation: Equation) -> Iterable[tuple[str, Anchor]]:
    """Yield the anchors that come of solving an equation for one of the levels in it."""
    for node in _level_nodes(equation):
        line = as_line(equation.left - equation.right, node)
        if line and line[1] is not ZERO:
            level = equation.right if equation.left is node else (ZERO - line[0]) / line[1]
            yield node.args[0].value, Anchor(node.args[1], level)
