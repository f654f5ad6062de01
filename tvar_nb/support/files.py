"""Reading and writing the user's files, so that a failure leaves nothing half done."""

import errno
import os
import secrets
import shutil
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeAlias, TypeVar

from .errors import TvarError, warn

PathLike: TypeAlias = str | os.PathLike[str]
UNFINISHED = ".tvar-nb-*.part"  # what a process killed while writing leaves behind
PATIENCE = 6.0  # seconds for which a file that another program holds is tried again
_PAUSE = 0.1  # seconds between two tries

Value = TypeVar("Value")


class FileInUse(TvarError):
    """Another program holds a file for longer than we wait, as Excel does with one that is open in it."""


def _is_in_use(error: OSError) -> bool:
    """Windows reports a file in use as it does one that may not be touched."""
    return error.errno == errno.EBUSY or (sys.platform == "win32" and isinstance(error, PermissionError))


def patiently(action: Callable[[], Value]) -> Value:
    """Do something to a file, and try again while it is in use: OneDrive and virus scanners soon let go."""
    deadline = time.monotonic() + PATIENCE
    while True:
        try:
            return action()
        except OSError as error:
            if not _is_in_use(error) or time.monotonic() > deadline:
                raise
        time.sleep(_PAUSE)


def _refusal(verb: str, path: Path, error: OSError, advice: str = "") -> TvarError:
    if _is_in_use(error):
        return FileInUse(
            f"Cannot {verb} {path}: another program has it open, or it is protected. Close it there."
        )
    return TvarError(f"Cannot {verb} {path}: {error.strerror or error}. {advice}".strip())


def as_path(path: Any) -> Path:
    """A Path, with ``~`` spelt out."""
    if not isinstance(path, str | os.PathLike) or "\0" in os.fsdecode(path):
        raise TvarError(f"Expected the path of a file, not {path!r:.60}.")
    return Path(os.path.expanduser(os.fsdecode(path)))  # noqa: PTH111 (Path's raises on "~take.wav")


def existing_file(path: PathLike) -> Path:
    """The path of an ordinary file that can be read."""
    path = as_path(path)
    try:
        if path.is_dir():
            raise TvarError(f"{path} is a folder. Name a file in it.")
        if not path.exists():
            raise TvarError(f"{path}: no such file. Check the spelling and the folder.")
        if not path.is_file():
            raise TvarError(f"{path} is not an ordinary file. Save its content to one first.")
        patiently(lambda: path.open("rb").close())
    except OSError as error:
        raise _refusal("read", path, error) from None
    return path


def read_file(path: PathLike) -> bytes:
    """The content of a file."""
    return patiently(existing_file(path).read_bytes)


def remove_file(path: Path) -> None:
    """Delete a file, if it is there."""
    try:
        patiently(lambda: path.unlink(missing_ok=True))
    except OSError as error:
        raise _refusal("remove", path, error) from None


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Give a scratch path to write to, which takes the place of `path` if the block succeeds.

    Missing folders are made. A file that is replaced keeps its permissions, and a link its target.
    """
    path = as_path(path)
    target = Path(os.path.realpath(path))
    scratch = target.parent / UNFINISHED.replace("*", secrets.token_hex(6))
    try:
        if target.exists() and not target.is_file():
            raise TvarError(f"Cannot write {path}: it is a folder or a device. Give the name of a file.")
        if target.exists() and not os.access(target, os.W_OK):
            raise TvarError(f"Cannot write {path}: it is read-only. Choose another name.")
        target.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        with patiently(lambda: scratch.open("r+b")) as written:
            os.fsync(written.fileno())
        if target.exists():
            with suppress(OSError):  # Memory sticks and network drives may have no permissions.
                shutil.copymode(target, scratch)
        patiently(lambda: scratch.replace(target))
    except OSError as error:
        raise _refusal("write", path, error, "Choose another folder.") from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_atomically(path: PathLike, data: bytes) -> None:
    """Write a file whole or not at all."""
    with replacing(path) as scratch:
        scratch.write_bytes(data)


def back_up(path: PathLike, data: bytes | None = None) -> Path:
    """Copy NAME, or `data` for it, to NAME.bak, NAME.2.bak and so on. No earlier backup is written over."""
    path, data = as_path(path), read_file(path) if data is None else data
    names = (path.with_name(f"{path.name}{f'.{n}' if n > 1 else ''}.bak") for n in count(1))
    backup = next(name for name in names if not name.exists() or read_file(name) == data)
    if not backup.exists():
        write_atomically(backup, data)
    return backup


def move_files(moves: Mapping[Path, Path]) -> None:
    """Give files new paths, which others of them may have had. Any other file in the way is backed up."""
    waiting = {old: new for old, new in moves.items() if old != new}
    while waiting:
        ready = [old for old, new in waiting.items() if new not in waiting]
        if not ready:  # Some take each other's names in a ring.
            old, new = waiting.popitem()
            _move(old, aside := old.with_name(f"{old.name}.{secrets.token_hex(4)}"))
            waiting[aside] = new
        for old in ready:
            _move(old, waiting.pop(old))


def _move(old: Path, new: Path) -> None:
    if new.exists() and not new.samefile(old) and read_file(new) != read_file(old):
        warn(f"{old.name} becomes {new}. The file that had that name is kept as {back_up(new).name}.")
    try:
        new.parent.mkdir(parents=True, exist_ok=True)
        patiently(lambda: old.replace(new))
    except OSError as error:
        raise _refusal("rename", old, error) from None


def numbered(path: Path) -> Iterator[Path]:
    """NAME, NAME-2, NAME-3 and so on, without end."""
    return (path.with_name(f"{path.name}-{number}") if number > 1 else path for number in count(1))


def unused_folder(wanted: Path | None, default: str, names: list[str]) -> Path:
    """A folder in which no file matches `names`: the wanted one, or else default, default-2 and so on."""

    def taken(folder: Path) -> list[Path]:
        return [path for name in names for path in sorted(folder.glob(name))]

    if wanted is None:
        return next(
            folder for folder in numbered(Path(default)) if not folder.is_file() and not taken(folder)
        )
    if taken(wanted):
        raise TvarError(f"{taken(wanted)[0]} exists and may hold your work. Choose another folder with -o.")
    return wanted


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """An empty folder that is removed, with all in it, after the block."""
    with TemporaryDirectory(prefix="tvar-nb-") as folder:
        yield Path(folder)
