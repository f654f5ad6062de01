"""Running the chosen analyses on one recording, once for each of its parts."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from ...labels.surroundings import overlapped
from ...textgrid.grid import TextGrid
from ..catalogue import ANALYSES, OPTIONS
from ..results.findings import Findings
from .parts import Part
from .settings import Settings

if TYPE_CHECKING:
    from collections.abc import Callable

    import pandas as pd


def analyse(
    parts: list[Part], settings: Settings, ceilings: Mapping[str, float], picked_in: TextGrid | None
) -> dict[str, Findings]:
    """What each analysis finds, by its name; with several tiers, by "NAME (TIER)".

    A speaker that has none of the `ceilings` gets one from this recording. `picked_in` may have a tier of
    ceilings for single intervals.
    """
    found = {}
    for part in parts:
        others = [other for other in parts if other.tier_speaker not in ("", part.tier_speaker)]
        given = {"ceiling": ceilings.get(part.speaker), "ceilings_from": picked_in}
        for name, each in _analyse_part(part, settings, given).items():
            if part.tier is not None:
                tables = {key: partial(_of_part, make, part, others) for key, make in each.tables.items()}
                each = replace(each, tables=tables)
            if part.is_one_of_several:
                name, each = f"{name} ({part.tier})", _named_after(each, part)
            found[name] = each
    return found


def tables_of(found: Iterable[Findings], settings: Settings) -> dict[str, pd.DataFrame]:
    """Each table with the rows of all parts."""
    import pandas as pd

    makers, tables = [pair for each in found for pair in each.tables.items()], {}
    for name in dict(makers):
        frames = [make() for key, make in makers if key == name]
        table = pd.concat([frame for frame in frames if len(frame)] or frames[:1], ignore_index=True)
        tables[name] = settings.whole_tables[name].complete(table) if name in settings.whole_tables else table
    return tables


def _analyse_part(part: Part, settings: Settings, ceilings: Mapping[str, Any]) -> dict[str, Findings]:
    found: dict[str, Findings] = {}
    for name in settings.find:
        analysis, options = ANALYSES[name], settings.of(name)
        if OPTIONS["ceiling"] in analysis.options:
            options |= {key: value for key, value in ceilings.items() if value}
        needed = {other: found[other].result for other in analysis.needs}
        found[name] = analysis.function(part.recording, **part.chosen, **options, **needed)
    return found


def _of_part(make: Callable[[], pd.DataFrame], part: Part, others: list[Part]) -> pd.DataFrame:
    """The run knows more of the speakers than one tier's name tells."""
    table = make()
    known: dict[str, Any] = {"tier": part.tier}
    if "speaker" in table:
        tiers = [other.chosen["textgrid"].tier(other.chosen["tier"]) for other in others if part.tier_speaker]
        shared = overlapped(table["start"].to_numpy(), table["end"].to_numpy(), tiers)
        known |= {"speaker": part.speaker, "overlap": table["overlap"] | shared}
    return table.assign(**known)


def _named_after(found: Findings, part: Part) -> Findings:
    """Each tier's marks get tiers and files of their own. Its number keeps similar names apart."""
    in_name = re.sub(r"\W+", "_", f"{part.chosen['tier']} {part.tier}")[:60]
    return replace(
        found,
        summary=[f"{part.tier}: {line}" for line in found.summary],
        tiers=[new._replace(name=f"{new.name} ({part.tier})") for new in found.tiers],
        files={f".{in_name}{ending}": write for ending, write in found.files.items()},
    )
