"""Taking what has changed in one file into the merged TextGrid.

A place that changed in one file takes that change. A place that changed in two ways is a conflict, in which
the user's own file counts, or else the version that came first.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

from ..labels.detector_tiers import DetectorTiers, detectors_in, detectors_names
from ..support.arrays import Floats
from ..support.spans import EVERYWHERE, NO_SPANS, difference, overlapping, union
from .conflicts import EDITOR, Conflict
from .differences import in_places, same_rows, same_tier, tier_from
from .lookup import holders, key_of, rows_in
from .marks import MarkRows, differing, gathered, marks_in, merge_tiers, overlaid, tiers_of, widened
from .memory import Memory, Seen
from .old_copies import taken_back
from .version import Tiers, keyed

Examiner = Callable[[DetectorTiers, MarkRows], Floats | None]  # gives where marks were corrected, if known

_REALIGNED = 10  # A tier in which more rows than this, and most of all, change at once is a new alignment.


@dataclass(frozen=True)
class _Edit:
    """What has become of one of the user's tiers, or of a detector's tiers, in a file."""

    key: str
    detector: DetectorTiers | None
    base: MarkRows | None
    """As it was; None if that is not known."""
    theirs: MarkRows
    places: Floats
    undone: Floats
    overwritten: Floats
    """See `TakenBack`."""

    def conflict(
        self, span: Floats, rows: MarkRows, other_in: str, counted_in: str, **more: bool
    ) -> Conflict:
        other = tuple(in_places(each, span[None]) for each in rows)
        start, end = span.tolist()
        return Conflict(self.key, (start, end), other, other_in, counted_in, detector=self.detector, **more)


class FileChange:
    """What one file holds now, beside what we last saw of it. `take_in` changes the memory.

    `unknown` has the keys of tiers whose earlier state is not known, so that each difference is a conflict.
    """

    def __init__(
        self, memory: Memory, file: str, before: Seen, after: Tiers, unknown: Collection[str] = ()
    ) -> None:
        self._memory, self._file, self._before, self._unknown = memory, file, before, unknown
        self._was, self._now = self._completed(before.tiers), self._completed(after)
        self._is_own = file == memory.own
        self._is_old_copy = False

    def take_in(self, examine: Examiner = lambda detector, marks: None) -> Seen:
        """Returns what we last saw of the file, less the corrections of ours that it no longer has."""
        self._follow_renames()
        was, now = detectors_in(self._was.values()), detectors_in(self._now.values())
        not_users = detectors_names(self._was.values()) | detectors_names(self._now.values())
        subjects = [
            (key, None) for key, tier in (self._was | self._now).items() if tier.name not in not_users
        ]
        edits, deleted = [], []
        for key, detector in [*subjects, *((key_of(each), each) for each in dict.fromkeys(was + now))]:
            keys = [f"1 {name}" for name in detector.all_names] if detector else [key]
            if not (detector in now if detector else key in self._now):
                deleted.append((key, detector))
            elif key not in self._unknown and all(map(self._is_unchanged, keys)):
                continue
            elif (
                detector
                and key not in self._unknown
                and not (detector in was and detector in self._memory.detectors)
            ):
                self._take_new_marks(detector, examine)
            elif edit := self._edit(key, detector):
                edits.append(edit)
        self._is_old_copy = any(len(edit.places) > len(edit.undone) for edit in edits)
        if any(len(edit.undone) for edit in edits):  # Then its other changes were made to old rows too.
            edits = [replace(edit, undone=edit.overwritten) for edit in edits]
        for key, detector in deleted:
            self._take_deletion(key, detector)
        for edit in edits:
            self._take_edit(edit)
        return self._without_writes_in(edits, [key for key, _ in deleted])

    def _completed(self, tiers: Tiers) -> Tiers:
        """Openings that were deleted while their closures stay are taken as they were."""
        present = [each for each in self._memory.detectors if key_of(each) in tiers]
        return keyed(tier for each in present for tier in each.among(self._memory.tiers.values())[1:]) | tiers

    def _is_unchanged(self, key: str) -> bool:
        was, now = self._was.get(key), self._now.get(key)
        return was is now or (was is not None and now is not None and same_tier(was, now))

    def _count(self, corrections: int) -> None:
        if corrections:
            self._memory.taken[self._file] = self._memory.taken.get(self._file, 0) + corrections

    def _follow_renames(self) -> None:
        """A tier that was only renamed keeps the corrections that other files have for it."""
        memory = self._memory
        for old in [key for key in self._was if key not in self._now and key in memory.tiers]:
            for new, tier in self._now.items():
                if (
                    new not in self._was | memory.tiers
                    and any(tier.labels)
                    and same_tier(self._was[old], tier)
                ):
                    memory.tiers, memory.original, self._was = (
                        dict(
                            (new, replace(t, name=tier.name)) if k == old else (k, t)
                            for k, t in tiers.items()
                        )
                        for tiers in (memory.tiers, memory.original, self._was)
                    )
                    break

    def _edit(self, key: str, detector: DetectorTiers | None) -> _Edit | None:
        """None if it needs no merging, and has been taken in."""
        memory, theirs = self._memory, rows_in(self._now, key, detector)
        assert theirs is not None
        if detector:
            memory.tiers |= keyed(tier for tier in self._now.values() if tier.name in detector.derived)
        elif key not in memory.tiers or type(memory.tiers[key]) is not type(self._now[key]):
            if key not in memory.tiers or key in self._was or self._is_own:
                memory.tiers[key] = memory.original[key] = self._now[key]
                is_first_sight = self._is_own and not self._before.tiers
                self._count(0 if is_first_sight else len(theirs[0].labelled))
            return None
        base = rows_in(self._was, key, detector)
        if base is None or base[0].are_points != theirs[0].are_points:
            base = tuple(rows[:0] for rows in theirs)
        if key in self._unknown:
            return _Edit(key, detector, None, theirs, NO_SPANS, NO_SPANS, NO_SPANS)
        if detector and (earlier := rows_in(self._before.earlier, key, detector)):
            # An old copy has the detector's earlier marks, which are nobody's corrections.
            earlier = overlaid(earlier, memory.corrected.get(detector.name, EVERYWHERE), base)
            base = min(base, earlier, key=lambda rows: len(differing(rows, theirs)))
        places = differing(base, theirs)
        keys = [f"1 {name}" for name in detector.names] if detector else [key]
        return _Edit(
            key, detector, base, theirs, places, *taken_back(self._before, keys, base, theirs, places)
        )

    def _take_edit(self, edit: _Edit) -> None:
        memory, file, detector = self._memory, self._file, edit.detector
        before = rows_in(memory.tiers, edit.key, detector)
        assert before is not None
        withdrawn = self._follow_own_sides(edit)
        if edit.base is None:
            ours, merged, overruled, taken = before, before, edit.theirs, NO_SPANS
            conflicts = differing(ours, edit.theirs)
        else:
            # Uncorrected marks differ between files when settings do, and that is no conflict.
            corrected = memory.corrected.get(detector.name, EVERYWHERE) if detector else None
            ours = before if corrected is None else overlaid(edit.base, corrected, before)
            merged, overruled, taken, conflicts = merge_tiers(edit.base, ours, edit.theirs)
            conflicts = conflicts[~overlapping(withdrawn, *conflicts.T)]
        new = []
        for span in gathered(taken[overlapping(edit.undone, *taken.T)], detector):
            if self._is_old_copy and memory.own in self._holders(edit, span, ours, merged):
                merged, conflicts = overlaid(merged, span[None], ours), union(conflicts, span)
                taken = taken[~overlapping(span[None], *taken.T)]
            else:
                new.append(edit.conflict(span, ours, file, file, is_undone=True))
        for span in conflicts:
            others = self._holders(edit, span, merged, overruled) or [EDITOR]
            if self._is_own:
                new += [edit.conflict(span, merged, other, file) for other in others]
            else:
                counted_in = memory.own if memory.own in others else others[-1]
                new.append(edit.conflict(span, overruled, file, counted_in))
        if self._is_own:
            merged, taken = overruled, union(taken, conflicts)
        self._renew_conflicts(edit.key, new, ours, merged, taken)
        if detector:
            self._store_marks(detector, merged, widened(taken, detector))
        else:
            self._store_tier(edit, merged, taken)

    def _holders(self, edit: _Edit, span: Floats, rows: MarkRows, unlike: MarkRows) -> list[str]:
        """The other files that have this side of a conflict."""
        found = holders(self._memory, edit.key, edit.detector, span[None], rows, unlike)
        return [file for file in found if file != self._file]

    def _follow_own_sides(self, edit: _Edit) -> Floats:
        """The file's side of each conflict follows its edit. Returns where it has given up its side."""
        memory, withdrawn = self._memory, []
        original = None if self._is_own else rows_in(memory.original, edit.key, None)
        for conflict in memory.conflicts.copy():
            place, is_its_side = conflict.place, (conflict.tier, conflict.other_in) == (edit.key, self._file)
            if not (is_its_side and edit.base and overlapping(edit.places, *place.T)[0]):
                continue
            memory.conflicts.remove(conflict)
            is_as_at_first = original and same_rows(
                *(in_places(each[0], place) for each in (original, edit.theirs))
            )
            if is_as_at_first and not conflict.is_undone:
                withdrawn.append(place)
            else:
                memory.conflicts.append(conflict.after_edit(edit.base, edit.theirs, decides=True))
        return union(*withdrawn)

    def _renew_conflicts(
        self, key: str, new: list[Conflict], old: MarkRows, merged: MarkRows, taken: Floats
    ) -> None:
        """Earlier ones gain what was `taken`, so that choosing their version takes nothing else back."""
        earlier = (
            each.after_edit(old, merged, decides=False)
            if each.tier == key and overlapping(taken, *each.place.T)[0]
            else each
            for each in self._memory.conflicts
        )
        self._memory.conflicts = [each for each in earlier if not any(map(each.is_like, new))] + new

    def _store_marks(self, detector: DetectorTiers, marks: MarkRows, changed: Floats) -> None:
        memory = self._memory
        marks = overlaid(marks_in(detector.among(memory.tiers.values())), changed, marks)
        memory.tiers |= keyed(tiers_of(detector, marks, memory.limits))
        if detector.name in memory.corrected:
            memory.corrected[detector.name] = union(memory.corrected[detector.name], changed)
        self._count(len(gathered(changed, detector)))

    def _store_tier(self, edit: _Edit, merged: MarkRows, taken: Floats) -> None:
        memory, tier = self._memory, self._now[edit.key]
        if same_rows(merged[0], edit.theirs[0]):
            memory.tiers[edit.key] = tier
        elif len(taken):
            memory.tiers[edit.key] = tier_from(merged[0], tier.name, tier.xmin, tier.xmax)
        changed = len(in_places(edit.theirs[0], taken))
        if self._is_own and changed > max(_REALIGNED, len(edit.theirs[0]) / 2):
            memory.original[edit.key] = tier
        else:
            self._count(len(union(taken, gap=1e-4)) if len(taken) > changed else len(taken))

    def _take_new_marks(self, detector: DetectorTiers, examine: Examiner) -> None:
        """Marks that this file did not have before. Known corrections go on top of unexamined marks."""
        memory, tiers = self._memory, [tier for tier in self._now.values() if tier.name in detector.all_names]
        theirs, ours = marks_in(detector.among(tiers)), marks_in(detector.among(memory.tiers.values()))
        corrected = examine(detector, theirs)
        if ours and corrected is not None:
            self._store_marks(detector, theirs, corrected)
        elif ours and not len(differing(ours, theirs)):
            return
        elif ours or not set(detector.names) & {tier.name for tier in memory.tiers.values()}:
            memory.tiers |= keyed(tiers)
            if ours:
                marks = overlaid(theirs, memory.corrected.pop(detector.name, NO_SPANS), ours)
                memory.tiers |= keyed(tiers_of(detector, marks, memory.limits))
            elif corrected is not None:
                memory.corrected[detector.name] = corrected
                self._count(len(gathered(corrected, detector)))

    def _take_deletion(self, key: str, detector: DetectorTiers | None) -> None:
        """A tier goes. If it held anything that the user's own file lacked, that is offered back."""
        memory, file = self._memory, self._file
        if (ours := rows_in(memory.tiers, key, detector)) is None:
            return
        is_in_own = not self._is_own and memory.own in memory.files and key in memory.files[memory.own].tiers
        if is_in_own and self._is_old_copy and key in self._before.added:
            return
        if detector:
            offered = gathered(memory.corrected.pop(detector.name, EVERYWHERE), detector)
        else:
            is_as_filed = self._is_own and same_tier(self._was[key], memory.tiers[key])
            offered = NO_SPANS if is_as_filed and key not in self._before.added else EVERYWHERE
            offered = offered if len(ours[0]) else NO_SPANS
        names = detector.all_names if detector else ()
        memory.tiers = {k: tier for k, tier in memory.tiers.items() if k != key and tier.name not in names}
        edit = _Edit(key, detector, ours, ours, offered, offered, offered)
        memory.conflicts = [each for each in memory.conflicts if each.tier != key or each.is_undone]
        memory.conflicts += [edit.conflict(span, ours, file, file, is_undone=True) for span in offered]

    def _without_writes_in(self, edits: list[_Edit], deleted: list[str]) -> Seen:
        writes = {"removed": dict(self._before.removed), "added": dict(self._before.added)}
        for rows in writes.values():
            for edit in edits:
                keys = [f"1 {name}" for name in edit.detector.names] if edit.detector else [edit.key]
                for key in rows.keys() & keys:
                    rows[key] = in_places(rows[key], difference(EVERYWHERE, edit.places))
            for key in deleted:
                rows.pop(key, None)
        return replace(self._before, removed=writes["removed"], added=writes["added"])
