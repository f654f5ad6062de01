"""Words in a figure that do not print over one another."""

from collections.abc import Mapping, Sequence
from itertools import product
from math import hypot
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import offset_copy

from .fonts import lettered, shortened

# Shifts in points that a label may take, the shortest first.
_SHIFTS = np.array(sorted(product(range(-72, 73, 4), repeat=2), key=lambda shift: hypot(*shift)), float)
_GAP = 1.0  # points between two labels
_FAR = 8.0  # points: from a label shifted so far, a line leads to its place


def keep_apart(axes: Sequence[Axes]) -> None:
    """Shift the texts in each axes until none lies on another."""
    for figure in {ax.get_figure(root=True) for ax in axes}:
        assert figure is not None
        figure.draw_without_rendering()
    for ax in axes:
        points = 72 / ax.figure.dpi
        frame, taken = points * np.array(ax.bbox.extents), np.empty((0, 2, 2))
        for text in [each for each in ax.texts if each.get_text() and type(each) is Text]:
            boxes = points * text.get_window_extent().get_points() + _SHIFTS[:, None]
            meets = (boxes[:, None, 0] < taken[:, 1] + _GAP) & (boxes[:, None, 1] > taken[:, 0] - _GAP)
            is_outside = ((boxes[:, 0] < frame[:2]) | (boxes[:, 1] > frame[2:])).any(axis=1)
            is_outside[0] = False
            best = (meets.all(axis=2).sum(axis=1) + is_outside).argmin()
            taken = np.concatenate([taken, boxes[best : best + 1]])
            _shift(ax, text, *_SHIFTS[best])


def _shift(ax: Axes, text: Text, right: float, up: float) -> None:
    text.set_transform(offset_copy(ax.transData, ax.get_figure(root=True), right, up, "points"))
    if np.hypot(right, up) >= _FAR:
        line = {"arrowstyle": "-", "color": text.get_color(), "linewidth": 0.8, "shrinkA": 6, "shrinkB": 0}
        ax.annotate("", text.get_position(), (right, up), textcoords="offset points", arrowprops=line)
        ax.plot(*text.get_position(), "o", color=text.get_color(), markersize=3.5, zorder=4)


def legend(ax: Axes, styles: Mapping[str, Any], title: str | None = None) -> None:
    """To the right of the axes. A style is a colour, or a colour and its dashes."""
    pairs = (each if isinstance(each, tuple) else (each, "-") for each in styles.values())
    handles = [Line2D([], [], color=colour, linestyle=dashes, linewidth=2) for colour, dashes in pairs]
    place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1, 1), "alignment": "left"}
    box = ax.legend(
        handles, [""] * len(handles), title=title, frameon=False, fontsize=9, title_fontsize=9, **place
    )
    for text, name in zip(box.get_texts(), styles, strict=True):
        words, font = lettered(shortened(name, 60))
        text.set(text=words, **font)
