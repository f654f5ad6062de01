"""What the tables with a row for each labelled interval have in common."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

import numpy as np

from ...labels.matching import plain
from ...support.arrays import Floats
from ..inputs.selection import Selection
from .token_notes import NARROW_BAND, PAUSE, with_note

if TYPE_CHECKING:
    import pandas as pd


def interval_columns(selection: Selection) -> dict[str, Any]:
    """The columns that say which interval a row is about."""
    return {"label": np.array(selection.labels, object), "start": selection.starts, "end": selection.ends}


def with_surroundings(table: pd.DataFrame, selection: Selection, rows_each: int = 1) -> pd.DataFrame:
    """The table with the columns that all such tables end in. Each interval has `rows_each` rows."""
    columns = {"duration": selection.ends - selection.starts, **selection.surroundings}
    columns["speaker"] = np.where(
        columns["speaker"] == "", PurePath(selection.recording.name).stem, columns["speaker"]
    )
    is_pause = np.array([plain(label) in selection.pauses for label in selection.labels], bool)
    is_plain = table["note"].eq("") | table["note"].str.startswith(NARROW_BAND) if len(table) else False
    table = table.assign(note=with_note(table["note"], PAUSE, np.repeat(is_pause, rows_each) & is_plain))
    return table.assign(**{name: np.repeat(values, rows_each) for name, values in columns.items()})


def with_users_columns(table: pd.DataFrame, values: Mapping[str, Any]) -> pd.DataFrame:
    """With a column for each value; None is a missing number. One with a name of ours gets "speaker_"."""
    ours = {name.casefold() for name in table}
    for name, value in values.items():
        column = np.full(
            len(table), np.nan if value is None else value, object if isinstance(value, str) else float
        )
        table.insert(table.shape[1], f"speaker_{name}" if name.casefold() in ours else name, column)
    return table


def adjusted_for_number(pvalues: Floats) -> Floats:
    """By Benjamini and Hochberg's rule. A missing p-value stays missing, and does not count.

    scipy.stats has it too, but takes half a second to import in every worker.
    """
    tested, adjusted = np.count_nonzero(np.isfinite(pvalues)), pvalues.copy()
    descending = np.argsort(pvalues)[:tested][::-1]
    adjusted[descending] = np.minimum.accumulate(pvalues[descending] * (tested / np.arange(tested, 0, -1)))
    return adjusted
