import numpy as np
import pytest
import soxr
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal, stats

import tvar_nb as tv
from tvar_nb.core import sliding
from tvar_nb.core.calibration import warn_once
from tvar_nb.core.sequential import merge_segments


def residual_energy(x, p, q, rows=slice(None)):
    basis = np.polynomial.legendre.legvander(np.linspace(-1, 1, len(x)), q)
    design = np.column_stack([f[p:] * x[p - i : -i] for f in basis.T for i in range(1, p + 1)])[rows]
    design = design / np.maximum(np.linalg.norm(design, axis=0), 1e-300)
    return np.sum((x[p:][rows] - design @ np.linalg.lstsq(design, x[p:][rows], 1e-14)[0]) ** 2)


def by_definition(x, p, q):
    return (len(x) - p) * np.log(residual_energy(x, p, 0) / residual_energy(x, p, q))


def vowel_noise(count, length, seed=0):
    """Stationary noise through two narrow resonances."""
    poles = np.exp(np.pi * np.array([-80 + 1400j, -100 + 2400j]) / 16000)
    noise = np.random.default_rng(seed).standard_normal((count, length + 1000))
    return signal.lfilter([1], np.poly(np.r_[poles, poles.conj()]).real, noise)[:, 1000:]


@given(st.integers(1, 8), st.integers(1, 4), st.integers(0, 99), st.sampled_from([1e-200, 1, -3, 1e200]))
def test_statistic_is_its_definition_at_any_scale(p, q, seed, scale):
    x = vowel_noise(1, 150, seed)[0]
    test = tv.glrt(scale * x, p=p, q=q)
    assert test.statistic == pytest.approx(by_definition(x, p, q), abs=1e-6)
    assert test.pvalue == pytest.approx(stats.chi2.sf(test.statistic, p * q))
    assert test.threshold(0.01) == pytest.approx(stats.chi2.isf(0.01, p * q))


@pytest.mark.parametrize("x", [np.zeros(400), np.full(400, 0.3), np.sin(0.31 * np.arange(400) + 1)])
def test_nothing_to_model_gives_0_and_1(x):
    tests = [tv.glrt(x, p=4, q=2, calibration=kind, replicates=19) for kind in ("chi2", "bootstrap")]
    tests.append(tv.glrt(x, p=4, q=2, method="autocorrelation", calibration="bootstrap", replicates=19))
    tests.append(tv.brandt(x, p=4, replicates=19))
    assert [(test.statistic, test.pvalue) for test in tests] == [(0, 1)] * 4
    assert not tv.sliding_glrt(x).statistic.any()
    assert not merge_segments(x, 50, 4, 2, 20.0).statistic.any()
    assert abs(tv.fit(x, p=4, q=2).residual).max() < 1e-9


def hard_signals():
    x = tv.synthesize("a i", duration=0.1).samples
    yield x
    yield soxr.resample(x, 16000, 96000)[:3000]
    yield 1e-3 * x + 0.5
    yield np.r_[1e3 * x[:1500], 1e-3 * x[1500:]]
    yield np.round(3 * x)


@pytest.mark.parametrize("x", list(hard_signals()), ids=["plain", "upsampled", "offset", "level", "two bits"])
@pytest.mark.parametrize(("window", "p", "q"), [(50, 4, 2), (131, 7, 3), (9, 1, 1)])
def test_sliding_statistic_is_its_definition(x, window, p, q):
    found = tv.sliding_glrt(x, window=window, p=p, q=q)
    assert len(found.statistic) == len(x) - window + 1
    assert np.isfinite(found.statistic).all()
    for k in [*range(0, len(x) - window, 23), len(x) - window]:
        piece = x[k : k + window]
        if residual_energy(piece, p, q) > 1e-19 * np.sum(piece**2):
            assert found.statistic[k] == pytest.approx(by_definition(piece, p, q), abs=1e-3)
            assert found.ar_variance[k] == pytest.approx(
                residual_energy(piece, p, 0) / (window - p), rel=1e-4
            )


def test_sliding_statistic_at_the_edges_of_silence_and_of_blocks(monkeypatch):
    x = np.pad(vowel_noise(1, 300)[0], 100)
    whole = tv.sliding_glrt(x).statistic
    assert not whole[:51].any()
    np.testing.assert_allclose(
        whole[75:380], [by_definition(x[k : k + 50], 4, 2) for k in range(75, 380)], atol=1e-3
    )
    monkeypatch.setattr(sliding, "_BLOCK", 37)
    np.testing.assert_allclose(tv.sliding_glrt(x).statistic, whole, atol=1e-4)


def test_the_bootstrap_mends_the_rate_that_chi2_breaks():
    segments = vowel_noise(600, 50)
    assert np.mean([tv.glrt(x, p=4, q=2).pvalue <= 0.05 for x in segments]) > 0.4
    options = {"p": 4, "calibration": "bootstrap", "replicates": 99}
    tests = [tv.glrt(x, q=2, seed=k, **options) for k, x in enumerate(segments)]
    assert 0.025 < np.mean([test.pvalue <= 0.05 for test in tests]) < 0.08
    assert all((test.pvalue <= 0.05) == (test.statistic > test.threshold(0.05)) for test in tests)
    assert (
        0.025
        < np.mean([tv.brandt(x, seed=k, **options).pvalue <= 0.05 for k, x in enumerate(segments)])
        < 0.08
    )
    with pytest.raises(tv.TvarError, match="replicates=1000"):
        tests[0].threshold(0.001)


@pytest.mark.filterwarnings("always")
def test_chi2_warns_once_and_only_where_it_misleads(recwarn):
    warn_once.cache_clear()
    tv.glrt(vowel_noise(1, 2000)[0], p=4, q=2)
    assert not recwarn
    for x in vowel_noise(3, 50):
        tv.glrt(x, p=4, q=2)
    assert [("bootstrap" in str(w.message), w.filename) for w in recwarn] == [(True, __file__)]


@pytest.mark.parametrize("shared", [False, True])
def test_brandt_equals_a_refit_at_each_split(shared):
    x, p = tv.simulate(tv.resonator(90, jump=0.8)), 3
    test, whole = tv.brandt(x, p=p, shared_variance=shared), residual_energy(x, p, 0)
    for split, value in zip(test.splits, test.profile, strict=True):
        left, right = (residual_energy(x, p, 0, rows) for rows in (slice(split - p), slice(split - p, None)))
        separate = (split - p) * np.log(left / (split - p)) + (90 - split) * np.log(right / (90 - split))
        expected = 87 * np.log(whole / (left + right)) if shared else 87 * np.log(whole / 87) - separate
        assert value == pytest.approx(expected, abs=1e-6)
    known = tv.brandt(x, p=p, split=test.split, shared_variance=shared, calibration="chi2")
    assert known.pvalue == pytest.approx(stats.chi2.sf(test.statistic, 3 if shared else 4))
    with pytest.raises(tv.TvarError, match="no χ² limit"):
        tv.brandt(x, p=p, calibration="chi2")


@pytest.mark.parametrize(("p", "q"), [(4, 2), (2, 8)])
def test_algorithm_1_equals_a_refit_of_each_merged_segment(p, q, monkeypatch):
    monkeypatch.setattr("tvar_nb.core.sequential._STEPS", 7)
    x = tv.simulate(tv.resonator(4000, centre=1 + 0.3 * np.sin(np.arange(4000) / 500)))
    threshold = tv.cfar_threshold(0.01, p=p, q=q)
    steps, first = merge_segments(x, 64, p, q, threshold), 0
    assert len(steps.statistic) == 61
    for k, value in enumerate(steps.statistic):
        assert steps.first[k] == first
        assert value == pytest.approx(by_definition(x[64 * first : 64 * (k + 2)], p, q), abs=1e-4)
        first = k + 1 if value > threshold else first
    assert len(set(steps.first)) > 3


@pytest.mark.parametrize("test", [tv.glrt, tv.brandt])
def test_a_bootstrap_pvalue_counts_the_segment_among_its_replicates(test):
    options = {"p": 2, "calibration": "bootstrap", "replicates": 19}
    assert test(tv.simulate(tv.resonator(400, jump=1.0)), **options).pvalue == 1 / 20
    for x in tv.simulate(tv.resonator(100), trials=5):
        result = test(x, **options)
        rank = stats.rankdata(-np.append(result.null, result.statistic), "max")[-1]
        assert result.pvalue == rank / 20
