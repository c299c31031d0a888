"""The step of Newton's method, in a box and along the margins that bind.

Lengths are in units of the stencil's spacing, and the first axis runs over problems.
"""

from dataclasses import dataclass

import numpy as np

from invlib.numeric.arrays import TINY, Flags, Floats
from invlib.search.stencil import Expansion

LEAST_CURVATURE = 1e-9  # of a Hessian scaled to a unit diagonal
DEPENDENT = 1e-7  # unit normals that are this near to parallel count as one
TOUCHING = 1e-9  # a linearised margin within this many spacings of 0 is met


def times(matrix: Floats, vector: Floats) -> Floats:
    """Multiply a stack of vectors by a stack of matrices."""
    return np.asarray((matrix * vector[..., None, :]).sum(axis=-1))


def positive_inverse(hessian: Floats, free: Flags, noise: Floats) -> tuple[Floats, Flags]:
    """Return a positive definite inverse on the free axes, and whether the Hessian was convex.

    Each eigenvalue is replaced by its size, so that the step goes downhill from a saddle too.
    """
    diagonal = hessian.diagonal(axis1=1, axis2=2)
    size = np.sqrt(np.maximum(abs(diagonal), noise) + TINY)
    both = free[:, :, None] & free[:, None, :]
    scaling = size[:, :, None] * size[:, None, :]
    unit = np.eye(free.shape[1])
    scaled = np.where(both, hessian / scaling, unit)
    values, vectors = (scaled[:, 0], unit[None]) if len(unit) == 1 else np.linalg.eigh(scaled)
    inverse = (
        vectors / np.maximum(abs(values), LEAST_CURVATURE)[:, None, :] @ vectors.swapaxes(1, 2)
    )
    return both * inverse / scaling, values[:, 0] > 0


@dataclass
class EdgeStep:
    """A step that keeps to some margins. The faces of the box follow the margins in each list.

    Attributes:
        active: The margins and faces that it keeps to.
        prices: The margins' Lagrange multipliers.
        inverse: The inverse of the Lagrangian's Hessian along the edge.
        inward: A direction that raises the active margins and keeps to the active faces.
        met: Whether the linearised margins can all be met.
    """

    step: Floats
    active: Flags
    prices: Floats
    inverse: Floats
    convex: Flags
    inward: Floats
    met: Flags


class Quadratic:
    """Minimises g d + d H d / 2 subject to c + A d >= 0, by an active-set method.

    This is the subproblem of sequential quadratic programming. H is the Hessian of the Lagrangian,
    and the rows of A, scaled to length 1, are the normals of the margins and of the box's faces.
    """

    def __init__(self, local: Expansion, members: Flags, room: Floats, moving: Flags) -> None:
        self.count = len(local.values) - 1
        slopes = np.nan_to_num(local.derivatives[..., 0][:, members], posinf=0, neginf=0) * moving
        hessian = np.nan_to_num(local.hessian[:, members], posinf=0, neginf=0)
        self.gradient, self.hessian, self.moving = slopes[0], hessian[0], moving
        self.noise = local.noise[members, None]
        self.lengths = np.sqrt(np.square(slopes[1:]).sum(axis=2)).T + TINY
        self.bends = hessian[1:].swapaxes(0, 1) / self.lengths[..., None, None]
        faces = np.eye(moving.shape[1]) * moving[:, None]
        normals = slopes[1:].swapaxes(0, 1) / self.lengths[..., None]
        self.normals = np.concatenate([normals, faces, -faces], axis=1)
        margins, slack = local.values[1:, members].T, local.slack[:, members].T
        # A margin that nothing moves either holds or cannot be mended.
        self.usable = (self.lengths > np.maximum(slack, 2 * TINY)) & np.isfinite(margins)
        self.hopeless = (~self.usable & (margins < -slack)).any(axis=1)
        self.usable = np.hstack([self.usable, moving, moving])
        self.values = np.where(self.usable, np.hstack([margins / self.lengths, room]), 0)

    def solve(self, active: Flags, reach: Floats) -> EdgeStep:
        """Start from a guess of the active set. No step goes further than `reach` along an axis."""
        each = np.arange(len(active))
        active, dropped = active & self.usable, np.zeros_like(active)
        for _ in range(3 * self.moving.shape[1] + 3):
            found, prices, ends = self._along(active.copy(), reach)
            loose = active & (ends > TOUCHING * (1 + abs(self.values)))
            wrong = active & (prices < 0) & ~dropped
            broken = ~active & self.usable & (ends < -TOUCHING)
            drop = np.where(
                loose.any(axis=1), (ends * loose).argmax(axis=1), (prices * wrong).argmin(axis=1)
            )
            dropping = (loose | wrong).any(axis=1)
            adding = broken.any(axis=1) & ~dropping
            if not (dropping | adding).any():
                break
            first = np.where(broken, self.values / (abs(self.values) - ends), np.inf).argmin(axis=1)
            active[each[dropping], drop[dropping]] = False
            dropped[each[dropping], drop[dropping]] = True
            active[each[adding], first[adding]] = True
        found.met &= ~(dropping | adding)
        return found

    def _along(self, active: Flags, reach: Floats) -> tuple[EdgeStep, Floats, Floats]:
        """Solve with the active margins as equations, by the null-space method."""
        normals, count = self.normals * active[..., None], self.count
        pseudo = np.linalg.pinv(normals, rcond=DEPENDENT)
        unit = np.eye(normals.shape[2])
        tangent = (unit - pseudo @ normals) * self.moving[:, None]
        prices = times(pseudo.swapaxes(1, 2), self.gradient)
        hessian = self.hessian - (prices[:, :count, None, None].clip(0) * self.bends).sum(axis=1)
        stiff = abs(hessian).max(axis=(1, 2)) + self.noise[:, 0]
        reduced = tangent @ hessian @ tangent + stiff[:, None, None] * (unit - tangent)
        inverse, convex = positive_inverse(reduced, self.moving, self.noise)
        inverse = tangent @ inverse @ tangent
        across = -times(pseudo, self.values)
        along = _within(
            -times(inverse, self.gradient + times(hessian, _within(across, reach))), reach
        )
        step = across + along
        ends = self.values + times(self.normals, step)
        near = _within(step, reach)
        prices += times(pseudo.swapaxes(1, 2), times(hessian, near))
        # The second-order correction follows the bend of the margins.
        bend = (times(self.bends, near[:, None]) * near[:, None]).sum(axis=2) / 2
        correction = -times(pseudo[..., :count], bend)
        small = abs(correction).max(axis=1) < abs(near).max(axis=1) / 2
        met = ~(active & (ends < -TOUCHING * (1 + abs(self.values)))).any(axis=1) & ~self.hopeless
        found = EdgeStep(
            step + correction * small[:, None],
            active,
            (prices[:, :count] / self.lengths).clip(0) * active[:, :count],
            inverse,
            convex,
            pseudo[..., :count].sum(axis=2),
            met,
        )
        return found, prices, ends


def _within(step: Floats, reach: Floats) -> Floats:
    return np.asarray(step * np.fmin(1, (reach / (abs(step) + TINY)).min(axis=1))[:, None])
