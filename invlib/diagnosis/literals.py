"""Give names to the numbers that are written straight into a model, so that they can vary."""

from itertools import count

from invlib.diagnosis.formulas import formulas_of, rewritten
from invlib.formula import Formula
from invlib.formula.tree import Call, Name, Node, Number
from invlib.model import Model


def name_literals(model: Model) -> tuple[Model, dict[str, str]]:
    """Return the same model with those numbers as parameters, and words for each new parameter.

    Whole powers and the 1 of ``1 + t`` are part of a formula's form, not inputs, and so is
    ``backlog = 1``.

    >>> list(name_literals(Model(demand="600 + 0.1*I", ordering_cost=250))[1].values())
    ['the 600 in demand', 'the 0.1 in demand', 'ordering_cost']
    """
    unused = (
        name for n in count() if (name := f"literal{n}") not in (*model.parameters, *model.terms)
    )
    # A parameter that is given only by its scenarios gets their mean, which can then vary too.
    only_scenarios = model.parameters.keys() - model.definitions.keys() - {*model.decisions}
    values = {name: model.parameters[name] for name in sorted(only_scenarios)}
    shown: dict[str, str] = {}

    def named(node: Node, key: str, whole: bool = False) -> Node:
        if isinstance(node, Call):
            first, last = node.args[0], node.args[-1]
            if node.op == "^" and isinstance(last, Number) and last.value.is_integer():
                return Call("^", (named(first, key), last))
            return Call(node.op, tuple(named(argument, key) for argument in node.args))
        if isinstance(node, Name) or (node.value in (0, 1) and (not whole or key == "backlog")):
            return node
        name = next(unused)
        values[name] = node.value
        shown[name] = key if whole else f"the {Formula(node)} in {key}"
        return Name(name)

    formulas = {key: Formula(named(f.tree, key, True)) for key, f in formulas_of(model).items()}
    return (rewritten(model, formulas, values) if values else model), shown
