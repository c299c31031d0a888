"""Bounds and jumps, which neither Newton's method nor a series can see by itself."""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from itertools import count
from typing import TypeAlias

import numpy as np

from invlib.diagnosis.arrays import Columns, Floats, Ints, filled
from invlib.diagnosis.formulas import edited, formulas_of, names_in, nodes, rewritten, written_out
from invlib.formula import Formula
from invlib.formula.tree import Call, Name, Node, Number
from invlib.model import Model

AT_BOUND = 1e-3  # a start this near to a bound, relatively, may be an optimum that lies on it

Loss: TypeAlias = Callable[[Ints, Floats], Floats]


def kept_on_bounds(
    model: Model, free: Sequence[str], known: Columns, loss: Loss
) -> tuple[Loss, Floats]:
    """Return a loss that holds each decision that presses on its bound there, and those bounds.

    The `known` policy is the start. A decision that is not held has NaN for its bound.
    """
    starts = np.array([known[name] for name in free]).T
    pins = np.full(starts.shape, np.nan)
    decide = model.to_tables().get("decide", {}) if model.bounds else {}
    for axis, name in enumerate(free):
        for inward, bound in zip((1, -1), decide.get(name, ()), strict=False):
            if not isinstance(bound, Formula) or bound.names & {*model.decisions}:
                continue
            value = filled(bound({**model.parameters, **known}), len(starts))
            if len(at := np.flatnonzero(np.isclose(starts[:, axis], value, AT_BOUND, 0))):
                on, inside = starts[at], starts[at]
                on[:, axis] = value[at]
                inside[:, axis] = value[at] + inward * AT_BOUND * np.abs(value[at])
                presses = at[loss(at, on) < loss(at, inside)]
                pins[presses, axis] = value[presses]

    def held(at: Ints, points: Floats) -> Floats:
        own = loss(at, np.where(np.isnan(pins[at]), points, pins[at]))
        return np.asarray(own + np.abs(own) * np.nansum((points / pins[at] - 1) ** 2, axis=1))

    return held, pins


@lru_cache(maxsize=8)
def with_fixed_cases(model: Model) -> tuple[Model, dict[str, str]]:
    """Return the model with an input to settle each test on a result, such as a price break.

    A series is that of one case, though the test might fail with smaller rates. Each input is
    paired with the term that reports its test as 1 or 0, and at -1 leaves the test to itself.
    """
    taken = {*model.parameters, *model.terms}
    unused = (name for n in count() if (name := f"case{n}") not in taken)
    given, rates = {*model.parameters, *model.decisions, "T"}, {"t", "I", *model.stocks}
    terms: dict[str, Formula] = {}
    inputs: dict[str, str] = {}

    def settled(term: str, node: Node) -> Node:
        assert isinstance(node, Call)
        return Call("if", (Call(">", (Name(term), Number(0.5))), *node.args[1:]))

    formulas = {}
    for key, formula in formulas_of(model).items():
        edits = {}
        for path, node in nodes(formula.tree):
            if isinstance(node, Call) and node.op == "if":
                names = names_in(written_out(node.args[0], model))
                if names - given and not names & rates:
                    knob, term = next(unused), next(unused)
                    own = Call("if", (node.args[0], Number(1), Number(0)))
                    is_free = Call("<", (Name(knob), Number(0)))
                    terms[term], inputs[knob] = (
                        Formula(Call("if", (is_free, own, Name(knob)))),
                        term,
                    )
                    edits[path] = partial(settled, term)
        formulas[key] = Formula(edited(formula.tree, edits))
    if not inputs:
        return model, inputs
    model = model.replace(parameters=dict.fromkeys(inputs, -1), terms=terms)
    return rewritten(model, formulas, {}), inputs
