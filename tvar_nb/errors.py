"""The error and the warning that every layer uses."""

import sys
import warnings
from types import FrameType


class TvarError(ValueError):
    """Bad input. The message names the file or value, the cause and what would work."""


class TvarWarning(UserWarning):
    """The work went on, but something about the input or the result needs the user's attention."""


def warn(message: str) -> None:
    """Issue a TvarWarning that points at the user's own line."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__name__", "").startswith("tvar_nb"):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, TvarWarning, stacklevel=level)
