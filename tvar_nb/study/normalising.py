"""Formants made comparable between speakers, at points and as DCT terms."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from ..labels.alphabets import in_ipa
from ..labels.matching import plain
from ..speech.bark import hertz_to_bark
from ..speech.courses.cosines import TERMS, terms_of, values_of
from ..support.arrays import Floats

if TYPE_CHECKING:
    import pandas as pd

FEWEST_VOWELS = 3  # different ones, which can span a vowel space
FORMANTS = ("F1", "F2", "F3")
_ANY_VOWEL = re.compile(r"(v|vowel)\d*", re.IGNORECASE)  # labels that do not say which vowel it is

Scale = Callable[[Floats], Floats]  # of values in Hz, with the formants along the last axis


def has_enough_vowels(labels: pd.Series) -> bool:
    """Whether one speaker's tokens with these labels can show the size of the vowel space."""
    labels = labels.map(plain)
    is_unnamed = labels.map(_ANY_VOWEL.fullmatch).notna()
    return len(set(in_ipa(labels[~is_unnamed]).values())) + int(is_unnamed.sum()) >= FEWEST_VOWELS


def _lobanov(formants: pd.DataFrame, labels: pd.Series) -> Scale:
    """Z-scores (Lobanov 1971)."""
    means, deviations = formants.mean().to_numpy(), formants.std().replace(0, np.nan).to_numpy()
    return lambda hertz: (hertz - means) / deviations


def _lobanov_means(formants: pd.DataFrame, labels: pd.Series) -> Scale:
    """Z-scores among the vowels' means, however many tokens each has (Brand and others 2021)."""
    labels = labels.map(plain)
    is_unnamed = labels.map(_ANY_VOWEL.fullmatch).notna()
    vowels = labels.map(in_ipa(labels[~is_unnamed])).fillna(labels)
    return _lobanov(formants.groupby(vowels).mean(), labels)


def _nearey(formants: pd.DataFrame, labels: pd.Series) -> Scale:
    """Logarithms, less their mean over all formants (Nearey 1978)."""
    mean = formants.apply(np.log).mean().mean(skipna=False)
    return lambda hertz: np.log(hertz.clip(1)) - mean


def _delta_f(formants: pd.DataFrame, labels: pd.Series) -> Scale:
    """In units of the mean spacing of the formants, as in a plain tube (Johnson 2020)."""
    spacing = (formants.mean() / [int(name[1]) - 0.5 for name in formants]).mean(skipna=False)
    return lambda hertz: hertz / spacing


def _bark(formants: pd.DataFrame, labels: pd.Series) -> Scale:
    """The same scale for every speaker (Traunmüller 1990)."""
    return hertz_to_bark


SCALES = {
    "lobanov": _lobanov,
    "lobanov_means": _lobanov_means,
    "nearey": _nearey,
    "delta_f": _delta_f,
    "bark": _bark,
}


_UNITS = {
    "": "Hz",
    "lobanov": "Lobanov",
    "lobanov_means": "Lobanov, by vowel means",
    "nearey": "Nearey",
    "delta_f": "ΔF",
    "bark": "Bark",
}


def unit_of(column: str) -> str:
    """Such as "Hz" for F1 and "Nearey" for F1_nearey; empty for a column that is no formant."""
    formant, _, method = column.partition("_")
    return _UNITS.get(method, "") if formant in (*FORMANTS, "F4") else ""


def needs_vowel_space(method: str) -> bool:
    """Whether it rests on the speaker's other vowels."""
    return method != "bark"


def term_names(formant: str) -> list[str]:
    """The columns of its DCT terms."""
    return [f"{formant}_dct{k}" for k in range(TERMS)]


def formants_in(table: pd.DataFrame) -> list[str]:
    """Those that it has, at points or as DCT terms."""
    return [name for name in FORMANTS if name in table or set(term_names(name)) <= set(table)]


def as_points(table: pd.DataFrame) -> pd.DataFrame:
    """With each token's means as its formants, if it has only their DCT terms."""
    return table.assign(
        **{name: np.sqrt(2) * table[f"{name}_dct0"] for name in formants_in(table) if name not in table}
    )


def normalised_columns(table: pd.DataFrame, reference: pd.DataFrame, method: str) -> dict[str, Floats]:
    """By name, for the table's points and DCT terms. `reference` has the points that set each scale.

    They are NaN for a speaker who has none there.
    """
    formants, columns = formants_in(table), dict[str, Floats]()
    references = reference.groupby("speaker").indices
    for speaker, rows in table.groupby("speaker").indices.items():
        own = reference.iloc[references.get(speaker, [])]
        scale = SCALES[method](own[formants].astype(float), own["label"].astype(object))
        for name, values in _scaled(table.iloc[rows], formants, scale, method).items():
            columns.setdefault(name, np.full(len(table), np.nan))[rows] = values
    return columns or _scaled(table, formants, hertz_to_bark, method)


def _scaled(rows: pd.DataFrame, formants: list[str], scale: Scale, method: str) -> dict[str, Any]:
    if set(formants) <= set(rows):
        return {
            f"{name}_{method}": each
            for name, each in zip(formants, scale(rows[formants].to_numpy(float)).T, strict=True)
        }
    # Not every scale is linear, so the course is put together, scaled and taken apart again.
    courses = values_of(
        np.stack([rows[term_names(name)].to_numpy(float) for name in formants], axis=2), axis=1
    )
    terms, means = terms_of(scale(courses), axis=1), courses.mean(axis=1)
    slopes, columns = scale(means + 0.5) - scale(means - 0.5), {}
    for column, formant in enumerate(formants):
        for k, name in enumerate(term_names(formant)):
            columns[f"{name}_{method}"] = terms[:, k, column]
            if f"{name}_error" in rows:
                columns[f"{name}_{method}_error"] = rows[f"{name}_error"].to_numpy(float) * slopes[:, column]
    return columns
