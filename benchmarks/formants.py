"""Errors of F1 to F3 beside Praat's Burg tracker, on synthetic running speech and on a corpus.

    python benchmarks/formants.py [FOLDER]

FOLDER holds .flac recordings, each with a .tsv of the columns time, F1, F2 and F3 under one header
line. Names that begin with "m" are men's and get a ceiling of 5000 Hz; others get 5500 Hz.
"""

import argparse
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np
import parselmouth
import soundfile
import soxr
from formant_voices import RATE, STEP, VOICES, utterance

from tvar_nb.speech.formants import joining, labelling, pole_kernels, poles, tracker
from tvar_nb.speech.formants.ceiling import ceiling_evidence, choose_ceiling
from tvar_nb.support.arrays import Floats

UNDEFINED = 500.0  # Hz: the error counted where a tracker gives no value
CONDITIONS: dict[str, dict[str, Any]] = {"clean": {}, "nasal": {"nasal": 0.6}, "20 dB noise": {"snr": 20}}
SENTENCES = 20  # for each voice and condition


class Case(NamedTuple):
    """Samples at RATE, the usual ceiling for the speaker, and F1 to F3 at some times."""

    samples: Floats
    ceiling: float
    times: Floats
    truth: Floats


def read_corpus(folder: Path) -> list[Case]:
    cases = []
    for path in sorted(folder.rglob("*.flac")):
        samples, rate = soundfile.read(path, always_2d=True)
        table = np.loadtxt(path.with_suffix(".tsv"), skiprows=1, ndmin=2, encoding="utf-8")
        ceiling = 5000 if path.name.startswith("m") else 5500
        cases.append(Case(soxr.resample(samples[:, 0], rate, RATE), ceiling, table[:, 0], table[:, 1:4]))
    return cases


def synthesise() -> dict[str, list[Case]]:
    """Vowels and glides, scored every 10 ms up to their edges."""
    groups: dict[str, list[Case]] = {}
    for condition, options in CONDITIONS.items():
        for name, voice in VOICES.items():
            cases = groups[f"{name}, {condition}"] = []
            for seed in range(SENTENCES):
                samples, formants, open_tract = utterance(voice, seed, **options)
                points = np.flatnonzero(open_tract)[30::10]  # Praat's first frame comes after 25 ms.
                cases.append(Case(samples, voice.ceiling, points * STEP, formants[points]))
    return groups


def tracked(case: Case, field: str = "frequencies") -> Floats:
    tracks = tracker.track(soxr.resample(case.samples, RATE, 2 * case.ceiling), ceiling=case.ceiling)
    return np.column_stack([np.interp(case.times, tracks.times, v) for v in getattr(tracks, field).T[:3]])


def with_own_ceiling(case: Case) -> Floats:
    return tracked(case._replace(ceiling=choose_ceiling([ceiling_evidence(case.samples, RATE)])))


def praat(case: Case) -> Floats:
    tracks = parselmouth.Sound(case.samples, RATE).to_formant_burg(0.005, 5, case.ceiling)
    return np.array([[tracks.get_value_at_time(k, float(t)) for k in (1, 2, 3)] for t in case.times])


def misses(cases: list[Case], method: Callable[[Case], Floats]) -> Floats:
    """Absolute errors, points × 3; NaN where the truth is not known."""
    found, truth = np.vstack([method(case) for case in cases]), np.vstack([case.truth for case in cases])
    return np.where(np.isnan(found) & np.isfinite(truth), UNDEFINED, abs(found - truth))


def means(values: Floats) -> str:
    return " / ".join(f"{value:.0f}" for value in np.nanmean(values, axis=0))


def through_8_khz(case: Case) -> Case:
    return case._replace(samples=soxr.resample(soxr.resample(case.samples, RATE, 8000), 8000, RATE))


def gross_errors(cases: list[Case], speed: float) -> float:
    """The share of values over 300 Hz or 20 % off with no ceiling given, in speech played so much faster."""
    faster = [
        Case(soxr.resample(case.samples, RATE * speed, RATE), 0, case.times / speed, case.truth * speed)
        for case in cases
    ]
    truth = np.vstack([case.truth for case in faster])
    return np.mean((misses(faster, with_own_ceiling) > np.minimum(300, 0.2 * truth))[np.isfinite(truth)])


def ablations() -> dict[str, list[AbstractContextManager[Any]]]:
    """Patches that each take one ingredient out of the tracker."""
    fit, products = pole_kernels.fit_poles, pole_kernels.lag_products

    def frozen(sums: Floats, tapers: Floats, *rest: Any) -> Floats:
        return fit(sums, tapers * [[1], [0], [1]], *rest)

    def unweighted(x: Floats, weights: Floats, *rest: Any) -> Floats:
        return products(x, np.ones_like(weights), *rest)

    def by_rules(*arguments: Any) -> poles.Poles:
        return labelling.label(*arguments[:3])

    def lowest(found: poles.Poles, *_: Any) -> poles.Poles:
        return poles.Poles(*(values[:, :4] for values in found))

    return {
        "nothing": [],
        "movement within the window": [
            patch.object(pole_kernels, "fit_poles", frozen),
            patch.object(joining, "LEVER", 0.0),
        ],
        "closed-phase weights": [patch.object(pole_kernels, "lag_products", unweighted)],
        "the network that names the poles": [patch.object(tracker, "label", by_rules)],
        "the smaller model": [patch.object(joining, "SECOND", 1e-9), patch.object(labelling, "NEAR", 1e9)],
        "continuity in labelling": [patch.object(labelling, "JUMP", 0.0)],
        "labelling (the lowest poles instead)": [patch.object(tracker, "label", lowest)],
        "smoothing": [patch.object(joining, "AGILITY", 3000.0)],
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path)
    folder = parser.parse_args().folder
    groups = synthesise()
    wholes = {"all synthetic": [case for cases in groups.values() for case in cases]}
    if folder:
        wholes["corpus"] = read_corpus(folder) or parser.error(f"{folder} holds no .flac recordings.")
    narrow = {f"{name} at 8 kHz": list(map(through_8_khz, cases)) for name, cases in wholes.items()}

    print("Mean absolute error of F1 / F2 / F3 in Hz\n")
    print(
        "| speech | Praat | tvar-nb | with its own ceiling | % inside the 95 % band |\n" + "| --- " * 5 + "|"
    )
    for name, cases in (groups | wholes | narrow).items():
        ours = misses(cases, tracked)
        bands = 1.96 * np.vstack([tracked(case, "errors") for case in cases])
        inside = np.where(np.isnan(ours), np.nan, 100 * (ours < bands))
        cells = misses(cases, praat), ours, misses(cases, with_own_ceiling), inside
        print(f"| {name} | {' | '.join(map(means, cells))} |")

    if folder:
        women = [case for case in wholes["corpus"] if case.ceiling > 5000]
        print(f"\nGross errors with no ceiling given: {gross_errors(wholes['corpus'], 1):.1%}")
        for speed in (1.2, 1.3):
            print(f"In the women's words played {speed} times as fast: {gross_errors(women, speed):.1%}")

    print(f"\n| without | {' | '.join(wholes)} |\n" + "| --- " * (1 + len(wholes)) + "|")
    for name, patches in ablations().items():
        with ExitStack() as stack:
            for change in patches:
                stack.enter_context(change)
            print(f"| {name} | {' | '.join(means(misses(cases, tracked)) for cases in wholes.values())} |")


if __name__ == "__main__":
    main()
