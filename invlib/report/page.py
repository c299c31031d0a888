"""What a notebook puts on its page. Every output reads the same in Jupyter and in the book."""

from __future__ import annotations

import math
from base64 import b64encode
from collections.abc import Iterable, Mapping
from inspect import cleandoc
from io import BytesIO
from numbers import Real
from typing import TYPE_CHECKING, Any

from invlib import style
from invlib.errors import InputError, suggest

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

_SIGNIFICANT = 5
_DOTS_PER_INCH = 160
_SCREEN_PIXELS_PER_INCH = 100


def publish(data: Mapping[str, str], metadata: Mapping[str, Any] | None = None) -> None:
    """Display one output, given by MIME type. Outside IPython, print its plain text."""
    from IPython.core.interactiveshell import InteractiveShell

    if InteractiveShell.initialized():
        InteractiveShell.instance().display_pub.publish(dict(data), dict(metadata or {}))
    else:
        print(data.get("text/plain") or next(iter(data.values())))


def use_style() -> None:
    """Give every later figure the book's style.

    >>> import matplotlib
    >>> with matplotlib.rc_context():
    ...     use_style()
    ...     matplotlib.rcParams["axes.grid"]
    True
    """
    import matplotlib

    matplotlib.rcParams.update(style.settings())


def show(alt: str) -> None:
    """Display the current figure with alt text, and close it. Use it in place of ``plt.show()``.

    >>> import matplotlib.pyplot as plt
    >>> _ = plt.plot([0, 1], [100, 0])
    >>> show("Stock falls in a straight line from 100 to 0.")
    Stock falls in a straight line from 100 to 0.
    """
    import matplotlib.pyplot as plt

    if not alt.strip():
        raise InputError("A figure needs alt text: say in a sentence what it shows.")
    if not plt.get_fignums():
        raise InputError("There is no figure to show: draw one in the same cell.")
    figure = plt.gcf()
    publish(*picture(figure, " ".join(alt.split())))
    plt.close(figure)


def picture(figure: Figure, alt: str) -> tuple[dict[str, str], dict[str, Any]]:
    """Return a figure as the data and the metadata of a notebook output."""
    png = BytesIO()
    figure.savefig(png, format="png", dpi=_DOTS_PER_INCH, metadata={"Software": None})
    width = round(figure.get_figwidth() * _SCREEN_PIXELS_PER_INCH)
    return (
        {"image/png": b64encode(png.getvalue()).decode(), "text/plain": alt},
        {"image/png": {"alt": alt, "width": width}},
    )


def say(markdown: str) -> None:
    """Display prose that holds computed numbers. The book shows the prose and hides the call.

    >>> say(f"The best cycle is {2**0.5:.2f} weeks.")
    The best cycle is 1.41 weeks.
    """
    publish({"text/markdown": cleandoc(markdown)})


def equation(left: Any, right: Any) -> None:
    """Display ``left = right``. Each side is LaTeX text or a SymPy expression.

    >>> from sympy.abc import D, T, t
    >>> equation("I(t)", D * (T - t))
    $$I(t) = D \\left(T - t\\right)$$
    """
    from sympy import latex

    sides = (side if isinstance(side, str) else latex(side) for side in (left, right))
    publish({"text/latex": f"$${' = '.join(sides)}$$"})


def table(frame: DataFrame, digits: int | Mapping[str, int] | None = None) -> None:
    """Display a table, rounded. Headers and text are Markdown, so they may hold maths and links.

    Args:
        frame: The table. Its index is shown if it has a name or holds text.
        digits: Decimal places for floats, for all columns or by column. A column without
            them gets five significant digits.

    >>> import pandas as pd
    >>> table(pd.DataFrame({"$T$": [0.5, 1.25], "cost": [533.1412, 599.8991]}), {"cost": 1})
    | $T$ | cost |
    |--:|--:|
    | 0.5 | 533.1 |
    | 1.25 | 599.9 |
    """
    publish({"text/markdown": markdown_table(frame, digits)})


def markdown_table(frame: DataFrame, digits: int | Mapping[str, int] | None = None) -> str:
    """Return the Markdown that `table` displays."""
    places: Mapping[Any, int | None] = (
        digits if isinstance(digits, Mapping) else dict.fromkeys(frame.columns, digits)
    )
    for name in places:
        if name not in frame.columns:
            hint = suggest(str(name), map(str, frame.columns))
            raise InputError(f"digits: the table has no column {name!r}. {hint}")
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        names = [name or " " * (level + 1) for level, name in enumerate(frame.index.names)]
        frame = frame.reset_index(names=names, allow_duplicates=True)

    columns, rules = [], []
    for name, column in frame.items():
        values = [None if gap else value for value, gap in zip(column, column.isna(), strict=True)]
        header = " ".join(map(str, name)) if isinstance(name, tuple) else str(name)
        columns.append([header, *_cells(values, places.get(name))])
        rules.append("--:" if all(map(_looks_numeric, values)) else ":--")
    head, *body = (markdown_row(cells) for cells in zip(*columns, strict=True))
    return "\n".join([head, f"|{'|'.join(rules)}|", *body])


def number(value: float, places: int | None = None, *, pad: bool = False) -> str:
    """Round a number for reading: to decimal places, or else to five significant digits.

    >>> number(457912.91), number(-0.0123456), number(-1e-9, 2), number(1.5, pad=True)
    ('457,913', '−0.012346', '0.00', '1.5000')
    """
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if places is not None:
        text = f"{value:z,.{places}f}"
    elif 10 ** (_SIGNIFICANT - 1) <= abs(value) < 1e12:
        text = f"{value:,.0f}"
    else:
        text = f"{value:z{'#' if pad and value else ''},.{_SIGNIFICANT}g}".rstrip(".")
    return text.replace("-", "−")


def _cells(values: list[Any], places: int | None) -> list[str]:
    floats = [value for value in values if isinstance(value, float) and math.isfinite(value)]
    # A column of inputs such as 0.5 and 1.25 is exact: zeros would only pad it.
    pad = any(not math.isclose(x, float(f"{x:.{_SIGNIFICANT}g}")) for x in floats)

    def cell(value: Any) -> str:
        if value is None:
            return "–"
        if isinstance(value, bool):
            return "yes" if value else "no"
        return number(value, places, pad=pad) if isinstance(value, float) else str(value)

    return [cell(value) for value in values]


def _looks_numeric(value: Any) -> bool:
    if isinstance(value, str):
        return not value.strip("0123456789.,+-−–% ")
    return value is None or (isinstance(value, Real) and not isinstance(value, bool))


def markdown_row(cells: Iterable[str]) -> str:
    """Return one line of a Markdown table."""
    escaped = (" ".join(cell.split()).replace("|", r"\|") for cell in cells)
    return f"| {' | '.join(escaped)} |"
