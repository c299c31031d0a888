"""Newton's method in a box, on many problems at once, with an estimate of its own error.

The step is d = -H^-1 g within a trust region, with Chebyshev's cubic correction. Where it would
cross a margin, it is the step of sequential quadratic programming instead, and progress is judged
by the loss plus a price on each breach. The spacing of the differences steers itself: a kink or a
sharp bend shrinks it, and rounding noise widens it.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from invlib.numeric.arrays import TINY, Flags, Floats, Ints
from invlib.search.stencil import Box, Expansion, Function, expand
from invlib.search.steps import Quadratic, positive_inverse, times

TOLERANCE = 2e-8  # the relative error in a decision that is aimed at
MAX_STEPS = 60
MAX_TROUBLES = 7  # steps taken back, or spacings shrunk along one axis, before giving up
MAX_WIDENINGS = 4
PATIENCE, CRAWLING = 10, 4  # after so many steps, a stage is so many times shorter
FIRST_RADIUS = 0.5  # of the trust region, against the scale of each axis
WIDEST, WIDEST_SHARE = 4e-2, 1 / 8  # the widest spacing, against the scale and against the box
WIDEN, SHRINK, SHRINK_AT_WALL = 3, 5, 30
ARRIVED = 3e-3  # a step of fewer spacings than this needs no check
SMALLEST_SCALE = 1e-4  # errors are relative to a decision, down to this share of its floor
ROUGH_RIPPLE = 0.02  # the share of the first two differences at which the last two spoil a step
# Multiples of the noise:
RISE, FLAT, RIPPLE = 8, 40, 300
BREACH_PRICE = 2  # times the Lagrange multiplier, which makes the penalty exact
MENDING = 0.9  # a step that cuts every breach to this share is progress
NUDGES = np.append(0, np.geomspace(1e-13, 1e-3, 11))  # spacings to move back inside an edge
STANDOFF = 4.5  # spacings from a wall, which is more than a stencil reaches
WALL_SPACING = 4e-5  # against the scale: the last step to a wall is taken from a stencil this fine
SPARE = 1e-3  # of its slack: a margin this far above 0 stays there under other rounding
ON_FACE = 1e-9  # a point this many spacings from a face of the box is on it


@dataclass
class Minimum:
    """Where each search ended.

    Attributes:
        error: The relative uncertainty along each axis; 1 where the loss does not depend on it.
        smooth: Whether Newton's method converged, with no kink or wall in its way.
        troubles: How often each axis met one of those.
        binding: The margins that the minimum lies on, as (problem, margin).
        halted: Whether it was stopped for having gone far.
    """

    x: Floats
    loss: Floats
    noise: Floats
    error: Floats
    smooth: Flags
    troubles: Floats
    binding: Flags
    halted: Flags


def newton(
    f: Function, start: Floats, box: Box, margins: int = 0, stage: float = np.inf
) -> Minimum:
    """Go downhill from each start. Where the result is not `smooth`, it is the best point seen.

    A search stops once it has gone as far as `stage` along the first axis.
    """
    search = _Search(f, start, box, margins)
    live = np.arange(len(start))
    for count in range(MAX_STEPS):
        live = live[search.advance(live)]
        reach = stage / CRAWLING if count >= PATIENCE else stage
        search.found.halted[live] = halted = abs(search.found.x[live, 0] - start[live, 0]) >= reach
        if not len(live := live[~halted]):
            break
    search.step_inside()
    return search.found


@dataclass
class _Step:
    """A step in spacings, with how far it may be wrong. `flat` axes do not change the loss."""

    step: Floats
    doubt: Floats
    ripple: Floats
    convex: Flags
    flat: Flags
    pinned: Flags
    possible: Flags


class _Search:
    """The state of each problem. `base` is the last point accepted, which may break a margin."""

    def __init__(self, f: Function, start: Floats, box: Box, margins: int) -> None:
        count, axes = start.shape
        self.f, self.box, self.margins = f, box, margins
        self.widest = WIDEST_SHARE * (box.high - box.low)
        self.h = np.minimum(box.spacing * box.scale(start), self.widest)
        self.found = Minimum(
            x=start.copy(),
            loss=np.full(count, np.inf),
            noise=np.zeros(count),
            error=np.ones((count, axes)),
            smooth=np.zeros(count, dtype=bool),
            troubles=np.zeros((count, axes)),
            halted=np.zeros(count, dtype=bool),
            binding=np.zeros((count, margins), dtype=bool),
        )
        self.trial, self.base, self.base_loss = start.copy(), start.copy(), np.full(count, np.inf)
        self.radius = np.full(count, FIRST_RADIUS)
        self.setbacks, self.widenings = np.zeros(count), np.zeros((count, axes))
        self.breach, self.prices = np.zeros((2, count, margins))
        self.active = np.zeros((count, margins + 2 * axes), dtype=bool)
        self.inward = np.zeros((count, axes))
        self.arrived, self.wary = np.zeros((2, count), dtype=bool)

    def advance(self, live: Ints) -> Flags:
        """Take one step for some problems, and return which of them go on."""
        found, x, h = self.found, self.trial[live], self.h[live]
        box = self.box if len(live) == len(self.trial) else self.box.part(live)
        local = expand(self.f, live, x, h, box)
        if (troubled := found.troubles[live] > 0).any():
            _pin_to_faces(local, troubled & (x <= box.low), troubled & (x >= box.high))
        loss, slope, scale = local.values[0], local.derivatives[0, ..., 0], box.scale(x)
        better, inside, standoff = self._judge(live, local)
        local.noise = np.where(better, local.noise, 0)
        step, blocked = _free_step(local, x, box)
        usable = better & ~blocked.any(axis=1)
        reach = self.radius[live, None] * scale / (h + TINY)
        edged = np.zeros(len(live), dtype=bool)
        if self.margins:
            room = np.hstack([x - box.low, box.high - x]) / np.tile(h + TINY, 2)
            edged = self._keep_to_edges(live, local, step, room, reach, usable)
        near = (abs(step.step) <= np.maximum(ARRIVED, step.doubt)).all(axis=1) & usable
        error = np.where(step.flat & (h > 0), 1.0, step.doubt * h / box.scale(x, SMALLEST_SCALE))
        walled = edged & near & self.wary[live]
        imprecise = near & ~walled & (error > TOLERANCE).any(axis=1)
        respaced = self._respace(
            live, local, step, scale, blocked & better[:, None], usable, imprecise
        )
        if walled.any():
            fine = walled & (h <= WALL_SPACING * scale * 2).all(axis=1)
            local.values[1:] += standoff
            self._keep_to_edges(live, local, step, room, reach, fine)
            closer = walled & ~fine
            self.h[live[closer]] = np.minimum(h, WALL_SPACING * scale)[closer]
            self.breach[live[closer]], respaced = 0, respaced | closer

        length = (abs(step.step) / reach).max(axis=1)
        ahead = x + h * step.step / np.fmax(1, length)[:, None]
        ahead = np.where(ahead <= box.low + ON_FACE * h, box.low, ahead)
        ahead = np.where(ahead >= box.high - ON_FACE * h, box.high, ahead)
        self.radius[live] *= np.where(better, 1 + (length > 1), 1 / 4)
        self.trial[live] = np.where(better[:, None], ahead, (3 * self.base[live] + x) / 4)
        self.base[live[better]] = x[better]
        self.setbacks[live] += ~better | ~step.possible
        done = near & ~respaced
        finished = done & step.possible & (inside | edged)
        plain = finished & ~edged
        gain = (slope * (ahead - x) / (h + TINY)).sum(axis=1) / 2
        kept = better & inside & (loss <= found.loss[live] + RISE * local.noise) | plain
        found.x[live[kept]] = np.where(plain[:, None], ahead, x)[kept]
        found.loss[live[kept]] = np.where(plain, loss + gain, loss)[kept]
        found.noise[live[better]], found.error[live[better]] = local.noise[better], error[better]
        found.smooth[live], self.arrived[live] = finished & step.convex, finished & edged
        troubles = np.maximum(found.troubles[live].max(axis=1), self.setbacks[live])
        return np.asarray(~done & (troubles < MAX_TROUBLES) & np.isfinite(self.base_loss[live]))

    def _respace(
        self,
        live: Ints,
        local: Expansion,
        step: _Step,
        scale: Floats,
        blocked: Flags,
        usable: Flags,
        imprecise: Flags,
    ) -> Flags:
        """Fit each spacing to the error that its axis causes, and return which problems change."""
        rippled, open_ = step.ripple > RIPPLE * local.noise[:, None], usable[:, None] & ~step.pinned
        first_two = abs(local.derivatives[0, ..., :2]).sum(axis=2)
        spoils = imprecise[:, None] | (step.ripple > ROUGH_RIPPLE * first_two)
        shrink, widen = blocked | (open_ & rippled & spoils), open_ & imprecise[:, None] & ~rippled
        if (shrink | widen).any():
            h, widest = self.h[live], np.minimum(WIDEST * scale, self.widest[live])
            widen &= (h < widest / 1.1) & (self.widenings[live] < MAX_WIDENINGS)
            resized = np.where(widen, np.minimum(WIDEN * h, widest), h)
            self.h[live] = np.where(shrink, h / np.where(blocked, SHRINK_AT_WALL, SHRINK), resized)
            self.widenings[live] += widen
            self.found.troubles[live] += shrink * (1 + blocked)
        return np.asarray((shrink | widen).any(axis=1))

    def _judge(self, live: Ints, local: Expansion) -> tuple[Flags, Flags, Any]:
        """Say which trials are progress, and which break no margin.

        Where the loss has no value beyond an edge, the search grows wary: it takes a standoff from
        each margin, so that the whole stencil stays inside. That is the third result.
        """
        loss, finite = local.values[0], np.isfinite(local.values[0])
        rise = loss - self.base_loss[live] - RISE * local.noise
        better, inside, standoff = finite & (rise <= 0), finite, 0.0
        if self.margins:
            inside = finite & ~(local.values[1:] < -local.slack).any(axis=0)
            met_wall = ~np.isfinite(local.hessian[0]).all(axis=(1, 2))
            finite = finite & ~(met_wall & np.isfinite(self.base_loss[live]) & ~self.wary[live])
            self.wary[live] |= met_wall
            if self.wary[live].any():
                slopes = np.nan_to_num(abs(local.derivatives[1:, ..., 0]), posinf=0).max(axis=2)
                standoff = STANDOFF * slopes * (self.wary[live] & ~met_wall)
                local.values[1:] -= standoff
            breach, before = np.fmax(-local.values[1:] - local.slack, 0).T, self.breach[live]
            rise += BREACH_PRICE * (self.prices[live] * (breach - before - local.slack.T)).sum(
                axis=1
            )
            mending = before.any(axis=1) & (breach <= MENDING * before).all(axis=1)
            better = finite & ((rise <= 0) | mending)
            self.breach[live[better]] = breach[better]
        self.base_loss[live[better]] = loss[better]
        return better, inside, standoff

    def _keep_to_edges(
        self, live: Ints, local: Expansion, step: _Step, room: Floats, reach: Floats, usable: Flags
    ) -> Flags:
        """Replace the steps that meet a margin, in place, and return which they are."""
        margins, slopes = local.values[1:], local.derivatives[1:, ..., 0]
        behind, ahead = np.split(room, 2, axis=1)
        move = step.step / np.fmax(1, (abs(step.step) / reach).max(axis=1))[:, None]
        ends = margins + np.fmin((slopes * move.clip(-behind, ahead)).sum(axis=2), 0)
        edged = usable & ((ends < -local.slack).any(axis=0) | self.prices[live].any(axis=1))
        if not edged.any():
            return np.asarray(edged)
        members = live[edged]
        felt = (abs(slopes) > local.slack[..., None]) & (ends < abs(slopes).sum(axis=2))[..., None]
        moving = ((~step.flat | felt.any(axis=0)) & (behind + ahead > 0))[edged]
        found = Quadratic(local, edged, room[edged], moving).solve(
            self.active[members], reach[edged]
        )
        self.active[members], self.prices[members] = found.active, found.prices
        self.inward[members] = found.inward * self.h[members]
        higher = np.nan_to_num(local.derivatives[1:, edged, :, 4:], posinf=0, neginf=0)
        ripples = abs(higher).sum(axis=3) - local.slack[:, edged, None]
        step.ripple[edged] += (found.prices.T[..., None] * ripples.clip(0)).sum(axis=0)
        doubt = step.ripple[edged] / 10 + local.noise[edged, None] / 2
        step.step[edged], step.doubt[edged] = found.step, times(abs(found.inverse), doubt)
        step.convex[edged], step.possible[edged] = found.convex, found.met
        step.flat[edged] &= found.inward == 0
        faces = found.active[:, self.margins :].reshape(len(members), 2, -1)
        step.pinned[edged] = faces.any(axis=1)
        return np.asarray(edged)

    def step_inside(self) -> None:
        """Check each minimum on an edge. One that rounding has left beyond it is moved back."""
        members, found = self.arrived.nonzero()[0], self.found
        if not len(members):
            return
        box, size = self.box.part(members), len(NUDGES)
        points = self.trial[members, None] + NUDGES[:, None] * self.inward[members, None]
        points = points.clip(box.low[:, None], box.high[:, None]).reshape(-1, points.shape[2])
        probe = self.f(members.repeat(size), points)
        inside = np.isfinite(probe.loss) & ~(probe.margins < -probe.slack).any(axis=0)
        # An order of 400 is better given as 400.00000000000006 than as 399.99999999999994.
        active = self.active[members, : self.margins].T.repeat(size, axis=1)
        clear = ~((probe.margins < SPARE * probe.slack) & active).any(axis=0) & np.tile(
            NUDGES <= ON_FACE, len(members)
        )
        rank = (inside * (1 + clear)).reshape(-1, size)
        first = np.arange(len(members)) * size + rank.argmax(axis=1)
        found.smooth[members] &= inside[first]
        members, first = members[inside[first]], first[inside[first]]
        found.x[members], found.loss[members] = points[first], probe.loss[first]
        found.binding[members] = self.active[members, : self.margins]


def _pin_to_faces(local: Expansion, lower: Flags, upper: Flags) -> None:
    """Hold an axis on a face of the box, in place, if nothing just inside it is admissible.

    A cycle in which demand ends above production can have no shortage at all.
    """
    walled = (lower | upper) & ~np.isfinite(local.derivatives[0, ..., 0])
    local.derivatives[:, walled] = 0
    local.hessian[:, walled[:, :, None] | walled[:, None]] = 0
    outwards = np.where(lower, 1, -1) * 2 * FLAT * local.noise[:, None]
    local.derivatives[0, ..., 0][walled] = outwards[walled]


def _free_step(local: Expansion, x: Floats, box: Box) -> tuple[_Step, Flags]:
    """Return the step that heeds no margin, and the axes on which the stencil met a wall."""
    slope, bend, twist, _, fifth, sixth = local.derivatives[0].transpose(2, 0, 1)
    hessian, noise = local.hessian[0], local.noise[:, None]
    ripple = abs(fifth) + abs(sixth)
    blocked = ~np.isfinite(ripple)
    flat = abs(slope) + abs(bend) <= FLAT * noise
    pinned = np.where(slope > 0, x <= box.low, x >= box.high)
    free = ~(flat | pinned)
    if blocked.any() or not np.isfinite(hessian).all():
        blocked |= ~np.isfinite(hessian).all(axis=2) & ~blocked.any(axis=1, keepdims=True)
        stuck = blocked.any(axis=1)
        hessian[stuck], free[stuck] = 0, False
    inverse, convex = positive_inverse(hessian, free, noise)
    step = -times(inverse, np.where(free, slope, 0))
    cubic = times(inverse, np.where(free, twist, 0) * step**2 / 2)
    step -= cubic * (abs(cubic).sum(axis=1) < abs(step).sum(axis=1) / 4)[:, None]
    doubt = times(abs(inverse), np.where(free, ripple / 10 + noise / 2, 0))
    return _Step(step, doubt, ripple, convex, flat, pinned, np.ones(len(x), dtype=bool)), blocked
