"""The second file that Dropbox, OneDrive and the like make when two computers have changed one."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import cache
from itertools import takewhile
from pathlib import Path

from ..audio.formats import looks_like_a_recording
from ..support.errors import TvarError, collecting_warnings, warn
from ..support.wording import listed
from ..textgrid.grid import read_textgrid
from ..textgrid.pairing import folded, limits_agree
from .backups import rows_not_in
from .merged import Merged
from .places import ENDING, Places
from .version import Version

# What follows the name: " (Ben's conflicted copy)" in any language, " 2", "-LAPTOP" or ".sync-conflict-…".
_ADDITION = re.compile(r"( ?\(.*\)| .+|-.+|[._](sync-)?conflict.*)\.textgrid")
_OUR_ADDITION = re.compile(rf"(_\w+)?{ENDING}$")

Listing = Callable[[Path], tuple[list[tuple[str, Path]], set[str]]]


def new_listing() -> Listing:
    """It gives a folder's files in the order of their folded names, and its recordings' folded stems."""

    @cache
    def listing(folder: Path) -> tuple[list[tuple[str, Path]], set[str]]:
        paths = list(folder.iterdir()) if folder.is_dir() else []
        sounds = {folded(path.stem) for path in paths if looks_like_a_recording(path)}
        return sorted((folded(path.name), path) for path in paths), sounds

    return listing


def warn_of_sync_copies(places: Places, merged: Merged, listing: Listing) -> None:
    """Of each one with work that the merged TextGrid lacks. It is not merged, since its base is unknown."""
    sounds = listing(places.recording.parent)[1] if places.recording else set()
    for original in map(places.path_of, merged.memory.files):
        for path, addition in _named_after(original, listing):
            owners = {folded(places.anchor.stem) + addition, _OUR_ADDITION.sub("", folded(path.stem))}
            if not owners & sounds and (lacking := _work_only_in(path, merged.now)):
                warn(
                    f"{path} looks like a conflicted copy of {original.name}, and does not count. Only it "
                    f"has {listed(lacking, 3)}. Copy what you want into {original.name}, and then remove it."
                )
    for path, _ in _named_after(places.draft[0], listing):
        warn(f"{path} looks like a conflicted copy of the editor's draft, and does not count.")


def _named_after(original: Path, listing: Listing) -> Iterator[tuple[Path, str]]:
    files, stem = listing(original.parent)[0], folded(original.stem)
    following = (files[k] for k in range(bisect_left(files, (stem,)), len(files)))
    for name, path in takewhile(lambda file: file[0].startswith(stem), following):
        if found := _ADDITION.fullmatch(name, len(stem)):
            yield path, found[1]


def _work_only_in(path: Path, merged: Version) -> list[str]:
    try:
        with collecting_warnings():
            grid = read_textgrid(path)
    except TvarError:
        return []
    if not limits_agree((grid.xmin, grid.xmax), merged.limits):
        return []
    return [str(each) for each in rows_not_in(Version(grid), [merged])]
