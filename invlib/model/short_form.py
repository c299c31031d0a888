"""The short form: the keys of a cycle, written out as stocks, conditions and an objective.

With D the demand, P the production, theta the deterioration and b the share that waits:

    making       I' = P - D - theta I    from the start, when I = 0, until production_time
    running down I' = -D - theta I       until stockout_time, when I = 0
    short        B' = b D                from stockout_time, when B = 0, until restart_time or T
    catching up  B' = D - P              until T, when B = 0

Each cost is an integral over those phases or a payment at an instant, discounted by exp(-r t).
"""

from dataclasses import dataclass

from invlib.engine import Equation, Rule, Statement, Stock
from invlib.engine.algebra import magnitude, without_rounding
from invlib.engine.graph import (
    CALCULUS,
    ONE,
    TIME,
    ZERO,
    Expr,
    Rewriter,
    at_time,
    call,
    name,
    number,
    ordered,
    replace_in_rate,
    stock,
    total,
)
from invlib.errors import InputError
from invlib.formula import Formula
from invlib.model.keys import PARTS, QUANTITIES
from invlib.model.meanings import Form, Meanings, relation
from invlib.numeric.evaluation import TIE

LAST_ORDER = "last order"
"""The input that is 1 for a schedule's last cycle, if it must pay for the order that ends it."""

NEGATIVE_DEMAND = "demand is negative"
_SHORTFALL = "production falls short of demand, so the stock is negative"
_UNCLEARED = "production falls short of demand, so the backlog cannot be cleared"
_BAD_SHARE = "the backlog share is outside 0 to 1"

_MOVE_STOCK = ("demand", "deterioration", "deterioration_starts", "production", "backlog")
_ADVICE = {
    "production_time": "needs a model with production",
    "restart_time": "needs a model with production and a backlog",
    "cycle_start": "needs a model with a schedule",
    "cycles": "cannot be used here: divide the horizon by T instead",
}


@dataclass(frozen=True)
class _Phase:
    """A stock or a backlog over its interval, with the rates that apply there."""

    stock: Stock
    demand: Expr
    served: Expr
    supply: Expr = ZERO

    @property
    def level(self) -> Expr:
        return stock(self.stock.name)

    def integral(self, rate: Expr) -> Expr:
        return call("integral", rate, self.stock.start, self.stock.end)

    def at(self, time: Expr) -> Expr:
        return call("at", self.level, time)

    def rule(self, rate: Expr, breach: str, from_zero: bool = False) -> Rule:
        if not rate.varies:
            return Rule(rate, ZERO, ZERO, breach)
        return Rule(rate, self.stock.start, self.stock.end, breach, from_zero)


def state(form: Form) -> tuple[Statement, Meanings, Rewriter]:
    """Return a model's statement, what its names mean, and what puts phases in the place of I."""
    cycle = _Cycle(form)
    return cycle.statement(), cycle.meanings, Rewriter(cycle.spelt_out)


class _Cycle:
    def __init__(self, form: Form) -> None:
        self.form, self.formulas = form, dict(form.formulas)
        self.makes, self.waits = "production" in self.formulas, "backlog" in self.formulas
        # A parameter with one of the newer names keeps its meaning, so these two are set apart.
        self.start = name("the cycle_start") if form.schedule else ZERO
        self.end = name("T")
        self.stockout = name("stockout_time") if self.waits else self.end
        self.stop = name("production_time") if self.makes else self.start
        self.restart = name("the restart_time") if self.makes and self.waits else self.end
        variables = {"t": TIME, "T": self.end, "stockout_time": self.stockout, "I": stock("I")}
        variables |= {key: name(key) for key in QUANTITIES}
        variables |= {"production_time": self.stop} if self.makes else {}
        variables |= {"restart_time": self.restart} if self.makes and self.waits else {}
        variables |= {"cycle_start": self.start} if form.schedule else {}
        self.meanings = Meanings(form, variables, _ADVICE)
        self.rates = {key: self._rate(key, x) for key, x in self.formulas.items()}
        for condition in form.conditions:
            if relation(condition) == "=":
                raise InputError(
                    f"model.conditions: '{condition}' is surplus: the short form fixes its own "
                    "stock, and takes only inequalities. To hold a total at a value, give it to "
                    "solve, as in --at order_quantity=100."
                )
        self.decay = self.rates.get("deterioration", ZERO)
        if "deterioration_starts" in self.rates:
            started = call(">=", TIME, self.rates["deterioration_starts"])
            self.decay = call("if", started, self.decay, ZERO)
        self.held, self.short = self._stock_phases(), self._shortage_phases()
        self.quantities = self._quantities()

    def _rate(self, key: str, formula: Formula) -> Expr:
        """Translate a key, and refuse what it may not use."""
        where, meanings = f"model.{key}", self.meanings
        rate = meanings.of(formula, where)

        def refuse(word: str, rule: str) -> InputError:
            return InputError(f"{where}: {word!r} cannot be used here: {rule}.")

        def culprit(*nodes: Expr) -> str:
            """Return the term or the variable through which the formula uses one of the nodes."""
            terms = sorted(formula.names & meanings.terms.keys())
            through = (x for x in terms if set(nodes) & set(ordered([meanings.terms[x]])))
            return next(through, "t" if nodes[0] is TIME else nodes[0].value or "I")

        if key in ("horizon", "discount_rate"):
            words = [x for x in ordered([rate]) if x.op in ("t", "stock", "name")]
            if moving := [x for x in words if x.value not in self.form.inputs]:
                word = culprit(moving[0]).removeprefix("the ")
                raise refuse(word, "it may depend on parameters only")
            return rate
        if key != "demand" and rate.stocks:
            rule = "only demand may depend on the stock. Integrate it, or use the long form"
            raise refuse(culprit(stock("I")), rule)
        if key == "deterioration_starts" and rate.varies:
            raise refuse(culprit(TIME), "it may depend on parameters and the policy only")
        instant = key in ("ordering_cost", "other_cost") and not self.form.schedule
        if instant and rate.varies and meanings.rates_in(formula, meanings.terms):
            raise InputError(meanings.not_a_total(formula, where))
        if key not in _MOVE_STOCK:
            return rate
        totals = [
            x for x in ordered([rate]) if x.value in QUANTITIES or (x.op in CALCULUS and x.reads)
        ]
        if totals:
            word = culprit(*totals)
            raise refuse(
                word, f"that is a circle, since {key} moves the stock and the stock fixes {word}"
            )
        meanings.labels.append((key, rounded := without_rounding(rate)))
        return rounded

    def _demand(self, level: Expr) -> Expr:
        return replace_in_rate(self.rates["demand"], lambda leaf: leaf if leaf is TIME else level)

    def _level_with_demand(self, supply: Expr) -> Expr:
        """Return a production rate that is exactly the demand where only rounding parts them.

        A rule lets so small a shortfall pass. Over an endless cycle it would add up to a negative
        stock, whose cost is an income without limit.
        """
        demand = self._demand(ZERO)
        if supply is ZERO or (gap := supply - demand).varies:
            return supply
        clear = call("unless rounding", gap, number(8) * magnitude(gap, deep=True))
        return call("if", call("positive", call("size", clear)), supply, demand)

    def _stock_phases(self) -> list[_Phase]:
        def phase(key: str, start: Expr, end: Expr, supply: Expr) -> _Phase:
            demand = self._demand(stock(key))
            slope = self._level_with_demand(supply) - demand - self.decay * stock(key)
            return _Phase(Stock(key, start, end, slope, "I"), demand, demand, supply)

        down = phase("running down", self.stop, self.stockout, ZERO)
        if not self.makes:
            return [down]
        return [phase("making", self.start, self.stop, self.rates["production"]), down]

    def _shortage_phases(self) -> list[_Phase]:
        if not self.waits:
            return []
        demand = self._demand(ZERO)
        waiting = demand * self.rates["backlog"]
        short = _Phase(
            Stock("short", self.stockout, self.restart, waiting, "backlog"), demand, waiting
        )
        if not self.makes:
            return [short]
        supply = self.rates["production"]
        slope = demand - self._level_with_demand(supply)
        catching_up = Stock("catching up", self.restart, self.end, slope, "backlog")
        return [short, _Phase(catching_up, demand, demand, supply)]

    def _quantities(self) -> dict[str, Expr]:
        held, short = self.held, self.short
        backlog = short[0].at(self.restart) if short else ZERO
        peak = held[0].at(self.start)
        ordered_units = peak + backlog
        if self.makes:
            peak = call("highest", held[0].level, self.start, self.stop)
            ordered_units = total(x.integral(x.supply) for x in held + short)
        return {
            "order_quantity": ordered_units,
            "max_stock": peak,
            "max_backlog": backlog,
            "deteriorated": total(x.integral(self.decay * x.level) for x in held),
            "lost_sales": total(x.integral(self._lost(x)) for x in short[:1]),
        }

    def _lost(self, phase: _Phase) -> Expr:
        return phase.demand * (ONE - self.rates["backlog"])

    def spelt_out(self, node: Expr) -> Expr:
        """Replace I by its phases, and each quantity by its expression."""
        if node.op == "name" and node.value in QUANTITIES:
            return self.quantities[node.value]
        if node is stock("I"):
            return total(x.level for x in self.held)
        if node.op == "at" and node.args[0].op != "stock":
            making, down, time = *self.held, node.args[1]
            if time in (self.stop, self.start):
                return making.at(time)
            return call("if", call("<", time, self.stop), making.at(time), down.at(time))
        return node

    def _equations(self) -> list[Equation]:
        held, short = self.held, self.short
        equations = [Equation(held[-1].at(self.stockout), ZERO, "I(stockout_time) = 0")]
        if short:
            equations.append(Equation(short[0].at(self.stockout), ZERO, "no backlog at first"))
        for phases, empty, meet, failure in (
            (held, (0, self.start), self.stop, _SHORTFALL),
            (short, (1, self.end), self.restart, _UNCLEARED),
        ):
            if len(phases) == 2:
                equations.append(Equation(phases[empty[0]].at(empty[1]), ZERO, "an empty store"))
                equations.append(
                    Equation(phases[0].at(meet), phases[1].at(meet), "balance", failure)
                )
        return equations

    def _rules(self) -> list[Rule]:
        held, short, rules = self.held, self.short, []
        if self.makes:
            surplus = held[0].supply - self._demand(ZERO)
            rules.append(Rule(at_time(surplus, self.start), ZERO, ZERO, _SHORTFALL))
            if surplus.varies:
                rules.append(held[0].rule(held[0].level, _SHORTFALL))
                rules += [x.rule(x.level, _UNCLEARED) for x in short[1:]]
                # This says as much for the end of the cycle, in a way that a search can follow.
                spare = (
                    surplus * (self.end - self.stockout) + number(TIE) * held[0].supply * self.end
                )
                rules += [Rule(at_time(spare, self.end), ZERO, ZERO, _UNCLEARED) for _ in short[1:]]
            rules += [
                x.rule(x.supply, "the production rate is negative") for x in held[:1] + short[1:]
            ]
        if short:
            share = self.rates["backlog"]
            rules += [short[0].rule(x, _BAD_SHARE) for x in (share, ONE - share)]
        anew = not self.form.schedule
        rules += [x.rule(self.decay, "the deterioration rate is negative", anew) for x in held]
        rules += [x.rule(x.demand, NEGATIVE_DEMAND, anew) for x in held + short]
        return list(dict.fromkeys(rules))

    def _parts(self) -> dict[str, Expr]:
        """Return the present value of each cost of one cycle, and of its revenue."""
        rate = self.rates.get("discount_rate")
        discount = call("exp", -rate * TIME) if rate else ONE
        price = {part: self.rates.get(key, ZERO) * discount for part, key in PARTS.items()}
        held, short, backlog = self.held, self.short, self.quantities["max_backlog"]
        if self.makes:
            purchase = total(x.integral(price["purchase"] * x.supply) for x in held + short)
        else:
            purchase = at_time(price["purchase"], self.start) * held[0].at(self.start)
            purchase += at_time(price["purchase"], self.end) * backlog
        parts = {
            "ordering": at_time(price["ordering"], self.start),
            "other": at_time(price["other"], self.start),
            "purchase": purchase,
            "holding": total(x.integral(price["holding"] * x.level) for x in held),
            "shortage": total(x.integral(price["shortage"] * x.level) for x in short),
            "deterioration": total(
                x.integral(price["deterioration"] * (self.decay * x.level)) for x in held
            ),
            "lost_sales": total(x.integral(price["lost_sales"] * self._lost(x)) for x in short[:1]),
            "revenue": total(x.integral(price["revenue"] * x.served) for x in held + short),
        }
        if (
            self.makes
        ):  # beyond the edge at which production cannot stop in time, nothing more sells
            late = self.stop - self.stockout
            sales = at_time(price["revenue"] * self._demand(ZERO), self.stockout)
            parts["revenue"] -= call("if", call("positive", late), late * sales, ZERO)
        parts = {part: self._weighted(x) for part, x in parts.items() if PARTS[part] in self.rates}
        if short and not self.makes and "horizon" in self.rates and "ordering" in parts:
            waits = call("positive", backlog + at_time(self.rates["backlog"], self.end))
            if self.form.schedule:
                parts["ordering"] += name(LAST_ORDER) * waits * at_time(price["ordering"], self.end)
            else:
                cost = at_time(self.rates["ordering_cost"], ZERO) * at_time(
                    discount, self.rates["horizon"]
                )
                parts["ordering"] += call(
                    "if", call("<", self.stockout, self.end), waits * cost, ZERO
                )
        return parts

    def _weighted(self, amount: Expr) -> Expr:
        """Turn one cycle's present value into its part of the objective.

        The factor is 1 / T, or H / T over a horizon H. With a discount rate r, it is the sum of
        exp(-r k T) over the cycles.
        """
        if self.form.schedule:
            return amount
        rate, horizon = self.rates.get("discount_rate"), self.rates.get("horizon")
        plain = (horizon or ONE) / self.end
        if rate is None:
            return amount * plain
        discounted = (call("expm1", -rate * horizon) if horizon else -ONE) / call(
            "expm1", -rate * self.end
        )
        return amount * call("if", call("positive", call("abs", rate)), discounted, plain)

    def statement(self) -> Statement:
        parts = self._parts()
        times = {"cycle_time": self.end, "stockout_time": self.stockout}
        unknowns = {"production_time": self.stop} if self.makes else {}
        unknowns |= {"restart_time": self.restart} if self.makes and self.waits else {}
        results = times | unknowns | self.quantities | {f"part {x}": y for x, y in parts.items()}
        return Statement(
            stocks=tuple(x.stock for x in self.held + self.short),
            equations=tuple(self._equations()),
            unknowns=tuple(x.value for x in unknowns.values()),
            loss=total(-x if part == "revenue" else x for part, x in parts.items()),
            results=results,
            parts=tuple(parts.values()),
            rules=tuple(self._rules()),
            in_order=True,
        )
