"""What becomes of the merged TextGrid when one of its files is deleted: nothing counts that no file shows."""

from ..labels.detector_tiers import DetectorTiers, detectors_names
from ..support.spans import EVERYWHERE, NO_SPANS, overlapping
from ..textgrid.tiers import Tier
from .differences import tier_from
from .lookup import holders, key_of, rows_in
from .marks import MarkRows, differing, gathered, overlaid, tiers_of
from .memory import Memory
from .version import Tiers, keyed


def forget_file(memory: Memory, file: str) -> int:
    """A file has gone, and so do the corrections that no other file holds. Returns their number."""
    gone, dropped = memory.files.pop(file), 0
    memory.conflicts = [each for each in memory.conflicts if each.other_in != file]
    memory.taken.pop(file, None)
    own = memory.files[memory.own].tiers if memory.own in memory.files else {}
    remaining = [seen.tiers for name, seen in reversed(memory.files.items()) if name != memory.own] + [own]
    not_users = detectors_names(memory.tiers.values())
    subjects = [(key, None) for key, tier in memory.tiers.items() if tier.name not in not_users]
    for key, detector in [*subjects, *((key_of(each), each) for each in memory.detectors)]:
        ours = rows_in(memory.tiers, key, detector)
        versions = [rows for tiers in remaining if (rows := rows_in(tiers, key, detector))]
        assert ours is not None
        versions = [rows for rows in versions if rows[0].are_points == ours[0].are_points]
        corrected = memory.corrected.get(detector.name, EVERYWHERE) if detector else EVERYWHERE
        if not versions:
            names = detector.all_names if detector else ()
            memory.tiers = {
                k: tier for k, tier in memory.tiers.items() if k != key and tier.name not in names
            }
            dropped += (
                len(gathered(memory.corrected.pop(detector.name, NO_SPANS), detector))
                if detector
                else file != memory.own
            )
            continue
        places = differing(versions[0], ours)
        places = places[overlapping(corrected, *places.T)]
        lost = (
            places[[not holders(memory, key, detector, place[None], ours) for place in places]]
            if len(places)
            else places
        )
        if len(lost):
            dropped += len(gathered(lost, detector))
            memory.tiers |= _as_tiers(memory, key, detector, overlaid(ours, lost, versions[0]))
    memory.tiers |= {key: tier for key, tier in own.items() if key not in memory.tiers | gone.tiers}
    return dropped


def _as_tiers(memory: Memory, key: str, detector: DetectorTiers | None, rows: MarkRows) -> Tiers:
    if detector:
        return keyed(tiers_of(detector, rows, memory.limits))
    old: Tier = memory.tiers[key]
    return {key: tier_from(rows[0], old.name, old.xmin, old.xmax)}
