"""The model with a source term, against its definition and a known source."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from tvar_nb.core.source_model import cell_products, relative_power, source_of

FILTER, WINDOW = [1, -1.6, 0.9], np.ones(5)


def coefficients(products):
    return np.linalg.solve(products.sum(axis=0)[1:, 1:], products.sum(axis=0)[1:, 0])


@given(st.integers(0, 99), st.integers(1, 6), st.integers(10, 40))
def test_the_products_solve_weighted_least_squares_with_a_level_for_each_cell(seed, p, size):
    rng, n = np.random.default_rng(seed), p + np.arange(6 * size)
    x, weights = lfilter([1], FILTER, rng.standard_normal(p + 6 * size)), rng.uniform(0.2, 2, p + 6 * size)
    design = np.hstack([x[n[:, None] - np.arange(1, p + 1)], np.eye(6).repeat(size, axis=0)])
    expected = np.linalg.lstsq(np.sqrt(weights[n, None]) * design, np.sqrt(weights[n]) * x[n])[0][:p]
    np.testing.assert_allclose(coefficients(cell_products(x, weights, size, p)), expected, atol=1e-7)


def test_weights_from_the_sources_power_pass_over_a_pulse_that_has_a_shape():
    source = 0.01 * np.random.default_rng(2).standard_normal(3002)
    for place, height in (20, 1), (21, 1), (22, 0.7):
        source[place::57] += height
    x = lfilter([1], FILTER, source)
    plain = cell_products(x, np.ones(len(x)), 100, 2)
    power = np.r_[1, 1, relative_power(source_of(x, plain, WINDOW, 1e-9), 7).ravel()]
    assert power[78::57].min() > 20 * power[107::57].max()
    weighted = cell_products(x, 1 / (power + 0.1), 100, 2)
    errors = [abs(coefficients(each) - [1.6, -0.9]).max() for each in (plain, weighted)]
    assert errors[1] < errors[0] / 5
