"""Each rule of the merge, as a table of short histories. conftest.py explains their steps."""

import pytest

COUNTS = [
    ("own types 2 x", "phones: a x c d"),
    ("copy types 2 x", "phones: a x c d"),
    ("result types 2 x", "phones: a x c d"),
    ("own types 1 x; copy types 2 y; result types 3 z", "phones: x y z d"),
    ("own types 2 x; result types 2 x", "phones: a x c d"),
    ("own moves 1 1.2; result types 2 x", "phones: a 1.2 x c d"),
    ("own moves 1 1.2; result moves 2 2.2", "phones: a 1.2 b 2.2 c d"),
    ("result splits 2.5 x; own types 1 y", "phones: y b c 2.5 x d"),
    ("own types 2 x; run; result types 2 y", "phones: a y c d"),
    ("result types 2 x; run; result types 2 y", "phones: a y c d"),
    ("result notes 1.5 laugh", "phones: a b c d; notes: 1.5 laugh"),
    ("result types 2 x; run; own renames phones segments", "segments: a x c d"),
    ("own notes 1.5 laugh; run; save; own removes notes", "phones: a b c d"),
    ("own types 2 x; run; result vanishes", "phones: a x c d"),
    ("result types 2 x; save; result vanishes", "phones: a x c d"),
]


@pytest.mark.parametrize(("steps", "tiers"), COUNTS)
def test_a_place_that_changed_in_one_file_takes_that_change(history, steps, tiers):
    history.follow(f"{steps}; run")
    assert history.tiers() == tiers
    assert history.tiers("result") == tiers
    assert history.merged.conflicts == []
    assert history.warnings == []


CONFLICTS = [
    ("own types 2 x; result types 2 y", "phones: a x c d", "result", "phones: a y c d"),
    ("result types 2 y; run; own types 2 x", "phones: a x c d", "result", "phones: a y c d"),
    ("copy types 2 x; result types 2 y", "phones: a x c d", "result", "phones: a y c d"),
    ("own moves 1 1.2; copy moves 1 0.8", "phones: a 1.2 b c d", "copy", "phones: a 0.8 b c d"),
    ("own types 3 x; copy splits 2.5 y", "phones: a b x d", "copy", "phones: a b c 2.5 y d"),
    ("own types 2 x; copy types 2 y; own types 4 z", "phones: a x c z", "copy", "phones: a y c z"),
]


@pytest.mark.parametrize(("steps", "counting", "file", "kept"), CONFLICTS)
def test_a_place_that_changed_in_two_ways_stays_in_both_files(history, steps, counting, file, kept):
    history.follow(f"{steps}; run; save; run")
    assert history.tiers() == counting
    assert history.tiers(file) == kept
    assert len(history.merged.conflicts) == 1


@pytest.mark.parametrize(
    ("steps", "tiers"),
    [
        ("own types 2 y", "phones: a y c d"),
        ("result types 2 x", "phones: a x c d"),
        ("result types 2 b", "phones: a x c d"),
        ("result vanishes", "phones: a x c d"),
    ],
)
def test_a_conflict_ends_when_the_files_agree_or_one_gives_way(history, steps, tiers):
    history.follow(f"own types 2 x; result types 2 y; run; {steps}; run")
    assert history.tiers() == tiers
    assert history.merged.conflicts == []


@pytest.mark.parametrize(
    ("steps", "marks"),
    [
        ("result unmarks 1.5", [0.5, 2.5, 3.5]),
        ("result unmarks 1.5; run; run", [0.5, 2.5, 3.5]),
        ("result unmarks 1.5; copy marks 3", [0.5, 2.5, 3, 3.5]),
        ("result marks 1; run; copy unmarks 3.5; save", [0.5, 1, 1.5, 2.5]),
    ],
)
def test_corrected_marks_outlast_the_detectors(history, steps, marks):
    assert history.follow(f"{steps}; run").detectors_marks() == marks


@pytest.mark.parametrize(
    ("steps", "tiers", "words"),
    [
        (
            "copy is_copied; result types 2 x; save; copy is_restored",
            "phones: a b c d",
            "undone 1 correction",
        ),
        ("result types 2 x; run; result vanishes", "phones: a b c d", "has gone"),
    ],
)
def test_a_correction_that_stops_counting_draws_a_warning(history, steps, tiers, words):
    history.follow(f"{steps}; run")
    assert history.tiers() == tiers
    assert words in " ".join(history.warnings)
