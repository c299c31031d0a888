"""When a rate first turns negative. The nodes of a long cycle can step over a short spell."""

from collections.abc import Callable

import numpy as np

from invlib.numeric.arrays import Floats

PROBES = 10.0 ** np.linspace(-12, 12, 481)[:, None]
MAX_DIPS = 8
DIP_WIDTHS = 0.12 * 8.0 ** -np.arange(6)  # in log t, the first being one step of the probes
SECTIONS = np.linspace(0, 1, 32, endpoint=False)[:, None]
SECTION_ROUNDS = 11  # 32^11 narrows a step of the probes to the last bit

Rate = Callable[[Floats], Floats]


def last_good_time(rate: Rate, rounding: Rate) -> Floats:
    """Return each row's last time before the rate is first negative, or infinity.

    The rate is probed on a logarithmic grid. Its dips are followed down by ever finer grids, and
    the first change of sign is narrowed by multisection.
    """

    def first_negative(t: Floats, values: Floats) -> Floats:
        found = values < 0
        if found.any():
            found &= values < -rounding(t)
        return np.asarray(np.where(found, t, np.inf).min(axis=0))

    values = rate(PROBES)
    earliest = first_negative(PROBES, values)
    before, middle, after = values[:-2], values[1:-1], values[2:]
    dips = (middle < before) & (middle <= after) & (2 * middle < before + after)
    dips &= 4 * (before + after - 2 * middle) > middle  # deep enough to reach zero
    if dips.any():
        order = np.argsort(~dips, axis=0, kind="stable")[: min(dips.sum(axis=0).max(), MAX_DIPS)]
        centre, grid = PROBES[order + 1, 0], np.linspace(-1, 1, 17)[:, None, None]
        for width in DIP_WIDTHS:
            t = centre * np.exp(width * grid)
            values = rate(t)
            centre = np.take_along_axis(t, values.argmin(axis=0)[None], axis=0)[0]
        earliest = np.minimum(earliest, first_negative(centre, values.min(axis=0)))
    if not np.isfinite(earliest).any():
        return earliest
    late = np.where(np.isfinite(earliest), earliest, 1.0)
    early = late * PROBES[0] / PROBES[1]
    for _ in range(SECTION_ROUNDS):
        t = np.vstack([early + (late - early) * SECTIONS, late])
        late = np.minimum(late, np.where(rate(t) < 0, t, np.inf).min(axis=0))
        early = np.maximum(early, np.where(t < late, t, 0).max(axis=0))
    return np.where(np.isfinite(earliest), early, np.inf)
