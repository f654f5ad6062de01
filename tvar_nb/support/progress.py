"""How far long work has come, for whoever listens."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeAlias

Listener: TypeAlias = Callable[[str, int, int], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)
_reader: ContextVar[Callable[[str], None] | None] = ContextVar("reader", default=None)


@contextmanager
def progress_listener(listener: Listener | None) -> Iterator[None]:
    """Call ``listener(task, done, total)`` as work inside the ``with`` block advances."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def tell_progress(task: str, done: int, total: int) -> None:
    """Tell the listener, if there is one, how far a task of several steps has come."""
    listener = _listener.get()
    if listener is not None and total > 1:
        listener(task, done, total)


@contextmanager
def line_listener(listener: Callable[[str], None] | None) -> Iterator[None]:
    """Give `listener` the lines of a summary that are known before the long work starts."""
    token = _reader.set(listener)
    try:
        yield
    finally:
        _reader.reset(token)


def tell_lines(lines: Sequence[str]) -> None:
    """Tell the listener, if there is one."""
    if listener := _reader.get():
        for line in lines:
            listener(line)
