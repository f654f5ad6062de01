"""Random edits, runs, old copies, zips, clones, renamings and conversions of one recording's study.

Whatever a person typed is in the tables, or in a file that a message has named. Excused is only what the
person overwrote before the toolkit could see it, and what the user's own file has held since its memory was
lost.
"""

import os
import random
import re
import shutil
import unicodedata
import warnings
from itertools import count
from pathlib import Path

import pandas as pd
import pytest
import soundfile

import tvar_nb as tv
from tvar_nb.batch.running import run_in_corpus
from tvar_nb.batch.workers import Worker

SEEDS = range(*map(int, os.environ.get("TVAR_NB_SEEDS", "0 12").split()))


def labels_in(path):
    return {label for tier in tv.read_textgrid(path).tiers for label in tier.labels}


def labels_in_all_files():
    return {label for path in Path().glob("*/*.TextGrid") for label in labels_in(path)}


class Traveller:
    """Each label that they type is new. `unseen` has those that the toolkit's memory may lack."""

    def __init__(self, seed, opens, in_praat):
        self.random, self.numbers, self.is_lone = random.Random(seed), count(1), seed % 3 == 0
        self.opens, self.in_praat = opens, in_praat
        self.sound = Path("corpus/Zoé.wav")
        self.typed, self.unseen, self.in_own_from_the_start = set(), set(), set()
        self.old_copies, self.heard, self.only_drafted = {}, "", set()
        self.has_lost_memory = False
        self.runs()

    @property
    def own(self):
        return self.sound.with_suffix(".TextGrid")

    def some_file(self):
        copies = self.sound.with_name(f"{self.sound.stem}_tvar.TextGrid"), Path("out", self.own.name)
        return self.random.choice([(k, path) for k, path in enumerate([self.own, *copies]) if path.exists()])

    def new_label(self):
        self.typed.add(label := f"v{next(self.numbers)}")
        return label

    def overwrites(self, path, change):
        before = labels_in(path)
        change()
        self.typed -= (before - labels_in_all_files()) & self.unseen

    def types_in_praat(self):
        (_, path), label, token = self.some_file(), self.new_label(), self.random.randint(1, 4)
        self.overwrites(path, lambda: self.in_praat(path, "phones", "Set interval text", token, label))
        self.unseen.add(label)
        return path, token, label

    def types_in_the_editor(self):
        editor, token = self.opens("Formant", self.sound, detector="boundaries"), self.random.randrange(4)
        self.heard += editor.said
        self.reads()
        starts, _, labels = editor.tier("phones")
        self.typed -= {labels[token]} & self.only_drafted
        self.heard += editor.corrects(0, "label", starts[token], label := self.new_label())
        self.only_drafted.add(label)
        if self.random.random() < 0.5:
            self.heard += editor.asks("save", path=editor.frame["target"])
            self.unseen &= {label for path in Path().glob("out/*.TextGrid") for label in labels_in(path)}
            self.only_drafted = set()
        editor.dashboard._state.document.storage.draft.wait()
        editor.dashboard._background.wait()
        return token, label, editor.frame["status"]

    def keeps_a_copy(self):
        role, path = self.some_file()
        self.old_copies[role] = path.read_bytes()
        return path

    def puts_an_old_copy_back(self):
        role, path = self.some_file()
        self.overwrites(path, lambda: path.write_bytes(self.old_copies.get(role, path.read_bytes())))
        return path

    def zips(self):
        """A draft would go with its folder, so a run saves that first."""
        if list(Path().rglob("*.draft*.TextGrid")) or self.heard:
            self.runs()
        for folder in list(Path(self.random.choice([".", ".", "corpus", "out"])).rglob(".tvar-nb*")):
            shutil.rmtree(folder)
        self.typed &= labels_in_all_files()
        self.unseen, self.has_lost_memory = set(self.typed), True

    def clones(self):
        self.zips()
        os.chdir(shutil.copytree(Path.cwd(), Path.cwd().with_name(f"clone {next(self.numbers)}")))
        for path in Path().rglob("*.TextGrid"):
            os.utime(path, (1e9 + self.random.randrange(9),) * 2)

    def renames(self):
        """Only a recording that has its hidden files can be known by its sound, so a run comes first."""
        self.runs()
        stem = self.random.choice(
            [f"é{next(self.numbers)}", unicodedata.normalize("NFD", self.sound.stem).upper()]
        )
        self.own.rename(self.own.with_stem(stem))
        self.sound = self.sound.rename(self.sound.with_stem(stem))
        self.runs()

    def converts(self):
        samples, rate = soundfile.read(self.sound, dtype="int16")
        self.sound.unlink()
        self.sound = self.sound.with_suffix(self.random.choice([".wav", ".flac", ".aiff"]))
        soundfile.write(self.sound, samples, rate)

    def reads(self):
        self.in_own_from_the_start |= labels_in(self.own) if self.has_lost_memory else set()

    def runs(self):
        self.reads()
        where = {"sounds": self.sound} if self.is_lone else {"sounds": "corpus", "output": "out"}
        with warnings.catch_warnings(record=True, action="always") as caught:
            report = tv.annotate(**where, find="boundaries,intervals", tier="phones", progress=False)
        heard = " ".join([self.heard, *(str(each.message) for each in caught), *report.summary])
        print(heard.replace(str(Path.cwd()), ""))
        assert not report.failed
        counting = set(pd.read_csv(report.tables["intervals"], sep="\t").label)
        named = [path for path in Path().rglob("*.TextGrid*") if is_named(path, heard)]
        in_backups = {label for path in named if path.suffix == ".bak" for label in labels_in(path)}
        in_named_files = {label for path in named for label in labels_in(path)}
        assert self.typed <= counting | in_named_files | (self.in_own_from_the_start & labels_in(self.own))
        self.typed -= in_backups - counting
        self.has_lost_memory = False
        self.heard, self.unseen, self.only_drafted = "", set(), set()


def is_named(path, heard):
    """Messages name the recording's own files from its folder, and backups in full."""
    shortest = path if path.parts[0] == "out" or path.suffix == ".bak" else path.name
    return re.search(rf"(^|[ /]){re.escape(str(shortest))}(?![.\w]*bak)", heard) is not None


@pytest.mark.parametrize("seed", SEEDS)
def test_what_was_typed_is_in_the_tables_or_in_a_file_that_was_named(
    seed, tmp_path, monkeypatch, home, opens, in_praat
):
    monkeypatch.setattr(Worker, "run", lambda _, plan: run_in_corpus(plan))  # A process is slow to start.
    speech = tv.synthesize("a i u e", pitch=110, duration=0.15)
    speech.textgrid.save(tmp_path / "study/corpus/Zoé.TextGrid")
    monkeypatch.chdir(tmp_path / "study")
    soundfile.write("corpus/Zoé.wav", speech.samples, 16000)
    person = Traveller(seed, opens, in_praat)
    weights = {
        person.types_in_praat: 6,
        person.types_in_the_editor: 3,
        person.keeps_a_copy: 2,
        person.puts_an_old_copy_back: 2,
        person.zips: 1,
        person.clones: 0.7,
        person.renames: 0.7,
        person.converts: 1,
        person.runs: 3,
    }
    for action in [*person.random.choices(list(weights), list(weights.values()), k=30), person.runs]:
        print(action.__name__, end=" ")
        print(action())
