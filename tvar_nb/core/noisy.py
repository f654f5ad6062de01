"""A TVAR process in white noise, y = x + v: the last proposal of the paper. docs/noise.md derives it.

Let A be the matrix that turns x into its N - p prediction errors. Then A·y = σ·w + A·v is Gaussian, with the
band matrix C = σ²·I + r·A·Aᵀ as its covariance, where r is the variance of v. That is the likelihood of y
given its first p samples, as a Kalman filter would compute it, and with r = 0 it is the paper's.
"""

from typing import NamedTuple, TypeAlias

import numpy as np

from ..support import checks
from ..support.arrays import Floats
from ..support.blocks import map_blocks
from ..support.errors import TvarError, TvarWarning, warn
from .calibration import tamed
from .design import Model, lags, regressors, residual_energies
from .process import excite
from .rounding import NEGLIGIBLE

NoiseVariance: TypeAlias = float | str | None
ESTIMATE = "estimate"

_MOST_STEPS, _TOLERANCE = 600, 1e-5  # of a search, and the gain in log likelihood that is not worth another

_SHARE = 0.7  # of the most noise that would leave the normal equations solvable
_FAR_LAGS = 20  # beyond p


class NotConvergedWarning(TvarWarning):
    """The search for the greatest likelihood ran out of steps."""


class TooMuchNoiseWarning(TvarWarning):
    """The noise that was given is louder than the segment."""


class Maximum(NamedTuple):
    """Of the likelihood. `parameters` are as noisy_kernels.py has them."""

    parameters: Floats
    cost: float
    """The negative log likelihood, less (N - p)·ln(2π) / 2."""
    has_converged: bool


class NoisyModel(NamedTuple):
    """A model, with the variance of the noise: None if that is to be estimated."""

    model: Model
    noise: float | None

    @property
    def stationary(self) -> "NoisyModel":
        """The same with the constant alone as its basis."""
        return self._replace(model=Model(self.model.p, self.model.functions[:, :1]))

    def unpacked(self, parameters: Floats) -> tuple[Floats, float, float]:
        """α as (q + 1) × p, σ², and the noise's variance."""
        count = self.model.p * (self.model.q + 1)
        noise = parameters[-1] ** 2 if self.noise is None else self.noise
        return parameters[:count].reshape(-1, self.model.p), float(parameters[count] ** 2), float(noise)

    def evaluate(self, y: Floats, parameters: Floats) -> tuple[float, Floats, Floats]:
        """The cost, its gradient, and the mean of x given y."""
        from .noisy_kernels import evaluate

        gradient, denoised = np.empty(len(parameters)), np.empty(len(y))
        return evaluate(y, *self._arguments(parameters), gradient, denoised), gradient, denoised

    def climb(self, y: Floats, *starts: Floats) -> Maximum:
        """The best maximum that is reached from any of the starts."""
        from .noisy_kernels import descend

        ends = [np.array(start, float) for start in starts]
        found = (Maximum(end, *descend(y, *self._arguments(end), _MOST_STEPS, _TOLERANCE)) for end in ends)
        return min(found, key=lambda each: each.cost)

    def _arguments(self, parameters: Floats) -> tuple[Floats, int, Floats, float]:
        return np.ascontiguousarray(self.model.functions), self.model.p, parameters, self.noise or 0.0

    def first_guess(self, y: Floats) -> Floats:
        """Least squares, with as much of the noise taken out of the normal equations as they bear."""
        p, functions = self.model
        matrix = np.column_stack([y[p:], regressors(y, self.model)])
        products, of_noise = matrix.T @ matrix, np.eye(matrix.shape[1]) * len(matrix)
        of_noise[1:, 1:] = np.kron(functions[p:].T @ functions[p:], np.eye(p))
        root = np.linalg.inv(np.linalg.cholesky(of_noise))
        most = max(np.linalg.eigvalsh(root @ products @ root.T)[0], 0)
        noise = min(self.noise or np.inf, _SHARE * most)
        products -= noise * of_noise
        flat = np.linalg.lstsq(products[1:, 1:], products[1:, 0])[0]
        deviation = np.sqrt(
            max(products[0, 0] - flat @ products[1:, 0], 1e-20 * products[0, 0]) / len(matrix)
        )
        return np.r_[flat, deviation, [np.sqrt(noise)] * (self.noise is None)]

    def guess_from_far_lags(self, y: Floats) -> Floats:
        """For the stationary model. White noise leaves the Yule–Walker equations beyond lag p as they are."""
        p = self.model.p
        sums = np.array([y[lag:] @ y[: len(y) - lag] for lag in range(min(2 * p + _FAR_LAGS, len(y)))])
        a = tamed(np.linalg.lstsq(lags(sums[1:], p), sums[p + 1 :])[0], 10 * len(y))
        errors = np.mean((y[p:] - lags(y, p) @ a) ** 2)
        noise = min(self.noise or np.inf, float(0.95 * errors / (1 + a @ a)))
        return np.r_[a, np.sqrt(errors - noise * (1 + a @ a)), [np.sqrt(noise)] * (self.noise is None)]

    def maxima(self, y: Floats) -> tuple[Maximum, Maximum]:
        """Under the stationary model and under this one. Each search also starts from the other's end."""
        still, p, moving_count = self.stationary, self.model.p, self.model.p * self.model.q
        fixed = still.climb(y, still.first_guess(y), still.guess_from_far_lags(y))
        if not moving_count:
            return fixed, fixed
        starts = np.insert(fixed.parameters, p, np.zeros(moving_count)), self.first_guess(y)
        moving = self.climb(y, min(starts, key=lambda start: self.evaluate(y, start)[0]))
        coefficients = self.unpacked(moving.parameters)[0]
        mean = self.model.functions.mean(axis=0) @ coefficients
        again = still.climb(y, np.r_[mean, moving.parameters[coefficients.size :]])
        return min(fixed, again, key=lambda each: each.cost), moving

    def statistic(self, y: Floats) -> float:
        """T: twice the log ratio of the two maxima."""
        return statistic_of(*self.maxima(y))

    def excess(self, y: Floats, fixed: Maximum, moving: Maximum) -> float:
        """What to take off T before it is compared with χ².

        In a short, noisy segment the changing model can find a narrow peak of the likelihood far from the
        truth, such as a gliding pure tone. Laplace's approximation says what a peak loses by being narrower
        than the stationary one: the log ratio of the curvatures. Without noise that ratio is known, and is
        left out.
        """
        from .noisy_kernels import rough_inverse_curvature

        p, q = self.model.p, self.model.q
        at_rest, at_peak = (
            np.linalg.slogdet(
                rough_inverse_curvature(self.evaluate(y, each)[2], *self._arguments(each))[
                    : p * (q + 1), : p * (q + 1)
                ]
            )[1]
            for each in (np.insert(fixed.parameters, p, np.zeros(p * q)), moving.parameters)
        )
        value = statistic_of(fixed, moving)
        return float(np.clip(at_rest - at_peak - p * (q + 1) * value / (len(y) - p), 0, value))

    def _corrected(self, y: Floats) -> float:
        fixed, moving = self.maxima(y)
        return statistic_of(fixed, moving) - self.excess(y, fixed, moving)

    def bootstrap(self, y: Floats, fixed: Maximum, replicates: int, seed: int) -> Floats:
        """T less its `excess`, for signals that are drawn from the stationary fit with its noise; sorted."""
        rng, p = np.random.default_rng(checks.whole("seed", seed)), self.model.p
        (a,), variance, noise = self.stationary.unpacked(fixed.parameters)
        start = self.stationary.evaluate(y, fixed.parameters)[2][:p]
        shape = checks.whole("replicates", replicates, 19), len(y) - p
        drawn = excite(
            np.tile(tamed(a, shape[1]), (shape[1], 1)), np.sqrt(variance) * rng.standard_normal(shape), start
        )
        drawn = np.hstack([np.tile(start, (shape[0], 1)), drawn])
        return np.sort(
            map_blocks(
                self._corrected, list(drawn + np.sqrt(noise) * rng.standard_normal(drawn.shape)), "Bootstrap"
            )
        )

    def covariance_root(self, y: Floats, parameters: Floats) -> Floats:
        """A square root of α's covariance, from the curvature of the likelihood at its maximum."""
        steps = (
            1e-5
            * np.eye(len(parameters))
            * np.where(
                np.arange(len(parameters)) < self.model.p * (self.model.q + 1), 0.1, abs(parameters) + 1e-9
            )
        )
        slopes = [
            (self.evaluate(y, parameters + step)[1] - self.evaluate(y, parameters - step)[1])
            / (2 * step.sum())
            for step in steps
        ]
        scale = np.sqrt(abs(np.diag(slopes))) + 1e-100
        values, vectors = np.linalg.eigh((slopes + np.transpose(slopes)) / (2 * np.outer(scale, scale)))
        return (vectors / scale[:, None] / np.sqrt(np.maximum(abs(values), 1e-13)))[
            : self.model.p * (self.model.q + 1)
        ]


def statistic_of(fixed: Maximum, moving: Maximum) -> float:
    """T."""
    return max(2 * (fixed.cost - moving.cost), 0.0)


def noisy_model(
    noise_variance: NoiseVariance, y: Floats, scale: float, model: Model, method: str
) -> NoisyModel | None:
    """For a signal `y` that was divided by `scale`. None without noise, or with nothing to model."""
    if noise_variance is None:
        return None
    if isinstance(noise_variance, str) and noise_variance != ESTIMATE:
        raise TvarError(f'noise_variance must be a number, 0 or more, or "estimate", not {noise_variance!r}.')
    noise = (
        None
        if isinstance(noise_variance, str)
        else checks.number("noise_variance", noise_variance, 0) / scale / scale
    )
    if method != "covariance":
        raise TvarError(
            f'noise_variance rests on the likelihood, so it needs method="covariance", not {method!r}.'
        )
    if noise and noise > 2 * np.mean(y**2) > 0:
        warn(
            TooMuchNoiseWarning(
                f"noise_variance is more than the segment holds: {noise_variance:.3g}, against a "
                f"power of {np.mean(y**2) * scale * scale:.3g}, so nothing is left to model. Give a "
                "variance, not a standard deviation."
            )
        )
    energy, unexplained, _ = residual_energies(y[None], Model(model.p, model.functions[:, :1]))
    return None if noise == 0 or not unexplained > NEGLIGIBLE * energy else NoisyModel(model, noise)


def warn_unless_converged(*maxima: Maximum) -> None:
    """Say so if a search ran out of steps."""
    if not all(each.has_converged for each in maxima):
        warn(
            NotConvergedWarning(
                "The search for the greatest likelihood did not converge, so this result may be "
                "wrong. Try a smaller p or q, a longer segment, or a known noise_variance."
            )
        )
