"""Formants at shares of each token: the rows of the vowels table, and of the reference for its z-scores."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ...labels.matching import plain
from ...labels.tier_names import PHONES
from ...speech.token_sounds import tones_and_noises
from ...speech.usable_band import Band
from ...study.flags import NARROW_BAND, NOISE, TONE, TOO_SHORT, with_flags
from ...study.vowels import REFERENCE_MEASURES, REFERENCE_SHARES
from ...support.arrays import Floats
from ..flag_rules import is_too_short_for_formants, what_band_lacks
from ..inputs.selection import Selection, select_tokens, time_range
from ..inputs.tier_tokens import TierTokens
from ..results.interval_tables import interval_table

if TYPE_CHECKING:
    import pandas as pd

REFERENCE = "vowel_reference"  # the name of that table, which users do not get
ValuesAt = Callable[[Floats], dict[str, Floats]]  # gives the columns of formant tracks at some times


def points_table(chosen: Selection, shares: Sequence[float], values_at: ValuesAt) -> pd.DataFrame:
    """The vowels table, until `compared_within_speakers` fills in its z-scores and flags."""
    times = _times_at(chosen, shares)
    measures = {
        "share": np.tile(np.array(shares, float), len(chosen.starts)),
        "time": times,
        **values_at(times),
    }
    scores = dict.fromkeys(["F1_lobanov", "F2_lobanov"], np.full(len(times), np.nan))
    return interval_table(chosen, measures | scores, rows_each=len(shares))


def reference_selection(chosen: Selection) -> Selection:
    """The tier's vowels and the tokens with the chosen labels, throughout the recording."""
    assert chosen.tokens is not None
    labels = _vowel_labels(chosen.tokens) | set(map(plain, chosen.labels))
    return select_tokens(
        chosen.tokens, time_range(chosen.recording, None, None), labels
    ).reaching_its_limits()


def reference_table(
    selection: Selection, values_at: ValuesAt, samples: tuple[Floats, float], ceiling: float, band: Band
) -> pd.DataFrame:
    """For a `reference_selection`. The `samples` are at twice the `ceiling`, with the time of the first."""
    import pandas as pd

    tokens, chosen, lacks = selection.tokens, selection.indices, what_band_lacks(band, ceiling)
    assert tokens is not None
    spans = np.column_stack([selection.starts, selection.ends]) - samples[1]
    tones, noises = tones_and_noises(samples[0], 2 * ceiling, spans)
    is_short = is_too_short_for_formants(selection.ends - selection.starts)
    flags = {TOO_SHORT: is_short, TONE: tones & ~is_short, NOISE: noises & ~tones & ~is_short}
    vowels = _vowel_labels(tokens)
    columns: dict[str, Any] = {
        "token": tokens.names(chosen),
        "label": np.array(selection.labels, object),
        "is_vowel": np.array([plain(label) in vowels for label in selection.labels], bool),
        "review": tokens.verdicts(chosen),
        "flags": with_flags([""] * len(chosen), flags | {NARROW_BAND: bool(lacks)} | tokens.flags(chosen)),
    }
    values = values_at(_times_at(selection, REFERENCE_SHARES))
    table = pd.DataFrame({name: np.repeat(each, len(REFERENCE_SHARES)) for name, each in columns.items()})
    table = table.assign(speaker=tokens.speaker, copy_of=tokens.copy_of, band_lacks=lacks)
    return table.assign(**{name: values[name] for name in REFERENCE_MEASURES})


def _vowel_labels(tokens: TierTokens) -> frozenset[str]:
    """A tier of words or keywords, such as FLEECE, stands for their vowels."""
    content = tokens.role.content
    if content.kind != PHONES:
        return content.labels - content.pauses
    return (content.inventory.vowels or content.inventory.unknown) - content.pauses


def _times_at(selection: Selection, shares: Sequence[float]) -> Floats:
    return (selection.starts[:, None] + np.outer(selection.ends - selection.starts, shares)).ravel()
