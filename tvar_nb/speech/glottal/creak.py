"""Which cycles are creak: far lower than the speaker's usual voice, or irregular."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...support.arrays import Bools, Floats

SLOWEST = 0.05  # seconds between the pulses of creak
LOW = 65.0  # Hz: creak in any voice
LOW_SHARE = 0.6  # of the usual pitch
IRREGULAR = 1.15  # the ratio of successive periods that most of five in a row must pass


def pulse_gaps(closures: Floats, periods: Floats) -> Floats:
    """The `periods`, with the longer gaps of slow creak filled in.

    A gap beside cycles of under a third of its length is a break in the voice, and stays NaN.
    """
    gaps = np.diff(closures, append=np.inf)
    gaps[gaps > SLOWEST] = np.nan
    beside = np.fmax(np.roll(gaps, 1), np.roll(gaps, -1))
    return np.where(np.isnan(periods) & (gaps <= 3 * beside), gaps, periods)


def is_creak(gaps: Floats, usual_pitch: float) -> Bools:
    """For each of the `pulse_gaps`. `usual_pitch` is in Hz."""
    if not len(gaps):
        return np.zeros(0, bool)
    jumps = abs(np.log(gaps / np.roll(gaps, 1))) > np.log(IRREGULAR)
    irregular = sliding_window_view(np.pad(jumps, 2), 5).sum(axis=1) >= 3
    return (1 / gaps < max(LOW, LOW_SHARE * usual_pitch)) | (irregular & np.isfinite(gaps))
