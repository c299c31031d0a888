"""`invlib sweep`: a model solved for every combination of some values."""

import argparse
import math
import re
from typing import TYPE_CHECKING

from invlib.cli.arguments import assignments, in_own_names, load_model, number
from invlib.cli.figures import MAX_CURVES, draw_sweep, figure_format, saved_figure
from invlib.cli.output import refuse_to_overwrite, warn
from invlib.errors import InputError
from invlib.files import printable, write_csv

if TYPE_CHECKING:
    from pandas import DataFrame

_EXAMPLE = "a=90,100,110 or theta=0.1:0.5:9"
_REMARKS = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a model file or a study file")
    parser.add_argument(
        "values",
        metavar="NAME=VALUES",
        nargs="+",
        help=f"a parameter, decision or total, with a list or START:STOP:COUNT, as in {_EXAMPLE}",
    )
    parser.add_argument("--csv", metavar="FILE", help="write every result here, in full precision")
    parser.add_argument("--plot", metavar="FILE", help="draw the results: .png, .svg or .pdf")


def run(args: argparse.Namespace) -> int:
    from invlib.model.display import objective_name
    from invlib.model.keys import LISTS

    values = _values(assignments(args.values, _EXAMPLE))
    refuse_to_overwrite([args.csv, args.plot], [args.file])
    model = load_model(args.file, values)
    values = in_own_names(values, model, args.file)
    varied = sorted(
        (name for name in values if len(values[name]) > 1), key=lambda name: -len(values[name])
    )
    if args.plot is not None:
        figure_format(args.plot)
        curves = math.prod(len(values[name]) for name in varied[1:])
        if curves > MAX_CURVES:
            raise InputError(
                f"--plot: this sweep needs {curves:,} curves, and the limit is {MAX_CURVES}. "
                f"Give fewer values of {', '.join(varied[1:])}, or use --csv."
            )
    for warning in model.warnings:
        warn(warning)
    rows = model.sweep(**values)
    for name in LISTS.keys() & rows.columns:
        rows[name] = [" ".join(map(repr, times or ())) for times in rows[name]]
    if args.csv:
        write_csv(args.csv, rows.columns, rows.itertuples(index=False))
    if args.plot:
        with saved_figure(args.plot) as figure:
            draw_sweep(figure, rows, varied or list(values)[:1], objective_name(model))
    if not args.csv:
        print(_table(rows, list(values)), end="\n\n")
    print(*_summary(rows), sep="\n")
    return 0 if rows["objective"].notna().any() else 1


def _values(texts: dict[str, str]) -> dict[str, list[float]]:
    """Return the values of each name, after checking their number and before making any range."""
    from invlib.model.sweeps import MAX_ROWS

    size = math.prod(_count(name, text) for name, text in texts.items())
    if size > MAX_ROWS:
        raise InputError(f"the sweep has too many rows: the limit is {MAX_ROWS:,}.")
    return {name: _expand(name, text) for name, text in texts.items()}


def _count(name: str, text: str) -> float:
    if not all(part.strip() for part in re.split("[,:]", text)):
        raise InputError(f"{name}={text}: a value is missing.")
    if ":" not in text:
        return text.count(",") + 1
    if text.count(":") != 2 or "," in text:
        raise InputError(f"{name}={text}: write a range as START:STOP:COUNT, as in 0.1:0.5:9.")
    count = number(text.rpartition(":")[2], name)
    if count < 2 or not count.is_integer():
        raise InputError(
            f"{name}={text}: the third part of START:STOP:COUNT is the number of values, "
            "not a step. It must be a whole number, and at least 2."
        )
    return count


def _expand(name: str, text: str) -> list[float]:
    if ":" not in text:
        return [number(item, name) for item in text.split(",")]
    start, stop, count = (number(part, name) for part in text.split(":"))
    shares = (step / (count - 1) for step in range(int(count)))
    inner = [start * (1 - share) + stop * share for share in shares][1:-1]
    # Rounding in binary would give 0.30000000000000004 for 0.3, and 1e-17 for 0.
    places = 14 - math.floor(math.log10(max(abs(start), abs(stop)) or 1))
    return [start, *(round(value, places) + 0.0 for value in inner), stop]


def _table(rows: "DataFrame", inputs: list[str]) -> str:
    """Return the rows without their remarks, and without results that say nothing new."""
    from invlib.model.keys import LISTS

    amounts = [name for name in ("max_backlog", "deteriorated", "lost_sales") if name in rows]
    quiet = [name for name in amounts if not rows[name].gt(0).any()]
    quiet += ["reason", "notes", "max_stock", *LISTS, *["stockout_time"] * ("max_backlog" in quiet)]
    shown = rows.drop(columns=[name for name in quiet if name in rows and name not in inputs])
    return shown.to_string(index=False, na_rep="-", float_format="{:.8g}".format)


def _summary(rows: "DataFrame") -> list[str]:
    """Return the count of rows by status, then the commonest reasons and notes, with their rows."""
    counts = ", ".join(f"{n:,} {status}" for status, n in rows["status"].value_counts().items())
    lines = [f"{len(rows):,} row{'s' * (len(rows) > 1)}: {counts}."]
    remarks: dict[str, list[int]] = {}
    for place, texts in enumerate(zip(rows["reason"], rows["notes"], strict=True), 1):
        for text in filter(None, texts):
            remarks.setdefault(text, []).append(place)
    for text in sorted(remarks, key=lambda text: -len(remarks[text]))[:_REMARKS]:
        first, *rest = remarks[text]
        more = f" and {len(rest):,} more" if rest else ""
        lines.append(f"Row {first}{more}: {printable(text)}")
    if len(remarks) > _REMARKS:
        lines.append("The file that --csv writes has the reason and the notes of every row.")
    return lines
