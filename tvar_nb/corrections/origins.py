"""A file that the memory lacks: one from an earlier release, or one that was moved or sent without it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from ..labels.detector_tiers import DetectorTiers, detectors_names
from ..support.arrays import Floats
from ..support.spans import NO_SPANS, Span, union
from .differences import same_tier
from .marks import MarkRows, differing, marks_in, tiers_of, widened
from .version import Tiers, digest


@dataclass(frozen=True)
class Origin:
    """What else tells how such a file began."""

    own_is_unchanged: bool = False
    """Whether the user's own TextGrid is as it was when this file was made from it."""
    is_plain_copy: bool = False
    """Whether the user's tiers in it are still those of the user's own TextGrid at that time."""
    digests: Mapping[str, str] = field(default_factory=dict)
    """From origins.json of release 0.2.0: each tier of whichever file the editor did not write last."""
    written: Callable[[DetectorTiers, MarkRows], MarkRows | None] = lambda detector, marks: None
    """Takes a detector's marks as they are, and gives them as they were written, if that is known."""
    corrected: Mapping[str, Floats] = field(default_factory=dict)
    """Where those were corrected already, by the detector's first tier."""

    def base(self, tiers: Tiers, own: Tiers) -> tuple[Tiers, set[str]]:
        """The tiers as they presumably began, and the keys of those for which that cannot be told."""
        base, unknown, ours = {}, set(), detectors_names(tiers.values())
        for key, tier in tiers.items():
            if self.digests.get(key) == digest([tier]) or (self.is_plain_copy and tier.name not in ours):
                base[key] = tier
            elif key in own:
                is_unchanged = (
                    self.digests.get(key) == digest([own[key]]) if self.digests else self.own_is_unchanged
                )
                base[key] = own[key]
                unknown |= set() if is_unchanged or same_tier(own[key], tier) else {key}
        return base, unknown

    def examine(self, limits: Span, detector: DetectorTiers, marks: MarkRows) -> Floats | None:
        """Where a detector's marks in the file were corrected; None if that is not known."""
        if (written := self.written(detector, marks)) is None:
            return None
        changed = widened(differing(marks_in(tiers_of(detector, written, limits)), marks), detector)
        return union(changed, self.corrected.get(detector.name, NO_SPANS))
