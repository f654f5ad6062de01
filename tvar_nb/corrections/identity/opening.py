"""Getting a recording's files ready for work, whatever has happened to them since they were last used."""

from collections.abc import Sequence
from pathlib import Path

from ...audio.formats import looks_like_a_recording
from ...audio.identity import file_signature
from ...textgrid.pairing import folded, textgrids_in
from ..old_formats import convert
from ..places import Places, current
from .namesakes import inherit_memory, places_of
from .renamed_recordings import follow_renamed
from .sound_file import known_sound


def make_ready(places: Places, namesakes: Sequence[Path] = ()) -> None:
    """Before the hidden files are worked on."""
    convert(places)
    inherit_memory(places, namesakes)


def follow_if_renamed(places: Places) -> Path | None:
    """`follow_renamed` for one recording. Returns its earlier path, if it had another."""
    assert places.recording
    known = known_sound(current(places.sound), places.folder)
    if known and known.identity and known.identity.signature != file_signature(places.recording):
        # The recording that had this name may now have another.
        return follow_renamed([places, *_neighbours(places.recording, places.folder)]).get(places.recording)
    return follow_renamed([places]).get(places.recording)


def _neighbours(sound: Path, textgrid_folder: Path) -> list[Places]:
    textgrids = textgrids_in(textgrid_folder)
    others = (path for path in sound.parent.iterdir() if path != sound and looks_like_a_recording(path))
    return [places_of(path, textgrids.get(folded(path.stem), [None])[0]) for path in others]
