"""The columns of a vowels table that rest on the speaker's other tokens."""

import numpy as np
import pandas as pd

from tvar_nb.study.vowels import compared_within_speakers

VOWELS = {"i": (300, 2300), "a": (750, 1300), "u": (320, 800)}


def points(tokens_each=9):
    rng, rows = np.random.default_rng(0), []
    for speaker, scale in ("ben", 1), ("anna", 1.2):
        for label, formants in VOWELS.items():
            for _ in range(tokens_each):
                token = f"{speaker}.wav:phones:{len(rows)}"
                rows += [
                    (token, speaker, label, share, *scale * rng.normal(formants, 20))
                    for share in (0.2, 0.5, 0.8)
                ]
    usual = {
        "F3": 2500.0,
        "normalise": "lobanov",
        "intensity": 70.0,
        "F1_error": 20.0,
        "F2_error": 30.0,
        "is_vowel": True,
    }
    empty = dict.fromkeys(["review", "flags", "copy_of", "band_lacks"], "")
    return pd.DataFrame(rows, columns=["token", "speaker", "label", "share", "F1", "F2"]).assign(
        **usual, **empty
    )


def compared(table):
    return compared_within_speakers(table, table)


def test_tokens_to_check_get_a_note():
    table = points()
    table.loc[0:2, "F2"] = 1200  # an [i] whose F2 was lost
    table.loc[3:5, "F1_error"] = 300
    table.loc[6:8, ["intensity", "F1"]] = 25, 4000
    table.loc[9:11, ["intensity", "F1", "F2"]] = np.nan
    table = compared(table)
    assert table.note[:12:3].tolist() == [
        "far from the speaker's other tokens",
        "poorly tracked",
        "silent",
        "silent",
    ]
    assert set(table.note[12:]) == {""}
    assert table.F1_lobanov[6:12].isna().all()
    for _, own in table[table.note != "silent"].groupby("speaker"):
        np.testing.assert_allclose(own.F1_lobanov, (own.F1 - own.F1.mean()) / own.F1.std())
        np.testing.assert_allclose(own.F2_lobanov, (own.F2 - own.F2.mean()) / own.F2.std())


def test_one_point_with_a_large_error_gets_a_note_of_its_own():
    table = points(2)
    table.loc[2, "F2_error"] = 400
    assert compared(table).note[:4].tolist() == ["", "", "a point has a large error", ""]


def test_lobanov_scores_bring_speakers_together():
    means = compared(points()).groupby(["speaker", "label"])[["F1_lobanov", "F2_lobanov"]].mean()
    np.testing.assert_allclose(means.loc["anna"], means.loc["ben"], atol=0.05)


def test_a_consonant_has_scores_but_does_not_move_the_vowels():
    table = points(2)
    nasal = table[:3].assign(token="nasal", label="n", is_vowel=False, F1=250.0)
    both = compared(pd.concat([table, nasal], ignore_index=True))
    assert both.F1_lobanov[: len(table)].equals(compared(table).F1_lobanov)
    assert both.F1_lobanov.iloc[-1] < both.F1_lobanov[0]
