"""How nearly short frames of a signal repeat themselves, and voices too high for the glottal detector."""

import numpy as np
from scipy import fft

from ..support.arrays import Floats
from ..support.blocks import spans

FRAME = 512  # samples at 16 kHz
FINE = 2  # lags are interpolated this many times, or a period between two samples would lose
LONGEST_LAG = 200  # samples
HIGHEST_PITCH = 1400.0  # Hz: the top of a soprano's range

CLEARLY = 0.9  # the likeness of a frame that repeats
QUIETEST = 0.01  # of the power that a tenth of the frames exceed
LEAST_FRAMES = 3  # in a row


def likeness(frames: Floats) -> Floats:
    """The peaks of the normalised autocorrelation (Boersma 1993), and 0 between them: frames × fine lags."""
    size = frames.shape[1]
    window = np.hanning(size)
    centred = frames - frames.mean(axis=1, keepdims=True)
    rows = np.vstack([window, window * centred / (abs(centred).max(axis=1, keepdims=True) + 1e-30)])
    length = fft.next_fast_len(size + LONGEST_LAG, real=True)
    sums = fft.irfft(abs(fft.rfft(rows.astype(np.float32), length)) ** 2, FINE * length)
    sums = sums[:, : FINE * LONGEST_LAG + 1] / (sums[:, :1] + 1e-30)
    values = sums[1:] / sums[0]
    is_peak = (values[:, 1:-1] > values[:, :-2]) & (values[:, 1:-1] >= values[:, 2:])
    return np.pad(is_peak * values[:, 1:-1], ((0, 0), (1, 0)))


def pitches_above(x: Floats, rate: float, lowest: float) -> tuple[Floats, Floats]:
    """The times (s) and pitches (Hz) of loud frames that clearly repeat faster than `lowest` Hz.

    A strong harmonic also repeats, but less well than the whole voice does at its own, longer period.
    """
    frames = x[: len(x) // FRAME * FRAME].reshape(-1, FRAME)
    first = int(FINE * rate / HIGHEST_PITCH)
    pitches, powers = np.zeros((2, len(frames)))
    for start, stop in spans(len(frames), 256):
        peaks = likeness(frames[start:stop])[:, first:]
        best = peaks.max(axis=1, keepdims=True).clip(max=1)
        repeats = (peaks > CLEARLY) & (1 - peaks < 2 * (1 - best) + 0.01)
        pitches[start:stop] = repeats.any(axis=1) * FINE * rate / (first + repeats.argmax(axis=1))
        powers[start:stop] = frames[start:stop].var(axis=1)
    high = (pitches > lowest) & (powers > QUIETEST * np.quantile(np.append(powers, 0), 0.9))
    lasting = np.convolve(np.append(high, False), np.ones(LEAST_FRAMES)) == LEAST_FRAMES
    kept = np.flatnonzero(np.convolve(lasting, np.ones(LEAST_FRAMES), "valid")[: len(high)])
    return (kept + 0.5) * FRAME / rate, pitches[kept]
