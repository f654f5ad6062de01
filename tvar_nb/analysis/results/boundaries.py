"""Boundaries between sounds as a result."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ...plot import colours
from ...speech.boundaries import threshold
from ...support.arrays import Bools, Floats
from ...support.wording import counted
from ..docstrings import shared_parameters
from .marks import Marks, carried, close_calls, edit_rows

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@shared_parameters
@dataclass(frozen=True, eq=False, repr=False)
class Boundaries(Marks):
    """The change points (`times`) whose `strengths` reach the `threshold`.

    Attributes
    ----------
    $settings_attribute
    """

    _candidates: Floats
    _strengths: Floats

    _panel = "Strength"

    @property
    def threshold(self) -> float:
        """The strength that a boundary needs at this sensitivity."""
        return threshold(self.settings["sensitivity"])

    @property
    def times(self) -> Floats:
        """The time of each boundary, in seconds."""
        return self._candidates[self._marked]

    @property
    def strengths(self) -> Floats:
        """How much the sound differs across each boundary."""
        return self._strengths[self._marked]

    @property
    def _marked(self) -> Bools:
        """A mark that the user added has NaN as its strength."""
        return ~(self._strengths < self.threshold)

    def _table_name(self) -> str:
        return "boundaries"

    def _summary(self) -> str:
        return counted(len(self.times), "boundary", "boundaries")

    def _columns(self) -> dict[str, Any]:
        return {"time": self.times, "strength": self.strengths}

    def _instants(self) -> dict[str, Floats]:
        return {"boundaries": self.times}

    def _edited(self, mark: float, to: float | None) -> Self:
        times, strengths = edit_rows(self._candidates, mark, to, self._strengths)
        return replace(self, _candidates=times[times.argsort()], _strengths=strengths[times.argsort()])

    def _placed(self, *instants: Floats) -> Self:
        times = np.r_[instants[0], self._candidates[~self._marked]]
        strengths = np.r_[carried(self.times, self.strengths, instants[0]), self._strengths[~self._marked]]
        return replace(self, _candidates=times[times.argsort()], _strengths=strengths[times.argsort()])

    def _curves(self) -> dict[str, tuple[Floats, Floats]]:
        return {"strength": (self._candidates, self._strengths)}

    def _doubtful(self) -> Floats:
        return close_calls(self._candidates, self._strengths, self.threshold)

    def _draw(self, ax: Axes) -> None:
        from ...plot import marks

        marks.lines(ax, self.times, colours.BOUNDARY, linewidth=1.6, label="boundary")

    def _draw_panel(self, ax: Axes) -> None:
        from ...plot import marks

        part, top = marks.visible(ax, self._candidates), 4 * self.threshold
        values = self._strengths[part].clip(max=0.96 * top)
        ax.plot(self._candidates[part], values, ".", color=colours.INK, label="each candidate (capped)")
        ax.axhline(self.threshold, color=colours.THRESHOLD, linestyle="--", label="threshold")
        ax.set_ylim(0, top)
