"""What a figure asks of a result."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, ClassVar

from ..inputs.selection import Selection

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Drawable(ABC):
    """Marks or tracks along the time axis of a selection."""

    _selection: Selection

    # How a figure labels this result's own panel; None for no such panel.
    _panel: ClassVar[str | None] = None
    # How it labels a strip of intervals that stands right under the spectrogram; None for no such strip.
    _strip: ClassVar[str | None] = None
    _on_waveform: ClassVar[bool] = False  # Whether its marks are drawn there, and not on the spectrogram.

    @abstractmethod
    def _draw(self, ax: Axes) -> None:
        """Draw the marks or tracks, within the axes' limits."""

    def _draw_panel(self, ax: Axes) -> None:  # noqa: B027
        """Draw the evidence behind the marks, if `_panel` names it."""

    def _draw_strip(self, ax: Axes) -> None:  # noqa: B027
        """Draw the intervals, if `_strip` names them."""

    def _can_accompany(self, span: tuple[float, float]) -> bool:
        """Whether it is sparse enough in `span` to be drawn in another result's picture."""
        return True

    def _close_up(self, span: tuple[float, float]) -> tuple[float, float] | None:
        """A part of `span` to show enlarged, if the marks are too dense to be seen in it."""
        return None
