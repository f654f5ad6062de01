"""What earlier releases stored beside a recording, converted when it is first opened."""

from pathlib import Path

from ..support.errors import TvarError, collecting_warnings
from ..support.files import read_file, remove_file
from ..support.json_files import as_stored, load
from ..textgrid.grid import read_textgrid, with_only_tiers
from .groups import groups_in
from .memory_file import load_index
from .origins import Origin, OriginFinder, digest_of
from .places import FOLDER, Places, current, short_id, write_either
from .version import Tiers, as_merged, digest


def convert(places: Places) -> None:
    """Give the hidden files today's form."""
    if current(places.memory).is_file() and not current(places.run).is_file():
        _move_settings_out_of_memory(places)
    if any(path.parent.is_dir() for path in places.draft):
        _gather_drafts_of_channels(places)


def _move_settings_out_of_memory(places: Places) -> None:
    """Release 0.3.0 kept those of the last run and of the editor there."""
    if (index := load_index(current(places.memory))).get("format") == 1:
        settings = index["run"] | {name: index[name] for name in ("outputs", "editor_settings")}
        write_either(places.run, as_stored(settings))


def _gather_drafts_of_channels(places: Places) -> None:
    """Release 0.2.0 had one for each channel, with plain names for its marks."""
    for channel in range(1, places.channels + 1):
        for copy, named_channel in {places.copy(channel): channel, places.copy(): None}.items():
            old = current(places.hidden(f"{copy.stem}.{short_id(places.identity, channel)}.TextGrid"))
            if old.is_file():
                write_either(places.free_draft(), _with_channel_in_names(old, named_channel))
                remove_file(old)


def _with_channel_in_names(draft: Path, channel: int | None) -> bytes:
    try:
        with collecting_warnings():
            grid = read_textgrid(draft)
    except TvarError:  # Reading it as a draft will tell.
        return read_file(draft)
    return with_only_tiers(grid, as_merged(grid.tiers, channel)).to_bytes()


def origin_in_json(places: Places, copy: Path) -> OriginFinder | None:
    """Release 0.2.0 noted a digest of each tier of whichever file its editor did not write last."""
    digests = load(places.folder / FOLDER / f"{copy.stem}.origins.json").get("tiers", {})

    def find(tiers: Tiers, own: Tiers) -> Origin:
        origin = Origin()
        for group in groups_in(tiers):
            now, noted = digest_of(group, tiers), digests.get(group.key)
            if noted == digest([tiers[group.key]]):
                origin.made_from[now] = now
            elif noted and not group.detector:
                origin.made_from[now] = noted
        return origin

    return find if digests else None
