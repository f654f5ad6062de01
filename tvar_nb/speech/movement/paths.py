"""The path of F1 and F2 through time, as straight lines with standard errors."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...support.arrays import Bools, Floats, Ints, true_runs
from .readings import FEATURE_COUNT, Readings

LONGEST_GAP = 0.025  # seconds without formants that a line may cross
FEWEST_PIECES = 3  # in a line
SHORTEST_LINE = 0.012  # seconds from the middle of its first piece to that of its last
SHORTEST_VOICED, SHORTEST_UNVOICED = 0.03, 0.05  # seconds in a run; a shorter noise is a burst
LINE_COST = 20.0  # in squared standard errors: what one more line must explain
ROUGHNESS = 0.04  # Bark: bends smaller than this in each piece are not worth a line


class Path(NamedTuple):
    """Lines in order of time. Axes are lines × their two ends × F1 and F2, in Bark and seconds."""

    times: Floats
    values: Floats
    variances: Floats
    covariances: Floats
    """Lines × F1 and F2: between a line's two ends. Different lines rest on different pieces."""
    end_features: Floats
    """Lines × ends × any: the mean of the readings' features in the outermost pieces."""
    line_features: Floats
    """Lines × any: their mean along the line, and how well it fits F1 and F2."""

    def difference(self, first: Ints, second: Ints) -> tuple[Floats, Floats]:
        """The change between ends, numbered 0, 1, 2, ... through all lines, and its variances."""
        values, variances = self.values.reshape(-1, 2), self.variances.reshape(-1, 2)
        shared = (first // 2 == second // 2)[:, None] * self.covariances[first // 2]
        return values[second] - values[first], variances[first] + variances[second] - 2 * shared

    def between(self, starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
        """The first and the last point of the path within each span; NaN where it has none there."""
        first = np.searchsorted(self.times[:, 1], starts, "right")
        last = np.searchsorted(self.times[:, 0], ends) - 1
        points, crossed = np.full((2, len(starts), 2), np.nan), first <= last
        for point, lines, times in zip(points, (first, last), (starts, ends), strict=True):
            (begin, end), values = self.times[lines[crossed]].T, self.values[lines[crossed]]
            share = np.clip((times[crossed] - begin) / (end - begin), 0, 1)[:, None]
            point[crossed] = values[:, 0] + share * (values[:, 1] - values[:, 0])
        return points[0], points[1]


def fit_path(readings: Readings, spans: Floats) -> Path:
    """Lines through each run of clear pieces within the `spans`, which are rows of start and end.

    The lines need not meet, so that a sudden step spoils none of them. None crosses a change of voicing.
    """
    from .kernels import best_breaks

    passed = np.searchsorted(spans.ravel(), readings.times)
    chosen = _without_flickers(readings) & (passed % 2 == 1)
    clear, limits = readings.rows(chosen), spans[passed[chosen] // 2]
    apart = (clear.starts[1:] - clear.ends[:-1] > LONGEST_GAP) | (np.diff(passed[chosen]) > 0)
    apart |= np.diff(clear.voiced)
    times, firsts, kept = clear.times, [], np.zeros(len(limits), bool)
    for first, stop in pairwise([0, *(np.flatnonzero(apart) + 1).tolist(), len(times)]):
        run = slice(first, stop)
        if _is_long_enough(clear.rows(run)):
            weights = 1 / (clear.variances[run] + ROUGHNESS**2)
            breaks = best_breaks(
                times[run], clear.values[run], weights, LINE_COST, FEWEST_PIECES, SHORTEST_LINE
            )
            firsts += (first + breaks[:-1]).tolist()
            kept[run] = True
    if not firsts:
        shapes = (2,), (2, 2), (2, 2), (2,), (2, FEATURE_COUNT), (FEATURE_COUNT + 2,)
        return Path._make(np.empty((0, *shape)) for shape in shapes)
    return _fit_lines(clear.rows(kept), np.cumsum(kept)[firsts] - 1, limits[firsts])


def _is_long_enough(run: Readings) -> bool:
    shortest = SHORTEST_VOICED if run.voiced.any() else SHORTEST_UNVOICED
    return len(run.starts) >= FEWEST_PIECES and run.ends[-1] - run.starts[0] >= shortest - 1e-9


def _without_flickers(readings: Readings) -> Bools:
    """The clear pieces, less a few unvoiced ones between cycles, which would only cut a run in two."""
    clear = readings.clear.copy()
    for first, stop in true_runs(~readings.voiced):
        clear[first:stop] &= stop - first >= FEWEST_PIECES
    return clear


def _fit_lines(pieces: Readings, firsts: Ints, limits: Floats) -> Path:
    """Weighted least squares, for lines that start at the pieces `firsts` and stay within their `limits`."""
    counts = np.diff(firsts, append=len(pieces.starts))
    weights, times = 1 / pieces.variances, pieces.times[:, None]

    def summed(values: Floats | float) -> Floats:
        return np.add.reduceat(weights * values, firsts)

    total = summed(1.0)
    middle, mean = summed(times) / total, summed(pieces.values) / total
    offsets = times - np.repeat(middle, counts, axis=0)
    leverage = summed(offsets**2)
    slope = summed(offsets * pieces.values) / leverage
    ends = np.column_stack([pieces.starts[firsts], pieces.ends[firsts + counts - 1]])
    ends = ends.clip(limits[:, :1], limits[:, 1:])
    reach = ends[:, :, None] - middle[:, None]
    values = mean[:, None] + slope[:, None] * reach
    variances = 1 / total[:, None] + reach**2 / leverage[:, None]

    features = pieces.features.astype(np.float32)
    outermost = np.column_stack([firsts, firsts + counts - FEWEST_PIECES])
    end_features = np.mean([features[outermost + k] for k in range(FEWEST_PIECES)], axis=0)
    misfits = summed((pieces.values - np.repeat(mean, counts, axis=0)) ** 2) - slope**2 * leverage
    fits = np.log(abs(misfits) / counts[:, None] + 0.01)
    line_features = np.hstack([np.add.reduceat(features, firsts) / counts[:, None], fits], dtype=np.float32)
    return Path(
        ends, values, variances, 1 / total + reach.prod(axis=1) / leverage, end_features, line_features
    )
