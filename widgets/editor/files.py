"""The TextGrids that an editor reads its work from, and saves it to.

The user's own is never written unasked. Work goes into a copy beside it, NAME_tvar.TextGrid, and both are
read when the recording is opened again.
"""

from contextlib import suppress
from hashlib import sha256
from pathlib import Path

from tvar_nb.audio.opening import with_channels_found
from tvar_nb.batch.planning import marked_copy
from tvar_nb.support.errors import TvarError, warn
from tvar_nb.support.files import back_up, read_file, write_atomically
from tvar_nb.support.json_files import load, store
from tvar_nb.textgrid.grid import TextGrid

from ..dashboard import Offer
from ..source import Source, grid_for
from .draft_file import FOLDER, DraftFile, stamp
from .merging import merged, origins_of


class Files:
    """`own` is the user's TextGrid, and `copy` ours. What is opened from memory has no copy to resume."""

    def __init__(self, source: Source) -> None:
        self._recording, self._given, self.own = source.recording, source.grid, source.grid_path
        anchor = self.own or (None if source.grid else source.path)
        self.copy = anchor and _copy_of(anchor, source)
        plain = "".join(letter if letter.isalnum() else "_" for letter in source.recording.name)
        self.target = self.copy or _copy_of(source.path or Path(plain).absolute(), source)
        """Where Save writes."""
        self.draft = DraftFile(self.target.parent, f"{self.target.stem}.{_identity(source)}.TextGrid")
        self._origins = self.target.parent / FOLDER / f"{self.target.stem}.origins.json"
        self._stamps = stamp(self.own), stamp(None)
        self._has_read_copy = self._passes_over = False
        self._from_own: set[str] = set()
        self._written: dict[Path, bytes] = {}

    def changed_elsewhere(self) -> bool:
        """Whether Praat, say, has written one of them since they were read."""
        return self._stamps != (stamp(self.own), stamp(self.copy))

    def read(self) -> TextGrid:
        """The user's TextGrid, with what the copy adds to it or has changed."""
        own, copy = stamps = stamp(self.own), stamp(self.copy)
        if own and own != self._stamps[0]:
            try:
                self._given = grid_for(self._recording, self.own)
            except TvarError as error:
                warn(f"{error} You still see it as it was.")
        self._stamps, saved = stamps, self._read_copy() if copy else None
        self._from_own = {tier.name for tier in self._given.tiers} if self._given else set()
        if self._given is None or saved is None:
            return self._given or saved or TextGrid.empty(self._recording.xmin, self._recording.xmax)
        origins = load(self._origins).get("tiers")
        grid, self._passes_over = merged(self._given, saved, origins, bool(own and copy and own[0] > copy[0]))
        self._from_own -= {tier.name for tier in saved.tiers if tier in grid.tiers}
        return grid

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
            old = read_file(path)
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
            if old != content and (wants_backup or self._passes_over or not is_ours):
                backup = back_up(path)
        write_atomically(path, content)
        self._written[path.resolve()], self.target = sha256(content).digest(), path
        self._passes_over &= not _same(path, self.copy)
        if _same(path, self.own):
            self._given = grid
        if self.resumes_from(path):
            self._stamps = stamp(self.own), stamp(self.copy)
            self._from_own = {tier.name for tier in grid.tiers if _same(path, self.own)}
            self._note_origins(path)
        return backup

    def _note_origins(self, written: Path) -> None:
        """Remember the file that was not written, so that what changes in it from now on can be told."""
        if self._given is None or self.copy == self.own or not stamp(self.copy):
            return
        with suppress(TvarError):  # Without them, the newer file counts.
            other = self._given if _same(written, self.copy) else grid_for(self._recording, self.copy)
            store(self._origins, {"tiers": origins_of(other)})

    def resumes_from(self, path: Path) -> bool:
        """Whether opening the recording again reads this file."""
        return _same(path, self.own) or _same(path, self.copy)

    def holding(self, tier: str) -> Path | None:
        """The file that has the saved version of a tier; None if that came from memory."""
        return self.own if tier in self._from_own else self.copy


def _same(path: Path, other: Path | None) -> bool:
    return other is not None and other.exists() and path.samefile(other)


def _copy_of(path: Path, source: Source) -> Path:
    """A channel that would not be taken by itself has another speaker, and so gets a copy of its own."""
    recording = source.recording
    usual = (
        with_channels_found(recording, tell=False).channel
        if "channel" in source.arguments
        else recording.channel
    )
    if recording.channel == usual or marked_copy(path) == path:
        return marked_copy(path)
    return marked_copy(path.with_stem(f"{path.stem}_channel{recording.channel}"))


def _identity(source: Source) -> str:
    """Tells apart the sounds that share a TextGrid's name: by file and channel, or else by their samples."""
    recording = source.recording
    content = source.path.name.encode("utf-8", "replace") if source.path else recording.excerpt().tobytes()
    return sha256(content + bytes([recording.channel])).hexdigest()[:8]
