"""A recording's TextGrids and what people do to them, with no sound and no analysis."""

import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import tvar_nb as tv
from tvar_nb.analysis.catalogue import ANALYSES
from tvar_nb.corrections.files import RecordingFiles
from tvar_nb.corrections.marks import KeptMarks, marks_in
from tvar_nb.corrections.places import Places
from tvar_nb.corrections.reading import Copy
from tvar_nb.corrections.version import Version
from tvar_nb.support.errors import collecting_warnings
from tvar_nb.support.spans import EVERYWHERE
from tvar_nb.textgrid.grid import with_only_tiers, with_tier_at
from tvar_nb.textgrid.rows import Rows

BOUNDARIES = ANALYSES["boundaries"].detector

PATHS = {"own": "corpus/take.TextGrid", "copy": "corpus/take_tvar.TextGrid", "result": "out/take.TextGrid"}
DETECTED = [0.5, 1.5, 2.5, 3.5]


class History:
    """The user's own file has the phones "a b c d", a second each. Our copies also have marks.

    Each method is a step. `follow` takes steps such as "own types 2 x; run", where 2 is the second phone.
    """

    def __init__(self):
        self.paths, self.old = {name: Path(path).absolute() for name, path in PATHS.items()}, {}
        grid = tv.TextGrid.empty(0, 4).with_intervals("phones", [0, 1, 2, 3], [1, 2, 3, 4], list("abcd"))
        grid.save(self.paths["own"])
        self.follow("save; run")

    def follow(self, steps):
        """`warnings` has those of the last run or save, and `told` its other messages."""
        for step in steps.split(";"):
            words = step.split()
            if words[0] in self.paths:
                getattr(self, words[1])(self.paths[words[0]], *words[2:])
            else:
                getattr(self, words[0])(*words[1:])
        return self

    def files(self):
        return RecordingFiles(Places(self.paths["own"], b"take.wav"), self.paths["own"])

    def run(self):
        self._write(Copy(self.paths["result"], claim=Path("out/.tvar-nb/take.claim").absolute()))

    def save(self):
        self._write(Copy(self.paths["copy"]))

    def _write(self, copy):
        with collecting_warnings() as self.warnings:
            merged = (files := self.files()).read(copy)
            kept = merged.now.kept(BOUNDARIES)
            (marks,) = kept.only_corrected().over((Rows.of(DETECTED),))
            grid = merged.now.grid.with_points(
                BOUNDARIES.name, marks.cut_to(merged.now.limits).starts, replace=True
            )
            kept = KeptMarks(marks_in(BOUNDARIES.among(grid.tiers)), EVERYWHERE, kept.corrected)
            self.merged, _ = files.write(merged, Version(grid, {BOUNDARIES: kept}), copy, [BOUNDARIES])
        self.told = files.notes

    def _edit(self, path, name, edit):
        """As Praat saves it: with nothing of the file but its tiers."""
        grid = tv.read_textgrid(path)
        index = [tier.name for tier in grid.tiers].index(name)
        tier = edit(Rows.of_tier(grid.tiers[index])).as_tier(name, grid.xmin, grid.xmax)
        self._save(path, with_tier_at(grid, index, tier).tiers)

    def _save(self, path, tiers):
        with_only_tiers(tv.TextGrid.empty(tiers[0].xmin, tiers[0].xmax), tiers).save(path)

    def types(self, path, number, label, tier="phones"):
        self._edit(path, tier, lambda rows: rows.relabelled(int(number) - 1, label))

    def moves(self, path, time, to):
        self._edit(path, "phones", lambda rows: rows.moved(float(time), float(to)))

    def splits(self, path, time, label):
        self._edit(path, "phones", lambda rows: rows.with_mark(float(time)))
        self._edit(path, "phones", lambda rows: rows.relabelled(rows.at(float(time)), label))

    def marks(self, path, time):
        self._edit(path, BOUNDARIES.name, lambda rows: rows.with_mark(float(time)))

    def unmarks(self, path, time):
        self._edit(path, BOUNDARIES.name, lambda rows: rows.without_mark(float(time)))

    def notes(self, path, time, label):
        self._save(path, tv.read_textgrid(path).with_points("notes", [float(time)], [label]).tiers)

    def removes(self, path, name):
        self._save(path, [tier for tier in tv.read_textgrid(path).tiers if tier.name != name])

    def renames(self, path, old, new):
        tiers = tv.read_textgrid(path).tiers
        self._save(path, [replace(tier, name=new) if tier.name == old else tier for tier in tiers])

    def is_cut(self, path, start, end):
        start, end = float(start), float(end)
        rows = Rows.of_tier(tv.read_textgrid(path).tier("phones")).cut_to((start, end))
        self._save(
            path,
            [Rows.of(rows.starts - start, rows.ends - start, rows.labels).as_tier("phones", 0, end - start)],
        )

    def vanishes(self, path):
        path.unlink()

    def is_copied(self, path):
        self.old[path] = path.read_bytes()

    def is_restored(self, path):
        path.write_bytes(self.old[path])

    def zip(self):
        for folder in list(Path().rglob(".tvar-nb*")):
            shutil.rmtree(folder)

    def tiers(self, file=None):
        """The user's tiers in words, such as "phones: a b 2.1 c d". Whole seconds are left out."""
        grid = tv.read_textgrid(self.paths[file]) if file else self.merged.now.grid
        return "; ".join(map(in_words, (tier for tier in grid.tiers if tier.name != BOUNDARIES.name)))

    def detectors_marks(self):
        return self.merged.now.grid.tier(BOUNDARIES.name).times.tolist()


def in_words(tier):
    starts = np.round(tier.columns[0], 6).tolist()
    items = (
        f"{start:g} " * bool(start % 1) + label for start, label in zip(starts, tier.labels, strict=True)
    )
    return f"{tier.name}: {' '.join(items)}"


@pytest.fixture
def history(tmp_path, monkeypatch, home):
    monkeypatch.chdir(tmp_path)
    return History()
