"""The F1–F2 chart of a vowels table."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np

from ..labels.alphabets import in_ipa
from ..labels.decision_tiers import ACCEPT, EXCLUDE
from ..labels.matching import plain
from ..plot import colours
from ..speech.bark import hertz_to_bark
from ..support.arrays import Floats
from ..support.errors import TvarError
from ..support.wording import counted
from .flag_rules import without_narrow_band
from .flags import COPY, NARROW_BAND, TO_CHECK, has_flag
from .old_tables import with_token_and_flags

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_PAGE = 12  # speakers on a corpus run's page
_MOVES = 0.8  # Bark between a vowel's mean start and end, from which it gets an arrow


def chart_pages(table: pd.DataFrame) -> Iterator[Figure]:
    """Figures of a few speakers each, which pyplot does not know of."""
    from matplotlib.figure import Figure

    rows = drawable_rows(table, lobanov=False, ipa=True)
    for _, page in rows.groupby(rows.groupby("speaker").ngroup() // _PAGE):
        yield draw_chart(Figure(), page, "Hz")


def drawable_rows(table: pd.DataFrame, lobanov: bool, ipa: bool) -> pd.DataFrame:
    """The rows that have a place, in columns of our own. Those that the table lacks get plain values."""
    import pandas as pd

    y, x = ("F1_lobanov", "F2_lobanov") if lobanov else ("F1", "F2")
    if missing := [name for name in dict.fromkeys(["label", "F1", "F2", y, x]) if name not in table]:
        raise TvarError(
            f"The table has no column {', '.join(missing)}. Give the vowels table that --find formants "
            "writes with a tier."
        )
    table = table.reset_index(drop=True)
    try:
        numbers = table.assign(y=table[y], x=table[x], share=table.get("share", 0.5))
        numbers = numbers[["F1", "F2", "y", "x", "share"]].astype(float)
        table = with_token_and_flags(
            table.astype({name: float for name in ("start", "end") if name in table})
        )
    except ValueError as error:
        raise TvarError(f"The table's formants, shares and times must be numbers: {error}.") from None
    names = ["token", "label", "speaker", "flags", "note", "review"]
    texts = table.reindex(columns=names).astype(object).fillna("").map(plain)
    rows = pd.concat([texts, numbers], axis=1).dropna()
    rows = rows[rows["review"].str.lower() != EXCLUDE]
    rows = rows.assign(counts=_counts(rows))
    if ipa:  # Speakers may be labelled in different alphabets.
        rows["label"] = rows.groupby("speaker")["label"].transform(lambda own: own.map(in_ipa(own)))
    return rows


def _counts(rows: pd.DataFrame) -> pd.Series:
    """Those that have no note or were accepted. A user may have written a note, or removed ours."""
    is_plain = (rows["note"] == "") | (rows["review"].str.lower() == ACCEPT)
    is_only_narrow = has_flag(rows["flags"], NARROW_BAND) & ~has_flag(rows["flags"], COPY, *TO_CHECK)
    return is_plain | without_narrow_band(is_plain | is_only_narrow, rows)


def draw_chart(figure: Figure, rows: pd.DataFrame, unit: str) -> Figure:
    """A panel for each speaker of the `drawable_rows`."""
    from ..plot import vowels

    speakers, shares = rows.groupby("speaker"), rows["share"].unique()
    middle = shares[abs(shares - 0.5).argmin()]
    columns = min(len(speakers), max(3, round(len(speakers) ** 0.5)))
    lines = -(-len(speakers) // columns)
    figure.set_size_inches(0.8 + 5.2 * columns, 0.6 + 4.3 * lines)
    figure.set_layout_engine("constrained")
    # Neighbours in the chart get different colours.
    around = rows.groupby("label")["F1"].mean().sort_values().index
    colour_of = dict(zip(around, cycle((*colours.SERIES, colours.INK))))
    for number, (speaker, own) in enumerate(speakers, 1):
        first = figure.axes[0] if figure.axes else None
        ax = figure.add_subplot(lines, columns, number, sharex=first, sharey=first)
        counts, central = own["counts"], own["share"] == middle
        if not (counts & central).any():
            ax.update_datalim(own[["x", "y"]])
        for label, tokens in own[counts & central].groupby("label"):
            glide = _glide(own[counts & (own["label"] == label)])
            vowels.vowel(ax, str(label), tokens[["y", "x"]].to_numpy(), glide, colour_of[label])
        vowels.doubted(ax, own.loc[~counts & central, ["y", "x"]].to_numpy())
        count, doubted = counted((counts & central).sum(), "token"), (~counts & central).sum()
        count += f", and {doubted} × to check" if doubted else ""
        vowels.frame(ax, str(speaker), count, unit)
    return figure


def _glide(rows: pd.DataFrame) -> Floats | None:
    """The mean at each share, if the vowel moves."""
    ends = [
        rows[rows["share"] == share].groupby("token")[["F1", "F2"]].mean()
        for share in rows["share"].agg(["min", "max"])
    ]
    moves = (ends[1].apply(hertz_to_bark) - ends[0].apply(hertz_to_bark)).dropna()
    if not np.hypot(*moves.mean()) > max(_MOVES, 2 * np.hypot(*moves.sem().fillna(0))):
        return None
    return rows.groupby("share")[["y", "x"]].mean().to_numpy()
