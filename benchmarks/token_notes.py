"""How often the notes on noise, tones and a narrow band are given, rightly and wrongly.

    python benchmarks/token_notes.py CORPORA

CORPORA has phones/TALKER/ with TIMIT's labels, formants/ and children/ with Hillenbrand's words, whisper/
with a span in each take, and noises/.
"""

import sys
import warnings
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import signal

import tvar_nb as tv
from tvar_nb.labels.alphabets import inventory
from tvar_nb.study.flags import LOW_CUT, NARROW_BAND, NOISE, TONE, Flag, has_flag
from tvar_nb.support.arrays import Floats

RATE = 16000
FILTERS = {
    "as recorded": None,
    "telephone": signal.butter(8, [300, 3400], "band", fs=RATE, output="sos"),
    "200 Hz, 12 dB an octave": signal.butter(2, 200, "high", fs=RATE, output="sos"),
    "300 Hz, 12 dB an octave": signal.butter(2, 300, "high", fs=RATE, output="sos"),
    "150 Hz, 48 dB an octave": signal.butter(8, 150, "high", fs=RATE, output="sos"),
}


def joined(paths: list[Path]) -> tuple[Floats, Floats]:
    """The recordings in a row, and the start and end of each vowel."""
    parts, spans = [], []
    for path in paths:
        rows = pd.read_csv(path.with_suffix(".tsv"), sep="\t")
        if "time" in rows:
            rows = pd.DataFrame({"start": [rows.time.min()], "end": rows.time.max()})
        elif "phone" in rows:
            rows = rows[rows.phone.isin(inventory(rows.phone).vowels)]
        spans.append(rows[["start", "end"]].to_numpy() + sum(map(len, parts)) / RATE)
        parts.append(tv.read_samples(path, rate=RATE))
    return np.concatenate(parts), np.vstack(spans)


def talkers(corpora: Path) -> Iterator[tuple[Floats, Floats]]:
    for folder in sorted(corpora.glob("phones/*/")):
        yield joined(sorted(folder.glob("*.flac")))
    for first in sorted([*corpora.glob("formants/**/*iy.flac"), *corpora.glob("children/**/*iy.flac")]):
        yield joined(sorted(first.parent.glob(f"{first.name[:3]}*.flac")))


def tables(x: Floats, spans: Floats) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Of formants and of the voice, after rounding to 16 bits."""
    x = np.rint(x / abs(x).max() * 2**14) / 2**15
    grid = tv.TextGrid.empty(0, len(x) / RATE).with_intervals("phones", *spans.T, "a")
    tracks = tv.track_formants(x, sampling_frequency=RATE, textgrid=grid, tier="phones")
    return tracks.sample(grid, "phones", shares=[0.5]), tv.measure_voice(
        x, grid, "phones", sampling_frequency=RATE
    )


def count(table: pd.DataFrame, flag: Flag) -> str:
    return f"{flag.name} {has_flag(table['flags'], flag).sum()} of {len(table)}"


if __name__ == "__main__":
    warnings.simplefilter("ignore", tv.TvarWarning)
    corpora, vowels, voices = Path(sys.argv[1]), defaultdict(list), defaultdict(list)
    for x, spans in talkers(corpora):
        for name, sections in FILTERS.items():
            formants, voice = tables(x if sections is None else signal.sosfilt(sections, x), spans)
            vowels[name].append(formants)
            voices[name].append(voice)
            voice["off"] = abs(voice.h1_h2 - voices["as recorded"][-1].h1_h2)
    for name in FILTERS:
        formants, voice = pd.concat(vowels[name]), pd.concat(voices[name])
        counts = [count(formants, note) for note in (NOISE, TONE, NARROW_BAND)]
        print(f"{name}:", *counts, count(voice, LOW_CUT), sep="\n  ")
        print("  where H1-H2 is off by over 6 dB:", count(voice[voice.off > 6], LOW_CUT))
    whisper = pd.concat(tables(*joined([path]))[0] for path in corpora.glob("whisper/*.flac"))
    print("whisper:", count(whisper, NOISE))
    spans = np.arange(20)[:, None] * 0.4 + [0.1, 0.25]
    for path in sorted(corpora.glob("noises/*.flac")):
        print(
            f"{path.stem}:",
            count(tables(np.resize(tv.read_samples(path, rate=RATE), 9 * RATE), spans)[0], NOISE),
        )
