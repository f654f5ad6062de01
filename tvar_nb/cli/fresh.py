"""Output folders that hold nothing of the user's."""

from itertools import count
from pathlib import Path

from ..errors import TvarError


def fresh_folder(wanted: Path | None, default: str, names: list[str]) -> Path:
    """A folder in which no file matches `names`: the wanted one, or else default, default-2 and so on."""

    def taken(folder: Path) -> list[Path]:
        return [path for name in names for path in sorted(folder.glob(name))]

    if wanted is None:
        candidates = (Path(default if number == 1 else f"{default}-{number}") for number in count(1))
        return next(folder for folder in candidates if not folder.is_file() and not taken(folder))
    if taken(wanted):
        raise TvarError(f"{taken(wanted)[0]} exists and may hold your work. Choose another folder with -o.")
    return wanted
