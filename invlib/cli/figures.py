"""The files that `--plot` writes."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from invlib import style
from invlib.errors import InputError
from invlib.files import write_atomically

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

MAX_CURVES = 12

_FORMATS = ("png", "svg", "pdf")
_DASHES = ("-", "--", ":", "-.")


def figure_format(path: str) -> str:
    """Return the format that a file's name asks for."""
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in _FORMATS:
        raise InputError(f"--plot {path}: the name must end in .png, .svg or .pdf.")
    return kind


@contextmanager
def saved_figure(path: str) -> Iterator["Figure"]:
    """Give a figure to draw on, and write it afterwards. No window or display is needed."""
    from matplotlib.figure import Figure

    content = io.BytesIO()
    with style.styled():
        figure = Figure()
        yield figure
        figure.savefig(content, format=figure_format(path), dpi=150)
    write_atomically(path, content.getvalue())


def draw_sweep(figure: "Figure", rows: "DataFrame", names: Sequence[str], objective: str) -> None:
    """Plot the objective and the policy against the first name, a curve for each of the rest."""
    across, *others = names
    shown = {"objective": objective, "order_quantity": "order quantity"}
    if across != "T":
        shown["cycle_time"] = "cycle time"
    shown = {name: label for name, label in shown.items() if name in rows and name != across}
    figure.set_size_inches(7, 0.8 + 2 * len(shown))
    panels = figure.subplots(len(shown), sharex=True, squeeze=False)[:, 0]
    rows = rows.sort_values(across)
    curves = rows.groupby(others) if others else [((), rows)]
    for index, (values, curve) in enumerate(curves):
        label = ", ".join(f"{name} = {value:g}" for name, value in zip(others, values, strict=True))
        dashes, marker = _DASHES[index % len(_DASHES)], "o" if len(curve) <= 30 else ""
        for panel, column in zip(panels, shown, strict=True):
            panel.plot(curve[across], curve[column], ls=dashes, marker=marker, ms=4, label=label)
    for panel, label in zip(panels, shown.values(), strict=True):
        panel.set_ylabel(label)
    panels[-1].set_xlabel(across)
    if others:
        figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right upper")
    if gaps := rows["objective"].isna().sum():
        panels[0].set_title(f"Not drawn: {gaps:,} of {len(rows):,} rows, which have no solution")
