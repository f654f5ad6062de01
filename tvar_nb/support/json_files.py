"""The JSON files that a run leaves for later runs, and the checksums in them."""

import hashlib
import json
from pathlib import Path
from typing import Any

from .errors import TvarError
from .files import existing_file, patiently, write_atomically

FORMAT = 1  # Raise it when a field changes its meaning or goes; older formats must stay readable.


def checksum(path: Path | None) -> str | None:
    """The SHA-256 of a file, or None if there is none."""
    if path is None or not path.is_file():
        return None
    with existing_file(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def as_stored(content: dict[str, Any]) -> bytes:
    """The file for `content`, under the present format number."""
    text = json.dumps(
        {"format": FORMAT, **content}, indent=1, ensure_ascii=False, default=lambda x: x.tolist()
    )
    return (text + "\n").encode("utf-8", "backslashreplace")


def store(path: Path, content: dict[str, Any]) -> None:
    """Write it whole or not at all."""
    write_atomically(path, as_stored(content))


def load(path: Path) -> dict[str, Any]:
    """What `store` wrote; empty if the file is missing or spoilt, so that the work is done again."""
    try:
        content = json.loads(patiently(path.read_bytes))
        newer = content["format"] > FORMAT
    except (OSError, ValueError, KeyError, TypeError):
        return {}
    if newer:
        raise TvarError(f"{path} is from a later version of tvar-nb. Upgrade, or choose another output.")
    return content
