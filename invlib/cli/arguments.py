"""What `solve` and `sweep` read: a model, and NAME=VALUE arguments."""

import math
from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING, TypeVar

from invlib.errors import InputError
from invlib.files import read_toml

if TYPE_CHECKING:
    from invlib.model import Model

Value = TypeVar("Value")


def assignments(arguments: Iterable[str], example: str) -> dict[str, str]:
    """Return the text on each side of the equals signs."""
    from invlib.formula import is_name, normalise_name

    found = {}
    for argument in arguments:
        name, _, value = argument.partition("=")
        if not is_name(name) or not value.strip() or "=" in value:
            raise InputError(f"{argument!r}: expected one NAME=VALUE, as in {example}.")
        name = normalise_name(name)
        if name in found:
            raise InputError(f"{name} is given twice.")
        found[name] = value
    return found


def number(text: str, where: str) -> float:
    """Return the value of a number, or of arithmetic such as 1/12."""
    import numpy as np

    from invlib.formula import Formula

    formula = Formula.parse(text, where)
    if formula.names - {"e", "pi"}:
        raise InputError(f"{where}: {text!r} is not a number.")
    with np.errstate(all="ignore"):
        value = float(formula({}))
    if not math.isfinite(value):
        raise InputError(f"{where}: {text!r} is not a finite number.")
    return value


def load_model(path: str, supplied: Collection[str]) -> "Model":
    """Read a model or a study. An input that a study leaves as "?" may be among `supplied`."""
    from invlib.formula import normalise_name
    from invlib.model import Model

    tables = read_toml(path)
    if isinstance(parameters := tables.get("parameters"), dict):
        for name, value in parameters.items():
            if value == "?" and normalise_name(name) in supplied:
                parameters[name] = 1  # until the command sets it
    try:
        return Model.from_tables(tables)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def in_own_names(given: dict[str, Value], model: "Model", path: str) -> dict[str, Value]:
    """Replace each symbol that a study's [results] give to a result, such as Q, by that result."""
    own = {*model.parameters, *model.decisions, *model.outputs, *model.formulas, *model.terms}
    if given.keys() <= own or "results" not in (tables := read_toml(path)):
        return given
    from invlib.audit.symbols import meaning, read_results

    results, found = read_results(tables["results"], model), {}
    for symbol, value in given.items():
        name = meaning(symbol, results)
        if name in results:
            raise InputError(
                f"{symbol}: [results] define it by a formula, '{results[name]}'. "
                "Move that to [terms], and it can be given."
            )
        name = "T" if name == "cycle_time" and name != symbol else name
        if name in found:
            raise InputError(f"{name} is given twice.")
        found[name] = value
    return found
