"""The generalised likelihood ratio test of AR against TVAR (Section II)."""

from __future__ import annotations

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ..support import checks
from ..support.arrays import Floats
from . import autocorrelation
from .basis import Basis
from .calibration import CALIBRATIONS, Test, bootstrap, warn_if_short, warn_once
from .design import Model, log_ratio, residual_energies, specify, unit_peak
from .docstrings import shared_parameters
from .noisy import NoiseVariance, NoisyModel, noisy_model, statistic_of, warn_unless_converged
from .rounding import NEGLIGIBLE


def statistics(
    segments: Floats, model: Model, method: str = "covariance", taper: str | None = None
) -> Floats:
    """T for each row of `segments`."""
    p, functions = model
    weights = autocorrelation.weights(len(functions), method, taper)
    if method == "covariance":
        return log_ratio(len(functions) - p, *residual_energies(segments, model))
    constant = Model(p, functions[:, :1])
    signal, unexplained, _ = residual_energies(segments, constant)
    ar, tvar = (autocorrelation.solve(segments * weights, m)[1] for m in (constant, model))
    return np.where(unexplained > NEGLIGIBLE * signal, log_ratio(len(functions) - p, signal, ar, tvar), 0.0)


@shared_parameters
def glrt(
    x: ArrayLike,
    *,
    p: int = 10,
    q: int | None = None,
    basis: Basis = "legendre",
    method: str = "covariance",
    taper: str | None = None,
    calibration: str = "chi2",
    replicates: int = 999,
    seed: int = 0,
    noise_variance: NoiseVariance = None,
) -> Test:
    """Test whether a segment is stationary: T = (N - p)·ln(AR variance / TVAR variance), equation (12).

    Parameters
    ----------
    $x
        N must exceed p·(q + 2).
    $p
    $tested_q
    $basis
    $method
    $calibration
        Only "bootstrap" holds for the autocorrelation method.
    $replicates
    $seed
    $noise_variance
        T is then twice the log likelihood ratio, and its χ² p-value is corrected for short, noisy segments.

    Returns
    -------
    Test
        `.statistic`, `.df`, `.pvalue`, `.calibration` and `.threshold(false_alarm)`. A segment with nothing
        to model, such as digital silence or an exact sinusoid, has T = 0 and a p-value of 1.

    Examples
    --------
    >>> x = tv.simulate(tv.resonator(560, jump=7 * np.pi / 80), seed=0)
    >>> test = tv.glrt(x, p=2, q=4)
    >>> test.df, test.pvalue < 0.001
    (8, True)
    """
    signal, scale = unit_peak(checks.vector("x", x))
    model = specify(len(signal), p, q, basis, least_q=1)
    if noisy := noisy_model(noise_variance, signal, scale, model, method):
        return _noisy_test(signal, noisy, calibration, replicates, seed)
    statistic = partial(statistics, model=model, method=method, taper=taper)
    value, null = float(statistic(signal[None])[0]), None
    if checks.choice("calibration", calibration, CALIBRATIONS) == "bootstrap":
        null = bootstrap(signal, model.p, statistic, replicates, seed)
    elif method == "autocorrelation":
        warn_once(
            'By the autocorrelation method T is not χ². For a true p-value use calibration="bootstrap".'
        )
    elif value > 0:
        warn_if_short(len(signal), model.p, model.q)
    return Test(value, model.p * model.q, null)


def _noisy_test(y: Floats, noisy: NoisyModel, calibration: str, replicates: int, seed: int) -> Test:
    checks.choice("calibration", calibration, CALIBRATIONS)
    (fixed, moving), (p, q) = noisy.maxima(y), (noisy.model.p, noisy.model.q)
    warn_unless_converged(fixed, moving)
    value, excess = statistic_of(fixed, moving), noisy.excess(y, fixed, moving)
    if calibration == "bootstrap":  # The corrected T depends less on the fit that is drawn from.
        return Test(value, p * q, noisy.bootstrap(y, fixed, replicates, seed) + excess)
    warn_if_short(len(y), p, q)
    return Test(value, p * q, None, _excess=excess)
