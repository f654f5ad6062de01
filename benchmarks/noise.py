"""Size, power and speed of the test for noisy measurements, and what it does for real whisper.

    python benchmarks/noise.py [CORPORA]

CORPORA holds whisper/, as rooms.py describes, and noises/.
"""

import sys
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import soxr

import tvar_nb as tv
from tvar_nb.core.roc import simulate_in_noise
from tvar_nb.support.arrays import Floats

TRIALS, POWER = 500, 10.4  # and that of the resonator's signal
GLIDE = 4.5 * np.pi / 80
RATE, TOKEN = 8000, 0.1  # Hz, and seconds
SHIFT = 0.08  # the share by which all formants of a whispered token are made to rise


def resonator() -> None:
    rows = {}
    for n, decibels in (400, 10), (400, 0), (100, 10), (100, 0):
        variance = POWER / 10 ** (decibels / 10)
        truths = (tv.resonator(n, centre=np.pi / 4 + size * np.linspace(-0.5, 0.5, n)) for size in (0, GLIDE))
        both = [simulate_in_noise(truth, variance, TRIALS, seed) for seed, truth in enumerate(truths)]
        rows[n, decibels] = {
            (name, kind): 100
            * np.mean([tv.glrt(y, p=2, q=1, noise_variance=given).pvalue < 0.05 for y in signals])
            for name, given in {"plain": None, "given": variance, "estimated": "estimate"}.items()
            for kind, signals in zip(("fixed", "moving"), both, strict=True)
        }
    print(pd.DataFrame(rows).T.round())


def speed() -> None:
    x = tv.read_samples(tv.synthesize("ai", duration=4, whispered=True), rate=RATE)
    y = x + 0.3 * x.std() * np.random.default_rng(0).standard_normal(len(x))
    for given in 0.09 * x.var(), "estimate":
        seconds = []
        for segment in y[:32000].reshape(-1, 800):
            start = time.process_time()
            tv.glrt(segment, p=10, q=2, noise_variance=given)
            seconds.append(time.process_time() - start)
        print(
            f"p = 10, q = 2, N = 800, {given!r:.10}: median {np.median(seconds):.3f} s, most "
            f"{max(seconds):.3f} s"
        )


def glided(x: Floats, shift: float) -> Floats:
    """TOKEN seconds of x, played ever faster, which raises all its formants."""
    fine, speeds = soxr.resample(x, RATE, 16 * RATE), 1 + shift * np.linspace(-0.5, 0.5, round(TOKEN * RATE))
    return np.interp(16 * np.cumsum(speeds), np.arange(len(fine)), fine)


def whisper(corpora: Path) -> None:
    """Parts of held vowels with pauses between them, as they are and with a glide."""
    parts = []
    for path in sorted(corpora.glob("whisper/*.flac")):
        start, end = (RATE * np.loadtxt(path.with_suffix(".tsv"), skiprows=1)).astype(int)
        x = tv.read_samples(path, rate=RATE)[start:end]
        parts += [part / part.std() for part in x[: len(x) // 850 * 850].reshape(-1, 850)][:6]
    starts = 0.2 + 0.3 * np.arange(len(parts))
    grid = tv.TextGrid.empty(0, starts[-1] + TOKEN).with_intervals("v", starts + 1e-9, starts + TOKEN, "a")
    real = [tv.read_samples(path, rate=RATE) for path in sorted(corpora.glob("noises/*.flac"))]
    white, rows = list(np.random.default_rng(0).standard_normal((4, 20 * RATE))), {}
    for name, noises, decibels in (
        ("none", white[:1], 60),
        ("white", white, 5),
        ("real", real, 15),
        ("real", real, 5),
    ):
        row = rows[name, decibels] = {}
        for kind, shift in ("held", 0), ("glided", SHIFT):
            x = np.concatenate([np.pad(glided(part, shift), (int(0.2 * RATE), 0)) for part in parts])
            sounds = [x + np.resize(each, len(x)) / each.std() / 10 ** (decibels / 20) for each in noises]
            for given in None, "pauses":
                tables = (
                    tv.glrt_intervals(y, grid, 1, q=1, sampling_frequency=RATE, noise_variance=given)
                    for y in sounds
                )
                row[given or "plain", kind] = 100 * (pd.concat(tables).pvalue < 0.05).mean()
    print(f"{len(parts)} tokens\n{pd.DataFrame(rows).T.round()}")


if __name__ == "__main__":
    warnings.simplefilter("ignore", tv.TvarWarning)
    resonator()
    speed()
    if sys.argv[1:]:
        whisper(Path(sys.argv[1]))
