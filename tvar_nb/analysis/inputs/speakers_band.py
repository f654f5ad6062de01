"""The usable band of a speaker in a recording, from pieces of all their speech."""

import numpy as np

from ...speech.usable_band import RATE, WINDOW, Band, usable_band
from ...support.arrays import within
from ...support.spans import union
from .selection import Selection

_PIECES, _REACH = 16, 0.3  # how many are heard, and the seconds to either side of each one's middle


def speakers_band(selection: Selection) -> Band:
    """It depends neither on the labels nor on the time range that were chosen."""
    recording, turns = selection.recording, selection.turns
    if turns is None or not np.diff(turns).sum() > 0:
        return Band()
    spoken = np.cumsum(np.diff(turns))
    places = spoken[-1] * (np.arange(_PIECES) + 0.5) / _PIECES
    turn = np.searchsorted(spoken, places)
    middles = turns[turn, 1] - (spoken[turn] - places)
    frames, times = [np.empty((0, WINDOW))], [np.empty(0)]
    for start, end in union(middles[:, None] + [-_REACH, _REACH]):
        x, origin = recording.read(RATE, start=start, end=end)
        firsts = np.arange(0, len(x) - WINDOW, WINDOW // 2)
        frames.append(x[firsts[:, None] + np.arange(WINDOW)])
        times.append(origin + (firsts + WINDOW / 2) / RATE)
    return usable_band(np.vstack(frames), within(turns, np.concatenate(times)))
