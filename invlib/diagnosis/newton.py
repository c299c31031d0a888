"""Newton's method from a policy that is already near its optimum, for many policies at once.

A printed policy is such a start for any account that is right. This takes a few dozen evaluations
where a global search takes thousands, and serves objectives that are no `Model`, such as a series.
"""

from collections.abc import Callable
from functools import cache
from itertools import combinations

import numpy as np

from invlib.diagnosis.arrays import Floats, Ints, Mask

SPACING = 2e-4  # of finite differences, relative: its square is the error, and rounding grows below
TRUST_RADIUS = 0.5  # the longest relative step, which keeps a decision's sign
CONVERGED = 3e-4  # after a step this short, the next would be below the error of the differences


@cache
def stencil(count: int) -> Floats:
    """Return the relative offsets at which `derivatives` needs a function of so many decisions."""
    axes = np.eye(count)
    corners = [axes[i] + axes[j] for i, j in combinations(range(count), 2)]
    return SPACING * np.array([np.zeros(count), *axes, *-axes, *corners])


def scale_of(points: Floats) -> Floats:
    """Return the sizes against which steps from these points are measured."""
    return np.where(points == 0, 1.0, np.abs(points))


def around(points: Floats, free: Mask) -> Floats:
    """Return the stencil about each point, in its `free` decisions: [point, offset, decision]."""
    return points[:, None] + stencil(points.shape[1]) * (scale_of(points) * free)[:, None]


def derivatives(values: Floats, count: int) -> tuple[Floats, Floats]:
    """Return the gradient and the Hessian, for relative steps, from values on the last axis."""
    centre, up, down = values[..., :1], values[..., 1 : count + 1], values[..., count + 1 :]
    down, corners = down[..., :count], down[..., count:]
    hessian = (up + down - 2 * centre)[..., None] * np.eye(count)
    for at, (i, j) in enumerate(combinations(range(count), 2)):
        mixed = corners[..., at] - up[..., i] - up[..., j] + centre[..., 0]
        hessian[..., i, j] = hessian[..., j, i] = mixed
    return (up - down) / (2 * SPACING), hessian / SPACING**2


def newton_step(gradient: Floats, hessian: Floats) -> Floats:
    """Return -H⁻¹g, with the eigenvalues of H made positive, and cut to the trust radius."""
    known = np.asarray(np.isfinite(gradient.sum(axis=-1) + hessian.sum(axis=(-1, -2))))
    curvatures, axes = np.linalg.eigh(np.where(known[..., None, None], hessian, 1))
    sizes = np.abs(curvatures)
    sizes = np.maximum(sizes, 1e-9 * sizes.max(axis=-1, keepdims=True, initial=0) + 1e-300)
    along = np.einsum("...ji,...j->...i", axes, gradient) / sizes
    step = -np.einsum("...ij,...j->...i", axes, along)
    longest = np.abs(step).max(axis=-1, keepdims=True, initial=0)
    return np.where(known[..., None], step / np.maximum(longest / TRUST_RADIUS, 1), np.nan)


def nearest_minimum(
    loss: Callable[[Ints, Floats], Floats], starts: Floats, steps: int, is_lenient: bool = False
) -> Floats:
    """Return the local minimum that each start leads to, or NaN if it leads to none.

    If it `is_lenient`, it returns the point that it has reached when its steps run out.

    `loss(at, points)` gives the loss of the problems `at` at these points, NaN where there is none.
    """
    count = starts.shape[1]
    found = np.full(starts.shape, np.nan)
    points, accepted = starts.copy(), starts.copy()
    least = np.full(len(starts), np.inf)
    active = np.flatnonzero(np.isfinite(starts).all(axis=1))
    for _ in range(steps):
        if not len(active):
            break
        here = points[active]
        offsets = around(here, np.ones(here.shape, bool))
        values = loss(np.repeat(active, offsets.shape[1]), offsets.reshape(-1, count))
        values = values.reshape(len(active), -1)
        step = newton_step(*derivatives(values, count))
        better = np.isfinite(step).all(axis=1) & (values[:, 0] <= least[active])
        accepted[active[better]], least[active[better]] = here[better], values[better, 0]
        backtracked = (2 * accepted[active] + here) / 3
        points[active] = np.where(better[:, None], here + step * scale_of(here), backtracked)
        done = better & (np.abs(step).max(axis=1) < CONVERGED)
        found[active[done]] = points[active[done]]
        active = active[~done & np.isfinite(least[active])]
    if is_lenient:
        found[active] = points[active]
    return found
