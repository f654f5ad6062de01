"""Files that arrive from the browser in pieces: Jupyter drops the connection on a message over 10 MB."""

from itertools import count
from pathlib import Path, PureWindowsPath

from tvar_nb.support.errors import TvarError
from tvar_nb.support.files import write_atomically

FOLDER = Path("uploads")


class Uploads:
    """Collects one upload, and keeps its files so that the Python which a dashboard shows can find them."""

    def __init__(self) -> None:
        self._files: dict[str, bytearray] = {}

    def add(self, piece: bytes, name: str, first: bool) -> None:
        """Take the next piece of a file. The `first` of an upload drops any that broke off."""
        if first:
            self._files = {}
        self._files.setdefault(PureWindowsPath(name).name or "upload", bytearray()).extend(piece)

    def store(self) -> tuple[Path | None, Path | None]:
        """Write the files, in a folder where they replace nothing. Returns the recording and the TextGrid."""
        files, self._files = self._files, {}
        grids = [name for name in files if name.lower().endswith(".textgrid")]
        sounds = [name for name in files if name not in grids]
        if len(grids) > 1 or len(sounds) > 1:
            raise TvarError(f"Choose one recording, one TextGrid or one of each, not {', '.join(files)}.")
        folder = next(
            folder
            for folder in (FOLDER / str(number) if number > 1 else FOLDER for number in count(1))
            if all(
                not (folder / name).exists() or (folder / name).read_bytes() == files[name] for name in files
            )
        )
        for name, data in files.items():
            write_atomically(folder / name, bytes(data))
        return folder / sounds[0] if sounds else None, folder / grids[0] if grids else None
