"""Stretches of vocal tract movement as a result."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ..speech.bark import bark_to_hertz
from ..speech.movement.paths import Path
from ..support import checks
from ..support.arrays import Bools, Floats, Ints
from ..support.wording import counted
from ..textgrid.pairing import NewTier
from .parameters import shared_parameters
from .result import Marks

if TYPE_CHECKING:
    from matplotlib.axes import Axes

TIER = "tract movement"
_NAMED_SHARE = 0.35  # A label names a formant whose change in Bark is at least this share of the movement.


@shared_parameters
@dataclass(frozen=True, eq=False, repr=False)
class MovementStretches(Marks):
    """The stretches in which the vocal tract moves one way, in order of time.

    Their edges are the marks that `move` takes. A corrected stretch is measured again, so it must stay
    within what was analysed. It may touch its neighbour.

    Attributes
    ----------
    $settings_attribute
    starts, ends : ndarray
        In seconds. Where the movement turns, one stretch ends and the next starts.
    """

    starts: Floats
    ends: Floats
    _path: Path

    _strip = "Movement"

    @property
    def sizes(self) -> Floats:
        """How far each stretch moves in the F1–F2 plane, in Bark."""
        first, last = self._path.between(self.starts, self.ends)
        return np.hypot(*(last - first).T)

    @property
    def changes(self) -> Floats:
        """The change of F1 and of F2 in Hz, stretches × 2. A rise is positive."""
        first, last = self._path.between(self.starts, self.ends)
        return bark_to_hertz(last) - bark_to_hertz(first)

    @property
    def labels(self) -> tuple[str, ...]:
        """Which formants go which way in each stretch, such as "F1 down, F2 up"."""
        return tuple(map(_label, self._directions().tolist()))

    def remove(self, time: float) -> Self:
        """A copy without the stretch at `time`.

        Parameters
        ----------
        time : float
            In seconds: within the stretch, or no more than 5 ms outside it. An edge that two stretches
            share stands for the later one.

        Returns
        -------
        MovementStretches
            The corrected copy. This result is not changed.
        """
        time = checks.number("time", time)
        gone = (self.starts <= time) & (time < self.ends)
        return self._without(gone) if gone.any() else super().remove(time)

    def _directions(self) -> Ints:
        """Stretches × 2: 1 where F1 or F2 rises, -1 where it falls, and 0 where it adds little."""
        first, last = self._path.between(self.starts, self.ends)
        least = _NAMED_SHARE * self.sizes[:, None]
        return (last - first > least).astype(int) - (first - last > least)

    def _room(self, mark: float) -> tuple[float, float]:
        (low, high), spans = super()._room(mark), self._selection.unbroken()
        start, end = spans[np.abs(np.clip(mark, *spans.T) - mark).argmin()]
        return max(low, start), min(high, end)

    def _may_reach(self, mark: float, limit: float) -> bool:
        """A stretch may grow until it touches, but not shrink to nothing."""
        return mark not in (self.starts if limit > mark else self.ends)

    def _without(self, gone: Bools) -> Self:
        return replace(self, starts=self.starts[~gone], ends=self.ends[~gone])

    def _edited(self, mark: float, to: float | None) -> Self:
        if to is None:
            return self._without((self.starts == mark) | (self.ends == mark))
        starts, ends = (np.where(edges == mark, to, edges) for edges in (self.starts, self.ends))
        return replace(self, starts=starts, ends=ends)

    def _instants(self) -> dict[str, Floats]:
        return {TIER: np.union1d(self.starts, self.ends)}

    def _new_tiers(self) -> list[NewTier]:
        return [NewTier(TIER, self.starts, self.ends, self.labels)]

    def _table_name(self) -> str:
        return "movement_stretches"

    def _summary(self) -> str:
        return (
            f"{counted(len(self.starts), 'stretch', 'stretches')} ({np.sum(self.ends - self.starts):.2f} s)"
        )

    def _columns(self) -> dict[str, Any]:
        f1, f2 = self.changes.T
        where = {"start": self.starts, "end": self.ends, "label": np.array(self.labels, str)}
        return {**where, "movement": self.sizes, "F1_change": f1, "F2_change": f2}

    def _draw(self, ax: Axes) -> None:
        from ..plot import movement

        movement.path(ax, self._path.times, bark_to_hertz(self._path.values), self.starts, self.ends)

    def _draw_strip(self, ax: Axes) -> None:
        from ..plot import movement

        movement.stretches(ax, self.starts, self.ends, self._directions())


def _label(directions: list[int]) -> str:
    """A stretch that was dragged to where no formants were measured has no direction."""
    named = [f"F{k} {'up' if sign > 0 else 'down'}" for k, sign in enumerate(directions, 1) if sign]
    return ", ".join(named) or "movement"
