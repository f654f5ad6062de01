"""Where the draft lies, and writing it without holding up the editor."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

from tvar_nb.support.errors import TvarError
from tvar_nb.support.files import back_up, remove_file
from tvar_nb.textgrid.grid import TextGrid, read_textgrid

FOLDER = ".tvar-nb-drafts"
# One thread for all editors, so that a new one can wait for what an earlier one still writes.
_WRITER = ThreadPoolExecutor(1, "tvar-nb-drafts")
_NOTICEABLE = 0.05  # seconds


def stamp(path: Path | None) -> tuple[int, int, int] | None:
    """What changes when a file is written; None if there is none."""
    with suppress(OSError):
        if path is not None:
            status = path.stat()
            return status.st_mtime_ns, status.st_size, status.st_ino
    return None


class DraftFile:
    """It lies in FOLDER beside the work or, if that cannot be written, in FOLDER in the user's home."""

    def __init__(self, folder: Path, name: str) -> None:
        where = sha256(str(folder).encode("utf-8", "replace")).hexdigest()[:8]
        self._places = folder / FOLDER / name, Path.home() / FOLDER / f"{where}.{name}"
        self._grid: TextGrid | None = None
        self._latest: Callable[[], TextGrid | None] | None = None
        self._writing: Future[None] = _WRITER.submit(lambda: None)
        self._stamps: list[object] = [None, None]
        self.problem = ""  # Why the last one could not be written.

    @property
    def path(self) -> Path:
        """Where it lies, or will be tried first."""
        return max(self._places, key=lambda path: stamp(path) or (0, 0, 0))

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

    def read(self, may_be_gone: bool) -> TextGrid | None:
        """The draft, if there is one. Unless it `may_be_gone`, ours stands in for one that has vanished."""
        self.wait()
        if self.changed_elsewhere():
            self._stamps = list(map(stamp, self._places))
            if self.path.exists():
                self._grid = read_textgrid(self.path)
            elif may_be_gone:
                self._grid = None
            else:
                self.write(lambda: self._grid)
                self.wait()
        return self._grid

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
            written = self._grid and self._save(self._grid)
            for path in set(self._places) - {written}:
                if stamp(path):
                    remove_file(path)
                    with suppress(OSError):
                        path.parent.rmdir()
        except (TvarError, OSError) as error:
            self.problem = str(error)
        self._stamps = list(map(stamp, self._places))

    def _save(self, grid: TextGrid) -> Path:
        try:
            grid.save(path := self._places[0])
        except TvarError:
            grid.save(path := self._places[1])
        return path
