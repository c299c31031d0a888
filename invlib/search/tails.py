"""Read trends from losses at equal steps in log T, along the second axis of an array."""

import numpy as np

from invlib.numeric.arrays import Flags, Floats

STEADY = 0.1  # ratios of successive changes that agree this well are one ratio
DIVERGES = 0.999  # changes that shrink by less than this add up to no limit


def settled(loss: Floats, noise: Floats) -> Flags:
    """Mark the steps in which the loss is flat or follows a power of T, so that no optimum hides.

    Along a power of T, such as the A / T of short cycles, successive changes have a fixed ratio.
    """
    change = loss[:, 1:] - loss[:, :-1]
    ratio = change[:, 1:] / change[:, :-1]
    steady = (ratio[:, 1:] > 0) & (abs(ratio[:, 1:] / ratio[:, :-1] - 1) < STEADY)
    steady = np.concatenate([steady[:, :1], steady, steady[:, -1:]], axis=1)
    return np.asarray(steady | (np.isfinite(change) & (abs(change) <= noise[:, 1:])))


def limit(loss: Floats, noise: Floats) -> Floats:
    """Return the loss to which the last steps lead, by Aitken's extrapolation if it falls.

    If the last change is d and each is r times the one before, the rest add up to d r / (1 - r).
    """
    first, second, third = (loss[:, -3:] - loss[:, -4:-1]).swapaxes(0, 1)
    ratio = third / second
    falling = (third < -noise[:, -1]) & (ratio > 0) & (abs(ratio * first / second - 1) < STEADY)
    beyond = np.where(ratio < DIVERGES, third * ratio / (1 - ratio), -np.inf)
    return np.asarray(loss[:, -1] + np.where(falling, beyond, 0))
