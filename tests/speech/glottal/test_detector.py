"""The default detector, the flow and the EGG marks against the synthesiser, which the network never heard."""

import numpy as np
import pytest
import soundfile
import soxr
from scipy.signal import butter, sosfilt

from tvar_nb.speech import egg
from tvar_nb.speech.glottal import cycles as cycles_module
from tvar_nb.speech.glottal import evidence
from tvar_nb.speech.glottal.cycle_kernels import poles_of
from tvar_nb.speech.glottal.cycles import Cycles
from tvar_nb.speech.glottal.detector import detect
from tvar_nb.speech.glottal.features import RATE
from tvar_nb.speech.glottal.flow import glottal_flow
from tvar_nb.speech.scoring import score_instants
from tvar_nb.speech.synthesis import glottal_source, resonate, voice
from tvar_nb.support.errors import TvarError

A, I_LIKE = (700, 1200, 2600, 3500, 4500), (300, 2200, 2900, 3500, 4500)


def find_cycles(x, **options):
    return detect(x, **options).cycles


def tract(formants, length):
    return np.tile(np.array(formants, float), (length, 1)), np.tile([70.0, 90, 120, 200, 250], (length, 1))


def vowel(pitch=120, formants=A, jitter=0.005, open_quotient=0.6):
    contour = np.pad(np.full(int(0.8 * RATE), float(pitch)), RATE // 10)
    source = glottal_source(contour, RATE, jitter=jitter, open_quotient=open_quotient)
    return voice(source, *tract(formants, len(contour)), RATE), source


def noise(length=3 * RATE):
    return np.random.default_rng(0).standard_normal(length)


@pytest.mark.parametrize("formants", [A, I_LIKE])
@pytest.mark.parametrize("pitch", [50, 90, 160, 280, 480])
def test_closures_and_openings_of_a_vowel(pitch, formants):
    x, source = vowel(pitch, formants)
    found = find_cycles(x)
    closing = score_instants(source.closures, found.closures, longest_period=0.025)
    opening = score_instants(source.openings, found.openings, longest_period=0.025)
    assert closing.identification_rate > 0.98
    assert closing.rmse < 0.00025
    assert closing.spurious == 0
    assert opening.identification_rate > 0.95
    assert opening.rmse < 0.15 / pitch
    assert np.nanmedian(found.periods) == pytest.approx(1 / pitch, rel=0.005)
    assert np.isnan([found.periods[-1], found.openings[-1]]).all()


def test_openings_follow_the_open_quotient():
    truth = [0.3, 0.45, 0.6, 0.7, 0.75, 0.85]
    found = [find_cycles(vowel(100, open_quotient=quotient)[0]) for quotient in truth]
    measured = [np.nanmedian(1 - (cycles.openings - cycles.closures) / cycles.periods) for cycles in found]
    assert np.all(np.diff(measured) > 0)
    assert measured == pytest.approx(truth, abs=0.07)


def test_creak_is_followed_pulse_by_pulse():
    x, source = vowel(65, jitter=0.25, open_quotient=0.35)
    score = score_instants(source.closures, find_cycles(x).closures, longest_period=0.05)
    assert score.identification_rate > 0.95
    assert score.within > 0.95


@pytest.mark.parametrize(
    "change",
    [np.negative, lambda x: 1e-30 * x, lambda x: 1e30 * x, lambda x: x + 100, lambda x: x.astype(np.float32)],
)
def test_polarity_level_offset_and_precision_change_nothing(change):
    x, _ = vowel()
    np.testing.assert_allclose(find_cycles(change(x))[:3], find_cycles(x)[:3], atol=2e-6)


def test_telephone_speech_in_noise():
    x, source = vowel()
    x = sosfilt(butter(2, 300, "high", fs=RATE, output="sos"), x + 0.1 * x.std() * noise(len(x)))
    score = score_instants(source.closures, find_cycles(soxr.resample(soxr.resample(x, 2, 1), 1, 2)).closures)
    assert score.identification_rate > 0.98
    assert score.within > 0.98
    assert abs(score.bias) < 0.00025


@pytest.mark.parametrize(
    "sound",
    [
        lambda n: 0 * n,
        lambda n: n,
        np.cumsum,
        lambda n: resonate(n, *tract(A, len(n)), RATE),
        lambda n: resonate(n, *tract(I_LIKE, len(n)), RATE),
        lambda n: sosfilt(butter(2, 4000, "high", fs=RATE, output="sos"), n),
        lambda n: np.sin(2 * np.pi * 50 * np.arange(len(n)) / RATE) + 0.05 * n,
    ],
    ids=["silence", "white", "brown", "whispered a", "whispered i", "fricative", "hum"],
)
def test_no_marks_without_voice(sound):
    assert len(find_cycles(sound(noise())).closures) == 0


@pytest.mark.parametrize("length", [0, 1, 2, 7, 159, 161])
def test_very_short_sounds_give_empty_results(length):
    x = noise(length)
    found = find_cycles(x)
    assert [len(column) for column in (*found, *egg.egg_cycles(x, x)[0])] == [0] * 8
    assert np.array_equal(glottal_flow(x, found), np.zeros((2, length)))


def test_marks_do_not_depend_on_where_blocks_are_cut(monkeypatch):
    takes = [(gain, *vowel(pitch)) for gain, pitch in [(1, 110), (0.02, 230), (-0.3, 70), (0.001, 150)]]
    x = np.concatenate([gain * sound for gain, sound, _ in takes])[:-3]
    x += 1e-4 * noise(len(x))
    contact = np.concatenate([source.egg for *_, source in takes])[:-3]
    whole = find_cycles(x), egg.egg_cycles(contact)[0]
    for module in (evidence, cycles_module, egg):
        monkeypatch.setattr(module, "BLOCK", 6400)
    for cut, uncut in zip((find_cycles(x), egg.egg_cycles(contact)[0]), whole, strict=True):
        assert len(uncut.closures) > 300
        np.testing.assert_allclose(cut[:3], uncut[:3], atol=1e-6)
        np.testing.assert_allclose(cut.confidence, uncut.confidence, atol=1e-3)


def test_confidence_falls_as_errors_grow():
    x, source = vowel(200, I_LIKE)
    found = [find_cycles(x + gain * x.std() * noise(len(x))) for gain in (0, 1)]
    clean, noisy = (score_instants(source.closures, cycles.closures).spread for cycles in found)
    assert clean < noisy
    assert 0 < found[1].confidence.mean() < found[0].confidence.mean() <= 1


def test_given_closures_are_kept_and_get_openings():
    x, source = vowel()
    given = np.r_[-0.5, source.closures, 5.0, 5.01]
    found = find_cycles(x, closures=given[::-1])
    assert np.array_equal(found.closures, given)
    assert score_instants(source.openings, found.openings).rmse < 0.001
    assert np.isnan(found.openings[[0, -3, -2, -1]]).all()
    assert found.confidence[0] == 0 < np.median(found.confidence)


def test_the_pitch_range_limits_the_periods():
    x, _ = vowel(200)
    assert np.nanmin(find_cycles(x, pitch_ceiling=150).periods) > 1 / 175
    assert np.isnan(find_cycles(x, pitch_floor=300).periods).all()
    with pytest.raises(TvarError, match=r"pitch_floor \(300 Hz\) must be below"):
        find_cycles(x, pitch_floor=300, pitch_ceiling=200)


@pytest.mark.parametrize("polarity", [1, -1])
@pytest.mark.parametrize(("pitch", "formants"), [(70, A), (120, I_LIKE), (220, A)])
def test_the_flow_is_the_synthesisers(pitch, formants, polarity):
    x, source = vowel(pitch, formants)
    x = polarity * x + 3
    flow, derivative = glottal_flow(x, find_cycles(x))
    voiced = slice(RATE // 5, 4 * RATE // 5)
    assert np.corrcoef(flow[voiced], source.flow[voiced])[0, 1] > 0.95
    np.testing.assert_allclose(np.cumsum(derivative) / RATE, flow, atol=1e-9)
    assert not flow[: RATE // 20].any()
    assert not flow[-RATE // 20 :].any()


def test_the_flow_needs_no_openings():
    x, source = vowel()
    unknown = np.full(len(source.closures), np.nan)
    flow, _ = glottal_flow(
        x, Cycles(source.closures, unknown, np.diff(source.closures, append=np.nan), unknown)
    )
    assert np.corrcoef(flow, source.flow)[0, 1] > 0.95


@pytest.mark.parametrize(
    ("pitch", "polarity", "delay"), [(55, 1, 8), (120, -1, 15), (250, 1, 30), (480, -1, 12)]
)
def test_egg_marks_polarity_and_delay(pitch, polarity, delay):
    x, source = vowel(pitch, jitter=0.02)
    drift = 3 * np.sin(2 * np.pi * 2 * np.arange(len(x)) / RATE)
    contact = polarity * source.egg + drift + 0.005 * noise(len(x))
    found, sign, lag = egg.egg_cycles(contact, np.roll(x, delay))
    assert sign == polarity
    assert lag == pytest.approx(delay / RATE, abs=0.0002)
    for truth, marks, limit in [
        (source.closures, found.closures, 2e-5),
        (source.openings, found.openings, 2e-4),
    ]:
        score = score_instants(truth + lag, marks)
        assert (score.identification_rate, score.spurious) == (1, 0)
        assert score.rmse < limit


@pytest.mark.parametrize("pitch", [100, 300, 480])
def test_an_egg_without_a_pause(pitch):
    _, source = vowel(pitch)
    found, *_ = egg.egg_cycles(source.egg[RATE // 4 : 3 * RATE // 4])
    assert len(found.closures) == pytest.approx(pitch / 2, abs=1.5)


def test_an_unplugged_egg_gives_no_marks_and_a_wrong_length_an_error():
    assert len(egg.egg_cycles(noise())[0].closures) == 0
    assert len(egg.egg_cycles(0 * noise())[0].closures) == 0
    with pytest.raises(TvarError, match="100 samples and the speech 99"):
        egg.egg_cycles(noise(100), noise(99))


def test_real_talkers_that_the_network_never_heard(corpora):
    errors, cycles = {"microphone": [], "egg": []}, 0
    for path in sorted(corpora.glob("glottal/fieldwork/*/*.flac")):
        samples, rate = soundfile.read(path)
        x, contact = soxr.resample(samples, rate, RATE).T
        truth = np.loadtxt(path.with_suffix(".tsv"), skiprows=1, usecols=0, encoding="utf-8")
        cycles += score_instants(truth, truth).cycles
        errors["microphone"].extend(score_instants(truth, find_cycles(x).closures).errors)
        errors["egg"].extend(score_instants(truth, egg.egg_cycles(contact, x)[0].closures).errors)
    for found in errors.values():
        assert len(found) > 0.97 * cycles
        assert np.mean(np.abs(found) <= 0.00025) > 0.9


@pytest.mark.parametrize("seed", range(5))
def test_the_poles_of_a_tract_are_those_that_it_was_made_of(seed):
    rng = np.random.default_rng(seed)
    upper = rng.uniform(0.5, 1.05, 7) * np.exp(1j * rng.uniform(0.02, 3.1, 7))
    poles = np.r_[upper, upper.conj(), rng.uniform(-1, 1, 2)]
    found = poles_of(-np.poly(poles).real[None, 1:])[0]
    assert abs(found[:, None] - poles).min(axis=0).max() < 1e-7
