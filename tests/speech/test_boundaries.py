import numpy as np
import pytest
import soundfile
import soxr
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from tvar_nb.speech import boundaries
from tvar_nb.speech.boundaries import RATE, find_boundaries, threshold
from tvar_nb.speech.scoring import BoundaryScore, score_boundaries
from tvar_nb.support.errors import TvarError

VOWELS = [(700, 1200, 2500), (300, 2250, 3000), (350, 850, 2300), (550, 1800, 2500)]


def vowel(formants, seconds, pitch, seed=0):
    """A steady vowel of unit power; a whisper if `pitch` is 0."""
    length = round(seconds * RATE) + 800
    source = np.random.default_rng(seed).standard_normal(length)
    if pitch:
        source = 0.003 * source + (np.arange(length) % round(RATE / pitch) == 0)
    poles = 0.98 * np.exp(2j * np.pi * np.array(formants) / RATE)
    x = lfilter([1], np.poly(np.r_[poles, poles.conj()]).real, source)[800:]
    return x / x.std()


def sequence(pitch, count=8):
    """Vowels of random lengths, and the times between them."""
    lengths = np.random.default_rng(0).uniform(0.07, 0.3, count).round(3)
    parts = [vowel(VOWELS[k % 4], length, pitch, k) for k, length in enumerate(lengths)]
    return np.concatenate(parts), lengths.cumsum()[:-1]


def marks(x, sensitivity=0.5):
    times, strengths = find_boundaries(x)
    return times[strengths >= threshold(sensitivity)]


@pytest.mark.parametrize("pitch", [0, 100, 220])
def test_each_change_gets_one_mark_where_it_is(pitch):
    x, changes = sequence(pitch)
    assert marks(x) == pytest.approx(changes, abs=0.008)
    assert abs((marks(x) - changes).mean()) < 0.003


@pytest.mark.parametrize("seconds", [0.3, 6])
@pytest.mark.parametrize("noise", [0, 1e-3])
def test_a_held_vowel_is_marked_at_its_ends_only(seconds, noise):
    x = np.pad(vowel(VOWELS[0], seconds, 120), 4 * RATE)
    x += noise * np.random.default_rng(0).standard_normal(len(x))
    assert marks(x) == pytest.approx([4, 4 + seconds], abs=0.01)


@pytest.mark.parametrize(
    "x",
    [
        np.zeros(RATE),
        soxr.resample(np.full(44100, 0.3), 44100, RATE),
        np.sin(0.1 * np.arange(RATE)),
        np.random.default_rng(0).standard_normal(30 * RATE),
        *(vowel(VOWELS[0], 5, pitch) for pitch in (0, 50, 100, 400)),
    ],
    ids=["silence", "offset", "tone", "noise", "whisper", "50 Hz", "100 Hz", "400 Hz"],
)
def test_steady_sounds_get_no_marks(x):
    assert len(marks(x)) == 0


@pytest.mark.parametrize(("gain", "offset"), [(1e-15, 0), (1e15, 0), (-1, 0), (1, 1)])
def test_level_polarity_and_offset_change_no_mark(gain, offset):
    x, _ = sequence(120)
    assert marks((gain * x + offset).astype(np.float32)) == pytest.approx(marks(x))


def test_a_quiet_passage_is_judged_by_its_own_level():
    x, changes = sequence(120, 24)
    found = marks(np.r_[1000 * x, np.zeros(2 * RATE), x]) - len(x) / RATE - 2
    assert found[found > 0.02] == pytest.approx(changes, abs=0.01)


def test_results_do_not_depend_on_blocks(monkeypatch):
    x, _ = sequence(0, 60)
    x *= np.geomspace(1, 1e-3, len(x))
    whole = find_boundaries(x)
    monkeypatch.setattr(boundaries, "BLOCK", 17 * boundaries.CELL)
    cut = find_boundaries(x)
    np.testing.assert_array_equal(cut.times, whole.times)
    np.testing.assert_allclose(cut.strengths, whole.strengths, atol=1e-4)


@given(st.integers(0, 4000), st.floats(0, 4))
def test_candidates_are_ordered_and_inside_any_signal(length, gate):
    x = np.random.default_rng(length).standard_normal(length)
    times, strengths = find_boundaries(x * (x > gate))
    assert (np.diff(np.r_[0, times, max(length, 1) / RATE]) > 0).all()
    assert len(strengths) == len(times)
    assert (np.isfinite(strengths) & (strengths >= 0)).all()


def test_more_sensitivity_asks_for_less_strength():
    assert threshold(0) > threshold(0.25) > threshold() > threshold(1) > 0
    with pytest.raises(TvarError, match="sensitivity must be from 0 to 1"):
        threshold(50)


def test_phone_boundaries_of_real_speech(corpora):
    counts = np.zeros(3, int)
    for path in sorted((corpora / "phones").glob("*/*.flac")):
        truth = np.loadtxt(path.with_suffix(".tsv"), skiprows=2, usecols=0)
        score = score_boundaries(truth, marks(soundfile.read(path)[0]))
        counts += score.hits, score.expected, score.marked
    total = BoundaryScore.from_counts(*counts)
    assert total.f1 >= 0.81
    assert total.r_value >= 0.83
