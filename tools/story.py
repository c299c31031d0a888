"""The figure that opens the book: what the errors of each paper cost."""

from base64 import b64encode
from collections.abc import Sequence
from io import BytesIO
from textwrap import fill
from typing import Any

import matplotlib
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.text import Annotation
from matplotlib.ticker import PercentFormatter

from invlib import style
from invlib.audit import Audit
from invlib.audit.cost import MEASURES, leading
from invlib.report import headline
from tools.audits import audits

_BARS: dict[str, tuple[str, dict[str, Any]]] = {
    "policy_loss": ("lost by following the printed timing", {"facecolor": style.BLUE}),
    "objective_error": (
        "error of the printed cost or profit",
        {"facecolor": style.ORANGE, "hatch": "////", "edgecolor": "white", "linewidth": 0},
    ),
}
_LINE_LENGTH = 52  # characters across the figure
_BAR_HEIGHT = 0.24  # of the space that one paper takes


def figure() -> str:
    """Return the figure as HTML, with all its content in its alt text."""
    svg = BytesIO()
    with style.styled(), matplotlib.rc_context({"font.size": 12, "svg.hashsalt": "story"}):
        draw(audits()).savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    alt = " ".join(
        f"{audit.study.name}: {audit.standing}. "
        + " ".join(claim for claim, _ in headline.statements(audit) if claim != headline.WARNING)
        for audit in audits()
    )
    image = Markup('<img class="story" alt="{}" src="data:image/svg+xml;base64,{}">')
    return image.format(f"A pair of bars for each paper. {alt}", b64encode(svg.getvalue()).decode())


def draw(studies: Sequence[Audit]) -> Figure:
    """Draw the two shares of each study as bars, under its name and standing."""
    drawing = Figure(figsize=(5.4, 1.45 + 0.82 * len(studies)))
    ax = drawing.add_subplot()
    for at, audit in enumerate(studies):
        _draw_study(ax, at, audit)
    ax.set(ylim=(len(studies) - 0.1, -0.15), yticks=[], xlabel="share of the exact cost or profit")
    ax.set_xlim(0, 1.12 * ax.get_xlim()[1])
    ax.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    ax.grid(visible=False)
    key = [Patch(label=label, **look) for label, look in _BARS.values()]
    drawing.legend(handles=key, loc="outside upper left", fontsize=12)
    if any(map(headline.our_inputs, studies)):
        drawing.supxlabel(headline.OUR_INPUTS, x=0.04, ha="left", color=style.GREY, fontsize=11)
    return drawing


def _draw_study(ax: Axes, at: int, audit: Audit) -> None:
    def write(text: str, x: float, y: float, **look: Any) -> Annotation:
        return ax.annotate(text, (x, y), (5, 0), textcoords="offset points", va="center", **look)

    name = write(f"{audit.study.name}:", 0, at + 0.08)
    ax.annotate(f" {audit.standing}", (1, 0), xycoords=name, va="bottom", weight="bold")
    sizes = [leading(audit.costs, measure).value for measure in MEASURES]
    if sizes == [None, None]:
        reason = fill(leading(audit.costs, MEASURES[0]).reason, _LINE_LENGTH)
        write(reason, 0, at + 0.52, color=style.GREY, style="italic", fontsize=11)
        return
    _, *labels, _ = headline.cost_cells(audit)
    for place, (measure, size, label) in enumerate(zip(MEASURES, sizes, labels, strict=True)):
        y, look = at + 0.36 + place * 1.1 * _BAR_HEIGHT, _BARS[measure][1]
        ax.barh(y, size or 0, _BAR_HEIGHT, **look)
        write(label, size or 0, y, color=look["facecolor"], fontsize=11)
