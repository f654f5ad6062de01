"""Size, power and coverage of the test of vocal tract movement, on made vowels and on real ones.

    python benchmarks/movement.py [CORPORA]

CORPORA holds talkers/GROUP/TALKER/ with held vowels in files
named like a_n.flac, and what places.py needs.
"""

import argparse
from itertools import product
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
import pandas as pd
from movement_voices import LEAD, RATE, Condition, token

import tvar_nb as tv
from tvar_nb.speech.courses import readings
from tvar_nb.support.arrays import Floats

TRIALS = 100
CONDITIONS = {
    **{f"{pitch} Hz": Condition(pitch) for pitch in (120, 220, 300, 400)},
    "whisper": Condition(0),
    "120 Hz, 60 ms": Condition(120, 0.06),
    "whisper, 60 ms": Condition(0, 0.06),
    "220 Hz, by 5 to 9 semitones": Condition(220, semitones=5),
    **{f"220 Hz, noise at {snr} dB": Condition(220, snr=snr) for snr in (20, 10)},
    "creak at 55 Hz": Condition(55, creak=True),
    "120 Hz, velum opening": Condition(nasal=True),
}


def one_interval(x: Floats, start: float, end: float) -> dict[str, Any]:
    """The arguments that choose it."""
    grid = tv.TextGrid.empty(0, len(x) / RATE).with_intervals("vowel", [start], [end], "v")
    return {"sound": x, "textgrid": grid, "tier": 1, "sampling_frequency": RATE}


def measured(condition: Condition, size: float, trials: int = TRIALS) -> pd.DataFrame:
    """The lower limit exceeds a tolerance exactly where the test rejects it, so one run serves all."""
    tokens = (token(seed, condition, size) for seed in range(trials))
    return pd.concat(tv.measure_movement(**one_interval(x, LEAD, LEAD + condition.duration)) for x in tokens)


def row(*cells: Any) -> None:
    print(
        "|",
        " | ".join(cell if isinstance(cell, str) else f"{100 * cell:.0f}" for cell in cells),
        "|",
        flush=True,
    )


def made_vowels() -> None:
    row(
        "%",
        "fixed",
        "0.5 Bark",
        "0.3 Bark",
        "1 Bark",
        "covered",
        "not measured",
        "the paper's T, fixed",
        "0.5 Bark",
    )
    for name, condition in CONDITIONS.items():
        fixed, small, half, whole = (measured(condition, size) for size in (0, 0.3, 0.5, 1))
        known = whole.dropna(subset="movement")
        published = (
            np.mean(
                [
                    tv.glrt_intervals(
                        **one_interval(token(seed, condition, size), LEAD, LEAD + condition.duration)
                    ).pvalue[0]
                    < 0.05
                    for seed in range(TRIALS)
                ]
            )
            for size in (0, 0.5)
        )
        flagged = (
            (table.movement_lower > limit).mean()
            for table, limit in ((fixed, 0), (half, 0), (small, 0.3), (whole, 0.3))
        )
        covered = ((known.movement_lower <= 1) & (known.movement_upper >= 1)).mean()
        row(name, *flagged, covered, whole.movement.isna().mean(), *published)


def false_stretches() -> None:
    row("% of steady seconds with a stretch", "at the defaults")
    for name, condition in CONDITIONS.items():
        if condition.duration == Condition().duration:
            tokens = [token(seed, condition._replace(duration=1), 0) for seed in range(TRIALS)]
            where = {"sampling_frequency": RATE, "from_time": LEAD, "to_time": LEAD + 1}
            row(name, np.mean([len(tv.detect_movement(x, **where).starts) > 0 for x in tokens]))


def source_term() -> None:
    row("Bark measured in a fixed tract (median)", "120 Hz", "220 Hz")
    for name, share in ("with the source term", readings.MOST_SHARE), ("without", 0):
        with patch.object(readings, "MOST_SHARE", share):
            row(name, *(f"{measured(Condition(pitch), 0).movement.median():.2f}" for pitch in (120, 220)))


def held_vowels(corpora: Path) -> None:
    tables, stretches, seconds = [], 0, 0.0
    for path in sorted(corpora.glob("talkers/*/*/?_?.flac")):
        x = tv.read_samples(path, rate=RATE, channel=1)
        if len(edges := np.arange(0.2, len(x) / RATE - 0.2, 0.15)) > 1:
            grid = tv.TextGrid.empty(0, len(x) / RATE).with_intervals("parts", edges[:-1], edges[1:], "v")
            tables.append(tv.measure_movement(x, grid, 1, sampling_frequency=RATE))
            stretches += len(tv.detect_movement(x, textgrid=grid, tier=1, sampling_frequency=RATE).starts)
            seconds += edges[-1] - edges[0]
    lower = pd.concat(tables).movement_lower
    print(
        f"{len(tables)} held vowels, {len(lower)} parts: flagged {(lower > 0).mean():.1%} at 0 and ", end=""
    )
    print(
        f"{(lower > 0.3).mean():.1%} at 0.3, {lower.isna().mean():.1%} not measured; "
        f"{stretches} stretches in {seconds:.0f} s"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", type=Path, nargs="?")
    if corpora := parser.parse_args().corpora:
        held_vowels(corpora)
        for place, pitch in product(("near", "far"), (120, 220)):
            CONDITIONS[f"{pitch} Hz, {place}"] = Condition(pitch, place=place, rooms_in=corpora)
    source_term()
    made_vowels()
    false_stretches()
