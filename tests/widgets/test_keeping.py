"""No correction is lost: drafts, saving, resuming, and files that change meanwhile."""

import os
import shutil
from pathlib import Path

import numpy as np
import parselmouth
import pytest
import soundfile

import tvar_nb as tv

DRAFTS, COPY, OWN = Path(".tvar-nb-drafts"), Path("take_tvar.TextGrid"), Path("take.TextGrid")


@pytest.fixture
def sitting(opens, take):
    """Opens the recording on its boundaries, as running the cell does."""
    return lambda *textgrid, **settings: opens("Formant", take, *textgrid, detector="boundaries", **settings)


def add(user, time):
    user.corrects("boundaries", "add", time, time)


def in_praat(path, *command):
    grid = parselmouth.read(str(path))
    parselmouth.praat.call(grid, *command)
    grid.save(str(path))


@pytest.mark.parametrize("seed", range(6))
def test_whatever_was_done_is_there_in_the_next_sitting(opens, take, seed):
    rng, board, original = np.random.default_rng(seed), ["Formant", "Glottal"][seed % 2], OWN.read_bytes()

    def sit():
        user = opens(board, take)
        user.dashboard.show(0, 1.2)
        return user

    def seen(user):
        return {tier["name"]: user.tier(tier["name"]) for tier in user.frame["tiers"]}

    user, done = sit(), 0
    for _ in range(50):
        tier = user.frame["tiers"][rng.integers(len(user.frame["tiers"]))]
        mark, time = float(rng.choice(user.marks(tier["name"]) or [0.5])), rng.uniform(0, 1.1)
        deeds = [
            ("add", [time, time]),
            ("add", [time, time + 0.04]),
            ("move", [mark, mark + rng.uniform(-0.003, 0.003)]),
            ("delete", [mark]),
            ("clear", [time, time + 0.05]),
            ("label", [mark, "ʕ “a”"]),
        ]
        if (choice := rng.integers(9)) < len(deeds):
            user.tries("correct", tier=tier["key"], deed=deeds[choice][0], values=deeds[choice][1])
            done += not user.frame["failed"]
        elif choice == 6:
            user.tries("travel", back=bool(rng.random() < 0.7))
        elif choice == 7:
            user.asks("save", path=COPY.name)
        before, again = seen(user), sit()
        assert seen(again) == before
        user = again if choice == 8 else user
    assert done > 10 and OWN.read_bytes() == original


def test_a_draft_opens_in_praat_and_goes_when_its_work_is_saved(sitting):
    add(user := sitting(sensitivity=0.9), 0.1)
    marks = user.marks("boundaries")
    assert user.frame["status"]["kind"] == "draft"
    user = sitting(sensitivity=0.1)
    assert user.marks("boundaries") == marks and "Resumed your unsaved corrections" in user.said
    (draft,) = DRAFTS.iterdir()
    assert parselmouth.praat.call(parselmouth.read(str(draft)), "Get number of points", 1) == len(marks)
    user.asks("save", path="elsewhere.TextGrid")
    assert sitting().marks("boundaries") == marks
    user.asks("save", path=COPY.name)
    user = sitting()
    assert user.marks("boundaries") == marks and COPY.name in user.said and not DRAFTS.exists()


def test_a_second_sitting_adds_to_the_first(sitting, opens, take):
    for time in 0.1, 0.2:
        add(user := sitting(), time)
        user.asks("save", path=COPY.name)
    opens("Glottal", take).asks("save", path=COPY.name)
    saved = tv.read_textgrid(COPY)
    assert saved.tier("boundaries").times[:2].tolist() == [0.1, 0.2] and len(
        saved.tier("glottal closures").times
    )


def test_undo_after_save_is_not_saved(sitting):
    add(user := sitting(), 0.1)
    user.asks("save", path=COPY.name)
    assert user.frame["status"]["text"] == "Saved"
    user.asks("travel", back=True)
    assert user.frame["status"]["kind"] == "draft" and 0.1 not in sitting().marks("boundaries")
    user.asks("save", path=COPY.name)
    assert 0.1 not in tv.read_textgrid(COPY).tier("boundaries").times


def test_a_second_save_keeps_the_other_detectors_marks(sitting):
    add(user := sitting(), 0.1)
    user.dashboard.save("out.TextGrid")
    user.dashboard.set(detector="changes")
    user.dashboard.save("out.TextGrid")
    saved = tv.read_textgrid("out.TextGrid")
    assert saved.tier(2).times[0] == 0.1 and [tier.name for tier in saved.tiers[1:]] == [
        "boundaries",
        "formant changes",
    ]


def test_saving_replaces_only_its_own_file_unasked(sitting):
    original, user = OWN.read_bytes(), sitting()
    assert (
        "is the TextGrid that you opened" in user.tries("save", path=OWN.name)
        and OWN.read_bytes() == original
    )
    with pytest.raises(tv.TvarError, match=r"must end in \.TextGrid"):
        user.dashboard.save("take.wav", replace=True)
    user.dashboard.save(OWN, replace=True)
    assert Path("take.TextGrid.bak").read_bytes() == original
    user.dashboard.save(OWN)
    OWN.write_bytes(original)  # As if corrected in Praat meanwhile.
    with pytest.raises(tv.TvarError, match="exists"):
        user.dashboard.save(OWN)


def test_annotates_marks_are_resumed_and_settings_spare_those_corrected_in_praat(sitting, take):
    tv.annotate(take, find="boundaries")
    in_praat(COPY, "Insert point", 2, 0.1, "mine")
    user = sitting()
    user.dashboard.set(sensitivity=0)
    assert user.marks("boundaries") == [0.1, *tv.detect_boundaries(take, sensitivity=0).times]
    assert user.tier("boundaries")[2][0] == "mine"
    user.dashboard.detect_afresh()
    assert 0.1 not in user.marks("boundaries")
    user.asks("travel", back=True)
    assert 0.1 in user.marks("boundaries")


def test_detecting_afresh_in_a_selection_spares_the_rest(sitting):
    user = sitting()
    for time in 0.1, 1.1:
        add(user, time)
    user.looks(selection=[0, 0.5])
    user.asks("afresh", tier="boundaries")
    assert {0.1, 1.1} & set(sitting().marks("boundaries")) == {1.1}


def test_corrections_that_are_given_up_stay_in_a_backup(sitting):
    add(user := sitting(), 0.1)
    user.asks("save", path=COPY.name)
    add(user, 0.2)
    user.dashboard.detect_afresh()
    user.asks("save", path=COPY.name)
    (draft,) = DRAFTS.glob("*.bak")
    assert (
        0.2 in tv.read_textgrid(draft).tier(1).times and 0.1 in tv.read_textgrid(f"{COPY}.bak").tier(2).times
    )


def test_two_editors_of_one_recording_both_count(sitting):
    one, other = sitting(), sitting()
    for user, time in (one, 0.1), (other, 0.15), (one, 0.2):
        add(user, time)
        user.dashboard._state.document.files.draft.wait()
    other.asks("save", path=COPY.name)
    assert tv.read_textgrid(COPY).tier("boundaries").times[:3].tolist() == [0.1, 0.15, 0.2]


def test_labels_changed_in_praat_meanwhile_are_saved_with_the_marks(sitting):
    add(user := sitting(), 0.1)
    in_praat(OWN, "Set interval text", 1, 1, "new")
    user.asks("save", path=COPY.name)
    saved = tv.read_textgrid(COPY)
    assert saved.tier(1).labels[0] == "new" and saved.tier(2).times[0] == 0.1


def test_a_tier_changed_both_here_and_in_praat_is_kept_twice(sitting):
    user = sitting()
    user.corrects(0, "label", user.marks("phones")[0], "here")
    in_praat(OWN, "Set interval text", 1, 2, "there")
    assert "Both are kept" in user.asks("check")
    user.asks("save", path=COPY.name)
    saved = tv.read_textgrid(COPY)
    assert (saved.tier("phones").labels[0], saved.tier("phones (changed elsewhere)").labels[1]) == (
        "here",
        "there",
    )


def test_labels_changed_in_praat_since_the_last_save_win_with_a_warning(sitting):
    add(user := sitting(), 0.1)
    user.asks("save", path=COPY.name)
    os.utime(COPY, (1e9, 1e9))
    in_praat(OWN, "Set interval text", 1, 1, "new")
    with pytest.warns(tv.TvarWarning, match="'phones' differs"):
        user = sitting()
    assert user.tier("phones")[2][0] == "new" and user.marks("boundaries")[0] == 0.1


def test_a_tier_of_our_name_but_another_kind_gives_way_only_when_asked(sitting):
    tv.read_textgrid(OWN).with_intervals("boundaries", [0.1], [0.2], "mine").save(OWN)
    user = sitting()
    assert "cannot resume" in user.tries("save", path=COPY.name) and not COPY.exists()
    offer = user.frame["messages"][0]["button"]
    user.asks(offer["kind"], **offer["arguments"])
    assert len(tv.read_textgrid(COPY).tier("boundaries").times)


def test_a_copy_that_cannot_be_read_is_not_written_over(sitting):
    COPY.write_text("weeks of work, damaged", encoding="utf-8")
    with pytest.warns(tv.TvarWarning, match="not resumed"):
        user = sitting()
    assert "may hold other corrections" in user.tries("save", path=COPY.name)


def test_a_damaged_draft_is_set_aside(sitting):
    add(user := sitting(), 0.1)
    user.dashboard._state.document.files.draft.wait()
    (draft,) = DRAFTS.iterdir()
    draft.write_bytes(damaged := draft.read_bytes()[:150])
    with pytest.warns(tv.TvarWarning, match="draft is not resumed"):
        add(sitting(), 0.2)
    assert Path(f"{draft}.bak").read_bytes() == damaged


def test_a_draft_that_vanishes_is_written_again(sitting):
    add(user := sitting(), 0.1)
    user.dashboard._state.document.files.draft.wait()
    shutil.rmtree(DRAFTS)
    add(user, 0.2)
    assert sitting().marks("boundaries")[:2] == [0.1, 0.2]


def test_where_the_folder_cannot_be_written_the_draft_goes_home(sitting, home):
    DRAFTS.write_text("in the way", encoding="utf-8")
    add(sitting(), 0.1)
    user = sitting()
    assert user.marks("boundaries")[0] == 0.1
    shutil.rmtree(home / DRAFTS)
    (home / DRAFTS).write_text("in the way", encoding="utf-8")
    add(user, 0.2)
    assert user.frame["status"]["kind"] == "unsafe" and "kept nowhere else" in user.tries(
        "open", path="take.wav"
    )


def test_sounds_from_memory_have_a_draft_each(opens, take):
    one, other = (tv.synthesize(phones).samples for phones in ("a i", "u a"))
    add(opens("Formant", one, sampling_frequency=16000, detector="boundaries"), 0.1)
    for x, resumed in (one, True), (other, False):
        assert (
            0.1 in opens("Formant", x, sampling_frequency=16000, detector="boundaries").marks("boundaries")
        ) == resumed


def test_opening_another_recording_leaves_the_work_waiting(sitting):
    soundfile.write("other.wav", tv.synthesize().samples, 16000)
    add(user := sitting(), 0.1)
    assert "wait in their draft" in user.asks("open", path='"other.wav"') and 0.1 not in user.marks(
        "boundaries"
    )
    assert "Resumed" in user.asks("open", path="take.wav") and user.marks("boundaries")[0] == 0.1


def test_odd_textgrids_keep_their_tiers_through_an_edit_and_a_draft(corpora, opens, take):
    checked = 0
    for number, path in enumerate(sorted(corpora.glob("textgrids/**/*.TextGrid"))):
        try:
            grid = tv.read_textgrid(path)
        except tv.TvarError:
            continue
        if grid.xmin or not (0.1 < grid.xmax < 6 and grid.tiers and grid.tiers[0].labels):
            continue
        soundfile.write(sound := f"{number}.wav", np.zeros(round(8000 * grid.xmax)), 8000)
        shutil.copy(path, f"{number}.TextGrid")
        opens("Formant", sound).corrects(0, "label", float(grid.tiers[0].columns[0][-1]), "ǂ")
        opens("Formant", sound).dashboard.save(f"{number}_tvar.TextGrid")
        saved = tv.read_textgrid(f"{number}_tvar.TextGrid").tiers
        assert [tier.labels for tier in saved[: len(grid.tiers)]] == [
            (*grid.tiers[0].labels[:-1], "ǂ"),
            *(tier.labels for tier in grid.tiers[1:]),
        ]
        for old, new in zip(grid.tiers, saved, strict=False):
            np.testing.assert_array_equal(old.columns, new.columns)
        checked += 1
    assert checked > 15
