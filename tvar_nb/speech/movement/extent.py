"""How far the vocal tract moves within one interval, how surely, and where it is steadiest."""

from typing import NamedTuple

import numpy as np
from scipy import special

from ...support.arrays import Floats
from ..bark import bark_to_hertz
from .distance import along_directions, pvalues
from .errors import errors_between
from .paths import Path

LEVEL = 0.05  # the chance that the true movement lies under the lower limit, and that it lies over the upper
# The least p-value of all pairs of ends is multiplied by a power of their number. In a fixed tract it must
# allow for breaks that were chosen to fit the errors; near the tolerance, few pairs have any chance.
POWER_AT_REST, POWER_IN_MOVEMENT = 1.3, 0.15
CUT_CORNERS = 1.15  # Lines cut the corners of a curved path, so the upper limit is raised by this factor.
FURTHEST = 12.0  # Bark: no two vowels lie further apart, so a higher limit would say no more
STEADY = 0.25  # Bark that the path may travel within its steadiest part
MOST_POINTS = 200  # of a very long path, only this many outermost ends are compared
_STEP = 0.001  # seconds


class Extent(NamedTuple):
    """The columns of `measure_movement` that come from the path."""

    movement: float
    movement_lower: float
    movement_upper: float
    F1_change: float
    F2_change: float
    steady_start: float
    steady_end: float
    pvalue: float


def measure_extent(path: Path, tolerance: float) -> Extent:
    """The points of a path that lie furthest apart are ends of its lines, so all pairs are tried."""
    from scipy.optimize import brentq

    points = path.values.reshape(-1, 2)
    outermost = np.sort(np.hypot(*(points - points.mean(axis=0)).T).argsort()[-MOST_POINTS:])
    first, second = (outermost[side] for side in np.triu_indices(len(outermost), 1))
    pairs = len(points) * (len(points) - 1) / 2
    changes, errors = points[second] - points[first], errors_between(path, first, second)
    sizes = np.hypot(*changes.T)
    best = sizes.argmax()

    def least(limit: float) -> float:
        return float(pvalues(changes, errors.scales(limit), errors.degrees, limit).min())

    at_rest = pairs**POWER_AT_REST * least(0)

    def pvalue(limit: float) -> float:
        return min(max(at_rest, pairs**POWER_IN_MOVEMENT * least(limit)), 1.0)

    lower = (
        0.0 if pvalue(0) >= LEVEL else brentq(lambda limit: pvalue(limit) - LEVEL, 0, sizes[best], xtol=1e-4)
    )
    upper, reach = sizes, special.stdtrit(errors.degrees, 1 - LEVEL)[:, None]
    for _ in range(3):  # The errors are those of a true change as large as the limit.
        lengths, scales = along_directions(changes, errors.scales(upper))
        upper = (lengths + reach * scales).max(axis=1).clip(max=np.maximum(sizes, FURTHEST / CUT_CORNERS))
    in_hertz = bark_to_hertz(points[second[best]]) - bark_to_hertz(points[first[best]])
    return Extent._make(
        [sizes[best], lower, CUT_CORNERS * upper.max(), *in_hertz, *_steadiest(path), pvalue(tolerance)]
    )


def _steadiest(path: Path) -> Floats:
    """The longest time in which the path travels no more than STEADY. Gaps and steps count as travel."""
    times, points = path.times.ravel(), path.values.reshape(-1, 2)
    legs = np.hypot(*np.diff(points, axis=0).T)
    legs[1::2] += STEADY * (np.diff(times)[1::2] > 1e-9)
    travelled = np.r_[0, np.cumsum(legs + 1e-9)]
    starts = np.arange(times[0], times[-1], _STEP)
    ends = np.interp(np.interp(starts, times, travelled) + STEADY, travelled, times)
    # An even glide has no steadiest part, and then the middle will do.
    longest = np.flatnonzero(ends - starts >= (ends - starts).max() - 1e-9)
    best = longest[len(longest) // 2]
    return np.array([starts[best], ends[best]])
