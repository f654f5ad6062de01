"""Running the chosen analyses on one recording."""

from typing import Any

from ..analysis.catalogue import ANALYSES
from ..analysis.findings import Findings
from ..audio.recording import Recording
from ..support.errors import TvarError
from ..textgrid.grid import TextGrid
from ..textgrid.pairing import check_belongs
from .settings import Settings


def analyse(recording: Recording, grid: TextGrid | None, settings: Settings) -> dict[str, Findings]:
    """What each analysis finds, by its name."""
    options = settings.options
    selection: dict[str, Any] = {name: options.get(name) for name in ("from_time", "to_time")}
    if grid is not None:
        check_belongs(grid, recording)
    if "tier" in options:
        if grid is None:
            raise TvarError(f"A tier is named, but {recording.name} has no TextGrid to take it from.")
        selection |= {"textgrid": grid, "tier": options["tier"], "labels": options.get("labels")}
    found: dict[str, Findings] = {}
    for name in settings.find:
        needed = {other: found[other].result for other in ANALYSES[name].needs}
        found[name] = ANALYSES[name].function(recording, **selection, **settings.of(name), **needed)
    return found
