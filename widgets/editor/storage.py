"""The files that an editor reads its work from, and saves it to.

The user's own TextGrid is never written unasked. Work goes into a copy beside it, NAME_tvar.TextGrid.
"""

from dataclasses import replace
from hashlib import sha256
from pathlib import Path
from typing import Any

from tvar_nb.corrections.conflicts import Conflict
from tvar_nb.corrections.files import RecordingFiles
from tvar_nb.corrections.lookup import holders, key_of, rows_in
from tvar_nb.corrections.merged import Merged
from tvar_nb.corrections.places import Places, newest, stamp
from tvar_nb.corrections.reading import Copy
from tvar_nb.corrections.version import Version, as_filed, keyed
from tvar_nb.labels.detector_tiers import DetectorTiers
from tvar_nb.support.errors import TvarError, warn
from tvar_nb.support.files import back_up, read_file, write_atomically
from tvar_nb.support.spans import EVERYWHERE
from tvar_nb.textgrid.grid import TextGrid, with_only_tiers
from tvar_nb.textgrid.pairing import check_belongs

from ..dashboard import Offer
from ..source import Source
from .draft_file import DraftFile


def grid_for_file(version: Version, channel: int | None) -> TextGrid:
    """With plain names for the marks of a `channel` that is not the usual one."""
    return with_only_tiers(version.grid, as_filed(version.grid.tiers, channel))


class Storage:
    """`merged` is what the files held when they were last read or written."""

    def __init__(self, source: Source) -> None:
        self._recording = recording = source.recording
        self.own = source.grid_path
        plain = "".join(letter if letter.isalnum() else "_" for letter in recording.name)
        identity = (
            source.path.name.encode("utf-8", "replace") if source.path else recording.excerpt().tobytes()
        )
        self.places = Places(self.own or source.path or Path(plain), identity, recording.n_channels)
        self._files = RecordingFiles(
            self.places,
            self.own,
            None if self.own else source.grid,
            (recording.xmin, recording.xmax),
            is_on_disk=bool(self.own or (source.path and not source.grid)),
        )
        self.draft = DraftFile(self.places.draft)
        self.chosen_target: Path | None = None  # where the user last saved
        self._written: dict[Path, bytes] = {}
        self.merged: Merged
        self._read(may_lack_draft=True)

    @property
    def run(self) -> dict[str, Any]:
        """What is remembered of the last run; nothing if its results are gone."""
        run = self.merged.memory.run
        return run if run and self.places.path_of(run["output"]).exists() else {}

    def target(self, channel: int | None) -> Path:
        """Where Save writes."""
        return self.chosen_target or self.places.copy(channel)

    def refresh(self) -> bool:
        """Read the files again if Praat, a run or another editor has written one, and say whether."""
        have_changed = self._files.changed_since(self.merged) is not None
        if not (have_changed or self.draft.changed_elsewhere()):
            return False
        try:
            self._read(may_lack_draft=have_changed)
        except TvarError as error:
            warn(f"{error} You still see it as it was.")
            self.merged = replace(self.merged, stamps={path: stamp(path) for path in self.merged.stamps})
            return False
        return True

    def _read(self, may_lack_draft: bool) -> None:
        stand_in = self.draft.stand_in(may_lack_draft)
        merged = self._files.read(draft=stand_in)
        if self.own:
            check_belongs(merged.saved.grid, self._recording)
        self.draft.replace_when_written(merged.drafts)
        # The draft is about to lose its side of a conflict, so the memory must have that first.
        has_conflicts = bool(merged.memory.conflicts) and not merged.is_remembered
        self.merged = self._files.remember(merged) if has_conflicts else merged
        self.draft_is_current = (
            stand_in is None and not has_conflicts and merged.drafts in ((), (self.draft.path,))
        )

    def dismiss(self, conflicts: list[Conflict]) -> None:
        """Let the version that counts stand."""
        memory, places = self.merged.memory.copy(), {(each.tier, each.span) for each in conflicts}
        memory.conflicts = [each for each in memory.conflicts if (each.tier, each.span) not in places]
        self.merged = self._files.remember(self.merged, memory)

    def holding(self, what: DetectorTiers | str) -> Path | None:
        """A file with all of a detector's saved marks, or of this key's tier; None for a given TextGrid."""
        memory, (key, detector) = (
            self.merged.memory,
            (what, None) if isinstance(what, str) else (key_of(what), what),
        )
        rows = rows_in(keyed(self.merged.saved.grid.tiers), key, detector)
        files = holders(memory, key, detector, EVERYWHERE, rows) if rows else []
        if not files:
            return newest(self.places.merged)
        return self.own if memory.own in files else self.places.path_of(files[-1])

    def write(
        self,
        path: Path,
        version: Version,
        channel: int | None,
        settings: dict[DetectorTiers, dict[str, Any]],
        *,
        may_replace: bool,
        wants_backup: bool,
    ) -> Path | None:
        """A file gives way unasked only if we wrote it or have taken it in. Returns any backup.

        `settings` has the detectors whose marks are new, each with those settings that the user has changed.
        """
        merged, name = self.merged, self.places.name_of(path)
        seen, is_own = (
            merged.memory.files.get(name),
            self.own is not None and path.exists() and path.samefile(self.own),
        )
        is_ours = path.is_file() and self._written.get(path.resolve()) == sha256(read_file(path)).digest()
        is_read = seen is not None and name not in merged.unreadable
        is_copy = is_read and (not is_own or self.places.copy() == self.own)
        if path.is_file() and not (may_replace or is_ours or is_copy):
            whose = "is the TextGrid that you opened" if is_own else "may hold other corrections"
            message = f"{path} exists and {whose}. Choose another name, or replace it, which keeps a backup."
            raise Offer(message, "Replace it", "save", path=str(path), replace=True)
        wants_backup |= not is_ours and (is_own or not is_read)
        if is_own or self._files.counts(merged, path):
            memory = merged.memory.copy()
            memory.editor_settings |= {detector.name: changed for detector, changed in settings.items()}
            claim = self.places.path_of(seen.claim) if seen and seen.claim else None
            copy, merged = (
                Copy(self.own if is_own and self.own else path, channel, claim),
                replace(merged, memory=memory),
            )
            self.merged, backup = self._files.write(
                merged, version, copy, list(version.marks), backup=wants_backup
            )
        else:
            content = grid_for_file(version, channel).to_bytes()
            backup = back_up(path) if wants_backup and path.is_file() and read_file(path) != content else None
            write_atomically(path, content)
        self._written[path.resolve()] = sha256(read_file(path)).digest()
        self.chosen_target = None if path == self.places.copy(channel) else path
        return backup
