"""The quadrature rules that the kernel uses on each panel."""

from functools import cache

import numpy as np
from numpy.polynomial import chebyshev

from invlib.kernel import Record
from invlib.numeric.arrays import Floats

ENDS, COARSE, FINE = 2, 9, 17


@cache
def rule(size: int) -> Record:
    """Return the Clenshaw-Curtis rule on [0, 1].

    Its nodes include both ends, so no kink or change of sign can hide beside a panel's edge.
    """
    x = np.sin(np.linspace(-np.pi / 2, np.pi / 2, size))
    coefficients = np.linalg.inv(chebyshev.chebvander(x, size - 1))
    cumulative = _integration_matrix(x)
    cumulative[0] = 0
    return Record(
        size=size,
        cumulative=cumulative.T.copy(),
        coefficients=coefficients.T.copy(),
        nodes=(x + 1) / 2,
        # The integral, then the two highest coefficients, whose size estimates its error.
        summary=np.vstack([cumulative[-1], coefficients[-2:] * (size > ENDS)]).copy(),
        # Collocation without the first node damps what it cannot resolve, as Radau's does.
        collocation=_integration_matrix(x[1:]).copy(),
    )


def _integration_matrix(x: Floats) -> Floats:
    coefficients = np.linalg.inv(chebyshev.chebvander(x, len(x) - 1))
    integrals = chebyshev.chebint(coefficients, lbnd=-1, scl=0.5)
    return np.asarray(chebyshev.chebvander(x, len(x)) @ integrals)
