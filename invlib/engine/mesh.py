"""Where the panels of a quadrature lie.

A phase of the cycle is cut into segments at its known kinks. A place in a segment is held as the
logit z = log(u / v), where u is the share of the segment behind it and v the share ahead. Equal
steps in z crowd towards both ends, where singularities and boundary layers are, and u and v each
keep their full precision there. A mesh is an array of panel edges, with a column for each policy
or one for all. An edge is `segment * WIDTH + END + z`, and z = ±END stands for infinity.
"""

from functools import lru_cache

import numpy as np

from invlib.numeric.arrays import Flags, Floats, Ints

END = 1024.0
WIDTH = 2 * END
_DEEPEST = 660.0  # exp(-660) is 1e-287, which leaves room for a cycle of 1e-20
_QUARTERS = np.array([0.25, 0.5, 0.75])[:, None, None]
_DOUBLINGS = np.array([2.0, 4.0, 8.0])[:, None, None]


class Mesh:
    """Panel edges, and the nodes of a rule within them, as arrays of (node, panel, policy)."""

    def __init__(self, edges: Floats, nodes: Floats) -> None:
        self.edges = edges
        self.nodes = nodes
        # Padding panels, of no width, sit at the end of the last segment.
        self.segment: Ints = (np.minimum(edges[:-1], edges[-1] - 1) // WIDTH).astype(np.intp)
        self._centre = self.segment * WIDTH + END
        self._low, self._high = low, high = edges[:-1] - self._centre, edges[1:] - self._centre
        self._outer = outer = (low == -END) | (high == END)
        x = nodes[:, None, None]
        self.u, self.v = _shares(low + (high - low) * x)
        self.du = (high - low) * self.u * self.v
        # A panel that touches an end of its segment is linear in time.
        (u0, v0), (u1, v1) = _shares(low[outer]), _shares(high[outer])
        x = nodes[:, None]
        self.u[:, outer] = u0 * x[::-1] + u1 * x
        self.v[:, outer] = v0 * x[::-1] + v1 * x
        self.du[:, outer] = np.where(u1 < v0, u1 - u0, v0 - v1)
        # Polynomials understate what a singularity hides in an end panel, by about its depth.
        self.caution = np.where(outer, np.minimum(abs(low), abs(high)) % END + 1, 1.0)

    def split(self, bad: Flags, members: Ints) -> Floats:
        """Return edges for some of the policies, with each of their bad panels cut in four."""
        edges, centre, low, high, outer = (
            array[:, members] if array.shape[1] > 1 else array
            for array in (self.edges, self._centre, self._low, self._high, self._outer)
        )
        inner = np.where(low == -END, high, low)
        whole = abs(inner) == END
        deeper = np.clip(inner * _DOUBLINGS, -_DEEPEST, _DEEPEST)
        outwards = np.where(whole, 12 * (_QUARTERS - 0.5), deeper)
        cuts = np.where(outer, outwards, low + (high - low) * _QUARTERS)
        wanted = bad & (cuts > low) & (cuts < high)
        count = len(members)
        new = np.where(wanted, cuts + centre, edges[-1]).reshape(-1, count)
        merged = np.sort(np.concatenate([np.broadcast_to(edges, (len(edges), count)), new]), axis=0)
        return merged[: (merged < merged[-1]).sum(axis=0).max() + 1]


def _shares(z: Floats) -> tuple[Floats, Floats]:
    return 1 / (1 + np.exp(-z)), 1 / (1 + np.exp(z))


@lru_cache(maxsize=256)
def shared_mesh(cuts: tuple[tuple[float, ...], ...], nodes: tuple[float, ...]) -> Mesh:
    """Return a mesh for all policies, with each segment cut at plus and minus some values of z."""
    edges = [0.0]
    for segment, depths in enumerate(cuts):
        inside = sorted({sign * z for z in depths for sign in (-1, 1)})
        edges += [*(segment * WIDTH + END + z for z in inside), (segment + 1) * WIDTH]
    return Mesh(np.array(edges)[:, None], np.array(nodes))
