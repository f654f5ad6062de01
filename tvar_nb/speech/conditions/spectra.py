"""The short spectra that the background and the echo are judged from."""

import numpy as np
from scipy import fft

from ...support.arrays import Complexes, Floats

RATE = 16000
WINDOW, HOP, SIZE = 400, 160, 512  # samples in a frame, between frames, and in a transform
HERTZ = fft.rfftfreq(SIZE, 1 / RATE)
EDGES = (100, 500, 1200, 2500, 4000)  # Hz: of the bands. Rumble and hiss outside them harm no measure.


def spectra_of(x: Floats) -> Complexes:
    """Frames × bins, for samples at RATE."""
    frames = x[np.arange(0, len(x) - WINDOW + 1, HOP)[:, None] + np.arange(WINDOW)]
    frames = (frames - frames.mean(axis=1, keepdims=True)) * np.hanning(WINDOW)
    return fft.rfft(frames.astype(np.float32), SIZE)


def band_powers(spectra: Complexes) -> Floats:
    """Frames × bands."""
    return np.add.reduceat(abs(spectra).astype(float) ** 2, np.searchsorted(HERTZ, EDGES), axis=1)[:, :-1]
