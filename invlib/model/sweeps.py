"""Tables of solutions: sweeps, sensitivity, and the edge of existence of an optimum."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from concurrent.futures import Future, ThreadPoolExecutor, wait
from itertools import islice
from math import prod
from reprlib import repr as brief
from sys import intern
from threading import Event
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from invlib.errors import InputError
from invlib.model.batch import Batch, batch_size, solve_batch
from invlib.model.definition import Definition
from invlib.numeric.arrays import Floats, Ints, select
from invlib.progress import Progress

if TYPE_CHECKING:
    import pandas as pd

MAX_ROWS = 2_000_000
MAX_THREADS = 8  # more would mostly wait for the interpreter
SOLVED = ("optimal", "evaluated")

Solved: TypeAlias = tuple[Ints, Batch]
Solver: TypeAlias = "Callable[[dict[str, Floats]], pd.DataFrame]"
"""Solves columns of inputs."""


def numbers(name: str, values: Any) -> Floats:
    """Return one number or a list of them as an array, if all are finite."""
    listed = values if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    if isinstance(listed, np.ndarray):
        listed = np.atleast_1d(listed)
    elif not isinstance(listed, Sized):
        listed = list(islice(listed, MAX_ROWS + 1))
    _check_size(len(listed))
    try:
        array = np.asarray(listed if isinstance(listed, np.ndarray) else list(listed))
        if array.dtype.kind not in "iufO" or array.ndim != 1:
            raise TypeError
        array = array.astype(float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name}: expected numbers, not {brief(values)}.") from None
    if not np.isfinite(array).all():
        raise InputError(f"{name}: every value must be a finite number, not NaN or infinite.")
    return array


def _check_size(rows: int) -> None:
    if rows > MAX_ROWS:
        raise InputError(f"sweep: {rows:,} rows are more than the limit of {MAX_ROWS:,}.")


def combinations(values: Mapping[str, Any]) -> dict[str, Floats]:
    """Return a row for each combination of the values, with the last name changing fastest."""
    arrays = {name: numbers(name, listed) for name, listed in values.items()}
    for name, array in arrays.items():
        if not len(array):
            raise InputError(f"{name}: there are no values to sweep.")
    size = prod(map(len, arrays.values()))
    _check_size(size)
    rows, repeats = {}, size
    for name, array in arrays.items():
        repeats //= len(array)
        rows[name] = np.resize(array.repeat(repeats), size)
    return rows


def table(definition: Definition, rows: dict[str, Floats], parts: bool) -> pd.DataFrame:
    """Solve rows in batches, on several cores if there are many. `parts` adds their columns."""
    import pandas as pd

    sizes = {len(column) for column in rows.values()} or {1}
    if len(sizes) > 1:
        raise InputError(f"rows: the columns {', '.join(rows)} differ in length.")
    size = sizes.pop()
    step = batch_size(definition, rows, size) if size > 1 else 1
    columns: dict[str, Any] = {}
    with Progress("rows solved", size) as progress:

        def solve(first: int, on_work: Callable[[int], object]) -> tuple[Ints, Batch]:
            members = np.arange(first, min(first + step, size))
            return members, solve_batch(
                definition, select(rows, members), len(members), False, on_work
            )

        for members, batch in _in_parallel(solve, range(0, max(size, 1), step), progress):
            for name, values in _columns(batch, parts).items():
                if name not in columns and name not in rows:
                    columns[name] = np.empty(size, dtype=values.dtype)
                if name in columns:
                    columns[name][members] = values
            progress.advance(len(members))
    return pd.DataFrame(rows | columns, copy=False)


class _Abandoned(Exception):
    """Nobody waits for this batch any more."""


def _in_parallel(
    solve: Callable[[int, Callable[[int], object]], Solved], tasks: range, progress: Progress
) -> Iterator[Solved]:
    """Yield the tasks' results in order. The kernel lets threads work side by side."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    threads = min(cores or 1, MAX_THREADS, len(tasks))
    if threads == 1:
        for task in tasks:
            yield solve(task, lambda _: progress.advance())
        return
    over = Event()

    def check(_: int) -> None:
        if over.is_set():
            raise _Abandoned

    pending: deque[Future[Solved]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        try:
            for task in tasks:
                pending.append(pool.submit(solve, task, check))
                while len(pending) > (threads if task != tasks[-1] else 0):
                    while not wait([pending[0]], timeout=0.25).done:
                        progress.advance()
                    yield pending.popleft().result()
        finally:
            over.set()


def _columns(batch: Batch, with_parts: bool) -> dict[str, Any]:
    solved = (batch.status == "optimal") | (batch.status == "evaluated")
    parts = {f"{part}_part": x for part, x in batch.parts.items() if with_parts}
    numbers = batch.results | batch.decided | batch.terms | parts
    results = {name: np.where(solved, x, np.nan) for name, x in numbers.items()}
    lists = {name: np.where(solved, x, None) for name, x in batch.lists.items()}  # type: ignore[call-overload]
    notes = np.array([intern(" ".join(notes)) for notes in batch.notes], dtype=object)
    notes[~solved] = ""
    return {"status": batch.status, **results, **lists, "reason": batch.reason, "notes": notes}


def sensitivity(
    solve: Solver, groups: list[dict[str, float]], changes: Floats
) -> list[pd.DataFrame]:
    """Change each base value in turn. The values of a group make one batch, after its base case."""
    frames = []
    for base in groups:
        factors = 1 + np.kron(np.eye(len(base)), changes / 100)
        rows = {
            name: x * np.append(1, own)
            for (name, x), own in zip(base.items(), factors, strict=True)
        }
        frame = solve(rows)
        frame.insert(
            0, "value", [np.nan, *(x * (1 + c / 100) for x in base.values() for c in changes)]
        )
        frame.insert(0, "change", [0, *np.tile(changes, len(base))])
        frame.insert(0, "parameter", ["", *np.repeat(list(base), len(changes))])
        frames.append(frame)
    return frames


def with_changes(table: pd.DataFrame, best: Mapping[str, Any]) -> pd.DataFrame:
    """Add the percentage changes of the main results from their best values."""
    for name in ("cycle_time", "order_quantity", "objective"):
        if name in table:
            change = 100 * (table[name] - best[name]) / abs(best[name]) if best[name] else np.nan
            table.insert(len(table.columns) - 2, f"{name}_change", change)
    return table


def threshold(solve: Solver, name: str, low: float, high: float) -> float:
    """Close in on the first value from `low` at which having an optimum changes."""
    ends, tolerance = (low, high), 1e-9 * min(abs(high - low), max(abs(low), abs(high)))
    for points in (17, *[9] * 20):
        values = np.linspace(low, high, points)
        solved = solve({name: values})["status"].isin(SOLVED).to_numpy()
        change = int((solved != solved[0]).argmax())
        if not change and (low, high) == ends:
            raise InputError(
                f"{name}: the model has {'an' if solved[0] else 'no'} optimum at every value tried "
                f"from {low:g} to {high:g}. Give a range with an optimum at one end only."
            )
        if not change:
            break
        low, high = values[change - 1], values[change]
        if abs(high - low) <= max(1e-9 * abs(low), 1e-6 * tolerance):
            break
    return float((low + high) / 2)
