"""Accuracy of glottal closures and openings beside REAPER and Praat, in the studio and outside it."""

from collections.abc import Callable

import numpy as np
import pandas as pd
import parselmouth
from glottal_corpus import Take, detect, read_groups, spoilt
from parselmouth.praat import call

from tvar_nb.speech.glottal.cycles import periods_of
from tvar_nb.speech.glottal.features import RATE
from tvar_nb.speech.scoring import PRECISE, score_instants
from tvar_nb.support.arrays import Floats

Method = Callable[[Take], tuple[Floats, Floats]]  # gives closures and openings
NONE = np.empty(0)


def ours(take: Take) -> tuple[Floats, Floats]:
    return detect(take).cycles[:2]


def reaper(take: Take) -> tuple[Floats, Floats]:
    import pyreaper

    times, voiced = pyreaper.reaper((take.x * (30000 / abs(take.x).max())).astype(np.int16), RATE)[:2]
    return times[voiced == 1], NONE


def praat(take: Take) -> tuple[Floats, Floats]:
    sound = parselmouth.Sound(take.x, RATE, start_time=-0.5 / RATE)
    pulses = call(sound, "To PointProcess (periodic, cc)", 50, 500)
    return (call(pulses, "To Matrix").values[0] if call(pulses, "Get number of points") else NONE), NONE


def guess(take: Take) -> tuple[Floats, Floats]:
    """Openings 45 % of the way through each reference cycle."""
    return NONE, take.marks[:, 0] + 0.45 * periods_of(take.marks[:, 0], 0.02)


def measure(method: Method, takes: list[Take]) -> dict[str, float]:
    """Scores pooled over the takes. Each talker's median error is taken out of `within` and `spread`."""
    found = [method(take) for take in takes]
    closing, opening = (
        [score_instants(take.marks[:, kind], marks[kind]) for take, marks in zip(takes, found, strict=True)]
        for kind in (0, 1)
    )
    lateness, opening_errors = (
        pd.Series(np.concatenate([score.errors for score in scores])) for scores in (closing, opening)
    )
    talkers = np.repeat([take.talker for take in takes], [len(score.errors) for score in closing])
    deviations = lateness - lateness.groupby(talkers).transform("median")
    cycles = sum(score.cycles for score in closing)
    return {
        "identified %": 100 * len(deviations) / cycles,
        "within 0.25 ms %": 100 * (deviations.abs() <= PRECISE + 1e-9).mean(),
        "spread ms": 1000 * deviations.std(),
        "bias ms": 1000 * lateness.median(),
        "spurious %": 100 * sum(score.spurious for score in closing) / cycles,
        "opening RMSE ms": 1000 * (opening_errors**2).mean() ** 0.5,
        "openings found %": 100 * len(opening_errors) / sum(score.cycles for score in opening),
    }


def main() -> None:
    clean = read_groups(__doc__)
    methods = {"tvar-nb": ours, "REAPER": reaper, "Praat": praat, "guess": guess}
    rows = {
        (name, label): measure(method, takes)
        for name, takes in (clean | spoilt(clean)).items()
        for label, method in methods.items()
    }
    table = pd.DataFrame(rows).T
    means = table.loc[list(clean)].groupby(level=1, sort=False).mean()
    print(f"{table.round(2).to_string()}\n\nMeans of the clean groups\n{means.round(2).to_string()}")


if __name__ == "__main__":
    main()
