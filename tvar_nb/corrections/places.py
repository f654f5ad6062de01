"""Where a recording's TextGrids, its drafts and its memory lie."""

import os
from collections.abc import Iterator
from contextlib import suppress
from hashlib import sha256
from itertools import compress
from pathlib import Path

FOLDER = ".tvar-nb-drafts"
ENDING = "_tvar"  # of the names that we choose
USUAL_CHANNELS = 8  # for which files are looked for when the recording has not been opened

Stamp = tuple[int, int, int] | None


def stamp(path: Path | None) -> Stamp:
    """What changes when a file is written; None if there is none."""
    with suppress(OSError):
        if path is not None:
            status = path.stat()
            return status.st_mtime_ns, status.st_size, status.st_ino
    return None


def newest(paths: tuple[Path, ...]) -> Path:
    """The one that was written last; the first, if none exists."""
    return max(paths, key=lambda path: stamp(path) or (0, 0, 0))


def absolute(path: Path) -> Path:
    """Without "..", but with links as they are."""
    return Path(os.path.abspath(path))  # noqa: PTH100 (resolve() would take a link's name away)


def marked_copy(path: Path) -> Path:
    """Where our marks go beside a recording or a TextGrid: NAME_tvar.TextGrid, which is its own copy."""
    is_one = path.suffix.lower() == ".textgrid" and path.stem.endswith(ENDING)
    return path if is_one else path.with_name(f"{path.stem}{ENDING}.TextGrid")


class Places:
    """`anchor` is the user's TextGrid, or else the recording. `identity` tells apart sounds that share it."""

    def __init__(self, anchor: Path, identity: bytes, channels: int = USUAL_CHANNELS) -> None:
        self._anchor, self._identity, self._channels = absolute(anchor), identity, channels
        self.folder, self._copy = self._anchor.parent, marked_copy(self._anchor)
        self._hidden_folders = self.folder / FOLDER, Path.home() / FOLDER
        self._folder_id = sha256(str(self.folder).encode("utf-8", "replace")).hexdigest()[:8]
        # Opening NAME_tvar.TextGrid as the user's own is another matter than opening NAME.TextGrid.
        name = f"{self.copy().stem}.{self._id(0)}{'.alone' * (self.copy() == self._anchor)}"
        self.memory, self.draft = self._hidden(f"{name}.memory"), self._hidden(f"{name}.draft.TextGrid")
        self.merged = self._hidden(f"{name}.merged.TextGrid")

    def copy(self, channel: int | None = None) -> Path:
        """Our copy. A `channel` that would not be taken by itself has another speaker, and one of its own."""
        if channel is None or self._copy == self._anchor:
            return self._copy
        return self.folder / f"{self._anchor.stem}_channel{channel}{ENDING}.TextGrid"

    def copies(self) -> dict[Path, int | None]:
        """Each one that there may be, with its channel."""
        others = {self.copy(channel): channel for channel in range(1, self._channels + 1)}
        return {self.copy(): None} | {
            path: channel for path, channel in others.items() if path != self.copy()
        }

    def old_drafts(self) -> Iterator[tuple[Path, int | None]]:
        """Any drafts of release 0.2.0, which had one for each channel; with the channel of their copy."""
        folders = [path.parent.is_dir() for path in self.draft]
        for channel in range(1, self._channels + 1):
            for copy, own_channel in {self.copy(channel): channel, self._copy: None}.items():
                paths = self._hidden(f"{copy.stem}.{self._id(channel)}.TextGrid")
                if any(map(os.path.isfile, compress(paths, folders))):
                    yield newest(paths), own_channel

    def origins(self, copy: Path) -> Path:
        """What release 0.2.0 remembered of a copy."""
        return self.folder / FOLDER / f"{copy.stem}.origins.json"

    def name_of(self, path: Path) -> str:
        """As the memory names a file: from our folder, so that both can be moved together."""
        try:
            return Path(
                os.path.relpath(os.path.realpath(path.parent), os.path.realpath(self.folder)), path.name
            ).as_posix()
        except ValueError:  # It lies on another drive.
            return absolute(path).as_posix()

    def path_of(self, name: str) -> Path:
        """The reverse of `name_of`."""
        return self.folder / name if "/" not in name else absolute(Path(os.path.realpath(self.folder), name))

    def _id(self, channel: int) -> str:
        return sha256(self._identity + bytes([channel % 256])).hexdigest()[:8]

    def _hidden(self, name: str) -> tuple[Path, Path]:
        """Beside the work, or in the user's home if that cannot be written."""
        beside, at_home = self._hidden_folders
        return beside / name, at_home / f"{self._folder_id}.{name}"


def claim_beside(path: Path) -> Path:
    """The small file that says whose copy an output is, unless its run has another place for that."""
    return path.parent / FOLDER / f"{path.name}.claim"
