import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg, signal
from statsmodels.tsa.ar_model import AutoReg

import tvar_nb as tv
from tvar_nb.core.basis import BASES


def glide(n):
    """A TVAR(2) process whose coefficients are straight lines."""
    return np.linspace(tv.resonator(3, centre=0.8)[0], tv.resonator(3, centre=1.2, radius=0.9)[0], n)


def test_q_0_is_statsmodels_autoregression():
    x = tv.simulate(glide(500), seed=1)
    ours, theirs = tv.fit(x, p=6, q=0), AutoReg(x, 6, trend="n").fit()
    np.testing.assert_allclose(ours.coefficients[0], theirs.params, atol=1e-10)
    np.testing.assert_allclose(ours.residual, theirs.resid, atol=1e-9)
    assert ours.variance == pytest.approx(theirs.sigma2)
    # statsmodels divides the residual energy by all 494 equations, we by those left over.
    np.testing.assert_allclose(ours.standard_errors[0], theirs.bse * np.sqrt(494 / 488))


@pytest.mark.parametrize("method", ["covariance", "autocorrelation"])
@pytest.mark.parametrize("basis", BASES)
def test_recovers_trajectories_in_the_span_of_each_basis(basis, method):
    truth = tv.basis_functions(20000, q=3, basis=basis) @ [[1.0, -0.8], [0.2, 0], [0.1, 0.05], [-0.1, 0.03]]
    model = tv.fit(tv.simulate(truth, variance=4), p=2, q=3, basis=basis, method=method)
    assert np.quantile(abs(model.trajectories - truth), 0.999) < 0.04
    assert model.variance == pytest.approx(4, rel=0.03)


def test_named_bases_are_orthogonal_as_their_definitions_say():
    for basis, first in ("fourier", 0), ("wavelet", 0), ("prolate", 1), ("legendre", 0):
        functions = tv.basis_functions(4096, q=7, basis=basis)[:, first:]
        functions = functions / np.linalg.norm(functions, axis=0)
        np.testing.assert_allclose(functions.T @ functions, np.eye(8 - first), atol=5e-3)


def test_a_matrix_of_ones_own_gets_the_constant_once():
    x, time = tv.simulate(glide(300)), np.arange(300.0)
    expected = tv.fit(x, p=2, q=1).trajectories
    for matrix in time, np.c_[time, np.full(300, 7)]:
        np.testing.assert_allclose(tv.fit(x, p=2, basis=matrix).trajectories, expected, atol=1e-9)


@given(st.integers(1, 5), st.integers(0, 3), st.sampled_from([None, "hann"]), st.integers(0, 99))
def test_levinson_agrees_with_a_direct_solve(p, q, window, seed):
    x = tv.simulate(glide(120), seed=seed)
    model = tv.fit(x, p=p, q=q, method="autocorrelation", taper=window)
    x = x * (np.hanning(120) if window else 1)
    basis = np.polynomial.legendre.legvander(np.linspace(-1, 1, 120), q)
    design = np.column_stack([np.pad(f * x, (i, p - i)) for f in basis.T for i in range(1, p + 1)])
    solution = np.linalg.lstsq(design, np.pad(x, (0, p)))[0]
    np.testing.assert_allclose(model.coefficients.ravel(), solution, atol=1e-6)
    np.testing.assert_allclose(model.residual, np.pad(x, (0, p)) - design @ solution, atol=1e-6)
    predicted = sum(model.trajectories[p:, i - 1] * x[p - i : -i] for i in range(1, p + 1))
    np.testing.assert_allclose(x[p:] - predicted, model.residual[p:-p], atol=1e-9)


def test_poles_spectrum_and_resonances_match_scipy():
    model = tv.fit(tv.simulate(glide(2000)), p=2, q=1)
    denominator = np.r_[1, -model.trajectories[700]]
    np.testing.assert_allclose(np.poly(model.poles[700]), denominator)
    hertz, response = signal.freqz(1, denominator, 4000, fs=8000)
    spectrum = model.spectrum(hertz, sampling_frequency=8000)[700]
    np.testing.assert_allclose(spectrum, model.variance * abs(response) ** 2)
    found = model.resonances(sampling_frequency=8000)
    assert found.frequencies[700, 0] == pytest.approx(hertz[spectrum.argmax()], abs=8)
    assert found.bandwidths[700, 0] == pytest.approx(np.sum(spectrum > spectrum.max() / 2), rel=0.03)


def test_bands_cover_the_truth_as_often_as_they_say():
    truth = glide(600)
    frequency = np.array([abs(np.angle(np.roots([1, *-a])[0])) for a in truth]) / (2 * np.pi)
    pointwise, whole, resonance = [], [], []
    for x in tv.simulate(truth, trials=400):
        model = tv.fit(x, p=2, q=1)
        lower, upper = model.confidence_band(0.9)
        pointwise.append(np.mean((lower < truth) & (truth < upper)))
        lower, upper = model.confidence_band(0.9, simultaneous=True)
        whole.append(((lower < truth) & (truth < upper))[:, 0].all())
        found = model.resonances(0.9)
        resonance.append(np.mean((found.lower[:, 0] < frequency) & (frequency < found.upper[:, 0])))
    assert np.mean(pointwise) == pytest.approx(0.9, abs=0.03)
    assert np.mean(resonance) == pytest.approx(0.9, abs=0.03)
    assert 0.88 < np.mean(whole) < 0.96


def test_step_down_solves_the_yule_walker_equations():
    a = -np.poly([0.9j, -0.9j, 0.5, -0.7]).real[1:]
    r = tv.ar_autocorrelation(a, variance=2)
    np.testing.assert_allclose(linalg.solve_toeplitz(r[:-1], r[1:]), a, atol=1e-12)
    assert r[0] - a @ r[1:] == pytest.approx(2)
    assert tv.simulate(np.tile(a, (5, 1)), variance=2, trials=20000)[:, 0].var() == pytest.approx(
        r[0], rel=0.04
    )


@pytest.mark.parametrize("criterion", ["aic", "bic"])
def test_order_scores_are_those_of_statsmodels_on_equal_samples(criterion):
    x = tv.simulate(glide(800))
    chosen = tv.select_order(x, max_p=5, max_q=2, criterion=criterion)
    theirs = [getattr(AutoReg(x, p, trend="n", hold_back=5).fit(), criterion) for p in range(1, 6)]
    np.testing.assert_allclose(np.diff(chosen.scores[:, 0]), np.diff(theirs), atol=1e-6)
    assert (chosen.p, chosen.q) == (2, 1)


@pytest.mark.parametrize(
    ("x", "options", "words"),
    [
        (np.ones(60), {"p": 10, "q": 4}, "60 samples is too short for p = 10 and q = 4.* at least 61"),
        ([], {}, "0 samples is too short"),
        ([1, np.nan, 2], {}, "NaN .* index 1"),
        (np.ones((2, 99)), {}, "one-dimensional"),
        ("take.wav", {}, "array of real numbers"),
        (np.ones(99), {"p": 0}, "p must be a whole number of at least 1"),
        (np.ones(99), {"q": 1.5}, "q must be a whole number"),
        (np.ones(99), {"basis": "spline"}, "'legendre', 'fourier'"),
        (np.ones(99), {"basis": np.ones((98, 2))}, "needs 99 rows"),
        (np.ones(99), {"basis": np.c_[:99, 1:100]}, "combination of the others"),
        (np.ones(99), {"basis": np.arange(99), "q": 2}, "Leave q out"),
        (np.ones(99), {"taper": "hann"}, 'needs method="autocorrelation"'),
    ],
)
@pytest.mark.parametrize("function", [tv.fit, tv.glrt])
def test_bad_input_is_explained(function, x, options, words):
    with pytest.raises(tv.TvarError, match=words):
        function(x, **options)
