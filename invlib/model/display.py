"""Models and solutions as text, and as Markdown for notebooks."""

from collections.abc import Mapping
from typing import Any

from invlib.formula import Formula, latex_symbol
from invlib.formula.tree import Number
from invlib.model.description import Description
from invlib.model.keys import LISTS, NUMBERS

SYMBOLS = {
    "stockout_time": r"t_\text{out}",
    "production_time": r"t_\text{stop}",
    "restart_time": r"t_\text{restart}",
    "cycle_start": r"t_\text{start}",
    "order_quantity": r"Q_\text{order}",
    "max_backlog": r"B_\text{max}",
}
MOST_LISTED = 12  # of a schedule's times or a parameter's scenarios


def objective_name(model: Description) -> str:
    """Return what the objective of a model measures."""
    if "demand" not in model.formulas:
        return "objective"
    noun = "profit" if model.maximises else "cost"
    if "horizon" in model.formulas:
        return f"present value of {noun}" if "discount_rate" in model.formulas else f"total {noun}"
    rate = model.formulas.get("discount_rate")
    discounted = rate and (rate.names & model.terms.keys() or rate(model.parameters))
    return f"present value of {noun}" if discounted else f"{noun} per unit time"


def call(model: Description) -> str:
    """Return the call that would build a model."""

    def written(value: Any) -> str:
        if isinstance(value, dict):
            return f"{{{', '.join(f'{name!r}: {written(x)}' for name, x in value.items())}}}"
        if isinstance(value, list):
            return f"[{', '.join(map(written, value))}]"
        if isinstance(value, Formula) and isinstance(value.tree, Number):
            return repr(value.tree.value).removesuffix(".0")
        return repr(value.text if isinstance(value, Formula) else value)

    tables = model.to_tables()
    arguments = tables.pop("model") | tables
    return f"Model({', '.join(f'{key}={written(x)}' for key, x in arguments.items())})"


def _maths(latex: str) -> str:
    return "$" + latex.replace("|", r"\vert ") + "$"  # a bar would end the table's cell


def _table(header: str, rows: list[tuple[str, str]], align: str = ":--") -> str:
    return "\n".join([header, f"|:--|{align}|", *(f"| {name} | {text} |" for name, text in rows)])


def _shortened(texts: list[str]) -> str:
    return ", ".join(
        texts if len(texts) <= MOST_LISTED else [*texts[: MOST_LISTED - 2], "…", texts[-1]]
    )


def _choices(model: Description, symbols: Mapping[str, str]) -> list[str]:
    tables, choices = model.to_tables(), []
    for name in model.decisions:
        latex = symbols.get(name, latex_symbol(name))
        if name in model.bounds:
            low, high = (
                x.latex(symbols)
                if x and x.names - model.definitions.keys() | x.names & {*model.decisions}
                else f"{value:g}".replace("inf", r"\infty")
                for x, value in zip(tables["decide"][name], model.bounds[name], strict=False)
            )
            latex += (
                rf" \in \{{{low}, \ldots, {high}\}}"
                if name in model.integers
                else rf" \in [{low}, {high}]"
            )
        counted = name == "cycles" and "horizon" in model.formulas
        choices.append("the number of cycles" if counted else _maths(latex))
    if schedule := tables["model"].get("schedule"):
        choices += ["the time of each order"] * (schedule == "unequal")
        choices += ["when each cycle runs out"] * ("backlog" in model.formulas)
    return choices


def model(model: Description) -> str:
    """Return a model's aim, its formulas and its parameters."""
    symbols = {key: x for key, x in SYMBOLS.items() if key not in model.parameters}
    aim, choices = (
        "Maximise" if model.maximises else "Minimise",
        ", ".join(_choices(model, symbols)),
    )
    choosing = f", choosing {choices}" if choices else ""
    if "demand" in model.formulas:
        rows = [(f"`{key}`", _maths(x.latex(symbols))) for key, x in model.formulas.items()]
        blocks = [
            f"**{aim} the {objective_name(model)}**{choosing}.",
            _table("| Key | Formula |", rows),
        ]
    else:
        blocks = [f"**{aim}** {_maths(model.formulas[aim.lower()].latex(symbols))}{choosing}."]
    stocks = [
        (
            _maths(rf"\dfrac{{d{latex_symbol(name)}}}{{dt}} = {own.slope.latex(symbols)}"),
            _maths(rf"{own.start.latex(symbols)} \le t \le {own.end.latex(symbols)}"),
        )
        for name, own in model.stocks.items()
    ]
    terms = [
        (_maths(latex_symbol(name)), _maths(x.latex(symbols))) for name, x in model.terms.items()
    ]
    blocks += [_table("| Stock | Interval |", stocks)] * bool(stocks)
    blocks += [_table("| Term | Formula |", terms)] * bool(terms)
    if model.conditions:
        blocks.append(
            f"Subject to {', '.join(_maths(x.latex(symbols)) for x in model.conditions)}."
        )
    columns = model.to_tables().get("scenarios", {})
    scenarios = [
        (
            name if name == "weights" else _maths(latex_symbol(name)),
            _shortened([_maths(x.latex()) for x in xs]),
        )
        for name, xs in columns.items()
    ]
    blocks += [_table("| In each scenario | Values |", scenarios)] * bool(scenarios)
    settings = []
    for name, formula in model.definitions.items():
        if name not in model.decisions and name not in columns:
            value = f" = {model.parameters[name]:.6g}" if formula.names else ""
            settings.append(_maths(f"{latex_symbol(name)} = {formula.latex()}{value}"))
    return "\n\n".join(blocks + ([f"Parameters: {', '.join(settings)}."] if settings else []))


def results(solved: Mapping[str, Any]) -> dict[str, str]:
    """Return the numbers of a solution's dictionary as text, to six digits."""
    values = {name: solved[name] for name in NUMBERS if name in solved}
    values |= solved.get("decided", {}) | solved.get("terms", {})
    texts = {name: "no value" if x is None else f"{x:.6g}" for name, x in values.items()}
    return texts | {k: _shortened([f"{x:.6g}" for x in solved[k]]) for k in LISTS if k in solved}


def is_mean(name: str, solved: Mapping[str, Any]) -> bool:
    """Say whether a result is a mean over the cycles of a schedule."""
    whole = ("cycles", "max_stock", "objective", *LISTS, *solved.get("decided", ()))
    return "order_times" in solved and name not in whole


def summary(solved: Mapping[str, Any]) -> str:
    """Return a solution for IPython's plain text, without digits that vary between machines."""
    lines = [f"{name} = {text}" for name, text in results(solved).items()]
    return "\n".join([f"status = {solved['status']}", *lines, *solved["notes"]])


def solution(model: Description, solved: Mapping[str, Any]) -> str:
    """Return a solution's results, its parts and its notes."""
    title = {"optimal": "Optimal policy", "local": "Local optimum"}.get(solved["status"], "Policy")
    texts, heading = results(solved), f"**{title}.**"
    if "demand" in model.formulas:
        heading += f" The objective is the {objective_name(model)}."
        for name in (
            () if "backlog" in model.formulas else ("stockout_time", "max_backlog", "lost_sales")
        ):
            del texts[name]
    texts["objective"] = texts.pop("objective")
    rows = [(f"`{x}`{', mean' * is_mean(x, solved)}", text) for x, text in texts.items()]
    rows += [(f"&emsp;{part.replace('_', ' ')}", f"{x:.6g}") for part, x in solved["parts"].items()]
    return "\n\n".join([heading, _table("| Result | Value |", rows, "--:"), *solved["notes"]])
