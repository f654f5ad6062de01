"""Each rule of the merge, as a table of short histories. conftest.py explains their steps."""

import os
from pathlib import Path

import pytest

import tvar_nb as tv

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
    ("own renames phones segments; result types 2 x", "segments: a x c d"),
    ("own renames phones segments; own types 1 y segments; result types 2 x", "segments: y x c d"),
    ("own renames phones segments; run; copy types 2 x", "segments: a x c d"),
    ("copy renames phones segments; run; own types 2 x", "segments: a x c d"),
    (
        "own moves 1 1.1; own moves 2 2.1; own moves 3 3.1; result splits 2.5 x; result types 1 y",
        "phones: y 1.1 b 2.1 c 2.5 x 3.1 d",
    ),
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


def named_backups(said):
    return [
        tv.read_textgrid(path) for path in Path().absolute().rglob("*.bak") if str(path) in " ".join(said)
    ]


def has_label(grid, label):
    return any(label in tier.labels for tier in grid.tiers)


LOST = [
    ("copy is_copied; result types 2 x; save; copy is_restored", "phones: a b c d", "undone 1 correction"),
    ("own is_copied; own types 2 x; run; own is_restored", "phones: a b c d", "undone 1 correction"),
    ("own is_copied; own types 2 x; run; own is_restored; own types 4 y", "phones: a b c y", "undone 1"),
    ("own is_copied; own notes 1.5 x; run; own is_restored", "phones: a b c d", "undone 1 correction"),
    ("result is_copied; result types 2 x; run; result is_restored", "phones: a b c d", "undone 1"),
    ("result types 2 x; run; result vanishes", "phones: a b c d", "has gone"),
    ("result notes 3.5 x; run; own is_cut 0 3", "phones: a b c; notes: ", "is cut"),
    ("result notes 1.5 x; run; own is_cut 0.5 4", "phones: a 0.5 b 1.5 c 2.5 d", "its labels have moved"),
]


@pytest.mark.parametrize(("steps", "tiers", "words"), LOST)
def test_a_correction_that_stops_counting_draws_a_warning_that_names_its_backup(history, steps, tiers, words):
    history.follow(f"{steps}; run")
    assert history.tiers() == tiers
    (warning,) = map(str, history.warnings)
    assert words in warning
    assert "'x'" in warning
    assert any(has_label(each, "x") for each in named_backups([warning]))
    assert history.follow("run").warnings == []


@pytest.mark.parametrize(
    "steps",
    [
        "own types 2 x; run; own types 2 y",
        "own types 2 x; run; result types 2 y",
        "own types 2 x; save; zip; result vanishes; save; copy types 2 y; save; own types 2 y",
        "own types 2 y; result types 2 x; run; result types 2 b",
        "own types 2 y; result types 2 x; run; result vanishes",
        "own types 2 x; save; zip; own types 2 y; result vanishes",
    ],
)
def test_what_an_ordinary_correction_replaces_is_backed_up_and_named_without_a_warning(history, steps):
    history.follow(f"{steps}; save")
    assert history.tiers() == "phones: a y c d"
    assert history.warnings == []
    assert any(has_label(each, "x") for each in named_backups(history.told))


def test_what_the_users_own_file_has_always_held_needs_no_backup(history):
    assert history.follow("result types 2 x; run; save").told == []
    assert not list(Path().rglob("*.bak"))


@pytest.mark.parametrize(
    ("steps", "tiers", "conflicts"),
    [
        ("own types 2 x; zip", "phones: a x c d", 0),
        ("own types 2 x; save; zip", "phones: a x c d", 0),
        ("copy types 2 x; run; copy vanishes; zip", "phones: a x c d", 0),
        ("result types 2 x; save; result vanishes; zip", "phones: a x c d", 0),
        ("result types 2 x; save; result vanishes; own types 4 y; zip", "phones: a b c y", 2),
        ("copy types 2 x; zip", "phones: a b c d", 1),
        ("copy notes 1.5 x; zip", "phones: a b c d; notes: 1.5 x", 0),
    ],
)
@pytest.mark.parametrize("older", ["own", "copy"])
def test_without_a_memory_an_untouched_copy_has_no_say_and_one_that_differs_is_in_conflict(
    history, steps, tiers, conflicts, older
):
    history.follow(steps)
    if history.paths[older].exists():
        os.utime(history.paths[older], (1e9, 1e9))
    history.follow("run")
    assert history.tiers() == tiers
    assert len(history.merged.conflicts) == conflicts


def test_marks_of_two_copies_that_nothing_vouches_for_are_in_conflict_where_they_differ(history):
    history.follow("copy unmarks 1.5; result marks 3; zip; run")
    assert [round(sum(each.span) / 2, 1) for each in history.merged.conflicts] == [1.5, 3]
    assert 3 in tv.read_textgrid(history.paths["result"]).tier("boundaries").times
