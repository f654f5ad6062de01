"""Fitting a TVAR model to one segment, and how sure the fit is."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..support import checks
from ..support.arrays import Complexes, Floats
from ..support.errors import TvarError
from . import autocorrelation
from .basis import Basis
from .design import regressors, specify, unit_peak
from .docstrings import shared_parameters
from .noisy import NoiseVariance, NoisyModel, noisy_model, warn_unless_converged
from .poles import Resonances, angle_gradients, find_poles, power_spectrum, upper_poles


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """A model fitted to N samples: x[n] = Σ a_i[n]·x[n-i] + residual[n].

    Attributes
    ----------
    coefficients : ndarray
        The weights α of the basis functions, (q + 1) × p. Row 0 is the AR part.
    trajectories : ndarray
        The weight of x[n-i] at sample n, N × p.
    variance : float
        The estimate of σ², the variance of the prediction errors. With a taper it is that of the tapered
        signal, and so lower.
    residual : ndarray
        The N - p prediction errors from sample p on; the autocorrelation method has N + p.
    functions : ndarray
        The basis, N × (q + 1).
    method : str
        How it was fitted: "covariance" or "autocorrelation".
    noise_variance : float
        That of the added white noise, as given or estimated; 0 without any.
    denoised : ndarray
        The signal without that noise: its mean, given all N samples and this fit. `residual` is then that of
        this signal.
    """

    coefficients: Floats
    trajectories: Floats
    variance: float
    residual: Floats
    functions: Floats
    method: str
    _root: Floats | None  # The covariance of α is _root·_rootᵀ; (q + 1) × p × rank.
    noise_variance: float
    denoised: Floats

    @cached_property
    def poles(self) -> Complexes:
        """The poles of the filter frozen at each sample, N × p, sorted by angle."""
        return find_poles(self.trajectories)

    @shared_parameters
    def spectrum(self, frequencies: ArrayLike, *, sampling_frequency: float = 1.0) -> Floats:
        """The power spectrum of the filter frozen at each sample.

        Parameters
        ----------
        frequencies : array_like
            Where to evaluate it: one dimension, in the unit of `sampling_frequency`.
        $unit

        Returns
        -------
        ndarray
            The filter's squared gain times `variance`, N × len(frequencies). It is not in decibels.
        """
        cycles = checks.vector("frequencies", frequencies) / checks.positive(
            "sampling_frequency", sampling_frequency
        )
        return power_spectrum(self.trajectories, self.variance, 2 * np.pi * cycles)

    @property
    def standard_errors(self) -> Floats:
        """Standard errors of `trajectories`, N × p. Only the covariance method has them."""
        return np.sqrt(np.einsum("nii->ni", self._lag_covariances()))

    @shared_parameters
    def confidence_band(self, level: float = 0.95, *, simultaneous: bool = False) -> tuple[Floats, Floats]:
        """Confidence limits of `trajectories`. Only the covariance method has them.

        Parameters
        ----------
        $level
        simultaneous : bool
            Make the limits hold for a whole trajectory (Scheffé). Otherwise they hold at each sample alone.

        Returns
        -------
        lower : ndarray
            The lower limits, N × p.
        upper : ndarray
            The upper limits, likewise.
        """
        reach = self._quantile(level, len(self.coefficients) if simultaneous else 1) * self.standard_errors
        return self.trajectories - reach, self.trajectories + reach

    @shared_parameters
    def resonances(self, level: float = 0.95, *, sampling_frequency: float = 1.0) -> Resonances:
        """The frequencies and bandwidths of the complex poles at each sample.

        Parameters
        ----------
        $level
        $unit

        Returns
        -------
        Resonances
            `.frequencies` and `.bandwidths`, with `.lower` and `.upper` limits; each N × (p // 2). The limits
            are those of the frequency at each sample alone, by the delta method. They are NaN for the
            autocorrelation method.
        """
        hertz = checks.positive("sampling_frequency", sampling_frequency) / (2 * np.pi)
        poles = upper_poles(self.poles)
        reach: Floats | float = np.nan
        if self._root is not None:
            gradients = angle_gradients(self.trajectories, poles)
            variances = np.sum(gradients @ self._lag_covariances() * gradients, axis=2)
            reach = hertz * self._quantile(level, 1) * np.sqrt(abs(variances))
        frequencies = hertz * np.angle(poles)
        return Resonances(
            frequencies, -2 * hertz * np.log(abs(poles)), frequencies - reach, frequencies + reach
        )

    def _lag_covariances(self) -> Floats:
        """The covariance of a_1[n], ..., a_p[n] at each sample."""
        if self._root is None:
            raise TvarError('Standard errors rest on the likelihood. Fit with method="covariance".')
        covariance = np.einsum("jar,kbr->jkab", self._root, self._root)
        return np.tensordot(self.functions[:, :, None] * self.functions[:, None, :], covariance, 2)

    def _quantile(self, level: float, dimensions: int) -> float:
        spare = len(self.residual) - self.coefficients.size
        return float(
            np.sqrt(dimensions * special.fdtri(dimensions, spare, checks.probability("level", level)))
        )

    def __repr__(self) -> str:
        (n, p), q = self.trajectories.shape, len(self.coefficients) - 1
        return f"<Fit: p = {p}, q = {q}, {n} samples, {self.method} method, variance {self.variance:.4g}>"


@shared_parameters
def fit(
    x: ArrayLike,
    *,
    p: int = 10,
    q: int | None = None,
    basis: Basis = "legendre",
    method: str = "covariance",
    taper: str | None = None,
    noise_variance: NoiseVariance = None,
) -> Fit:
    """Fit a TVAR(p) model to a segment by least squares (Sections II-C and IV-B).

    Parameters
    ----------
    $x
        N must exceed p·(q + 2).
    $p
    $q
        With 0 this is ordinary linear prediction.
    $basis
    $method
    $noise_variance

    Returns
    -------
    Fit
        `.coefficients`, `.trajectories`, `.variance`, `.residual`, `.poles`, `.spectrum(frequencies)`,
        `.standard_errors`, `.confidence_band()` and `.resonances()`; with noise, `.noise_variance` and
        `.denoised`.

    Examples
    --------
    >>> truth = tv.resonator(4000, centre=np.linspace(0.8, 1.0, 4000))
    >>> model = tv.fit(tv.simulate(truth, seed=0), p=2, q=2)
    >>> bool(abs(model.trajectories - truth).max() < 0.05)
    True
    """
    signal, scale = unit_peak(checks.vector("x", x))
    n = len(signal)
    model = specify(n, p, q, basis)
    p, whole, signal = model.p, signal, signal * autocorrelation.weights(n, method, taper)
    if noisy := noisy_model(noise_variance, signal, scale, model, method):
        return _noisy_fit(signal, scale, noisy)
    if method == "covariance":
        flat, residual, root = _least_squares(regressors(signal, model), signal[p:])
        coefficients, root = flat.reshape(-1, p), root.reshape(model.q + 1, p, -1)
        trajectories, variance = model.functions @ coefficients, residual @ residual / (n - p)
    else:
        coefficients, root = autocorrelation.solve(signal, model)[0], None
        expanded = model.functions @ coefficients
        residual = autocorrelation.residual(signal, expanded)
        # Here x[n-i] is weighed by the expansion at n - i.
        earlier = np.maximum(np.arange(n)[:, None] - np.arange(1, p + 1), 0)
        trajectories, variance = np.take_along_axis(expanded, earlier, axis=0), residual @ residual / n
    return Fit(
        coefficients,
        trajectories,
        float(variance) * scale * scale,
        scale * residual,
        model.functions,
        method,
        root,
        0.0,
        scale * whole,
    )


def _noisy_fit(y: Floats, scale: float, noisy: NoisyModel) -> Fit:
    (p, functions), best = noisy.model, noisy.maxima(y)[1]
    warn_unless_converged(best)
    (coefficients, variance, noise), x = (
        noisy.unpacked(best.parameters),
        noisy.evaluate(y, best.parameters)[2],
    )
    residual = x[p:] - regressors(x, noisy.model) @ coefficients.ravel()
    root = noisy.covariance_root(y, best.parameters).reshape(*coefficients.shape, -1)
    return Fit(
        coefficients,
        functions @ coefficients,
        variance * scale * scale,
        scale * residual,
        functions,
        "covariance",
        root,
        noise * scale * scale,
        scale * x,
    )


def _least_squares(matrix: Floats, target: Floats) -> tuple[Floats, Floats, Floats]:
    """The shortest solution, its residual, and a square root of its covariance."""
    left, values, right = np.linalg.svd(matrix, full_matrices=False)
    kept = values > 1e-13 * values[0]
    inverse = right.T * np.divide(1, values, out=np.zeros_like(values), where=kept)
    solution = inverse @ (left.T @ target)
    residual = target - matrix @ solution
    return solution, residual, inverse * np.linalg.norm(residual) / np.sqrt(len(target) - kept.sum())
