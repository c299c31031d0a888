"""The places at which an account's formulas can be edited: its equations, or else its model."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from itertools import count, islice
from typing import Any, TypeAlias, cast

from numpy.typing import ArrayLike

from invlib.audit.symbols import Definition
from invlib.diagnosis.account import Account
from invlib.diagnosis.formulas import Path, edited, formulas_of, nodes, rewritten, substituted
from invlib.diagnosis.inquiry import Inquiry
from invlib.diagnosis.parts import Part
from invlib.formula import Formula, evaluate_in_order
from invlib.formula.tree import Call, Name, Node, Number

MOST_SITES = 80  # of one sort, past which the later ones are not tried
LONGEST_TEXT = 50

Edit: TypeAlias = Callable[[Node], Node]


@dataclass(frozen=True)
class Site:
    """The `node` at a `path` in the formula that is filed under `key`, and called `place`.

    `term` is the innermost term of a sum that holds it, or the whole formula.
    """

    key: str
    place: str
    path: Path
    node: Node
    term: Node
    is_term: bool


class _Composed:
    """An equation that is a Python function, with formulas for its arguments."""

    def __init__(self, inner: Definition, arguments: Mapping[str, Formula]) -> None:
        self.inner, self.arguments = inner, arguments
        self.names = frozenset(name for formula in arguments.values() for name in formula.names)

    def __call__(self, values: Mapping[str, ArrayLike]) -> Any:
        return self.inner({name: formula(values) for name, formula in self.arguments.items()})


def _trees(account: Account) -> dict[str, Node]:
    """Return each formula's tree. That of a Python function is a call on its arguments."""
    if not account.equations:
        return {key: formula.tree for key, formula in formulas_of(account.model).items()}
    return {
        name: each.tree
        if isinstance(each, Formula)
        else Call("", tuple(map(Name, sorted(each.names))))
        for name, each in account.equations.items()
    }


def sites(account: Account) -> list[Site]:
    """Return every node of every formula."""
    found = []
    for key, tree in _trees(account).items():
        place = f"the equation for {account.symbol(key)}" if account.equations else key
        every = dict(nodes(tree))
        terms: dict[Path, Node] = {}
        for path, node in every.items():
            is_term = bool(path) and _is_sum(every[path[:-1]]) and not _is_sum(node)
            terms[path] = node if is_term or not path else terms[path[:-1]]
            if not (isinstance(node, Call) and not node.op):
                found.append(Site(key, place, path, node, terms[path], is_term))
    return found


def _is_sum(node: Node) -> bool:
    return isinstance(node, Call) and node.op in ("+", "-")


def rewrite(
    edits: Mapping[Site, Edit], account: Account, parameters: Mapping[str, float] | None = None
) -> Account:
    """Return the account with these edits, and any `parameters` that they use.

    Raises InputError if they make a circle, or a model that is refused.
    """
    by_key = defaultdict[str, dict[Path, Edit]](dict)
    for site, edit in edits.items():
        by_key[site.key][site.path] = edit
    trees = {
        key: edited(tree, by_key[key]) for key, tree in _trees(account).items() if key in by_key
    }
    if not account.equations:
        formulas = {key: Formula(tree) for key, tree in trees.items()}
        return replace(account, model=rewritten(account.model, formulas, parameters or {}))
    equations = dict(account.equations)
    for name, tree in trees.items():
        if isinstance(tree, Call) and not tree.op:
            arguments = zip(sorted(equations[name].names), map(Formula, tree.args), strict=True)
            equations[name] = _Composed(equations[name], dict(arguments))
        else:
            equations[name] = Formula(tree)
    evaluate_in_order(cast(Mapping[str, Formula], {**account.definitions, **equations}), "edit")
    model = rewritten(account.model, {}, parameters) if parameters else account.model
    return replace(account, model=model, equations=equations)


def rewriting(edits: Mapping[Site, Edit]) -> Callable[[Account], Account]:
    """Return the amendment that makes these edits."""
    return partial(rewrite, edits)


def unused_names(account: Account, number: int) -> list[str]:
    """Return names for so many more parameters."""
    taken = {*account.model.definitions, *account.results, *account.equations}
    return list(islice((name for n in count() if (name := f"knob{n}") not in taken), number))


def with_knobs(account: Account, at: list[Site], op: str) -> tuple[Account, list[str]]:
    """Return the account with a parameter that multiplies, or adds to, the node at each site.

    Edits are then changes of inputs, and thousands can be tried in one batch.
    """
    names = unused_names(account, len(at))
    edits = {site: partial(combined, op, Name(name)) for site, name in zip(at, names, strict=True)}
    return rewrite(edits, account, dict.fromkeys(names, float(op == "*"))), names


def combined(op: str, other: Node, node: Node) -> Node:
    """Return an operation on another node and this one."""
    return Call(op, (other, node))


def words_for(inquiry: Inquiry, part: Part) -> str:
    """Return what to call a part of the objective."""
    return text_of(inquiry, part.node) if part.node else part.words


def text_of(inquiry: Inquiry, node: Node) -> str:
    """Return a node as the study writes it, cut short if it is long."""
    numbers = {name: Number(inquiry.account.plain[name]) for name in inquiry.shown}
    text = Formula(substituted(node, numbers)).text
    return text if len(text) <= LONGEST_TEXT else f"{text[: LONGEST_TEXT - 3]}..."
