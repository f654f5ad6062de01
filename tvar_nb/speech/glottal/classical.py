"""The measures that Section VI compares with T. Each has one value for each window start."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...core.design import Model, log_ratio, specify
from ...core.rounding import rounding_floor
from ...core.sliding import sliding_energies
from ...support.arrays import Floats, true_runs

_FRAME, _HOP, _ORDER = 320, 160, 16  # The linear prediction behind the group delay, in samples at 16 kHz.
_PROJECTED = 0.4  # The cost of a candidate that no zero crossing marks (Naylor and others 2007).


def _ar_energies(x: Floats, window: int, p: int) -> Floats:
    return sliding_energies(x, Model(p, np.ones((window, 1))))[:2]


def glrt_curve(x: Floats, window: int, p: int, q: int) -> Floats:
    """The paper's own measure, T."""
    return log_ratio(window - p, *sliding_energies(x, specify(window, p, q, "legendre", what="window")))


def normalised_error(x: Floats, window: int, p: int) -> Floats:
    """η of Wong, Markel and Gray: the share of a window's energy that an AR(p) fit leaves unexplained."""
    signal, residual = _ar_energies(x, window, p)
    return residual / np.maximum(signal, np.finfo(float).tiny)


def epoch_likelihood(x: Floats, window: int, p: int) -> Floats:
    """The measure of Moulines and Di Francesco: twice the log likelihood ratio of two AR models to one.

    The change is at sample (window + p) // 2 of the window, and each part has its own variance.
    """
    split, rows = (window + p) // 2, window - p
    signal, whole = _ar_energies(x, window, p)
    floor = rounding_floor(signal)
    ratio = np.zeros(len(whole))
    for offset, length in (0, split), (split - p, window - split + p):
        part = _ar_energies(x[offset:], length, p)[1][: len(whole)]
        ratio += (length - p) * np.log(
            np.maximum(whole, floor) / np.maximum(part, floor) * (length - p) / rows
        )
    return np.where(whole > floor, ratio, 0.0)


def prediction_residual(x: Floats) -> Floats:
    """x, pre-emphasised and inverse-filtered by an autocorrelation fit every 10 ms."""
    hops, margin = -(-len(x) // _HOP), (_FRAME - _HOP) // 2
    padded = np.pad(np.diff(x, prepend=x[0]), (margin, margin + hops * _HOP - len(x)))
    frames = sliding_window_view(padded, _FRAME)[::_HOP]
    r = np.fft.irfft(abs(np.fft.rfft(frames * np.hamming(_FRAME), 2 * _FRAME)) ** 2)[:, : _ORDER + 1]
    r[:, 0] = r[:, 0] * (1 + 1e-9) + 1e-30
    lag = np.arange(_ORDER)
    a = np.linalg.solve(r[:, abs(lag[:, None] - lag)], r[:, 1:, None])[..., 0]
    past = sliding_window_view(frames[:, margin - _ORDER : margin + _HOP - 1], _ORDER, axis=1)[..., ::-1]
    return (frames[:, margin : margin + _HOP] - np.einsum("fnp,fp->fn", past, a)).ravel()[: len(x)]


def group_delay(residual: Floats, window: int) -> Floats:
    """The centre of a Hamming window's energy, in samples after its middle.

    An impulse passing through the window gives a line of slope -1 that crosses zero at the impulse.
    """
    weights, offset = np.hamming(window) ** 2, np.arange(window) - (window - 1) / 2
    energy = np.correlate(residual**2, weights)
    return np.correlate(residual**2, weights * offset) / np.maximum(energy, np.finfo(float).tiny)


def group_delay_merit(x: Floats, window: int) -> Floats:
    """The front end of DYPSA: minus the cost of each window's middle as a closure, or -inf for no candidate.

    Candidates are the falling zero crossings of the group delay, and falls that miss zero, projected
    onto it with slope -1. The cost is how far the slope there is from that ideal.
    """
    delay = group_delay(prediction_residual(x), window)
    merit, reach = np.full(len(delay), -np.inf), max(window // 10, 1)
    padded = np.pad(delay, reach, mode="edge")
    cost = abs((padded[2 * reach :] - padded[: -2 * reach]) / (2 * reach) + 1)
    falls = true_runs(np.diff(delay) < 0)
    middles = falls[delay[falls[:, 0]] * delay[falls[:, 1]] > 0].sum(axis=1) // 2
    projected = np.clip(np.rint(middles + delay[middles]).astype(int), 0, len(delay) - 1)
    np.maximum.at(merit, projected, -cost[middles] - _PROJECTED)
    crossings = np.flatnonzero((delay[:-1] > 0) & (delay[1:] <= 0))
    crossings += delay[crossings] > -delay[crossings + 1]
    merit[crossings] = -cost[crossings]
    return merit
