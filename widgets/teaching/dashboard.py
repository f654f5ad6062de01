"""What the dashboards for teaching share: charts side by side."""

from typing import Any, ClassVar, TypeVar

from ..dashboard import Dashboard
from ..state import State

S = TypeVar("S", bound=State)


class TeachingDashboard(Dashboard[S]):
    """A chart for each of its state's panels, and a button for each sound."""

    _folder = "teaching"
    _columns: ClassVar[int]
    _sounds: ClassVar[dict[str, str]] = {}  # What each button plays, by its caption.

    def _picture(self) -> dict[str, Any]:
        panels = [panel.sent() for panel in self._state.panels()]
        return {"panels": panels, "columns": self._columns, "sounds": self._sounds}

    def _still(self) -> bytes:
        from ..still import still

        self._settle()
        return still(self._state.panels(), self._columns)
