"""Bring every integral to the forms that a pass over time can give."""

from dataclasses import replace

from invlib.engine.algebra import separate
from invlib.engine.graph import ONE, TIME, ZERO, Expr, Rewriter, call, stock, total
from invlib.engine.statement import Statement, Stock


def with_plain_integrals(statement: Statement) -> tuple[Statement, dict[str, Expr]]:
    """Return the statement with the factors taken out of its integrals, term by term.

    An integral from a fixed time up to `t` is the stock F with F' = f that is 0 at that time. Such
    stocks are added, and returned by name with that time. They have no interval of their own.
    """
    running: dict[tuple[Expr, Expr], Stock] = {}

    def integral(core: Expr, start: Expr, end: Expr) -> Expr:
        if core is ONE:
            return end - start
        if start is TIME and not end.varies:
            return -integral(core, end, start)
        if end is not TIME or start.varies:
            return call("integral", core, start, end)
        new = Stock(f"integral {len(running)}", start, start, core, "an integral up to t")
        return stock(running.setdefault((core, start), new).name)

    def rule(node: Expr) -> Expr:
        if node.op != "integral":
            return node
        rate, start, end = node.args
        factors: dict[Expr, Expr] = {}
        for factor, core in separate(rate):
            factors[core] = factors.get(core, ZERO) + factor
        return total(factor * integral(core, start, end) for core, factor in factors.items())

    plain = statement.rewritten(Rewriter(rule))
    origins = {added.name: added.start for added in running.values()}
    return replace(plain, stocks=(*plain.stocks, *running.values())), origins
