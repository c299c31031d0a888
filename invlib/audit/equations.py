"""A paper's own equations: formulas from a study file, or Python functions from its folder."""

import inspect
from collections.abc import Callable, Collection, Mapping
from typing import Any, TypeAlias, cast

from numpy.typing import ArrayLike

from invlib.audit.symbols import (
    Definition,
    Definitions,
    definitions_of,
    meaning,
    named,
    needed,
    override,
    result_names,
    unknowns,
)
from invlib.errors import InputError, suggest
from invlib.formula import Formula, evaluate_in_order
from invlib.model import Model

Equation: TypeAlias = str | float | Callable[..., Any]


class Function:
    """A Python function that stands for a formula. Its arguments name what it uses."""

    def __init__(self, function: Callable[..., Any], known: Collection[str], where: str) -> None:
        self.function = function
        arguments = inspect.signature(function).parameters
        for name, argument in arguments.items():
            if name not in known and argument.default is argument.empty:
                raise InputError(f"{where}: unknown argument {name!r}. {suggest(name, known)}")
        self.names = frozenset(arguments).intersection(known)

    def __call__(self, values: Mapping[str, ArrayLike]) -> Any:
        return self.function(**{name: values[name] for name in self.names})


def read_equations(
    table: object, model: Model, results: Mapping[str, Formula]
) -> dict[str, Definition]:
    """Read `[equations]`. An equation for a symbol that renames a result is filed under that."""
    entries = dict(named(table, "[equations]"))
    stated = definitions_of(model, results)
    outputs = [*result_names(model), *results]
    known = {*outputs, *stated, *entries}
    equations: dict[str, Definition] = {}
    for name, value in entries.items():
        where = f"[equations] {name}"
        if name in stated and name not in outputs:
            raise InputError(f"{where}: {name!r} is a parameter. Set it in [parameters].")
        equation: Definition
        if isinstance(value, Function):
            equation = value
        elif callable(value) and not isinstance(value, Formula):
            equation = Function(value, known, where)
        else:
            equation = formula = Formula.parse(value, where, known)
            formula.require(known, where)
            if formula in (stated.get(name), Formula.parse(name, where)) and name in outputs:
                continue  # it only repeats [results]
        renamed = meaning(name, stated)
        own = renamed in entries or renamed in equations or renamed not in outputs
        equations[name if own else renamed] = equation
    evaluate_in_order(cast(Mapping[str, Formula], stated | equations), "[equations]")
    _check_condition(override(stated, equations, model.decisions), model)
    return equations


def refuse_unused(equations: Definitions, outputs: Collection[str]) -> None:
    """Refuse a helper that nothing uses: it is most likely a misspelt result."""
    wanted = [*outputs, "condition"]
    used = set(needed(wanted, equations))
    for name in equations:
        if name not in used:
            raise InputError(
                f"[equations] {name}: {name!r} is not a result, and no result uses it. "
                f"{suggest(name, wanted)} To check a new symbol, add it to [results]."
            )


def searched(definitions: Definitions, model: Model, known: Collection[str]) -> list[str]:
    """Return the names whose values the paper finds by optimising, or from its condition."""
    aims = [aim for aim in ("objective", "condition") if aim in definitions]
    free = unknowns(aims, definitions, known)
    # With T = Q/D among the equations, the order is the decision.
    deciding = unknowns(model.decisions, definitions, known)
    if set(free) <= set(deciding):
        return free
    return deciding  # the objective uses a result of the model, which needs the whole policy


def _check_condition(definitions: Definitions, model: Model) -> None:
    if "condition" not in definitions:
        return
    free = searched(definitions, model, ())
    continuous = [name for name in free if name not in model.integers]
    if len(continuous) != 1:
        raise InputError(
            "[equations] condition: it can fix one decision, but "
            + (f"{' and '.join(continuous)} are open." if continuous else "none is open.")
        )
    if len(free) > 1 and "objective" not in definitions:
        whole = "the number of cycles" if "cycles" in free else "the whole numbers"
        raise InputError(f"[equations] condition: add an objective, to choose {whole}.")
