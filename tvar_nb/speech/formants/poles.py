"""Candidate resonances, frame by frame, from TVAR fits whose coefficients move in straight lines."""

from typing import NamedTuple

import numpy as np

from ...support.arrays import Floats, Ints

SPREAD = 1.4  # frames: the standard deviation of the Gaussian window
REACH = 4  # frames on either side that the window covers
ENERGY_SPAN = 0.45  # frames: an equation counts by the energy of this much of the signal before it
NOISE_FLOOR = 2e-4  # white noise added to each fit, as a share of its power; it keeps the fit regular
SILENCE = 1e-10  # changes below this share of the greatest power nearby are a resampler's rounding errors
SILENCE_REACH = 100  # frames on either side that are nearby


class Poles(NamedTuple):
    """frames × poles, in rising order and NaN after a frame's last. Frequencies are in Hz."""

    frequencies: Floats
    bandwidths: Floats
    slopes: Floats
    """Hz a frame."""
    errors: Floats
    """The standard errors that the frequencies would have if the source were white noise."""

    def pick(self, numbers: Ints) -> "Poles":
        """The poles with these numbers (frames × any). The number after the last column gives NaN."""
        frames, count = self.frequencies.shape
        none, places = numbers == count, count * np.arange(frames)[:, None] + np.minimum(numbers, count - 1)
        return Poles(*(np.where(none, np.nan, values.take(places)) for values in self))


class Frames(NamedTuple):
    """What `fit_frames` finds. Silent frames have no poles and no power."""

    poles: list[Poles]
    """At each order."""
    power: Floats
    decay: Floats
    """How far the sound dies away between pulses: the variance of its envelope, as a share of the power."""


def margin(hop: int, order: int) -> int:
    """How many samples `fit_frames` needs before the first frame's centre."""
    return REACH * hop + hop // 2 + order // 2


def fit_frames(x: Floats, rate: float, hop: int, orders: tuple[int, ...]) -> Frames:
    """Fit models of these `orders` to frames `hop` samples apart.

    The first frame is centred `margin` samples into `x`.
    """
    from scipy.ndimage import maximum_filter1d

    from .pole_kernels import fit_poles, lag_products, sums_before

    changes = np.diff(x, prepend=x[0])  # The pre-emphasis, which also removes any offset.
    order = max(orders)
    cells = (len(x) - order) // hop
    time = np.arange(-REACH, REACH + 1) / SPREAD
    window = np.exp(-(time**2) / 2)
    tapers = np.array([window, window * time, window * time**2])

    def windowed(values: Floats) -> Floats:
        return np.convolve(values, window / window.sum(), "valid")

    def by_cell(values: Floats, start: int = order) -> Floats:
        return values[start : start + cells * hop].reshape(cells, hop)

    centred = by_cell(x, order // 2)  # An equation spans the samples that predict it too.
    total = windowed(np.einsum("ij,ij->i", centred, centred) / hop)
    power = np.maximum(total - windowed(centred.mean(axis=1)) ** 2, 0)
    squares = changes**2
    energy = by_cell(squares).mean(axis=1)
    silent = windowed(energy) <= SILENCE * maximum_filter1d(total, 2 * SILENCE_REACH + 1)
    power[silent] = 0

    # The energy just before a sample is greatest in the closed phase, where the tract rings freely.
    span = max(round(ENERGY_SPAN * hop), 1)
    recent = by_cell(sums_before(squares, span))
    level = np.convolve(energy, window, "same") + 1e-100
    weights = np.sqrt(recent / level[:, None])
    products = lag_products(changes, weights.ravel(), hop, order)

    hertz = rate / (2 * np.pi)
    units = hertz * np.array([1, 1, 1 / SPREAD, 1 / np.sqrt(hop * window.sum())])
    fits = []
    for p in orders:
        poles = fit_poles(products, tapers, p, NOISE_FLOOR) * units[:, None, None]
        poles[:, silent] = np.nan
        fits.append(Poles(*poles))
    decay = 1 - windowed(np.sqrt(level) * weights.mean(axis=1)) ** 2 / (
        windowed(recent.mean(axis=1)) + 1e-100
    )
    return Frames(fits, power, decay)
