"""A recording's TextGrids as one, and how the memory changes when that is written to one of them."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from ..labels.detector_tiers import DetectorTiers, detectors_in
from ..support.arrays import Floats
from ..support.spans import EVERYWHERE, NO_SPANS, Span, overlapping
from ..support.wording import counted
from ..textgrid.grid import TextGrid, with_only_tiers
from ..textgrid.pairing import SLACK
from .conflicts import Conflict, shown
from .differences import among, changed_places, in_places, rows_of, same_tier
from .lookup import key_of, rows_in
from .marks import KeptMarks, differing, gathered, marks_in, no_marks, tiers_of
from .memory import Memory, Seen
from .places import Stamp
from .version import Tiers, Version, keyed

_MOST_SPELT = 5  # conflicts in one warning


@dataclass(frozen=True, eq=False)
class Merged:
    """What `RecordingFiles.read` gives."""

    memory: Memory
    """With all that has changed in the files taken in."""
    saved: Version
    """What the files hold."""
    now: Version
    """The same, with the editor's draft on top."""
    stamps: dict[Path, Stamp] = field(default_factory=dict)
    """Of every file that counts, or would if it existed."""
    drafts: tuple[Path, ...] = ()
    unreadable: frozenset[str] = frozenset()
    is_remembered: bool = True
    """Whether the memory on disk knows all this already."""

    def original(self, version: Version) -> TextGrid:
        """A version's TextGrid with the user's tiers as they were before any correction."""
        tiers = (self.memory.original.get(key, tier) for key, tier in keyed(version.grid.tiers).items())
        return replace(version.grid, tiers=tuple(tiers))

    @cached_property
    def conflicts(self) -> list[Conflict]:
        """In order of time. A version that several files hold is listed once."""
        distinct = {(each.span, each.tier, each.values(self.saved)): each for each in self.memory.conflicts}
        return [distinct[key] for key in sorted(distinct)]

    def conflict_warnings(self) -> list[str]:
        """On the places that were changed in two ways."""
        listed = [each.in_words(self.saved) for each in self.conflicts if not each.is_undone]
        if len(listed) > _MOST_SPELT:
            listed[_MOST_SPELT:] = [f"So it is in {counted(len(listed) - _MOST_SPELT, 'more place')}."]
        return [" ".join([*listed, "Make the two agree, or choose in the editor."])] if listed else []


def undoing_in_words(conflicts: list[Conflict], version: Version, backup: Path | None) -> str:
    """On a save from elsewhere that has undone corrections."""
    spelt = " ".join(each.in_words(version) for each in conflicts[:_MOST_SPELT])
    kept = f" What the file held before is kept as {backup}." if backup else ""
    return (
        f"A save of {shown(conflicts[0].other_in)} has undone {counted(len(conflicts), 'correction')}, "
        f"as an old copy would. {spelt}{kept} The editor offers {'them' if len(conflicts) > 1 else 'it'} "
        "back."
    )


def version_of(memory: Memory, template: TextGrid, recording: Span | None) -> Version:
    """The merged TextGrid, in the layout of `template` and with its tiers in their order."""
    own = keyed(template.tiers)
    tiers = {key: memory.tiers[key] for key in own if key in memory.tiers} | memory.tiers
    tiers |= {key: own[key] for key in own.keys() & tiers.keys() if same_tier(own[key], tiers[key])}
    covered = np.array([[template.xmin, template.xmax]])
    spans = (
        EVERYWHERE if recording is None else np.where(abs(covered - recording) <= SLACK, EVERYWHERE, covered)
    )
    marks = {
        detector: KeptMarks(
            marks_in(detector.among(tiers.values())),
            spans,
            memory.corrected.get(detector.name, NO_SPANS),
            unexamined=detector.name not in memory.corrected,
        )
        for detector in memory.detectors
    }
    return Version(with_only_tiers(template, tiers.values()), marks)


def with_marks_in_tiers(version: Version, detectors: list[DetectorTiers]) -> Version:
    """With these detectors' kept marks in their tiers. Derived tiers that this outdates are left out."""
    for detector in detectors:
        filed = marks_in(detector.among(version.grid.tiers))
        marks = version.kept(detector).over(filed or no_marks(detector))
        if not filed or len(differing(filed, marks)):
            rest = (tier for tier in version.grid.tiers if tier.name not in detector.derived)
            version = replace(version, grid=with_only_tiers(version.grid, rest))
            version = version.with_tiers(tiers_of(detector, marks, version.limits))
    return version


def corrections_between(old: Version, new: Version) -> dict[str, Floats]:
    """The places in which a person has changed each tier or detector's marks, by key."""
    was, places = keyed(old.users_tiers.values()), {}
    for key, tier in keyed(new.users_tiers.values()).items():
        if key not in was or not same_tier(was[key], tier):
            rows = rows_of(tier)
            places[key] = changed_places(rows_of(was[key]) if key in was else rows[:0], rows)
    for detector, kept in new.marks.items():
        if detector not in old.marks:
            places[key_of(detector)] = gathered(kept.corrected, detector)
        elif kept is not old.marks[detector] and len(kept.corrected):
            pair = (
                tuple(in_places(rows, kept.corrected) for rows in each.rows)
                for each in (old.marks[detector], kept)
            )
            places[key_of(detector)] = gathered(differing(*pair), detector)
    return places


def still_open(conflicts: list[Conflict], old: Version, new: Version) -> list[Conflict]:
    """The conflicts as they stand after a person, who could see them, has made `new` of `old`."""
    edits = corrections_between(old, new) if conflicts else {}
    remaining = (
        each.after_edit(each.rows_in(old), each.rows_in(new), decides=True)
        if overlapping(edits.get(each.tier, NO_SPANS), *each.place.T)[0]
        else each
        for each in conflicts
    )
    return [each for each in remaining if not each.is_settled(new)]


def memory_after_writing(
    merged: Merged, version: Version, file: str, detectors: list[DetectorTiers]
) -> tuple[Memory, Tiers]:
    """The memory with `version` merged, and the tiers for the file, which keeps its side of a conflict."""
    memory, edits = merged.memory.copy(), corrections_between(merged.saved, version)
    memory.tiers = keyed(version.grid.tiers)
    memory.original = keyed(version.users_tiers.values()) | memory.original
    kept = {detector: version.kept(detector) for detector in memory.detectors}
    memory.corrected = {each.name: marks.corrected for each, marks in kept.items() if not marks.unexamined}
    if count := sum(map(len, edits.values())):
        memory.taken[file] = memory.taken.get(file, 0) + count
    memory.conflicts = still_open(memory.conflicts, merged.saved, version)
    own_side = [each for each in memory.conflicts if each.other_in == file and not each.is_undone]
    for conflict in own_side:
        version = conflict.with_other(version)
    version = with_marks_in_tiers(version, [each.detector for each in own_side if each.detector])
    return memory, _tiers_for(memory, file, version, detectors)


def _tiers_for(memory: Memory, file: str, version: Version, detectors: list[DetectorTiers]) -> Tiers:
    """The user's tiers, and the marks that the file or the user's own has already or that are now written."""
    tiers, had = (
        keyed(version.grid.tiers),
        [memory.files[name].tiers for name in (memory.own, file) if name in memory.files],
    )
    wanted = [*(key for each in had for key in each), *keyed(version.users_tiers.values())]
    wanted += [f"1 {name}" for detector in detectors for name in detector.all_names]
    return {key: tiers[key] for key in wanted if key in tiers}


def seen_after_writing(memory: Memory, before: Seen, tiers: Tiers) -> Seen:
    """What a file will hold, with the corrections that this write brings into it."""
    removed, added, earlier = dict(before.removed), dict(before.added), dict(before.earlier)
    places = dict.fromkeys(tiers, EVERYWHERE)
    for detector in detectors_in(tiers.values()):
        corrected = memory.corrected.get(detector.name, EVERYWHERE)
        places |= {f"1 {name}": corrected for name in detector.names}
        places |= {f"1 {name}": NO_SPANS for name in detector.derived}
        old, new = (rows_in(each, key_of(detector), detector) for each in (before.tiers, tiers))
        if old is None:
            places |= {f"1 {name}": NO_SPANS for name in detector.names}
        elif new and not overlapping(corrected, *differing(old, new).T).all():
            earlier |= keyed(detector.among(before.tiers.values()))
    for key, tier in tiers.items():
        was = before.tiers.get(key)
        if len(places[key]) and not (was is not None and same_tier(was, tier)):
            now = in_places(rows_of(tier), places[key])
            then = in_places(rows_of(was), places[key]) if type(was) is type(tier) and was else now[:0]
            for record, rows in (removed, then[~among(then, now)]), (added, now[~among(now, then)]):
                known = (
                    record[key] if key in record and record[key].are_points == rows.are_points else rows[:0]
                )
                record[key] = known + rows[~among(rows, known)]
    return replace(before, tiers=tiers, removed=removed, added=added, earlier=earlier)
