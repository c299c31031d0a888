"""The figures that models and solutions draw of themselves."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from invlib import style
from invlib.formula import latex_symbol
from invlib.model.curves import Curves
from invlib.numeric.arrays import Floats

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

POINTS = 201
_COLOURS = (style.BLUE, style.ORANGE, style.GREEN, style.PINK, style.YELLOW, style.SKY)
_DASHES = ("-", "--", "-.", ":")


def stock(t: Floats, level: Floats, scheduled: bool, ax: Axes | None) -> Axes:
    """Draw the short form's stock, over one cycle or over a schedule."""
    with style.styled():
        ax = style.new_axes(ax)
        ax.axhline(0, color=style.GREY, linewidth=0.8)
        ax.plot(t, level, color=style.BLUE)
        ax.fill_between(t, level.clip(min=0), color=style.BLUE, alpha=0.12, linewidth=0)
        ax.fill_between(t, level.clip(max=0), color=style.ORANGE, alpha=0.2, linewidth=0)
        ax.set_xlabel("Time, $t$" if scheduled else "Time in the cycle, $t$")
        short = level.min() < -1e-9 * level.max()
        ax.set_ylabel("Stock (below 0: backlog)" if short else "Stock")
    return ax


def stocks(curves: Curves, ax: Axes | None) -> Axes:
    """Draw each stock of the long form over its own interval."""
    with style.styled():
        ax = style.new_axes(ax)
        ax.axhline(0, color=style.GREY, linewidth=0.8)
        for at, (name, ((start, end),)) in enumerate(curves.intervals.items()):
            t, colour = np.linspace(start, end, POINTS), _COLOURS[at % len(_COLOURS)]
            level, dashes = curves.each(t)[name], _DASHES[at % len(_DASHES)]
            ax.plot(t, level, color=colour, linestyle=dashes, label=f"${latex_symbol(name)}$")
            ax.fill_between(t, level, color=colour, alpha=0.1, linewidth=0)
        ax.set_xlabel("Time in the cycle, $t$")
        ax.set_ylabel("Stock")
        if len(curves.intervals) > 1:
            ax.legend(ncols=1 + len(curves.intervals) // 7)
    return ax


def tornado(table: pd.DataFrame, change: float, ax: Axes | None) -> Axes:
    """Draw the rows of a sensitivity table for one change each way, the widest bars on top."""
    effects = table.pivot(index="parameter", columns="change", values="objective_change")
    statuses = table.pivot(index="parameter", columns="change", values="status")
    order = effects.abs().fillna(float("inf")).max(axis=1).sort_values(kind="stable").index
    with style.styled():
        if ax is None:
            ax = style.new_axes()
            ax.figure.set_figheight(max(2.5, 1.3 + 0.36 * len(order)))  # type: ignore[union-attr]
        for step, shift, colour, hatch in (
            (-change, 0.19, style.BLUE, ""),
            (change, -0.19, style.ORANGE, "///"),
        ):
            places = [place + shift for place in range(len(order))]
            label = f"parameter {step:+g}%".replace("-", "−")
            widths = effects.loc[order, step].fillna(0)
            ax.barh(places, widths, 0.38, color=colour, hatch=hatch, edgecolor="white", label=label)
            for place, status in zip(places, statuses.loc[order, step], strict=True):
                if status in {"no_optimum", "infeasible"}:
                    words = f" {status.replace('_', ' ')}"
                    ax.text(0, place, words, va="center", fontsize=9, color=colour)
        ax.set_yticks(range(len(order)), list(order))
        ax.axvline(0, color=style.GREY, linewidth=0.8)
        ax.grid(axis="y", visible=False)
        ax.set_xlabel("Change in objective (%)")
        ax.set_ylabel("Parameter")
        ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)
    return ax
