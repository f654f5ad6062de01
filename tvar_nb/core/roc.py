"""Receiver operating characteristics by Monte Carlo."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..support import checks
from ..support.arrays import Floats, Ints
from ..support.blocks import map_blocks
from .basis import Basis
from .brandt import allowed_splits, profiles
from .design import specify
from .docstrings import shared_parameters
from .glrt import statistics
from .noisy import NoisyModel
from .process import check_trajectories, simulate

TESTS = ("glrt", "autocorrelation", "windowed", "brandt", "brandt-shared", "brandt-known", "noisy")
_RATES = np.r_[np.arange(1, 10) / 1000, np.arange(1, 101) / 100]
_RESAMPLES = 200


@dataclass(frozen=True, eq=False, repr=False)
class Roc:
    """A simulated receiver operating characteristic, with its `area` and `power`.

    Attributes
    ----------
    null, alternative : ndarray
        The statistic of each trial without the change and with it, both sorted.
    false_alarm : ndarray
        The rates at which the curve is given, from 0.001 to 1.
    detection : ndarray
        The curve: the share of changes found at each of those rates.
    lower, upper : ndarray
        The 95 % confidence limits of `detection`.
    """

    null: Floats
    alternative: Floats
    false_alarm: Floats
    detection: Floats
    lower: Floats
    upper: Floats

    @property
    def area(self) -> float:
        """The area under the curve: the chance that a changing signal scores above a stationary one."""
        return float(np.searchsorted(self.null, self.alternative).mean() / len(self.null))

    @shared_parameters
    def power(self, false_alarm: float = 0.05) -> float:
        """The share of changes found when the threshold is set for this true false alarm rate.

        Parameters
        ----------
        $false_alarm

        Returns
        -------
        float
            The share, from 0 to 1.
        """
        threshold = np.quantile(self.null, 1 - checks.probability("false_alarm", false_alarm))
        return float(np.mean(self.alternative > threshold))

    def __repr__(self) -> str:
        return f"<Roc: {len(self.null)} trials, area {self.area:.3f}, power {self.power():.2f} at 5 %>"


@shared_parameters
def roc(
    trajectories: ArrayLike,
    *,
    p: int | None = None,
    q: int | None = None,
    basis: Basis = "legendre",
    test: str = "glrt",
    trials: int = 1000,
    seed: int = 0,
    noise_variance: float = 0.0,
) -> Roc:
    """Simulate a test on a changing process, and on one that keeps its first coefficients.

    Parameters
    ----------
    $trajectories
    p : int, optional
        The order that the test fits, at least 1. By default the true one.
    $tested_q
    $basis
    test : str
        Which test to run. Brandt's tests use neither `q` nor `basis`.

        - "glrt": the GLRT by the covariance method.
        - "autocorrelation": the GLRT by the autocorrelation method.
        - "windowed": the same with a Hamming taper.
        - "brandt": Brandt's test, with a variance for each part.
        - "brandt-shared": Brandt's test with one variance.
        - "brandt-known": Brandt's test with the change point given as the middle.
        - "noisy": the GLRT for noisy measurements, which is told `noise_variance`.
    trials : int
        The number of signals drawn under each hypothesis, at least 20.
    $seed
        With one seed, every test sees the same signals.
    noise_variance : float
        That of white noise which is added to each signal, 0 or more.

    Returns
    -------
    Roc
        `.detection` at each `.false_alarm` with 95 % limits `.lower` and `.upper`, `.power(false_alarm)`,
        `.area`, and the statistics `.null` and `.alternative`.

    Examples
    --------
    >>> curve = tv.roc(tv.resonator(240, jump=5 * np.pi / 80), q=4)
    >>> curve.power(0.05) > 0.95
    True
    """
    matrix = check_trajectories(trajectories)
    trials, seed = checks.whole("trials", trials, 20), checks.whole("seed", seed)
    noise = checks.number("noise_variance", noise_variance, 0)
    statistic = _statistic(test, len(matrix), matrix.shape[1] if p is None else p, q, basis, noise)
    null, alternative = (
        np.sort(statistic(simulate_in_noise(truth, noise, trials, 2 * seed + k)))
        for k, truth in enumerate([np.tile(matrix[0], (len(matrix), 1)), matrix])
    )

    def found(rates: Floats) -> Ints:
        return trials - np.searchsorted(
            alternative, np.interp(1 - rates, np.linspace(0, 1, trials), null), "right"
        )

    # The limits allow for chance both in where the threshold falls and in the count above it.
    rng, shape = np.random.default_rng(seed), (_RESAMPLES, len(_RATES))
    counts = found(rng.binomial(trials, _RATES, shape) / trials)
    lower, upper = np.quantile(rng.beta(counts + 0.5, trials - counts + 0.5), [0.025, 0.975], axis=0)
    detection = found(_RATES) / trials
    return Roc(
        null,
        alternative,
        _RATES.copy(),
        detection,
        np.minimum(lower, detection),
        np.maximum(upper, detection),
    )


def simulate_in_noise(truth: Floats, noise_variance: float, trials: int, seed: int) -> Floats:
    """The draws of `simulate`, with white noise added."""
    x = simulate(truth, trials=trials, seed=seed)
    return (
        x + np.sqrt(noise_variance) * np.random.default_rng([seed, 1]).standard_normal(x.shape)
        if noise_variance
        else x
    )


def _statistic(
    test: str, n: int, p: int, q: int | None, basis: Basis, noise: float
) -> Callable[[Floats], Floats]:
    if checks.choice("test", test, TESTS).startswith("brandt"):
        shared = test == "brandt-shared"
        splits = allowed_splits(n, checks.whole("p", p, 1), shared)
        splits = np.array([n // 2]) if test == "brandt-known" else splits
        return lambda segments: profiles(segments, p, splits, shared).max(axis=1)
    model = specify(n, p, q, basis, least_q=1)
    if test == "noisy" and noise:
        return lambda segments: np.array(
            map_blocks(NoisyModel(model, noise).statistic, list(segments), "Simulating")
        )
    method = "covariance" if test in ("glrt", "noisy") else "autocorrelation"
    return lambda segments: statistics(segments, model, method, "hamming" if test == "windowed" else None)
