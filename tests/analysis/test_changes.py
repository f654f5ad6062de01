import re

import numpy as np
import pytest
import soxr
from scipy import signal
from statsmodels.stats.multitest import multipletests

import tvar_nb as tv


def steady(seconds, rate, seed=0):
    poles = np.exp(np.pi * np.array([-80 + 1400j, -100 + 2400j]) / rate)
    noise = np.random.default_rng(seed).standard_normal(round(seconds * rate) + 2000)
    return signal.lfilter([1], np.poly(np.r_[poles, poles.conj()]).real, noise)[2000:]


@pytest.mark.parametrize("rate", [8000, 22050])
def test_each_second_of_a_long_steady_sound_is_marked_at_the_promised_rate(rate):
    found = tv.detect_formant_changes(
        steady(400, rate), sampling_frequency=rate, false_alarm=0.1, per="second"
    )
    assert 0.06 < len(set(found.times.astype(int))) / 400 < 0.15


def test_the_ringing_of_the_resampler_sets_off_no_marks():
    sounds = (steady(0.2, 44100, seed) for seed in range(40))
    assert sum(len(tv.detect_formant_changes(x, sampling_frequency=44100).times) for x in sounds) <= 8


def test_a_jump_is_marked_within_a_segment_and_only_in_its_band():
    moving = tv.simulate(tv.resonator(8000, centre=2 * np.pi * 1400 / 8000, jump=0.25, radius=0.97))
    x = soxr.resample(
        moving + 3 * tv.simulate(tv.resonator(8000, centre=0.4, radius=0.98), seed=1), 8000, 16000
    )
    options = {"sampling_frequency": 16000, "false_alarm": 1e-4, "window_length": 0.03}
    for band in None, (1000, 2000):
        assert tv.detect_formant_changes(x, band=band, **options).times[0] == pytest.approx(0.5, abs=0.045)
    assert not len(tv.detect_formant_changes(x, band=(0, 800), **options).times)


def test_the_table_holds_the_glrt_of_each_interval():
    x = steady(1, 8000)
    grid = tv.TextGrid.empty(0, 1).with_intervals(
        "v", [0.1, 0.3, 0.5, 0.7], [0.25, 0.304, 0.53, 0.9], ["a", "b", "é", "a"]
    )
    table = tv.glrt_intervals(x, grid, "v", sampling_frequency=8000)
    assert table.label.tolist() == ["a", "b", "é", "a"]
    assert table.statistic[0] == pytest.approx(tv.glrt(x[800:2000], p=10, q=4).statistic)
    assert np.isnan(table.pvalue[1]) and table.note.str[:9].tolist() == ["", "too short", "short: th", ""]
    tested = table.dropna()
    np.testing.assert_allclose(tested.pvalue_fdr, multipletests(tested.pvalue, method="fdr_bh")[1])
    for labels, starts in (
        ("a", [0.1, 0.7]),
        (["e\u0301", "b"], [0.3, 0.5]),
        (re.compile("[ab]"), [0.1, 0.3, 0.7]),
    ):
        assert tv.glrt_intervals(x, grid, 1, labels=labels, sampling_frequency=8000).start.tolist() == starts


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"false_alarm": 5}, "between 0 and 1"),
        ({"per": "minute"}, "'test', 'second'"),
        ({"band": (3000, 9000)}, "within the 0 to 8000 Hz"),
        ({"window_length": 0.002}, "too short for p = 10"),
        ({"from_time": 0.1, "to_time": 0.11}, "too short to test"),
        ({"from_time": 9}, "Nothing of synthetic lies"),
        ({"tier": "phones"}, "textgrid="),
        ({"textgrid": tv.synthesize().textgrid}, "Say with tier="),
        ({"textgrid": tv.TextGrid.empty(0, 9), "tier": 1}, "do not belong together"),
    ],
)
def test_bad_settings_are_explained(options, words):
    with pytest.raises(tv.TvarError, match=words):
        tv.detect_formant_changes(tv.synthesize().sound, **options)
