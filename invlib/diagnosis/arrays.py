"""The arrays that diagnosis works with."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]
Columns: TypeAlias = dict[str, Floats]  # values by name, all of one length


def take(columns: Columns, at: Ints | Mask) -> Columns:
    """Return some entries of each column."""
    return {name: column[at] for name, column in columns.items()}


def filled(value: Any, count: int) -> Floats:
    """Return a number, or an array of this length, as an array of this length."""
    return np.broadcast_to(np.asarray(value, float), (count,))


def in_rows(cells: Mask) -> Mask:
    """Return the rows that hold any of these cells."""
    return np.asarray(cells.any(axis=1))


def spread(items: Sequence[int] | Ints, count: int) -> Ints:
    """Return at most `count` items, evenly spaced and clear of the ends.

    >>> spread(range(10), 2).tolist(), spread([4, 5], 5).tolist()
    ([2, 7], [4, 5])
    """
    count = min(count, len(items))
    return np.array([items[(2 * at + 1) * len(items) // (2 * count)] for at in range(count)], int)
