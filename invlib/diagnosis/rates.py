"""The small rates of a model: deterioration, discounting, growth and the pull of stock."""

from invlib.audit.symbols import needed
from invlib.diagnosis.formulas import formulas_of, names_in, times_of, written_out
from invlib.formula.tree import Call, Name, Node, Number, walk
from invlib.model import Model


def small_rates(model: Model) -> list[str]:
    """Return the parameters in which a paper might expand a series.

    >>> rates = {"demand": "a + b*I", "deterioration": "alpha*beta*t^(beta - 1)"}
    >>> small_rates(Model(**rates, parameters={"a": 9, "b": 0.1, "alpha": 0.2, "beta": 2}))
    ['b', 'alpha']
    """
    names: set[str] = set()
    stocks, times = set(model.stocks) or {"I"}, {"t", *times_of(model)} - model.definitions.keys()
    for key, formula in formulas_of(model).items():
        tree = written_out(formula.tree, model)
        if key in ("deterioration", "discount_rate"):
            names |= _factors(tree)
        elif key == "backlog":
            names |= _coefficients(tree, times)
        elif key in ("demand", "production") or key.startswith("the slope"):
            names |= _coefficients(tree, stocks, linear=True)
        for node, _ in walk(tree):
            if isinstance(node, Call) and (node.op == "exp" or node.args[0] == Name("e")):
                names |= _coefficients(node.args[-1], times)
            elif isinstance(node, Call) and node.op == "/" and _is_one_plus(node.args[1]):
                names |= _coefficients(node.args[1], times)
    for name in reversed(needed(names, model.definitions)):
        if name in names and name in model.definitions:
            names |= _factors(model.definitions[name].tree)
    return [
        name
        for name, formula in model.definitions.items()
        if name in names and not formula.names and name not in model.decisions
    ]


def _is_one_plus(node: Node) -> bool:
    return isinstance(node, Call) and node.op == "+" and Number(1) in node.args


def _is_power(node: Node) -> bool:
    return isinstance(node, Call) and node.op in ("^", "sqrt", "at")


def _factors(node: Node) -> set[str]:
    """Return names that, scaled down together, scale the whole expression down."""
    if isinstance(node, Name):
        return {node.id}
    if not isinstance(node, Call):
        return set()
    if node.op == "if":
        return _factors(node.args[1]) | _factors(node.args[2])
    if node.op in ("+", "-", "neg", "min", "max"):
        return set().union(*map(_factors, node.args))
    if node.op == "*":
        powers = {
            name
            for part, _ in walk(node)
            if isinstance(part, Call) and part.op == "^"
            for name in names_in(part.args[1])
        }
        sides = [
            _factors(side) - powers for side in node.args if not names_in(side) & {"t", "T", "I"}
        ]
        return next(filter(None, sides), None) or set().union(*map(_factors, node.args)) - powers
    return _factors(node.args[0]) if node.op == "/" else set()


def _coefficients(tree: Node, variables: set[str], linear: bool = False) -> set[str]:
    """Return the names that multiply any of these variables and, if `linear`, no power of it."""
    names: set[str] = set()
    for node, _ in walk(tree):
        if isinstance(node, Call) and node.op == "*":
            for one, other in (node.args, node.args[::-1]):
                if linear and _is_power(other):
                    continue
                if names_in(other) & variables and not names_in(one) & variables:
                    names |= _factors(one)
    return names


def has_series(model: Model) -> bool:
    """Say whether the exact results hold anything that a paper might approximate."""
    keys = {"deterioration", "discount_rate"} & model.formulas.keys()
    varying = any(f.names & {"t", "T", "I"} for f in model.formulas.values())
    return bool(keys) or varying or "horizon" in model.formulas or bool(small_rates(model))
