"""How much of the band under the ceiling a recording fills: a telephone leaves the top empty."""

import numpy as np

from ...support.arrays import Floats

FRAME = 256  # samples
FRAMES = 400  # how many are taken, evenly spread, however long the recording
CLIFF = 1e-3  # only a filter makes the spectrum fall to this share, for good, ...
CLIFF_WIDTH = 8  # ... within this many bins: 300 to 400 Hz
SHOULDER = 0.25  # the band ends where the spectrum has fallen to this share of the cliff's top
SEARCHED = (0.4, 0.85)  # shares of the ceiling; above them lies the resampler's own cliff


def filled_share(x: Floats, piece: int = 0) -> float:
    """The share of the band up to half the sampling frequency that holds sound; 1 if there is no cliff.

    If `x` is joined from pieces of so many samples, no frame lies across a join.
    """
    if len(x) <= FRAME:
        return 1.0
    starts = np.linspace(0, len(x) - FRAME - 1, min(FRAMES, 2 * len(x) // FRAME)).astype(int)
    starts -= np.maximum(starts % piece + FRAME + 1 - piece, 0) if piece else 0
    frames = np.diff(x[starts[:, None] + np.arange(FRAME + 1)].astype(float))
    frames /= abs(frames).max() or 1.0
    spectrum = (abs(np.fft.rfft(frames * np.blackman(FRAME))) ** 2).mean(axis=0)
    beyond = np.maximum.accumulate(spectrum[::-1])[::-1]
    top = FRAME // 2
    for k in range(round(SEARCHED[0] * top), round(SEARCHED[1] * top)):
        if beyond[k + CLIFF_WIDTH] < CLIFF * spectrum[k]:
            return float(np.argmax(beyond < SHOULDER * spectrum[k]) / top)
    return 1.0
