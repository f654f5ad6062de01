"""A formant ceiling for the speaker, from the pitch and the upper formants of a sample of the speech."""

import numpy as np
import soxr

from ...support.arrays import Floats
from .labelling import NEUTRAL
from .tracker import STANDARD_CEILING, track

USUAL = 5500.0  # Hz: Praat's default, which suits women and is tolerable for men and children
WHISPER = 5000.0  # Hz: the first guess for whisper. It has a weak F1, which a high ceiling loses.
LOWEST, HIGHEST = 4500.0, 7500.0
ROUNDING = 50  # Hz
SETTLED = 200.0  # Hz: after a smaller correction, a second look would change little

PIECE = 0.125  # seconds
PIECES = 32  # how many pieces are analysed, however long the recording
FRAME_STEP = 0.01  # seconds; medians need no more frames
LOUD = 0.03  # frames count from this share of the power that a tenth of them exceed

PITCHES = (130.0, 210.0, 300.0)  # Hz: typical of men, women and children
CEILINGS = (5000.0, 5500.0, 6200.0)  # Hz: what suits them
PITCH_RANGE = (60.0, 600.0)  # Hz
PITCH_RATE = 4000  # Hz: the lowest harmonics are enough
PITCH_WINDOW = 200  # samples
PERIODIC = 0.6  # the least autocorrelation of a voiced frame
RINGING = 250.0  # Hz: above this, a formant ringing in whisper can pass for a pitch
CLEARLY_PERIODIC = 0.75  # the mean autocorrelation, weighted by power, that tells a high voice from that
OCTAVE_COST = 0.05  # favours the period over its multiples

EVIDENCE = 0.5  # seconds of loud speech whose formants count as much as the pitch
GROWTH = 0.8  # the best ceiling grows as this power of the formants' frequencies


def choose_ceiling(x: Floats, rate: float) -> float:
    """The ceiling in Hz for the one speaker in `x`, or 5500 where there is nothing to go by.

    The pitch gives a first guess. F3 and F4, which tell the length of the vocal tract, then correct
    it, and count for more as there is more speech: in a single word they mostly tell the vowel.
    """
    sample = _sample(x, round(PIECE * rate))
    if len(sample) < PITCH_WINDOW / PITCH_RATE * rate + 8 or np.ptp(sample) == 0:
        return USUAL
    sample = (sample - sample.mean()) / np.ptp(sample)
    pitch = _pitch(soxr.resample(sample, rate, PITCH_RATE))
    guess = ceiling = WHISPER if pitch is None else float(np.interp(pitch, PITCHES, CEILINGS))
    for _ in range(2):
        tracks = track(soxr.resample(sample, rate, 2 * ceiling), ceiling=ceiling, frame_step=FRAME_STEP)
        loud = tracks.intensity > LOUD * np.percentile(tracks.intensity, 90)
        upper = np.median(tracks.frequencies[loud, 2:], axis=0) / NEUTRAL[2:] if loud.any() else [np.nan]
        if np.isnan(upper).any():  # The recording's band is too narrow to show the tract's length.
            break
        measured = STANDARD_CEILING * np.prod(upper) ** (GROWTH / 2)
        seconds = loud.sum() * tracks.times[1]
        tried = ceiling
        ceiling = np.clip(guess * (measured / guess) ** (seconds / (seconds + EVIDENCE)), LOWEST, HIGHEST)
        if abs(ceiling - tried) < SETTLED:
            break
    return float(ROUNDING * round(ceiling / ROUNDING))


def _sample(x: Floats, size: int) -> Floats:
    """All of a short recording; of a long one, pieces at equal steps of its energy, which are speech."""
    count = len(x) // size
    if count <= PIECES:
        return x.astype(float)
    pieces = x[: count * size].reshape(count, size)
    energy = np.cumsum(
        np.concatenate([part.var(axis=1, dtype=float) for part in np.array_split(pieces, PIECES)])
    )
    chosen = np.searchsorted(energy, energy[-1] * (np.arange(PIECES) + 0.5) / PIECES)
    return pieces[np.unique(chosen)].ravel().astype(float)


def _pitch(x: Floats) -> float | None:
    """The median pitch of the loud periodic frames, by autocorrelation (Boersma 1993), if there are any."""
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
