"""The detector beside a desk, in a room and with hum, and whether it knows when it is wrong."""

import numpy as np
import pytest
import soundfile
import soxr
from scipy.signal import fftconvolve

import tvar_nb as tv
from tvar_nb.speech.glottal.detector import detect
from tvar_nb.speech.glottal.doubt import nearest
from tvar_nb.speech.glottal.features import RATE, WAVES, features
from tvar_nb.speech.scoring import score_instants
from tvar_nb.support.arrays import within

SPEECH = tv.synthesize("a ai i u ou e", pitch=(140, 100), snr=45)


def with_reflection(x, milliseconds, gain):
    lag = round(RATE * milliseconds / 1000)
    return x + gain * np.pad(x, (lag, 0))[:-lag]


def buzz(hertz, length, wave=np.sin):
    harmonics = np.arange(1, 20)
    x = wave(2 * np.pi * hertz * np.outer(np.arange(length) / RATE, harmonics)) @ (1 / harmonics)
    return x / x.std()


@pytest.mark.parametrize("milliseconds", [2.5, 4.2, 5.5])
def test_a_reflection_is_no_closure(milliseconds):
    found = detect(with_reflection(SPEECH.samples, milliseconds, 0.65)).cycles
    assert score_instants(SPEECH.closures, found.closures).identification_rate > 0.98


def test_the_direct_sound_lacks_the_reflection():
    noise = np.random.default_rng(0).standard_normal(2 * RATE)
    waves = features(with_reflection(noise, 4, 0.6)).waves
    residual, direct = (waves[WAVES.index(name)] for name in ("residual", "direct"))
    assert np.corrcoef(residual[64:], residual[:-64])[0, 1] > 0.35
    assert abs(np.corrcoef(direct[64:], direct[:-64])[0, 1]) < 0.08


def test_marks_stop_with_the_voice_in_a_room():
    tail = np.random.default_rng(0).standard_normal(RATE // 2) * 0.001 ** (np.arange(RATE // 2) / 8000)
    tail[:50] = 0
    x = np.pad(SPEECH.samples, (0, RATE // 2))
    found = detect(x + fftconvolve(x, 0.5 * tail / np.linalg.norm(tail))[: len(x)]).cycles
    score = score_instants(SPEECH.closures, found.closures)
    assert score.identification_rate > 0.97 and score.spurious <= 2


@pytest.mark.parametrize("wave", [np.sin, np.cos])
@pytest.mark.parametrize("hertz", [50, 60, 100, 120])
def test_hum_is_no_voice_in_a_long_pause_or_under_whisper(hertz, wave):
    x = np.pad(SPEECH.samples, (0, 4 * RATE))
    score = score_instants(
        SPEECH.closures, detect(x + 0.02 * SPEECH.samples.std() * buzz(hertz, len(x), wave)).cycles.closures
    )
    assert score.identification_rate > 0.98 and score.spurious == 0
    whisper = tv.synthesize("a i u", whispered=True).samples
    assert not len(detect(whisper + 0.1 * whisper.std() * buzz(hertz, len(whisper), wave)).cycles.closures)


@pytest.mark.parametrize("vowel", "aiu")
@pytest.mark.parametrize("hertz", [60, 100, 120])
def test_a_monotone_at_the_pitch_of_hum_is_a_voice(hertz, vowel):
    speech = tv.synthesize(vowel, pitch=hertz, jitter=0, duration=1.5)
    assert score_instants(speech.closures, detect(speech.samples).cycles.closures).identification_rate > 0.98


def test_confidence_and_doubts_on_talkers_that_the_networks_never_heard(corpora):
    rng, marks, errors, doubted, seconds = np.random.default_rng(0), [], [], 0, 0
    for path in sorted(corpora.glob("glottal/fieldwork/*/*.flac")):
        samples, rate = soundfile.read(path)
        x = soxr.resample(samples[:, 0], rate, RATE)
        truth = np.loadtxt(path.with_suffix(".tsv"), skiprows=1, usecols=0, encoding="utf-8")
        for noise in (0, 0.1, 0.5):
            cycles, doubts = detect(x + noise * x.std() * rng.standard_normal(len(x)))
            distances = nearest(truth, cycles.closures)[1]
            marks.extend(np.c_[cycles.confidence, distances <= 0.00025, np.full(len(distances), noise)])
            wrong = np.r_[
                cycles.closures[distances > 0.001], truth[nearest(cycles.closures, truth)[1] > 0.001]
            ]
            errors.extend(within(doubts, wrong))
            doubted, seconds = doubted + np.diff(doubts).sum(), seconds + len(x) / RATE
    confidence, precise, noises = np.transpose(marks)
    for band in (confidence < 0.7, confidence >= 0.7):
        clean, noisy = (np.mean((precise - confidence)[band & own]) for own in (noises == 0, noises > 0))
        assert abs(clean) < 0.1 and -0.1 < noisy < 0.3  # In noise it is too cautious, as documented.
    assert doubted / seconds < 0.2 and np.mean(errors) > 0.5


def test_a_tier_shows_the_doubts_within_the_selection(command, tmp_path):
    x = SPEECH.samples.copy()
    x[8000:12800] += 2.5 * x.std() * np.random.default_rng(0).standard_normal(4800)
    soundfile.write(tmp_path / "take.wav", x, RATE, "FLOAT")
    done = command(
        "annotate",
        tmp_path / "take.wav",
        "--find",
        "glottal",
        "--show-doubts",
        "--from-time",
        0.6,
        "--to-time",
        1.6,
    )
    tier = tv.read_textgrid(tmp_path / "take_tvar.TextGrid").tier("glottal doubts")
    checked = np.array(tier.labels) == "check"
    assert "to check" in done.output and checked.any()
    assert tier.starts[checked].min() >= 0.6 and tier.ends[checked].max() < 0.85
    plain = tv.detect_glottal_instants(tmp_path / "take.wav").add_to()
    assert "glottal doubts" not in [tier.name for tier in plain.tiers]
    with pytest.raises(tv.TvarError, match="'wmg' cannot say which marks are doubtful"):
        tv.detect_glottal_instants(SPEECH, method="wmg", show_doubts=True)
    with pytest.raises(tv.TvarError, match="show_doubts must be True or False, not 'no'"):
        tv.detect_glottal_instants(SPEECH, show_doubts="no")
