"""Each rule that compares a vowel with others, on a table of a few rows."""

import numpy as np
import pandas as pd

from tvar_nb.study import flag_rules as rules
from tvar_nb.study.account import account_of, without_copies
from tvar_nb.study.flags import COPY, FAR, FLAGS, NARROW_BAND, SILENT, has_flag, notes_for, with_flags
from tvar_nb.study.normalising import has_enough_vowels


def tokens(count=5, **columns):
    usual = {"file": "a.wav", "tier": "phones", "speaker": "anna", "label": "i", "is_vowel": True}
    usual |= {"review": "", "flags": "", "corrected": False, "intensity": 70.0}
    usual |= {"F1": 3 + 0.01 * np.arange(count), "F2": 14.0, "F1_error": 10.0, "F2_error": 10.0}
    return pd.DataFrame(usual | columns)


def rows(mask):
    return np.flatnonzero(mask).tolist()


def test_silent_is_30_db_under_the_usual_vowel_or_without_any_sound():
    assert rows(rules.is_silent(tokens(6, intensity=[70, 70, 70, 41, 39, np.nan]))) == [4, 5]


def test_silence_is_judged_within_each_recording_and_tier():
    quiet = [80, 80, 80, 40, 40]
    assert not rules.is_silent(tokens(intensity=quiet, file=[*"aaabb"])).any()
    assert not rules.is_silent(tokens(intensity=quiet, tier=[*"aaabb"])).any()


def test_consonants_do_not_set_the_usual_level():
    table = tokens(intensity=[80, 45, 50, 50, 50], is_vowel=[True, True, False, False, False])
    assert rows(rules.is_silent(table.assign(intensity=[80, 80, 45, 45, 45]))) == [2, 3, 4]
    assert not rules.is_silent(table.assign(is_vowel=False)).any()


def test_background_is_much_noise_and_nothing_louder():
    flags = ["noise"] * 3 + [""] * 2
    assert rules.is_background(tokens(flags=flags, intensity=[30, 30, 30, 35, 35])).all()
    assert not rules.is_background(tokens(flags=flags, intensity=[30, 30, 30, 70, 70])).any()
    assert not rules.is_background(tokens(flags=["noise"] * 2 + [""] * 3)).any()


def test_poorly_tracked_is_speech_with_a_large_or_missing_error():
    table = tokens(F1_error=[114, 116, 10, np.nan, 200], F2_error=[159, 10, 161, 10, 10])
    assert rows(rules.is_poorly_tracked(table.assign(flags=["", "", "", "", "silent"]))) == [1, 2, 3]


def test_far_is_four_spreads_from_the_speakers_own_tokens_of_the_label():
    table = tokens(F2=[14, 14, 14, 12.7, 12.5])
    assert rows(rules.is_far(table)) == [4]
    assert not rules.is_far(table.assign(speaker=[*"aaaab"])).any()
    assert not rules.is_far(table.assign(label=[*"iiiiu"])).any()


def test_three_tokens_are_too_few_to_call_one_far():
    assert not rules.is_far(tokens(3, F2=[14, 14, 8])).any()
    assert not rules.is_far(tokens(4, F2=[14, 14, 14, 8], review=["exclude", "", "", ""])).any()


def test_a_verdict_overrules_the_flags():
    table = tokens(
        flags=["overlapped", "overlapped", "far", "", ""], review=["", "accept", "", "exclude", ""]
    )
    assert rows(rules.is_usable(table)) == [1, 2, 4]


def test_a_copy_has_scores_but_does_not_count():
    table = tokens(flags=["copy", "", "", "", ""])
    assert rules.is_usable(table).all()
    assert rows(rules.counts(table)) == [1, 2, 3, 4]


def test_a_narrow_band_counts_only_for_a_speaker_with_under_four_other_vowels():
    assert rows(rules.counts(tokens(flags=["narrow_band", "", "", "", ""]))) == [1, 2, 3, 4]
    assert rules.counts(tokens(flags=["narrow_band"] * 2 + [""] * 3)).all()


def test_z_scores_need_three_different_vowels():
    assert has_enough_vowels(pd.Series(["i", "a", "u"]))
    assert has_enough_vowels(pd.Series(["V", "V", "V"]))
    assert not has_enough_vowels(pd.Series(["IY1", "IY0", "IY2", "AA1"]))


def test_the_account_counts_no_copy_and_no_excluded_token_as_corrected():
    table = tokens(
        review=["exclude", "accept", "", "", "accept"],
        corrected=[True, True, True, False, True],
        flags=["", "", "", "silent", "copy"],
    )
    assert account_of(without_copies(table))._asdict() == {
        "tokens": 4,
        "checked": 2,
        "corrected": 2,
        "excluded": 1,
    }


def test_no_flag_is_taken_for_another():
    for flag in FLAGS:
        column = with_flags([""], {flag: True})
        assert [each for each in FLAGS if has_flag(column, each)[0]] == [flag]


def test_a_note_has_the_words_of_the_flags_whatever_its_details_say():
    column = with_flags(
        ["", "", ""], {COPY: [1, 0, 0], FAR: [1, 1, 0], SILENT: [0, 1, 0], NARROW_BAND: [0, 1, 0]}
    )
    assert notes_for(column, {COPY: "silent; a pause.wav"}).tolist() == [
        "far from the speaker's other tokens; counted in silent; a pause.wav",
        "silent",
        "",
    ]
    assert rows(has_flag(column, SILENT)) == [1]
