"""The table of tokens: their names, their context, and z-scores that do not depend on the question."""

from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import soundfile

import tvar_nb as tv
from tvar_nb.support.errors import collecting_warnings

SPEECH = tv.synthesize("ai a a u i i", duration=0.25)
PHONES, EDGES = ["AY1", "HH", "AE2", "UW0", "T", "IY1"], SPEECH.edges
EMPTY = tv.TextGrid.empty(0, EDGES[-1])


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, home):
    monkeypatch.chdir(tmp_path)


def sentence(phones=PHONES, edges=EDGES, speaker=""):
    """The words are "I", "hau" and "tea"."""
    grid = EMPTY.with_intervals(f"{speaker}phones", edges[:-1], edges[1:], phones)
    return grid.with_intervals(f"{speaker}words", edges[[0, 1, 4]], edges[[1, 4, 6]], ["I", "hau", "tea"])


def save(grid, name="anna/a", samples=SPEECH.samples):
    path = Path("corpus", f"{name}.wav")
    path.parent.mkdir(parents=True, exist_ok=True)
    soundfile.write(path, samples, 16000)
    grid.save(path.with_suffix(".TextGrid"))


def run(find="formants", **options):
    options = options if "tier" in options else options | {"vowels": True}
    report = tv.annotate("corpus", find=find, jobs=1, progress=False, **options)
    return {
        name: pd.read_csv(path, sep="\t", keep_default_na=False, na_values={"F1_lobanov": [""]})
        for name, path in report.tables.items()
    }


def test_every_table_of_intervals_joins_on_the_token():
    save(sentence())
    tables = run("formants,movement,voice,intervals")
    assert tables["tokens"].token.tolist() == [f"anna/a.wav:phones:{t}" for t in (0.125, 0.625, 0.875, 1.375)]
    for name in "vowels", "movement", "voice", "intervals":
        joined = tables[name].merge(tables["tokens"], on="token", how="outer")
        assert joined.start_x.equals(joined.start_y), name
    assert "vowel_reference" not in tables


def test_a_token_keeps_its_name_when_another_goes_and_when_its_boundary_moves():
    save(sentence())
    before = run()["tokens"]
    sentence(["NG", *PHONES[1:]], EDGES + np.eye(7)[3] * 0.03).save("corpus/anna/a.TextGrid")
    after = run()["tokens"]
    assert after.token.tolist() == before.token[1:].tolist()
    assert after.corrected.tolist() == [True, True, False]


def test_the_context_tells_a_word_boundary():
    save(sentence())
    tokens = run()["tokens"]
    assert tokens.next.tolist() == ["HH", "UW0", "T", ""]
    assert tokens.position.tolist() == ["whole", "internal", "final", "final"]
    assert tokens.stress.tolist() == [1, 2, 0, 1]
    assert tokens.previous_word.tolist() == ["", "I", "I", "hau"]
    assert tokens.next_word.tolist() == ["hau", "tea", "tea", ""]


def test_stress_is_read_from_ipa_and_is_empty_where_no_label_has_it():
    save(sentence(["ˈaɪ", "h", "ˌæ", "u", "t", "ˈi"]))
    save(sentence(["aɪ", "h", "æ", "u", "t", "i"]), "ben/a", SPEECH.samples / 2)
    assert run()["tokens"].stress.astype(str).str[:1].tolist() == ["1", "2", "0", "1", "", "", "", ""]


def test_further_tiers_become_columns_in_the_recordings_that_have_them():
    grid = sentence().with_intervals("style", [0, 0.75], [0.75, 1.5], ["casual", "careful"])
    save(grid.with_points("tones", [0.05, 0.2, 1.3], ["L", "H*", "L%"]))
    save(sentence().with_intervals("note", [0.5], [0.75], ["cough"]), "ben/a", SPEECH.samples / 2)
    tables = run()
    for table in tables["tokens"], tables["vowels"].drop_duplicates("token"):
        assert table["style"].tolist() == ["casual"] * 2 + ["careful"] * 2 + [""] * 4
        assert table.tones.tolist() == ["L H*", "", "", "L%"] + [""] * 4
        assert table.tier_note.tolist() == [""] * 5 + ["cough", "", ""]
        assert set(table.note) == {""}


def test_a_table_adds_columns_by_word_or_label():
    save(sentence())
    Path("sets.csv").write_text("word,label,set,frequency\nTea,,FLEECE,12\n,AY,PRICE,\nhau,AE2,TRAP,3\n")
    with pytest.warns(tv.TvarWarning, match="No row of sets.csv fits 1 of 4 tokens.*'UW0' in 'hau'"):
        tables = run(words="sets.csv")
    assert tables["tokens"]["set"].tolist() == ["PRICE", "TRAP", "", "FLEECE"]
    assert tables["vowels"].frequency[::3].tolist() == ["", "3", "", "12"]

    Path("sets.csv").write_text("label,set\nAY,price\nAE,trap\nUW,goose\nIY,fleece\n")
    assert run(words="sets.csv")["vowels"]["set"][::3].tolist() == ["price", "trap", "goose", "fleece"]


@pytest.mark.parametrize(
    "text, message",
    [
        ("word\ntea\n", "has only words or labels"),
        ("word,set\ntea,A\nTEA,B\n", "Line 3 of sets.csv gives `set` of 'TEA' as 'B'"),
        ("word,set\n,A\n", "Line 2 of sets.csv names no word"),
        ("lemma,set\ntea,A\n", "sets.csv.*word"),
    ],
)
def test_a_wrong_table_of_words_is_refused(text, message):
    save(sentence())
    Path("sets.csv").write_text(text)
    with pytest.raises(tv.TvarError, match=message):
        run(words="sets.csv")


def test_z_scores_rest_on_all_the_speakers_vowels_whatever_is_asked_for():
    save(sentence())
    every = run()["vowels"]
    assert every.F1_lobanov.tolist() == pytest.approx((every.F1 - every.F1.mean()) / every.F1.std(), abs=1e-5)
    for k, options in enumerate([{"labels": ["AY1"], "shares": [0.5]}, {"to_time": 0.25}]):
        some = run(tier="phones", output=f"some{k}", **options)["vowels"].query("share == 0.5")
        assert some.F1_lobanov.tolist() == pytest.approx([every.F1_lobanov[1]], abs=1e-4)


def test_too_few_vowels_give_no_z_scores_and_a_reason():
    save(sentence(["AY1", "HH", "AY1", "AY0", "T", "IY1"]))
    with pytest.warns(tv.TvarWarning, match="empty for 'anna': z-scores need at least 3 different vowels"):
        assert run()["vowels"].F1_lobanov.isna().all()


def talk(*tiers):
    """Ben speaks during the last of Anna's vowels."""
    grid = tv.TextGrid.empty(0, 3).with_intervals("anna - phones", EDGES[:-1], EDGES[1:], PHONES)
    grid = grid.with_intervals("ben - phones", EDGES[:-1] + 1.25, EDGES[1:] + 1.25, PHONES)
    for tier in tiers:
        grid = grid.with_intervals(*tier)
    ben = tv.synthesize("ai a a u i i", duration=0.25, pitch=90, formant_scale=0.9).samples
    return grid, np.c_[np.pad(SPEECH.samples, (0, 24000)), np.pad(ben, (20000, 4000))] / 2


def test_an_overlapped_vowel_counts_only_if_it_is_accepted():
    grid, samples = talk(("review (ben - phones)", [1.25], [1.5], ["accept"]))
    save(grid, "talk", samples.sum(axis=1))
    vowels = run()["vowels"].query("share == 0.5")
    assert vowels.note.str.contains("overlapped").tolist() == [k in (3, 4) for k in range(8)]
    assert vowels.F1_lobanov.isna().tolist() == [k == 3 for k in range(8)]
    heading, *rows = openpyxl.load_workbook("corpus_tvar/tables.xlsx")["tokens"].values
    assert [repr(row[heading.index("overlap")]) for row in rows] == [repr(k in (3, 4)) for k in range(8)]
    assert "\tTRUE\t" in Path("corpus_tvar/tokens.tsv").read_text("utf-8")


def test_speech_on_another_channel_is_no_reason_for_a_note():
    grid, samples = talk()
    save(grid, "talk", samples)
    vowels = run(tier_channels=["anna=1", "ben=2"])["vowels"]
    assert vowels.overlap.sum() == 6
    assert not vowels.note.str.contains("overlapped").any()
    assert vowels.F1_lobanov.notna().all()


def test_each_speakers_further_tier_fills_one_column():
    grid, samples = talk(("anna - style", [0], [1.5], ["read"]), ("ben - style", [1.25], [2.75], ["free"]))
    save(grid, "talk", samples.sum(axis=1))
    assert run()["tokens"]["style"].tolist() == ["read"] * 4 + ["free"] * 4


def test_a_tier_whose_name_starts_with_review_keeps_its_verdicts():
    save(sentence(speaker="reviewed ").with_intervals("review", [0], [0.25], ["exclude"]))
    with collecting_warnings():
        assert run(tier="reviewed phones")["tokens"].review.tolist() == ["exclude"] + [""] * 5


def test_labels_without_stress_leave_no_empty_column_for_dropna_to_trip_over():
    assert len(tv.measure_movement(SPEECH, SPEECH.textgrid, "phones").dropna()) == 6
