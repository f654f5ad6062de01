"""The measures of `measure_voice`: on made vowels, against the EGG, and outside the studio."""

import warnings
from typing import Any

import numpy as np
import pandas as pd
import parselmouth
from glottal_corpus import CONDITIONS, Groups, Take, as_a_stranger, read_groups
from parselmouth.praat import call

import tvar_nb as tv
from tvar_nb.speech.glottal.features import RATE
from tvar_nb.support.arrays import Floats

MEASURES = ["f0", "jitter", "shimmer", "open_quotient", "naq", "h1_h2", "creak"]


def measure(x: Floats, start: float, end: float, **options: Any) -> pd.Series:
    grid = tv.TextGrid.empty(0, len(x) / RATE).with_intervals("phones", [start], [end], ["v"])
    return (
        tv.measure_voice(x, grid, "phones", sampling_frequency=RATE, **options)
        .iloc[0][MEASURES]
        .astype(float)
    )


def inside(take: Take) -> Floats:
    """The closures from the EGG, less any that its delay has moved past an end."""
    closures = take.marks[:, 0]
    return closures[(closures > 0) & (closures < len(take.x) / RATE)]


def made_vowels() -> pd.DataFrame:
    """Mean absolute errors. The synthesiser's pulse has a derivative of u(2 - 3u) in its open phase."""
    rows = []
    for pitch in (90, 130, 200, 260, 350):
        for vowel in "aeiou":
            for quotient in (0.35, 0.5, 0.65, 0.75, 0.85):
                speech = tv.synthesize(vowel, pitch=pitch, open_quotient=quotient, snr=40)
                u = np.maximum(np.arange(1000) / 1000 - 1 + quotient, 0) / quotient
                h1, h2 = abs(np.fft.rfft(u * (2 - 3 * u))[1:3])
                found = measure(speech.samples, 0.05, 0.25)
                errors = {
                    "open quotient": found.open_quotient - quotient,
                    "NAQ, as a share": found.naq / (4 * quotient / 27) - 1,
                    "H1-H2 dB": found.h1_h2 - 20 * np.log10(h1 / h2),
                }
                rows.append(pd.Series(errors, name=pitch).abs())
    return pd.DataFrame(rows).groupby(level=0).mean()


def held_vowel(take: Take) -> dict[Any, Any] | None:
    """Our measures of the middle half, those of the EGG's marks, and ours in other conditions."""
    start, end = len(take.x) / RATE / 4, 3 * len(take.x) / RATE / 4
    closures, openings = take.marks[(take.marks[:, 0] > start) & (take.marks[:, 0] < end)].T
    periods = np.diff(closures)
    if periods.std() > 0.05 * periods.mean():  # a sentence, a glide, or marks that miss a cycle
        return None
    sound, rng = parselmouth.Sound(take.x, RATE), np.random.default_rng(0)
    pulses = call(sound, "To PointProcess (periodic, cc)", 60, 600)
    with as_a_stranger(take):
        versions = {
            "ours": measure(take.x, start, end),
            "egg": measure(take.x, start, end, closures=inside(take)),
        }
        versions |= {
            name: measure(CONDITIONS[name](rng, take.x), start, end) for name in ("near", "far", "20 dB")
        }
    versions["egg"]["open_quotient"] = np.nanmedian((closures[1:] - openings[:-1]) / periods)
    versions["praat"] = {
        "jitter": call(pulses, "Get jitter (local)", start, end, 0.0001, 0.02, 1.3),
        "shimmer": call([sound, pulses], "Get shimmer (local)", start, end, 0.0001, 0.02, 1.3, 1.6),
    }
    values = {(version, name): value for version, row in versions.items() for name, value in row.items()}
    return values | {("talker", ""): take.talker}


def held_vowels(groups: Groups) -> None:
    table = pd.DataFrame(filter(None, map(held_vowel, groups["healthy"] + groups["disordered"])))
    table.columns = pd.MultiIndex.from_tuples(table.columns)
    ours, egg = table.ours, table.egg
    others = ("egg", "praat", "near", "far", "20 dB")
    right = (abs(ours.f0 / egg.f0 - 1) < 0.02).mean()
    print(f"\n{len(table)} held vowels; f0 within 2 % of the EGG's in {right:.1%}")
    rows = {"median": ours.median(), "mean": ours.mean()}
    rows |= {f"median distance from {name}": (ours - table[name]).abs().median() for name in others}
    rows["Praat's from the EGG's"] = (table.praat - egg).abs().median()
    rows["correlation with the EGG's open quotient"] = ours.corrwith(egg.open_quotient)
    means = [values.groupby(table.talker).mean() for values in (ours, egg.open_quotient)]
    rows["the same for talkers' means"] = means[0].corrwith(means[1])
    rows["median distance from the talker's median"] = (
        (ours - ours.groupby(table.talker).transform("median")).abs().median()
    )
    print(pd.DataFrame(rows).T[MEASURES].round(4).to_string())


def creak(groups: Groups) -> pd.DataFrame:
    """The share of creak in whole takes, from our closures and from the EGG's."""
    rows = []
    for name, takes in groups.items():
        for take in takes:
            with as_a_stranger(take):
                shares = [
                    measure(take.x, 0, len(take.x) / RATE, closures=c).creak for c in (None, inside(take))
                ]
            rows.append((name, *shares, abs(shares[0] - shares[1])))
    return pd.DataFrame(rows, columns=["group", "ours", "EGG", "distance"]).groupby("group").mean()


if __name__ == "__main__":
    warnings.simplefilter("ignore", tv.TvarWarning)
    talkers = read_groups(__doc__)
    print(made_vowels().round(3).to_string())
    held_vowels(talkers)
    print(creak(talkers).round(3).to_string())
