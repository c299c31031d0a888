"""Small line charts as SVG text.

matplotlib's SVG is some twenty times larger, and changes with its version. These charts take the
colour of the text around them, and are rounded to whole units so that nbval can compare them.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from invlib.report.templating import render

Span = tuple[float, float]

_WIDTH, _HEIGHT = 720, 480
_TOP, _RIGHT, _BOTTOM = 56, 24, 84
_DIGIT = 16  # the width of a character
_FAR = 20  # a point this many plots away is as good as infinitely far


@dataclass(frozen=True)
class Series:
    """A line, broken wherever y is NaN, or else a single marked point. `role` is its CSS class."""

    role: str
    x: ArrayLike
    y: ArrayLike


def chart(
    series: Sequence[Series], spans: tuple[Span, Span], labels: tuple[str, str], alt: str
) -> str:
    """Draw series over the given spans of x and y, with a label for each axis."""
    x_ticks, y_ticks = _ticks(spans[0]), _ticks(spans[1])
    left = _DIGIT * (max(4, *map(len, y_ticks.values())) + 1)
    width, height = _WIDTH - left - _RIGHT, _HEIGHT - _TOP - _BOTTOM

    def across(x: ArrayLike) -> list[float]:
        return _scale(x, spans[0], width)

    def down(y: ArrayLike) -> list[float]:
        return _scale(y, (spans[1][1], spans[1][0]), height)

    drawing = render(
        "chart",
        size=f"{_WIDTH} {_HEIGHT}",
        left=left,
        top=_TOP,
        width=width,
        height=height,
        alt=alt,
        labels=labels,
        x_ticks=zip(map(int, across(list(x_ticks))), x_ticks.values(), strict=True),
        y_ticks=zip(map(int, down(list(y_ticks))), y_ticks.values(), strict=True),
        shapes=[_shape(one.role, across(one.x), down(one.y)) for one in series],
    )
    return drawing.strip()


def _ticks(span: Span) -> dict[float, str]:
    values = [float(value) for value in MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(*span)]
    step = values[1] - values[0]
    rounded = [round(value / step) * step for value in values]
    form = "z,.9g" if step > 1e-4 and max(map(abs, span)) < 1e7 else "z.4g"
    return {x: f"{x:{form}}".replace("-", "−") for x in rounded if span[0] <= x <= span[1]}


def _scale(values: ArrayLike, span: Span, size: int) -> list[float]:
    share = (np.atleast_1d(np.asarray(values, dtype=float)) - span[0]) / (span[1] - span[0])
    # Rounding twice keeps the last bits of a float from tipping an exact half.
    pixels = np.round(np.clip(share, -_FAR, _FAR) * size, 4).round() + 0.0
    return [float(pixel) for pixel in pixels]


def _shape(role: str, xs: list[float], ys: list[float]) -> tuple[str, str]:
    """Return the class and the outline of a path."""
    if len(xs) == 1:
        dot = "m-11 0a11 11 0 1 0 22 0a11 11 0 1 0-22 0"
        diamond = "m0-17l17 17l-17 17l-17-17z"
        shape = diamond if role == "printed" else dot
        return f"{role} mark", f"M{xs[0]:g} {ys[0]:g}{shape}"
    steps, pen = [], "M"
    for x, y in zip(xs, ys, strict=True):
        if not math.isnan(y):
            steps.append(f"{pen}{x:g} {y:g}")
        pen = "M" if math.isnan(y) else "L"
    return role, "".join(steps)
