"""What the user can do to a tier. Each deed is one step of the history."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tvar_nb.analysis.ceiling import TIER as CEILINGS
from tvar_nb.analysis.ceiling import labelled_ceiling
from tvar_nb.support.arrays import Bools, Floats
from tvar_nb.support.errors import TvarError
from tvar_nb.support.wording import counted
from tvar_nb.textgrid.tiers import IntervalTier, Tier, checked_label, new_interval_tier

from ..scene import Span
from .document import Document
from .marking import Marking, Tiers
from .rows import APART, Rows, check_free, check_room


class Correctable(ABC):
    """A tier of the editor. Marks and intervals are named by their exact times."""

    @abstractmethod
    def rows(self, span: Span) -> Rows:
        """At least those in a span."""

    @abstractmethod
    def add(self, start: float, end: float) -> None:
        """A mark at the cursor, where `end` is `start`, or else an interval."""

    @abstractmethod
    def move(self, mark: float, to: float) -> None:
        """A point, or the edge of an interval."""

    @abstractmethod
    def delete(self, mark: float) -> None:
        """A point, or the edge of an interval."""

    @abstractmethod
    def clear(self, start: float, end: float) -> str:
        """Delete all in a selection, and say what went."""

    @abstractmethod
    def label(self, time: float, text: str) -> None:
        """The point at this time, or the interval that starts there."""


@dataclass(frozen=True)
class OwnTier(Correctable):
    """One of the user's. Its intervals cover it, so their boundaries are what is added and deleted."""

    document: Document
    index: int

    @property
    def _tier(self) -> Tier:
        return self.document.now.grid.tiers[self.index]

    def rows(self, span: Span | None = None) -> Rows:
        return Rows.of_tier(self._tier)

    def _do(self, rows: Rows, deed: str, *times: float) -> None:
        tier, history = self._tier, self.document.history
        if not tier.xmin <= min(times) <= max(times) <= tier.xmax:
            raise TvarError(f"Tier {tier.name!r} runs only from {tier.xmin:g} to {tier.xmax:g} s.")
        new = history.now.with_tier(self.index, rows.as_tier(tier.name, tier.xmin, tier.xmax))
        history.do(new, f"{deed} in {tier.name!r}", (min(times), max(times)))

    def add(self, start: float, end: float) -> None:
        rows = self.rows()
        free = [time for time in {start, end} if not np.any(abs(rows.marks - time) < APART)]
        for time in free or [start]:
            rows = rows.with_mark(time)
        self._do(rows, "adding", start, end)

    def move(self, mark: float, to: float) -> None:
        rows, limits = self.rows(), (self._tier.xmin, self._tier.xmax)
        if mark in limits and not rows.are_points:
            raise TvarError("The start and the end of a tier cannot be moved.")
        check_room(rows.marks, mark, to, limits)
        self._do(rows.moved(mark, to), "moving", mark, to)

    def delete(self, mark: float) -> None:
        self._do(self.rows().without_mark(mark), "deleting", mark)

    def clear(self, start: float, end: float) -> str:
        rows = self.rows()
        if not len(marks := rows.marks[(rows.marks > start) & (rows.marks < end)]):
            raise TvarError(
                f"Tier {self._tier.name!r} has no mark within the selection. Click on one to delete it."
            )
        for mark in marks.tolist():
            rows = rows.without_mark(mark)
        self._do(rows, "deleting", marks[0], marks[-1])
        return f"Deleted {counted(len(marks), 'mark')} from {self._tier.name!r}."

    def label(self, time: float, text: str) -> None:
        if self._tier.name == CEILINGS and text.strip():
            labelled_ceiling(text, "that you typed")
        rows = self.rows()
        self._do(rows.relabelled(rows.at(time), checked_label(text)), "labelling", time)


@dataclass(frozen=True)
class DetectedTier(Correctable):
    """One of a detector's. `shown` is the span whose marks the browser has."""

    document: Document
    marking: Marking
    index: int
    shown: Span

    def rows(self, span: Span) -> Rows:
        return self.document.marks(self.marking, span)[self.index]

    def _do(self, deed: str, span: Span, edit: Callable[[Rows, Tiers], Rows | Tiers]) -> None:
        """`edit` takes this tier and all of the detector's, and gives the new version of either."""
        history = self.document.history
        self.document.check_covered(span)
        before = self.document.marks(self.marking, (min(span[0], self.shown[0]), max(span[1], self.shown[1])))
        after = edit(before[self.index], before)
        if isinstance(after, Rows):
            after = (*before[: self.index], after, *before[self.index + 1 :])
        gone = np.concatenate(
            [
                np.setdiff1d(old.marks, new.marks)
                for old, new in zip(before, after, strict=True)
                if old is not new
            ]
        )
        reach = gone.min(initial=span[0]), gone.max(initial=span[1])
        kept = history.now.kept[self.marking].corrected_to(before, after, reach)
        history.do(
            history.now.with_kept(self.marking, kept),
            f"{deed} in {list(self.marking.tiers)[self.index]!r}",
            span,
        )

    def add(self, start: float, end: float) -> None:
        if end > start:
            raise TvarError("Click where the mark should go, so that nothing is selected, and press Add.")

        def edit(rows: Rows, tiers: Tiers) -> Rows:
            check_free(_marks_of(tiers), start)
            return rows.with_mark(start)

        self._do("adding", (start, start), edit)

    def move(self, mark: float, to: float) -> None:
        def edit(rows: Rows, tiers: Tiers) -> Rows:
            rows.at(mark)
            check_room(_marks_of(tiers), mark, to, self.document.limits)
            return rows.moved(mark, to)

        self._do("moving", (min(mark, to), max(mark, to)), edit)

    def delete(self, mark: float) -> None:
        self._do(
            "deleting",
            (mark, mark),
            lambda rows, tiers: self._less(tiers, np.arange(len(rows)) == rows.at(mark)),
        )

    def clear(self, start: float, end: float) -> str:
        counts, grid, limits = [], self.document.now.grid, self.document.limits

        def edit(rows: Rows, tiers: Tiers) -> Tiers:
            after = self._less(tiers, rows.meet([start, end]))
            after = after if self.index else tuple(each[~each.meet([start, end])] for each in after)
            counts.append(sum(map(len, tiers)) - sum(map(len, after)))
            if not counts[0]:
                raise TvarError("There is no mark of this tier in the selection.")
            return after

        self._do("deleting", (max(start, grid.xmin, limits[0]), min(end, grid.xmax, limits[1])), edit)
        nouns = ("mark", "marks") if self.marking.are_points else ("stretch", "stretches")
        return f"Deleted {counted(counts[0], *nouns)}."

    def _less(self, tiers: Tiers, gone: Bools) -> Tiers:
        """Without some rows. One of the first tier takes those of the others that belong to it."""
        if self.index:
            return (*tiers[: self.index], tiers[self.index][~gone], *tiers[self.index + 1 :])
        owner_is_gone = np.r_[False, gone]
        others = (rows[~owner_is_gone[np.searchsorted(tiers[0].starts, rows.starts)]] for rows in tiers[1:])
        return (tiers[0][~gone], *others)

    def label(self, time: float, text: str) -> None:
        if not (self.marking.are_points or text.strip()):
            raise TvarError("A stretch needs a label. To remove it, press Delete.")
        self._do(
            "labelling", (time, time), lambda rows, _: rows.relabelled(rows.at(time), checked_label(text))
        )


class StretchTier(DetectedTier):
    """A detector's stretches, with gaps between them. Their labels are measured, unless the user gave one."""

    def add(self, start: float, end: float) -> None:
        def edit(rows: Rows, _: Tiers) -> Rows:
            if end == start:
                return self._measured(rows.with_mark(start), rows)
            if rows.meet([start, end]).any():
                raise TvarError(
                    "The selection overlaps a stretch. Drag that one's edge, or press Delete first."
                )
            return self._measured(rows + Rows.of([start], [end]), rows)

        self._do("adding", (start, end), edit)

    def move(self, mark: float, to: float) -> None:
        def edit(rows: Rows, _: Tiers) -> Rows:
            is_start, is_end = mark in rows.starts, mark in rows.ends
            may_touch = [to] if not (is_start if to > mark else is_end) else []
            check_room(rows.marks, mark, to, self.document.limits, may_touch)
            return self._measured(rows.moved(mark, to), rows)

        self._do("moving", (min(mark, to), max(mark, to)), edit)

    def delete(self, mark: float) -> None:
        """An edge that two stretches share joins them. Any other takes its stretch along."""

        def edit(rows: Rows, _: Tiers) -> Rows:
            Rows.of(rows.marks).at(mark)
            if mark in rows.starts and mark in rows.ends:
                return self._measured(self._unlabelled(rows, [mark]).without_mark(mark), rows)
            return rows[(rows.starts != mark) & (rows.ends != mark)]

        self._do("deleting", (mark, mark), edit)

    def _usual_labels(self, rows: Rows) -> list[str]:
        found = self.document.result(self.marking, self.shown)
        none = found.corrected_from(self.document.as_grid(self.marking, self.marking.nothing))
        labels = []
        for start, end in zip(rows.starts.tolist(), rows.ends.tolist(), strict=True):
            try:
                labels.append(none.insert(start, end).labels[0])
            except TvarError:  # It reaches beyond what has been analysed so far.
                labels.append("movement")
        return labels

    def _unlabelled(self, rows: Rows, marks: list[float]) -> Rows:
        """With no label on the stretches that end at these marks, unless the user gave it."""
        for index in np.flatnonzero(np.isin(rows.starts, marks) | np.isin(rows.ends, marks)).tolist():
            if self._usual_labels(rows[[index]]) == [rows.labels[index]]:
                rows = rows.relabelled(index, "")
        return rows

    def _measured(self, rows: Rows, before: Rows) -> Rows:
        """With a new label on each changed stretch that had a measured one, or none."""
        old, new = (
            list(zip(each.starts.tolist(), each.ends.tolist(), strict=True)) for each in (before, rows)
        )
        unchanged = set(old) & set(new)
        usual = {"", *self._usual_labels(before[np.array([span not in unchanged for span in old], bool)])}
        for index, span in enumerate(new):
            if span not in unchanged and rows.labels[index] in usual:
                rows = rows.relabelled(index, self._usual_labels(rows[[index]])[0])
        return rows


def pick_ceiling(document: Document, span: Span, hertz: int | None) -> None:
    """Give a span a ceiling of its own in the tier CEILINGS, or with None the speaker's again."""
    grid = document.now.grid
    index = next((k for k, tier in enumerate(grid.tiers) if tier.name == CEILINGS), len(grid.tiers))
    if index < len(grid.tiers) and not isinstance(grid.tiers[index], IntervalTier):
        raise TvarError(
            f"The tier {CEILINGS!r} holds points. Rename it in Praat, so that ceilings can be saved."
        )
    document.check_covered((sum(span) / 2,) * 2)
    start, end = np.clip(span, grid.xmin, grid.xmax)
    old = Rows.of_tier(grid.tiers[index]).labelled if index < len(grid.tiers) else Rows.of([], [])
    rows = Rows.of([start], [end], [f"{hertz or ''}"])
    rows += Rows(old.starts, old.ends.clip(max=start), old.labels, False)
    rows += Rows(old.starts.clip(min=end), old.ends, old.labels, False)
    rows = rows[rows.ends > rows.starts + APART].labelled
    tier = new_interval_tier(CEILINGS, grid.xmin, grid.xmax, rows.starts, rows.ends, rows.labels)
    document.history.do(document.now.with_tier(index, tier), "picking a ceiling", span)


def _marks_of(tiers: Tiers) -> Floats:
    return np.concatenate([rows.marks for rows in tiers])
