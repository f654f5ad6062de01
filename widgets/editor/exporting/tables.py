"""The editor's tables. They come from the recording's owner, as a run's do."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from tvar_nb.analysis.inputs.word_table import read_word_table
from tvar_nb.analysis.owner.tables import users_tables_of
from tvar_nb.study.tokens import is_table_of_tokens
from tvar_nb.support.errors import TvarError, warn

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
    analyses, now, storage = state.analyses, state.document.now, state.document.storage
    owner = replace(analyses.owner(now, analysis, options, storage.merged.original(now)), resumed=analysis)
    if tier == 0 or (tier is None and analyses.is_in_run(analysis, now)):
        speakers = analyses.speakers(now)
    elif tier is None:
        speakers = [analyses.analysed(analysis, now, state.speaker)]
    else:
        speakers = [analyses.speaker_of_tier(now, tier)]
    table = users_tables_of(owner, analysis, speakers)[name]
    table.insert(0, "file", owner.name)
    if storage.run and storage.run.words and is_table_of_tokens(table):
        try:
            table = read_word_table(storage.places.path_of(storage.run.words)).added_to(table)
        except TvarError as error:
            warn(f"{error} So this table lacks the columns that the run took from there.")
    return table
