"""What phones, browsers and cameras save, against the sound that was encoded."""

import io
import pickle
import warnings

import av
import numpy as np
import pytest
import soundfile
import soxr
from scipy.signal import correlate

import tvar_nb as tv
from tvar_nb.analysis.inputs.opening import open_recording
from tvar_nb.audio import opening

SPEECH = tv.synthesize("_ a t ai u _", whispered=True).samples
RATE = 16000


class Pipe(io.BytesIO):
    """A file in which an encoder cannot go back to fill in the header."""

    def seekable(self):
        return False


def encoded(container, codec, rate=48000, *, tracks=1, file=None, options=None, title=""):
    file = file or io.BytesIO()
    samples = soxr.resample(SPEECH, RATE, rate).astype(np.float32)[None]
    with av.open(file, "w", format=container, options=options) as out:
        out.metadata["title"] = title
        streams = [out.add_stream(codec, rate=rate, layout="mono", bit_rate=64000) for _ in range(tracks)]
        for stream in streams:
            frame = av.AudioFrame.from_ndarray(samples, format="flt", layout="mono")
            frame.sample_rate, frame.pts = rate, 0
            out.mux([*stream.encode(frame), *stream.encode(None)])
    return file.getvalue()


def saved(path, data):
    path.write_bytes(data)
    return path


def lag(samples):
    return (correlate(samples[: len(SPEECH) + 3000], SPEECH).argmax() - len(SPEECH) + 1) / RATE


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("name", "container", "codec", "rate"),
    [
        ("memo.m4a", "ipod", "aac", 44100),
        ("lossless.m4a", "ipod", "alac", 16000),
        ("clip.MP4", "mp4", "aac", 48000),
        ("clip.mov", "mov", "pcm_s24le", 48000),
        ("browser.webm", "webm", "libopus", 48000),
        ("narrow.webm", "webm", "libopus", 16000),
        ("message.opus", "opus", "libopus", 48000),
        ("misnamed.wav", "ipod", "aac", 48000),
    ],
)
def test_the_sound_lies_where_it_was_before_encoding(tmp_path, name, container, codec, rate):
    samples = tv.read_samples(saved(tmp_path / name, encoded(container, codec, rate)), rate=RATE)
    assert abs(lag(samples)) <= 1 / RATE and len(samples) / RATE == pytest.approx(1.8, abs=0.03)


@pytest.mark.parametrize(
    ("container", "codec", "options"),
    [("adts", "aac", None), ("asf", "wmav2", None), ("mp4", "aac", {"movflags": "frag_keyframe+empty_moov"})],
)
def test_a_file_that_does_not_say_where_it_starts_draws_a_warning(tmp_path, container, codec, options):
    with pytest.warns(tv.TvarWarning, match="does not say where its sound starts"):
        samples = tv.read_samples(
            saved(tmp_path / "take.aac", encoded(container, codec, 44100, options=options)), rate=RATE
        )
    assert 0 < abs(lag(samples)) < 0.1


def flac_that_claims_half_a_second():
    data = bytearray(encoded("flac", "flac", RATE))
    data[22:26] = (RATE // 2).to_bytes(4, "big")
    return data


@pytest.mark.filterwarnings("ignore:.*is an MP3 file")
@pytest.mark.parametrize(
    ("name", "data", "seconds"),
    [
        ("joined.mp3", lambda: encoded("mp3", "libmp3lame", 44100) * 3, 5.4),
        ("chained.opus", lambda: encoded("opus", "libopus") + encoded("opus", "libopus"), 3.6),
        ("streamed.webm", lambda: encoded("webm", "libopus", file=Pipe()), 1.8),
        ("streamed.flac", lambda: encoded("flac", "flac", file=Pipe()), 1.8),
        ("short.flac", flac_that_claims_half_a_second, 1.8),
    ],
)
def test_a_compressed_file_is_read_to_its_real_end(tmp_path, name, data, seconds):
    assert open_recording(saved(tmp_path / name, data())).xmax == pytest.approx(seconds, abs=0.15)


def test_a_long_file_stays_out_of_memory_and_survives_pickling(tmp_path, monkeypatch):
    path = saved(tmp_path / "take.m4a", encoded("ipod", "aac"))
    held = open_recording(path).read(RATE, start=0.5, end=1)[0]
    monkeypatch.setattr(opening, "MOST_HELD", 1000)
    data = pickle.dumps(open_recording(path))
    np.testing.assert_allclose(pickle.loads(data).read(RATE, start=0.5, end=1)[0], held, atol=1e-6)
    assert len(data) < 2000


def test_damage_is_named_and_moves_nothing(tmp_path):
    data = encoded("ipod", "aac")
    with pytest.warns(tv.TvarWarning, match=r"is damaged at 0\.\d+ s"):
        samples = tv.read_samples(
            saved(tmp_path / "a.m4a", data[:3000] + bytes(900) + data[3900:]), rate=RATE
        )
    assert abs(lag(samples)) <= 1 / RATE
    with pytest.warns(tv.TvarWarning, match="is truncated"):
        open_recording(saved(tmp_path / "b.webm", encoded("webm", "libopus")[:6000]))
    with pytest.warns(tv.TvarWarning, match="has 2 sound tracks"):
        open_recording(saved(tmp_path / "c.mp4", encoded("mp4", "aac", tracks=2)))
    with pytest.raises(tv.TvarError, match="index is missing"):
        open_recording(saved(tmp_path / "d.m4a", data[:5000]))


def test_a_playlist_opens_no_other_file(tmp_path):
    soundfile.write(tmp_path / "other.wav", SPEECH, RATE)
    with pytest.raises(tv.TvarError, match="is not audio that can be read"):
        open_recording(saved(tmp_path / "list.m4a", b"ffconcat version 1.0\nfile other.wav\n"))


@pytest.mark.parametrize(
    ("rate", "channels", "words"),
    [(44, 1, "as 44 Hz"), (44_100_000, 1, "as 44100000 Hz"), (8000, 300, "has 300 channels")],
)
def test_an_impossible_header_is_refused_with_its_value(tmp_path, rate, channels, words):
    soundfile.write(tmp_path / "take.wav", np.zeros((100, channels)), rate)
    with pytest.raises(tv.TvarError, match=words):
        open_recording(tmp_path / "take.wav")


def test_a_folder_drops_no_recording_in_silence(tmp_path, command):
    corpus = tmp_path / "corpus"
    corpus.mkdir()
    soundfile.write(corpus / "take.wav", SPEECH, RATE)
    files = {
        "take.mp4": encoded("mp4", "aac"),
        "no ending": encoded("ipod", "aac"),
        "dictation.DS2": bytes(999),
    }
    for name, data in {**files, "notes.txt": b"x", "README": b"x"}.items():
        saved(corpus / name, data)
    with warnings.catch_warnings(action="default"):
        result = command("annotate", corpus, "--find", "boundaries", "--jobs", 1)
    assert result.exit_code == 1 and "Skipped dictation.DS2" in result.stderr and "1 of 4" in result.stderr
    assert {path.stem for path in tmp_path.glob("corpus_tvar/*.TextGrid")} == {
        "take",
        "take_mp4",
        "no ending",
    }


@pytest.mark.parametrize(("container", "codec"), [("ipod", "aac"), ("flac", "flac"), ("webm", "libopus")])
def test_a_title_that_is_not_utf_8_does_no_harm(tmp_path, container, codec):
    data = encoded(container, codec, title="caf#")
    assert data.count(b"caf#") == 1
    samples = tv.read_samples(saved(tmp_path / "take", data.replace(b"caf#", b"caf\xe9")), rate=RATE)
    assert abs(lag(samples)) <= 1 / RATE
