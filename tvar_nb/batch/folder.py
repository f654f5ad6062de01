"""A corpus run's output folder: whose results it holds, and that one run at a time writes there."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from hashlib import sha256
from pathlib import Path
from typing import Any

from ..audio.identity import SoundIdentity
from ..corrections.identity.recognising import KnownSound, recognised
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


def part_path(receipt: Path, table: str) -> Path:
    """Where the recording of this receipt has its rows of a table."""
    return receipt.with_suffix(f".{table}.tsv")


def receipt_paths(folder: Path) -> list[Path]:
    """Those of all recordings that any run has done here."""
    return sorted((folder / STATE).glob("*.json"))


def receipts_in(folder: Path) -> dict[str, dict[str, Any]]:
    """By the recordings' names. If a zip or a clone has lost them, they are restored from the record."""
    receipts = [receipt for path in receipt_paths(folder) if (receipt := load_receipt(path))]
    by_name = {each.get("name") or each["summary"][0].rpartition(": ")[0]: each for each in receipts}
    record = load(folder / RECORD)
    listed = {entry["file"]: entry for entry in record.get("recordings", []) if "error" not in entry}
    return {name: _restored(entry) for name, entry in listed.items() if name not in by_name} | by_name


def load_receipt(path: Path) -> dict[str, Any]:
    """Empty if it is missing or damaged."""
    receipt = load(path)
    return receipt if receipt.keys() >= {"inputs", "files", "tables"} else {}


def _restored(entry: dict[str, Any]) -> dict[str, Any]:
    kept = {name: entry[name] for name in ("identity", "origin", "files") if name in entry}
    inputs = entry["sha256"] | {"merged": None}
    return {"name": entry["file"], "is_restored": True, "inputs": inputs, "files": {}, "tables": []} | kept


def known_sounds(receipts: Mapping[str, dict[str, Any]], root: Path) -> dict[str, KnownSound]:
    """What tells the recordings of these receipts, in a corpus that now lies in `root`."""
    return {
        name: KnownSound(root / name, SoundIdentity.from_stored(each.get("identity")))
        for name, each in receipts.items()
    }


def holds_another_corpus(folder: Path, root: Path, sounds: Mapping[str, Path]) -> bool:
    """Whether the results in `folder` are not those of `sounds`, which are given by their names in `root`.

    A corpus that has been moved or renamed is known by the sound of most of its recordings.
    """
    # Where the folder does not say, as in release 0.1 or after a zip, its name may.
    by_name = _spelt(folder.parent / folder.name.removesuffix(ENDING))
    is_same_root = load(folder / STATE / _ORIGIN).get("root", by_name) == _spelt(root)
    if is_same_root and any(receipt_path(folder, name).is_file() for name in sounds):
        return False
    if not (receipts := receipts_in(folder)):
        return False
    known = known_sounds(receipts, root)
    found = set(recognised(known, list(sounds.values()), by_name=is_same_root))
    for name in (each for each in receipts.keys() & sounds.keys() if known[each].identity is None):
        found |= {name} if receipts[name]["inputs"]["sound"] == checksum(sounds[name]) else set()
    return not found if is_same_root else len(found) <= len(receipts) // 2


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
            f"Another run is writing to {folder}. Wait for it, or choose another output. If none is running, "
            f"as after a crash on a network drive, delete {lock.lock_file}."
        ) from None
    except (OSError, NotImplementedError):  # Some network drives have no locks.
        warn(f"{folder} cannot be locked. Take care that no other run writes there at the same time.")
    try:
        yield
    finally:
        lock.release()
