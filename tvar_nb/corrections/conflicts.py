"""A place that has two versions, and how the user is told of it."""

from dataclasses import dataclass, replace
from pathlib import PurePath

import numpy as np

from ..labels.detector_tiers import DetectorTiers
from ..support.arrays import Floats
from ..support.wording import counted
from ..textgrid.rows import Rows
from .differences import among, in_places, merge_rows, rows_of, same_rows, spliced, tier_from
from .marks import MarkRows
from .version import Version, keyed

EDITOR = "the editor"  # stands for a file where a version was only in the draft
_MOST_SPELT = 3  # rows in a message


@dataclass(frozen=True, eq=False)
class Conflict:
    """The version of a place that does not count. The other one is in the merged TextGrid."""

    tier: str
    """The key of one of the user's tiers, or of a detector's first."""
    span: tuple[float, float]
    other: MarkRows
    """For that tier, or for each of the detector's."""
    other_in: str
    """The file that holds it; or, if `is_undone`, the one that did."""
    counted_in: str
    is_undone: bool = False
    """Whether a save from elsewhere has taken back a correction, as an old copy would."""
    detector: DetectorTiers | None = None
    is_new: bool = True
    """Whether the last reading of the files found it, so that nobody can have seen it."""

    @property
    def place(self) -> Floats:
        """The span as spans."""
        return np.array([self.span])

    @property
    def tier_name(self) -> str:
        """As the user sees it."""
        return self.tier.partition(" ")[2]

    def shares_place_with(self, other: "Conflict") -> bool:
        """Whether the two overlap in one tier."""
        return self.tier == other.tier and self.span[0] < other.span[1] and other.span[0] < self.span[1]

    def is_like(self, other: "Conflict") -> bool:
        """Whether the two offer the same file's same version of one place."""
        is_same_place = self.other_in == other.other_in and self.shares_place_with(other)
        return is_same_place and all(map(same_rows, self.other, other.other))

    def counting(self, version: Version) -> MarkRows:
        """What a version has in the place."""
        return tuple(in_places(rows, self.place) for rows in self.rows_in(version))

    def rows_in(self, version: Version) -> MarkRows:
        """All that a version has in its tiers."""
        if self.detector:
            return version.kept(self.detector).rows
        tier = keyed(version.grid.tiers).get(self.tier)
        return (self.other[0][:0] if tier is None else rows_of(tier),)

    def is_settled(self, version: Version) -> bool:
        """Whether the two have come to agree."""
        is_known = self.detector is None or version.kept(self.detector).covers((sum(self.span) / 2,) * 2)
        return is_known and all(map(same_rows, self.counting(version), self.other))

    def with_other(self, version: Version) -> Version:
        """The version in which the other one counts."""
        if self.detector:
            return version.with_kept(
                self.detector, version.kept(self.detector).corrected_to(self.other, self.place)
            )
        tiers = keyed(version.grid.tiers)
        old, (other,) = tiers.get(self.tier), self.other
        limits = version.limits if old is None else (old.xmin, old.xmax)
        rows = other if old is None else spliced(rows_of(old), self.place, other)
        return version.with_tier(
            [*tiers, self.tier].index(self.tier), tier_from(rows, self.tier_name, *limits)
        )

    def after_edit(self, old: MarkRows, new: MarkRows, *, decides: bool) -> "Conflict":
        """With an edit of its tiers made in the other version too; if it `decides`, even where they differ.

        So typing a label settles a conflict about that label, and leaves one about its boundary.
        """
        merges = (
            merge_rows(was, spliced(was, self.place, rows), now)
            for was, rows, now in zip(old, self.other, new, strict=True)
        )
        other = (each.overruled if decides else each.rows for each in merges)
        return replace(self, other=tuple(in_places(rows, self.place) for rows in other))

    def values(self, version: Version) -> tuple[str, str]:
        """The one that counts and the other, in words. Rows and times that agree are left out."""
        counting, other = next(
            (pair for pair in zip(self.counting(version), self.other, strict=True) if not same_rows(*pair)),
            (self.other[0],) * 2,
        )
        counting, other = counting[~among(counting, other)], other[~among(other, counting)]
        only_labels = len(counting) == len(other) and same_rows(
            counting, Rows(other.starts, other.ends, counting.labels, other.are_points)
        )
        is_left_to_detector = self.detector is not None and self.detector not in version.marks
        return (
            "the detector's marks" if is_left_to_detector else _spelt(counting, not only_labels),
            _spelt(other, not only_labels),
        )

    def in_words(self, version: Version) -> str:
        """The place and both values."""
        counting, other = self.values(version)
        start, end = np.clip(self.span, *version.limits)
        place = f"Tier {self.tier_name!r} from {start:.3f} to {end:.3f} s"
        if self.is_undone:
            return f"{place} had {other}, and now has {counting}."
        return (
            f"{place} was changed in two ways: {shown(self.counted_in)} has {counting}, which counts "
            f"meanwhile, and {shown(self.other_in)} has {other}."
        )


def shown(file: str) -> str:
    """A file of the memory as messages name it: without the way up to its folder."""
    return "/".join(part for part in PurePath(file).parts if part != "..").replace("//", "/")


def _spelt(rows: Rows, with_times: bool) -> str:
    def one(start: float, end: float, label: str) -> str:
        if end == start:
            return f"{label!r} at {start:.4f} s" if label else f"a mark at {start:.4f} s"
        return f"{label!r} from {start:.3f} to {end:.3f} s" if with_times else repr(label)

    if len(rows) > _MOST_SPELT:
        return counted(len(rows), "mark" if rows.are_points else "interval")
    return " and ".join(map(one, rows.starts, rows.ends, rows.labels)) or (
        "no mark" if rows.are_points else "nothing"
    )
