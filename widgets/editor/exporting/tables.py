"""The editor's tables. They come from the recording's owner, as a run's do."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from ..state import EditorState, Export


def table_export(
    state: EditorState, analysis: str, options: Mapping[str, Any], name: str, tier: int | None = None
) -> Export:
    """One table of an analysis: for the intervals of a `tier`, else the run's or the whole recording."""
    return f".{name}.tsv", partial(_table, state, analysis, options, name, tier)


def interval_exports(
    state: EditorState, caption: str, analysis: str, options: Mapping[str, Any], name: str
) -> dict[str, Export]:
    """A table of intervals for those of the run, if it had a tier, and for each labelled tier."""
    exports = {
        f"{caption} in tier {number}, {tier.name}": table_export(state, analysis, options, name, number)
        for number, tier in state.labelled_tiers().items()
    }
    if state.speaker.tier is None:
        return exports
    return {f"{caption}, as in the run": table_export(state, analysis, options, name, 0)} | exports


def _table(state: EditorState, analysis: str, options: Mapping[str, Any], name: str, tier: int | None) -> Any:
    study, now = state.analyses, state.document.now
    # Whatever is shown in place of the detector's marks is exported too.
    shown = {
        each: replace(kept, corrected=kept.spans)
        for each, kept in now.marks.items()
        if each.analysis == analysis
    }
    original = state.document.storage.merged.original(now)
    owner = study.owner(replace(now, marks={**now.marks, **shown}), analysis, options, original)
    if tier == 0 or (tier is None and study.is_in_run(analysis, now)):
        speakers = study.speakers(now)
    elif tier is None:
        speakers = [study.analysed(analysis, now, state.speaker)]
    else:
        own = next((each for each in study.speakers(now) if each.chosen.get("tier") == tier), state.speaker)
        speakers = [replace(own, chosen={"textgrid": now.grid, "tier": tier}, tier=now.grid.tier(tier).name)]
    table = dict(owner.tables([analysis], speakers))[name]
    table.insert(0, "file", owner.name)
    return table
