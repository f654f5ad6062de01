"""Formants as z-scores within each speaker (Lobanov 1971)."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from ..labels.alphabets import in_ipa
from ..labels.matching import plain

if TYPE_CHECKING:
    import pandas as pd

FEWEST_VOWELS = 3  # different ones, which can span a vowel space
_ANY_VOWEL = re.compile(r"(v|vowel)\d*", re.IGNORECASE)  # labels that do not say which vowel it is
_FORMANTS = ["F1", "F2"]


def has_enough_vowels(labels: pd.Series) -> bool:
    """Whether one speaker's tokens with these labels can show the size of the vowel space."""
    labels = labels.map(plain)
    is_unnamed = labels.map(_ANY_VOWEL.fullmatch).notna()
    return len(set(in_ipa(labels[~is_unnamed]).values())) + int(is_unnamed.sum()) >= FEWEST_VOWELS


def lobanov_scores(points: pd.DataFrame, reference: pd.DataFrame) -> pd.DataFrame:
    """F1 and F2 of the `points`, by the mean and deviation of their speaker's rows in the `reference`."""
    speakers = reference.groupby("speaker")[_FORMANTS]
    means, deviations = (
        each.reindex(points["speaker"]).to_numpy() for each in (speakers.mean(), speakers.std())
    )
    return (points[_FORMANTS] - means) / deviations
