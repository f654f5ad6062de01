"""Formants, movement and the estimates of a recording's conditions, on real speech in measured rooms.

    python benchmarks/rooms.py CORPORA

CORPORA holds formants/ and children/ as formants.py describes, whose files begin with three letters for the
talker; whisper/, whose files begin with their vowel; phones/TALKER/; and what places.py needs.
"""

import sys
import warnings
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

import numpy as np
from formants import Case, means, praat, read_corpus
from places import RATE, recorded_in
from scipy import signal
from scipy.spatial.distance import pdist

import tvar_nb as tv
from tvar_nb.analysis.inputs.condition_words import remarks_on
from tvar_nb.analysis.inputs.conditions import conditions_of
from tvar_nb.analysis.inputs.opening import open_recording
from tvar_nb.speech.bark import hertz_to_bark
from tvar_nb.support.arrays import Floats

PLACES = ("dry", "near", "far", "near, left out", "far, left out")
DRAWS, PAUSE = 3, np.zeros(RATE // 3)  # rooms for each talker, and what lies between two words


def word_lists(folder: Path, ceiling: float | None = None) -> Iterator[Case]:
    """Each talker's words in a row, eight measured points to a word."""
    named = zip(sorted(folder.rglob("*.flac")), read_corpus(folder), strict=True)
    for _, group in groupby(named, lambda pair: pair[0].name[:3]):
        words = [case for _, case in group]
        parts = [
            np.r_[PAUSE, w.samples / w.samples.std() * signal.windows.tukey(len(w.samples), 0.06)]
            for w in words
        ]
        starts = (np.cumsum([0, *map(len, parts[:-1])]) + len(PAUSE)) / RATE
        x = np.concatenate([*parts, PAUSE])
        x = 0.05 * (x + 1e-3 * np.random.default_rng(0).standard_normal(len(x)))
        times = np.concatenate([start + word.times for start, word in zip(starts, words, strict=True)])
        yield Case(x, ceiling or words[0].ceiling, times, np.vstack([word.truth for word in words]))


def scores(case: Case) -> tuple[Floats, Floats]:
    """By point: our errors, Praat's, cover and gross errors. By word: its true size, ours, and the limits."""
    tracks = tv.track_formants(case.samples, sampling_frequency=RATE)
    found, errors = (
        np.column_stack([np.interp(case.times, tracks.times, each) for each in field.T[:3]])
        for field in (tracks.frequencies, tracks.standard_errors)
    )
    ours, theirs = (np.nan_to_num(abs(each - case.truth), nan=500) for each in (found, praat(case)))
    points = np.hstack(
        [ours, theirs, 100 * (ours < 1.96 * errors), 100 * (ours > np.minimum(300, 0.2 * case.truth))]
    )
    words = np.column_stack([case.times, case.truth[:, :2]]).reshape(-1, 8, 3)[:, 1:]
    words = words[np.isfinite(words).all(axis=(1, 2))]
    grid = tv.TextGrid.empty(0, len(case.samples) / RATE).with_intervals("v", *words[:, [0, -1], 0].T, "v")
    table = tv.measure_movement(case.samples, grid, 1, sampling_frequency=RATE)
    sizes = [pdist(hertz_to_bark(word[:, 1:])).max() for word in words]
    limits = table[["movement", "movement_lower", "movement_upper"]]
    return np.where(np.tile(np.isnan(case.truth), 4), np.nan, points), np.column_stack([sizes, limits])


def measures(name: str, cases: list[Case]) -> None:
    points, words = (np.vstack(each) for each in zip(*map(scores, cases), strict=True))
    ours, theirs, held, gross = np.split(points, 4, axis=1)
    size, found, lower, upper = words.T
    print(
        f"| {name} | {means(theirs)} | {means(ours)} | {np.nanmean(ours) / np.nanmean(theirs):.2f} "
        f"| {np.nanmean(gross):.1f} | {means(held)} | steady {np.mean(lower[size < 0.5] > 0.5):.0%} "
        f"| moving {np.mean(lower[size > 1.2] > 0.5):.0%} | size {np.nanmedian(found - size):.2f} "
        f"| limits wrong {np.mean(lower > size):.0%}, {np.mean(upper < size):.0%} |",
        flush=True,
    )


def whisper(corpora: Path, place: str, rng: np.random.Generator) -> None:
    """A held [a o u] must have an F2 under 1700 Hz, and [e i] over it."""
    paths, right, marked = DRAWS * sorted(corpora.glob("whisper/*.flac")), 0, 0
    for path in paths:
        x = recorded_in(place, tv.read_samples(path, rate=RATE), corpora, rng).samples
        tracks, span = (
            tv.track_formants(x, sampling_frequency=RATE),
            np.loadtxt(path.with_suffix(".tsv"), skiprows=1),
        )
        second = np.median(np.interp(np.linspace(*span), tracks.times, tracks.frequencies[:, 1]))
        right += (second < 1700) == (path.name[0] in "aou")
        marked += len(tv.detect_glottal_instants(x, sampling_frequency=RATE).closures) > 0
    print(f"whisper, {place}: F2 is right in {right} of {len(paths)}, and {marked} have closures")


def conditions(name: str, sounds: list[Floats], corpora: Path, place: str, rng: np.random.Generator) -> None:
    band, rows, words = signal.butter(6, [100, 4000], "band", fs=RATE, output="sos"), [], []
    for x in DRAWS * sounds:
        heard = recorded_in(place, x, corpora, rng)
        speech, noise = (
            signal.sosfilt(band, each)[: len(x) // 400 * 400].reshape(-1, 400).var(axis=1)
            for each in heard[:2]
        )
        found = conditions_of(open_recording(heard.samples, sampling_frequency=RATE))
        truth = 10 * np.log10(
            speech[speech > 0.01 * np.percentile(speech, 95)].mean() / (noise.mean() + 1e-30)
        )
        rows.append(np.array(found[:2], float) - [truth, min(heard.direct, 25)])
        words += [remark.name for remark in remarks_on(found)]
    shares = {word: f"{words.count(word) / len(rows):.0%}" for word in sorted(set(words))}
    spread = np.nanpercentile(rows, [10, 50, 90], axis=0).T.round()
    print(f"{name}, {place}: noise off by {spread[0]}, echo by {spread[1]} dB; {shares}", flush=True)


def main(corpora: Path) -> None:
    warnings.simplefilter("ignore", tv.TvarWarning)
    rng = np.random.default_rng(0)
    adults, children = list(word_lists(corpora / "formants")), list(word_lists(corpora / "children", 6000))
    sentences = [
        np.concatenate([tv.read_samples(path, rate=RATE) for path in sorted(talker.glob("*.flac"))[:5]])
        for talker in sorted(corpora.glob("phones/*/"))
    ]
    for place in PLACES:
        for name, lists in ("adults", adults), ("children", children):
            cases = lists if place == "dry" else DRAWS * lists
            heard = [
                case._replace(samples=recorded_in(place, case.samples, corpora, rng).samples)
                for case in cases
            ]
            measures(f"{name}, {place}", heard)
    for place in PLACES:
        whisper(corpora, place, rng)
        conditions("words", [case.samples for case in adults + children], corpora, place, rng)
        conditions("sentences", sentences, corpora, place, rng)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
