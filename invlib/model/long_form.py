"""The long form: a paper's own stocks, conditions and objective, as the engine's statement."""

from invlib.engine import Equation, Rule, Statement, Stock
from invlib.engine.algebra import keeps_its_sign
from invlib.engine.graph import TIME, ZERO, Expr, at_time, call, name, replace_in_rate, stock
from invlib.errors import InputError
from invlib.formula.evaluation import CONSTANTS
from invlib.model.keys import ALWAYS_RESERVED, RESULTS
from invlib.model.meanings import Form, Meanings, relation

_SHORT_FORM = "is a result of the short form only. Define it in [terms]"


def state(form: Form) -> tuple[Statement, Meanings]:
    """Return the statement of a model, without its constraints, and what its names mean."""
    terms, stocks = dict(form.terms), dict(form.stocks)
    defined = {*form.inputs, *dict(form.derived), *terms, *stocks}
    unknowns = _unknown_times(form, defined)
    variables = {"t": TIME, "T": name("T")} | {key: stock(key) for key in stocks}
    variables |= {key: name(key) for key in unknowns}
    advice = dict.fromkeys(set(RESULTS) - ALWAYS_RESERVED, _SHORT_FORM)
    meanings = Meanings(form, variables, advice)
    stated = tuple(
        Stock(
            key,
            meanings.total(own.start, f"stocks.{key}.over"),
            meanings.total(own.end, f"stocks.{key}.over"),
            meanings.of(own.slope, f"stocks.{key}.slope"),
            key,
        )
        for key, own in stocks.items()
    )
    equations = tuple(
        Equation(*meanings.sides(x), x.text) for x in form.conditions if relation(x) == "="
    )
    ((aim, formula),) = form.formulas
    objective = meanings.total(formula, f"model.{aim}")
    results = {"cycle_time": meanings.terms.get("T", dict(meanings.labels).get("T", name("T")))}
    loss = -objective if aim == "maximise" else objective
    rules = tuple(rule for own in stated if (rule := _one_sided(own, equations)))
    return Statement(stated, equations, unknowns, loss, results, rules=rules), meanings


def _one_sided(own: Stock, equations: tuple[Equation, ...]) -> Rule | None:
    """Return the rule that a phase which is empty at one end does not cross 0 on its way there.

    Papers take this for granted. Without it, a backlog that production is to clear turns into
    stock once demand outgrows production, and its shortage cost into income. The rule is only a
    preference: where it stands in the way of an optimum, the model is solved without it.
    """
    level = stock(own.name)
    sides = [x for one in equations if ZERO in (one.left, one.right) for x in (one.left, one.right)]
    empty = [x.args[1] for x in sides if x.op == "at" and x.args[0] is level]
    source = replace_in_rate(own.slope, lambda leaf: ZERO if leaf is level else leaf)
    if empty not in ([own.start], [own.end]) or not source.varies or source.stocks:
        return None
    if keeps_its_sign(source):
        return None
    leaves: Expr = at_time(source, own.start) * call("at", level, own.end)
    arrives = -at_time(source, own.end) * call("at", level, own.start)
    rate = leaves if empty == [own.start] else arrives
    return Rule(rate, ZERO, ZERO, f"the stock {own.label} changes sign")


def _unknown_times(form: Form, defined: set[str]) -> tuple[str, ...]:
    """Return the names that the intervals use, themselves or through terms, and nothing defines."""
    terms, unknowns = dict(form.terms), {}
    for key, own in form.stocks:
        seen: set[str] = set()
        waiting = [*sorted(own.start.names), *sorted(own.end.names)]
        for word in waiting:
            if word in terms and word not in seen:
                waiting += sorted(terms[word].names)
            elif word not in defined and word not in ("t", "T", *CONSTANTS):
                if word in ALWAYS_RESERVED:
                    raise InputError(f"stocks.{key}.over: {word!r} is a reserved name.")
                unknowns[word] = True
            seen.add(word)
    return tuple(unknowns)
