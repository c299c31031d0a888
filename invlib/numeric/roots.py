"""Roots of many scalar functions at once. kernel/roots.c takes the steps.

SciPy's `elementwise.find_root` stops at an infinite value, and spends more on one step than most of
these functions cost. Here an overflow still tells which side the root is on.

The variable should be scaled so that 1 is a long step, as it is in a logarithm.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from invlib import kernel
from invlib.numeric.arrays import Floats, Ints

Function: TypeAlias = Callable[[Ints, Floats], Floats]
"""Maps problem numbers and points to values. NaN is no value, and an infinity is a sign."""

_GOING, _FOUND = 0, 1
_FIELDS = 10  # of a Secant


def all_roots(f: Function, grid: Floats, tolerance: float) -> tuple[Ints, Floats]:
    """Return the row and the place of every root that a grid of (row, point) brackets.

    >>> all_roots(lambda _, x: np.cos(x), np.arange(6.0)[None], 1e-15)[1] / np.pi
    array([0.5, 1.5])
    """
    values = f(np.arange(len(grid)).repeat(grid.shape[1]), grid.ravel()).reshape(grid.shape)
    sign = np.sign(values)
    row, step = ((sign[:, :-1] * sign[:, 1:] <= 0) & (sign[:, :-1] != sign[:, 1:])).nonzero()
    searches = np.zeros((len(row), _FIELDS))
    a, b, fa, fb, state, root = searches.T[:6]
    a[:], b[:] = grid[row, step], grid[row, step + 1]
    fa[:], fb[:] = values[row, step], values[row, step + 1]
    task = kernel.Record(count=len(row), searches=searches, tolerance=np.array([tolerance]))
    while True:
        kernel.call("secant_steps", task)
        if not len(live := (state == _GOING).nonzero()[0]):
            return row[state == _FOUND], root[state == _FOUND]
        fb[live] = f(row[live], b[live])
