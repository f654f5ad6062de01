"""The settings under which a recording's marks were made, which a run and the editor tell each other."""

from dataclasses import asdict, dataclass, field, fields
from typing import Any

from ...corrections.places import Places, current, write_either
from ...support.errors import TvarError, warn
from ...support.json_files import as_stored, load


@dataclass(frozen=True)
class LastRun:
    """All is empty until there has been one. Files are named as the hidden files name them."""

    settings: dict[str, Any] = field(default_factory=dict)
    name: str = ""
    """The recording's path within its corpus."""
    ceilings: dict[str, float] = field(default_factory=dict)
    known: dict[str, Any] = field(default_factory=dict)
    """What the run knew of the recording's tiers and speakers."""
    output: str = ""
    """One of its results. Once that has gone, the editor no longer follows the run."""
    outputs: dict[str, dict[str, Any]] = field(default_factory=dict)
    """The "checksum" and "settings" of each file that a run of this recording alone has written."""
    editor_settings: dict[str, dict[str, Any]] = field(default_factory=dict)
    """Those that were changed in the editor before a detector's marks were saved, by its first tier."""
    words: str = ""
    """The user's table of words or labels."""

    @classmethod
    def of(cls, places: Places) -> "LastRun":
        """As it was stored."""
        stored = load(current(places.run))
        return cls(**{each.name: stored[each.name] for each in fields(cls) if each.name in stored})

    def store(self, places: Places) -> None:
        """Unless it is stored already."""
        try:
            if self != LastRun.of(places):
                write_either(places.run, as_stored(asdict(self)))
        except TvarError as error:
            warn(f"{error} Without that file, the editor and later runs do not know these settings.")
