"""Table I: the paper's T for vowels and diphthongs, and our measure of movement beside it (Section V)."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from ..analysis.inputs.synthetic import synthesize
from ..analysis.intervals import glrt_intervals
from ..analysis.movement import measure_movement
from ..textgrid.grid import TextGrid
from .sheet import Sheet

# The paper's Table I, by TIMIT label.
VOWELS = {"eh": 67.5, "ih": 60.5, "ae": 94.6, "ah": 63.8, "uh": 58.9, "ax": 32.1}
DIPHTHONGS = {"ow": 134.1, "oy": 302.4, "ay": 187.4, "ey": 130.6, "aw": 161.6, "er": 133.0}
WIDE = ("ay", "oy", "aw", "ai", "oi", "au")  # the diphthongs that cross the vowel space
MARGIN = 0.2
ALIKE = 1.1  # the greatest ratio between two durations that count as equal


def table_1(labelled: Iterable[tuple[Any, TextGrid]], seed: int) -> Sheet:
    """T and movement of vowels and diphthongs: in recordings with TIMIT's labels, else in synthetic ones."""
    printed = VOWELS | DIPHTHONGS
    pairs = [(sound, grid) for sound, grid in labelled if set(grid.tier("phones").labels) & set(printed)]
    source, vowels, diphthongs = f"{len(pairs)} recordings", list(VOWELS), list(DIPHTHONGS)
    if not pairs:
        source, vowels, diphthongs = "synthetic speech", list("aeiouə"), ["ou", "oi", "ai", "ei", "au", "iə"]
        voices = [
            synthesize(phone, pitch=90 + 15 * k, duration=0.15, seed=seed + k)
            for phone in vowels + diphthongs
            for k in range(10)
        ]
        pairs = [(speech.sound, speech.textgrid) for speech in voices]
    rows = pd.concat([_measured(*pair, vowels + diphthongs) for pair in pairs]).dropna(subset="statistic")
    groups = rows.groupby("label")
    labels = [label for label in vowels + diphthongs if label in groups.groups]
    lines = {
        "Mean T": groups.statistic.mean().map("{:.1f}".format),
        "Tokens": groups.size().map(str),
        **({"The paper": pd.Series(printed).map(str)} if set(labels) <= set(printed) else {}),
        "Mean duration (ms)": (1000 * groups.duration.mean()).map("{:.0f}".format),
        "Median movement (Bark)": groups.movement.median().map("{:.2f}".format),
        "Tokens with a movement": groups.movement.count().map(str),
    }
    table = [["", *labels], *([name, *values[labels]] for name, values in lines.items())]
    steady = rows.label.isin(vowels)
    pvalue = stats.ttest_ind(rows.statistic[steady], rows.statistic[~steady], equal_var=False).pvalue
    caption = (
        f"Vowels and diphthongs in {source}; p = 10, q = 4. Welch's t test on T: p = {pvalue:.1g}. "
        f"Movement is measured from {MARGIN:.0%} to {1 - MARGIN:.0%} of each token. "
    )
    return Sheet(
        caption
        + _separation(*(rows[own].dropna(subset=["statistic", "movement"]) for own in (steady, ~steady))),
        None,
        table,
    )


def _measured(sound: Any, grid: TextGrid, labels: list[str]) -> pd.DataFrame:
    labels = [label for label in labels if label in grid.tier("phones").labels]  # No take has them all.
    table = glrt_intervals(sound, grid, "phones", labels=labels)
    moved = measure_movement(sound, grid, "phones", labels=labels, margin=MARGIN)
    return table.assign(duration=table.end - table.start, movement=moved.movement)


def _separation(vowels: pd.DataFrame, diphthongs: pd.DataFrame) -> str:
    """The area under the ROC curve of each measure, over pairs of tokens of equal duration."""
    alike = abs(
        np.log(np.divide.outer(diphthongs.duration.to_numpy(), vowels.duration.to_numpy()))
    ) <= np.log(ALIKE)
    wide = diphthongs.label.isin(WIDE).to_numpy()[:, None]
    words = []
    for name, pairs in ("a diphthong", alike), ("a wide diphthong", alike & wide), ("another", alike & ~wide):
        if pairs.any():
            t, movement = (
                np.greater.outer(diphthongs[column].to_numpy(), vowels[column].to_numpy())[pairs].mean()
                for column in ("statistic", "movement")
            )
            words.append(
                f"Beside an equally long vowel, {name} has the greater T in {t:.0%} and the greater movement "
                f"in {movement:.0%} of {pairs.sum()} pairs."
            )
    return " ".join(words)
