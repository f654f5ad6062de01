import numpy as np
import pytest

import tvar_nb as tv
from tvar_nb.speech.glottal import classical, published
from tvar_nb.speech.glottal.cycles import Cycles

SPEECH = tv.synthesize("a", duration=0.25)
X = SPEECH.samples
TRUTH = Cycles(SPEECH.closures, np.r_[SPEECH.openings, np.nan], np.diff(SPEECH.closures, append=np.nan), None)


def run(method, keep_closures=False, **settings):
    chosen = published.METHODS[method]._replace(**settings)
    return published.refine(X, TRUTH, method, chosen, keep_closures=keep_closures)


@pytest.mark.parametrize("false_alarm", [0.15, 1e-4, 1e-30])
def test_openings_follow_algorithm_2_to_the_letter(false_alarm):
    threshold, expected = tv.cfar_threshold(false_alarm, p=4, q=1), []
    for g1, g2 in zip(16000 * TRUTH.closures, 16000 * TRUTH.closures[1:], strict=False):
        left = int(np.ceil(g1))
        while left + 49 < g2 and tv.glrt(X[left : left + 50], p=4, q=1).statistic < threshold:
            left += 1
        expected.append((left + 49) / 16000 if left + 49 < g2 else np.nan)
    np.testing.assert_allclose(run("published", True, false_alarm=false_alarm).openings, [*expected, np.nan])


def test_a_closure_is_the_middle_of_the_window_with_the_largest_statistic():
    middles = (np.arange(len(X) - 49) + 24.5) / 16000
    values = np.array([tv.glrt(X[k : k + 50], p=4, q=2).statistic for k in range(len(middles))])
    edges = (TRUTH.closures[1:] + TRUTH.closures[:-1]) / 2
    for low, high, found in zip(edges, edges[1:], run("published").closures[1:], strict=False):
        inside = (middles >= low) & (middles < high)
        assert found == pytest.approx(middles[inside][values[inside].argmax()])


def test_the_classical_measures_are_their_definitions():
    eta, likelihood = classical.normalised_error(X, 50, 4), classical.epoch_likelihood(X, 72, 6)
    for k in range(500, 900, 17):
        residual = tv.fit(X[k : k + 50], p=4, q=0).residual
        assert eta[k] == pytest.approx(residual @ residual / np.sum(X[k + 4 : k + 50] ** 2), rel=1e-5)
        expected = tv.brandt(X[k : k + 72], p=6, split=39, calibration="chi2").statistic
        assert likelihood[k] == pytest.approx(expected, abs=1e-3)
    impulse = 1.0 * (np.arange(200) == 100)
    np.testing.assert_allclose(classical.group_delay(impulse, 51)[60:90], 75 - np.arange(60, 90), atol=1e-9)


@pytest.mark.parametrize(("method", "tolerance"), [("dypsa", 1e-4), ("lred", 5e-4), ("wmg", 5e-4)])
def test_the_rivals_find_the_closures_of_a_clean_vowel(method, tolerance):
    assert np.median(abs(run(method).closures - TRUTH.closures)) < tolerance


@pytest.mark.parametrize("method", published.METHODS)
def test_marks_do_not_depend_on_the_blocks(method, monkeypatch):
    whole = run(method)
    monkeypatch.setattr(published, "_BLOCK", 480)
    monkeypatch.setattr(published, "_MARGIN", 640)
    np.testing.assert_allclose(run(method), whole)
