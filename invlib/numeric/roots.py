"""Roots of many scalar functions at once, by the secant method within a bracket.

SciPy's `elementwise.find_root` needs a bracket first, stops at an infinite value, and spends more
on one step than most of these functions cost. Here each value is a pass over a whole cycle, so the
secant starts without a bracket, and an overflow still tells which side the root is on.

The variable should be scaled so that 1 is a long step, as it is in a logarithm.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from invlib.numeric.arrays import EPSILON, Flags, Floats, Ints

Function: TypeAlias = Callable[[Ints, Floats], Floats]
"""Maps problem numbers and points to values. NaN is no value, and an infinity is a sign."""

MAX_STEPS = 100
FREE_STEPS = 6  # secant steps that may be taken with no bracket
LONGEST_FREE_STEP = 5.0
SHORTEST_STEP = 1e-9  # over less than this, rounding spoils the secant's slope
LOCAL = 0.1  # two points this near give a slope that holds at the root
STALLED_STEPS = 4  # bisect after this many steps in which the bracket has not halved
JUMP = 1e-4  # a closed bracket holds a jump or a pole if this share of its first value remains


@dataclass
class Roots:
    """Points, and whether each is a root."""

    x: Floats
    found: Flags


def secant(
    f: Function,
    problems: Ints,
    points: tuple[Floats, Floats],
    values: tuple[Floats, Floats],
    tolerance: float,
    negligible: float = 0.0,
) -> Roots:
    """Iterate x = b - f(b) (b - a) / (f(b) - f(a)), from two points and their values.

    The error of x is about |x - a| |x - b|, so the last point need not be evaluated. Once two
    values differ in sign, a step that leaves their bracket gives way to bisection. A problem is
    given up if it finds no bracket in a few steps. A value within `negligible` of 0 is a root.
    """
    (a, b), (fa, fb) = points, values
    swap = abs(fa) < abs(fb)
    a, b, fa, fb = (np.where(swap, y, x) for x, y in ((a, b), (b, a), (fa, fb), (fb, fa)))
    roots = Roots(b.copy(), np.zeros(len(b), dtype=bool))
    live: Ints = np.arange(len(b))
    opposite = np.where(np.sign(fa) == -np.sign(fb), a, np.nan)  # with b, this is the bracket
    first, earlier_width = np.where(np.isfinite(fa), abs(fa), np.inf), np.full(len(b), np.inf)
    for count in range(MAX_STEPS):
        step = np.where(np.isfinite(fa), fb * (a - b) / (fb - fa), np.nan)
        zero = abs(fb) <= negligible
        step[zero] = 0
        x, length, span = b + step, abs(step), abs(b - a)
        done = zero | ((length * span <= tolerance) & (span <= LOCAL) & (length <= span))
        roots.x[live], roots.found[live] = x, done
        if done.all():
            break
        width = abs(opposite - b)
        bracketed = ~np.isnan(opposite)
        closed = ~done & (width <= tolerance + 4 * EPSILON * abs(b))
        if closed.any():
            roots.x[live[closed]] = b[closed]
            roots.found[live[closed]] = (abs(fb) <= JUMP * np.minimum(first, 1 / JUMP))[closed]
        x = b + np.copysign(np.maximum(length, SHORTEST_STEP), step)
        inside = (x - b) * (opposite - x) > 0
        if count % STALLED_STEPS == STALLED_STEPS - 1:
            inside &= (width < earlier_width / 2) | (length < span / 4)
            earlier_width = width
        x = np.where(bracketed & ~inside, (b + opposite) / 2, x)
        free = (length <= LONGEST_FREE_STEP) & (count < FREE_STEPS)
        going = ~(done | closed | np.isnan(fb)) & (bracketed | free)
        if not going.all():
            live = live[going]
            x, b, fb, opposite, first, earlier_width = (
                y[going] for y in (x, b, fb, opposite, first, earlier_width)
            )
            if not len(live):
                break
        a, fa, b, fb = b, fb, x, f(problems[live], x)
        opposite = np.where(np.sign(fa) == -np.sign(fb), a, opposite)
    return roots


def crossings(values: Floats) -> tuple[Ints, Ints]:
    """Return each row and step of a table in which the values change sign or reach 0.

    >>> [x.tolist() for x in crossings(np.array([[3.0, 1, -1], [0, 2, 2]]))]
    [[0, 1], [1, 0]]
    """
    sign = np.sign(values)
    row, step = ((sign[:, :-1] * sign[:, 1:] <= 0) & (sign[:, :-1] != sign[:, 1:])).nonzero()
    return row, step


def all_roots(f: Function, grid: Floats, tolerance: float) -> tuple[Ints, Floats]:
    """Return the row and the place of every root that a grid of (row, point) brackets."""
    rows = np.arange(len(grid))
    values = f(rows.repeat(grid.shape[1]), grid.ravel()).reshape(grid.shape)
    row, step = crossings(values)
    left, right = (row, step), (row, step + 1)
    roots = secant(f, row, (grid[left], grid[right]), (values[left], values[right]), tolerance)
    return row[roots.found], roots.x[roots.found]
