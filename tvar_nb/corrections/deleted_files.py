"""What becomes of the merged TextGrid when one of its files is deleted: nothing counts that no file shows."""

import numpy as np

from ..support.spans import overlapping
from .groups import TierGroup, groups_in
from .marks import MarkRows, differing, gathered, overlaid
from .memory import Holders, Memory


def forget_file(memory: Memory, file: str) -> int:
    """A file has gone, and so do the corrections that no other file holds. Returns their number."""
    gone = memory.files.pop(file)
    memory.conflicts = [each for each in memory.conflicts if each.other_in != file]
    memory.taken.pop(file, None)
    dropped = sum(_drop_what_none_holds(memory, group) for group in groups_in(memory.tiers))
    for key in memory.own_tiers.keys() - memory.tiers.keys() - gone.tiers.keys():  # deleted only in that file
        memory.tiers[key] = memory.own_tiers[key]
    return dropped


def _drop_what_none_holds(memory: Memory, group: TierGroup) -> int:
    ours, holders, corrected = group.rows(memory.tiers), Holders(memory, group), memory.corrected_in(group)
    assert ours is not None
    if (latest := _latest(holders, memory.own, ours)) is None:
        memory.drop(group)
        return len(gathered(corrected, group.detector)) if group.detector else int(len(ours[0]) > 0)
    places = differing(latest, ours)
    places = places[overlapping(corrected, *places.T)]
    lost = places[np.array([not holders.of(place, ours) for place in places], bool)]
    if len(lost):
        tier = memory.tiers[group.key]
        memory.tiers |= group.tiers(overlaid(ours, lost, latest), (tier.xmin, tier.xmax))
    return len(gathered(lost, group.detector))


def _latest(holders: Holders, own: str | None, like: MarkRows) -> MarkRows | None:
    """The rows of the copy that was last written, or else of the user's own file."""
    copies = [rows for name, rows in reversed(holders.rows.items()) if name != own]
    versions = [*copies, *(rows for name, rows in holders.rows.items() if name == own)]
    return next((rows for rows in versions if rows[0].are_points == like[0].are_points), None)
