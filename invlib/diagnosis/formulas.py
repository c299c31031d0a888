"""Every formula of a model, and ways to rewrite them."""

from collections.abc import Callable, Iterator, Mapping
from typing import TypeAlias

from invlib.audit.symbols import result_names
from invlib.formula import Formula
from invlib.formula.tree import CALCULUS, Call, Name, Node, walk
from invlib.model import Model
from invlib.model.keys import OBJECTIVES, TIMES

Path: TypeAlias = tuple[int, ...]  # the arguments that lead from the top of a tree to a node

MOST_NESTING = 4  # of terms in terms, when they are written out
_STOCK = ("start", "end", "slope")


def formulas_of(model: Model) -> dict[str, Formula]:
    """Return the formulas that state a model, each under the words that a reader knows it by."""
    formulas = {
        "the objective" if key in OBJECTIVES else key: f for key, f in model.formulas.items()
    }
    for name, stock in model.stocks.items():
        formulas |= {f"the {part} of {name}": getattr(stock, part) for part in _STOCK}
    conditions = {f"condition {at}": each for at, each in enumerate(model.conditions, 1)}
    return {**model.terms, **formulas, **conditions}


def rewritten(
    model: Model, formulas: Mapping[str, Formula], parameters: Mapping[str, float]
) -> Model:
    """Return the model with some of `formulas_of` replaced, and some parameters added."""
    new, tables = formulas_of(model) | dict(formulas), model.to_tables()
    keys = {key: new["the objective" if key in OBJECTIVES else key] for key in model.formulas}
    if model.conditions:
        tables["model"]["conditions"] = [
            new[f"condition {n + 1}"] for n in range(len(model.conditions))
        ]
    tables["model"] |= keys
    tables["parameters"] = {**model.definitions, **parameters}
    tables["terms"] = {name: new[name] for name in model.terms}
    for name in model.stocks:
        *over, slope = (new[f"the {part} of {name}"] for part in _STOCK)
        tables["stocks"][name] = {"over": over, "slope": slope}
    return Model.from_tables(tables)


def times_of(model: Model) -> list[str]:
    """Return the names of the times that mark out a model's cycle."""
    limits = [end.tree for stock in model.stocks.values() for end in (stock.start, stock.end)]
    for key, formula in formulas_of(model).items():
        limits += [formula.tree] if key == "deterioration_starts" else []
        for node, _ in walk(formula.tree):
            limits += node.args[1:] if isinstance(node, Call) and node.op in CALCULUS else ()
    own = [name for name in result_names(model) if name in (*TIMES, "restart_time")]
    named = [node.id for node in limits if isinstance(node, Name) and node.id != "t"]
    return list(dict.fromkeys([*own, *named]))


def written_out(tree: Node, model: Model) -> Node:
    """Return a tree with the terms that it uses put in, but for those that need calculus."""
    rates = {n: f.tree for n, f in model.terms.items() if not has_calculus(f.tree)}
    for _ in range(MOST_NESTING):
        if names_in(tree) & rates.keys():
            tree = substituted(tree, rates)
    return tree


def has_calculus(tree: Node) -> bool:
    """Say whether a tree holds an integral, or a stock at a given time."""
    return any(isinstance(node, Call) and node.op in CALCULUS for node, _ in walk(tree))


def names_in(node: Node) -> set[str]:
    """Return the names that a tree uses."""
    return {part.id for part, _ in walk(node) if isinstance(part, Name)}


def nodes(tree: Node, path: Path = ()) -> Iterator[tuple[Path, Node]]:
    """Yield each node with its path, from the top down. A stock's name in ``I(0)`` is no node."""
    yield path, tree
    if isinstance(tree, Call):
        for at, argument in enumerate(tree.args):
            if at or tree.op != "at":
                yield from nodes(argument, (*path, at))


def edited(tree: Node, edits: Mapping[Path, Callable[[Node], Node]], path: Path = ()) -> Node:
    """Return a tree with the node at each path edited, the innermost first.

    >>> print(Formula(edited(Formula.parse("a + b*t", "").tree, {(1, 0): lambda _: Name("c")})))
    a + c*t
    """
    if isinstance(tree, Call):
        arguments = (edited(node, edits, (*path, at)) for at, node in enumerate(tree.args))
        tree = Call(tree.op, tuple(arguments))
    return edits[path](tree) if path in edits else tree


def substituted(tree: Node, values: Mapping[str, Node]) -> Node:
    """Return a tree with some names replaced."""
    if isinstance(tree, Call):
        return Call(tree.op, tuple(substituted(node, values) for node in tree.args))
    return values.get(tree.id, tree) if isinstance(tree, Name) else tree
