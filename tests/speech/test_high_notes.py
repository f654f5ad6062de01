"""Voices above the pitch ceiling, from the microphone and from the EGG."""

import numpy as np
import pytest

import tvar_nb as tv


def note(pitch, vowel="a"):
    return tv.synthesize(vowel, pitch=pitch, formant_scale=1.2, duration=0.6, egg=True)


@pytest.mark.parametrize(
    ("pitch", "ceiling", "cure"),
    [
        (300, 200, "from 200 to 400 Hz"),
        (620, 500, "from 500 to 700 Hz"),
        (800, 500, "whatever"),
        (900, 1000, "whatever"),
    ],
)
def test_a_voice_that_is_too_high_draws_a_warning_with_its_pitch(pitch, ceiling, cure):
    with pytest.warns(tv.TvarWarning, match=cure) as said:
        tv.detect_glottal_instants(note(pitch), channel=1, pitch_ceiling=ceiling)
    assert int(str(said[0].message).split("about ")[1].split()[0]) == pytest.approx(pitch, rel=0.02)


@pytest.mark.filterwarnings("error::tvar_nb.TvarWarning")
@pytest.mark.parametrize(("pitch", "ceiling"), [(90, 500), (290, 500), (440, 500), (620, 700)])
@pytest.mark.parametrize("vowel", "aou")
def test_a_voice_under_the_ceiling_draws_none_though_a_formant_rings_above_it(vowel, pitch, ceiling):
    found = tv.detect_glottal_instants(note(pitch, vowel), channel=1, pitch_ceiling=ceiling)
    assert 1 / np.nanmedian(found.periods) == pytest.approx(pitch, rel=0.02)


@pytest.mark.parametrize("pitch", [110, 300, 450, 600, 800, 1000])
def test_the_egg_follows_a_held_note_and_finds_its_delay(pitch):
    speech = note(pitch)
    late = np.c_[np.roll(speech.samples, 10), speech.egg]
    found = tv.detect_egg_instants(late, sampling_frequency=16000, channel=1, egg_channel=2)
    assert tv.score_instants(speech.closures + 10 / 16000, found.closures).identification_rate > 0.98
    assert found.settings["delay"] == pytest.approx(10 / 16000, abs=1e-4)


def test_a_closure_in_two_steps_is_one_closure():
    phase = np.arange(16000) % 128  # 125 Hz, and steps 1.25 ms apart
    contact = np.interp(phase, [0, 4, 20, 24, 60, 75, 128], [0, 0.55, 0.55, 1, 0.8, 0, 0])
    found = tv.detect_egg_instants(contact, sampling_frequency=16000, egg_channel=1)
    np.testing.assert_allclose(np.diff(found.closures), 0.008, atol=1e-4)
