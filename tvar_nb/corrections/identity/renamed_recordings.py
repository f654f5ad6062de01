"""When a recording is renamed, moved or converted, its hidden files and our copies follow it."""

import re
import secrets
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple
from unicodedata import normalize

from ...audio.formats import SUFFIXES
from ...support.errors import warn
from ...support.files import move_files, read_file, remove_file, write_atomically
from ...support.json_files import as_stored, checksum, load
from ..memory import Memory
from ..memory_file import load_memory, to_bytes
from ..places import ENDING, FOLDER, Places, identity_of, named_path, short_id, write_either
from .recognising import KnownSound, recognised
from .sound_file import known_sound

_HIDDEN = re.compile(
    rf"(?P<prefix>(?P<stem>.*){ENDING}\.(?P<id>[0-9a-f]{{8}})(?:\.alone)?)\.(?P<ending>.+)(?<!\.bak)"
)
_DRAFT = re.compile(r"draft(\.\d+)?\.TextGrid")


class _HiddenFiles(NamedTuple):
    """Those of one recording. `folder` is that of its TextGrid."""

    folder: Path
    prefix: str
    endings: tuple[str, ...]

    def path(self, ending: str) -> Path:
        return self.folder / FOLDER / f"{self.prefix}.{ending}"

    @property
    def drafts(self) -> list[Path]:
        return [self.path(ending) for ending in self.endings if _DRAFT.fullmatch(ending)]


def follow_renamed(recordings: Sequence[Places], more_folders: Iterable[Path] = ()) -> dict[Path, Path]:
    """Returns the earlier path of each recording that has another one now.

    Hidden files are sought in the folders of these recordings' TextGrids, and in `more_folders`.
    """
    by_sound = {each.recording: each for each in recordings if each.recording}
    sound_folders = {each.folder: sound.parent for sound, each in by_sound.items()}
    known = {
        files: sound
        for folder in {*sound_folders, *more_folders}
        for files in _hidden_files_in(folder)
        if (sound := _sound_of(files, sound_folders.get(folder, folder)))
    }
    found = recognised(known, list(by_sound))
    moved = {
        files: by_sound[sound]
        for files, sound in found.items()
        if (files.folder, files.prefix) != (by_sound[sound].folder, by_sound[sound].prefix)
        and _may_follow(files, known[files], by_sound[sound])
    }
    wanted = {(new.folder, new.prefix) for new in moved.values()}
    displaced = [files for files in known if files not in moved and (files.folder, files.prefix) in wanted]
    for files in displaced:
        _set_aside(files)
    _move(moved)
    unclaimed = known.keys() - found.keys() - set(displaced)
    gone = {files: known[files] for files in sorted(unclaimed) if not known[files].path.exists()}
    _hand_over_drafts({files: each for files, each in gone.items() if files.drafts}, by_sound)
    return {found[files]: known[files].path for files in moved}


def _hidden_files_in(folder: Path) -> list[_HiddenFiles]:
    endings = defaultdict(list)
    with suppress(OSError):
        for parts in filter(
            None, (_HIDDEN.fullmatch(path.name) for path in sorted((folder / FOLDER).iterdir()))
        ):
            endings[parts["prefix"]].append(parts["ending"])
    return [_HiddenFiles(folder, prefix, tuple(each)) for prefix, each in endings.items()]


def _sound_of(files: _HiddenFiles, sound_folder: Path) -> KnownSound | None:
    """Where nothing was noted, as up to release 0.3.0, the id in the files' names tells the sound's."""
    if "sound" in files.endings and (known := known_sound(files.path("sound"), files.folder)):
        return known
    parts = _HIDDEN.fullmatch(files.path("sound").name)
    assert parts
    stems = dict.fromkeys([parts["stem"], normalize("NFC", parts["stem"]), normalize("NFD", parts["stem"])])
    names = (
        stem + each for stem in stems for ending in (".wav", *SUFFIXES) for each in (ending, ending.upper())
    )
    name = next((each for each in names if short_id(identity_of(each)) == parts["id"]), None)
    return KnownSound(sound_folder / name, None) if name else None


def _memory_of(files: _HiddenFiles) -> Memory | None:
    return load_memory(files.path("memory")) if "memory" in files.endings else None


def _may_follow(files: _HiddenFiles, was: KnownSound, new: Places) -> bool:
    """Not if only the sound was given to another TextGrid, while its own stays in use."""
    if files.prefix.endswith(".alone") != new.prefix.endswith(".alone"):
        return False
    memory = _memory_of(files)
    if not (memory and memory.own in memory.files and was.path.exists()):
        return True
    own = named_path(str(memory.own), files.folder)
    return checksum(own) != memory.files[str(memory.own)].checksum or checksum(own) == checksum(new.anchor)


def files_to_move(wishes: Mapping[Path, tuple[Path, str]]) -> dict[Path, Path]:
    """Those that the user has not renamed already. Each comes with its new path and last known checksum."""
    checksums = {known for _, known in wishes.values()}
    return {
        old: new
        for old, (new, known) in wishes.items()
        if old.is_file()
        and (checksum(old) == known or (checksum(old) not in checksums and checksum(new) != known))
    }


def _move(moved: Mapping[_HiddenFiles, Places]) -> None:
    memories = {files: memory for files in moved if (memory := _memory_of(files))}
    copies = {
        named_path(name, files.folder): (moved[files].copy(seen.channel), seen.checksum)
        for files, memory in memories.items()
        for name, seen in memory.files.items()
        if name != memory.own and not seen.claim and "/" not in name
    }
    hidden = {
        files.path(ending): new.hidden(f"{new.prefix}.{ending}")[0]
        for files, new in moved.items()
        for ending in files.endings
    }
    move_files(hidden | files_to_move(copies))
    for files, new in moved.items():
        if memory := memories.get(files):
            _rename_in_memory(memory, files.folder, new, {old: path for old, (path, _) in copies.items()})
        if stored := load(new.sound[0]):
            write_atomically(
                new.sound[0], as_stored(stored | {"sound": new.name_of(new.recording or Path())})
            )


def _set_aside(files: _HiddenFiles) -> None:
    """Another recording has taken this one's name. If it turns up again, its sound will tell."""
    if stored := load(files.path("sound")):
        write_atomically(
            files.path("sound"), as_stored(stored | {"sound": f"an earlier {Path(stored['sound']).name}"})
        )
    aside = files._replace(prefix=f"earlier{ENDING}.{secrets.token_hex(4)}")
    move_files({files.path(ending): aside.path(ending) for ending in files.endings})
    for draft in aside.drafts:
        warn(f"Another recording has taken the name of one whose unsaved corrections lie in {draft}.")


def _rename_in_memory(memory: Memory, folder: Path, new: Places, copies: Mapping[Path, Path]) -> None:
    def renamed(name: str) -> str:
        return new.name_of(copies.get(path := named_path(name, folder), path))

    memory.files = {
        name: replace(seen, claim=seen.claim and renamed(seen.claim)) for name, seen in memory.files.items()
    }
    memory.rename_files({name: renamed(name) for name in memory.files})
    write_atomically(new.memory[0], to_bytes(memory))


def _hand_over_drafts(gone: Mapping[_HiddenFiles, KnownSound], by_sound: Mapping[Path, Places]) -> None:
    """The converted file may have been opened before the original was deleted, and have hidden files too."""
    heirs = recognised(gone, list(by_sound)) if gone else {}
    for files, was in gone.items():
        for draft in files.drafts:
            if files in heirs:
                write_either(by_sound[heirs[files]].free_draft(), read_file(draft))
                remove_file(draft)
            elif len(by_sound) > 1:
                warn(f"{was.path.name} is no longer there. Unsaved corrections to it lie in {draft}.")
