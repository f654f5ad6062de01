"""A place that has two versions, and how the user is told of it."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from pathlib import PurePath

import numpy as np

from ..labels.detector_tiers import DetectorTiers
from ..support.arrays import Floats
from ..support.spans import overlapping
from ..support.wording import counted
from ..textgrid.rows import Rows, joined
from .differences import among, in_places, merge_rows, rows_of, same_rows, spliced, tier_from
from .groups import TierGroup
from .marks import MarkRows
from .version import Version, keyed

EDITOR = "the editor"  # stands for a file where a version was only in the draft
_MOST_SPELT = 3  # rows in a message
_NEIGHBOURS = 5  # rows on either side of a conflict whose edits can bear on it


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
        return TierGroup(self.tier).name

    @property
    def offer(self) -> Hashable:
        """Equal for conflicts that offer one file's same version of a place."""
        version = tuple((rows.marks.round(5).tobytes(), *rows.labels) for rows in self.other)
        place = None if any(map(len, self.other)) else tuple(np.round(self.span, 5))
        return self.tier, self.other_in, version, place

    def shares_place_with(self, other: "Conflict") -> bool:
        """Whether the two overlap in one tier."""
        return self.tier == other.tier and self.span[0] < other.span[1] and other.span[0] < self.span[1]

    def lies_in(self, group: TierGroup, places: Floats) -> bool:
        """Whether it reaches into some places of a group's tiers."""
        return self.tier == group.key and bool(overlapping(places, *self.place.T)[0])

    def is_alike_in(self, rows: MarkRows, others: MarkRows) -> bool:
        """Whether two versions of its tier agree in its place."""
        return same_rows(in_places(rows[0], self.place), in_places(others[0], self.place))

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

    def after_edit(self, old: MarkRows, new: MarkRows, *, decides: bool) -> "Conflict":
        """With an edit of its tiers made in the other version too; if it `decides`, even where they differ.

        So typing a label settles a conflict about that label, and leaves one about its boundary.
        """
        merges = (
            merge_rows(was, spliced(was, self.place, rows), now)
            for was, rows, now in zip(map(self._around, old), self.other, map(self._around, new), strict=True)
        )
        other = (each.overruled if decides else each.rows for each in merges)
        return replace(self, other=tuple(in_places(rows, self.place) for rows in other))

    def _around(self, rows: Rows) -> Rows:
        if not rows.are_in_order:
            return rows
        first, stop = np.searchsorted(rows.middles, self.span)
        return rows[max(first - _NEIGHBOURS, 0) : stop + _NEIGHBOURS]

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


def conflicts_at(
    group: TierGroup,
    places: Floats,
    rows: MarkRows,
    other_in: str,
    counted_in: str | None,
    *,
    is_undone: bool = False,
) -> list[Conflict]:
    """One for each place, in which these `rows` do not count."""
    return [
        Conflict(
            group.key,
            (start, end),
            tuple(in_places(each, np.array([[start, end]])) for each in rows),
            other_in,
            str(counted_in),
            is_undone,
            group.detector,
        )
        for start, end in places.reshape(-1, 2).tolist()
    ]


def without_repeats(conflicts: Iterable[Conflict]) -> list[Conflict]:
    """The first of those that offer one file's same version of a place."""
    distinct: dict[Hashable, Conflict] = {}
    for each in conflicts:
        distinct.setdefault(each.offer, each)
    return list(distinct.values())


def in_layers(conflicts: Iterable[Conflict]) -> list[list[Conflict]]:
    """In groups, each of one tier and in order of time, within which no two overlap."""
    layers: dict[str, list[list[Conflict]]] = defaultdict(list)
    for each in sorted(conflicts, key=lambda each: each.span):
        free = next((layer for layer in layers[each.tier] if not layer[-1].shares_place_with(each)), None)
        if free is None:
            layers[each.tier].append(free := [])
        free.append(each)
    return [layer for of_tier in layers.values() for layer in of_tier]


def with_other_sides(version: Version, conflicts: Iterable[Conflict]) -> Version:
    """The version in which the other side of each conflict counts."""
    for layer in in_layers(conflicts):
        places, sides = (
            np.array([each.span for each in layer]),
            zip(*(each.other for each in layer), strict=True),
        )
        version = _with_rows(version, layer[0], places, tuple(map(joined, sides)))
    return version


def _with_rows(version: Version, like: Conflict, places: Floats, other: MarkRows) -> Version:
    if like.detector:
        return version.with_kept(like.detector, version.kept(like.detector).corrected_to(other, places))
    tiers = keyed(version.grid.tiers)
    old = tiers.get(like.tier)
    limits = version.limits if old is None else (old.xmin, old.xmax)
    rows = other[0] if old is None else spliced(rows_of(old), places, other[0])
    return version.with_tier([*tiers, like.tier].index(like.tier), tier_from(rows, like.tier_name, *limits))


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
