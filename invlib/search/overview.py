"""The best schedules whose orders lie on one grid over the whole horizon.

Where demand or a cost has steps, orders may have to move further than any corridor about equal
cycles lets them. This is Wagner and Whitin's recursion, with the count of cycles as well: with F
the least cost up to a time, F(k, end) = min over starts of F(k - 1, start) + cost(start, end).
"""

import numpy as np

from invlib.numeric.arrays import Flags, Floats, Ints
from invlib.numeric.evaluation import Precision
from invlib.search.corridor import Chains, prices_of

STEPS = {False: 120, True: 60}  # of the grid, by whether each cycle also has a share in stock
SHARES = {False: np.array([1.0]), True: np.array([1, 0.8, 0.55, 0.25])}
LEAST_STEPS = 3  # for each cycle. Shorter cycles are left to the corridor.


def from_the_grid(chains: Chains, kin: Ints) -> tuple[Floats, Flags]:
    """Return every cycle of the best paths, and the schedules for which that is a new start.

    Schedules of one `kin` have the same costs, but for their last cycles.
    """
    steps, x = STEPS[chains.shared], chains.x.copy()
    fit = (chains.counts > 1) & (chains.counts * LEAST_STEPS <= steps)
    for group in np.unique(kin[fit]):
        jobs = (fit & (kin == group)).nonzero()[0]
        lasts = chains.firsts[jobs] + chains.counts[jobs] - 1
        times = np.linspace(0, x[lasts[0], 1], steps + 1)
        start, end = np.triu_indices(steps, 1)
        cost, share = np.full((2, steps, steps), np.inf)
        cost[start, end], share[start, end] = _best(chains, lasts[0] - 1, times[start], times[end])
        least, earlier = [np.append(0, np.full(steps - 1, np.inf))], []
        for _ in range(chains.counts[jobs].max() - 1):
            paths = least[-1][:, None] + cost
            least.append(paths.min(axis=0))
            earlier.append(paths.argmin(axis=0))
        for count, last in zip(chains.counts[jobs], lasts, strict=True):
            closing, shares = _best(chains, last, times[:-1], np.full(steps, times[-1]))
            at = int((least[count - 1] + closing).argmin())
            x[last] = times[at], times[-1], shares[at]
            for back in range(1, count):
                at, after = earlier[count - 1 - back][at], at
                x[last - back] = times[at], times[after], share[at, after]
    spacing = chains.x[chains.last, 1][chains.job] / steps
    return x, chains.sum(abs(x - chains.x)[:, 0] > spacing) > 0


def _best(chains: Chains, cycle: int, start: Floats, end: Floats) -> tuple[Floats, Floats]:
    """Return the least cost of one cycle between each start and end, and the share that has it."""
    shares = SHARES[chains.shared and not chains.closed[cycle]]
    trials = np.stack(np.broadcast_arrays(start[:, None], end[:, None], shares), axis=-1)
    prices = prices_of(chains, np.array([cycle]), trials.reshape(1, -1, 3), Precision.ROUGH)
    prices = prices.reshape(len(start), -1)
    return prices.min(axis=1), shares[prices.argmin(axis=1)]
