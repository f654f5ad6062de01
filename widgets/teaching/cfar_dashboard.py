"""The CFAR dashboard."""

from typing import Any

from ..docstrings import explaining
from .cfar_state import CfarState
from .dashboard import TeachingDashboard


@explaining(CfarState.settings)
class CfarDashboard(TeachingDashboard[CfarState]):
    """Set simulated false alarms and power beside the theory.

    The signals are sampled at 16 kHz.

    Parameters
    ----------
    $settings

    Attributes
    ----------
    result : Roc
        The GLRT's curve, which `roc` gives.
    $attributes

    Examples
    --------
    >>> tv.widgets.CfarDashboard(n=400, jump=600).result.power(0.05)
    1.0
    """

    _columns = 3

    def __init__(self, **settings: Any) -> None:
        super().__init__(CfarState, settings)

    def __repr__(self) -> str:
        with self._lock:
            self._settle()
            return super().__repr__()

    def _settle(self) -> None:
        self._state.finish()
