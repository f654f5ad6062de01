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
from ..analysis.owner.recording import AnalysedRecording
from ..analysis.owner.speakers import opened
from ..speech.formants.ceiling import CeilingEvidence, choose_ceiling
from ..support.errors import warn
from ..support.json_files import checksum, load, store
from .merging import read_merged
from .origins import origin_by_receipt
from .planning import RecordingPlan
from .receipts import Earlier
from .survey import Survey

_TELLING = 1.0  # seconds of loud speech whose pitch says who speaks
_ANOTHER_VOICE = 1.6  # the ratio of two recordings' pitches that suggests two people


def has_evidence(plan: RecordingPlan, survey: Survey) -> bool:
    """Whether the first pass has been made for a recording as it now is."""
    return survey.merged is not None and load(_path(plan)).get("basis") == _basis(
        plan, survey.sound, survey.merged
    )


def store_evidence(plan: RecordingPlan) -> None:
    """The first pass for one recording."""
    with warnings.catch_warnings(action="ignore"):  # Its analysis will tell.
        recording = opened(plan.sound, plan.settings)
        version = read_merged(plan, plan.files(recording), origin_by_receipt(Earlier(plan)), None).now
        owner = AnalysedRecording(recording, version, plan.settings, plan.name)
        evidence = [[each.name, *owner.steps.ceiling_evidence(each.selection)] for each in owner.speakers]
    store(_path(plan), {"basis": _basis(plan, checksum(plan.sound), version.digest()), "hints": evidence})


def _basis(plan: RecordingPlan, sound: str | None, merged: str) -> list[object]:
    known = replace(plan.settings.known, columns={}, repeats={})
    return [__version__, plan.settings.stored(), known.stored(), sound, merged]


def with_ceilings(plans: Sequence[RecordingPlan], examined: set[str]) -> list[RecordingPlan]:
    """The plans with their speakers' ceilings, from the evidence of the recordings that were `examined`."""
    by_speaker: dict[str, list[tuple[str, CeilingEvidence]]] = defaultdict(list)
    speakers_in = defaultdict(list)
    for plan in plans:
        for speaker, *evidence in load(_path(plan)).get("hints", []) if plan.name in examined else []:
            by_speaker[speaker].append((plan.name, CeilingEvidence(*evidence)))
            speakers_in[plan.name].append(speaker)
    copies = {plan.name for plan in plans if set(plan.settings.known.repeats.values()) & examined}
    ceilings = {
        speaker: choose_ceiling(
            [evidence for name, evidence in own if name not in copies] or [evidence for _, evidence in own]
        )
        for speaker, own in by_speaker.items()
    }
    for speaker, own in by_speaker.items():
        _warn_of_two_voices(speaker, own)
    return [
        replace(plan, ceilings={name: ceilings[name] for name in speakers_in[plan.name]}) for plan in plans
    ]


def _path(plan: RecordingPlan) -> Path:
    return plan.receipt.with_suffix(".hints")


def _warn_of_two_voices(speaker: str, recordings: list[tuple[str, CeilingEvidence]]) -> None:
    pitches = sorted(
        (evidence.pitch, name)
        for name, evidence in recordings
        if evidence.pitch and evidence.seconds >= _TELLING
    )
    if pitches and pitches[-1][0] > _ANOTHER_VOICE * pitches[0][0]:
        low, high = (f"{pitch:.0f} Hz in {name}" for pitch, name in (pitches[0], pitches[-1]))
        warn(
            f"Speaker {speaker!r} has a pitch of {low} but {high}. If these are different people, say who "
            'is who with --speaker, such as --speaker "{file}": each speaker gets one formant ceiling.'
        )
