"""The usual pitch of a sample of speech, as a hint of the speaker's size."""

import numpy as np

from ...support.arrays import Floats

LOUD = 0.03  # frames count from this share of the power that a tenth of them exceed
PITCH_RANGE = (60.0, 600.0)  # Hz
PITCH_RATE = 4000  # Hz: the lowest harmonics are enough
PITCH_WINDOW = 200  # samples
PERIODIC = 0.6  # the least autocorrelation of a voiced frame
RINGING = 250.0  # Hz: above this, a formant ringing in whisper can pass for a pitch
CLEARLY_PERIODIC = 0.75  # the mean autocorrelation, weighted by power, that tells a high voice from that
OCTAVE_COST = 0.05  # favours the period over its multiples


def median_pitch(x: Floats) -> float | None:
    """In Hz, of any loud periodic frames of `x` at PITCH_RATE, by autocorrelation (Boersma 1993)."""
    frames = np.lib.stride_tricks.sliding_window_view(x, PITCH_WINDOW)[:: PITCH_WINDOW // 4]
    window = np.hanning(PITCH_WINDOW)
    frames = np.vstack([window, window * (frames - frames.mean(axis=1, keepdims=True))])
    fine = 4  # Lags are interpolated this many times, or a peak between two samples would lose.
    sums = np.fft.irfft(abs(np.fft.rfft(frames, 2 * PITCH_WINDOW)) ** 2, 2 * PITCH_WINDOW * fine)
    power = sums[1:, 0]
    sums = sums[1:][power > LOUD * np.percentile(power, 90)] / sums[0].clip(1e-9)
    lags = np.arange(round(fine * PITCH_RATE / PITCH_RANGE[1]), round(fine * PITCH_RATE / PITCH_RANGE[0]))
    peaks = (sums[:, lags] > sums[:, lags - 1]) & (sums[:, lags] >= sums[:, lags + 1])
    heights = peaks * sums[:, lags] / sums[:, :1]
    best = (heights - OCTAVE_COST * np.log2(lags)).argmax(axis=1)
    periodicity = heights[np.arange(len(best)), best]
    if not np.any(periodicity > PERIODIC):
        return None
    pitch = float(np.median(fine * PITCH_RATE / lags[best[periodicity > PERIODIC]]))
    clear = np.average(periodicity, weights=sums[:, 0]) >= CLEARLY_PERIODIC
    return pitch if clear or pitch <= RINGING else None
