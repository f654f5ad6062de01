"""Promised against counted false alarms, and the coverage of confidence bands, by simulation.

python benchmarks/false_alarms.py
"""

import warnings
from collections.abc import Callable

import numpy as np
from scipy import signal

import tvar_nb as tv
from tvar_nb.support.arrays import Floats

TRIALS = 1000
RATE = 16000


def narrow(n: int, seed: int) -> Floats:
    """Noise through resonances at 700 and 1200 Hz, 80 and 100 Hz wide."""
    poles = np.exp(np.pi * np.array([-80 + 1400j, -100 + 2400j]) / RATE)
    noise = np.random.default_rng(seed).standard_normal(n + 2000)
    return signal.lfilter([1], np.poly(np.r_[poles, poles.conj()]).real, noise)[2000:]


def row(name: str, shares: list[float]) -> None:
    print(f"| {name} | {' | '.join(f'{100 * share:.1f}' for share in shares)} |", flush=True)


def heading(*names: str) -> None:
    print(f"\n| {' | '.join(names)} |\n|{' --- |' * len(names)}")


def single_tests() -> None:
    lengths = 50, 100, 200, 400, 2000
    bootstrap = {"calibration": "bootstrap", "replicates": 99}
    tests: dict[str, Callable[[Floats, int], float]] = {
        "χ², p = 4, q = 1": lambda x, _: tv.glrt(x, p=4, q=1).pvalue,
        "χ², p = 4, q = 2": lambda x, _: tv.glrt(x, p=4, q=2).pvalue,
        "bootstrap, p = 4, q = 1": lambda x, seed: tv.glrt(x, p=4, q=1, seed=seed, **bootstrap).pvalue,
        "bootstrap, p = 4, q = 2": lambda x, seed: tv.glrt(x, p=4, q=2, seed=seed, **bootstrap).pvalue,
        "Brandt, bootstrap, p = 4": lambda x, seed: tv.brandt(x, p=4, seed=seed, **bootstrap).pvalue,
        "χ², p = 2 (too few), q = 2": lambda x, _: tv.glrt(x, p=2, q=2).pvalue,
    }
    heading("% flagged at 5 %", *(f"N = {n}" for n in lengths))
    for name, test in tests.items():
        row(name, [np.mean([test(narrow(n, TRIALS + k), k) <= 0.05 for k in range(TRIALS)]) for n in lengths])


def vowels() -> None:
    voices = {
        "whispered": {"whispered": True},
        "whispered, noise at 20 dB": {"whispered": True, "snr": 20},
        "whispered, noise at 0 dB": {"whispered": True, "snr": 0},
        "100 Hz": {"pitch": 100},
        "100 Hz, noise at 20 dB": {"pitch": 100, "snr": 20},
        "100 Hz, noise at 0 dB": {"pitch": 100, "snr": 0},
        "250 Hz": {"pitch": 250},
        "250 Hz, noise at 20 dB": {"pitch": 250, "snr": 20},
        "250 Hz, noise at 0 dB": {"pitch": 250, "snr": 0},
        "250 Hz, 2 % jitter": {"pitch": 250, "jitter": 0.02},
        "falling from 250 to 200 Hz": {"pitch": (250, 200)},
    }
    heading("Steady vowels, % flagged at 5 %", "`glrt` on 100 ms", '`per="second"`')
    for name, options in voices.items():
        tests, seconds = [], []
        for seed in range(TRIALS // 5):
            sound = tv.synthesize("aeiou"[seed % 5], duration=1.2, seed=seed, **options).sound
            x = tv.read_samples(sound, rate=8000)[800:8800]
            tests += [tv.glrt(piece, p=10, q=4).pvalue <= 0.05 for piece in x.reshape(10, -1)]
            found = tv.detect_formant_changes(x, sampling_frequency=8000, false_alarm=0.05, per="second")
            seconds.append(len(found.times) > 0)
        row(name, [np.mean(tests), np.mean(seconds)])


def algorithm_1() -> None:
    heading("% of stationary seconds marked", "1 % asked", "5 %", "20 %")
    for per in "test", "second":
        shares = []
        for rate in 0.01, 0.05, 0.2:
            found = (
                tv.detect_formant_changes(narrow(RATE, k), sampling_frequency=RATE, false_alarm=rate, per=per)
                for k in range(TRIALS)
            )
            shares.append(np.mean([len(result.times) > 0 for result in found]))
        row(f'`per="{per}"`', shares)


def coverage() -> None:
    heading("% covered by 95 % bands", "coefficients", "whole trajectories", "frequency")
    for n in 100, 400, 1600:
        truth = np.linspace(tv.resonator(3, centre=0.8)[0], tv.resonator(3, centre=1.2)[0], n)
        frequency = np.arccos(truth[:, 0] / (2 * np.sqrt(-truth[:, 1]))) / (2 * np.pi)
        hits = []
        for x in tv.simulate(truth, trials=TRIALS):
            model = tv.fit(x, p=2, q=1)
            (low, high), (lowest, highest) = model.confidence_band(), model.confidence_band(simultaneous=True)
            found = model.resonances()
            whole = ((lowest < truth) & (truth < highest)).all(axis=0)
            inside = (found.lower[:, 0] < frequency) & (frequency < found.upper[:, 0])
            hits.append([np.mean((low < truth) & (truth < high)), whole.mean(), inside.mean()])
        row(f"N = {n}", list(np.mean(hits, axis=0)))


if __name__ == "__main__":
    warnings.simplefilter("ignore", tv.TvarWarning)
    for table in single_tests, algorithm_1, vowels, coverage:
        table()
