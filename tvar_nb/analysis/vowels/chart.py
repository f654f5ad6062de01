"""The chart of a vowels table, which may come from a file."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...study.chart import draw_chart, drawable_rows
from ...support import checks
from ...support.errors import TvarError
from .saved_table import NUMBERS, TEXTS, read_vowels

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_MOST_PANELS = 48  # speakers in one figure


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

    rows = drawable_rows(_as_table(table), checks.switch("lobanov", lobanov), checks.switch("ipa", ipa))
    if rows.empty:
        raise TvarError("The table has no row with both F1 and F2 to draw. Its column `note` may say why.")
    if (count := rows["speaker"].nunique()) > _MOST_PANELS:
        raise TvarError(
            f"The table has {count} speakers, and a figure holds {_MOST_PANELS}. Choose some of its rows, or "
            'draw all in one panel with table.assign(speaker="all") and lobanov=True.'
        )
    return draw_chart(pyplot.figure(FigureClass=FigureShownOnce), rows, "Lobanov" if lobanov else "Hz")


def _as_table(table: Any) -> pd.DataFrame:
    import pandas as pd

    if isinstance(table, pd.DataFrame):
        ours = {name.casefold(): name for name in (*TEXTS, *NUMBERS) if name not in table}
        return table.rename(columns=lambda name: ours.get(str(name).strip().casefold(), name))
    if not (isinstance(table, str) or hasattr(table, "__fspath__")):
        raise TvarError(f"table must be a vowels table or its path, not {table!r:.60}. See tracks.sample().")
    return read_vowels(table)
