"""What a function tells the search about a batch of policies."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum

import numpy as np

from invlib.numeric.arrays import EPSILON, Flags, Floats, Ints, Values

TIE = 1e-12
"""Totals that agree to this relative error are equal, so that rounding cannot decide a case."""

CONVERGED = 1e-12
"""The quadrature error below which a loss is as good as exact."""

# A quadrature's error estimate is far above its true error, and more so once it has converged.
JITTER_CONVERGED, JITTER_UNCONVERGED = 0.002, 0.1


class Precision(Enum):
    """How accurate a value must be: to rank policies, to decide a close call, or in full."""

    ROUGH, THOROUGH, PRECISE = range(3)


@dataclass
class Evaluation:
    """What each policy of a batch comes to.

    Attributes:
        loss: Infinite where there is a fault, unless a margin shows it. Then it is continued
            smoothly, so that a search can take differences across the edge.
        gross: The loss with no cancellation. Errors are in proportion to it.
        error: The quadrature's estimate of its relative error.
        margins: As (margin, policy): the constraints, the ends of the rules, then two for each
            switch. Each holds down to minus its `slack`.
        pieces: The value of each switch, as (switch, policy).
    """

    loss: Floats
    gross: Floats
    error: Floats
    fault: Ints
    margins: Floats
    slack: Floats
    pieces: Floats
    results: Values = field(default_factory=dict)

    @classmethod
    def plain(cls, loss: Floats, gross: Floats, error: Floats, fault: Ints) -> "Evaluation":
        """Return the evaluation of a function with no margins and no switches."""
        none = np.empty((0, len(loss)))
        return cls(loss, gross, error, fault, none, none, none)

    @classmethod
    def joined(cls, parts: Sequence["Evaluation"]) -> "Evaluation":
        """Return the evaluations of several batches as one."""
        if len(parts) == 1:
            return parts[0]
        names = [key for key in vars(parts[0]) if key != "results"]
        arrays = (np.concatenate([getattr(x, key) for x in parts], axis=-1) for key in names)
        results = {key: np.concatenate([x.results[key] for x in parts]) for key in parts[0].results}
        return cls(**dict(zip(names, arrays, strict=True)), results=results)

    @property
    def noise(self) -> Floats:
        """How much the loss may jitter between policies that are almost the same."""
        jitter = np.where(self.error > CONVERGED, JITTER_UNCONVERGED, JITTER_CONVERGED)
        return self.gross * (2 * EPSILON + jitter * self.error)

    @property
    def inside(self) -> Flags:
        """Where the policy is admissible and lies within its piece."""
        return np.asarray((self.fault == 0) & ~(self.margins < -self.slack).any(axis=0))

    @property
    def admissible_loss(self) -> Floats:
        """The loss, or infinity where there is a fault."""
        return np.where(self.fault, np.inf, self.loss) if len(self.margins) else self.loss
