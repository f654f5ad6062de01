"""Corrections and saving, on the state alone."""

from pathlib import Path

import numpy as np
import pytest
import soundfile

import tvar_nb as tv
from tvar_nb.widgets.corrections import apply
from tvar_nb.widgets.formant_state import FormantState
from tvar_nb.widgets.source import open_source
from tvar_nb.widgets.uploads import Uploads


@pytest.fixture
def state(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    speech = tv.synthesize("a i u e")
    soundfile.write("take.wav", speech.samples, 16000)
    speech.textgrid.save("take.TextGrid")
    state = FormantState(open_source("take.wav", None, None, None))
    state.set(detector="boundaries")
    return state


def test_corrections_reach_the_result_the_python_and_the_file(state):
    first, second, third = state.result.times
    state.move_mark(first + 0.001, 0.25)
    state.pick_mark(second)
    state.delete_mark()
    state.save("out.TextGrid", replace=False)
    names = {}
    exec(state.code(), names)
    saved = tv.read_textgrid("out.TextGrid")
    for times in state.result.times, names["result"].times, saved.tier("boundaries").times:
        np.testing.assert_allclose(times, [0.25, third])
    assert saved.tiers[0].labels == ("a", "i", "u", "e")
    state.undo()
    assert len(state.result.times) == 3


def test_corrections_outlast_other_settings_and_stay_with_their_detector(state):
    first = state.result.times[0]
    state.move_mark(first, 0.25)
    state.set(detector="changes")
    np.testing.assert_array_equal(state.result.times, tv.detect_formant_changes("take.wav").times)
    state.pick_mark(state.result.times[0])
    state.delete_mark()
    state.set(window_length=0.021)
    assert "1 waiting" in state.summary()
    state.set(detector="boundaries")
    assert state.result.times[0] == 0.25


def test_unsaved_corrections_are_given_up_only_when_asked_twice(state):
    other = open_source(tv.synthesize(), None, None, None)
    for to in 0.25, 0.22:
        state.move_mark(state.result.times[0], to)
        with pytest.raises(tv.TvarError, match="not saved"):
            state.open(other)
    state.open(other)
    assert state.source is other and not state.corrections.unsaved()


def test_a_recording_that_cannot_be_analysed_leaves_the_open_one(state):
    state.set(detector="changes")
    with pytest.raises(tv.TvarError, match="too short"):
        state.open(open_source(np.ones(90), None, 16000, None))
    assert state.source.recording.name == "take.wav" and len(state.result.times)


def test_a_second_save_loses_no_correction_of_the_first(state):
    state.move_mark(state.result.times[0], 0.25)
    state.save("out.TextGrid", replace=False)
    state.set(detector="changes")
    state.pick_mark(state.result.times[0])
    state.delete_mark()
    state.save("out.TextGrid", replace=False)
    saved = tv.read_textgrid("out.TextGrid")
    assert saved.tier("boundaries").times[0] == 0.25 and len(saved.tier("formant changes").times)
    state.set(window_length=0.021)
    with pytest.raises(tv.TvarError, match="other corrections"):
        state.save("out.TextGrid", replace=False)


def test_saving_replaces_only_its_own_file_unasked(state):
    original = Path("take.TextGrid").read_bytes()
    with pytest.raises(tv.TvarError, match="exists"):
        state.save("take.TextGrid", replace=False)
    with pytest.raises(tv.TvarError, match=r"must end in \.TextGrid"):
        state.save("take.wav", replace=True)
    state.save("take.TextGrid", replace=True)
    assert Path("take.TextGrid.bak").read_bytes() == original
    state.save("take.TextGrid", replace=False)
    Path("take.TextGrid").write_bytes(original)  # As if corrected in Praat meanwhile.
    with pytest.raises(tv.TvarError, match="exists"):
        state.save("take.TextGrid", replace=False)


def test_an_upload_never_replaces_a_different_file(state):
    uploads, stored = Uploads(), []
    for pieces in [b"ab", b"c"], [b"abc"], [b"other"]:
        for piece in pieces:
            uploads.add("C:\\data\\take.wav", piece)
        stored.append(uploads.store()[0])
    assert stored == [Path("uploads/take.wav"), Path("uploads/take.wav"), Path("uploads/2/take.wav")]
    assert stored[0].read_bytes() == b"abc"


def test_a_move_waits_while_other_settings_put_a_mark_in_its_way(state):
    state.set(detector="changes", false_alarm=0.5)
    crowded = state.result.times
    state.set(false_alarm=0.001)
    sparse = state.result.times
    shared = np.intersect1d(crowded, sparse)[-1]
    beyond = crowded[crowded > shared][0] + 0.002
    state.move_mark(shared, beyond)
    state.set(false_alarm=0.5)
    np.testing.assert_array_equal(state.result.times, crowded)
    assert "1 waiting" in state.summary()
    state.set(false_alarm=0.001)
    assert abs(state.result.times - beyond).min() < 1e-6


def test_a_deletion_never_takes_a_mark_that_only_lies_near():
    marks = tv.detect_boundaries(tv.synthesize("a i u"))
    kept, applied = apply(marks, [(marks.times[0] + 0.001, None)])
    assert not applied and kept.times.tolist() == marks.times.tolist()
