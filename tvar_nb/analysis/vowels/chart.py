"""The F1–F2 chart of a vowels table."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np

from ...labels.alphabets import in_ipa
from ...labels.decision_tiers import ACCEPT, EXCLUDE
from ...labels.matching import plain
from ...plot import colours
from ...speech.bark import hertz_to_bark
from ...support import checks
from ...support.arrays import Floats
from ...support.errors import TvarError
from ...support.wording import counted
from ..results.token_notes import BETWEEN, NARROW_BAND
from .saved_table import NUMBERS, TEXTS, read_vowels
from .table import token_numbers, without_narrow_band

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_PAGE, _MOST_PANELS = 12, 48  # speakers on a corpus run's page, and in any one figure
_MOVES = 0.8  # Bark between a vowel's mean start and end, from which it gets an arrow


def plot_vowels(table: Any, *, lobanov: bool = False, ipa: bool = True) -> Figure:
    """Draw the vowel chart, with a panel for each speaker.

    Each vowel's symbol stands at the mean of its tokens, which are taken at the share nearest their middle.
    Its ellipse holds about two thirds of them. An arrow runs through the means at all shares if the first
    and the last lie over 0.8 Bark and two standard errors apart. Tokens with a note are drawn as crosses,
    and count for nothing else, unless their `review` is "accept". Those with "exclude" are left out.

    Parameters
    ----------
    table : pandas.DataFrame or path
        A `vowels` table from `annotate` or from the `.sample()` of formant tracks; or the path of one as we,
        R or Excel have saved it, in text or in a workbook. It needs the columns label, F1 and F2, and may
        hold up to 48 speakers.
    lobanov : bool
        Draw the speaker's z-scores in place of hertz.
    ipa : bool
        Write the labels in IPA, which also joins labels that differ only in stress.

    Returns
    -------
    matplotlib.figure.Figure
        Its `.savefig("vowels.pdf")` writes it.

    Examples
    --------
    >>> speech = tv.synthesize("i e a o u ai")
    >>> table = tv.track_formants(speech).sample(speech.textgrid, "phones")
    >>> tv.plot_vowels(table).axes[0].get_xlabel()
    'F2 (Hz)'
    """
    from matplotlib import pyplot

    from ...plot.notebook import FigureShownOnce

    rows = _drawable(_as_table(table), checks.switch("lobanov", lobanov), checks.switch("ipa", ipa))
    if rows.empty:
        raise TvarError("The table has no row with both F1 and F2 to draw. Its column `note` may say why.")
    if (count := rows["speaker"].nunique()) > _MOST_PANELS:
        raise TvarError(
            f"The table has {count} speakers, and a figure holds {_MOST_PANELS}. Choose some of its rows, or "
            'draw all in one panel with table.assign(speaker="all") and lobanov=True.'
        )
    return _draw(pyplot.figure(FigureClass=FigureShownOnce), rows, "Lobanov" if lobanov else "Hz")


def chart_pages(table: pd.DataFrame) -> Iterator[Figure]:
    """Figures of a few speakers each, which pyplot does not know of."""
    from matplotlib.figure import Figure

    rows = _drawable(table, lobanov=False, ipa=True)
    for _, page in rows.groupby(rows.groupby("speaker").ngroup() // _PAGE):
        yield _draw(Figure(), page, "Hz")


def _as_table(table: Any) -> pd.DataFrame:
    import pandas as pd

    if isinstance(table, pd.DataFrame):
        ours = {name.casefold(): name for name in (*TEXTS, *NUMBERS) if name not in table}
        return table.rename(columns=lambda name: ours.get(str(name).strip().casefold(), name))
    if not (isinstance(table, str) or hasattr(table, "__fspath__")):
        raise TvarError(f"table must be a vowels table or its path, not {table!r:.60}. See tracks.sample().")
    return read_vowels(table)


def _drawable(table: pd.DataFrame, lobanov: bool, ipa: bool) -> pd.DataFrame:
    """The rows that have a place, in columns of our own. Those that the table lacks get plain values."""
    import pandas as pd

    y, x = ("F1_lobanov", "F2_lobanov") if lobanov else ("F1", "F2")
    if missing := [name for name in dict.fromkeys(["label", "F1", "F2", y, x]) if name not in table]:
        raise TvarError(
            f"The table has no column {', '.join(missing)}. Give the vowels table that --find formants "
            "writes with a tier."
        )
    table = table.reset_index(drop=True)
    texts = table.reindex(columns=["label", "speaker", "note", "review"]).astype(object).fillna("").map(plain)
    try:
        numbers = table.assign(y=table[y], x=table[x], share=table.get("share", 0.5))
        numbers = numbers[["F1", "F2", "y", "x", "share"]].astype(float)
    except ValueError as error:
        raise TvarError(f"The table's formants and shares must be numbers: {error}.") from None
    token = (
        token_numbers(table.drop(columns="label")) if "start" in table and "share" in table else table.index
    )
    rows = pd.concat([texts, numbers], axis=1).assign(token=token).dropna()
    rows = rows[rows["review"].str.lower() != EXCLUDE]
    rows = rows.assign(note=rows["note"].mask(rows["review"].str.lower() == ACCEPT, ""))
    is_narrow = rows["note"].str.startswith(NARROW_BAND) & ~rows["note"].str.contains(BETWEEN, regex=False)
    rows.loc[without_narrow_band(is_narrow | (rows["note"] == ""), rows["note"], rows["speaker"]), "note"] = (
        ""
    )
    if ipa:  # Speakers may be labelled in different alphabets.
        rows["label"] = rows.groupby("speaker")["label"].transform(lambda own: own.map(in_ipa(own)))
    return rows


def _draw(figure: Figure, rows: pd.DataFrame, unit: str) -> Figure:
    from ...plot import vowels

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
        sound, central = own["note"] == "", own["share"] == middle
        if not (sound & central).any():
            ax.update_datalim(own[["x", "y"]])
        for label, tokens in own[sound & central].groupby("label"):
            glide = _glide(own[sound & (own["label"] == label)])
            vowels.vowel(ax, str(label), tokens[["y", "x"]].to_numpy(), glide, colour_of[label])
        vowels.doubted(ax, own.loc[~sound & central, ["y", "x"]].to_numpy())
        count, doubted = counted((sound & central).sum(), "token"), (~sound & central).sum()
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
