"""Slopes and Hessians of many problems at once, by the kernel's finite differences (stencil.h)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from invlib import kernel
from invlib.kernel import Record
from invlib.numeric.arrays import Floats, Ints
from invlib.numeric.evaluation import Evaluation


@dataclass
class Expansion:
    """Taylor expansions in units of the spacing. The first axis has the loss, then each margin.

    Attributes:
        values: As (function, problem).
        slopes: As (function, problem, axis).
        hessian: As (function, problem, axis, axis).
    """

    values: Floats
    slopes: Floats
    hessian: Floats
    noise: Floats
    slack: Floats


def expand(
    f: Callable[[Ints, Floats], Evaluation], x: Floats, h: Floats, low: Floats, high: Floats
) -> Expansion:
    """Expand each problem's functions about x, with the spacings h, within a box.

    All four are by (problem, axis). `f` evaluates problems, by their numbers, at points.
    """
    count, axes = x.shape
    x, h, low, high = (np.ascontiguousarray(y) for y in (x, h, low, high))
    stencils = Record(count=count, axes=axes, x=x, h=h, low=low, high=high)
    size = kernel.library().invlib_stencil_size(axes)
    points = np.empty((count * size, axes))
    kernel.call("stencil_points", Record(stencils=stencils, points=points))
    found = f(np.arange(count).repeat(size), points)
    values = np.ascontiguousarray(np.concatenate([found.loss[None], found.margins]))
    slopes, hessian = (np.empty((len(values), count, *(axes,) * rank)) for rank in (1, 2))
    task = Record(stencils=stencils, count=len(values), values=values, g=slopes, h=hessian)
    kernel.call("stencil_derivatives", task)
    return Expansion(
        values[:, ::size], slopes, hessian, found.noise[::size], found.slack[:, ::size]
    )
