"""Algorithm 1: merge segments from left to right until the GLRT finds a change."""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import special

from .arrays import Floats, Ints
from .blocks import report, spans

_TRIALS = 10_000
_RAREST = 0.02  # Below this rate the simulation has too few hits, and its tail is extended.
_STEPS = 2048  # Tests between two reports of progress.


class Steps(NamedTuple):
    """Test k covers segments `first[k]` to k + 1, and gave `statistic[k]`."""

    first: Ints
    statistic: Floats


def merge_segments(
    x: Floats, window: int, p: int, q: int, threshold: float, most_tests: int | None = None
) -> Steps:
    """Run Algorithm 1 with Legendre polynomials over segments of `window` samples, in linear time.

    After a statistic above `threshold`, or after `most_tests` in a row without one, merging starts
    again from the segment just added.
    """
    from .sequential_kernels import advance

    count = max(len(x) // window - 1, 0)
    first, statistic = np.zeros(count + 1, dtype=np.int64), np.empty(count)
    triangle = np.zeros((p * (q + 1) + 1,) * 2)
    for start, stop in spans(count, _STEPS):
        piece = np.array(x[start * window : (stop + 1) * window], dtype=float)
        advance(piece, start, window, p, q, threshold, most_tests or count, triangle, first, statistic)
        report("Formant changes", stop, count)
    return Steps(first[:-1], statistic)


def run_threshold(false_alarm: float, window: int, p: int, q: int, tests: int) -> float:
    """The threshold that any of the first `tests` tests of a stationary signal exceeds at this rate."""
    anchor = max(false_alarm, _RAREST)
    threshold = np.quantile(_simulated_maxima(window, p, q, tests), 1 - anchor)
    # In the tail, the run behaves like a fixed number of independent χ² tests of the worst scale.
    scale = _inflation(2 * window - p, p, q)
    return float(
        scale * special.chdtri(p * q, special.chdtrc(p * q, threshold / scale) * false_alarm / anchor)
    )


def _inflation(rows: int, p: int, q: int) -> float:
    """Mean T over p·q in a Gaussian regression with this many equations (a Bartlett factor)."""
    return float(rows * (special.digamma((rows - p) / 2) - special.digamma((rows - p - p * q) / 2)) / (p * q))


@cache
def _simulated_maxima(window: int, p: int, q: int, tests: int) -> Floats:
    """Draws of the largest T in a run of tests, from its large-sample form.

    There T is the sum, over p independent white noises, of the energy that the q non-constant
    polynomials explain. A QR step carries each noise's projection from one length to the next.
    """
    rng = np.random.default_rng(0)
    triangle = np.zeros((q + 1, q + 1))
    projections = np.zeros((q + 1, p * _TRIALS), dtype=np.float32)
    largest = np.zeros(_TRIALS)
    for k in range(tests + 1):
        time = np.arange(max(k * window, p), (k + 1) * window) / window
        rotation, triangle = np.linalg.qr(np.vstack([triangle, np.vander(time, q + 1, increasing=True)]))
        fresh = np.linalg.qr(rotation[q + 1 :]).R
        noise = rng.standard_normal((len(fresh), p * _TRIALS), dtype=np.float32)
        projections = (
            rotation[: q + 1].T.astype(np.float32) @ projections + fresh.T.astype(np.float32) @ noise
        )
        if k:
            explained = np.sum(projections[1:].reshape(-1, _TRIALS) ** 2, axis=0)
            largest = np.maximum(largest, _inflation((k + 1) * window - p, p, q) * explained)
    return largest
