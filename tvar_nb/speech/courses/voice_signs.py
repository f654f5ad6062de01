"""Signs of the voice and the room in each cell of source_poles.py. They tell how sure a fit is."""

import numpy as np
from scipy import fft

from ...support.arrays import Floats

_THINNING = 4  # samples that are averaged into one, since the pitch lies in the lowest harmonics
_CELLS = 4  # in a frame for the pitch
_PERIODS = (0.22, 1.7)  # in cells
_STRETCH = 3.0  # of the periodicity, so that it varies about as much as the other signs
_OCTAVE_COST = 0.05  # of the autocorrelation, for each factor e in the period


def signs_of_pulses(changes: Floats, source: Floats, power: Floats, envelope: Floats) -> Floats:
    """How pulsed the source is, its share of the power, and how deep and fast the sound throbs.

    An echo fills the time between pulses, and so does a high pitch. The arguments are cells × samples.
    """
    levels = np.log(envelope[:, ::_THINNING] + 0.01)
    depth = levels.var(axis=1) + 1e-3
    unexplained = (source.var(axis=1) + 1e-20) / (changes.var(axis=1) + 1e-20)
    return np.log([power.mean(axis=1), unexplained, depth, np.diff(levels).var(axis=1) / depth + 1e-3]).T


def signs_of_pitch(x: Floats, size: int) -> Floats:
    """For each cell of `size` samples: a rough period, how exactly it repeats, and how fast it changes.

    Harmonics that move pull the poles with them.
    """
    cells, length = len(x) // size, _CELLS * size // _THINNING
    thinned = x[: len(x) // _THINNING * _THINNING].reshape(-1, _THINNING) @ np.ones(_THINNING)
    starts = (size * np.arange(cells) + size // 2) // _THINNING - length // 2
    frames = np.lib.stride_tricks.sliding_window_view(thinned, length)[starts.clip(0, len(thinned) - length)]
    window = np.hanning(length)
    rows = np.vstack([window, window * (frames - frames.mean(axis=1, keepdims=True))], dtype=np.float32)
    # Its root flattens the spectrum, so that no one harmonic rules.
    sums = fft.irfft(abs(fft.rfft(rows, fft.next_fast_len(3 * length // 2, real=True))))
    lags = np.arange(*(round(each * size / _THINNING) for each in _PERIODS))
    likeness = sums[1:] / (sums[1:, :1] + 1e-20)
    best = lags[(likeness[:, lags] - _OCTAVE_COST * np.log(lags)).argmax(axis=1)]
    before, peak, after = likeness[np.arange(cells), best + np.array([[-1], [0], [1]])]
    between = ((after - before) / (2 * (2 * peak - before - after).clip(1e-6))).clip(-0.5, 0.5)
    periods = np.log((best + between) * _THINNING / size)
    beside = np.pad(periods, 2, "edge")
    return np.column_stack(
        [periods, _STRETCH * peak, np.log(abs(beside[4:] - beside[:-4]).clip(max=0.2) + 0.003)]
    )


def periodicity_in(signs: Floats) -> Floats:
    """Under 0.2 in noise, and up to 0.85 in a voice. The columns of `signs` end with `signs_of_pitch`."""
    return signs[:, -2] / _STRETCH


def pitch_in(signs: Floats) -> tuple[Floats, Floats]:
    """In Hz, and its change in semitones a second: medians over 125 ms, for cells of 10 ms at frames of 5."""
    from scipy.ndimage import median_filter

    periods, changes = (np.exp(median_filter(signs[:, column], 25)) for column in (-3, -1))
    return 100 / periods, (changes - 0.003) * 12 / np.log(2) / 0.04
