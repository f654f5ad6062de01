import numpy as np
import pytest
from parselmouth.praat import call

import tvar_nb as tv
from tvar_nb.speech.subband import shift_down


@pytest.mark.parametrize(("whispered", "rate"), [(False, 16000), (True, 16000), (False, 96000)])
def test_praat_measures_the_formants_that_were_asked_for(whispered, rate):
    speech = tv.synthesize("a e", whispered=whispered, sampling_frequency=rate)
    measured = speech.sound.to_formant_burg(maximum_formant=5000, pre_emphasis_from=1e5 if whispered else 50)
    for start in 0.05, 0.35:
        found = [call(measured, "Get quantile", k, start, start + 0.2, "hertz", 0.5) for k in (1, 2, 3)]
        np.testing.assert_allclose(found, speech.formants[round(rate * start), :3], rtol=0.08)


def test_praat_measures_the_pitch_and_the_marks_fit_the_flow():
    speech = tv.synthesize("a", pitch=180, open_quotient=0.7, jitter=0)
    assert call(speech.sound.to_pitch(), "Get quantile", 0, 0, 0.5, "Hertz") == pytest.approx(180, abs=0.5)
    np.testing.assert_allclose(np.diff(speech.closures), 1 / 180)
    np.testing.assert_allclose(speech.closures[1:] - speech.openings, 0.7 / 180)
    for closure, opening in zip(speech.closures, speech.openings, strict=False):
        assert not speech.flow[int(16000 * closure) + 1 : int(16000 * opening)].any()
        assert speech.flow[int(16000 * opening) + 2] > 0


def test_a_plosive_is_silence_and_then_a_burst_and_seeds_repeat():
    x = tv.synthesize("a t", seed=3).samples
    assert x[6400:7200].std() < 0.01 * x[7200:7400].std()
    assert np.array_equal(x, tv.synthesize("a t", seed=3).samples)
    assert not np.array_equal(x, tv.synthesize("a t", seed=4).samples)
    with pytest.raises(tv.TvarError, match="Cannot synthesise 'x'"):
        tv.synthesize("a x")


def test_a_sub_band_keeps_its_tone_in_time_and_drops_the_others():
    time = np.arange(300_000) / 5000
    shifted = shift_down(np.cos(2 * np.pi * 1800 * time + 1) + np.cos(2 * np.pi * 1200 * time), 1500, 2500)
    expected = np.cos(2 * np.pi * 300 * np.arange(120_000) / 2000 + 1)
    np.testing.assert_allclose(shifted[300:-300], expected[300:-300], atol=1e-3)
