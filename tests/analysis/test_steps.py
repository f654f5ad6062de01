"""The costly steps are done once, and remembered within the memory limit."""

from collections import Counter

import numpy as np
import soundfile

import tvar_nb as tv
from tvar_nb.analysis.inputs.opening import open_recording
from tvar_nb.analysis.inputs.selection import select
from tvar_nb.analysis.owner import steps


def test_a_study_of_four_analyses_does_each_step_once(tmp_path, monkeypatch):
    speech, calls = tv.synthesize("a i u"), Counter()
    soundfile.write(tmp_path / "take.wav", speech.samples, 16000)
    speech.textgrid.save(tmp_path / "take.TextGrid")

    def counting(name, step):
        return lambda *arguments, **keywords: calls.update([name]) or step(*arguments, **keywords)

    for name in ("gather", "detect", "evidence_in", "track"):
        monkeypatch.setattr(steps, name, counting(name, getattr(steps, name)))
    tv.annotate(tmp_path / "take.wav", find="glottal,formants,movement,voice", vowels=True, uncorrected=True)
    assert calls == {"gather": 1, "detect": 1, "evidence_in": 1, "track": 1}


def test_samples_are_forgotten_first_and_then_the_largest_results():
    kept, whole, made = steps.Steps(1000), select(open_recording(tv.synthesize("a"))), []

    def ask(step, size):
        kept.once(step, whole, None, lambda: made.append(step) or np.zeros(size, np.uint8))

    for step, size in ("small", 100), ("large", 500), ("samples", 300), ("next", 200), ("large", 500):
        ask(step, size)
    assert made == ["small", "large", "samples", "next"]
    for step, size in ("last", 400), ("small", 100), ("next", 200), ("large", 500):
        ask(step, size)
    assert made[4:] == ["last", "large"]
