"""A model's inequalities, as they bind a paper's own equations."""

from invlib.formula import Formula
from invlib.formula.tree import Name
from invlib.model import Model
from invlib.model.definition import has_calculus
from invlib.model.meanings import relation, sides_of


def set_apart(model: Model) -> tuple[Model, list[tuple[Formula, Formula]]]:
    """Return the model without its inequalities, and the lesser and the greater side of each.

    A paper meets a constraint by its own formula for a total, so its policy may lie a little
    beyond the model's edge, and must still be evaluated there. A side that only the model can
    compute becomes a term.
    """
    inequalities = [x for x in model.conditions if relation(x) != "="]
    if not inequalities or "schedule" in model.to_tables()["model"]:
        return model, []
    terms: dict[str, Formula] = {}

    def plain(side: Formula) -> Formula:
        if not has_calculus(side):
            return side
        terms[name := f"side_of_a_constraint_{len(terms)}"] = side
        return Formula(Name(name))

    pairs = []
    for condition in inequalities:
        left, right = map(plain, sides_of(condition))
        pairs.append((left, right) if relation(condition)[0] == "<" else (right, left))
    tables = model.to_tables()
    tables["model"]["conditions"] = [x for x in model.conditions if x not in inequalities]
    tables["terms"] = {**model.terms, **terms}
    return Model.from_tables(tables), pairs
