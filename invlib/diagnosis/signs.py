"""Prove that a model's costs cannot be negative, whatever the policy."""

from collections.abc import Mapping

from invlib.diagnosis.formulas import has_calculus, names_in, times_of
from invlib.formula import Formula
from invlib.formula.tree import Name, Node, Number
from invlib.model import Model

_QUANTITIES = ("t", "I", "order_quantity", "max_backlog")


def is_never_negative(model: Model, key: str, inputs: Mapping[str, float]) -> bool:
    """Say whether a key of the short form is proved to be 0 or more, from the signs of its pieces.

    >>> model = Model(demand=9, holding_cost="h + t", other_cost="-h*T", parameters={"h": 2})
    >>> is_never_negative(model, "holding_cost", {}), is_never_negative(model, "other_cost", {})
    (True, False)
    """
    written = {**model.definitions, **model.terms}
    varying = {*model.decisions, *model.to_tables().get("scenarios", ())}
    numbers = {n: float(f({})) for n, f in model.definitions.items() if not f.names} | dict(inputs)
    numbers = {name: x for name, x in numbers.items() if name not in varying}

    def proved(node: Node) -> bool:
        if isinstance(node, Number):
            return node.value >= 0
        if names_in(node) <= numbers.keys() and not has_calculus(node):
            return bool(Formula(node)(numbers) >= 0)
        if isinstance(node, Name):
            if node.id in model.bounds:
                return model.bounds[node.id][0] >= 0
            if node.id in written:
                return proved(written[node.id].tree)
            return node.id in (*_QUANTITIES, *times_of(model), "e", "pi")
        if node.op in ("+", "*", "/", "min"):
            return all(map(proved, node.args))
        if node.op == "max":
            return any(map(proved, node.args))
        if node.op == "if":
            return all(map(proved, node.args[1:]))
        if node.op == "integral":
            return node.args[1] == Number(0) and all(map(proved, node.args))
        if node.op in ("^", "floor", "ceil", "at"):
            return proved(node.args[0])
        return node.op in ("exp", "sqrt", "abs")

    return key not in model.formulas or proved(model.formulas[key].tree)
