"""Recordings whose names differ only in their ending, such as take.wav and take.flac."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ...audio.formats import SOUND_SUFFIXES, looks_like_a_recording
from ...audio.identity import SoundIdentity
from ...audio.opening import from_file, with_channels_found
from ...support.errors import TvarError, collecting_warnings
from ...textgrid.pairing import folded
from ..deleted_files import forget_file
from ..memory import Memory
from ..memory_store import MemoryStore
from ..places import USUAL_CHANNELS, Places, absolute, current, identity_of, marked_copy


def format_preference(path: Path) -> tuple[bool, bool, bool]:
    """A key for sorting that puts WAV first, and formats without loss of quality before others."""
    ending = path.suffix.lower()
    return ending not in SOUND_SUFFIXES, ending not in (".wav", ".flac", ".aif", ".aiff"), ending != ".wav"


def namesakes_of(sound: Path) -> list[Path]:
    """The others in its folder."""
    alike = (path for path in sound.parent.iterdir() if folded(path.stem) == folded(sound.stem))
    return [path for path in alike if looks_like_a_recording(path) and not path.samefile(sound)]


def places_of(
    sound: Path, textgrid: Path | None, namesakes: Sequence[Path] = (), channels: int = 0
) -> Places:
    """Namesakes of one sound share NAME_tvar.TextGrid. Another sound gets NAME_flac_tvar.TextGrid, say."""

    def places(path: Path, tag: str = "") -> Places:
        return Places(
            textgrid or path, identity_of(path.name), max(channels, USUAL_CHANNELS), tag, absolute(path)
        )

    def is_set_apart(path: Path) -> bool:
        return marked_copy(textgrid or path, _tag(path)).exists()

    def has_had_the_plain_name(path: Path) -> bool:
        with collecting_warnings():
            memory = MemoryStore(plain := places(path), is_on_disk=True).load()
        return memory is not None and plain.copy().name in memory.files

    if is_set_apart(sound):
        return places(sound, _tag(sound))
    if not (rivals := [path for path in namesakes if not is_set_apart(path)]):
        return places(sound)
    first = min(
        [sound, *rivals],
        key=lambda path: (not has_had_the_plain_name(path), format_preference(path), path.name),
    )
    return places(sound) if first == sound or _are_one_sound(first, sound) else places(sound, _tag(sound))


def inherit_memory(places: Places, namesakes: Sequence[Path]) -> None:
    """A recording that is new beside its original knows what that knew of the TextGrids which they share."""
    if places.tag or current(places.memory).is_file() or not places.copy().is_file():
        return
    for other in (Places(places.anchor, identity_of(path.name)) for path in namesakes):
        with collecting_warnings():
            memory = MemoryStore(other, is_on_disk=True).load()
        if memory and places.copy().name in memory.files:
            for output in [name for name, seen in memory.files.items() if seen.claim]:
                forget_file(memory, output)
            MemoryStore(places, is_on_disk=True).store(replace(memory, id=Memory(memory.limits).id))
            return


def _tag(sound: Path) -> str:
    return f"_{sound.suffix[1:].lower()}"


def _are_one_sound(one: Path, other: Path) -> bool:
    try:
        with collecting_warnings():
            identity = SoundIdentity.of(one, with_channels_found(from_file(one), tell=False))
            return identity.is_in(other, from_file(other))
    except TvarError:  # One that cannot be read has no marks.
        return True
