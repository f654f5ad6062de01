"""Lines through readings, and the test on them, where the errors are exactly as stated."""

from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from tvar_nb.speech.bark import bark_per_hertz, bark_to_hertz, hertz_to_bark
from tvar_nb.speech.movement import extent, stretches
from tvar_nb.speech.movement.distance import pvalues
from tvar_nb.speech.movement.errors import Errors
from tvar_nb.speech.movement.extent import measure_extent
from tvar_nb.speech.movement.kernels import best_breaks
from tvar_nb.speech.movement.paths import fit_path
from tvar_nb.speech.movement.readings import FEATURE_COUNT, Readings
from tvar_nb.speech.movement.stretches import find_stretches

ALL, GAUSSIAN = np.array([[0, 99.0]]), np.array([1e7])


@pytest.fixture(autouse=True)
def only_the_regressions_errors(monkeypatch):
    def errors_between(path, first, second):
        variances, none = path.difference(first, second)[1], np.zeros(len(first))
        return Errors(variances, 0 * variances, none, none + GAUSSIAN)

    for module in extent, stretches:
        monkeypatch.setattr(module, "errors_between", errors_between)


def readings(knots, points, deviation=0.01, seed=0):
    """A piece every 10 ms on the broken line through these times and points."""
    starts = np.arange(0, knots[-1] - 0.005, 0.01)
    values = np.column_stack([np.interp(starts + 0.005, knots, each) for each in np.transpose(points)])
    values += deviation * np.random.default_rng(seed).standard_normal(values.shape)
    yes = np.ones(len(starts), bool)
    features = np.zeros((len(starts), FEATURE_COUNT))
    return Readings(starts, starts + 0.01, values, 0 * values + deviation**2, features, yes, yes, yes)


def test_the_bark_scale_has_traunmullers_values():
    hertz = np.array([510.0, 1080, 2000])  # the 5th, 9th and 13th edge of the critical bands
    np.testing.assert_allclose(hertz_to_bark(hertz), [5, 9, 13], atol=0.05)
    np.testing.assert_allclose(bark_to_hertz(hertz_to_bark(hertz)), hertz)
    np.testing.assert_allclose(
        bark_per_hertz(hertz), hertz_to_bark(hertz + 0.5) - hertz_to_bark(hertz - 0.5), 1e-6
    )


@given(st.floats(0, 12), st.floats(0.01, 8), st.floats(0, np.pi))
def test_the_pvalue_lies_just_above_rices_tail(tolerance, excess, angle):
    change = (tolerance + excess) * np.array([[np.cos(angle), np.sin(angle)]])
    (ours,) = pvalues(change, np.array([[1.0, 1, 0]]), GAUSSIAN, tolerance)
    exact = stats.ncx2.sf((tolerance + excess) ** 2, 2, max(tolerance**2, 1e-12))
    assert exact * (1 - 1e-6) <= ours <= (3 * exact if excess > 1 else 1)


@pytest.mark.parametrize("truth", [(0, 0), (0.3, 0), (0, 0.3), (0.18, 0.24), (0.18, -0.24)])
@pytest.mark.parametrize(("correlation", "degrees"), [(0, 1e7), (0.7, 1e7), (0, 3), (-0.6, 5)])
def test_the_level_holds_on_the_border_with_unequal_correlated_and_long_tailed_errors(
    truth, correlation, degrees
):
    shape = np.array([[0.2**2, 0.2 * 0.06 * correlation], [0.2 * 0.06 * correlation, 0.06**2]])
    changes = stats.multivariate_t(truth, shape, degrees).rvs(20000, 0)
    scales = np.tile([*shape.diagonal(), shape[0, 1]], (len(changes), 1))
    found = pvalues(changes, scales, np.full(len(changes), degrees), np.hypot(*truth))
    assert 0.025 < np.mean(found < 0.05) < 0.06


@given(st.integers(0, 999))
def test_the_breaks_are_the_best_of_all(seed):
    rng = np.random.default_rng(seed)
    times, values, weights = (
        np.arange(13.0),
        rng.standard_normal((13, 2)).cumsum(axis=0),
        rng.uniform(1, 4, (13, 2)),
    )

    def cost(breaks):
        parts = [slice(*pair) for pair in pairwise(breaks)]
        fits = (
            np.polyfit(times[s], values[s, k], 1, w=weights[s, k] ** 0.5, full=True)
            for s in parts
            for k in (0, 1)
        )
        return 8.0 * len(parts) + sum(fit[1].sum() for fit in fits)

    every = ([0, *inner, 13] for count in range(4) for inner in combinations(range(3, 11), count))
    best = min(cost(breaks) for breaks in every if np.diff(breaks).min() >= 3)
    assert cost(best_breaks(times, values, weights, 8.0, 3, 0.0)) == pytest.approx(best)


def test_a_lines_ends_have_the_errors_of_a_regression():
    data = readings([0, 0.2], [(5, 10), (5.5, 9)], 0.1)
    path = fit_path(data, ALL)
    line, covariance = np.polyfit(data.times, data.values[:, 1], 1, w=np.full(20, 10), cov="unscaled")
    np.testing.assert_allclose(path.values[0, :, 1], np.polyval(line, [0, 0.2]))
    assert path.difference(np.array([0]), np.array([1]))[1][0, 1] == pytest.approx(0.2**2 * covariance[0, 0])


def test_size_and_coverage_with_gaussian_errors(monkeypatch):
    monkeypatch.setattr(extent, "CUT_CORNERS", 1)

    def extents(size):
        return [
            measure_extent(fit_path(readings([0, 0.2], [(5, 10), (5, 10 + size)], 0.2, seed), ALL), size)
            for seed in range(600)
        ]

    assert 0.03 < np.mean([each.pvalue < 0.05 for each in extents(0)]) < 0.08
    moving = extents(1)
    assert 0.02 < np.mean([each.pvalue < 0.05 for each in moving]) < 0.08
    assert all((each.pvalue < 0.05) == (each.movement_lower > 1) for each in moving)
    assert 0.02 < np.mean([each.movement_upper < 1 for each in moving]) < 0.07


def test_a_formant_that_goes_out_and_comes_back_has_moved():
    path = fit_path(readings([0, 0.1, 0.16, 0.24], [(5, 10), (5, 10), (5.6, 9.2), (5.1, 9.9)]), ALL)
    found = measure_extent(path, 0.3)
    assert found.movement == pytest.approx(1, abs=0.05) and found.pvalue < 1e-9
    expected = bark_to_hertz(np.array([5.6, 9.2])) - bark_to_hertz(np.array([5, 10]))
    assert [found.F1_change, found.F2_change] == pytest.approx(expected, rel=0.06)
    assert [found.steady_start, found.steady_end] == pytest.approx([0, 0.113], abs=0.006)
    np.testing.assert_allclose(find_stretches(path, ALL, 0.3, 0.05), [[0.1, 0.16], [0.16, 0.24]], atol=0.011)


def test_a_bend_stays_one_stretch_but_a_gap_or_the_edge_of_a_span_ends_it():
    data = readings([0, 0.1, 0.2, 0.3, 0.4], [(5, 10), (5, 10), (5.5, 11), (5.5, 13), (5.5, 13)])
    np.testing.assert_allclose(find_stretches(fit_path(data, ALL), ALL, 0.3, 0.05), [[0.1, 0.3]], atol=0.011)
    spans = np.array([[0, 0.2], [0.21, 0.4]])
    np.testing.assert_allclose(
        find_stretches(fit_path(data, spans), spans, 0.3, 0.05), [[0.1, 0.2], [0.21, 0.3]], atol=0.011
    )
    gapped = data._replace(clear=abs(data.times - 0.2) > 0.02)
    np.testing.assert_allclose(
        find_stretches(fit_path(gapped, ALL), ALL, 0.3, 0.05), [[0.1, 0.18], [0.22, 0.3]], atol=0.011
    )


def test_the_level_holds_however_many_lines_are_compared():
    def pvalue(seed):
        data = readings([0, 1], [(5, 10), (5, 10)], 0.2, seed)
        return measure_extent(fit_path(data._replace(clear=data.times % 0.2 < 0.15), ALL), 0).pvalue

    assert np.mean([pvalue(seed) < 0.05 for seed in range(200)]) < 0.08
