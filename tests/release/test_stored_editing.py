"""What the editor of release 0.2.0 left beside a synthetic "a ai u i" opens whole.

Saved: the closure at 0.0546 s deleted, "a" relabelled "ɑ", and the boundary at 0.3 s moved to 0.31 s. Then
Praat relabelled the word in the user's own TextGrid. Only in the draft: the closure at 0.3726 s deleted,
"i" relabelled "iː", and a boundary mark added at 0.07 s.
"""

import os
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import tvar_nb as tv

pytestmark = pytest.mark.filterwarnings("error::tvar_nb.TvarWarning")


@pytest.fixture(params=["take.TextGrid", "take_tvar.TextGrid"])
def folder(request, tmp_path, home):
    """Copying a folder changes its dates, so either file may be the older."""
    folder = shutil.copytree(Path(__file__).parent / "0.2.0" / "editor", tmp_path / "editor")
    os.utime(folder / request.param, (1e9, 1e9))
    return folder


def opened_and_saved(folder):
    tv.widgets.GlottalDashboard(folder / "take.flac").save(folder / "seen.TextGrid")
    return tv.read_textgrid(folder / "seen.TextGrid")


def has_closure(grid, time):
    return bool(np.any(abs(grid.tier("glottal closures").times - time) < 0.001))


def test_saved_and_unsaved_corrections_are_all_there(folder):
    grid = opened_and_saved(folder)
    assert grid.tier("words").labels == ("praat",)
    assert grid.tier("phones").labels == ("ɑ", "ai", "u", "iː") and grid.tier("phones").starts[2] == 0.31
    assert [has_closure(grid, time) for time in (0.0546, 0.0636, 0.3726)] == [False, True, False]
    assert 0.07 in grid.tier("boundaries").times


def test_without_the_draft_the_saved_ones_are(folder):
    (draft,) = folder.glob(".tvar-nb-drafts/*.TextGrid")
    draft.unlink()
    grid = opened_and_saved(folder)
    assert grid.tier("words").labels == ("praat",)
    assert grid.tier("phones").labels == ("ɑ", "ai", "u", "i") and grid.tier("phones").starts[2] == 0.31
    assert [has_closure(grid, time) for time in (0.0546, 0.3726)] == [False, True]


def test_a_run_takes_them_all_into_its_tables(folder):
    with pytest.warns(tv.TvarWarning) as warned:
        report = tv.annotate(folder / "take.flac", find="glottal,formants", tier="phones", shares=[0.5])
    assert any("unsaved corrections are used" in str(each.message) for each in warned)
    tables = report.tables
    vowels, cycles = (pd.read_csv(tables[name], sep="\t") for name in ("vowels", "glottal_cycles"))
    assert (
        vowels.label.tolist() == ["ɑ", "ai", "u", "iː"]
        and set(vowels.word) == {"praat"}
        and vowels.start[2] == 0.31
    )
    assert cycles.closure[cycles.corrected].tolist() == pytest.approx([0.0455, 0.3635], abs=0.001)
    assert 0.07 in opened_and_saved(folder).tier("boundaries").times
