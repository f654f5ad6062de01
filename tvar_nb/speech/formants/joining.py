"""From the chosen poles, with their gaps and outliers, to continuous tracks.

Frequencies are those of the standard speaker, and time is counted in frames.
"""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from ...support.arrays import Floats
from .labelling import NEUTRAL
from .poles import Poles

# How far a pole may lie from the formant.
ERROR_SCALE = 2.0  # times its standard error under a white source
WIDTH_ERROR = 0.2  # times its bandwidth
OUTLIER = 150.0  # Hz from a first track at which a pole's weight is halved
# The weight of the smaller model's poles. With none to spare for a strong harmonic, its F1 is drawn to that.
SECOND = np.array([0.2, 0.8, 0.8, 0.8])
LEVER = 6.0  # the weight of a pole's slope, in Hz a frame, beside that of its frequency
MAX_SLOPE = 200.0  # Hz a frame: twice as fast as a tongue moves a formant

# How formants move.
AGILITY = 40.0  # Hz a frame: the standard deviation of a slope's change from frame to frame
MEMORY = 0.7  # the share of a slope that lasts to the next frame
PULL = 1e-7  # the weight of the neutral tube, which holds a track where there are no poles

LIMITS = (50.0, 4950.0)  # Hz: Praat's too
NO_BANDWIDTH = 1000.0  # Hz: what a formant gets where it has no poles
NO_POLE = 500.0  # Hz: the misfit where there is none
BANDWIDTH_SPREAD = 1.5  # frames over which bandwidths are averaged


class Joined(NamedTuple):
    """Frames × formants."""

    frequencies: Floats
    bandwidths: Floats
    deviations: Floats
    """The smoother's own standard deviations, which know nothing of a wrong label."""
    slopes: Floats
    misfits: Floats
    """For either model, how far its pole lies from the track."""


def join(chosen: Poles, smaller_model: Poles, trust: Floats, given: Collection[int] = ()) -> Joined:
    """Smooth the poles of both models.

    A first pass through the `chosen` poles shows which of them are outliers, and which poles of the
    `smaller_model` measure the same formants. A second pass uses both, but for the columns `given`.
    """
    weights = _weights(chosen, trust)
    rough = _smooth([chosen], [weights])[0]
    apart = abs(smaller_model.frequencies[:, None] - rough[:, :, None])
    apart += WIDTH_ERROR * smaller_model.bandwidths[:, None]
    second = smaller_model.pick(_known(apart, np.inf).argmin(axis=2))
    near = [_known(1 / (1 + ((poles.frequencies - rough) / OUTLIER) ** 2)) for poles in (chosen, second)]
    weights *= near[0]
    near[1][:, list(given)] = 0
    frequencies, slopes, variances = _smooth(
        [chosen, second], [weights, SECOND * _weights(second, trust) * near[1] ** 2]
    )
    bandwidths = np.exp(
        _average(np.log(_known(chosen.bandwidths, NO_BANDWIDTH) + 1), weights + PULL, BANDWIDTH_SPREAD)
    )
    misfits = [_known(abs(poles.frequencies - frequencies), NO_POLE) for poles in (chosen, second)]
    tracks = np.array([frequencies.clip(*LIMITS), bandwidths, np.sqrt(variances), slopes, *misfits])
    crossed = (np.diff(frequencies) < 0).any(axis=1)  # Rare, and only where a track has no poles.
    tracks[:, crossed] = np.take_along_axis(tracks[:, crossed], frequencies[None, crossed].argsort(), axis=2)
    return Joined._make([*tracks[:4], tracks[4:]])


def _known(values: Floats, otherwise: float = 0.0) -> Floats:
    return np.where(np.isnan(values), otherwise, values)


def _average(values: Floats, weights: Floats, spread: float) -> Floats:
    """Weighted running means under a Gaussian window."""
    from scipy.ndimage import gaussian_filter1d

    top, bottom = gaussian_filter1d([weights * values, weights], spread, axis=1)
    return top / bottom


def _weights(poles: Poles, trust: Floats) -> Floats:
    """Inverse variances, 0 where there is no pole."""
    variances = (ERROR_SCALE * poles.errors) ** 2 + (WIDTH_ERROR * poles.bandwidths) ** 2 + 1
    return _known(trust[:, None] / variances)


def _smooth(sources: list[Poles], weights: list[Floats]) -> Floats:
    """Frequencies, slopes and variances from the weighted mean of several sets of poles."""
    from .path_kernels import smooth

    total, slopes = np.full_like(weights[0], PULL), np.zeros_like(weights[0])
    frequencies = total * NEUTRAL
    for poles, weight in zip(sources, weights, strict=True):
        total += weight
        frequencies += weight * _known(poles.frequencies)
        slopes += weight * _known(poles.slopes).clip(-MAX_SLOPE, MAX_SLOPE)
    # The sources saw the same samples, so their weights are averaged and not added.
    return smooth(frequencies / total, total / len(sources), slopes / total, AGILITY**2, MEMORY, LEVER)
