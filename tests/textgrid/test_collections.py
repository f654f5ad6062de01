"""TextGrids and tiers as Python collections, against Praat's own answers."""

from io import StringIO

import numpy as np
import pandas as pd
import pytest
from parselmouth.praat import call

import tvar_nb as tv

GRID = (
    tv.TextGrid.empty(0, 2)
    .with_intervals("phones", [0.5, 1, 1.5], [1, 1.5, 2], ["a", "<b>", "c"])
    .with_points("tones", [0.75, 1.2], ["H*", "L%"])
)


def test_a_textgrid_is_a_collection_of_its_tiers():
    assert len(GRID) == 2
    assert [tier.name for tier in GRID] == ["phones", "tones"]
    assert GRID["tones"] is GRID[1] is GRID[-1] is GRID.tier(2)
    assert ["tones" in GRID, "words" in GRID] == [True, False]


@pytest.mark.parametrize("kind", [tv.TvarError, KeyError])
@pytest.mark.parametrize("name", ["words", "1"])
def test_a_missing_tier_is_named_with_those_that_are_there(kind, name):
    with pytest.raises(kind, match=f"^the TextGrid has no tier '{name}'. It has 1 'phones'"):
        GRID[name]


def test_a_tier_is_a_list_of_its_items():
    phones = GRID["phones"]
    assert list(phones) == [(0, 0.5, ""), (0.5, 1, "a"), (1, 1.5, "<b>"), (1.5, 2, "c")]
    assert phones[-1].label == "c"
    assert phones[1:3] == list(phones)[1:3]
    assert GRID["tones"][0]._asdict() == {"time": 0.75, "label": "H*"}
    with pytest.raises(IndexError, match="4 items, numbered from 0"):
        phones[4]
    with pytest.raises(TypeError, match="label_at"):
        phones[0.7]


def test_empty_ones_are_still_true():
    assert tv.TextGrid.empty(0, 1)
    assert GRID.with_points("none", [])["none"]


def test_the_label_at_a_time_is_praats():
    praat = GRID.to_praat()
    for time in [0, 0.5, 1, 2, *np.random.default_rng(0).uniform(0, 2, 20).tolist()]:
        number = call(praat, "Get interval at time", 1, time)
        assert GRID["phones"].label_at(time) == call(praat, "Get label of interval", 1, number)
    assert GRID["phones"].label_at(2.1) == ""
    assert [GRID["tones"].label_at(time) for time in (0.7504, 0.76)] == ["H*", ""]


def test_the_table_is_praats():
    listed = call(GRID.to_praat(), "List", False, 6, True, True)
    praats = pd.read_csv(StringIO(listed), sep="\t").replace("?", "").sort_values(["tier", "tmin"])
    assert GRID.to_dataframe().values.tolist() == praats[["tier", "tmin", "tmax", "text"]].values.tolist()
    assert GRID["tones"].to_dataframe().to_dict("list") == {"time": [0.75, 1.2], "label": ["H*", "L%"]}


def test_a_notebook_shows_labels_as_text_and_results_as_tables():
    assert "a, &lt;b&gt;, c" in GRID._repr_html_()
    assert "<td>&lt;b&gt;</td>" in GRID["phones"]._repr_html_()
    shown = tv.detect_glottal_instants(tv.synthesize("a"))._repr_html_()
    assert "<th>open_quotient</th>" in shown
    assert shown.count("<tr") < 15
