"""Running the chosen analyses on one recording, once for each chosen tier."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from ..analysis.catalogue import ANALYSES
from ..analysis.findings import Findings
from ..audio.recording import Recording
from ..support.errors import TvarError
from ..textgrid.grid import TextGrid
from ..textgrid.pairing import check_belongs
from .choosing import chosen_tiers, labels_in
from .settings import Settings

if TYPE_CHECKING:
    from collections.abc import Callable

    import pandas as pd


def analyse(recording: Recording, grid: TextGrid | None, settings: Settings) -> dict[str, Findings]:
    """What each analysis finds, by its name; with several tiers, by "NAME (TIER)"."""
    if grid is not None:
        check_belongs(grid, recording)
    if "tier" not in settings.options:
        return _analyse_part(recording, settings)
    if grid is None:
        raise TvarError(f"A tier is named, but {recording.name} has no TextGrid to take it from.")
    found, several = {}, len(settings.options["tier"]) > 1
    for tier, number in chosen_tiers(grid, settings).items():
        part = _analyse_part(
            recording, settings, textgrid=grid, tier=number, labels=labels_in(grid, number, settings)
        )
        for name, each in part.items():
            each = replace(
                each, tables={key: partial(_with_tier, make, tier) for key, make in each.tables.items()}
            )
            found[f"{name} ({tier})" if several else name] = (
                _named_after(each, tier, number) if several else each
            )
    return found


def _analyse_part(recording: Recording, settings: Settings, **chosen: Any) -> dict[str, Findings]:
    chosen |= {name: settings.options.get(name) for name in ("from_time", "to_time")}
    found: dict[str, Findings] = {}
    for name in settings.find:
        needed = {other: found[other].result for other in ANALYSES[name].needs}
        found[name] = ANALYSES[name].function(recording, **chosen, **settings.of(name), **needed)
    return found


def _with_tier(make: Callable[[], pd.DataFrame], tier: str) -> pd.DataFrame:
    return make().assign(tier=tier)


def _named_after(found: Findings, tier: str, number: int) -> Findings:
    """Each tier's marks get tiers and files of their own. Its number keeps similar names apart."""
    in_name = re.sub(r"\W+", "_", f"{number} {tier}")[:60]
    return replace(
        found,
        summary=[f"{tier}: {line}" for line in found.summary],
        tiers=[new._replace(name=f"{new.name} ({tier})") for new in found.tiers],
        files={f".{in_name}{ending}": write for ending, write in found.files.items()},
    )
