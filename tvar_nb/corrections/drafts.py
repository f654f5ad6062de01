"""The editor's unsaved work as a TextGrid, and back.

A draft has only the tiers that differ from the saved ones. Each, or each detector's set, is followed by its
saved version as "NAME (as saved)", and then by an interval tier "draft of DIGEST", with the digest of that
version. For a detector, the intervals say where its marks count: as "corrected", as "detected" under the
settings of the time, or as "resumed" from a file of unknown origin. For a tier of the user's, the label is
its number among those of its name. Format 1, of release 0.2.0, lacks the saved versions.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..labels.detector_tiers import DetectorTiers, detectors_in
from ..support.arrays import Floats, within
from ..support.errors import TvarError
from ..support.spans import NO_SPANS, Span, overlapping, union
from ..textgrid.grid import TextGrid, parse_textgrid
from ..textgrid.tiers import IntervalTier, Tier, new_interval_tier
from ..textgrid.writer import blank
from .conflicts import EDITOR, Conflict
from .differences import changed_places, in_places, merge_rows, rows_of, same_tier, tier_from
from .lookup import holders, key_of
from .marks import KeptMarks, MarkRows, differing, marks_in, merge_tiers, overlaid, tiers_of, widened
from .memory import Memory
from .version import Version, as_merged, digest, keyed

_NOTE, _SAVED = "draft of ", " (as saved)"


def grid_of(tiers: Sequence[Tier], limits: Span) -> TextGrid:
    """A TextGrid in the short layout, which is the quickest to write."""
    return replace(parse_textgrid(blank(*limits, long=False).encode(), "the corrections"), tiers=tuple(tiers))


def unsaved_tiers(now: Version, saved: Version) -> dict[str, Tier]:
    """The user's tiers that differ from the saved ones, by key. One whose making was undone is now empty."""
    was, tiers = (keyed(version.users_tiers.values()) for version in (saved, now))
    tiers |= {
        key: new_interval_tier(was[key].name, *now.limits, [], [], []) for key in was.keys() - tiers.keys()
    }
    return {key: tier for key, tier in tiers.items() if key not in was or not same_tier(tier, was[key])}


def to_draft(
    now: Version, saved: Version, marks: Mapping[DetectorTiers, KeptMarks], limits: Span
) -> TextGrid | None:
    """None if nothing is unsaved. `marks` has those of the detectors whose marks are."""
    limits, was = (min(limits[0], now.limits[0]), max(limits[1], now.limits[1])), keyed(saved.grid.tiers)
    tiers: list[Tier] = []

    def add(drafted: Sequence[Tier], base: Sequence[Tier], *note: object) -> None:
        tiers.extend([*drafted, *(replace(tier, name=tier.name + _SAVED) for tier in base)])
        tiers.append(new_interval_tier(_NOTE + digest(base), *limits, *note))

    for key, tier in unsaved_tiers(now, saved).items():
        add([tier], [was[key]] if key in was else [], limits[:1], limits[1:], key.partition(" ")[0])
    for detector, kept in marks.items():
        edges = np.union1d(kept.spans, kept.corrected).clip(*limits)
        starts, ends = edges[:-1], edges[1:]
        counts = within(kept.spans, middles := (starts + ends) / 2) & (ends > starts + 1e-8)
        labels = np.where(
            within(kept.corrected, middles), "corrected", "resumed" if kept.unexamined else "detected"
        )
        base = detector.among(saved.grid.tiers)
        add(
            tiers_of(detector, kept.rows, limits), base, starts[counts], ends[counts], labels[counts].tolist()
        )
    return grid_of(tiers, limits) if tiers else None


def with_draft(saved: Version, draft: TextGrid, memory: Memory, channel: int | None = None) -> Version:
    """The saved work with the draft's on top. A place that a file changed too is a conflict in `memory`."""
    now, pending = saved, list[Tier]()
    for tier in draft.tiers:
        if not (isinstance(tier, IntervalTier) and tier.name.startswith(_NOTE) and pending):
            pending.append(tier)
            continue
        half = len(pending) // 2
        has_base = half > 0 and pending[half].name == pending[0].name + _SAVED
        drafted, base = (pending[:half], pending[half:]) if has_base else (pending, [])
        if detectors_in(drafted):
            now = _with_marks(now, drafted, base, tier, memory, channel)
        else:
            now = _with_users_tier(now, drafted[0], base, tier, memory)
        pending = []
    if pending:
        raise TvarError(f"{draft.name} has a tier {pending[0].name!r} that the editor did not put there.")
    return now


def _with_users_tier(
    now: Version, tier: Tier, base: list[Tier], note: IntervalTier, memory: Memory
) -> Version:
    tiers, key, origin = keyed(now.grid.tiers), f"{note.labels[0]} {tier.name}", note.name.removeprefix(_NOTE)
    index, filed = [*tiers, key].index(key), tiers.get(key)
    if filed is None or digest([filed]) == origin:
        return now.with_tier(index, tier)
    ours, theirs = rows_of(filed), rows_of(tier)
    if ours.are_points != theirs.are_points:
        return now.with_tier(len(tiers), replace(tier, name=f"{tier.name} (unsaved)"))
    if base or origin == digest([]):
        rows, theirs, taken, conflicts = merge_rows(rows_of(base[0]) if base else ours[:0], ours, theirs)
    else:
        rows, taken, conflicts = ours, NO_SPANS, changed_places(ours, theirs)
    _note_conflicts(memory, key, None, conflicts, (rows,), (theirs,))
    return now.with_tier(index, tier_from(rows, tier.name, filed.xmin, filed.xmax)) if len(taken) else now


def _with_marks(
    now: Version, tiers: list[Tier], base: list[Tier], note: IntervalTier, memory: Memory, channel: int | None
) -> Version:
    def spans(*labels: str) -> Floats:
        rows = union(np.column_stack(note.columns)[np.isin(note.labels, labels)])
        return np.where(rows <= note.xmin, -np.inf, np.where(rows >= note.xmax, np.inf, rows))

    drafted = KeptMarks(
        marks_in(tiers),
        spans("corrected", "detected", "resumed"),
        spans("corrected"),
        "resumed" in note.labels,
    )
    (detector,) = detectors_in(as_merged(tiers, channel))
    filed, kept = detector.among(now.grid.tiers), now.kept(detector)
    named_alike = (replace(tier, name=other.name) for tier, other in zip(filed, tiers, strict=False))
    if not filed or digest(named_alike) == note.name.removeprefix(_NOTE):
        return now.with_kept(detector, drafted)
    if not base:
        return now.with_kept(detector, kept.patched(drafted.corrected, drafted))
    was = marks_in(base)
    ours = kept.rows if kept.unexamined else overlaid(was, kept.corrected, kept.rows)
    merged, theirs, taken, conflicts = merge_tiers(was, ours, overlaid(was, drafted.corrected, drafted.rows))
    _note_conflicts(memory, key_of(detector), detector, conflicts, merged, theirs)
    return now.with_kept(detector, kept.corrected_to(merged, widened(taken, detector))) if len(taken) else now


def _note_conflicts(
    memory: Memory,
    key: str,
    detector: DetectorTiers | None,
    places: Floats,
    filed: MarkRows,
    drafted: MarkRows,
) -> None:
    for start, end in places.tolist():
        place = np.array([[start, end]])
        other = tuple(in_places(rows, place) for rows in drafted)
        files = holders(memory, key, detector, place, filed, drafted)
        counted_in = memory.own if memory.own in files else [EDITOR, *files][-1]
        new = Conflict(key, (start, end), other, EDITOR, str(counted_in), detector=detector)
        if not any(each.is_like(new) for each in memory.conflicts):
            memory.conflicts.append(new)


def with_edits_held_back(saved: Version, now: Version, unseen: list[Conflict], memory: Memory) -> Version:
    """A drafted edit must not settle a conflict that arose after it. It becomes a third version there."""
    for conflict in unseen if now is not saved else ():
        filed, drafted = conflict.rows_in(saved), conflict.rows_in(now)
        other = overlaid(filed, conflict.place, conflict.other)
        edited, contested = differing(filed, drafted), merge_tiers(filed, other, drafted)[-1]
        places = edited[overlapping(contested, *edited.T)]
        _note_conflicts(memory, conflict.tier, conflict.detector, places, filed, drafted)
        for start, end in places.tolist():
            now = replace(conflict, span=(start, end), other=filed).with_other(now)
    return now
