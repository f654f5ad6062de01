"""What the network hears: speech and its inverse-filtered forms, free of level, offset and polarity."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.fft import rfft

from ...support.arrays import Floats, Ints
from ..excerpts import padded

RATE = 16000
WAVES = ("waveform", "source", "residual", "echo", "direct")
BAND_EDGES = (1, 3, 5, 7, 10, 14, 19, 25, 33, 44, 58, 76, 100, 130, 176, 240)  # in steps of RATE / WINDOW
CONTOURS = ("periodicity", "mains", "level", *(f"band {edge}" for edge in BAND_EDGES[:-1]))
HOP = 160  # samples between linear prediction fits
WINDOW = 512  # samples in a fit
DRIFT = 400  # samples; a moving average of this length removes what lies under about 30 Hz
NEIGHBOURS = 100  # frames on each side that set the reference level and the polarity
QUIETEST = 1e-7  # the least power that is told from silence, relative to the reference level
REACH = NEIGHBOURS * HOP + 6 * WINDOW + DRIFT  # no sample further away than this affects a feature


class Features(NamedTuple):
    """Rows of float32."""

    waves: Floats
    """The WAVES, at each sample. The source is the speech with the vocal tract filtered out, an estimate
    of the glottal flow's derivative; the residual is the source, whitened. These and the waveform have
    about unit power everywhere and are turned upright. The echo is the residual a period earlier and
    later, as far as it repeats. The direct sound is the residual less its strongest fixed reflection."""
    contours: Floats
    """The CONTOURS, at every HOP-th sample. The periodicity, from -2 to 2, tells how far the residual
    repeats; `mains` how far it does so after 0.1 s, as hum of 50 or 60 Hz does and a voice does not.
    The levels run from -1 (70 dB under the loudest sound within a second) to 1."""


def features(x: Floats) -> Features:
    """What the network hears of `x`, which is sampled at RATE."""
    from .feature_kernels import (
        COARSE,
        ROOM,
        cancel_reflection,
        inverse_filter,
        mains_likeness,
        remove_drift,
        repeat,
    )

    frames = len(x) // HOP + 2  # frame f is centred on sample f * HOP
    edge = WINDOW // 2 + DRIFT - 1
    raw = padded(x, -edge, (frames - 1) * HOP + edge).astype(float, copy=False)
    raw -= raw[0]
    raw /= max(raw.max(), -raw.min()) or 1.0  # single precision is then safe at any level
    steady = np.empty(len(raw) - 2 * (DRIFT - 1), np.float32)
    remove_drift(raw, DRIFT, steady)

    waves = np.zeros((len(WAVES), frames + 1, HOP), np.float32)
    powers, skews = np.empty(frames), np.empty(frames)
    inverse_filter(steady, _hann(WINDOW), _hann(2 * HOP), waves.reshape(len(WAVES), -1), powers, skews)

    reflections = _reflections(np.pad(waves[2].ravel(), ROOM), powers)
    loudest = _around(powers).max(axis=1) + 1e-24
    relative = powers / loudest
    polarity = np.where(_around(skews * np.sqrt(powers)).sum(axis=1) < 0, -1.0, 1.0)
    waves[:3, 1:] *= (polarity * relative / (relative + QUIETEST)).astype(np.float32)[:, None]

    residual, periodicity, mains = np.pad(waves[2].ravel(), ROOM), np.empty(frames), np.empty(frames)
    coarse = np.ascontiguousarray(np.convolve(residual, _hann(3 * COARSE)[1:], "same")[::COARSE])
    repeat(coarse, residual, _hann(2 * HOP), waves[3].ravel(), periodicity)
    mains_likeness(coarse, HOP, mains)
    cancel_reflection(residual, *reflections, _hann(2 * HOP), waves[4].ravel())
    shares = np.vstack([relative, _band_powers(steady) / loudest])
    levels = 1 - 2 * np.log(shares + QUIETEST) / np.log(QUIETEST)
    contours = np.vstack([4 * periodicity - 2, 2 * mains - 1, levels], dtype=np.float32)
    return Features(waves.reshape(len(WAVES), -1)[:, HOP : HOP + len(x)], contours[:, : -(-len(x) // HOP)])


def _reflections(residual: Floats, powers: Floats) -> tuple[Ints, Floats]:
    """For each frame, the lag and gain at which the residual best repeats throughout the frames around it.

    A desk keeps its distance while the pitch moves, so a reflection stands out over a whole second. A held
    note does too, so a frame that does not itself repeat there gets no gain, or pulses would be added to it.
    """
    from .feature_kernels import FARTHEST_SURFACE, NEAREST_SURFACE, lag_products

    products = np.empty((len(powers), FARTHEST_SURFACE - NEAREST_SURFACE), np.float32)
    lag_products(residual, HOP, products)
    weights = powers**0.25
    sums = np.cumsum(np.pad(products * weights[:, None], ((NEIGHBOURS + 1, NEIGHBOURS), (0, 0))), axis=0)
    sums = sums[2 * NEIGHBOURS + 1 :] - sums[: len(powers)]
    frames, best = np.arange(len(powers)), sums.argmax(axis=1)
    here = sum(products[(frames + step).clip(0, frames[-1]), best] for step in (-1, 0, 1)) / 3
    likeness = np.minimum(sums[frames, best] / (_around(weights).sum(axis=1) + 1e-6), 2 * here).clip(0, 0.48)
    return NEAREST_SURFACE + best, 2 * likeness / (1 + np.sqrt(1 - 4 * likeness**2))


def _band_powers(x: Floats) -> Floats:
    """Bands × frames."""
    spectra = rfft(sliding_window_view(x, WINDOW)[::HOP] * _hann(WINDOW), overwrite_x=True)
    return _band_weights() @ np.square(spectra.view(np.float32)).T


@cache
def _band_weights() -> Floats:
    """Sums the squared real and imaginary parts of a spectrum within each band."""
    band = np.searchsorted(BAND_EDGES, np.arange(WINDOW + 2) // 2, "right")
    inside = band == np.arange(1, len(BAND_EDGES))[:, None]
    return (inside * 16 / (3 * WINDOW**2)).astype(np.float32)


def _around(values: Floats) -> Floats:
    return sliding_window_view(np.pad(values, NEIGHBOURS), 2 * NEIGHBOURS + 1)


def _hann(size: int) -> Floats:
    return np.hanning(size + 1)[:-1].astype(np.float32)
