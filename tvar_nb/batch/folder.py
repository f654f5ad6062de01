"""A corpus run's output folder: whose results it holds, and that one run at a time writes there."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from hashlib import sha256
from pathlib import Path

from ..corrections.places import ENDING
from ..support.errors import TvarError, warn
from ..support.json_files import checksum, load, store

RECORD = "record.json"
STATE = ".tvar-nb"  # the folder within that lets a run resume
_ORIGIN = "corpus"  # the file there that says where the recordings were
_LOCK = "lock"


def receipt_path(folder: Path, name: str) -> Path:
    """Where a run notes that the recording of this name is done."""
    return folder / STATE / f"{sha256(os.fsencode(name)).hexdigest()[:20]}.json"


def receipt_paths(folder: Path) -> list[Path]:
    """Those of all recordings that any run has done here."""
    return sorted((folder / STATE).glob("*.json"))


def holds_another_corpus(folder: Path, root: Path, sounds: Mapping[str, Path]) -> bool:
    """Whether the results in `folder` are not those of `sounds`, which are given by their names in `root`.

    A corpus that has been moved or renamed is known by the content of most of its recordings.
    """
    earlier = set(receipt_paths(folder))
    shared = {name: path for name in sounds if (path := receipt_path(folder, name)) in earlier}
    # Where the folder does not say, as in release 0.1, its name may.
    origin = load(folder / STATE / _ORIGIN).get(
        "root", _spelt(folder.parent / folder.name.removesuffix(ENDING))
    )
    if not earlier or (shared and origin == _spelt(root)):
        return False
    needed = len(earlier) // 2 + 1
    for name, path in shared.items():
        needed -= load(path).get("inputs", {}).get("sound") == checksum(sounds[name])
        if not needed:
            return False
    return True


def note_corpus(folder: Path, root: Path, textgrid_root: Path) -> None:
    """Remember where the recordings are, so that they are known even if all of them change.

    Warns if other TextGrids, such as a second annotator's, take the place of the last run's.
    """
    textgrids = "" if textgrid_root == root else _spelt(textgrid_root)
    if load(folder / STATE / _ORIGIN).get("textgrids", textgrids) != textgrids and receipt_paths(folder):
        warn(
            f"{folder} held results for TextGrids from another folder. Those for {textgrid_root} take their "
            "place. To keep both, give each its own output."
        )
    store(folder / STATE / _ORIGIN, {"root": _spelt(root), "textgrids": textgrids})


def _spelt(root: Path) -> str:
    return ascii(os.path.normcase(root.resolve()))


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Refuse a folder that another run is using. The system releases the lock however a run ends."""
    from filelock import FileLock, Timeout

    lock = FileLock(folder / STATE / _LOCK, timeout=0)
    try:
        (folder / STATE).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise TvarError(f"Cannot write to {folder}: {error.strerror}. Choose another output.") from None
    try:
        lock.acquire()
    except Timeout:
        raise TvarError(
            f"Another run is writing to {folder}. Wait for it, or choose another output."
        ) from None
    except (OSError, NotImplementedError):  # Some network drives have no locks.
        warn(f"{folder} cannot be locked. Take care that no other run writes there at the same time.")
    try:
        yield
    finally:
        lock.release()
