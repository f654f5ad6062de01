"""The columns of a vowels table that compare a token with its speaker's others."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ...labels.matching import plain
from ...speech.bark import hertz_to_bark

if TYPE_CHECKING:
    import pandas as pd

SILENT, POORLY_TRACKED, FAR = "silent", "poorly tracked", "far from the speaker's other tokens"

_QUIET = 30.0  # dB under the median token of its recording and tier
_UNSURE = {"F1_error": 90.0, "F2_error": 160.0}  # Hz
_FEWEST_TOKENS = 4  # of a label, to tell one that is far from the others
_LEAST_SPREAD = 0.35  # Bark: tokens of a vowel differ by this much even in careful speech
_FAR = 4.0  # spreads


def token_numbers(table: pd.DataFrame) -> pd.Series:
    """The same number for each row of one interval."""
    keys = [name for name in ("file", "tier", "speaker", "start", "end", "label") if name in table]
    return table.groupby(keys, sort=False, dropna=False).ngroup()


def compared_within_speakers(table: pd.DataFrame) -> pd.DataFrame:
    """The table with `F1_lobanov`, `F2_lobanov` and `note` made afresh from all its rows."""
    token = token_numbers(table)
    rows = table.assign(
        label=table["label"].map(plain), **{f: hertz_to_bark(table[f].to_numpy()) for f in ("F1", "F2")}
    )
    names = [name for name in ("file", "tier", "speaker", "label") if name in table]
    tokens = rows.groupby(token).agg(
        {**dict.fromkeys(names, "first"), **dict.fromkeys(["F1", "F2", "intensity", *_UNSURE], "median")}
    )
    usual = tokens.groupby(names[:-1])["intensity"].transform("median")
    silent = ~(tokens["intensity"] > usual - _QUIET)
    unsure = ~(tokens[list(_UNSURE)] <= list(_UNSURE.values())).all(axis=1)
    far = _is_far(tokens[~silent & ~unsure]).reindex(tokens.index, fill_value=False)
    notes = np.select([silent, unsure, far], [SILENT, POORLY_TRACKED, FAR], "")[token]

    heard = table[["F1", "F2"]].mask(np.tile((notes == SILENT)[:, None], 2))
    speakers = heard.groupby(table["speaker"])
    scores = (heard - speakers.transform("mean")) / speakers.transform("std")
    scores[(~silent).groupby(tokens["speaker"]).transform("sum").to_numpy()[token] < 2] = np.nan
    return table.assign(F1_lobanov=scores["F1"], F2_lobanov=scores["F2"], note=notes.astype(object))


def _is_far(tokens: pd.DataFrame) -> pd.Series:
    """By the median and its absolute deviation, which the far tokens themselves hardly move."""
    vowel, formants = [tokens["speaker"], tokens["label"]], tokens[["F1", "F2"]]
    deviations = (formants - formants.groupby(vowel).transform("median")).abs()
    spreads = (1.48 * deviations.groupby(vowel).transform("median")).clip(lower=_LEAST_SPREAD)
    enough = formants["F1"].groupby(vowel).transform("size") >= _FEWEST_TOKENS
    return enough & (((deviations / spreads) ** 2).sum(axis=1) > _FAR**2)
