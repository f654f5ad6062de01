"""Taking what has changed in one file into the merged TextGrid.

A place that changed in one file takes that change. A place that changed in two ways is a conflict, in which
the user's own file counts, or else the version that came first.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from ..support.arrays import Floats
from ..support.spans import EVERYWHERE, NO_SPANS, difference, overlapping, union
from .conflicts import EDITOR, Conflict, conflicts_at, without_repeats
from .differences import in_places, same_rows, same_tier
from .groups import TierGroup, groups_in
from .marks import MarkRows, differing, gathered, merge_tiers, overlaid, widened
from .memory import Holders, Memory, Seen
from .old_copies import taken_back, with_corrections_noted, without_notes_on
from .origins import Origin
from .version import Tiers

_REALIGNED = 10  # A tier in which more rows than this, and most of all, change at once is a new alignment.


@dataclass(frozen=True)
class _Edit:
    """What has become of a group of tiers in a file."""

    group: TierGroup
    base: MarkRows
    theirs: MarkRows
    places: Floats
    undone: Floats
    """The places that are as they were before a correction."""
    overwritten: Floats
    """Those, and all others that have lost a correction."""


class FileChange:
    """What one file holds now, beside what we last saw of it. `take_in` changes the memory."""

    def __init__(self, memory: Memory, file: str, before: Seen, after: Tiers) -> None:
        self._memory, self._file, self._before = memory, file, before
        self._was, self._now = self._completed(before.tiers), self._completed(after)
        self._is_own = file == memory.own
        self._is_first_sight_of_own, self._is_old_copy = self._is_own and not before.tiers, False
        self._not_corrected: dict[str, Floats] = {}  # by key, the places whose changes are no corrections

    def take_in(self, origin: Origin, unknown: Collection[str] = ()) -> Seen:
        """Returns what we have now seen. Where a tier's earlier state is `unknown`, differences conflict."""
        was, now = (dict.fromkeys(groups_in(tiers)) for tiers in (self._was, self._now))
        edits = []
        for group in filter(self._has_changed, now):
            if group.key in unknown:
                self._take_as_conflicts(group, EVERYWHERE)
            elif group.detector and not (group in was and group.rows(self._memory.tiers)):
                self._take_new_marks(group, origin.corrected_in(group, self._now))
            elif group.detector or self._is_merged_already(group):
                edits.append(self._edit(group))
            else:
                self._take_new_tier(group)
        self._is_old_copy = any(len(edit.places) > len(edit.undone) for edit in edits)
        if any(len(edit.undone) for edit in edits):  # Then its other changes were made to old rows too.
            edits = [replace(edit, undone=edit.overwritten) for edit in edits]
        for group in (
            each for each in was if each not in now and (each.detector or each.key not in self._now)
        ):
            self._take_deletion(group)
        for edit in edits:
            self._take_edit(edit)
        if self._is_first_sight_of_own:
            return self._before
        return without_notes_on(
            with_corrections_noted(self._memory, self._before, self._now), self._not_corrected
        )

    def _completed(self, tiers: Tiers) -> Tiers:
        """Openings that were deleted while their closures stay are taken as they were."""
        groups = (group for group in map(TierGroup.of, self._memory.detectors) if group.key in tiers)
        return tiers | {
            key: self._memory.tiers[key] for each in groups for key in each.keys if key not in tiers
        }

    def _has_changed(self, group: TierGroup) -> bool:
        pairs = ((self._was.get(key), self._now.get(key)) for key in group.all_keys)
        return not all(was is now or (was and now and same_tier(was, now)) for was, now in pairs)

    def _is_merged_already(self, group: TierGroup) -> bool:
        return type(self._memory.tiers.get(group.key)) is type(self._now[group.key])

    def _rows(self, group: TierGroup) -> tuple[MarkRows, MarkRows]:
        """The merged ones, and the file's."""
        ours, theirs = group.rows(self._memory.tiers), group.rows(self._now)
        assert ours and theirs
        return ours, theirs

    def _count(self, corrections: int) -> None:
        if corrections:
            self._memory.taken[self._file] = self._memory.taken.get(self._file, 0) + corrections

    def _take_new_tier(self, group: TierGroup) -> None:
        memory, tier = self._memory, self._now[group.key]
        if group.key not in memory.tiers or group.key in self._was or self._is_own:
            memory.tiers[group.key] = memory.original[group.key] = tier
            self._count(0 if self._is_first_sight_of_own else len(self._rows(group)[1][0].labelled))

    def _take_new_marks(self, group: TierGroup, corrected: Floats) -> None:
        """Marks that this file did not have before, and which count where they were `corrected`."""
        memory, theirs = self._memory, group.rows(self._now)
        assert theirs
        if (ours := group.rows(memory.tiers)) is None:
            if memory.tiers.keys() & group.keys:  # The user has other tiers of those names.
                return
            memory.tiers |= {key: self._now[key] for key in group.all_keys if key in self._now}
            memory.corrected[group.name] = NO_SPANS
        elif not overlapping(corrected, *differing(ours, theirs).T).any():
            return
        known = memory.corrected_in(group)
        if ours:
            self._take_as_conflicts(group, difference(corrected, difference(EVERYWHERE, known)))
            self._store(group, theirs, difference(corrected, known))
        else:
            memory.corrected[group.name] = corrected
            self._count(len(gathered(corrected[np.isfinite(corrected).all(axis=1)], group.detector)))

    def _take_as_conflicts(self, group: TierGroup, within: Floats) -> None:
        if not (group.detector or self._is_merged_already(group)):
            return
        ours, theirs = self._rows(group)
        places = differing(ours, theirs)
        places = gathered(places[overlapping(within, *places.T)], group.detector)
        self._not_corrected |= dict.fromkeys(group.keys, EVERYWHERE)
        self._add_conflicts(self._disputes(group, places, ours, theirs))
        if self._is_own:
            self._store(group, overlaid(ours, places, theirs), places)

    def _edit(self, group: TierGroup) -> _Edit:
        theirs, base = self._rows(group)[1], group.rows(self._was)
        if base is None or base[0].are_points != theirs[0].are_points:
            base = tuple(rows[:0] for rows in theirs)
        if earlier := group.rows(self._before.earlier):
            # An old copy has the detector's earlier marks, which are nobody's corrections.
            earlier = overlaid(earlier, self._memory.corrected_in(group), base)
            base = min(base, earlier, key=lambda rows: len(differing(rows, theirs)))
        places = differing(base, theirs)
        return _Edit(group, base, theirs, places, *taken_back(self._before, group, base, theirs, places))

    def _take_edit(self, edit: _Edit) -> None:
        memory, file, group = self._memory, self._file, edit.group
        memory.tiers |= {key: self._now[key] for key in group.all_keys[len(group.keys) :] if key in self._now}
        self._not_corrected |= dict.fromkeys(group.keys, edit.undone)
        withdrawn, ours = self._follow_own_sides(edit), self._rows(group)[0]
        if (
            group.detector
        ):  # Uncorrected marks differ between files when settings do, and that is no conflict.
            ours = overlaid(edit.base, memory.corrected_in(group), ours)
        merged, overruled, taken, disputed = merge_tiers(edit.base, ours, edit.theirs)
        undone = gathered(taken[overlapping(edit.undone, *taken.T)], group.detector)
        resisted = self._kept_by_own_file(group, undone, ours, merged)
        merged, taken = overlaid(merged, resisted, ours), taken[~overlapping(resisted, *taken.T)]
        disputed = union(disputed[~overlapping(withdrawn, *disputed.T)], resisted)
        new = conflicts_at(group, undone[~overlapping(resisted, *undone.T)], ours, file, file, is_undone=True)
        new += self._disputes(group, disputed, merged, overruled)
        if self._is_own:
            merged, taken = overruled, union(taken, disputed)
        memory.conflicts = [
            self._overtaken(each, ours, merged) if each.lies_in(group, taken) else each
            for each in memory.conflicts
        ]
        self._add_conflicts(new)
        self._store(group, merged, widened(taken, group.detector) if group.detector else taken)

    def _overtaken(self, conflict: Conflict, old: MarkRows, new: MarkRows) -> Conflict:
        """An earlier conflict gains what was taken, so that choosing its version takes nothing else back."""
        counted_in = self._file if self._is_own and not conflict.is_undone else conflict.counted_in
        return replace(conflict.after_edit(old, new, decides=False), counted_in=counted_in)

    def _kept_by_own_file(self, group: TierGroup, undone: Floats, ours: MarkRows, theirs: MarkRows) -> Floats:
        """An old copy cannot undo what the user's own file holds."""
        if self._is_own or not self._is_old_copy or not len(undone):
            return NO_SPANS
        holders = Holders(self._memory, group)
        return undone[[self._memory.own in holders.of_side(place, ours, theirs) for place in undone]]

    def _disputes(self, group: TierGroup, places: Floats, ours: MarkRows, theirs: MarkRows) -> list[Conflict]:
        """The conflicts between this file and those that have our side."""
        holders, own, found = Holders(self._memory, group), self._memory.own, []
        for place in places:
            others = [each for each in holders.of_side(place, ours, theirs) if each != self._file] or [EDITOR]
            if self._is_own:
                found += [
                    each for other in others for each in conflicts_at(group, place, ours, other, self._file)
                ]
            else:
                found += conflicts_at(group, place, theirs, self._file, own if own in others else others[-1])
        return found

    def _add_conflicts(self, new: list[Conflict]) -> None:
        if new:
            self._memory.conflicts = without_repeats(new + self._memory.conflicts)

    def _follow_own_sides(self, edit: _Edit) -> Floats:
        """The file's side of each conflict follows its edit. Returns where it has given up its side."""
        memory, remaining, withdrawn = self._memory, [], []
        original = None if self._is_own else edit.group.rows(memory.original)
        for each in memory.conflicts:
            if each.other_in != self._file or not each.lies_in(edit.group, edit.places):
                remaining.append(each)
            elif original and not each.is_undone and each.is_alike_in(original, edit.theirs):
                withdrawn.append(each.place)
            else:
                remaining.append(each.after_edit(edit.base, edit.theirs, decides=True))
        memory.conflicts = remaining
        return union(*withdrawn)

    def _store(self, group: TierGroup, merged: MarkRows, taken: Floats) -> None:
        """Make the rows count in the places that were `taken`."""
        memory, tier, (ours, theirs) = self._memory, self._now[group.key], self._rows(group)
        if group.detector:
            memory.tiers |= group.tiers(overlaid(ours, taken, merged), memory.limits)
            memory.corrected[group.name] = union(memory.corrected_in(group), taken)
            self._count(len(gathered(taken[np.isfinite(taken).all(axis=1)], group.detector)))
            return
        if same_rows(merged[0], theirs[0]):
            memory.tiers[group.key] = tier
        elif len(taken):
            memory.tiers |= group.tiers(merged, (tier.xmin, tier.xmax))
        changed = len(in_places(theirs[0], taken))
        if self._is_own and changed > max(_REALIGNED, len(theirs[0]) / 2):
            memory.original[group.key], self._not_corrected[group.key] = tier, EVERYWHERE
        else:
            self._count(len(union(taken, gap=1e-4)) if len(taken) > changed else len(taken))

    def _take_deletion(self, group: TierGroup) -> None:
        """A tier goes. Unless the user's own file had it so from the start, it is offered back."""
        memory, key = self._memory, group.key
        was_corrected = key in self._before.added
        self._not_corrected |= dict.fromkeys(group.keys, EVERYWHERE)
        is_in_own = not self._is_own and key in memory.own_tiers
        if (ours := group.rows(memory.tiers)) is None or (is_in_own and self._is_old_copy and was_corrected):
            return
        is_as_at_first = self._is_own and not was_corrected and same_tier(self._was[key], memory.tiers[key])
        offered = gathered(memory.corrected_in(group), group.detector)
        if not group.detector and (is_as_at_first or not len(ours[0])):
            offered = NO_SPANS
        memory.drop(group)
        memory.conflicts = [each for each in memory.conflicts if each.tier != key or each.is_undone]
        memory.conflicts += conflicts_at(group, offered, ours, self._file, self._file, is_undone=True)
