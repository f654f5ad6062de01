"""The test for noisy measurements, against the Gaussian density written out and a known signal."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

import tvar_nb as tv
from tvar_nb.core import noisy
from tvar_nb.core.design import specify

GLIDE = np.pi / 4 + 4.5 * np.pi / 80 * np.linspace(-0.5, 0.5, 400)
POWER = 10.4  # of the resonator's signal
pytestmark = pytest.mark.filterwarnings("ignore:With p = ")


def draws(centre, n, variance, trials, seed=0):
    x = tv.simulate(tv.resonator(n, centre=centre), trials=trials, seed=seed)
    return x, x + np.sqrt(variance) * np.random.default_rng([seed, 1]).standard_normal(x.shape)


def written_out(y, trajectories, variance, noise):
    """The log density of y[p:] given y[:p], and the mean of x, whose first p samples get a wide prior."""
    n, p = trajectories.shape
    whitening = np.eye(n)
    for k in range(p, n):
        whitening[k, k - p : k] = -trajectories[k, ::-1]
    colouring = np.linalg.inv(whitening)
    of_x = colouring @ np.diag([1e7] * p + [variance] * (n - p)) @ colouring.T
    of_y = of_x + noise * np.eye(n)

    def log_density(size):
        part = of_y[:size, :size]
        return (
            -(
                y[:size] @ np.linalg.solve(part, y[:size])
                + np.linalg.slogdet(part)[1]
                + size * np.log(2 * np.pi)
            )
            / 2
        )

    return log_density(n) - log_density(p), of_x @ np.linalg.solve(of_y, y)


@given(st.integers(0, 999), st.integers(1, 4), st.integers(0, 2), st.booleans())
def test_likelihood_gradient_and_denoised_signal_are_those_written_out(seed, p, q, is_estimated):
    rng = np.random.default_rng(seed)
    y, model = rng.standard_normal(30), specify(30, p, q, "legendre")
    problem = noisy.NoisyModel(model, None if is_estimated else 0.49)
    parameters = np.r_[rng.uniform(-0.3, 0.3, p * (q + 1)), 1.3, [0.7] * is_estimated]
    cost, gradient, denoised = problem.evaluate(y, parameters)
    density, mean = written_out(y, model.functions @ parameters[: p * (q + 1)].reshape(-1, p), 1.69, 0.49)
    assert -cost - (30 - p) * np.log(2 * np.pi) / 2 == pytest.approx(density, abs=1e-4)
    assert denoised == pytest.approx(mean, abs=1e-4)
    assert gradient == pytest.approx(
        optimize.approx_fprime(parameters, lambda at: problem.evaluate(y, at)[0]), abs=1e-4
    )


def test_the_statistic_is_twice_the_log_ratio_of_the_densitys_own_maxima():
    (y,), functions = draws(GLIDE[::5], 80, 2.0, 1)[1], tv.basis_functions(80, q=1)

    def greatest(q):
        def cost(at):
            return -written_out(y, functions[:, : q + 1] @ at[:-1].reshape(-1, 2), np.exp(at[-1]), 2.0)[0]

        start = [1.3, -0.85, *[-0.05, 0.02] * q, 0.1]
        return -optimize.minimize(
            cost, start, method="BFGS", jac="3-point", options={"finite_diff_rel_step": 1e-3, "gtol": 0.01}
        ).fun

    assert tv.glrt(y, p=2, q=1, noise_variance=2.0).statistic == pytest.approx(
        2 * (greatest(1) - greatest(0)), abs=0.01
    )


@pytest.mark.parametrize("variance", [0, 1e-9])
def test_without_noise_it_is_the_plain_test_and_fit(variance):
    x = tv.simulate(tv.resonator(400, centre=GLIDE), seed=1)
    plain, ours = tv.glrt(x, p=4, q=2), tv.glrt(x, p=4, q=2, noise_variance=variance)
    assert (ours.statistic, ours.pvalue) == pytest.approx((plain.statistic, plain.pvalue), rel=1e-3)
    plain, ours = tv.fit(x, p=4, q=2), tv.fit(x, p=4, q=2, noise_variance=variance)
    assert ours.trajectories == pytest.approx(plain.trajectories, abs=1e-3)
    assert ours.standard_errors == pytest.approx(plain.standard_errors, rel=0.03)
    assert ours.denoised == pytest.approx(x, abs=1e-4) and np.array_equal(plain.denoised, x)


@pytest.mark.parametrize("given", [POWER, "estimate"])
@pytest.mark.parametrize("n", [60, 400])
def test_false_alarms_are_as_promised_in_noise_as_strong_as_the_signal(given, n):
    pvalues = [tv.glrt(y, p=2, q=1, noise_variance=given).pvalue for y in draws(np.pi / 4, n, POWER, 500)[1]]
    assert 0.025 < np.mean(np.array(pvalues) < 0.05) < 0.08


def test_it_finds_glides_that_the_plain_test_misses():
    signals = draws(GLIDE, 400, POWER, 200)[1]
    ours, plain = (
        np.mean([tv.glrt(y, p=2, q=1, noise_variance=v).pvalue < 0.05 for y in signals])
        for v in ("estimate", None)
    )
    assert ours > 0.55 and ours > plain + 0.15


def test_the_bootstraps_pvalues_are_uniform_in_short_segments():
    options = {"p": 2, "q": 1, "noise_variance": POWER, "calibration": "bootstrap", "replicates": 19}
    pvalues = np.array(
        [tv.glrt(y, seed=k, **options).pvalue for k, y in enumerate(draws(np.pi / 4, 60, POWER, 200)[1])]
    )
    assert (
        stats.binomtest(int(np.sum(pvalues <= 0.1)), 200, 0.1).pvalue > 0.01 and 0.44 < pvalues.mean() < 0.6
    )


def test_the_fit_is_unbiased_its_band_holds_and_the_noise_is_taken_out():
    clean, signals = draws(GLIDE, 400, POWER / 3, 200)
    fits = [tv.fit(y, p=2, q=1, noise_variance="estimate") for y in signals]
    truth = tv.resonator(400, centre=GLIDE)[100]
    assert np.mean([each.trajectories[100] for each in fits], axis=0) == pytest.approx(truth, abs=0.03)
    assert abs(tv.fit(signals[0], p=2, q=1).trajectories[100] - truth).min() > 0.3
    limits = np.array(
        [[each.lower[100, 0], each.upper[100, 0]] for each in (fit.resonances() for fit in fits)]
    )
    assert (
        0.9
        < np.mean((limits[:, 0] < GLIDE[100] / 2 / np.pi) & (GLIDE[100] / 2 / np.pi < limits[:, 1]))
        < 0.99
    )
    assert np.mean([each.noise_variance for each in fits]) == pytest.approx(POWER / 3, rel=0.05)
    assert np.var([each.denoised for each in fits] - clean) < 0.4 * np.var(signals - clean)


@pytest.mark.parametrize("gain", [1e-30, -1e12])
def test_the_level_changes_nothing(gain):
    (y,) = draws(GLIDE, 400, 3.0, 1)[1]
    first, second = (tv.glrt(k * y, p=2, q=1, noise_variance=3 * k * k).statistic for k in (1, gain))
    assert second == pytest.approx(first, abs=1e-3)


@pytest.mark.parametrize("x", [np.zeros(300), np.ones(300), np.sin(0.3 * np.arange(300))])
@pytest.mark.parametrize("given", [0.01, "estimate"])
def test_nothing_to_model_gives_a_pvalue_of_one(x, given):
    test = tv.glrt(x, p=4, q=1, noise_variance=given)
    assert (test.statistic, test.pvalue) == (0, 1)
    assert np.isfinite(tv.fit(x, p=4, q=1, noise_variance=given).trajectories).all()


def test_bad_input_and_a_search_that_does_not_converge_are_told(monkeypatch):
    (y,) = draws(GLIDE, 400, 3.0, 1)[1]
    for value, words in (-1, "noise_variance"), ("auto", '"estimate"'), (np.nan, "noise_variance"):
        with pytest.raises(tv.TvarError, match=words):
            tv.glrt(y, p=2, noise_variance=value)
    with pytest.raises(tv.TvarError, match="covariance"):
        tv.fit(y, p=2, noise_variance=1, method="autocorrelation")
    with pytest.warns(tv.TvarWarning, match="not a standard deviation"):
        tv.glrt(y / 100, p=2, q=1, noise_variance=0.017)
    monkeypatch.setattr(noisy, "_MOST_STEPS", 1)
    for function in tv.fit, tv.glrt:
        with pytest.warns(tv.TvarWarning, match="did not converge"):
            function(y, p=2, q=1, noise_variance=3)
