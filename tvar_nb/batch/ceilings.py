"""One formant ceiling for each speaker of a corpus, from all their recordings.

A first pass stores what each recording says of its speakers. The ceilings are worked out from that in
every run, and a recording that was analysed under another ceiling is done again. So a run to which
recordings were added ends like one that had them from the start.
"""

import warnings
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from .. import __version__
from ..analysis.inputs.selection import select
from ..analysis.owner.ceilings import hints_in
from ..analysis.owner.parts import opened, parts_of
from ..speech.formants.ceiling import Hints, choose_ceiling
from ..support.errors import warn
from ..support.json_files import checksum, load, store
from ..textgrid.grid import read_textgrid
from .planning import RecordingPlan

_TELLING = 1.0  # seconds of loud speech whose pitch says who speaks
_ANOTHER_VOICE = 1.6  # the ratio of two recordings' pitches that suggests two people


def store_hints(plan: RecordingPlan) -> None:
    """The first pass for one recording, unless it has been made."""
    options = plan.settings.options
    basis = [__version__, plan.settings.stored(), checksum(plan.sound), checksum(plan.textgrid)]
    if load(_path(plan)).get("basis") == basis:
        return
    with warnings.catch_warnings(action="ignore"):  # Its analysis will tell.
        recording = opened(plan.sound, plan.settings)
        grid = read_textgrid(plan.textgrid, encoding=options.get("encoding")) if plan.textgrid else None
        hints = [
            [part.speaker, *hints_in(select(part.recording, **part.chosen))]
            for part in parts_of(recording, grid, plan.settings, plan.name)
        ]
    store(_path(plan), {"basis": basis, "hints": hints})


def with_ceilings(plans: Sequence[RecordingPlan], heard: set[str]) -> list[RecordingPlan]:
    """The plans with their speakers' ceilings, from the hints of the recordings that were `heard`."""
    by_speaker: dict[str, list[tuple[str, Hints]]] = defaultdict(list)
    speakers_in = defaultdict(list)
    for plan in plans:
        for speaker, *hints in load(_path(plan)).get("hints", []) if plan.name in heard else []:
            by_speaker[speaker].append((plan.name, Hints(*hints)))
            speakers_in[plan.name].append(speaker)
    ceilings = {speaker: choose_ceiling(hints for _, hints in own) for speaker, own in by_speaker.items()}
    for speaker, own in by_speaker.items():
        _warn_of_two_voices(speaker, own)
    return [
        replace(plan, ceilings={name: ceilings[name] for name in speakers_in[plan.name]}) for plan in plans
    ]


def _path(plan: RecordingPlan) -> Path:
    return plan.receipt.with_suffix(".hints")


def _warn_of_two_voices(speaker: str, recordings: list[tuple[str, Hints]]) -> None:
    pitches = sorted(
        (hints.pitch, name) for name, hints in recordings if hints.pitch and hints.seconds >= _TELLING
    )
    if pitches and pitches[-1][0] > _ANOTHER_VOICE * pitches[0][0]:
        low, high = (f"{pitch:.0f} Hz in {name}" for pitch, name in (pitches[0], pitches[-1]))
        warn(
            f"Speaker {speaker!r} has a pitch of {low} but {high}. If these are different people, say who "
            'is who with --speaker, such as --speaker "{file}": each speaker gets one formant ceiling.'
        )
