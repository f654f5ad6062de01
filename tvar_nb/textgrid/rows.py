"""The points or intervals of one tier, and the edits that can be made to them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..support.arrays import Bools, Floats
from ..support.errors import TvarError
from ..support.spans import Span, overlapping
from .tiers import IntervalTier, PointTier, Tier

APART = 5e-5  # Seconds that two marks must lie apart: less than a sample at 16 kHz.


@dataclass(frozen=True, eq=False)
class Rows:
    """A point is a row that ends where it starts. Edits give new rows."""

    starts: Floats
    ends: Floats
    labels: NDArray[Any]
    are_points: bool

    @classmethod
    def of(cls, starts: Any, ends: Any = None, labels: Sequence[str] = ()) -> Rows:
        """Points, if there are no `ends`."""
        starts, texts = np.asarray(starts, float), np.array(labels, object)
        texts = texts if len(texts) else np.full(len(starts), "", object)
        return cls(starts, starts if ends is None else np.asarray(ends, float), texts, ends is None)

    @classmethod
    def of_tier(cls, tier: Tier) -> Rows:
        """All its items, in the order of the file."""
        return cls.of(tier.columns[0], tier.ends if isinstance(tier, IntervalTier) else None, tier.labels)

    def as_tier(self, name: str, xmin: float, xmax: float) -> Tier:
        """The rows as they are: gaps between intervals are not filled."""
        if self.are_points:
            return PointTier(name, xmin, xmax, tuple(self.labels), self.starts)
        return IntervalTier(name, xmin, xmax, tuple(self.labels), self.starts, self.ends)

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, chosen: Any) -> Rows:
        starts = self.starts[chosen]
        return Rows(
            starts, starts if self.are_points else self.ends[chosen], self.labels[chosen], self.are_points
        )

    def __add__(self, other: Rows) -> Rows:
        """Both, in order of time."""
        return joined([self, other])

    @property
    def marks(self) -> Floats:
        """The points, or the edges of the intervals."""
        return self.starts if self.are_points else np.union1d(self.starts, self.ends)

    @cached_property
    def middles(self) -> Floats:
        """The points, or the middles of the intervals."""
        return self.starts if self.are_points else (self.starts + self.ends) / 2

    @cached_property
    def are_in_order(self) -> bool:
        """Whether their middles are, as in any tier without flaws."""
        return bool(np.all(np.diff(self.middles) >= 0))

    @property
    def labelled(self) -> Rows:
        """The points, or the intervals that have a label."""
        return self if self.are_points else self[np.array([bool(text.strip()) for text in self.labels], bool)]

    @cached_property
    def stretches_or_points(self) -> Rows:
        """The points, or the intervals that have a label and a length."""
        return self[:] if self.are_points else self[self.ends > self.starts].labelled

    def cut_to(self, span: Span) -> Rows:
        """The rows that have a part within a span, less any part beyond it."""
        rows = self[self.meet(span)]
        return Rows(rows.starts.clip(*span), rows.ends.clip(*span), rows.labels, self.are_points)

    def meet(self, spans: Any) -> Bools:
        """Which rows reach into one of the sorted, separate spans. Touching one is enough for a point."""
        reach = 1e-12 if self.are_points else 0
        return overlapping(np.reshape(spans, (-1, 2)), self.starts - reach, self.ends + reach)

    def near(self, span: Span) -> Rows:
        """The rows that reach into a span."""
        return self[(self.ends >= span[0]) & (self.starts <= span[1])]

    def at(self, time: float) -> int:
        """The index of the point at this time, or of the interval that starts there."""
        found = np.flatnonzero(self.starts == time)
        if not len(found):
            raise TvarError(f"The mark at {time:.4f} s is no longer there. Click on one that you see now.")
        return int(found[-1])

    def moved(self, mark: float, to: float) -> Rows:
        """With every edge at `mark` moved. The caller has checked that there is room."""
        starts, ends = (np.where(edges == mark, to, edges) for edges in (self.starts, self.ends))
        return Rows(starts, ends, self.labels, self.are_points)

    def relabelled(self, index: int, label: str) -> Rows:
        """With another label in one row."""
        labels = self.labels.copy()
        labels[index] = label
        return Rows(self.starts, self.ends, labels, self.are_points)

    def without(self, index: int) -> Rows:
        """Less one row."""
        return self[np.arange(len(self)) != index]

    def with_mark(self, time: float) -> Rows:
        """With a new point, or the interval at `time` split. As in Praat, its first part keeps the label."""
        check_free(self.marks, time)
        if self.are_points:
            return self + Rows.of([time])
        holds = (self.starts < time) & (time < self.ends)
        if not holds.any():
            raise TvarError(f"There is no interval at {time:.4f} s. Select a stretch of time to add one.")
        first = Rows(self.starts, np.where(holds, time, self.ends), self.labels, False)
        return first + Rows.of([time] * holds.sum(), self.ends[holds])

    def without_mark(self, mark: float) -> Rows:
        """Less a point, or with the intervals on either side made one. Their labels are put together."""
        if self.are_points:
            return self.without(self.at(mark))
        if mark not in self.starts or mark not in self.ends:
            raise TvarError(f"There is no boundary between two intervals at {mark:.4f} s.")
        second, first = self.at(mark), int(np.argmax(self.ends == mark))
        ends = self.ends.copy()
        ends[first] = self.ends[second]
        longer = Rows(self.starts, ends, self.labels, False)
        return longer.relabelled(first, self.labels[first] + self.labels[second]).without(second)


def joined(parts: Sequence[Rows]) -> Rows:
    """The rows of all, in order of time."""
    columns = zip(*((each.starts, each.ends, each.labels) for each in parts), strict=True)
    starts, ends, labels = map(np.concatenate, columns)
    return Rows(starts, ends, labels, parts[0].are_points)[np.argsort(starts, kind="stable")]


def check_free(marks: Floats, time: float) -> None:
    """Refuse a new mark on top of another."""
    if np.any(abs(marks - time) < APART):
        raise TvarError(f"There is a mark at {time:.4f} s already. Click beside it, or zoom in.")


def check_room(marks: Floats, mark: float, to: float, limits: Span, may_touch: Sequence[float] = ()) -> None:
    """Refuse to move a mark that is not there, or up to its neighbours."""
    Rows.of(marks).at(mark)
    low, high = marks[marks < mark].max(initial=limits[0]), marks[marks > mark].min(initial=limits[1])
    if not (low + APART <= to <= high - APART or (to in (low, high) and to in may_touch)):
        raise TvarError(
            f"The mark at {mark:.4f} s stays where it is: it can move between {low:.4f} and {high:.4f} s. "
            "To go further, delete what is in its way."
        )
