"""A slider over frames computed in advance, which needs neither a kernel nor a network."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Mapping
from html import escape
from typing import TYPE_CHECKING

from invlib.errors import InputError, suggest
from invlib.report.exploring import asset, boxed
from invlib.report.page import number, publish

if TYPE_CHECKING:
    from invlib.model import Model

Decisions = Mapping[str, float]


def explorer(
    model: Model,
    parameter: str,
    values: Iterable[float],
    printed: Decisions | Callable[[float], Decisions | None] | None = None,
    label: str | None = None,
    rival: str = "Printed policy",
) -> None:
    """Display a slider over one parameter, with the stock curve and the objective at each value.

    Every position is computed at once, so the slider also works on a static page.

    Args:
        model: The model. The slider starts nearest its own value, among those with a policy.
        parameter: The parameter that the slider sets.
        values: Its positions, two or more. Where there is no optimum, the explorer says why.
        printed: A paper's decisions, such as ``{"T": 1.2}``, or a function from the parameter's
            value to them or to None. They are marked at what they really cost.
        label: The parameter's name for the reader, as plain text.
        rival: What to call the `printed` decisions.

    >>> from invlib import Model
    >>> model = Model(demand=100, ordering_cost=50, holding_cost="h", parameters={"h": 1})
    >>> explorer(model, "h", [0.5, 1, 2], printed={"T": 2})
    h = 1. Exact optimum: T = 1, order 100, cost 100. Printed policy: T = 2, order 200, cost 125 \
(25.00% worse).
    """
    from invlib.report.exploring.frames import draw, solve_frame

    if parameter not in model.parameters:
        hint = suggest(parameter, model.parameters)
        raise InputError(f"explorer: the model has no parameter {parameter!r}. {hint}")
    positions = sorted({float(value) for value in values})
    if len(positions) < 2:
        raise InputError(f"explorer: a slider needs at least two values of {parameter}.")

    frames = [
        solve_frame(
            model.replace(**{parameter: value}),
            printed(value) if callable(printed) else printed,
            rival,
        )
        for value in positions
    ]
    data = []
    for value, frame, html in zip(positions, frames, draw(frames), strict=True):
        caption = f"{label or parameter} = {number(value)}"
        spoken = " ".join([f"{caption}.", *(text for _, text in frame.lines)])
        data.append({"caption": caption, "spoken": spoken, "html": html})
    own = model.parameters[parameter]
    start = min(range(len(frames)), key=lambda i: (not frames[i].policies, abs(positions[i] - own)))

    summary = data[start]["spoken"]
    payload = json.dumps(data, ensure_ascii=False, indent=0).replace("</", r"<\/")
    payload = payload.replace("<!", r"\u003c!")
    script = f"({asset('explorer.js')})(document.currentScript.parentElement, {payload}, {start})"
    # Jupyter runs no script in a notebook that it does not yet trust, and shows this instead.
    fallback = f"<p>{escape(summary)}</p><p><em>Run this cell to get the slider.</em></p>"
    publish({"text/html": boxed(f"{fallback}<script>{script}</script>"), "text/plain": summary})
