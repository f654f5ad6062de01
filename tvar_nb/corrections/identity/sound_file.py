"""The hidden file that says which sound a recording's corrections were made for."""

from contextlib import suppress
from functools import cached_property
from pathlib import Path

from ...audio.identity import SoundIdentity
from ...audio.recording import Recording
from ...support.errors import TvarError
from ...support.files import remove_file
from ...support.json_files import as_stored, load
from ..places import Places, current, named_path, write_either
from .recognising import KnownSound


def known_sound(file: Path, folder: Path) -> KnownSound | None:
    """What such a file says. `folder` is that of the recording's TextGrid."""
    stored = load(file)
    identity = SoundIdentity.from_stored(stored.get("identity"))
    return (
        KnownSound(named_path(stored["sound"], folder), identity) if identity and "sound" in stored else None
    )


class SoundFile:
    """For an open recording. If the hidden file is missing, a run may know the `earlier` sound."""

    def __init__(self, places: Places, recording: Recording, earlier: SoundIdentity | None = None) -> None:
        assert places.recording
        self._places, self._path, self._recording = places, places.recording, recording
        known = known_sound(current(places.sound), places.folder)
        earlier = known.identity if known else earlier
        self.has_changed = earlier is not None and not earlier.is_in(self._path, recording)

    @cached_property
    def identity(self) -> SoundIdentity:
        """That of the sound as it is now."""
        return SoundIdentity.of(self._path, self._recording)

    def accept(self) -> None:
        """From now on, the marks are those of the sound as it is."""
        self.has_changed = False
        self.keep_up()

    def keep_up(self) -> None:
        """Have the file while there is a memory or a draft. That of a sound which `has_changed` stays."""
        places, path = self._places, current(self._places.sound)
        with suppress(TvarError):  # The memory or the draft has told of a folder that cannot be written.
            if not (current(places.memory).is_file() or places.drafts()):
                remove_file(path)
            elif not self.has_changed and known_sound(path, places.folder) != (self._path, self.identity):
                content = {"sound": places.name_of(self._path), "identity": self.identity.stored()}
                write_either(places.sound, as_stored(content))
