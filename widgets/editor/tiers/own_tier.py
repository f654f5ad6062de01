"""Corrections to the user's own tiers."""

from dataclasses import dataclass

import numpy as np

from tvar_nb.labels.decision_tiers import is_decision_tier
from tvar_nb.labels.detector_tiers import all_detectors, plain_name
from tvar_nb.support.errors import TvarError
from tvar_nb.support.spans import Span
from tvar_nb.support.wording import counted, listed
from tvar_nb.textgrid.rows import APART, Rows, check_room
from tvar_nb.textgrid.tiers import Tier, checked_label

from ..files.document import Document
from .correctable import Correctable
from .decisions import check_decision, with_decisions_moved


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
        self._move([self], mark, to)

    def move_together(self, mark: float, to: float) -> None:
        """With the marks at the same time in the user's other tiers."""
        tiers = self.document.now.users_tiers.items()
        others = [
            OwnTier(self.document, k)
            for k, tier in tiers
            if k != self.index and not is_decision_tier(tier.name)
        ]
        self._move([self, *(each for each in others if mark in each.rows().marks)], mark, to)

    def _move(self, tiers: list["OwnTier"], mark: float, to: float) -> None:
        version = self.document.now
        for each in tiers:
            tier, rows = each._tier, each.rows()
            if mark in (tier.xmin, tier.xmax) and not rows.are_points:
                raise TvarError("The start and the end of a tier cannot be moved.")
            check_room(rows.marks, mark, to, (tier.xmin, tier.xmax))
            version = version.with_tier(
                each.index, rows.moved(mark, to).as_tier(tier.name, tier.xmin, tier.xmax)
            )
            version = with_decisions_moved(version, tier, mark, to)
        names = listed(repr(each._tier.name) for each in tiers)
        self.document.history.do(version, f"moving in {names}", (min(mark, to), max(mark, to)))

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
        check_decision(self._tier.name, text)
        rows = self.rows()
        self._do(rows.relabelled(rows.at(time), checked_label(text)), "labelling", time)


def add_tier(document: Document, name: str, has_points: bool) -> str:
    """An empty one, under the user's others."""
    grid, name = document.now.grid, checked_label(name).strip()
    if not name:
        raise TvarError("Type a name for the new tier first, such as phones.")
    if any(tier.name == name for tier in grid.tiers):
        raise TvarError(f"There is a tier {name!r} already. Choose another name.")
    if any(plain_name(name) in detector.all_names for detector in all_detectors()):
        raise TvarError(f"The name {name!r} is that of a detector's tier. Choose another.")
    rows = Rows.of([]) if has_points else Rows.of([grid.xmin], [grid.xmax])
    version = document.now.with_tier(len(grid.tiers), rows.as_tier(name, grid.xmin, grid.xmax))
    document.history.do(version, f"adding the tier {name!r}")
    return f"Added the tier {name!r}. Click its name, then a time in the sound, and press Enter."
