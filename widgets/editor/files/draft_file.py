"""Writing the draft without holding up the editor."""

from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from tvar_nb.corrections.places import Either, Stamp, current, stamp, write_either
from tvar_nb.support.errors import TvarError
from tvar_nb.support.files import back_up, remove_file
from tvar_nb.textgrid.grid import TextGrid

# One thread for all editors, so that a new one can wait for what an earlier one still writes.
_WRITER = ThreadPoolExecutor(1, "tvar-nb-drafts")
_NOTICEABLE = 0.05  # seconds


def finish_drafts() -> None:
    """Return when those of all editors are on disk."""
    _WRITER.submit(lambda: None).result()


class DraftFile:
    """It lies in one of two `places`. `afterwards` is called whenever it has been written or removed."""

    def __init__(self, places: Either, afterwards: Callable[[], None]) -> None:
        self._places, self._afterwards = places, afterwards
        self._replaces: set[Path] = set()
        self._grid: TextGrid | None = None
        self._latest: Callable[[], TextGrid | None] | None = None
        self._writing: Future[None] = _WRITER.submit(lambda: None)
        self._stamps: list[Stamp] = [None, None]
        self.problem = ""  # Why the last one could not be written.

    @property
    def path(self) -> Path:
        """Where it lies, or will be tried first."""
        return current(self._places)

    @property
    def is_written(self) -> bool:
        """Whether the latest one is on disk, after a short wait."""
        with suppress(TimeoutError):
            self._writing.result(_NOTICEABLE)
        return self._writing.done()

    def wait(self) -> None:
        """Return when the latest one is on disk."""
        self._writing.result()

    def changed_elsewhere(self) -> bool:
        """Whether another editor has written or removed it."""
        return self._writing.done() and self._stamps != list(map(stamp, self._places))

    def stand_in(self, may_be_gone: bool) -> TextGrid | None:
        """Our last one, if it could not be written or has vanished. Call it before the files are read."""
        self.wait()
        self._stamps = list(map(stamp, self._places))
        return self._grid if self.problem or not (may_be_gone or self.path.exists()) else None

    def replace_when_written(self, drafts: Iterable[Path]) -> None:
        """Those that have been read, among them any that came from elsewhere."""
        self._replaces = set(drafts)

    def write(self, make: Callable[[], TextGrid | None]) -> None:
        """Write what `make` gives, or remove the draft if that is None. One that is overtaken is skipped."""
        self._latest = make
        self._writing = _WRITER.submit(self._write, make)

    def set_aside(self) -> Path | None:
        """Keep a copy of a draft that is about to be lost."""
        self.wait()
        return back_up(self.path) if self.path.exists() else None

    def _write(self, make: Callable[[], TextGrid | None]) -> None:
        if make is not self._latest:
            return
        self.problem, written = "", None
        try:
            self._grid = make()
            written = self._grid and write_either(self._places, self._grid.to_bytes())
            removed = list(filter(stamp, {*self._places, *self._replaces} - {written}))
            for path in removed:
                remove_file(path)
            self._afterwards()
            for path in removed:
                with suppress(OSError):
                    path.parent.rmdir()
        except (TvarError, OSError) as error:
            self.problem = str(error)
        self._stamps = list(map(stamp, self._places))
