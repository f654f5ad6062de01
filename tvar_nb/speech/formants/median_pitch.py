"""The usual pitch of a sample of speech, as a hint of the speaker's size."""

import numpy as np

from ...support.arrays import Floats

LOUD = 0.03  # frames count from this share of the power that a tenth of them exceed
PITCH_RANGE = (60.0, 600.0)  # Hz
PITCH_RATE = 4000  # Hz: the lowest harmonics are enough
PITCH_WINDOW = 200  # samples
PERIODIC = 0.6  # the least autocorrelation of a voiced frame
# A formant that rings in whisper passes for a pitch, until the spectrum is flattened. Then the mean
# autocorrelation of real whisper is about 0.2, and that of a voice in a room 0.5 or more.
LEAST_VOICE = 0.36
OCTAVE_COST = 0.05  # favours the period over its multiples


def median_pitch(x: Floats) -> float | None:
    """In Hz, of any loud periodic frames of `x` at PITCH_RATE, by autocorrelation (Boersma 1993)."""
    frames = np.lib.stride_tricks.sliding_window_view(x, PITCH_WINDOW)[:: PITCH_WINDOW // 4]
    window = np.hanning(PITCH_WINDOW)
    frames = np.vstack([window, window * (frames - frames.mean(axis=1, keepdims=True))])
    fine = 4  # Lags are interpolated this many times, or a peak between two samples would lose.
    spectra = abs(np.fft.rfft(frames, 2 * PITCH_WINDOW)) ** 2
    of_window, power = np.fft.irfft(spectra[0], 2 * PITCH_WINDOW * fine), spectra[1:].sum(axis=1)
    is_loud = power > LOUD * np.percentile(power, 90)
    lags = np.arange(round(fine * PITCH_RATE / PITCH_RANGE[1]), round(fine * PITCH_RATE / PITCH_RANGE[0]))

    def peaks(powers: Floats, least_overlap: float) -> Floats:
        sums = np.fft.irfft(powers, len(of_window)) / (of_window / of_window[0]).clip(least_overlap)
        is_peak = (sums[:, lags] > sums[:, lags - 1]) & (sums[:, lags] >= sums[:, lags + 1])
        return is_peak * sums[:, lags] / sums[:, :1]

    heights, flattened = peaks(spectra[1:][is_loud], 1e-9), peaks(np.sqrt(spectra[1:][is_loud]), 0.4)
    best = (heights - OCTAVE_COST * np.log2(lags)).argmax(axis=1)
    is_periodic = heights[np.arange(len(best)), best] > PERIODIC
    if not is_periodic.any() or np.average(flattened.max(axis=1), weights=power[is_loud]) < LEAST_VOICE:
        return None
    return float(np.median(fine * PITCH_RATE / lags[best[is_periodic]]))
