"""Formant changes as a result."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ...plot import colours
from ...support.arrays import Floats
from ...support.wording import counted
from ..docstrings import shared_parameters
from .marks import Marks, carried, close_calls, edit_rows

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@shared_parameters
@dataclass(frozen=True, eq=False, repr=False)
class FormantChanges(Marks):
    """Marks where the spectrum has changed, and every test behind them.

    Attributes
    ----------
    $settings_attribute
    times : ndarray
        The time of each mark, in seconds.
    strengths : ndarray
        The T that set each mark off.
    test_starts, test_ends : ndarray
        The stretch that each test covered, in seconds.
    statistic : ndarray
        The T of each test.
    threshold : float
        The value that T had to exceed for a mark.
    """

    times: Floats
    strengths: Floats
    test_starts: Floats
    test_ends: Floats
    statistic: Floats
    threshold: float

    _panel = "Statistic T"
    _most_lines = 6  # Beside stretches of movement, more would only cut them up.

    def _table_name(self) -> str:
        return "formant_changes"

    def _summary(self) -> str:
        return counted(len(self.times), "change")

    def _columns(self) -> dict[str, Any]:
        return {"time": self.times, "strength": self.strengths}

    def _instants(self) -> dict[str, Floats]:
        return {"formant changes": self.times}

    def _edited(self, mark: float, to: float | None) -> Self:
        times, strengths = edit_rows(self.times, mark, to, self.strengths)
        return replace(self, times=times, strengths=strengths)

    def _placed(self, *instants: Floats) -> Self:
        return replace(self, times=instants[0], strengths=carried(self.times, self.strengths, instants[0]))

    def _curves(self) -> dict[str, tuple[Floats, Floats]]:
        """Each T stands at the left edge of the segment that it added, where a mark would go."""
        return {"strength": (self.test_ends - self.settings["window_length"], self.statistic)}

    def _doubtful(self) -> Floats:
        return close_calls(self.times, self.strengths, self.threshold)

    def _draw(self, ax: Axes) -> None:
        from ...plot import marks

        marks.lines(ax, self.times, colours.CHANGE, label="formant change")

    def _draw_panel(self, ax: Axes) -> None:
        from ...plot import marks

        part = marks.visible(ax, self.test_ends)
        top = 3 * self.threshold
        times = self._curves()["strength"][0][part]
        values = np.minimum(self.statistic[part], 0.96 * top)
        ax.plot(times, values, ".", color=colours.INK, markersize=4, label="each test (capped)")
        ax.axhline(self.threshold, color=colours.THRESHOLD, linestyle="--", label="threshold")
        ax.set_ylim(0, top)
