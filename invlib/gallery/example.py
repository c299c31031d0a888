"""A recipe as a study that can be checked at once: its own answers stand in for a paper's."""

import math
from pathlib import Path

from invlib import gallery
from invlib.model import Model, Solution

SIGNIFICANT_DIGITS = 5
VARIED = 2  # parameters in the table
FACTORS = (0.8, 1.2)

_TEMPLATE = Path(__file__).parent / "templates" / "study.txt"


def files(name: str) -> dict[str, str]:
    """Return the text of a recipe's ``study.toml`` and of its ``table1.csv``."""
    recipe, model = gallery.recipe(name), gallery.load(name)
    symbols = {"Q": "order_quantity"} if "order_quantity" in model.outputs else {}
    symbols["TP" if model.maximises else "TC"] = "objective"
    best = _printed(model.solve(), symbols)
    study = _TEMPLATE.read_text(encoding="utf-8").format(
        recipe=recipe.text.strip(),
        title=f"A made-up example: {recipe.title}",
        results="\n".join(f'{symbol} = "{result}"' for symbol, result in symbols.items()),
        example="\n".join(f'{symbol} = "{text}"' for symbol, text in best.items()),
    )
    return {"study.toml": study, "table1.csv": _table(model, symbols)}


def _table(model: Model, symbols: dict[str, str]) -> str:
    varied, rows = list(model.definitions)[:VARIED], []
    for name in varied:
        for factor in FACTORS:
            text = f"{model.parameters[name] * factor:g}"
            inputs = {other: text if other == name else "" for other in varied}
            rows.append(inputs | _printed(model.solve(**{name: float(text)}), symbols))
    return "".join(",".join(line) + "\n" for line in (rows[0], *(row.values() for row in rows)))


def _printed(solution: Solution, symbols: dict[str, str]) -> dict[str, str]:
    """Return what a paper would print: the decisions, any term Q, and the named results."""
    model = solution.model
    values = solution.to_dict() | {"T": solution.cycle_time, **solution.decided, **solution.terms}
    shown = {name: name for name in (*model.decisions, *solution.terms.keys() & {"Q"})} | symbols
    return {
        symbol: _rounded(values[name], name in model.integers) for symbol, name in shown.items()
    }


def _rounded(value: float, whole: bool) -> str:
    before_point = math.floor(math.log10(abs(value))) + 1 if value else 1
    return f"{value:.{0 if whole else max(2, SIGNIFICANT_DIGITS - before_point)}f}"
