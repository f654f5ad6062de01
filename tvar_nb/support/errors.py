"""The error and the warning that every layer uses."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType

_collected: ContextVar["list[TvarWarning] | None"] = ContextVar("collected", default=None)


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


@contextmanager
def collecting_warnings() -> Iterator[list[TvarWarning]]:
    """Our warnings go into the list instead. Unlike `catch_warnings`, it leaves other threads alone."""
    token = _collected.set(caught := list[TvarWarning]())
    try:
        yield caught
    finally:
        _collected.reset(token)


def warn(message: str | TvarWarning) -> None:
    """Issue a TvarWarning that points at the user's own line.

    A warning that other code must recognise has a subclass of its own. Its wording is for people alone.
    """
    warning = TvarWarning(message) if isinstance(message, str) else message
    if (collected := _collected.get()) is not None:
        collected.append(warning)
        return
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__name__", "").startswith("tvar_nb"):
        level, frame = level + 1, frame.f_back
    warnings.warn(warning, stacklevel=level)
