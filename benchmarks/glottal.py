"""Accuracy of glottal closures and openings beside REAPER and Praat, clean and in white noise.

    python benchmarks/glottal.py CORPUS [--weights FOLDER]

CORPUS holds GROUP/TALKER/*.flac with the speech on channel 1. Beside each is a .tsv with a header
and two columns, each closure and the opening after it, in seconds. The shipped weights have heard
the ARCTIC talkers; to score them as strangers, pass the folder from a fit with --leave-out.
"""

import argparse
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import parselmouth
from parselmouth.praat import call

from tvar_nb.speech.glottal import detector, network
from tvar_nb.speech.glottal.detector import RATE, Cycles
from tvar_nb.speech.glottal.fitting.material import read_takes
from tvar_nb.speech.glottal.fitting.voices import Take
from tvar_nb.speech.scoring import PRECISE, score_instants
from tvar_nb.support.arrays import Floats

Group = list[list[Take]]  # the takes of each talker
Method = Callable[[Floats, Floats], tuple[Floats, Floats]]  # speech and reference in; closures, openings out
NONE = np.empty(0)


def cycles_with(weights: network.Weights, x: Floats) -> Cycles:
    shortest, longest = detector.period_range(50, 500)
    evidence = detector.gather(x, weights)
    return detector.complete(evidence, detector.choose_closures(evidence, shortest, longest), longest)


def ours(weights: network.Weights, x: Floats, marks: Floats) -> tuple[Floats, Floats]:
    return cycles_with(weights, x)[:2]


def reaper(x: Floats, marks: Floats) -> tuple[Floats, Floats]:
    import pyreaper

    times, voiced = pyreaper.reaper((x * (30000 / abs(x).max())).astype(np.int16), RATE)[:2]
    return times[voiced == 1], NONE


def praat(x: Floats, marks: Floats) -> tuple[Floats, Floats]:
    sound = parselmouth.Sound(x, RATE, start_time=-0.5 / RATE)
    pulses = call(sound, "To PointProcess (periodic, cc)", 50, 500)
    return (call(pulses, "To Matrix").values[0] if call(pulses, "Get number of points") else NONE), NONE


def guess(x: Floats, marks: Floats) -> tuple[Floats, Floats]:
    """Openings 45 % of the way through each reference cycle."""
    periods = detector.periods_of(marks[:, 0], 0.02)
    return NONE, marks[:, 0] + 0.45 * periods


def read_group(folder: Path) -> Group:
    return [read_takes(talker) for talker in sorted(folder.iterdir()) if talker.is_dir()]


def noisy(group: Group, decibels: float) -> Group:
    """The group with white noise that many dB under the mean power of each recording."""
    rng, gain = np.random.default_rng(0), 10 ** (-decibels / 20)
    return [[(x + rng.normal(0, gain * x.std(), len(x)), marks) for x, marks in takes] for takes in group]


def measure(method: Method, group: Group) -> dict[str, float]:
    """Scores pooled over a group. Each talker's median error is taken out of `within` and `spread`."""
    closing, opening, centred = [], [], []
    for takes in group:
        for x, marks in takes:
            closures, openings = method(x, marks)
            closing.append(score_instants(marks[:, 0], closures))
            opening.append(score_instants(marks[:, 1], openings))
        errors = pd.Series(np.concatenate([score.errors for score in closing[-len(takes) :]]))
        centred.append(errors - errors.median())
    cycles, deviations = sum(score.cycles for score in closing), pd.concat(centred)
    lateness, opening_errors = (
        pd.Series(np.concatenate([s.errors for s in both])) for both in (closing, opening)
    )
    return {
        "identified %": 100 * len(deviations) / cycles,
        "within 0.25 ms %": 100 * (deviations.abs() <= PRECISE + 1e-9).mean(),
        "spread ms": 1000 * deviations.std(),
        "bias ms": 1000 * lateness.median(),
        "spurious %": 100 * sum(score.spurious for score in closing) / cycles,
        "opening RMSE ms": 1000 * (opening_errors**2).mean() ** 0.5,
        "openings found %": 100 * len(opening_errors) / sum(score.cycles for score in opening),
    }


def confidence_table(groups: dict[str, Group], weights: dict[str, network.Weights]) -> pd.DataFrame:
    """For marks of each confidence, how far the nearest reference closure is."""
    marks = []
    for name, group in groups.items():
        for x, reference in (take for takes in group for take in takes):
            found = cycles_with(weights[name], x)
            marks.append(np.c_[found.confidence, abs(found.closures[:, None] - reference[:, 0]).min(axis=1)])
    confidence, distance = np.concatenate(marks).T
    bins = pd.Series(distance).groupby(pd.cut(confidence, [0, 0.3, 0.5, 0.7, 0.9, 1]), observed=True)
    return pd.DataFrame(
        {
            "marks": bins.size(),
            "within 0.25 ms %": bins.agg(lambda distances: 100 * np.mean(distances <= PRECISE)),
            "median error ms": 1000 * bins.median(),
        }
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpus", type=Path)
    parser.add_argument(
        "--weights", type=Path, help="a folder of GROUP.npz; other groups get the shipped weights"
    )
    arguments = parser.parse_args()
    groups = {
        folder.name: read_group(folder) for folder in sorted(arguments.corpus.iterdir()) if folder.is_dir()
    }
    weights = dict.fromkeys(groups, network.shipped_weights())
    if arguments.weights:
        weights |= {path.stem: network.read_weights(path) for path in arguments.weights.glob("*.npz")}
    rows = {}
    for name, group in groups.items():
        methods: dict[str, Method] = {
            "tvar-nb": partial(ours, weights[name]),
            "REAPER": reaper,
            "Praat": praat,
        }
        rows["clean", "guess", name] = measure(guess, group)
        for noise, takes in {
            "clean": group,
            **{f"{snr} dB": noisy(group, snr) for snr in (20, 10, 0)},
        }.items():
            rows |= {(noise, label, name): measure(method, takes) for label, method in methods.items()}
    table = pd.DataFrame(rows).T.rename_axis(["noise", "method", "group"])
    means = table.groupby(["noise", "method"], sort=False).mean()
    for part in (table.xs("clean").swaplevel(), means, confidence_table(groups, weights)):
        print(f"\n{part.round(2).to_string()}")


if __name__ == "__main__":
    main()
