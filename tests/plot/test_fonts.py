import warnings

import pytest
from matplotlib import font_manager, pyplot

import tvar_nb as tv
from tvar_nb.plot import fonts

LABELS = ["媽麻", "한국", "ไทย", "हिंदी"]


def drawn_labels(labels):
    speech = tv.synthesize("a i u e")
    grid = tv.TextGrid.empty(0, 1.2).with_intervals(labels[0], speech.edges[:-1], speech.edges[1:], labels)
    with warnings.catch_warnings(record=True, action="always") as said:
        figure = tv.detect_boundaries(speech).plot(textgrid=grid).figure
        figure.canvas.draw()
    pyplot.close(figure)
    return [text.get_text() for text in figure.axes[-1].texts], [str(each.message) for each in said]


def test_labels_are_drawn_with_a_font_that_has_them():
    names = " ".join(font_manager.findSystemFonts())
    if not all(f"NotoSans{script}" in names for script in ("CJK", "Thai", "Devanagari")):
        pytest.skip("The Noto fonts are not installed")
    assert drawn_labels(LABELS) == (LABELS, [])  # matplotlib warns of each glyph that it lacks.


def test_without_a_font_there_is_one_warning(monkeypatch):
    monkeypatch.setattr(fonts, "_family_with", lambda letter: None)
    monkeypatch.setattr(fonts, "_lacking", [])
    labels, said = drawn_labels(["媽麻", "한국", "ʃə", "ไทย"])
    assert labels == ["□□", "□□", "ʃə", "□□□"] and len(said) == 1 and "'媽'" in said[0]


def test_wide_letters_take_twice_the_room_and_accents_none():
    assert [fonts.shortened(text, 5) for text in ("abcde", "abcdef", "媽麻馬", "e\u0301" * 5)] == [
        "abcde",
        "abcd…",
        "媽麻…",
        "e\u0301" * 5,
    ]
