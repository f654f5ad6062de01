"""Normalising a table that the user holds."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ...study import flag_rules
from ...study.normalising import (
    FEWEST_VOWELS,
    SCALES,
    as_points,
    formants_in,
    has_enough_vowels,
    needs_vowel_space,
    normalised_columns,
)
from ...study.rows import check_columns, plain_rows
from ...support import checks
from ...support.errors import TvarError, warn
from ...support.wording import listed
from .saved_table import as_table

if TYPE_CHECKING:
    import pandas as pd


def normalise(
    table: pd.DataFrame, method: str = "lobanov", *, reference: pd.DataFrame | None = None
) -> pd.DataFrame:
    """Make formants comparable between speakers, at points or as DCT terms.

    Excluded tokens, and silent, overlapped and such ones, get no values and count for nothing, unless they
    were accepted. A speaker with under three different vowels gets none either, except in Bark.

    Parameters
    ----------
    table : pandas.DataFrame
        From `measure_formants`, `measure_trajectories` or `annotate`, or your own with the columns label, F1
        and F2, and perhaps F3 and speaker.
    method : str
        - "lobanov": z-scores of each formant (Lobanov 1971).
        - "lobanov_means": the same among the vowels' means, so that a frequent vowel counts no more than a
          rare one (Brand and others 2021).
        - "nearey": the logarithm, less its mean over all the formants (Nearey 1978).
        - "delta_f": over the mean spacing of the formants (Johnson 2020).
        - "bark": the Bark scale (Traunmüller 1990).
    reference : pandas.DataFrame, optional
        The table that sets each speaker's scale, such as one of all their vowels. By default `table` itself.
        Of a table of DCT terms, each token's means count.

    Returns
    -------
    pandas.DataFrame
        A copy with columns such as F1_nearey, or F1_dct0_nearey and F1_dct0_nearey_error. Columns of those
        names are replaced.

    Examples
    --------
    >>> speech = tv.synthesize("i a u")
    >>> table = tv.normalise(tv.measure_formants(speech, speech.textgrid, "phones", shares=[0.5]), "delta_f")
    >>> table.F2_delta_f.round().tolist()
    [2.0, 1.0, 1.0]
    """
    method, own = checks.choice("method", method, SCALES), _checked("table", table)
    formants = formants_in(own)
    others = as_points(own if reference is None else _checked("reference", reference))
    check_columns(others, formants)
    rows, points = plain_rows(own, []), plain_rows(others, formants).assign(is_vowel=True)
    points = points[flag_rules.counts(points) & points[formants[:2]].notna().all(axis=1)]
    tokens = points.drop_duplicates("token").groupby("speaker")["label"]
    scored = [speaker for speaker, labels in tokens if has_enough_vowels(labels)]
    if needs_vowel_space(method) and (lacking := sorted(set(rows["speaker"]).difference(scored))):
        warn(
            f"The columns of {method!r} are empty for {listed(map(repr, lacking))}: it needs at least "
            f"{FEWEST_VOWELS} different vowels of each speaker that count. Give a table of all their vowels "
            "as reference=."
        )
    columns = normalised_columns(
        own.assign(speaker=rows["speaker"]), points[points["speaker"].isin(scored)], method
    )
    is_usable = flag_rules.is_usable(rows).to_numpy(bool)
    return table.assign(**{name: np.where(is_usable, values, np.nan) for name, values in columns.items()})


def _checked(name: str, table: Any) -> pd.DataFrame:
    import pandas as pd

    if not isinstance(table, pd.DataFrame):
        raise TvarError(
            f"{name} must be a pandas DataFrame, not {table!r:.60}. To read one of our tables, use "
            'pandas.read_csv(path, sep="\\t").'
        )
    table = as_table(table, [], []).reset_index(drop=True)
    check_columns(table, ["label", *({"F1", "F2"} - set(formants_in(table)))])
    plain_rows(table, [each for each in formants_in(table) if each in table])  # It refuses what is no number.
    return table
