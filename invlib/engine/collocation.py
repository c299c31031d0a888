"""Stocks whose slopes are not linear, or use each other: y' = f(t, y) for a vector y.

Newton's method is applied to the differential equation itself (quasilinearisation):

    y_new' = f(t, y) + J (y_new - y),   J = ∂f/∂y.

Each linear problem is solved by collocation in all the panels at once. Collocation leaves out a
panel's first node, so J may be infinite there, as it is for y^0.4 at an empty store.
Arrays run over (stock, node, panel, policy), and slopes include `dt`.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from invlib.engine.panels import LARGEST_EXPONENT, Panels, apply
from invlib.numeric.arrays import TINY, Flags, Floats, Ints

Linearised: TypeAlias = Callable[[Floats, Ints], tuple[Floats, Floats]]
"""Maps the levels of some policies to their slopes and the Jacobian."""

MAX_ITERATIONS = 40
RETREAT = 0.1  # a level at which the slope has no value gives way to this share of the last one
MAX_RETREATS = 3
FIRST_GROWTH, MORE_GROWTH = 2.0, 1.4  # the exponent that one iteration may add, and its rise


def newton_collocation(
    panels: Panels,
    linearised: Linearised,
    first: Floats,
    dt: Floats,
    tolerance: float,
    linear: bool,
) -> tuple[Floats, Floats, Flags, Ints]:
    """Return the levels, each panel's relative error, which policies overflow, and which fail."""
    count = first.shape[1]
    live = np.arange(count)
    levels = _first_guess(panels, linearised, first, dt)
    errors, overflow = np.ones(dt.shape[2:]), np.zeros(count, dtype=bool)
    y, previous = levels, np.broadcast_to(first[:, None, None], levels.shape)
    for iteration in range(MAX_ITERATIONS):
        y, slopes, jacobian = _within_domain(linearised, y, previous, live)
        if not linear:
            _tame(panels, jacobian, FIRST_GROWTH * MORE_GROWTH**iteration)
        source = slopes - np.einsum("ij...,j...->i...", jacobian, y)
        new = _solve_linear(panels, jacobian, source, first[:, live])
        size = abs(new).max(axis=(1, 2), keepdims=True) + TINY
        growth = panels.rule.collocation[-1] @ np.einsum("iinpk->ipnk", jacobian)[:, :, 1:]
        ahead = growth[:, ::-1].cumsum(axis=1)[:, ::-1]
        # An error is carried forward by the growth that is still to come.
        carried = np.exp(np.clip(ahead - growth, 0, LARGEST_EXPONENT)) / size[:, 0]
        change = abs(new - y).max(axis=1) * carried
        tail = np.array([panels.tail(level) for level in new]) * carried
        levels[..., live], errors[:, live] = new, (tail + change).max(axis=0)
        exploded = ahead[:, 0].max(axis=0) > LARGEST_EXPONENT
        overflow[live] = exploded
        # There is no use in solving the discrete equations far better than they fit.
        goal = np.maximum(tolerance / 10, tail.sum(axis=1).max(axis=0).clip(max=1) / 100)
        going = (change.sum(axis=1).max(axis=0) > goal) & np.isfinite(size).all(axis=(0, 1, 2))
        live, y, previous = live[going], new[..., going], y[..., going]
        if not len(live):
            break
    return levels, errors, overflow, live


def _tame(panels: Panels, jacobian: Floats, most: float) -> None:
    """Scale down, in place, the growth that the Jacobian promises, to a factor of exp(most).

    A flock that is still small grows exponentially, and Newton's first step would take it far past
    the size at which it levels off. Any Jacobian leads to the same solution.
    """
    for at in range(len(jacobian)):
        rates = jacobian[at, at]
        growth = apply(panels.rule.collocation[-1:], rates[1:].clip(0)).sum(axis=(0, 1))
        rates *= np.where(rates > 0, np.minimum(1, most / (growth + TINY)), 1)


def _first_guess(panels: Panels, linearised: Linearised, first: Floats, dt: Floats) -> Floats:
    """Take one Picard step from the first levels. A stock that stays at 0 is lifted off it."""
    flat = np.array(np.broadcast_to(first[:, None, None], dt.shape))
    slopes = np.nan_to_num(linearised(flat, np.arange(first.shape[1]))[0], posinf=0, neginf=0)
    rises = np.array([panels.accumulate(slope, None)[0] for slope in slopes])
    elapsed = np.array([panels.accumulate(abs(step), None)[0] for step in dt])
    share = elapsed / (elapsed[:, -1:, -1:] + TINY)
    guess = np.where(first[:, None, None] == 0, rises, flat)
    return np.where(guess.any(axis=(1, 2), keepdims=True), guess, share)


def _within_domain(
    linearised: Linearised, y: Floats, previous: Floats, live: Ints
) -> tuple[Floats, Floats, Floats]:
    """Linearise about y, after drawing back the levels at which the slope has no value."""
    for _ in range(MAX_RETREATS):
        slopes, jacobian = linearised(y, live)
        undefined = np.isnan(slopes[:, 1:]).any(axis=0)
        if not undefined.any():
            break
        y = y.copy()
        y[:, 1:] = np.where(undefined, RETREAT * abs(previous[:, 1:]), y[:, 1:])
    slopes[:, 0] = 0
    jacobian[~np.isfinite(jacobian)] = 0
    return y, slopes, jacobian


def _solve_linear(panels: Panels, jacobian: Floats, source: Floats, first: Floats) -> Floats:
    """Solve y' = J y + s. In each panel, (1 - C J) y = y0 + C s; then the panels are chained."""
    matrix = panels.rule.collocation
    stocks, nodes, count, policies = source.shape
    size = stocks * (nodes - 1)
    blocks = np.einsum("mn,ijnpk->pkimjn", matrix, jacobian[:, :, 1:])
    system = np.eye(size) - blocks.reshape(count, policies, size, size)
    forcing = np.empty((count, policies, stocks, nodes - 1, stocks + 1))
    forcing[..., :-1] = np.eye(stocks)[:, None]
    forcing[..., -1] = np.array([apply(matrix, s[1:]) for s in source]).transpose(2, 3, 0, 1)
    try:
        solved = np.linalg.solve(system, forcing.reshape(count, policies, size, -1))
    except np.linalg.LinAlgError:
        solved = np.linalg.pinv(system) @ forcing.reshape(count, policies, size, -1)
    solved = solved.reshape(forcing.shape)
    starts = np.ones((count, policies, stocks + 1))
    starts[0, :, :-1] = first.T
    for panel in range(count - 1):
        starts[panel + 1, :, :-1] = (solved[panel, :, :, -1] @ starts[panel, :, :, None])[..., 0]
    y = np.empty_like(source)
    y[:, 0] = starts[..., :-1].transpose(2, 0, 1)
    y[:, 1:] = np.einsum("pkinj,pkj->inpk", solved, starts)
    return y
