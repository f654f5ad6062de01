"""Marks, tracks and TextGrid tiers along a time axis. Only what lies within the axes' limits is drawn."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.text import Text

from ..support.arrays import Floats, true_runs
from .colours import FORMANT, GREY, INK
from .fonts import lettered, shortened, width

_LETTER = 0.075  # Inches that a letter of a label needs.


def visible(ax: Axes, times: Floats) -> slice:
    """The part of sorted `times` that the axes show, and one more on each side."""
    low, high = np.searchsorted(times, ax.get_xlim())
    return slice(max(low - 1, 0), high + 1)


def lines(ax: Axes, times: Floats, colour: str, low: float = 0, high: float = 1, **style: Any) -> None:
    """Vertical lines, from `low` to `high` as shares of the axes' height."""
    shown = times[visible(ax, times)]
    heights = np.tile([low, high, np.nan], len(shown))
    style = {"linewidth": 1.1, "solid_capstyle": "butt", **style}
    ax.add_artist(
        Line2D(np.repeat(shown, 3), heights, color=colour, transform=ax.get_xaxis_transform(), **style)
    )


def tracks(ax: Axes, times: Floats, values: Floats, lower: Floats, upper: Floats, **style: Any) -> None:
    """Lines (frames × tracks) inside their confidence bands."""
    part = visible(ax, times)
    times, gap = times[part], np.full((1, values.shape[1]), np.nan)
    bands = []
    for low, high in zip(lower[part].T, upper[part].T, strict=True):
        lows, highs = np.column_stack([times, low]), np.column_stack([times, high])
        for first, stop in true_runs(np.isfinite(low)):
            bands.append(np.concatenate([lows[first:stop], highs[first:stop][::-1]]))
    ax.add_collection(PolyCollection(bands, color=FORMANT, alpha=0.25, linewidth=0), autolim=False)
    joined = np.vstack([values[part], gap]).T.ravel()
    ax.plot(np.tile(np.append(times, np.nan), values.shape[1]), joined, color=FORMANT, linewidth=1.2, **style)


def tier(ax: Axes, starts: Floats, ends: Floats, labels: Sequence[str], low: float, high: float) -> None:
    """A tier between two heights, with those labels that there is room for. Points have `starts == ends`."""
    left, right = ax.get_xlim()
    shown = np.flatnonzero((ends >= left) & (starts <= right))
    points = np.array_equal(starts, ends)
    edges = np.unique(np.r_[starts[shown], ends[shown]])
    lines(ax, edges, GREY, low, low + (high - low) * (0.3 if points else 1), linewidth=0.8)
    letter = _LETTER * (right - left) * ax.figure.dpi / ax.bbox.width
    free = left
    for k in shown.tolist():
        start, end = max(starts[k], left), min(ends[k], right)
        text = " ".join(labels[k].split())
        room = 12 if points else int((end - start) / letter)
        text = shortened(text, room)
        middle, reach = (start + end) / 2, width(text) * letter / 2
        if text and middle - reach >= free:
            free = middle + reach
            height = low + (high - low) * (0.62 if points else 0.5)
            text, font = lettered(text)
            label = Text(middle, height, text, color=INK, ha="center", va="center", fontsize=9, **font)
            label.set_transform(ax.get_xaxis_transform())
            ax.add_artist(label)


def legend(ax: Axes, columns: int = 6) -> None:
    """A legend in one row above the axes, where it hides nothing."""
    handles, labels = ax.get_legend_handles_labels()
    if entries := dict(zip(labels, handles, strict=True)):  # Several tiers' marks share their entries.
        ax.legend(
            entries.values(),
            entries.keys(),
            loc="lower right",
            bbox_to_anchor=(1, 1),
            ncols=columns,
            frameon=False,
            fontsize=9,
            borderaxespad=0,
        )
