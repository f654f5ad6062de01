"""Every name, argument, attribute, setting, column, tier and flag of a release is still there."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import tvar_nb as tv

HERE = Path(__file__).parent
SURFACES = {path.parent.name: json.loads(path.read_bytes()) for path in HERE.glob("*/surface.json")}

# A bare annotate finds more than it did. The last test below holds it to what it found then.
INTENDED = {"/names/tv.annotate changed the default of find"}


def losses(old, new, where=""):
    """What a program written for `old` would miss in `new`. Additions are free."""
    for key, was in old.items():
        if key not in new:
            yield f"{where} lost {key}"
        elif key == "keys":
            yield from (f"{where} lost {name!r}" for name in was if name not in new[key])
        elif key == "parameters":
            yield from parameter_losses(was, new[key], where)
        elif isinstance(was, dict):
            yield from losses(was, new[key], f"{where}/{key}")
        elif was != new[key]:
            yield f"{where}/{key} was {was}, and is {new[key]}"


def parameter_losses(old, new, where):
    now = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    for place, (name, kind, default) in enumerate(old):
        if name not in now:
            yield f"{where} lost the argument {name}"
        elif kind != "KEYWORD_ONLY" and not kind.startswith("VAR_") and now[name][:2] != (place, kind):
            yield f"{where} moved the argument {name}"
        elif default not in (None, now[name][2]):
            yield f"{where} changed the default of {name}"
    known = {name for name, _, _ in old}
    for name, kind, default in new:
        if name not in known and default is None and not kind.startswith("VAR_"):
            yield f"{where} needs the new argument {name}"


@pytest.fixture(scope="module")
def surface():
    return json.loads(subprocess.check_output([sys.executable, HERE / "surface.py"]))


@pytest.mark.parametrize("release", SURFACES)
def test_nothing_released_is_lost(release, surface):
    assert [loss for loss in losses(SURFACES[release], surface) if loss not in INTENDED] == []


@pytest.mark.parametrize(
    ("changed", "loss"),
    [
        ([["x", "POSITIONAL_OR_KEYWORD", None]], "lost the argument p"),
        ([["x", "KEYWORD_ONLY", None], ["p", "KEYWORD_ONLY", "10"]], "moved the argument x"),
        ([["x", "POSITIONAL_OR_KEYWORD", None], ["p", "KEYWORD_ONLY", "12"]], "changed the default of p"),
    ],
)
def test_the_comparison_notices_a_break(changed, loss):
    released = [["x", "POSITIONAL_OR_KEYWORD", None], ["p", "KEYWORD_ONLY", "10"]]
    assert list(losses({"f": {"parameters": released}}, {"f": {"parameters": changed}})) == [f"/f {loss}"]


SPEECH = tv.synthesize("a ai", duration=0.15)
X = tv.simulate(tv.resonator(400))
WORDS = {
    "method": (
        lambda word: tv.detect_glottal_instants(SPEECH, method=word),
        "default published wmg lred dypsa",
    ),
    "per": (lambda word: tv.detect_formant_changes(SPEECH, per=word), "test second"),
    "basis": (lambda word: tv.fit(X, p=2, basis=word), "legendre fourier prolate wavelet"),
    "taper": (lambda word: tv.fit(X, p=2, method="autocorrelation", taper=word), "hamming hann blackman"),
    "calibration": (lambda word: tv.glrt(X, p=2, calibration=word, replicates=19), "chi2 bootstrap"),
    "criterion": (lambda word: tv.select_order(X, criterion=word), "aic bic"),
    "form": (lambda word: tv.noncentrality(tv.resonator(99, jump=0.1), form=word), "trace schur"),
    "test": (
        lambda word: tv.roc(tv.resonator(99), test=word, trials=20),
        "glrt autocorrelation windowed brandt brandt-shared brandt-known",
    ),
    "name": (tv.example, "sentence words egg diphthong whisper"),
    "detector": (lambda word: tv.widgets.FormantDashboard(SPEECH, detector=word), "changes boundaries"),
}


@pytest.mark.parametrize("argument", WORDS)
def test_an_argument_takes_its_released_words_and_no_others(argument):
    use, words = WORDS[argument]
    for word in words.split():
        use(word)
    with pytest.raises(tv.TvarError, match="nonsense"):
        use("nonsense")


def test_errors_and_warnings_keep_their_kinds():
    assert issubclass(tv.TvarError, ValueError) and issubclass(tv.TvarWarning, UserWarning)


def test_a_bare_annotate_keeps_its_tiers_in_their_places(tmp_path):
    SPEECH.sound.save(str(tmp_path / "take.wav"), "WAV")
    SPEECH.textgrid.save(tmp_path / "take.TextGrid")
    (written,) = tv.annotate(tmp_path / "take.wav").outcomes[0].files
    tiers = tv.read_textgrid(written).tiers
    assert written == tmp_path / "take_tvar.TextGrid"
    names = ["phones", "formant changes", "glottal closures", "glottal openings", "glottal phases"]
    assert [tier.name for tier in tiers[:5]] == names
    assert set(np.unique(tiers[4].labels)) == {"", "closed", "open"}
