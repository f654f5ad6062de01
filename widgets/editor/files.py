"""The TextGrids that an editor reads its work from, and saves it to.

The user's own is never written unasked. Work goes into a copy beside it, NAME_tvar.TextGrid, and both are
read when the recording is opened again.
"""

from collections import Counter
from hashlib import sha256
from pathlib import Path

from tvar_nb.batch.planning import marked_copy
from tvar_nb.support.errors import TvarError, warn
from tvar_nb.support.files import back_up, write_atomically
from tvar_nb.textgrid.grid import TextGrid, with_tier_at

from ..dashboard import Offer
from ..source import Source, grid_for
from .draft_file import DraftFile, stamp
from .draft_format import digest


class Files:
    """`own` is the user's TextGrid, and `copy` ours. What is opened from memory has no copy to resume."""

    def __init__(self, source: Source, editor: str) -> None:
        self._recording, self._given, self.own = source.recording, source.grid, source.grid_path
        anchor = self.own or (None if source.grid else source.path)
        self.copy = anchor and marked_copy(anchor)
        plain = "".join(letter if letter.isalnum() else "_" for letter in source.recording.name)
        self.target = self.copy or marked_copy(source.path or Path(plain).absolute())
        """Where Save writes."""
        self.draft = DraftFile(
            self.target.parent, f"{self.target.stem}.{editor}-{_identity(source)}.TextGrid"
        )
        self._stamps = stamp(self.own), stamp(None)
        self._has_read_copy = False
        self._written: dict[Path, bytes] = {}

    def changed_elsewhere(self) -> bool:
        """Whether Praat, say, has written one of them since they were read."""
        return self._stamps != (stamp(self.own), stamp(self.copy))

    def read(self) -> TextGrid:
        """The user's TextGrid, with the tiers that the copy adds. Of two versions of one, the newer."""
        own, copy = stamps = stamp(self.own), stamp(self.copy)
        if own and own != self._stamps[0]:
            self._given = grid_for(self._recording, self.own)
        self._stamps, saved = stamps, self._read_copy() if copy else None
        if self._given is None or saved is None:
            return self._given or saved or TextGrid.empty(self._recording.xmin, self._recording.xmax)
        return _merged(self._given, saved, own_is_newer=bool(own and copy and own[0] > copy[0]))

    def _read_copy(self) -> TextGrid | None:
        try:
            saved = None if self.copy == self.own else grid_for(self._recording, self.copy)
        except TvarError as error:
            self._has_read_copy = False
            warn(f"{error} Its marks are not resumed.")
            return None
        self._has_read_copy = True
        return saved

    def write(self, path: Path, grid: TextGrid, replace: bool, wants_backup: bool) -> Path | None:
        """A file gives way unasked only if we wrote it, or resumed from it. Returns any backup."""
        backup, content = None, grid.to_bytes()
        if path.is_file():
            old = path.read_bytes()
            is_ours = self._written.get(path.resolve()) == sha256(old).digest()
            if not (replace or is_ours or (self._has_read_copy and _same(path, self.copy))):
                whose = (
                    "is the TextGrid that you opened"
                    if _same(path, self.own)
                    else "may hold other corrections"
                )
                message = (
                    f"{path} exists and {whose}. Choose another name, or replace it, which keeps a backup."
                )
                raise Offer(message, "Replace it", "save", path=str(path), replace=True)
            if old != content and (wants_backup or not is_ours):
                backup = back_up(path)
        write_atomically(path, content)
        self._written[path.resolve()], self.target = sha256(content).digest(), path
        if _same(path, self.own):
            self._given = grid
        if self.resumes_from(path):
            self._stamps = stamp(self.own), stamp(self.copy)
        return backup

    def resumes_from(self, path: Path) -> bool:
        """Whether opening the recording again reads this file."""
        return _same(path, self.own) or _same(path, self.copy)

    def newest(self) -> Path | None:
        """The file that has the saved marks, if they come from one."""
        paths = [path for path in (self.own, self.copy) if path and stamp(path)]
        return max(paths, key=lambda path: stamp(path) or (), default=None)


def _same(path: Path, other: Path | None) -> bool:
    return other is not None and other.exists() and path.samefile(other)


def _identity(source: Source) -> str:
    """Tells apart the sounds that share a TextGrid's name: by file and channel, or else by their samples."""
    recording = source.recording
    content = source.path.name.encode("utf-8", "replace") if source.path else recording.excerpt().tobytes()
    return sha256(content + bytes([recording.channel])).hexdigest()[:8]


def _merged(own: TextGrid, copy: TextGrid, own_is_newer: bool) -> TextGrid:
    grid, seen = own, Counter[str]()
    for tier in copy.tiers:
        alike = [index for index, old in enumerate(own.tiers) if old.name == tier.name][seen[tier.name] :]
        seen[tier.name] += 1
        if not alike:
            grid = with_tier_at(grid, len(grid.tiers), tier)
        elif digest([tier]) == digest([own.tiers[alike[0]]]):
            continue
        elif own_is_newer:
            warn(
                f"Tier {tier.name!r} differs between {Path(own.name).name} and {Path(copy.name).name}. "
                "You see that of the first, which is newer. Saving over the second keeps a backup of it."
            )
        else:
            grid = with_tier_at(grid, alike[0], tier)
    return grid
