"""The speech for the experiments: a user's corpus folder, or the synthesiser."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..analysis.egg import detect_egg_instants
from ..analysis.inputs.opening import open_recording
from ..analysis.inputs.synthetic import synthesize
from ..audio.recording import Recording
from ..support.arrays import Floats
from ..support.errors import TvarError, warn
from ..textgrid.grid import TextGrid, read_textgrid
from ..textgrid.tiers import IntervalTier

_SOUNDS = (".wav", ".flac", ".sph", ".aif", ".aiff")
_FEWEST_CYCLES = 10


class Take(NamedTuple):
    """A recording with an EGG, and its reference instants."""

    name: str
    recording: Recording
    closures: Floats
    openings: Floats
    egg_channel: int = 2
    polarity: int = 1
    delay: float = 0.0


def synthetic_takes(seed: int) -> dict[str, list[Take]]:
    """The paper's five sustained vowels: 75 periods each at 109 Hz."""
    groups = {}
    for vowel in "aeiou":
        speech = synthesize(vowel, pitch=109, duration=76.5 / 109, snr=50, egg=True, seed=seed)
        take = Take(
            f"a synthetic /{vowel}/",
            open_recording(speech.sound, channel=1),
            speech.closures,
            speech.openings,
        )
        groups[f"/{vowel}/"] = [take]
    return groups


def read_corpus(folder: Path) -> tuple[dict[str, list[Take]], list[tuple[Path, TextGrid]]]:
    """The recordings with an EGG, by the name of their folder, and those with phone labels."""
    groups: dict[str, list[Take]] = {}
    labelled = []
    for path in sorted(path for path in folder.rglob("*") if path.suffix.lower() in _SOUNDS):
        try:
            recording = open_recording(path)
            labelled += [(path, grid) for grid in _phone_labels(path, recording)]
            for take in _egg_take(recording):
                groups.setdefault(path.parent.name, []).append(take)
        except TvarError as error:
            warn(f"{error} It is left out.")
    if not groups and not labelled:
        raise TvarError(
            f"{folder} holds no recording with an EGG channel or with phone labels beside it: "
            'a TextGrid with a tier "phones", a TIMIT .phn file, or a .tsv of start, end and phone.'
        )
    return groups, labelled


def _egg_take(recording: Recording) -> Iterator[Take]:
    if recording.egg_channel is not None:
        found = detect_egg_instants(recording)
        if len(found.openings) >= _FEWEST_CYCLES:
            egg = (found.settings[name] for name in ("egg_channel", "polarity", "delay"))
            yield Take(recording.name, recording, found.closures, found.openings, *egg)


def _phone_labels(path: Path, recording: Recording) -> Iterator[TextGrid]:
    """The labels beside a recording, if any, as a TextGrid with the one tier "phones"."""
    blank = TextGrid.empty(recording.xmin, recording.xmax)
    for suffix, unit in (
        (".TextGrid", 1),
        (".tsv", 1),
        (".phn", recording.sampling_frequency),
        (".PHN", recording.sampling_frequency),
    ):
        source = path.with_suffix(suffix)
        if not source.is_file():
            continue
        if suffix == ".TextGrid":
            tiers = [tier for tier in read_textgrid(source).tiers if tier.name.lower() in ("phone", "phones")]
            if not tiers or not isinstance(tiers[0], IntervalTier):
                continue
            edges, labels = np.array(tiers[0].columns), list(tiers[0].labels)
        else:
            rows = [
                line.split() for line in source.read_text("utf-8", "replace").splitlines() if line.strip()
            ]
            if suffix == ".tsv" and (not rows or rows.pop(0) != ["start", "end", "phone"]):
                continue
            try:
                edges, labels = np.array([row[:2] for row in rows], float).T / unit, [row[2] for row in rows]
            except (ValueError, IndexError):
                raise TvarError(f"{source} must give a start, an end and a phone on each line.") from None
        starts, ends = edges.reshape(2, -1).clip(recording.xmin, recording.xmax)
        kept = np.flatnonzero(ends > starts)
        yield blank.with_intervals("phones", starts[kept], ends[kept], [labels[k] for k in kept])
        return
