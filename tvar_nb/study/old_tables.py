"""Vowels tables without the columns `token` and `flags`: those of releases up to 0.3.0, and users' own."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING

from ..labels.token_names import token_name
from . import flags

if TYPE_CHECKING:
    import pandas as pd

# How those releases began each note. These words must not follow today's.
_BEGINNINGS = {
    "silent": flags.SILENT,
    "a pause": flags.PAUSE,
    "too short to measure": flags.TOO_SHORT,
    "a pure tone": flags.TONE,
    "only noise": flags.NOISE,
    "narrow band": flags.NARROW_BAND,
    "counted in ": flags.COPY,
    "poorly tracked": flags.POORLY_TRACKED,
    "far from the speaker's other tokens": flags.FAR,
}


def with_token_and_flags(table: pd.DataFrame) -> pd.DataFrame:
    """With those of the two columns that it lacks. Without times, each row is taken for a token."""
    texts = table.reindex(columns=["file", "tier", "note"]).astype(object).fillna("").astype(str)
    if "flags" not in table:
        table = table.assign(flags=texts["note"].map(_flags_of))
    if "token" in table:
        return table
    if "start" not in table or "share" not in table:
        return table.assign(token=range(len(table)))
    middles = (table["start"] + table.get("end", table["start"])) / 2
    return table.assign(token=list(map(token_name, texts["file"], texts["tier"], middles)))


@cache
def _flags_of(note: str) -> str:
    parts = note.split("; ")
    found = (flag for words, flag in _BEGINNINGS.items() if any(part.startswith(words) for part in parts))
    return flags.cell_of(frozenset(found))
