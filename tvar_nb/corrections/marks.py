"""The places where a person's marks count instead of a detector's."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from ..labels.detector_tiers import DetectorTiers
from ..support.arrays import Floats
from ..support.spans import NO_SPANS, Span, difference, intersection, overlapping, union
from ..textgrid.rows import Rows
from ..textgrid.tiers import Tier
from .differences import changed_places, in_places, merge_rows, places_of, rows_of, spliced, tier_from

_CLOSE = 0.02  # seconds; more than a glottal cycle

MarkRows = tuple[Rows, ...]  # one for each of a detector's tiers


def no_marks(detector: DetectorTiers) -> MarkRows:
    """Its tiers, empty."""
    return tuple(Rows.of([], None if detector.are_points else []) for _ in detector.names)


def marks_in(tiers: Iterable[Tier]) -> MarkRows:
    """The points, or the intervals that have a label and a length."""
    return tuple(rows_of(tier).stretches_or_points for tier in tiers)


def tiers_of(detector: DetectorTiers, marks: MarkRows, limits: Span) -> list[Tier]:
    """The marks as tiers that Praat can read. Those beyond the limits are left out."""
    inside = (rows[(rows.starts >= limits[0] - 1e-9) & (rows.ends <= limits[1] + 1e-9)] for rows in marks)
    return [tier_from(rows, name, *limits) for name, rows in zip(detector.names, inside, strict=True)]


def differing(one: MarkRows, other: MarkRows) -> Floats:
    """The places in which any of the tiers differ."""
    return union(*map(changed_places, one, other))


def widened(places: Floats, detector: DetectorTiers) -> Floats:
    """The spans that count as corrected after changes in these places."""
    return union(places + np.array([-detector.reach, detector.reach]))


def gathered(places: Floats, detector: DetectorTiers | None) -> Floats:
    """The places as a person would count them: changed marks that lie close together are one correction."""
    return union(places, gap=_CLOSE) if detector and detector.are_points else places


def overlaid(marks: MarkRows, spans: Floats, others: MarkRows) -> MarkRows:
    """The marks, with the `others` in their place within the spans."""
    return tuple(spliced(rows, spans, other) for rows, other in zip(marks, others, strict=True))


def merge_tiers(
    base: MarkRows, ours: MarkRows, theirs: MarkRows
) -> tuple[MarkRows, MarkRows, Floats, Floats]:
    """What `merge_rows` gives, for all of the tiers."""
    rows, overruled, taken, conflicts = zip(*map(merge_rows, base, ours, theirs), strict=True)
    return rows, overruled, union(*taken), union(*conflicts)


@dataclass(frozen=True, eq=False)
class KeptMarks:
    """Marks that replace the detector's within `spans`. Those within `corrected` outlast other settings.

    Any mark of unknown origin may be a correction, so such marks begin as corrected throughout.
    """

    rows: MarkRows
    spans: Floats = field(default_factory=NO_SPANS.copy)
    corrected: Floats = field(default_factory=NO_SPANS.copy)

    @property
    def are_of_unknown_origin(self) -> bool:
        """Whether the corrections have yet to be `narrowed`. A person's own have a start and an end."""
        return bool(np.isinf(self.corrected).any())

    @property
    def known_corrections(self) -> Floats:
        """Those spans that a person is known to have corrected."""
        return NO_SPANS if self.are_of_unknown_origin else self.corrected

    def covers(self, span: Span) -> bool:
        """Whether these marks replace the detector's in all of a span."""
        return bool(np.any((self.spans[:, 0] <= span[0]) & (self.spans[:, 1] >= span[1])))

    def over(self, detected: MarkRows) -> MarkRows:
        """These marks, and the detector's elsewhere."""
        return overlaid(detected, self.spans, self.rows)

    def corrected_to(self, marks: MarkRows, spans: Floats) -> KeptMarks:
        """With a correction within some spans. `marks` holds at least those in them, as corrected."""
        return self.patched(spans, KeptMarks(marks, spans, spans))

    def narrowed(self, detector: DetectorTiers, detected: MarkRows) -> KeptMarks:
        """Corrected only where they differ from the detector's marks."""
        places = differing(self.rows, detected)
        places = places[overlapping(intersection(self.spans, self.corrected), *places.T)]
        return replace(self, corrected=widened(places, detector))

    def only_corrected(self) -> KeptMarks:
        """What outlasts other settings."""
        rows = tuple(in_places(each, self.corrected) for each in self.rows)
        return KeptMarks(rows, self.corrected, self.corrected)

    def without(self, span: Span, detected: MarkRows) -> KeptMarks:
        """With the detector's marks again in a span, and in any stretch that reaches into it."""
        given_up = np.array([span])
        for rows in (self.rows[0], detected[0], self.rows[0]) if not detected[0].are_points else ():
            given_up = union(given_up, places_of(rows[rows.meet(given_up)]))
        return self.patched(given_up, KeptMarks(tuple(rows[:0] for rows in self.rows)))

    def patched(self, places: Floats, other: KeptMarks) -> KeptMarks:
        """As `other` is within some places, and as it was elsewhere."""
        spans, corrected = (
            union(difference(ours, places), intersection(theirs, places))
            for ours, theirs in ((self.spans, other.spans), (self.corrected, other.corrected))
        )
        return KeptMarks(overlaid(self.rows, places, other.rows), spans, corrected)
