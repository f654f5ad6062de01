"""The chart of a vowels table, which may come from a file."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, cast

from ...study.chart import HERTZ, chart_axes, draw_chart
from ...study.normalising import SCALES
from ...study.rows import check_columns, drawable_rows
from ...support import checks
from ...support.errors import TvarError
from ..docstrings import shared_parameters
from .figure_arguments import check_number, column_names, given_axes, new_figure
from .saved_table import as_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_PANELS, _MOST_GROUPS = 48, 7


@shared_parameters
def plot_vowels(
    table: Any,
    *,
    lobanov: bool = False,
    ipa: bool = True,
    by: str | list[str] | None = None,
    panels: str | list[str] | None = "speaker",
    normalised: str | None = None,
    ax: Any = None,
) -> Figure:
    """Draw the vowel chart, with a panel for each speaker or with speakers pooled.

    Each vowel's symbol stands at the mean of its speakers' means, at the share nearest the middle.
    Its ellipse holds about two thirds of them. An arrow runs through the means at all shares if the first
    and the last lie over 0.8 Bark and two standard errors apart. Tokens with a note are drawn as crosses,
    and count for nothing else, unless their `review` is "accept". Those with "exclude" are left out.

    Parameters
    ----------
    $vowels_table
    lobanov : bool
        Draw the speaker's z-scores in place of hertz.
    ipa : bool
        Write the labels in IPA, which also joins labels that differ only in stress.
    by : str or list of str, optional
        Columns whose values get a colour each, such as "age".
    panels : str, list of str or None
        Columns whose values get a panel each. With None, all speakers are pooled in one.
    normalised : str, optional
        Draw the columns of this method of `normalise`, such as "nearey".
    ax : matplotlib.axes.Axes or a list of them, optional
        Draw onto these, one for each panel. By default a new figure is made.

    Returns
    -------
    matplotlib.figure.Figure
        Its `.savefig("vowels.pdf")` writes it, also as SVG or PNG.

    Examples
    --------
    >>> speech = tv.synthesize("i e a o u ai")
    >>> table = tv.measure_formants(speech, speech.textgrid, "phones")
    >>> tv.plot_vowels(table).axes[0].get_xlabel()
    'F2 (Hz)'
    """
    if checks.switch("lobanov", lobanov) and normalised not in (None, "lobanov"):
        raise TvarError(f"lobanov=True and normalised={normalised!r} ask for two scales. Give only one.")
    method = "lobanov" if lobanov else normalised and checks.choice("normalised", normalised, SCALES)
    measures = [f"{name}_{method}" if method else name for name in HERTZ]
    groups, panels = column_names("by", by), column_names("panels", panels)
    table = as_table(table, measures, [*groups, *panels])
    check_columns(table, ["label", *HERTZ, *measures])
    rows = drawable_rows(table, [*HERTZ, *measures], groups, panels, ipa=checks.switch("ipa", ipa))
    if rows.empty:
        raise TvarError("The table has no row with both F1 and F2 to draw. Its column `note` may say why.")
    check_number(rows, "panel", panels, _MOST_PANELS, "pool them with panels=None and lobanov=True")
    check_number(rows, "group", groups, _MOST_GROUPS, "give that column as panels")
    count = rows["panel"].nunique()
    axes = chart_axes(new_figure(), count) if ax is None else list(given_axes(ax, {count}))
    draw_chart(axes, rows, measures)
    return cast("Figure", axes[0].get_figure(root=True))
