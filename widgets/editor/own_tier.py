"""Corrections to the user's own tiers, among them that of picked ceilings."""

from dataclasses import dataclass

import numpy as np

from tvar_nb.analysis.owner.ceilings import ceiling_tiers, labelled_ceiling
from tvar_nb.support.errors import TvarError
from tvar_nb.support.spans import Span
from tvar_nb.support.wording import counted
from tvar_nb.textgrid.rows import APART, Rows, check_room
from tvar_nb.textgrid.tiers import IntervalTier, Tier, checked_label, new_interval_tier

from .correcting import Correctable
from .document import Document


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

    def _do(self, rows: Rows, action: str, *times: float) -> None:
        tier, history = self._tier, self.document.history
        if not tier.xmin <= min(times) <= max(times) <= tier.xmax:
            raise TvarError(f"Tier {tier.name!r} runs only from {tier.xmin:g} to {tier.xmax:g} s.")
        new = history.now.with_tier(self.index, rows.as_tier(tier.name, tier.xmin, tier.xmax))
        history.do(new, f"{action} in {tier.name!r}", (min(times), max(times)))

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
        if self._tier.name in ceiling_tiers(self.document.now.grid) and text.strip():
            labelled_ceiling(text, "that you typed")
        rows = self.rows()
        self._do(rows.relabelled(rows.at(time), checked_label(text)), "labelling", time)


def pick_ceiling(document: Document, name: str, span: Span, hertz: int | None) -> None:
    """Give a span a ceiling of its own in the tier of this name, or with None the speaker's again."""
    grid = document.now.grid
    index = next((k for k, tier in enumerate(grid.tiers) if tier.name == name), len(grid.tiers))
    if index < len(grid.tiers) and not isinstance(grid.tiers[index], IntervalTier):
        raise TvarError(f"The tier {name!r} holds points. Rename it in Praat, so that ceilings can be saved.")
    document.check_covered((sum(span) / 2,) * 2)
    start, end = np.clip(span, grid.xmin, grid.xmax)
    old = Rows.of_tier(grid.tiers[index]).labelled if index < len(grid.tiers) else Rows.of([], [])
    rows = Rows.of([start], [end], [f"{hertz or ''}"])
    rows += Rows(old.starts, old.ends.clip(max=start), old.labels, False)
    rows += Rows(old.starts.clip(min=end), old.ends, old.labels, False)
    rows = rows[rows.ends > rows.starts + APART].labelled
    tier = new_interval_tier(name, grid.xmin, grid.xmax, rows.starts, rows.ends, rows.labels)
    document.history.do(document.now.with_tier(index, tier), "picking a ceiling", span)
