"""AR and TVAR processes with known coefficients: their autocorrelation, and seeded simulation."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ..support import checks
from ..support.arrays import Floats
from ..support.errors import TvarError
from .docstrings import shared_parameters


def check_trajectories(trajectories: ArrayLike) -> Floats:
    """Coefficient trajectories as a matrix of samples × p."""
    matrix = checks.numbers("trajectories", trajectories)
    if matrix.ndim != 2 or not 0 < matrix.shape[1] < len(matrix):
        raise TvarError(
            f"trajectories has shape {matrix.shape}, but needs one row a sample and one column a lag, "
            "with more rows than columns. For constant coefficients a, use np.tile(a, (n, 1))."
        )
    return matrix


def resonator(n: int, *, jump: float = 0.0, centre: ArrayLike = np.pi / 4, radius: float = 0.95) -> Floats:
    """Trajectories of the paper's formant-like resonator (Section II-D).

    Frequencies are in radians a sample: f Hz is 2π·f / sampling frequency.

    Parameters
    ----------
    n : int
        The number of samples, at least 3.
    jump : float
        How far the frequency rises halfway through, at sample n // 2.
    centre : float or array_like
        The frequency before any jump is added: one value, or one for each sample. By default π / 4.
    radius : float
        The radius of the poles, from 0 to below 1. The nearer to 1, the narrower the resonance.

    Returns
    -------
    ndarray
        The weights of the last two samples at each sample, n × 2.

    Examples
    --------
    >>> tv.resonator(4, jump=np.pi / 4)[:, 0].round(2).tolist()
    [1.34, 1.34, 0.0, 0.0]
    """
    n, radius = checks.whole("n", n, 3), checks.number("radius", radius, 0, 1 - 1e-9)
    angle = checks.numbers("centre", centre)
    if angle.shape not in ((), (n,)):
        raise TvarError(f"centre has shape {angle.shape}, but must be one number or {n} of them.")
    angle = angle + checks.number("jump", jump) * (np.arange(n) >= n // 2)
    return np.column_stack([2 * radius * np.cos(angle), np.full(n, -(radius**2))])


@shared_parameters
def ar_autocorrelation(coefficients: ArrayLike, *, variance: float = 1.0) -> Floats:
    """The autocorrelation of a stable AR(p) process, by the step-down recursion.

    Parameters
    ----------
    coefficients : array_like
        The p weights of x[n-1] to x[n-p]. Every pole must lie inside the unit circle.
    $variance

    Returns
    -------
    ndarray
        The p + 1 values r[0] to r[p]. They are not normalised: r[0] is the variance of the process.

    Examples
    --------
    >>> tv.ar_autocorrelation([0.5], variance=0.75).tolist()
    [1.0, 0.5]
    """
    a, power = checks.vector("coefficients", coefficients), checks.positive("variance", variance)
    predictors = []
    while len(a):
        if abs(a[-1]) >= 1:
            raise TvarError(
                f"The AR coefficients {np.round(np.asarray(coefficients), 3)} are unstable, so they have no "
                "autocorrelation. Every pole must lie inside the unit circle."
            )
        predictors.append(a)
        power /= 1 - a[-1] ** 2
        a = (a[:-1] + a[-1] * a[:-1][::-1]) / (1 - a[-1] ** 2)
    r = np.array([power])
    for a in reversed(predictors):
        r = np.append(r, a @ r[::-1])
    return r


def lag_covariance(coefficients: Floats) -> Floats:
    """The p × p Toeplitz matrix R of a process with unit innovation variance."""
    lag = np.arange(len(coefficients))
    return ar_autocorrelation(coefficients)[np.abs(lag[:, None] - lag)]


def excite(trajectories: Floats, excitation: Floats, past: Floats | float = 0.0) -> Floats:
    """Filter each row of `excitation`, given the p samples before it (oldest first)."""
    from .filter_kernels import recurse

    p = trajectories.shape[1]
    signals = np.empty((*excitation.shape[:-1], p + excitation.shape[-1]))
    signals[..., :p], signals[..., p:] = past, excitation
    recurse(signals.reshape(-1, signals.shape[-1]), np.array(trajectories, dtype=float, order="C"))
    return signals[..., p:]


@shared_parameters
def simulate(
    trajectories: ArrayLike, *, variance: float = 1.0, trials: int | None = None, seed: int = 0
) -> Floats:
    """Draw from the TVAR process of equation (2), starting in the steady state of its first sample.

    The excitation is Gaussian.

    Parameters
    ----------
    $trajectories
        The first row must be stable.
    $variance
    trials : int, optional
        The number of independent signals, at least 1.
    $seed

    Returns
    -------
    ndarray
        One signal, as long as `trajectories`; or with `trials`, trials × samples.

    Examples
    --------
    >>> tv.simulate(tv.resonator(560, jump=7 * np.pi / 80), trials=3, seed=1).shape
    (3, 560)
    """
    matrix = check_trajectories(trajectories)
    n, p = matrix.shape
    count = 1 if trials is None else checks.whole("trials", trials, 1)
    noise = np.random.default_rng(checks.whole("seed", seed)).standard_normal((count, p + n))
    noise *= np.sqrt(checks.positive("variance", variance))
    values, vectors = np.linalg.eigh(lag_covariance(matrix[0]))
    signals = excite(matrix, noise[:, p:], noise[:, :p] @ ((vectors * np.sqrt(abs(values))) @ vectors.T))
    if not np.isfinite(signals).all():
        raise TvarError(
            "The process grows without bound. Keep the poles of trajectories inside the unit circle."
        )
    return signals[0] if trials is None else signals
