"""A model's objective as a sum of parts."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import count

from invlib.audit.symbols import result_names
from invlib.formula import Formula
from invlib.formula.tree import Call, Name, Node
from invlib.model import Model

MOST_PARTS = 12  # an objective that has more is taken whole


@dataclass(frozen=True)
class Part:
    """The sign with which a part enters the objective, and its name in words or as a `node`."""

    sign: int
    words: str
    node: Node | None = None


@dataclass(frozen=True)
class Objective:
    """A `model` that reports each of its `parts` as a result of that name."""

    model: Model
    parts: Mapping[str, Part]


def is_long_form(model: Model) -> bool:
    """Say whether a model writes its objective out."""
    return "demand" not in model.formulas


@lru_cache(maxsize=8)
def split(model: Model) -> Objective:
    """Return the parts of a model's objective: its costs, or the terms that it adds up.

    >>> stocks = {"I": {"over": (0, "T"), "slope": -9}}
    >>> model = Model(stocks=stocks, conditions=["I(T) = 0"], minimise="(5 + integral(I, 0, T))/T")
    >>> [part.words for part in split(model).parts.values()]
    ['5', 'integral(I, 0, T)']
    """
    if is_long_form(model):
        return _written_out(model)
    parts = {}
    for name in result_names(model):
        if name == "revenue_part":
            parts[name] = Part(1, "the revenue")
        elif name.endswith("_part") and name not in model.terms:
            words = f"the {name.removesuffix('_part').replace('_', ' ')} cost"
            parts[name] = Part(-1 if model.maximises else 1, words)
    return Objective(model, parts)


def _written_out(model: Model) -> Objective:
    whole = model.formulas["maximise" if model.maximises else "minimise"].tree
    pieces = list(_pieces(whole, {}))
    if len(pieces) == 1:  # then it may only name the term that holds the sum
        pieces = list(
            _pieces(whole, {n: f.tree for n, f in model.terms.items() if _is_sum(f.tree)})
        )
    if len(pieces) > MOST_PARTS:
        pieces = [(1, whole, whole)]
    names = (name for n in count() if (name := f"part{n}") not in (*model.terms, *model.parameters))
    terms, parts = {}, {}
    for (sign, term, share), name in zip(pieces, names, strict=False):
        terms[name], parts[name] = Formula(share), Part(sign, Formula(term).text, term)
    return Objective(model.replace(terms=terms), parts)


def _is_sum(node: Node) -> bool:
    return len(list(_pieces(node, {}))) > 1


def _pieces(
    node: Node, sums: Mapping[str, Node], is_term: bool = False
) -> Iterator[tuple[int, Node, Node]]:
    """Yield each term of a sum: its sign, itself, and what it adds once the brackets are opened."""
    if isinstance(node, Name) and node.id in sums:
        yield from _pieces(sums[node.id], {})
        return
    if isinstance(node, Call) and node.op in ("+", "-", "neg"):
        for at, argument in enumerate(node.args):
            flip = -1 if node.op != "+" and at == len(node.args) - 1 else 1
            for sign, term, share in _pieces(argument, sums, node.op != "neg" or is_term):
                yield flip * sign, term, share
        return
    if isinstance(node, Call) and node.op in (("integral",) if is_term else ("*", "/", "integral")):
        sides = {at: list(_pieces(node.args[at], sums)) for at in range(1 + (node.op == "*"))}
        at = max(reversed(sides), key=lambda side: len(sides[side]))
        if len(sides[at]) > 1:
            for sign, term, share in sides[at]:
                yield sign, term, Call(node.op, (*node.args[:at], share, *node.args[at + 1 :]))
            return
    yield 1, node, node
