"""Let the kernel search a loss that is written in Python. kernel/search/callback.c calls it."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from invlib.kernel import Callback, Record, address_of
from invlib.numeric.evaluation import Precision
from invlib.search.problem import Problem

ROOM = 8192  # the most points in one call


@contextmanager
def calling_back(problem: Problem) -> Iterator[Record]:
    """Yield an objective for `search_calling_back`. What it raises is raised on leaving."""
    margins, switches = len(problem.traits.edge_faults), len(problem.traits.steps)
    request, rows = np.zeros(3, dtype=np.intp), np.empty(ROOM, dtype=np.intp)
    points, pieces = np.empty((ROOM, len(problem.axes))), np.empty((ROOM, switches))
    results = np.empty((ROOM, 4 + 2 * margins + switches))

    def answer() -> None:
        count, precision, held = request.tolist()
        found = problem.evaluate_at(
            rows[:count],
            points[:count].copy(order="F"),
            Precision(precision),
            pieces[:count].T if held else None,
        )
        table = results[:count].T
        table[0], table[1], table[2], table[3] = found.loss, found.gross, found.error, found.fault
        if margins or switches:
            table[4:] = np.concatenate([found.margins, found.slack, found.pieces])

    with Callback(answer) as answering:
        yield Record(
            open=None,
            evaluate=address_of("call_back"),
            answer=answering.address,
            room=ROOM,
            axes=points.shape[1],
            switches=switches,
            width=results.shape[1],
            request=request,
            rows=rows,
            points=points,
            pieces=pieces,
            found=results,
        )
