"""Phone boundaries beside two usual methods, within 20 ms, and marks in sounds that do not change.

    python benchmarks/boundaries.py FOLDER

FOLDER holds .flac recordings, each with a .tsv whose first column gives the start of each phone in
seconds, under one header line.
"""

import argparse
from collections.abc import Callable
from pathlib import Path
from unittest.mock import patch

import numpy as np
import soundfile
import soxr
from scipy.signal import butter, fftconvolve, find_peaks, lfilter, sosfilt, stft

import tvar_nb as tv
from tvar_nb.speech import boundaries
from tvar_nb.speech.boundaries import RATE, Candidates, find_boundaries, threshold
from tvar_nb.speech.scoring import BoundaryScore, score_boundaries
from tvar_nb.support.arrays import Floats

ABLATIONS = {  # a constant of the detector, and the value that takes its ingredient out
    "the floor under speech": ("SPEECH_FLOOR", 0.0),
    "the noise floor": ("NOISE_FLOOR", 0.0),
    "the local variance": ("LEAST_VARIANCE", 1e6),
    "the discount on loudness": ("LOUDNESS_DISCOUNT", 0.0),
    "prominence": ("PROMINENCE", 0.0),
}


def score(truths: list[Floats], found: list[Candidates], least: float) -> BoundaryScore:
    scores = [score_boundaries(t, c.times[c.strengths >= least]) for t, c in zip(truths, found, strict=True)]
    return BoundaryScore.from_counts(*np.sum([(s.hits, s.expected, s.marked) for s in scores], axis=0))


def best_score(truths: list[Floats], found: list[Candidates]) -> BoundaryScore:
    """The score at the threshold that gives these very recordings the best F1."""
    strongest = np.sort(np.concatenate([c.strengths for c in found]))[::-1]
    counts = sum(map(len, truths)) * np.arange(0.6, 1.5, 0.02)
    levels = strongest.take(counts.astype(int), mode="clip")
    return max((score(truths, found, level) for level in levels), key=lambda s: s.f1)


def spectral_flux(x: Floats) -> Candidates:
    """Peaks of the change in the log spectrum across 30 ms."""
    _, times, spectra = stft(x, RATE, nperseg=320, noverlap=240)
    levels = np.log(abs(spectra) + 0.1 * abs(spectra).mean())
    flux = ((levels[:, 6:] - levels[:, :-6]) ** 2).mean(axis=0)
    peaks, shape = find_peaks(flux, prominence=0)
    return Candidates(times[peaks + 3], shape["prominences"])


def algorithm_1(x: Floats) -> Candidates:
    times = tv.detect_formant_changes(x, sampling_frequency=RATE).times
    return Candidates(times, np.ones(len(times)))


def channels(rng: np.random.Generator) -> dict[str, Callable[[Floats], Floats]]:
    telephone = butter(6, [300, 3400], "bandpass", fs=RATE, output="sos")
    tail = rng.standard_normal(RATE // 3) * np.logspace(0, -3, RATE // 3)
    room = np.r_[1, np.zeros(80), 10 ** (-10 / 20) * tail / np.linalg.norm(tail)]
    return {
        "white noise 20 dB down": lambda x: x + 0.1 * x.std() * rng.standard_normal(len(x)),
        "white noise 10 dB down": lambda x: x + 0.316 * x.std() * rng.standard_normal(len(x)),
        "telephone band": lambda x: sosfilt(telephone, x),
        "reverberation 10 dB down, 0.33 s": lambda x: fftconvolve(x, room)[: len(x)],
    }


def steady_marks(rng: np.random.Generator) -> dict[str, int]:
    """Marks in a minute of each sound, not counting its beginning and end."""
    noise = rng.standard_normal(60 * RATE)
    pulses = np.zeros(60 * RATE)
    closures = np.cumsum(rng.normal(160, 1.6, 6100)).astype(int)
    pulses[closures[closures < len(pulses)]] = 1
    tract = np.poly(
        [0.97 * np.exp(2j * np.pi * f / RATE * s) for f in (700, 1200, 2500) for s in (1, -1)]
    ).real
    sounds = {
        "white noise": noise,
        "whisper": lfilter([1], tract, noise),
        "vowel": lfilter([1], tract, pulses),
    }
    counts = {}
    for name, x in sounds.items():
        counts[name] = int((find_boundaries(x).strengths >= threshold()).sum())
        spells = (find_boundaries(np.pad(second, RATE // 2)) for second in x.reshape(60, RATE))
        counts[f"{name}, a second at a time between silences"] = sum(
            int(((strengths >= threshold()) & (abs(times - 1) < 0.47)).sum()) for times, strengths in spells
        )
    return counts


def show(name: str, result: BoundaryScore) -> None:
    print(
        f"| {name} | {result.precision:.3f} | {result.recall:.3f} | {result.f1:.3f} | {result.r_value:.3f} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    paths = sorted(folder.rglob("*.flac")) or parser.error(f"{folder} holds no .flac recordings.")
    sounds = [
        soxr.resample(x[:, 0], rate, RATE) for x, rate in (soundfile.read(p, always_2d=True) for p in paths)
    ]
    truths = [
        np.loadtxt(p.with_suffix(".tsv"), skiprows=2, usecols=0, ndmin=1, encoding="utf-8") for p in paths
    ]
    rng = np.random.default_rng(0)

    print("| method | precision | recall | F1 | R-value |\n" + "| --- " * 5 + "|")
    found = list(map(find_boundaries, sounds))
    for sensitivity in (0.5, 0.0, 0.25, 0.75, 1.0):
        show(f"tvar-nb, sensitivity {sensitivity:g}", score(truths, found, threshold(sensitivity)))
    show("spectral flux, at its best threshold", best_score(truths, list(map(spectral_flux, sounds))))
    show("the paper's Algorithm 1", score(truths, list(map(algorithm_1, sounds)), 0))
    for name, channel in channels(rng).items():
        show(f"tvar-nb, {name}", score(truths, [find_boundaries(channel(x)) for x in sounds], threshold()))
    for name, (constant, value) in ABLATIONS.items():
        with patch.object(boundaries, constant, value):
            show(
                f"without {name}, at the best threshold",
                best_score(truths, list(map(find_boundaries, sounds))),
            )

    print("\n| steady sound | marks a minute |\n| --- | --- |")
    for name, count in steady_marks(rng).items():
        print(f"| {name} | {count} |")


if __name__ == "__main__":
    main()
