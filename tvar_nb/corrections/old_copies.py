"""Telling where a save from elsewhere has taken back corrections that a file had, as an old copy does."""

from dataclasses import replace

import numpy as np

from ..support.arrays import Bools, Floats
from ..support.spans import EVERYWHERE, difference, overlapping
from ..textgrid.rows import Rows
from .differences import among, differ, fields, in_places, same_tier
from .groups import TierGroup, groups_in
from .marks import MarkRows, differing
from .memory import Memory, Seen
from .version import Tiers


def with_corrections_noted(memory: Memory, before: Seen, tiers: Tiers) -> Seen:
    """What we have seen of a file that has come to hold these `tiers`."""
    removed, added, earlier = dict(before.removed), dict(before.added), dict(before.earlier)
    for group in groups_in(tiers):
        if all(key in before.tiers and same_tier(before.tiers[key], tiers[key]) for key in group.keys):
            continue
        old, new, places = group.rows(before.tiers), group.rows(tiers), memory.corrected_in(group)
        assert new is not None
        if group.detector and old is None:
            continue
        if group.detector and old and not overlapping(places, *differing(old, new).T).all():
            earlier |= {key: before.tiers[key] for key in group.keys}
        for key, was, now in zip(group.keys, old or [rows[:0] for rows in new], new, strict=True):
            was, now = in_places(_of_kind(now, was), places), in_places(now, places)
            for record, rows in (removed, was[~among(was, now)]), (added, now[~among(now, was)]):
                known = _of_kind(rows, record.get(key))
                record[key] = known + rows[~among(rows, known)]
    return replace(before, tiers=tiers, removed=removed, added=added, earlier=earlier)


def without_notes_on(seen: Seen, places: dict[str, Floats]) -> Seen:
    """With nothing noted in the places of each key's tier."""

    def elsewhere(record: dict[str, Rows]) -> dict[str, Rows]:
        kept = {
            key: in_places(record[key], difference(EVERYWHERE, places[key])) for key in record.keys() & places
        }
        return {key: rows for key, rows in (record | kept).items() if len(rows)}

    return replace(seen, removed=elsewhere(seen.removed), added=elsewhere(seen.added))


def taken_back(
    before: Seen, group: TierGroup, base: MarkRows, theirs: MarkRows, places: Floats
) -> tuple[Floats, Floats]:
    """Of the `places` that changed: those that are as before a correction, and all that have lost one."""
    returned, lost, new = np.zeros((3, len(places)), bool)
    for key, was, now in zip(group.keys, base, theirs, strict=True):
        come, gone = now[~among(now, was)], was[~among(was, now)]
        come_back = _bring_back(come, gone, _of_kind(was, before.removed.get(key)))
        corrections = among(gone, _of_kind(was, before.added.get(key)))
        for found, rows in (returned, come[come_back]), (lost, gone[corrections]), (new, come):
            found[np.searchsorted(places[:, 0], rows.middles) - 1] = True
    return places[returned | (lost & ~new)], places[returned | lost]


def _of_kind(like: Rows, rows: Rows | None) -> Rows:
    return rows if rows is not None and rows.are_points == like.are_points else like[:0]


def _bring_back(come: Rows, gone: Rows, removed: Rows) -> Bools:
    """Which new rows are among the `removed` ones, or have changed back to the label or an edge of one."""
    found = among(come, removed)
    if come.are_points or not len(gone):
        return found
    replaced = gone[(np.searchsorted(gone.starts, come.middles) - 1).clip(0)]
    fills_gap = (come.middles <= replaced.starts) | (come.middles >= replaced.ends)
    firsts, stops = (
        np.searchsorted(come.middles, removed.starts, "right"),
        np.searchsorted(come.middles, removed.ends),
    )
    pairs = [(k, new) for k, span in enumerate(zip(firsts, stops, strict=True)) for new in range(*span)]
    earlier, new = np.array(pairs, int).reshape(-1, 2).T
    for now, last, first in zip(fields(come), fields(replaced), fields(removed), strict=True):
        is_back = (fills_gap | differ(last, now))[new] & ~differ(first[earlier], now[new])
        found[new[is_back]] = True
    return found
