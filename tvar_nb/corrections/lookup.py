"""Finding the rows of a tier, or of a detector's tiers, in the merged TextGrid and in each file."""

from ..labels.detector_tiers import DetectorTiers
from ..support.arrays import Floats
from .differences import has_side, in_places, rows_of, same_rows
from .marks import MarkRows, marks_in
from .memory import Memory
from .version import Tiers


def key_of(detector: DetectorTiers) -> str:
    """That of its first tier."""
    return f"1 {detector.name}"


def rows_in(tiers: Tiers, key: str, detector: DetectorTiers | None) -> MarkRows | None:
    """Those of a detector's tiers, or else of the user's tier with this key; None if they are missing."""
    if detector:
        return marks_in(detector.among(tiers.values())) or None
    return (rows_of(tiers[key]),) if key in tiers else None


def holders(
    memory: Memory,
    key: str,
    detector: DetectorTiers | None,
    place: Floats,
    rows: MarkRows,
    unlike: MarkRows | None = None,
) -> list[str]:
    """The files that have these rows in a place; or at least all in which they are `unlike` others."""

    def holds(theirs: MarkRows) -> bool:
        versions = (theirs, rows) if unlike is None else (theirs, rows, unlike)
        tiers = ([in_places(each, place) for each in tier] for tier in zip(*versions, strict=True))
        return all(same_rows(*tier) if unlike is None else has_side(*tier) for tier in tiers)

    filed = ((file, rows_in(seen.tiers, key, detector)) for file, seen in memory.files.items())
    return [file for file, theirs in filed if theirs and holds(theirs)]
