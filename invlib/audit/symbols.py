"""How a study's names define each other: parameters, decisions, results and the paper's symbols."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from invlib.errors import InputError
from invlib.formula import Formula, evaluate_in_order, is_name, normalise_name
from invlib.formula.evaluation import CONSTANTS
from invlib.formula.tree import Call, Name, Node, Number, walk
from invlib.model import Model
from invlib.model.keys import PARTS

Value: TypeAlias = float | NDArray[np.float64]


class Definition(Protocol):
    """A formula or a Python function: the names that it uses, and its value from theirs."""

    @property
    def names(self) -> frozenset[str]: ...

    def __call__(self, values: Mapping[str, ArrayLike]) -> Any: ...


Definitions: TypeAlias = Mapping[str, Definition]


def result_names(model: Model) -> list[str]:
    """Return the names of all that solving this model gives."""
    parts = [f"{part}_part" for part, key in PARTS.items() if key in model.formulas]
    length = ["T"] if "cycle_time" in model.outputs and "T" not in model.definitions else []
    return list(dict.fromkeys([*length, *model.outputs, *model.decisions, *parts]))


def named(table: object, where: str) -> Iterator[tuple[str, Any]]:
    """Yield the entries of a TOML table whose keys must be names."""
    if not isinstance(table, Mapping):
        raise InputError(f"{where} must be a table, with lines of the form name = value.")
    seen = set()
    for key, value in table.items():
        name = normalise_name(key)
        if not is_name(name):
            raise InputError(
                f"{where}: {key[:40]!r} is not a name. Use letters, digits and _, as in T_opt."
            )
        if name in seen:
            raise InputError(f"{where}: {name!r} is given twice.")
        seen.add(name)
        yield name, value


def read_results(table: object, model: Model) -> dict[str, Formula]:
    """Read `[results]`: the paper's symbols as formulas."""
    built_in = result_names(model)
    results = {}
    entries = dict(named(table, "[results]"))
    for name, value in entries.items():
        where = f"[results] {name}"
        formula = Formula.parse(value, where, [*built_in, *model.parameters, *entries])
        if name in built_in:
            if formula.text != name and {formula.text, name} != {"T", "cycle_time"}:
                raise InputError(f"{where}: {name!r} is the model's own. Choose another symbol.")
        elif name in model.parameters:
            raise InputError(f"{where}: {name!r} is a parameter too. Rename one of the two.")
        else:
            results[name] = formula
    for name, formula in results.items():
        for rate in sorted(formula.names & model.terms.keys() - {*built_in, *results}):
            raise InputError(
                f"[results] {name}: {rate!r} is a rate, and a total is needed. "
                f"Integrate it in [terms], as in integral({rate}, 0, T)."
            )
        formula.require([*built_in, *model.parameters, *results], f"[results] {name}")
    evaluate_in_order(results, "[results]")
    return results


def definitions_of(model: Model, results: Mapping[str, Formula]) -> dict[str, Definition]:
    """Return every definition. What has none is a decision, or comes from solving the model."""
    known: dict[str, Definition] = {
        name: formula for name, formula in model.definitions.items() if name not in model.decisions
    }
    for name in model.parameters.keys() - model.definitions.keys() - {*model.decisions}:
        known[name] = Formula(Number(model.parameters[name]))  # the mean of its scenarios
    if "cycle_time" in model.outputs:
        known["cycle_time"] = Formula(Name("T"))
    if "horizon" in model.formulas:
        known["T"] = Formula(Call("/", (model.formulas["horizon"].tree, Name("cycles"))))
    if "demand" in model.formulas and "backlog" not in model.formulas:
        known["stockout_time"] = Formula(Name("T"))
    return {**known, **results}


def meaning(name: str, definitions: Definitions) -> str:
    """Follow a symbol that only renames another to its end, as from TC to objective."""
    while isinstance(formula := definitions.get(name), Formula) and isinstance(formula.tree, Name):
        name = formula.tree.id
    return name


def needed(names: Iterable[str], definitions: Definitions) -> list[str]:
    """Return these names and all that they use, each after those that it uses."""
    order, seen = [], set()
    waiting = [(name, False) for name in sorted(names, reverse=True)]
    while waiting:
        name, ready = waiting.pop()
        if ready:
            order.append(name)
        elif name not in seen:
            seen.add(name)
            waiting.append((name, True))
            if name in definitions:
                waiting += [(used, False) for used in sorted(definitions[name].names)]
    return order


def unknowns(names: Iterable[str], definitions: Definitions, known: Collection[str]) -> list[str]:
    """Return what these names rest on that is neither defined nor known."""
    used = needed(names, definitions)
    return [n for n in used if n not in definitions and n not in known and n not in CONSTANTS]


def compute(names: Iterable[str], definitions: Definitions, values: dict[str, Any]) -> None:
    """Add to `values` those of these names that can be computed from it."""
    for name in needed(names, definitions):
        if name in definitions and name not in values:
            uses = definitions[name].names
            if all(n in values or (n in CONSTANTS and n not in definitions) for n in uses):
                values[name] = definitions[name](values)


def override(
    definitions: Definitions,
    changes: Mapping[str, Definition | None],
    decisions: Collection[str],
    known: Collection[str] = (),
) -> dict[str, Definition]:
    """Give some names new definitions, or with None a known value, and follow that through.

    Once ``t2 = T - t1`` is known, so is T: the symbol's old definition is solved for a decision.
    """
    current = {name: old for name, old in definitions.items() if name not in changes}
    current |= {name: new for name, new in changes.items() if new is not None}
    fixed = {*changes, *known}
    former = {name: definitions[name] for name in changes if name in definitions}
    while former:
        # Take the simplest first: t1 = stockout_time leaves only T unknown in k = t1/T.
        free = {name: unknowns(old.names, current, fixed) for name, old in former.items()}
        name = min(former, key=lambda name: len(free[name]))
        old = former.pop(name)
        if not isinstance(old, Formula) or not free[name]:
            continue
        if isinstance(old.tree, Name):
            targets = [old.tree.id]
        elif set(free[name]) <= set(decisions):
            targets = sorted(free[name], key=lambda decision: decision != "stockout_time")
        else:
            continue
        for target in targets:
            inverse = _solve(old.tree, Name(name), target, current)
            if inverse and target not in fixed and target not in needed(inverse.names, current):
                if target in current:
                    former[target] = current[target]
                current[target] = inverse
                fixed.add(target)
                break
    return current


def _solve(tree: Node, value: Node, target: str, definitions: Definitions) -> Formula | None:
    """Solve ``tree = value`` for a target that occurs in it once, under + - * / or a sign."""
    while tree != Name(target):
        if isinstance(tree, Name) and isinstance(inner := definitions.get(tree.id), Formula):
            tree = inner.tree
            continue
        if not isinstance(tree, Call) or tree.op not in ("+", "-", "*", "/", "neg"):
            return None
        op, args = ("-", (Number(0), *tree.args)) if tree.op == "neg" else (tree.op, tree.args)
        left, right = (
            target in needed([n.id for n, _ in walk(arg) if isinstance(n, Name)], definitions)
            for arg in args
        )
        if left == right:
            return None
        tree, other = args if left else args[::-1]
        if right and op in "-/":
            value = Call(op, (other, value))
        else:
            value = Call({"+": "-", "-": "+", "*": "/", "/": "*"}[op], (value, other))
    return Formula(value)
