"""A recording is known again after what people do to files, and is not taken for another."""

import numpy as np
import pytest
import soundfile
import soxr

import tvar_nb as tv
from tvar_nb.audio.identity import SoundIdentity
from tvar_nb.audio.opening import from_file

pytestmark = pytest.mark.filterwarnings("ignore:.*MP3")
RATE = 16000


def bleeped(x):
    return np.where(abs(np.arange(len(x)) - len(x) / 3) < RATE / 20, 0, x)


SAME = {
    "renamed.wav": lambda x: (x, RATE),
    "lossless.flac": lambda x: (x, RATE),
    "lossy.mp3": lambda x: (x, RATE),
    "lossy.ogg": lambda x: (x, RATE),
    "resampled.wav": lambda x: (soxr.resample(x, RATE, 44100), 44100),
    "telephone rate.wav": lambda x: (soxr.resample(x, RATE, 8000), 8000),
    "quiet and inverted.wav": lambda x: (-0.3 * x, RATE),
    "second channel.wav": lambda x: (np.c_[0 * x, x], RATE),
    "bleeped.wav": lambda x: (bleeped(x), RATE),
}
OTHER = {
    "trimmed.wav": lambda x: (x[RATE // 20 :], RATE),
    "shifted by 2 ms.wav": lambda x: (np.roll(x, 32), RATE),
    "cut in the middle.wav": lambda x: (np.delete(x, len(x) // 2 + np.arange(500)), RATE),
    "backwards.wav": lambda x: (x[::-1], RATE),
    "silent.wav": lambda x: (0 * x, RATE),
}


def is_known_as(name, x, folder):
    soundfile.write(first := folder / "take.wav", x, RATE)
    soundfile.write(second := folder / name, *(SAME | OTHER)[name](x))
    return SoundIdentity.of(first, from_file(first)).is_in(second, from_file(second))


@pytest.mark.parametrize("name", SAME | OTHER)
def test_synthetic_speech(name, tmp_path):
    assert is_known_as(name, 0.5 * tv.synthesize("a ai u e").samples, tmp_path) == (name in SAME)


@pytest.mark.parametrize("name", SAME | OTHER)
def test_real_sentences(name, tmp_path, corpora):
    sentences = (soundfile.read(path)[0] for path in sorted(corpora.glob("phones/*/*.flac"))[::5])
    assert {is_known_as(name, x, tmp_path) for x in sentences} == {name in SAME}


@pytest.mark.parametrize("samples", [1, 50, RATE])
def test_silence_is_known_only_by_its_bytes(samples, tmp_path):
    assert is_known_as("renamed.wav", np.zeros(samples), tmp_path)
    assert not is_known_as("lossless.flac", np.zeros(samples), tmp_path)
