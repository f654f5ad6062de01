"""How far a tracked formant may be off, as a fitted network judges from each frame's features.

It was fitted on all errors, so also on those of a wrong label. Frequencies are the standard speaker's.
"""

from pathlib import Path

import numpy as np

from ...support.arrays import Floats
from ..perceptron import read_perceptron, respond
from .expectations import BINS, LOWEST, WIDTHS, Expectations
from .joining import Joined
from .poles import Frames

NETWORK = Path(__file__).with_name("errors.npz")
LEVEL, REACH = 0.95, 1.96  # The network gives the half-width of this band, which is so many standard errors.
SPREAD = 0.025  # seconds over which the features that measure jumps are averaged
# Made vowels lack some of the error in real F2 to F4, in Hz, and overstate that in F1. These two settings
# were chosen on formants that people have measured.
REAL_SPEECH, FACTORS = np.array([0.0, 14.0, 20.0, 25.0]), np.array([0.85, 1.0, 1.05, 1.05])
# The error is at least this share of the smoother's own, which knows of gaps, and of the harmonics' pull on
# F1.
LEAST_SHARES = np.array([1.15, 0.7, 0.7, 0.7])


def standard_errors(features: Floats, joined: Joined) -> Floats:
    """Frames × formants. The errors have long tails, so these are set to make the 95 % band true."""
    widths = np.exp(respond(read_perceptron(NETWORK), features).clip(0, 7.5))
    return np.maximum(np.hypot(FACTORS * widths / REACH, REAL_SPEECH), LEAST_SHARES * joined.deviations)


def features_of(
    frames: Frames, trust: Floats, expected: Expectations, joined: Joined, frame_step: float
) -> Floats:
    """The network's inputs, with a row for each frame."""
    from scipy.ndimage import uniform_filter1d

    bins = np.arange(BINS, dtype=np.float32)
    mean = expected.chances @ bins
    spread = WIDTHS * np.sqrt(np.maximum(expected.chances @ bins**2 - mean**2, 0.1))
    cells = np.arange(len(trust)) // expected.frames_per_cell
    found = joined.frequencies
    chances = expected.at(found[:, :, None])[:, :, 0]
    unrest = np.hstack([joined.misfits[0], abs(joined.slopes) * (0.005 / frame_step), spread[cells]]).astype(
        np.float32
    )
    usual = uniform_filter1d(unrest, 2 * round(SPREAD / frame_step) + 1, axis=0)
    others = [
        joined.bandwidths,
        joined.deviations,
        abs(LOWEST + WIDTHS * mean[cells] - found),
        joined.misfits[1],
        1e3 * chances,
    ]
    sizes = np.hstack([unrest, abs(usual), *others], dtype=np.float32)
    return np.column_stack(
        [
            np.log(sizes + 5),
            found / 100,
            10 * frames.decay.clip(0, 1),
            10 * trust,
            np.full(len(trust), 200 * frame_step),
        ]
    )
