"""What coefficient trajectories imply: poles, resonances and the time-varying spectrum."""

from typing import NamedTuple

import numpy as np

from ..support.arrays import Complexes, Floats


class Resonances(NamedTuple):
    """The resonances of a fit, as arrays of samples × (p // 2), lowest first.

    They are in the unit of the sampling frequency that was given. Each pair of real poles leaves a NaN at
    the end of its row.

    Attributes
    ----------
    frequencies : ndarray
        The frequency of each pair of complex poles.
    bandwidths : ndarray
        Its bandwidth; negative where the poles lie outside the unit circle.
    lower, upper : ndarray
        Confidence limits of the frequency at each sample alone; NaN for the autocorrelation method.
    """

    frequencies: Floats
    bandwidths: Floats
    lower: Floats
    upper: Floats


def find_poles(trajectories: Floats) -> Complexes:
    """The roots of 1 - Σ a_i·z^-i for each row, sorted by angle."""
    n, p = trajectories.shape
    companions = np.tile(np.eye(p, k=-1), (n, 1, 1))
    companions[:, 0] = trajectories
    roots = np.linalg.eigvals(companions).astype(complex)
    return np.take_along_axis(roots, np.angle(roots).argsort(axis=1), axis=1)


def upper_poles(poles: Complexes) -> Complexes:
    """One pole of each complex pair, lowest first, then NaN."""
    order = np.where(poles.imag > 0, np.angle(poles), np.inf).argsort(axis=1)[:, : poles.shape[1] // 2]
    chosen = np.take_along_axis(poles, order, axis=1)
    return np.where(chosen.imag > 0, chosen, np.nan + 1j * np.nan)


def angle_gradients(trajectories: Floats, poles: Complexes) -> Floats:
    """How each pole's angle moves with each coefficient: samples × poles × p.

    Differentiating Σ a_i·z^-i = 1 gives d(ln z)/da_i = z^-i / Σ i·a_i·z^-i.
    """
    lag = np.arange(1, trajectories.shape[1] + 1)
    with np.errstate(invalid="ignore"):
        powers = poles[:, :, None] ** -lag
        return np.imag(powers / np.sum(lag * trajectories[:, None, :] * powers, axis=2, keepdims=True))


def power_spectrum(trajectories: Floats, variance: float, angles: Floats) -> Floats:
    """σ² / |1 - Σ a_i[n]·exp(-iω·lag)|², samples × angles."""
    delays = np.exp(-1j * np.outer(np.arange(1, trajectories.shape[1] + 1), angles))
    return variance / np.maximum(abs(1 - trajectories @ delays) ** 2, np.finfo(float).eps ** 2)
