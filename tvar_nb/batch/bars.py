"""Progress bars. They appear only once the work has taken a while."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from tqdm import tqdm

from ..support.progress import progress_listener

DELAY, REDRAW = 1.0, 0.5  # s


def bar(task: str, total: int, *, shown: bool, counted: bool = False) -> Any:
    """A tqdm bar on standard error, in percent or, if `counted`, in items."""
    done = "{n}/{total}" if counted else "{percentage:3.0f} %"
    form = "{desc}: " + done + " |{bar}| {elapsed}, {remaining} to go"
    return tqdm(
        desc=task,
        total=total,
        disable=not shown,
        delay=DELAY,
        mininterval=REDRAW,
        leave=False,
        bar_format=form,
    )


@contextmanager
def showing_progress(*, shown: bool) -> Iterator[None]:
    """Show a bar for each task that the work inside the block reports."""
    current: dict[tuple[str, int], Any] = {}

    def close() -> None:
        while current:
            current.popitem()[1].close()

    def listen(task: str, done: int, total: int) -> None:
        if (task, total) not in current:
            close()
            current[task, total] = bar(task, total, shown=shown)
        current[task, total].update(done - current[task, total].n)
        if done >= total:
            close()

    try:
        with progress_listener(listen):
            yield
    finally:
        close()
