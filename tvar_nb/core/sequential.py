"""Algorithm 1: merge segments from left to right until the GLRT finds a change."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from ..support.arrays import Floats, Ints
from ..support.blocks import map_blocks, spans

_TRIALS = 10_000
_RAREST = 0.02  # Below this rate the simulation has too few hits, and its tail is extended.
_STEPS = 2048  # Tests in a block.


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

    Blocks run side by side, each as if merging started with it. Each is then run again from where
    the block before really ended, until both runs restart at the same test: from there they agree.
    """
    from .sequential_kernels import advance

    count = max(len(x) // window - 1, 0)
    passed, statistic = np.full(count, -1), np.empty(count)  # passed: tests in a row without a restart.
    blocks, size = spans(count, _STEPS), p * (q + 1) + 1

    def run(block: tuple[int, int], before: int, triangle: Any) -> Floats | None:
        """The fit at the end of the block, or None if the run met the earlier one."""
        start, stop = block
        piece = np.array(x[start * window : (stop + 1) * window], dtype=float)
        outputs = passed[start:stop], statistic[start:stop]
        met = advance(piece, window, p, q, threshold, most_tests or count, before, triangle, *outputs)
        return None if met else triangle

    ends = map_blocks(lambda block: run(block, 0, np.zeros((size, size))), blocks, "Formant changes")
    for k, block in enumerate(blocks[1:], 1):
        if (end := run(block, int(passed[block[0] - 1]), ends[k - 1])) is not None:
            ends[k] = end
    return Steps(np.arange(count) - np.r_[0, passed][:count], statistic)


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
