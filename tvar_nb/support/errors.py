"""The error and the warning that every layer uses."""

import sys
import warnings
from types import FrameType


class TvarError(ValueError):
    """Bad input. The message names the file or value, the cause and what would work.

    Examples
    --------
    >>> try:
    ...     tv.cfar_threshold(5, p=2, q=2)
    ... except tv.TvarError as error:
    ...     print(error)
    false_alarm must lie between 0 and 1 (0.05 is 5 %), not 5.
    """


class TvarWarning(UserWarning):
    """The work went on, but something about the input or the result needs the user's attention.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(action="ignore", category=tv.TvarWarning):
    ...     tv.glrt(tv.simulate(tv.resonator(50)), p=4, q=1).df
    4
    """


def warn(message: str) -> None:
    """Issue a TvarWarning that points at the user's own line."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__name__", "").startswith("tvar_nb"):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, TvarWarning, stacklevel=level)
