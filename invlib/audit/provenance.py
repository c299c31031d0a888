"""Which printed numbers are results, and which of them rest on what we rebuilt or fitted."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import cache

from invlib.audit.changes import is_change, result_of
from invlib.audit.numbers import ROUTES, Number, Numbers, Route
from invlib.audit.recompute import hold
from invlib.audit.statement import Statement
from invlib.audit.symbols import Definitions, definitions_of, meaning, needed, override, unknowns
from invlib.audit.verdicts import Printed


def mark(study: Statement, numbers: Iterable[Number]) -> Numbers:
    """Return the numbers with `restates_input`, `repeats` and each check's `rests_on` set."""
    stated, base = definitions_of(study.model, study.results), dict(study.model.parameters)
    constants = {name for name, formula in study.model.definitions.items() if not formula.names}
    constants -= set(study.model.decisions)

    @cache
    def restates_input(name: str, held: frozenset[str]) -> bool:
        return not unknowns([name], hold(study.model, study.results, held), held)

    @cache
    def rests_on(name: str, held: frozenset[str], route: Route) -> tuple[str, ...]:
        if not study.ours or (route == "equations" and not study.has_equations):
            return ()
        used = _uses(study, name, held, study.equations if route == "equations" else {})
        return tuple(ours for ours in study.ours if ours in used)

    printings: dict[object, list[Number]] = {}
    marked = []
    for number in numbers:
        result = result_of(number.name)
        held = frozenset(number.inputs) - {result}
        changed = frozenset(
            (name, value)
            for name, value in number.inputs.items()
            if name in held and not (name in constants and base[name] == value)
        )
        change_from = is_change(number.name) and (study.rows[number.row].base,)
        earlier = printings.setdefault((meaning(result, stated), changed, change_from), [])
        repeats = next((n.index for n in earlier if _agree(n.printed, number.printed)), None)
        if repeats is None:
            earlier.append(number)
        by_equations, by_exact = (
            replace(number.by(route), rests_on=rests_on(result, held, route)) for route in ROUTES
        )
        marked.append(
            replace(
                number,
                by_equations=by_equations,
                by_exact=by_exact,
                restates_input=restates_input(result, held),
                repeats=repeats,
            )
        )
    return Numbers(marked)


def _agree(first: Printed, second: Printed) -> bool:
    """Say whether two printings can be one number, rounded or cut off at different digits."""
    return abs(first.value - second.value) < max(first.unit, second.unit)


def _uses(study: Statement, name: str, held: Collection[str], equations: Definitions) -> set[str]:
    """Return the equations and parameters from which a result is recomputed."""
    model = study.model
    own = {key: equation for key, equation in equations.items() if key not in held}
    definitions = override(hold(model, study.results, held), own, model.decisions, held)
    wanted = [name]
    if open_decisions := set(unknowns(wanted, definitions, held)):
        # A condition fixes the continuous decision. Otherwise the objective chooses.
        aims = ["condition"] * ("condition" in own)
        if not aims or "cycles" in unknowns([name, *aims], definitions, held):
            aims.append("objective")
        wanted += aims
        open_decisions |= set(unknowns(aims, definitions, held))
    used = set(needed(wanted, definitions))
    if open_decisions - set(model.decisions):  # solving the model may use any parameter
        used |= set(model.definitions)
    inputs = set(model.definitions) - set(held)
    return used & {*own, *inputs}
