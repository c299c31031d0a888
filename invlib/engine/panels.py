"""Calculus on panels of Chebyshev nodes: integrals, and the linear equation of a stock.

The method is that of Trefethen's *Approximation Theory and Approximation Practice*: sample a
function at Chebyshev points, and read the error from the last coefficients of its interpolant.
"""

from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from invlib.engine.mesh import Mesh
from invlib.numeric.arrays import TINY, Flags, Floats

LARGEST_EXPONENT = 700.0  # exp overflows a little above this
STIFF = -2.0  # a panel in which the exponent falls by more is solved by collocation
_PEAK_GRID = np.linspace(-1, 1, 17)[:, None]
_PEAK_WIDTHS = 8.0 ** -np.arange(7)  # each grid spans two steps of the one before


class ChebyshevRule:
    """The Clenshaw-Curtis rule on [0, 1].

    Its nodes include both ends, so no kink or change of sign can hide beside a panel's edge.
    """

    def __init__(self, size: int) -> None:
        x = np.sin(np.linspace(-np.pi / 2, np.pi / 2, size))
        self.size = size
        self.nodes = tuple((x + 1) / 2)
        self.coefficients = np.linalg.inv(chebyshev.chebvander(x, size - 1))
        self.cumulative = _integration_matrix(x)
        self.cumulative[0] = 0
        # Collocation without the first node damps what it cannot resolve, as Radau's does.
        self.collocation = _integration_matrix(x[1:])
        # The integral, then the two highest coefficients, whose size estimates its error.
        self.summary = np.vstack([self.cumulative[-1], self.coefficients[-2:]])


def _integration_matrix(x: Floats) -> Floats:
    coefficients = np.linalg.inv(chebyshev.chebvander(x, len(x) - 1))
    integrals = chebyshev.chebint(coefficients, lbnd=-1, scl=0.5)
    return np.asarray(chebyshev.chebvander(x, len(x)) @ integrals)


def apply(matrix: Floats, values: Floats) -> Floats:
    """Multiply the values of each panel, which run along the first axis, by a matrix."""
    return (matrix @ values.reshape(len(values), -1)).reshape(-1, *values.shape[1:])


class Panels:
    """A stretch of time for many policies, as arrays of (node, panel, policy).

    The knots have one row for each end of a segment, in order of time.

    Attributes:
        start, end: The ends of each panel's segment, as (panel, policy).
        dt: The factor from the rule's variable to time.
    """

    def __init__(self, rule: ChebyshevRule, mesh: Mesh, knots: Floats) -> None:
        self.rule = rule
        self.mesh = mesh
        shared = mesh.segment.shape[1] == 1
        policies = slice(None) if shared else np.arange(knots.shape[1])
        segment = mesh.segment[:, 0] if shared else mesh.segment
        self.start, self.end = knots[segment, policies], knots[segment + 1, policies]
        self.dt = (self.end - self.start) * mesh.du

    def between(self, start: Floats, end: Floats) -> Floats:
        """Interpolate from values at the ends of the segments, with full precision near each."""
        values = start * self.mesh.v
        values += end * self.mesh.u
        return values

    def integrals(self, increments: Floats) -> tuple[Floats, Floats]:
        """Return each panel's integral of values that include `dt`, and its error."""
        summary = apply(self.rule.summary, increments)
        return summary[0], abs(summary[1]) + abs(summary[2])

    def tail(self, values: Floats) -> Floats:
        """Return how far each panel's polynomial may stray from what it samples."""
        return self.integrals(values)[1]

    def accumulate(self, increments: Floats, first: Any) -> tuple[Floats, Floats]:
        """Return the running integral from a first value, and each panel's error."""
        y = apply(self.rule.cumulative, increments)
        if y.shape[1] > 1:
            y[:, 1:] += y[-1, :-1].cumsum(axis=0)
        if first is not None:
            y += first
        return y, self.tail(increments)

    def evolve(
        self, growth: Floats, source: Floats, first: Any, fades: bool
    ) -> tuple[Floats, Floats, Flags]:
        """Solve y' = g y + s from a first value, or from 0. `growth` and `source` include `dt`.

        Within a panel, y = gain * (y at its start) + rise. With the integrating factor,

            gain = exp(∫g),   rise = gain * ∫(s / gain),

        except where y decays too fast for that, and collocation gives both.

        A source that `fades` may be 0 only by underflow, and still grow into a huge stock.
        Returns y, each panel's error relative to the peak of y, and which policies overflow.
        """
        exponent = apply(self.rule.cumulative, growth)
        gain = np.exp(exponent)
        scaled = source / gain
        y = apply(self.rule.cumulative, scaled)
        y *= gain
        steps = exponent[-1]
        stiff = steps < STIFF
        if any_stiff := stiff.any():
            gain[:, stiff], y[:, stiff] = self._collocate(growth[:, stiff], source[:, stiff])
        if first is not None:
            y[:, 0] += gain[:, 0] * first
        if len(steps) > 1:
            gain[:, 1:] *= _chain(gain[-1, :-1].copy(), y[-1, :-1].copy())
            y[:, 1:] += gain[:, 1:]

        ahead = steps[::-1].cumsum(axis=0)[::-1]  # the growth that an error has yet to undergo
        size = peak(y)
        exponent_error = self.tail(growth)
        error = exponent_error + self.tail(scaled) / size * np.exp(np.maximum(ahead, 0))
        if any_stiff:
            error = np.where(stiff, self.tail(y) / size * np.exp(ahead - steps), error)
        if np.isfinite(size.sum()):
            return y, error, np.zeros(len(size), dtype=bool)
        doubt = 4 * exponent_error.sum(axis=0)
        overflow = (ahead[0] - doubt > LARGEST_EXPONENT) | (~np.isfinite(size) & (doubt < 1))
        empty = overflow & ~source.any(axis=(0, 1)) & (True if first is None else first == 0)
        empty &= not fades
        y[..., empty], error[:, empty], overflow[empty] = 0, 0, False  # nothing grows to nothing
        return y, error, overflow

    def _collocate(self, growth: Floats, source: Floats) -> tuple[Floats, Floats]:
        """Solve (1 - C g) y = y0 + C s in some panels, where C is the matrix of integration."""
        matrix = self.rule.collocation
        system = np.eye(len(matrix)) - matrix * growth[1:].T[:, None, :]
        forcing = (matrix @ source[1:]).T
        solved = np.linalg.solve(system, np.stack([np.ones_like(forcing), forcing], axis=-1))
        gain, rise = np.ones_like(growth), np.zeros_like(growth)
        gain[1:], rise[1:] = solved.T
        return gain, rise

    def maximum(self, y: Floats) -> Floats:
        """Return the maximum of the polynomials through y, which may lie between nodes."""
        best = y.max(axis=0)
        result = best.max(axis=0)
        rises = np.diff(y, axis=0)
        if (rises >= 0).all() or (rises <= 0).all():
            return np.asarray(result)
        # The highest node may be an edge that two panels share, with the maximum in either.
        best[self.dt.max(axis=0) == 0] = -np.inf
        policies = np.arange(y.shape[2])
        for panel in np.argsort(best, axis=0)[-2:]:
            coefficients = self.rule.coefficients @ y[:, panel, policies]
            centre = np.zeros(len(policies))
            for width in _PEAK_WIDTHS:
                x = np.clip(centre + width * _PEAK_GRID, -1, 1)
                values = chebyshev.chebval(x, coefficients, tensor=False)
                centre = x[values.argmax(axis=0), policies]
            result = np.maximum(result, values.max(axis=0))
        return np.asarray(result)


def peak(y: Floats) -> Floats:
    """Return a positive measure of each policy's largest value, to divide errors by."""
    return np.asarray(abs(y[:: len(y) // 2]).max(axis=(0, 1)) + TINY)


def _chain(gain: Floats, rise: Floats) -> Floats:
    """Solve y[k] = gain[k] * y[k - 1] + rise[k] from 0, in place and by recursive doubling."""
    shift = 1
    while shift < len(rise):
        rise[shift:] += gain[shift:] * rise[:-shift]
        gain[shift:] *= gain[:-shift].copy()
        shift *= 2
    return rise
