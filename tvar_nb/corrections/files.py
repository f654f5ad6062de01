"""Reading all of a recording's TextGrids as one, and writing to one of them so that the memory keeps up."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from hashlib import sha256
from pathlib import Path

from ..labels.detector_tiers import DetectorTiers
from ..support.errors import TvarError, warn
from ..support.files import FileInUse, back_up, patiently, read_file, remove_file, write_atomically
from ..support.json_files import checksum
from ..textgrid.grid import TextGrid, parse_textgrid, read_textgrid, with_only_tiers
from .differences import same_tier
from .drafts import with_draft, with_edits_held_back
from .memory import Memory, Seen, load_memory, to_bytes
from .merged import Merged, memory_after_writing, seen_after_writing, version_of
from .places import claim_beside, newest, stamp
from .reading import Copy, FileSet, Reading
from .version import Version, as_filed, keyed

_NEXT = ".next"  # ends the name of a memory while the TextGrid that it describes is being written


@dataclass
class RecordingFiles(FileSet):
    """Reading changes nothing that counts. Whoever writes a TextGrid, or tables, stores the memory."""

    _unstored: Memory | None = field(default=None, init=False)  # one that no folder would take

    def read(self, output: Copy | None = None, draft: TextGrid | None = None) -> Merged:
        """All of them merged. `draft` stands in for the one on disk, and `output` is a run's own TextGrid."""
        stamps = {path: stamp(path) for path in self._usual_paths()}
        data = read_file(self.own) if self.own else b""
        own = parse_textgrid(data, str(self.own), encoding=self.encoding) if self.own else self.given
        stored = self._load_memory()
        limits = (own.xmin, own.xmax) if own else stored.limits if stored else self.recording or (0.0, 1.0)
        reading = Reading(self, stored.copy() if stored else Memory(limits), own)
        reading.take_all(sha256(data).hexdigest(), output)
        memory = reading.memory
        template = own or replace(TextGrid.empty(*memory.limits), name=str(self.places.copy()))
        saved = version_of(memory, template, self.recording)
        memory.conflicts = [each for each in memory.conflicts if not each.is_settled(saved)]
        reading.tell_of_undoing(saved, template)
        unseen = [each for each in memory.conflicts if each.is_new]
        conflicts, (now, drafts) = len(memory.conflicts), self._with_drafts(saved, memory, draft)
        now = with_edits_held_back(saved, now, unseen, memory)
        is_remembered = stored is not None and not reading.has_news and len(memory.conflicts) == conflicts
        return Merged(
            memory, saved, now, stamps | reading.stamps, drafts, frozenset(reading.unreadable), is_remembered
        )

    def drafts(self) -> list[tuple[Path, int | None]]:
        """Those that there are, each with the channel of its marks if that is not the usual one."""
        own = newest(self.places.draft)
        return [*self.places.old_drafts(), *([(own, None)] if own.is_file() else [])]

    def changed_since(self, merged: Merged) -> Path | None:
        """A file that Praat, a run or another editor has written since it was read."""
        return next((path for path, was in merged.stamps.items() if stamp(path) != was), None)

    def counts(self, merged: Merged, path: Path) -> bool:
        """Whether the next reading takes in this file."""
        name, usual = self.places.name_of(path), (self.own, *self.places.copies())
        is_usual = any(each and self.places.name_of(each) == name for each in usual)
        return self.is_on_disk and (is_usual or name in merged.memory.files)

    def write(
        self,
        merged: Merged,
        version: Version,
        copy: Copy,
        detectors: list[DetectorTiers],
        *,
        backup: bool = False,
    ) -> tuple[Merged, Path | None]:
        """Make `version` the merged TextGrid, and write it. Returns the new state, and any `backup`.

        The file gains the tiers of these `detectors`, which in `version` must hold its marks.
        """
        memory, content = self._prepared(merged, version, copy, detectors)
        kept = back_up(copy.path) if backup and content is not None and copy.path.is_file() else None
        pending = self._store(memory, _NEXT)
        try:
            if copy.claim:
                write_atomically(copy.claim, memory.id.encode())
            elif claim_beside(copy.path).is_file():
                remove_file(claim_beside(copy.path))
            if content is not None:
                write_atomically(copy.path, content)
        except TvarError:
            if pending:
                remove_file(pending)
                with suppress(OSError):
                    pending.parent.rmdir()
            raise
        if pending:
            with suppress(FileNotFoundError):  # A reader may have done it.
                patiently(lambda: pending.replace(pending.with_suffix("")))
        self._unstored = None if pending else memory
        saved = Version(version.grid, version_of(memory, version.grid, self.recording).marks)
        unreadable = merged.unreadable - {self.places.name_of(copy.path)}
        return replace(
            self._restamped(merged, memory, copy.path), saved=saved, now=saved, unreadable=unreadable
        ), kept

    def remember(self, merged: Merged, memory: Memory | None = None) -> Merged:
        """Store what was read, or a changed `memory`, without writing a TextGrid."""
        memory = memory or merged.memory
        self._unstored = None if self._store(memory) else memory
        return self._restamped(merged, memory)

    def _restamped(self, merged: Merged, memory: Memory, *written: Path) -> Merged:
        names = {self.places.name_of(path) for path in written}
        paths = [
            *self.places.memory,
            *written,
            *(path for path in merged.stamps if self.places.name_of(path) in names),
        ]
        return replace(
            merged,
            memory=memory,
            stamps=merged.stamps | {path: stamp(path) for path in paths},
            is_remembered=True,
        )

    def _usual_paths(self) -> list[Path]:
        return (
            [*filter(None, [self.own]), *self.places.copies(), *self.places.memory] if self.is_on_disk else []
        )

    def _prepared(
        self, merged: Merged, version: Version, copy: Copy, detectors: list[DetectorTiers]
    ) -> tuple[Memory, bytes | None]:
        name = self.places.name_of(copy.path)
        memory, tiers = memory_after_writing(merged, version, name, detectors)
        before = memory.files.pop(name, None)
        is_there = (
            before is not None
            and name not in merged.unreadable
            and before.channel == copy.channel
            and before.tiers.keys() == tiers.keys()
            and all(same_tier(tier, before.tiers[key]) for key, tier in tiers.items())
        )
        filed = as_filed(tiers.values(), copy.channel)
        content = None if is_there else with_only_tiers(version.grid, filed).to_bytes()
        # Praat may save the user's own TextGrid under the name of a copy that is new.
        before = before or Seen("", keyed(merged.saved.grid.tiers) | memory.original)
        memory.files[name] = replace(
            seen_after_writing(memory, before, tiers),
            checksum=before.checksum if content is None else sha256(content).hexdigest(),
            channel=copy.channel,
            claim=self.places.name_of(copy.claim) if copy.claim else None,
        )
        return memory, content

    def _load_memory(self) -> Memory | None:
        if self._unstored or not self.is_on_disk:
            return self._unstored
        path = newest(self.places.memory)
        for pending in (each.with_name(each.name + _NEXT) for each in self.places.memory):
            if pending.is_file() and (memory := load_memory(pending)):  # A writer was stopped.
                name, seen = next(reversed(memory.files.items()))
                if checksum(self.places.path_of(name)) == seen.checksum:
                    with suppress(OSError):  # Its TextGrid is in place, so only this was left to do.
                        pending.replace(pending.with_suffix(""))
                    return memory
        memory = load_memory(path) if path.is_file() else None
        if path.is_file() and memory is None:
            warn(f"{path} is damaged, so the recording's TextGrids are compared without it.")
        return memory

    def _store(self, memory: Memory, ending: str = "") -> Path | None:
        """Where it went; None if nowhere."""
        data, problem = to_bytes(memory), ""
        for path in self.places.memory if self.is_on_disk else ():
            try:
                write_atomically(stored := path.with_name(path.name + ending), data)
            except TvarError as error:
                problem = problem or str(error)
                continue
            for each in self.places.memory:
                if (pending := each.with_name(each.name + _NEXT)) != stored and pending.is_file():
                    remove_file(pending)
            return stored
        if problem:
            warn(f"{problem} Without that file, later corrections in two TextGrids may count as conflicts.")
        return None

    def _with_drafts(
        self, saved: Version, memory: Memory, given: TextGrid | None
    ) -> tuple[Version, tuple[Path, ...]]:
        if given is not None:
            return with_draft(saved, given, memory), ()
        now, found = saved, []
        for path, channel in self.drafts():
            try:
                now = with_draft(now, read_textgrid(path), memory, channel)
                found.append(path)
            except FileInUse:
                raise
            except TvarError as error:
                warn(f"{error} The draft is not resumed, and is kept as {back_up(path)}.")
                found.append(path)
        return now, tuple(found)
