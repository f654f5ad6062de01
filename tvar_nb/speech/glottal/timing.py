"""Closures moved so that their periods agree with the waveform.

The network places each closure to a sample or two, which would read as 0.5 % of jitter. Matching a
cycle with the next gives their distance far more exactly, but not where in them the closure lies.
"""

import numpy as np
from scipy.linalg import solveh_banded

from ...support.arrays import Floats
from .cycles import for_each_cycle
from .features import RATE

BAND = np.convolve([1, -0.85], [1, 4, 6, 4, 1])  # passes 0.5 to 3.5 kHz, where pulses stand above noise
UNLIKE = 0.5  # the correlation of two cycles up to which their match counts for nothing
MOST_TRUST = 25.0  # of a match, against a mark's own time


def match(x: Floats, closures: Floats, periods: Floats) -> tuple[Floats, Floats]:
    """What the waveform would add to each period in seconds, and each cycle's correlation with the next."""
    from .cycle_kernels import match_cycles

    def measure(block: Floats, starts: Floats, lengths: Floats) -> Floats:
        return match_cycles(np.convolve(block, BAND, "same"), starts, lengths)

    samples, likeness = np.nan_to_num(for_each_cycle(measure, x, closures, periods, 2)).T
    return samples / RATE, likeness


def retimed(closures: Floats, additions: Floats, likeness: Floats) -> Floats:
    """The times that keep nearest both to `closures` and to the matched periods, by least squares.

    Jitter is not smoothed away: each period is drawn to its own match, not to its neighbours.
    """
    if len(closures) < 2:
        return closures
    weights = np.maximum(likeness - UNLIKE, 0) / (1 - likeness + (1 - UNLIKE) / MOST_TRUST)
    before = np.r_[0, weights[:-1]]
    pulls = weights * additions
    return closures + solveh_banded([-before, 1 + before + weights], np.r_[0, pulls[:-1]] - pulls)
