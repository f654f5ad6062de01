"""The model with a source term, against its definition as one plain least-squares problem."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from tvar_nb.core.source_model import REACH, fit_with_source, quiet_weights

FILTER = [1, -1.6, 0.9]


def by_definition(x, starts, stops, times, weights, c, p, degree, noise, stiffness):
    """α around piece c. The unknowns are α, β and each neighbour's own polynomial."""
    near = np.flatnonzero(abs(times - times[c]) < REACH)
    rows = []
    for place, k in enumerate(near):
        n, t = np.arange(starts[k], stops[k]), times[k] - times[c]
        root = np.sqrt(weights[n])[:, None]
        lags, source = root * x[n[:, None] - np.arange(p + 1)], root * np.vander(n - n.mean(), degree + 1)
        left = lags - source @ np.linalg.lstsq(source, lags)[0]
        scale = np.sqrt(np.sum(left**2) / (p + 1))
        sources = np.kron(np.eye(len(near))[place], source)
        hiss = np.sqrt(noise) * np.eye(p + 1)
        equations = [(lags / scale, sources / scale), (hiss, np.zeros((p + 1, sources.shape[1])))]
        blocks = [np.hstack([a[:, :1], a[:, 1:], t * a[:, 1:], s]) for a, s in equations]
        for a in left / scale, hiss:  # The penalty on β.
            blocks.append(
                np.hstack([0 * a, np.sqrt(stiffness) * a[:, 1:], np.zeros((len(a), sources.shape[1]))])
            )
        rows.append(np.exp(-t * t / 4) * np.vstack(blocks))
    system = np.vstack(rows)
    return np.linalg.lstsq(system[:, 1:], system[:, 0])[0][:p]


@given(st.integers(0, 99), st.integers(1, 6), st.integers(0, 3), st.sampled_from([0.01, 1.0, np.inf]))
def test_the_fit_solves_the_stated_least_squares_problem(seed, p, degree, stiffness):
    rng = np.random.default_rng(seed)
    x = lfilter([1], FILTER, rng.standard_normal(500)) * np.geomspace(1, 30, 500)
    starts = 10 + 60 * np.arange(8) + rng.integers(0, 9, 8)
    stops, times, weights = (
        starts + rng.integers(20, 50, 8),
        np.cumsum(rng.uniform(0.4, 1.2, 8)),
        rng.uniform(0.2, 2, 500),
    )
    fit = fit_with_source(
        x, starts, stops, times, weights, p=p, degree=degree, noise=1e-3, stiffness=stiffness
    )
    expected = [
        by_definition(x, starts, stops, times, weights, c, p, degree, 1e-3, min(stiffness, 1e10))
        for c in range(8)
    ]
    np.testing.assert_allclose(fit.coefficients, expected, atol=1e-7)


def fitted(x, size, degree, weights=None):
    starts = np.arange(size, len(x) - size, size)
    weights = np.ones(len(x)) if weights is None else weights
    model = {"p": 2, "degree": degree, "noise": 1e-9, "stiffness": 0.05}
    return starts, fit_with_source(x, starts, starts + size, np.arange(len(starts)) / 3, weights, **model)


def test_a_source_that_differs_in_every_piece_leaves_the_filter_exact():
    rng = np.random.default_rng(0)
    source = np.concatenate([np.polyval(rng.standard_normal(3), np.linspace(-1, 1, 40)) for _ in range(30)])
    x = lfilter([1], FILTER, source)
    np.testing.assert_allclose(fitted(x, 40, 2)[1].coefficients, [[1.6, -0.9]] * 28, atol=1e-5)
    assert abs(fitted(x, 40, 0)[1].coefficients - [1.6, -0.9]).max() > 0.01


def test_single_pieces_are_independent_and_have_the_stated_variance():
    x = lfilter([1], FILTER, np.random.default_rng(1).standard_normal(600_000))
    _, fit = fitted(x, 200, 0)
    errors = fit.coefficients + fit.corrections - [1.6, -0.9]
    standard = np.einsum("cij,ci->cj", fit.factors, errors)
    np.testing.assert_allclose(np.cov(standard.T), np.eye(2), atol=0.12)
    assert abs(np.corrcoef(errors[1:, 0], errors[:-1, 0])[0, 1]) < 0.06
    assert np.corrcoef(fit.coefficients[1:, 0], fit.coefficients[:-1, 0])[0, 1] > 0.9


def test_quiet_weights_pass_over_a_second_excitation():
    source = 0.01 * np.random.default_rng(2).standard_normal(3000)
    for place, height in (20, 1), (21, 1), (22, 0.7):
        source[place::60] += height
    x = lfilter([1], FILTER, source)
    starts, rough = fitted(x, 60, 0)
    weights = quiet_weights(x, starts, starts + 60, rough.coefficients, width=7, floor=0.1)
    assert weights[81::60][:-1].max() < 0.02 * weights[110::60][:-1].min()
    errors = [abs(fit.coefficients - [1.6, -0.9]).max() for fit in (rough, fitted(x, 60, 0, weights)[1])]
    assert errors[1] < errors[0] / 5
