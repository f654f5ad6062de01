"""Keeping a memory in step with the TextGrid that is written with it, wherever the writer is stopped."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..support.errors import TvarError, warn
from ..support.files import patiently, remove_file
from ..support.json_files import checksum
from .memory import Memory
from .memory_file import load_memory, to_bytes
from .places import Places, current, write_either


class MemoryStore:
    """A new memory waits under another name until its TextGrid is in place."""

    def __init__(self, places: Places, *, is_on_disk: bool) -> None:
        self._places, self._is_on_disk = places, is_on_disk
        self._waiting = places.hidden(f"{places.prefix}.memory.next")
        self._unstored: Memory | None = None  # one that no folder would take

    def load(self) -> Memory | None:
        """None if there is none, or it is damaged."""
        if self._unstored or not self._is_on_disk:
            return self._unstored
        if (
            (waiting := current(self._waiting)).is_file()
            and (memory := load_memory(waiting))
            and memory.files
        ):
            name, seen = next(reversed(memory.files.items()))
            if checksum(self._places.path_of(name)) == seen.checksum:  # Only this was left to do.
                with suppress(OSError, TvarError):
                    self._put_in_place(waiting)
                return memory
        if not (path := current(self._places.memory)).is_file():
            return None
        if (memory := load_memory(path)) is None:
            warn(f"{path} is damaged, so the recording's TextGrids are compared without it.")
        return memory

    def store(self, memory: Memory) -> None:
        """With no TextGrid."""
        with self.storing(memory):
            pass

    @contextmanager
    def storing(self, memory: Memory) -> Iterator[None]:
        """Store it if the block succeeds. That may write the file which the memory lists last."""
        waiting = self._write(memory) if self._is_on_disk else None
        try:
            yield
        except TvarError:
            if waiting:
                remove_file(waiting)
                with suppress(OSError):
                    waiting.parent.rmdir()
            raise
        if waiting:
            with suppress(FileNotFoundError):  # A reader may have done it.
                self._put_in_place(waiting)
        self._unstored = None if waiting else memory

    def _write(self, memory: Memory) -> Path | None:
        try:
            return write_either(self._waiting, to_bytes(memory))
        except TvarError as error:
            warn(f"{error} Without that file, later corrections in two TextGrids may count as conflicts.")
            return None

    def _put_in_place(self, waiting: Path) -> None:
        patiently(lambda: waiting.replace(waiting.with_suffix("")))
        if (other := current(self._places.memory)) != waiting.with_suffix(""):
            remove_file(other)
