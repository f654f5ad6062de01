"""No correction is lost: drafts, saving, resuming, and files that change meanwhile."""

import shutil
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import nullcontext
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
        edits = [
            ("add", [time, time]),
            ("add", [time, time + 0.04]),
            ("move", [mark, mark + rng.uniform(-0.003, 0.003)]),
            ("delete", [mark]),
            ("clear", [time, time + 0.05]),
            ("label", [mark, "ʕ “a”"]),
        ]
        if (choice := rng.integers(9)) < len(edits):
            user.tries("correct", tier=tier["key"], edit=edits[choice][0], values=edits[choice][1])
            done += not user.frame["failed"]
        elif choice == 6:
            user.tries("undo" if rng.random() < 0.7 else "redo")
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
    (draft,) = DRAFTS.glob("*.TextGrid")
    assert parselmouth.praat.call(parselmouth.read(str(draft)), "Get number of points", 1) == len(marks)
    user.asks("save", path="elsewhere.TextGrid")
    assert sitting().marks("boundaries") == marks
    user.asks("save", path=COPY.name)
    user = sitting()
    assert (
        user.marks("boundaries") == marks and COPY.name in user.said and not list(DRAFTS.glob("*.TextGrid"))
    )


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
    user.asks("undo")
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


@pytest.mark.filterwarnings("error::tvar_nb.TvarWarning")
@pytest.mark.parametrize("is_remembered", [True, False])
def test_annotates_marks_are_resumed_and_settings_spare_those_corrected_in_praat(
    in_praat, sitting, take, is_remembered
):
    tv.annotate(take, find="boundaries")
    in_praat(COPY, "boundaries", "Insert point", 0.1, "mine")
    if not is_remembered:
        shutil.rmtree(DRAFTS)
    user = sitting()
    with nullcontext() if is_remembered else pytest.warns(tv.TvarWarning, match="count as corrected"):
        user.dashboard.set(sensitivity=0)
    assert user.marks("boundaries") == [0.1, *tv.detect_boundaries(take, sensitivity=0).times]
    assert user.tier("boundaries")[2][0] == "mine"
    user.dashboard.detect_afresh()
    assert 0.1 not in user.marks("boundaries")
    user.asks("undo")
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
        user.dashboard._state.document.storage.draft.wait()
    other.asks("save", path=COPY.name)
    assert tv.read_textgrid(COPY).tier("boundaries").times[:3].tolist() == [0.1, 0.15, 0.2]


def test_labels_changed_in_praat_meanwhile_are_saved_with_the_marks(in_praat, sitting):
    add(user := sitting(), 0.1)
    in_praat(OWN, "phones", "Set interval text", 1, "new")
    user.asks("save", path=COPY.name)
    saved = tv.read_textgrid(COPY)
    assert saved.tier(1).labels[0] == "new" and saved.tier(2).times[0] == 0.1


def test_the_python_finds_the_marks_when_the_users_file_is_the_newer(in_praat, sitting):
    add(user := sitting(), 0.1)
    user.asks("save", path=COPY.name)
    in_praat(OWN, "phones", "Set interval text", 1, "new")
    exec(sitting().dashboard.code, names := {})
    assert names["result"].times[0] == 0.1


def test_a_phase_relabelled_in_praat_is_named_and_backed_up_before_it_is_made_anew(in_praat, opens, take):
    tv.annotate(take, find="glottal")
    in_praat(COPY, "glottal phases", "Set interval text", 2, "mine")
    user = opens("Glottal", take)
    user.corrects("glottal closures", "clear", 0.5, 0.6)
    assert "lacks your labels" in user.asks("save", path=COPY.name)
    assert "mine" in tv.read_textgrid(f"{COPY}.bak").tier("glottal phases").labels


def test_after_saving_into_the_users_file_the_old_copy_has_no_say(sitting):
    user = sitting()
    for time, path in (0.1, COPY), (0.2, OWN):
        add(user, time)
        user.asks("save", path=path.name, replace=True)
    user = sitting()
    assert user.marks("boundaries")[:2] == [0.1, 0.2] and len(user.frame["messages"]) == 1


def test_an_idle_editor_neither_overwrites_the_draft_nor_ends_the_others_undo(sitting):
    idle, busy = sitting(), sitting()
    add(idle, 0.1)
    idle.dashboard.code  # noqa: B018 (It waits for the draft.)
    add(busy, 0.2)
    busy.dashboard.code  # noqa: B018
    idle.asks("look")
    busy.asks("undo")
    busy.asks("redo")
    busy.dashboard.code  # noqa: B018
    idle.dashboard.set(sensitivity=0.9)
    assert sitting().marks("boundaries")[:2] == [0.1, 0.2]


def test_both_editors_share_the_unsaved_work(sitting, opens, take):
    add(user := sitting(), 0.1)
    user.corrects(0, "label", user.marks("phones")[0], "ɐ")
    opens("Glottal", take).asks("save", path="final")
    saved = tv.read_textgrid("final.TextGrid")
    assert saved.tier(1).labels[0] == "ɐ" and saved.tier("boundaries").times[0] == 0.1


def test_unsaved_changes_of_an_earlier_sitting_can_be_discarded(sitting):
    sitting().corrects(0, "clear", 0, 1)
    user = sitting()
    user.asks("discard")
    assert user.tier("phones")[2] == sitting().tier("phones")[2] == ["a", "ai", "u", "ia"]


def test_the_status_tells_when_the_settings_differ_from_those_saved(sitting):
    user = sitting()
    user.asks("save", path=COPY.name)
    user.dashboard.set(sensitivity=0)
    assert user.frame["status"]["text"] == "Saved under other settings"


def test_equal_tiers_of_one_name_keep_their_own_edits(sitting):
    grid = parselmouth.read(str(OWN))
    for number in 2, 3:
        parselmouth.praat.call(grid, "Insert interval tier", number, "notes")
    grid.save(str(OWN))
    user = sitting()
    user.corrects(2, "label", user.marks("phones")[0], "third")
    assert [tier["labels"] for tier in sitting().frame["tiers"][2:]] == [[""], ["third"]]


@pytest.mark.filterwarnings("ignore::tvar_nb.TvarWarning")
def test_a_textgrid_of_a_part_takes_no_correction_beyond_it(sitting):
    tv.TextGrid.empty(0.2, 0.7).with_intervals("phones", [0.3], [0.6], "ai").save(OWN)
    user = sitting()
    marks = user.marks("boundaries")
    assert "runs only from 0.2 to 0.7" in user.tries(
        "correct", tier="boundaries", edit="add", values=[1.1, 1.1]
    )
    user.asks("save", path=COPY.name)
    assert sitting().marks("boundaries") == marks and max(marks) > 0.8


@pytest.mark.filterwarnings("ignore::tvar_nb.TvarWarning")
def test_each_speakers_channel_has_its_own_marks(opens, take):
    soundfile.write(
        "two.wav", np.c_[tuple(tv.synthesize("a i", pitch=hertz).samples for hertz in (100, 170))], 16000
    )
    for _ in range(2):
        for channel, hertz in (1, 100), (2, 170):
            user = opens("Glottal", "two.wav", channel=channel)
            assert 1 / np.nanmedian(user.dashboard.result.periods) == pytest.approx(hertz, rel=0.02)
            user.asks("save", path=user.frame["target"])


def test_a_tier_of_our_name_but_another_kind_gives_way_only_when_asked(sitting):
    tv.read_textgrid(OWN).with_intervals("boundaries", [0.1], [0.2], "mine").save(OWN)
    user = sitting()
    assert "cannot resume" in user.tries("save", path=OWN.name, replace=True)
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
    user.dashboard._state.document.storage.draft.wait()
    (draft,) = DRAFTS.glob("*.TextGrid")
    draft.write_bytes(damaged := draft.read_bytes()[:150])
    with pytest.warns(tv.TvarWarning, match="draft is not resumed"):
        add(sitting(), 0.2)
    assert Path(f"{draft}.bak").read_bytes() == damaged


def test_a_draft_that_vanishes_is_written_again(sitting):
    add(user := sitting(), 0.1)
    user.dashboard._state.document.storage.draft.wait()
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


def test_a_boundary_that_was_only_moved_stays_moved(sitting):
    user = sitting()
    user.corrects(0, "move", user.marks("phones")[1], 0.33)
    assert sitting().marks("phones")[1] == 0.33
    user.asks("save", path=COPY.name)
    assert sitting().marks("phones")[1] == 0.33


@pytest.mark.parametrize("sittings", [1, 2])
def test_saved_marks_that_new_settings_replace_stay_in_a_backup(sitting, sittings):
    for _ in range(sittings):
        user = sitting(sensitivity=1)
        user.asks("save", path=COPY.name)
    saved = COPY.read_bytes()
    user.dashboard.set(sensitivity=0)
    user.asks("save", path=COPY.name)
    assert COPY.read_bytes() != saved == Path(f"{COPY}.bak").read_bytes()


def test_a_request_that_comes_twice_or_too_early_is_done_once_and_in_order(sitting):
    user = sitting()
    for number, time in (2, 0.2), (1, 0.1), (1, 0.1), (2, 0.2):
        arguments = {"tier": "boundaries", "edit": "add", "values": [time, time]}
        user.dashboard._answer({"view": "v", "number": number, "kind": "correct", "arguments": arguments}, [])
        assert not user.frame["failed"]
    assert user.marks("boundaries")[:2] == [0.1, 0.2] and user.frame["answered"] == {"v": 2}
    user.asks("undo")
    assert 0.1 in user.marks("boundaries") and 0.2 not in user.marks("boundaries")


def test_a_save_waits_for_a_file_that_is_held_for_a_moment(sitting, held):
    user = sitting()
    user.asks("save", path=COPY.name)
    add(user, 0.1)
    with ThreadPoolExecutor(1) as pool:
        with held(COPY):
            saving = pool.submit(user.asks, "save", path=COPY.name)
            wait([saving], 1)
        assert "Saved" in saving.result()
    assert tv.read_textgrid(COPY).tier("boundaries").times[0] == 0.1
