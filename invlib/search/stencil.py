"""Derivatives by finite differences, from seven points along each axis.

The points are centred where the box allows, and pushed to one side at its faces. The fifth and
sixth differences show how far the derivatives can be trusted.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import combinations
from math import factorial
from typing import NamedTuple, TypeAlias

import numpy as np

from invlib.numeric.arrays import TINY, Flags, Floats, Ints

POINTS, REACH = 7, 3  # along an axis, and to each side when they are centred


class Probe(NamedTuple):
    """Losses with their noise, and margins as (margin, point) that hold down to minus `slack`."""

    loss: Floats
    noise: Floats
    margins: Floats
    slack: Floats


Function: TypeAlias = Callable[[Ints, Floats], Probe]
"""Maps problem numbers and points to their values. A loss is infinite where it has none."""


@dataclass(frozen=True)
class Box:
    """Where each problem is searched, as (problem, axis).

    Distances along an axis are judged against max(floor, |x|), or against the floor alone where
    the axis is logarithmic. Derivatives are first taken at `spacing` times that length.
    """

    low: Floats
    high: Floats
    floor: Floats
    logarithmic: Flags
    spacing: float

    def part(self, problems: Ints | Flags, axes: Ints | slice = slice(None)) -> "Box":
        """Return the boxes of some problems, along some axes."""
        low, high, floor = (x[problems][:, axes] for x in (self.low, self.high, self.floor))
        return Box(low, high, floor, self.logarithmic[axes], self.spacing)

    def scale(self, x: Floats, floor: float = 1.0) -> Floats:
        """Return the length against which a distance at x is judged."""
        return np.where(self.logarithmic, self.floor, np.maximum(floor * self.floor, abs(x))) + TINY


@dataclass
class Expansion:
    """Taylor expansions in units of the spacing. The first axis has the loss, then each margin.

    Attributes:
        values: As (function, problem).
        derivatives: The first six along each axis, as (function, problem, axis, order).
        hessian: As (function, problem, axis, axis).
    """

    values: Floats
    derivatives: Floats
    hessian: Floats
    noise: Floats
    slack: Floats


def _weights() -> tuple[Floats, Floats]:
    """Return the offsets of the points that start 0 to 6 steps back, and their derivatives."""
    steps = np.arange(float(POINTS))
    offsets = np.array([np.roll(steps - back, -back) for back in range(POINTS)])
    taylor = offsets[:, :, None] ** steps / [factorial(k) for k in range(POINTS)]
    return offsets[:, 1:], np.linalg.inv(taylor)[:, 1:, 1:]


_OFFSETS, _DERIVATIVES = _weights()


@cache
def _layout(axes: int) -> tuple[Floats, Ints, Ints, Floats]:
    unit = np.eye(axes)
    first, second = np.array(list(combinations(range(axes), 2)), dtype=np.intp).reshape(-1, 2).T
    both = unit[first] + unit[second]
    return unit, first, second, np.concatenate([both, 2 * both])


def expand(f: Function, problems: Ints, x: Floats, h: Floats, box: Box) -> Expansion:
    """Expand each problem's functions about x, with the spacings h.

    A mixed derivative comes of one and two steps along a diagonal, by Richardson's extrapolation.
    """
    (count, axes), others = x.shape, POINTS - 1
    unit, first, second, diagonals = _layout(axes)
    behind, ahead = (
        np.minimum(room / (h + TINY), REACH) // 1 for room in (x - box.low, box.high - x)
    )
    back = np.where(behind < REACH, behind, others - ahead).astype(np.intp)
    turned = back > REACH
    along = (_OFFSETS[back] * h[:, :, None])[..., None] * unit[:, None, :]
    moves = np.zeros((count, 1 + others * axes + len(diagonals), axes))
    moves[:, 1 : 1 + others * axes] = along.reshape(count, -1, axes)
    moves[:, 1 + others * axes :] = np.where(turned, -h, h)[:, None] * diagonals
    points = np.minimum(np.maximum(x[:, None] + moves, box.low[:, None]), box.high[:, None])
    size = points.shape[1]
    probe = f(problems.repeat(size), points.reshape(-1, axes))
    values = np.concatenate([probe.loss[None], probe.margins]).reshape(-1, count, size)
    rise = values[..., 1:] - values[..., :1]
    along = rise[..., : others * axes].reshape(-1, count, axes, others)
    derivatives = (_DERIVATIVES[back] @ along[..., None])[..., 0]
    hessian = derivatives[..., 1, None] * unit
    if axes > 1:
        near, far = (np.where(turned, along[..., -k], along[..., k - 1]) for k in (1, 2))
        crossed = rise[..., others * axes :]
        once = crossed[..., : len(first)] - near[..., first] - near[..., second]
        twice = crossed[..., len(first) :] - far[..., first] - far[..., second]
        mixed = np.where(turned[:, first] == turned[:, second], 1, -1) * (2 * once - twice / 4)
        hessian[..., first, second] = hessian[..., second, first] = mixed
    return Expansion(
        values[..., 0], derivatives, hessian, probe.noise[::size], probe.slack[:, ::size]
    )
