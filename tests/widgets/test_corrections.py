"""Corrections and saving, on the state alone."""

from pathlib import Path

import numpy as np
import pytest
import soundfile
from tvar_nb.widgets.formant_state import FormantState
from tvar_nb.widgets.source import open_source
from tvar_nb.widgets.uploads import Uploads

import tvar_nb as tv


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


def test_corrections_outlast_other_settings_and_guard_against_opening(state):
    state.move_mark(state.result.times[0], 0.25)
    state.set(detector="changes")
    assert "1 wait" in state.summary()
    state.set(detector="boundaries")
    assert state.result.times[0] == 0.25
    other = open_source(tv.synthesize(), None, None, None)
    with pytest.raises(tv.TvarError, match="not saved"):
        state.open(other)
    state.open(other)
    assert state.source is other and not state.edits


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
