"""The checks that the figures of a vowels table have in common."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ...support import checks
from ...support.errors import TvarError

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


def column_names(argument: str, value: Any) -> list[str]:
    """From one name, a list of them, or None."""
    return [] if value is None else [str(name) for name in checks.several(argument, value)]


def check_number(rows: pd.DataFrame, column: str, names: list[str], most: int, advice: str) -> None:
    """Refuse more values of `group` or `panel` than a figure can hold. They come from the columns `names`."""
    if (count := rows[column].nunique()) > most:
        what = "speakers" if names == ["speaker"] else f"values of {' and '.join(names)}"
        raise TvarError(
            f"The table has {count} {what}, and a figure holds {most}. Choose some of its rows, or {advice}."
        )


def given_axes(ax: Any, counts: set[int]) -> Any:
    """As a flat array, with one of these numbers of axes."""
    axes = np.array(ax, object).ravel()
    if not all(hasattr(each, "set_xlim") for each in axes):
        raise TvarError(f"ax must be matplotlib Axes, not {ax!r:.60}.")
    if len(axes) not in counts:
        raise TvarError(
            f"The figure needs {' or '.join(map(str, sorted(counts)))} axes, and ax has {len(axes)}. "
            "Give one for each panel, or draw all in one with panels=None."
        )
    return axes


def new_figure() -> Figure:
    """One that a notebook shows once."""
    from matplotlib import pyplot

    from ...plot.notebook import FigureShownOnce

    return pyplot.figure(FigureClass=FigureShownOnce)
