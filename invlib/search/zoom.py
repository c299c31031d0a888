"""Finish a local minimum that defeated Newton's method, at a kink or at a wall with no margin."""

import numpy as np

from invlib.numeric.arrays import EPSILON, Flags, Floats, Ints, first_of_each
from invlib.search.newton import SMALLEST_SCALE, Minimum, newton
from invlib.search.stencil import Box, Function, Probe

GRID = np.array([0, *(k / 8 for j in range(1, 9) for k in (-j, j))])  # a tie keeps the centre
FIRST_WIDTH = 0.05  # against the scale of the axis
WIDEN, NARROW = 3, 1 / 8
MAX_ZOOMS = 60
MAX_CALLS, MAX_POINTS = 300, 300_000  # the work after which a search gives up; points are for each
PATIENCE = 30
ROUGH = 1e-3  # the relative error that is reported then
DEPTH = 2  # the most axes that are zoomed along, one within another


class _Spent(Exception):
    """The search has done as much work as it may."""


def finish(f: Function, found: Minimum, box: Box, wanted: Flags, to_beat: Floats) -> None:
    """Improve some minima, in place. If none soon beats its rival's loss, all are left."""
    troubled = wanted & np.isfinite(found.loss)
    best_x, best_loss = found.x.copy(), found.loss.copy()
    calls, points = 0, 0

    def metered(problems: Ints, x: Floats) -> Probe:
        nonlocal calls, points
        calls, points = calls + 1, points + len(x)
        hopeless = calls > PATIENCE and not (best_loss < to_beat)[troubled].any()
        if hopeless or calls > MAX_CALLS or points > MAX_POINTS * troubled.sum():
            raise _Spent
        probe = f(problems, x)
        loss = np.where((probe.margins < -probe.slack).any(axis=0), np.inf, probe.loss)
        lowest = first_of_each(problems, loss)
        lowest = lowest[loss[lowest] < best_loss[problems[lowest]]]
        best_x[problems[lowest]], best_loss[problems[lowest]] = x[lowest], loss[lowest]
        return _plain(loss, probe.noise)

    try:
        _finish(metered, found, box, DEPTH, troubled)
    except _Spent:
        found.x, found.loss, found.error[troubled] = best_x, best_loss, ROUGH


def _plain(loss: Floats, noise: Floats) -> Probe:
    none = np.empty((0, len(loss)))
    return Probe(loss, noise, none, none)


def _finish(
    f: Function, found: Minimum, box: Box, depth: int, wanted: Flags | bool = True
) -> Minimum:
    """Search the axis that defeated Newton's method by zooming, which needs no derivative.

    The least loss along it is a smooth function of the other axes, even on a curved edge, and is
    minimised in turn.
    """
    troubled = wanted & ~found.smooth & np.isfinite(found.loss)
    if not depth:
        found.error[troubled] = np.maximum(found.error[troubled], ROUGH)
        return found
    worst = found.troubles.argmax(axis=1)
    for axis in np.unique(worst[troubled]):
        chosen = (troubled & (worst == axis)).nonzero()[0]

        def part(problems: Ints, x: Floats, chosen: Ints = chosen) -> Probe:
            return f(chosen[problems], x)

        ridge = _along_ridge(part, found.x[chosen], box.part(chosen), int(axis), depth)
        found.x[chosen], found.loss[chosen], found.noise[chosen], found.error[chosen] = ridge
    return found


def _along_ridge(
    f: Function, start: Floats, box: Box, axis: int, depth: int
) -> tuple[Floats, Floats, Floats, Floats]:
    everyone = np.arange(len(start))
    others = np.delete(np.arange(start.shape[1]), axis)

    def bottom(problems: Ints, rest: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        x = start[problems]
        x[:, others] = rest
        return _zoom(f, problems, x, box.part(problems), axis)

    rest, error = start[:, others], np.empty_like(start)
    if len(others):
        across = box.part(everyone, others)

        def least(problems: Ints, rest: Floats) -> Probe:
            return _plain(*bottom(problems, rest)[1:3])

        outer = _finish(least, newton(least, rest, across), across, depth - 1)
        rest, error[:, others] = outer.x, outer.error
    x, loss, noise, error[:, axis] = bottom(everyone, rest)
    return x, loss, noise, error


def _zoom(
    f: Function, problems: Ints, x: Floats, box: Box, axis: int
) -> tuple[Floats, Floats, Floats, Floats]:
    """Move x to a minimum along one axis, on ever finer grids.

    Returns the point, its loss, the noise and its uncertainty.
    """
    low, high = box.low[:, axis], box.high[:, axis]
    width = FIRST_WIDTH * box.scale(x)[:, axis]
    loss, noise, blur = np.full(len(x), np.inf), np.zeros(len(x)), width.copy()
    live = np.arange(len(x))
    for _ in range(MAX_ZOOMS):
        each = np.arange(len(live))
        line = x[live, axis, None] + width[live, None] * GRID
        line = np.clip(line, low[live, None], high[live, None])
        points = np.repeat(x[live], len(GRID), axis=0)
        points[:, axis] = line.ravel()
        probe = f(problems[live].repeat(len(GRID)), points)
        losses, noises = probe.loss.reshape(line.shape), probe.noise.reshape(line.shape)
        best = losses.argmin(axis=1)
        x[live, axis] = centre = line[each, best]
        loss[live], noise[live] = losses[each, best], noises[each, best]
        level = losses <= (loss[live] + 2 * noise[live])[:, None]
        blur[live] = np.where(level, abs(line - centre[:, None]), 0).max(axis=1)
        lost = np.isinf(loss[live])
        running = (best >= len(GRID) - 2) & (centre > low[live]) & (centre < high[live])
        settled = level.all(axis=1) & ~lost
        width[live] *= np.where(lost | running, WIDEN, NARROW)
        settled |= width[live] < EPSILON * np.maximum(abs(centre), ROUGH * box.floor[live, axis])
        settled |= lost & (width[live] > WIDEN * (high[live] - low[live]))
        live = live[~settled]
        if not len(live):
            break
    return x, loss, noise, blur / box.scale(x, SMALLEST_SCALE)[:, axis]
