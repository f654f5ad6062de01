"""How far the vocal tract moves within one interval, how surely, and where it is steadiest."""

from typing import NamedTuple

import numpy as np

from ...support.arrays import Floats
from ..bark import bark_to_hertz
from .distance import along_directions, pvalues
from .paths import Path

LEVEL = 0.05  # of the test that the lower limit inverts
UPPER_ERRORS = 1.96  # standard errors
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
    sizes = np.hypot(*(points[second] - points[first]).T)
    best = sizes.argmax()

    def pvalue(limit: float) -> float:
        least = pvalues(*along_directions(*path.difference(first, second, limit)), limit).min()
        return min(float(pairs * least), 1.0)

    lower = (
        0.0 if pvalue(0) >= LEVEL else brentq(lambda limit: pvalue(limit) - LEVEL, 0, sizes[best], xtol=1e-4)
    )
    lengths, errors = along_directions(*path.difference(first, second, sizes[best]))
    upper = (lengths + UPPER_ERRORS * errors).max()
    in_hertz = bark_to_hertz(points[second[best]]) - bark_to_hertz(points[first[best]])
    return Extent._make([sizes[best], lower, upper, *in_hertz, *_steadiest(path), pvalue(tolerance)])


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
