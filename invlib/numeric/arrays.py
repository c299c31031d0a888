"""The array types that the solver passes around. The last axis runs over the members of a batch."""

from collections.abc import Mapping
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Flags: TypeAlias = NDArray[np.bool_]

Values: TypeAlias = dict[str, Any]
"""Names with their values for a batch: a scalar for all members, or an array with one for each."""

EPSILON = float(np.finfo(float).eps)
ROUNDING = 4 * EPSILON
"""The relative error of a short computation."""

TINY = 1e-300
"""Added to a size, so that dividing by it is safe."""

Key = TypeVar("Key")


def select(values: Mapping[Key, Any], members: Ints) -> dict[Key, Any]:
    """Return the values of some members of the batch."""
    return {key: value[members] if value.ndim else value for key, value in values.items()}


def spread(low: Floats, high: Floats, shares: Floats) -> Floats:
    """Return points from low to high as (row, share), with both ends exact."""
    points = low[:, None] + (high - low)[:, None] * shares
    return np.where(shares == 1, high[:, None], points)


def first_of_each(groups: Ints, keys: Floats, count: int = 1) -> Ints:
    """Return the positions of the `count` smallest keys in each group.

    >>> first_of_each(np.array([0, 0, 1]), np.array([5.0, 2.0, 9.0])).tolist()
    [1, 2]
    """
    order = np.lexsort((keys, groups))
    ordered = groups[order]
    return order[np.arange(len(order)) - ordered.searchsorted(ordered) < count]


def filled(value: Any, count: int) -> Any:
    """Return a scalar or an array as an array with an entry for each member."""
    return value if value.ndim else np.full(count, value)
