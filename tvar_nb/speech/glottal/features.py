"""What the network hears: speech and its inverse-filtered forms, free of level, offset and polarity."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...support.arrays import Floats
from ..excerpts import padded

RATE = 16000
CHANNELS = ("waveform", "source", "residual", "echo", "periodicity", "level")
HOP = 160  # samples between linear prediction fits
WINDOW = 512  # samples in a fit
DRIFT = 400  # samples; a moving average of this length removes what lies under about 30 Hz
NEIGHBOURS = 100  # frames on each side that set the reference level and the polarity
QUIETEST = 1e-7  # the least power that is told from silence, relative to the reference level
REACH = NEIGHBOURS * HOP + 4 * WINDOW + DRIFT  # no sample further away than this affects a feature


def features(x: Floats) -> Floats:
    """The CHANNELS of `x`, as float32 rows of its length.

    The source is the speech with the vocal tract filtered out, an estimate of the glottal flow's
    derivative; the residual is the source, whitened. These and the waveform have about unit power
    everywhere and are turned upright. The echo is the residual a period earlier and later, as far as
    it repeats, and the periodicity tells how far that is, from -2 to 2. The level runs from -1 (70 dB
    under the loudest sound within a second) to 1.
    """
    from .feature_kernels import COARSE, ROOM, inverse_filter, remove_drift, repeat

    frames = len(x) // HOP + 2  # frame f is centred on sample f * HOP
    edge = WINDOW // 2 + DRIFT - 1
    raw = padded(x, -edge, (frames - 1) * HOP + edge).astype(float, copy=False)
    raw -= raw[0]
    raw /= max(raw.max(), -raw.min()) or 1.0  # single precision is then safe at any level
    steady = np.empty(len(raw) - 2 * (DRIFT - 1), np.float32)
    remove_drift(raw, DRIFT, steady)

    rows = np.zeros((len(CHANNELS), frames + 1, HOP), np.float32)
    powers, skews = np.empty(frames), np.empty(frames)
    inverse_filter(steady, _hann(WINDOW), _hann(2 * HOP), rows.reshape(len(CHANNELS), -1), powers, skews)

    relative = powers / (_around(powers).max(axis=1) + 1e-24)
    polarity = np.where(_around(skews * np.sqrt(powers)).sum(axis=1) < 0, -1.0, 1.0)
    rows[:3, 1:] *= (polarity * relative / (relative + QUIETEST)).astype(np.float32)[:, None]

    residual, periodicity = np.pad(rows[2].ravel(), ROOM), np.empty(frames)
    coarse = np.ascontiguousarray(np.convolve(residual, _hann(3 * COARSE)[1:], "same")[::COARSE])
    repeat(coarse, residual, _hann(2 * HOP), rows[3].ravel(), periodicity)
    rows[4, 1:-1] = _lines(4 * periodicity - 2)
    rows[5, 1:-1] = _lines(1 - 2 * np.log(relative + QUIETEST) / np.log(QUIETEST))
    return rows.reshape(len(CHANNELS), -1)[:, HOP : HOP + len(x)]


def _lines(values: Floats) -> Floats:
    """Straight lines of HOP samples from each value to the next."""
    values = values.astype(np.float32)
    return values[:-1, None] + np.diff(values)[:, None] * (np.arange(HOP, dtype=np.float32) / HOP)


def _around(values: Floats) -> Floats:
    return sliding_window_view(np.pad(values, NEIGHBOURS), 2 * NEIGHBOURS + 1)


def _hann(size: int) -> Floats:
    return np.hanning(size + 1)[:-1].astype(np.float32)
