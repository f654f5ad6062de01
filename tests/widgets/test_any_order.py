"""Random edits, saves, old copies and reruns across all of a recording's files.

The test keeps its own list of what a person has corrected. An entry leaves that list only when the person,
seeing it, types something else in its place, or settles a conflict there.
"""

import os
import random
import re
import shutil
import warnings
from itertools import count, product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import soundfile

import tvar_nb as tv
from tvar_nb.batch.running import run_in_corpus
from tvar_nb.batch.workers import Worker

SEEDS = range(*map(int, os.environ.get("TVAR_NB_SEEDS", "0 12").split()))
OWN, COPY, RESULT = (
    Path(name) for name in ("corpus/take.TextGrid", "corpus/take_tvar.TextGrid", "out/take.TextGrid")
)
RUNS = [
    {"sounds": "corpus", "output": "out"},
    {"sounds": "corpus/take.wav"},
    {"sounds": "corpus", "output": "out"},
    {"sounds": "corpus", "output": "out", "in_place": True},
]
CLOSURES, TOKENS = "glottal closures", 4


class Person:
    """A place is a token's label, the boundary before a token, or a closure."""

    def __init__(self, seed, opens, in_praat):
        self.random, self.run, self.numbers = random.Random(seed), RUNS[seed % len(RUNS)], count(1)
        self.opens, self.in_praat = opens, in_praat
        self.corrections, self.heard, self.windows = {}, "", {}
        self.overwritten = False  # Whether an old copy has been saved.
        closures = self.annotate()["glottal_cycles"].closure.to_numpy()
        self.closures = closures[10:-10:20].tolist()
        self.editor = None
        self.reopen()

    def annotate(self):
        with warnings.catch_warnings(record=True, action="always") as caught:
            report = tv.annotate(**self.run, find="formants,glottal", tier="phones", progress=False)
        self.heard += " ".join(str(each.message) for each in caught)
        print(*(each.message for each in caught if "outside any cycle" not in str(each.message)))
        assert not report.failed, self.heard
        return {name: pd.read_csv(path, sep="\t") for name, path in report.tables.items()}

    def asks(self, *request, **arguments):
        self.heard += self.editor.asks(*request, **arguments)
        self.editor.dashboard._state.document.storage.draft.wait()

    def reopen(self):
        self.editor = self.opens("Glottal", "corpus/take.wav")
        self.heard += self.editor.said
        self.editor.dashboard.show(0, 1.2)

    def on_offer(self):
        """The conflicts that the editor shows."""
        self.asks("look")
        document = self.editor.dashboard._state.document
        return " ".join(each.in_words(document.storage.merged.saved) for each in document.conflicts())

    def in_editor(self):
        starts, _, labels = self.editor.tier("phones")
        places = product(("label", "boundary"), range(TOKENS))
        return {(kind, token): shown(kind, token, starts, labels) for kind, token in places}

    def change(self, starts, labels, closures):
        """A new correction to what is shown: its kind, where it is, and its value."""
        kind = self.random.choice(["label", "label", "boundary", "closure"])
        present = [k for k, time in enumerate(closures) if min(abs(time - np.array(self.closures))) < 1e-4]
        if kind == "closure" and present:
            index = self.random.choice(present)
            self.corrections[kind, round(closures[index], 4)] = {"deleted"}
            return kind, index, None
        kind = "label" if kind == "closure" else kind
        token, number = self.random.randrange(kind == "boundary", TOKENS), next(self.numbers)
        seen = shown(kind, token, starts, labels)
        value = f"v{number}" if kind == "label" else round(0.3 * token + number / 1000, 3)
        self.corrections[kind, token] = self.corrections.get((kind, token), set()) - {seen} | {value}
        return kind, token, value

    def edits_in_the_editor(self):
        on_offer = self.on_offer()
        (starts, _, labels), closures = self.editor.tier("phones"), self.editor.marks(CLOSURES)
        kind, index, value = self.change(starts, labels, closures)
        if kind != "closure":
            self.corrections[kind, index] -= {v for v in self.corrections[kind, index] if names(on_offer, v)}
        if kind == "closure":
            self.asks("correct", tier=CLOSURES, edit="delete", values=[closures[index]])
        else:
            edit = "label" if kind == "label" else "move"
            self.asks("correct", tier=0, edit=edit, values=[starts[index], value])
        return kind, index, value

    def edits_and_undoes(self):
        self.asks("look")
        if self.editor.frame["conflicts"] is None:
            self.asks("correct", tier=0, edit="label", values=[0, "a slip"])
            self.asks("undo")

    def saves(self):
        self.asks("save", path=COPY.name)

    def saves_into_own(self):
        self.asks("save", path=OWN.name, replace=True)

    def some_file(self):
        return self.random.choice([path for path in (OWN, COPY, RESULT) if path.exists()])

    def opens_in_praat(self):
        path = self.some_file()
        self.windows[path] = path.read_bytes()
        return path

    def edits_in_praat(self):
        """A window that was opened earlier knows nothing of what has been saved since."""
        path = self.some_file()
        old = self.windows.pop(path, path.read_bytes())
        self.overwritten |= old != path.read_bytes()
        last_saved = tv.read_textgrid(path).tier("phones")
        path.write_bytes(old)
        tiers = {tier.name: tier for tier in tv.read_textgrid(path).tiers}
        phones, closures = tiers["phones"], tiers[CLOSURES].times if CLOSURES in tiers else []
        kind, index, value = self.change(phones.starts, phones.labels, closures)
        if kind != "closure":  # Nothing can tell this from a change to what the file last had there.
            self.corrections[kind, index] -= {shown(kind, index, last_saved.starts, last_saved.labels)} - {
                value
            }
        if kind == "closure":
            self.in_praat(path, CLOSURES, "Remove point", index + 1)
        elif kind == "label":
            self.in_praat(path, "phones", "Set interval text", index + 1, value)
        else:
            self.in_praat(path, "phones", "Remove left boundary", index + 1)
            self.in_praat(path, "phones", "Insert boundary", value)
            for k in index - 1, index:
                self.in_praat(path, "phones", "Set interval text", k + 1, phones.labels[k])
        return path, kind, index, value

    def settles(self):
        self.asks("look")
        if conflicts := self.editor.frame["conflicts"]:
            nearest, for_other = conflicts["nearest"], self.random.random() < 0.5
            other = self.random.choice(nearest["others"])
            offers = [nearest["keep"], *(each["take"] for each in nearest["others"])]
            chosen = other["take"] if for_other else nearest["keep"]
            before = self.in_editor()
            self.asks("settle", name=other["name"], for_other=for_other)
            self.heard += " ".join(offers)
            for place, values in self.corrections.items():
                self.corrections[place] = {
                    value for value in values if names(chosen, value) or not names(" ".join(offers), value)
                }
            for place, value in before.items() - self.in_editor().items():
                self.corrections.get(place, set()).discard(value)
            return chosen, offers
        return None

    def reruns(self):
        tables = self.annotate()
        tokens, closures = tables["vowels"].query("share == 0.5"), tables["glottal_cycles"].closure
        on_offer = self.on_offer()
        for (kind, where), values in self.corrections.items():
            if kind == "closure":
                counting = "deleted" if abs(closures - where).min() > 0.001 else "there"
            else:
                counting = shown(kind, where, tokens.start.to_numpy(), tokens.label.to_numpy())
            time = where if kind == "closure" else 0.3 * where + 0.15
            for value in values - {counting}:
                words = self.heard + on_offer
                assert names(words, value) or names_place(words, kind, time), (kind, where, value)
            if values and not self.overwritten:
                assert counting in values or any(a <= time <= b for a, b in spans_in(on_offer, "")), (
                    kind,
                    where,
                    values,
                )
            if counting in values and kind != "closure":
                assert tokens.corrected.iloc[where]
        starts, _, labels = self.editor.tier("phones")
        assert (list(labels), starts) == (tokens.label.tolist(), pytest.approx(tokens.start.tolist()))
        assert self.editor.marks(CLOSURES) == pytest.approx(closures.tolist(), abs=1e-6)


def shown(kind, token, starts, labels):
    return labels[token] if kind == "label" else round(starts[token], 3)


def names(words, value):
    """Whether a message spells out a label or a boundary's time."""
    if isinstance(value, str):
        return repr(value) in words
    return any(abs(float(time) - value) < 0.00051 for time in re.findall(r"\d\.\d{3,4}", words))


def spans_in(words, rest):
    """The places in messages that go on like `rest`."""
    return [
        tuple(map(float, span)) for span in re.findall(rf"Tier '[a-z ]+' from (\S+) to (\S+) s{rest}", words)
    ]


def names_place(words, kind, time):
    """Messages spell out no deleted closure, and of many intervals only their number."""
    spans = spans_in(words, "" if kind == "closure" else r" (?:had|was [^.]+\.TextGrid has) \d+ intervals")
    return any(start <= time <= end for start, end in spans)


@pytest.fixture(scope="module")
def recording(tmp_path_factory):
    folder, speech = tmp_path_factory.mktemp("corpus"), tv.synthesize("a i u e", pitch=110)
    soundfile.write(folder / "take.wav", speech.samples, 16000)
    speech.textgrid.save(folder / "take.TextGrid")
    return folder


@pytest.mark.parametrize("seed", SEEDS)
def test_no_correction_is_lost_unannounced_and_editor_and_tables_agree(
    seed, recording, tmp_path, monkeypatch, home, opens, in_praat
):
    monkeypatch.setattr(Worker, "run", lambda _, plan: run_in_corpus(plan))  # A process is slow to start.
    monkeypatch.chdir(shutil.copytree(recording, tmp_path / "corpus").parent)
    person = Person(seed, opens, in_praat)
    weights = {
        person.edits_in_the_editor: 5,
        person.edits_in_praat: 5,
        person.opens_in_praat: 2 * (seed % 3 > 0),
        person.saves: 2,
        person.saves_into_own: 0.5,
        person.edits_and_undoes: 0.5,
        person.reopen: 1,
        person.settles: 1.5,
        person.reruns: 3,
    }
    for action in [*person.random.choices(list(weights), list(weights.values()), k=30), person.reruns]:
        print(action.__name__, end=" ")
        print(action())
