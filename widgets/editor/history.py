"""The user's work at one moment, and undo and redo."""

from __future__ import annotations

from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from tvar_nb.support.errors import TvarError
from tvar_nb.support.spans import Span
from tvar_nb.textgrid.grid import TextGrid, with_tier_at
from tvar_nb.textgrid.pairing import SLACK
from tvar_nb.textgrid.tiers import Tier

from .marking import MARKINGS, Kept, Marking

EVERYWHERE = np.array([[-np.inf, np.inf]])
_STEPS = 200


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The TextGrid with any edits to the user's own tiers, and what is kept of each detector's marks."""

    grid: TextGrid
    kept: Mapping[Marking, Kept]

    @classmethod
    def resuming(cls, grid: TextGrid, limits: Span) -> Snapshot:
        """With the marks of those of our tiers that the TextGrid has, for the time that it covers."""
        covered = np.array([[grid.xmin, grid.xmax]])
        spans = np.where(abs(covered - limits) <= SLACK, EVERYWHERE, covered)
        kept = {
            marking: Kept(marking.rows_of(tiers), spans, unexamined=True)
            if (tiers := marking.tiers_in(grid))
            else Kept(marking.nothing)
            for marking in MARKINGS
        }
        return cls(grid, kept)

    def with_kept(self, marking: Marking, kept: Kept) -> Snapshot:
        """With other marks of one detector."""
        return replace(self, kept={**self.kept, marking: kept})

    def with_tier(self, index: int, tier: Tier) -> Snapshot:
        """With another tier of the user's at this index, or after the last."""
        return replace(self, grid=with_tier_at(self.grid, index, tier))


class Step(NamedTuple):
    """A snapshot to go to, what the user did, and where."""

    snapshot: Snapshot
    deed: str
    place: Span | None


class History:
    """`now`, and the snapshots before and after it."""

    def __init__(self, now: Snapshot) -> None:
        self.now = now
        self.past: deque[Step] = deque(maxlen=_STEPS)
        self.future: deque[Step] = deque()

    def do(self, snapshot: Snapshot, deed: str, place: Span | None = None) -> None:
        """Make a change that can be undone."""
        self.past.append(Step(self.now, deed, place))
        self.now = snapshot
        self.future.clear()

    def travel(self, back: bool) -> Step:
        """Undo or redo one step, and give it."""
        source, other = (self.past, self.future) if back else (self.future, self.past)
        if not source:
            raise TvarError(f"There is nothing to {'undo' if back else 'redo'}.")
        step = source.pop()
        other.append(step._replace(snapshot=self.now))
        self.now = step.snapshot
        return step
