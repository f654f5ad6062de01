"""A tier "formant ceiling" gives single intervals a ceiling of their own."""

import os

import numpy as np
import pandas as pd
import pytest
import soundfile

import tvar_nb as tv

# A man, and then a child whose F2 lies beyond what his ceiling allows.
MAN, CHILD = tv.synthesize("a i"), tv.synthesize("ai", pitch=250, formant_scale=1.45)
SAMPLES = np.r_[MAN.samples, CHILD.samples]
GRID = tv.TextGrid.empty(0, 0.9).with_intervals("phones", [0, 0.3, 0.6], [0.3, 0.6, 0.9], ["a", "i", "ai"])
PICKED = GRID.with_intervals("formant ceiling", [0.6], [0.9], "7200 Hz")


@pytest.fixture
def take(tmp_path):
    (tmp_path / "corpus").mkdir()
    soundfile.write(path := tmp_path / "corpus" / "take.wav", SAMPLES, 16000)
    GRID.save(path.with_suffix(".TextGrid"))
    return path


def test_an_interval_is_tracked_as_under_its_ceiling_and_the_rest_as_before(take):
    low, high = (tv.track_formants(take, ceiling=hertz).sample(GRID, "phones").F2 for hertz in (4500, 7200))
    tracks = tv.track_formants(take, ceiling=4500, ceilings_from=PICKED)
    assert abs(low - high)[6:].max() > 300
    assert tracks.sample(GRID, "phones").F2.tolist() == pytest.approx([*low[:6], *high[6:]], abs=1)
    assert "1 interval under a picked ceiling" in repr(tracks)
    assert tracks.settings["picked_ceilings"] == [[0.6, 0.9, 7200]]


def test_movement_is_measured_under_it_too(take):
    low, high = (tv.measure_movement(take, GRID, "phones", ceiling=hertz).F2_change for hertz in (5200, 7200))
    mixed = tv.measure_movement(take, PICKED, "phones", ceiling=5200).F2_change
    assert abs(low[2] - high[2]) > 100
    assert mixed.tolist() == pytest.approx([*low[:2], high[2]], abs=5)
    changes = tv.detect_movement(take, ceiling=4500, ceilings_from=PICKED).changes
    assert changes[-1, 1] == pytest.approx(1.45 * 1150, rel=0.2)


@pytest.mark.parametrize("label", ["high", "45", "nan"])
def test_a_label_that_is_no_ceiling_is_named(take, label):
    with pytest.raises(tv.TvarError, match=rf"'{label}' at 0\.600 s in tier 'formant ceiling'"):
        tv.track_formants(take, ceilings_from=GRID.with_intervals("formant ceiling", [0.6], [0.9], label))


@pytest.mark.parametrize("name", ["take.TextGrid", "take_tvar.TextGrid"])
def test_a_corpus_run_takes_up_a_ceiling_picked_since_the_last(take, name):
    def last_f2():
        report = tv.annotate(take.parent, find="formants", tier="phones", ceiling=4500)
        return pd.read_csv(report.tables["vowels"], sep="\t").F2.iloc[-1]

    wanted = tv.track_formants(take, ceiling=7200).sample(GRID, "phones").F2.iloc[-1]
    assert abs(last_f2() - wanted) > 300
    PICKED.save(take.with_name(name))
    assert last_f2() == pytest.approx(wanted, abs=5)


@pytest.mark.parametrize("own_is_newer", [False, True])
def test_the_users_own_pick_counts_and_the_other_outlasts_a_run_that_replaces_the_editors_copy(
    take, own_is_newer
):
    copy, own = take.with_name("take_tvar.TextGrid"), take.with_suffix(".TextGrid")
    PICKED.save(copy)
    GRID.with_intervals("formant ceiling", [0.6], [0.9], "6800").save(own)
    os.utime(copy if own_is_newer else own, (1e9, 1e9))
    (outcome,) = tv.annotate(take, find="movement,formants", replace=True).outcomes
    assert "under a picked ceiling" in " ".join(outcome.summary)
    assert tv.read_textgrid(copy).tier("formant ceiling").labels == ("", "7200 Hz")
    tracks = tv.widgets.FormantDashboard(take).tracks
    assert tracks.settings["picked_ceilings"] == [[0.6, 0.9, 6800]]
