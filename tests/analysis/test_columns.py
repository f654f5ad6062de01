"""Every column and attribute of a result holds what its name says."""

import numpy as np
import pytest
from scipy import stats

import tvar_nb as tv

SPEECH = tv.synthesize("a ai", pitch=100, open_quotient=0.6, jitter=0)


def at(times):
    return np.rint(SPEECH.sampling_frequency * times).astype(int)


def test_formant_columns_hold_the_synthesisers_values():
    tracks = tv.track_formants(SPEECH, ceiling=5000)
    table = tracks.to_dataframe()
    for form, values in {
        "F{}": tracks.frequencies,
        "B{}": tracks.bandwidths,
        "F{}_error": tracks.standard_errors,
        "F{}_slope": tracks.slopes,
    }.items():
        np.testing.assert_array_equal(table[[form.format(k) for k in (1, 2, 3, 4)]], values)
    steady, gliding = table[table.time.between(0.05, 0.25)], table[table.time.between(0.42, 0.48)]
    rise = np.gradient(SPEECH.formants, 1 / SPEECH.sampling_frequency, axis=0)[at(gliding.time)].mean(axis=0)
    for k in (1, 2, 3):
        assert steady[f"F{k}"].median() == pytest.approx(SPEECH.formants[2000, k - 1], rel=0.03)
        assert 0.6 < steady[f"B{k}"].median() / SPEECH.bandwidths[at(steady.time), k - 1].mean() < 1.6
        assert steady[f"F{k}_error"].median() < steady[f"B{k}"].median() / 2
    assert gliding[["F1_slope", "F2_slope"]].mean().tolist() == pytest.approx(rise[:2], rel=0.25)
    lower, upper = tracks.confidence_band(0.9)
    np.testing.assert_allclose(
        [lower, upper], stats.norm.interval(0.9, tracks.frequencies, tracks.standard_errors)
    )
    assert np.median(tracks.intensity[10:50]) == pytest.approx(SPEECH.samples[800:4000].var(), rel=0.2)
    formant = tracks.to_formant()
    assert formant.get_bandwidth_at_time(2, tracks.times[30]) == pytest.approx(tracks.bandwidths[30, 1])


def test_glottal_columns_hold_the_synthesisers_values():
    cycles = tv.detect_glottal_instants(SPEECH).to_dataframe().dropna()
    assert abs(cycles.closure.to_numpy()[:, None] - SPEECH.closures).min(axis=1).max() < 3e-4
    assert np.median(abs(cycles.opening.to_numpy()[:, None] - SPEECH.openings).min(axis=1)) < 1e-3
    np.testing.assert_allclose(cycles.period, 0.01, atol=3e-4)
    np.testing.assert_allclose(cycles.open_quotient, 1 - (cycles.opening - cycles.closure) / cycles.period)
    assert cycles.confidence.median() > 0.8 and cycles.confidence.max() <= 1


def test_a_change_has_the_statistic_that_set_it_off():
    found = tv.detect_formant_changes(SPEECH)
    table, marked = found.to_dataframe(), found.statistic > stats.chi2.isf(0.01, 20)
    assert marked.any() and table.strength.tolist() == found.statistic[marked].tolist()
    np.testing.assert_allclose(table.time, found.test_ends[marked] - 0.016)
    np.testing.assert_allclose(found.test_starts[1:][marked[:-1]], table.time[: marked[:-1].sum()])


def test_a_boundary_is_stronger_where_the_sounds_differ_more():
    found = tv.detect_boundaries(tv.synthesize("a i e"), sensitivity=0.7)
    table = found.to_dataframe()
    strength = {time: table.strength[(table.time - time).abs() < 0.03].max() for time in (0.3, 0.6)}
    assert strength[0.3] > strength[0.6] >= found.threshold


def test_an_intervals_row_is_the_glrt_of_its_samples():
    speech = tv.synthesize("a ai u", whispered=True, sampling_frequency=8000)
    table = tv.glrt_intervals(speech, speech.textgrid, "phones")
    tests = [tv.glrt(part, p=10, q=4) for part in np.split(speech.samples, 3)]
    np.testing.assert_allclose(table[["start", "end"]], [[0, 0.3], [0.3, 0.6], [0.6, speech.sound.xmax]])
    np.testing.assert_allclose(table[["statistic", "df"]], [[t.statistic, 40] for t in tests], rtol=0.02)
    np.testing.assert_allclose(table.pvalue, stats.chi2.sf(table.statistic, 40))
    order = table.pvalue.to_numpy().argsort()
    stepped = np.minimum.accumulate((table.pvalue[order] * 3 / [1, 2, 3]).to_numpy()[::-1])[::-1]
    np.testing.assert_allclose(table.pvalue_fdr[order], stepped)
