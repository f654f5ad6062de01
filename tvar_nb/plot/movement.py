"""Movement of the vocal tract along a time axis. Only what lies within the axes' limits is drawn."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patheffects import withStroke

from ..support.arrays import Floats, Ints
from .colours import INK, MOVING, STEADY

_ARROW = 0.075  # Inches that an arrow needs.
_STEP = 120.0  # Hz between two lines, from which they are not joined
_TINT = 0.22


def path(ax: Axes, times: Floats, frequencies: Floats, starts: Floats, ends: Floats) -> None:
    """F1 and F2 (lines × two ends × two formants), standing out from `starts` to `ends`."""
    left, right = ax.get_xlim()
    shown = (times[:, 1] > left) & (times[:, 0] < right)
    times, frequencies = times[shown], frequencies[shown]
    if not len(times):
        return
    moments = np.arange(max(left, times[0, 0]), min(right, times[-1, 1]), (right - left) / 4000)
    values = np.column_stack(
        [np.interp(moments, times.ravel(), each.ravel()) for each in frequencies.transpose(2, 0, 1)]
    )
    values[np.searchsorted(times.ravel(), moments, "right") % 2 == 0] = np.nan
    values[1:][abs(np.diff(values, axis=0)) > _STEP] = np.nan
    moving = np.searchsorted(starts, moments, "right") > np.searchsorted(ends, moments)
    edge = [withStroke(linewidth=4.2, foreground="white")]
    style: dict[str, Any] = {"solid_capstyle": "butt", "linewidth": 2.4}
    first, _ = ax.plot(moments, values, color=STEADY, path_effects=edge, **style)
    first.set_label("F1 and F2")
    first, _ = ax.plot(moments, np.where(moving[:, None], values, np.nan), color=MOVING, **style)
    first.set_label("where the tract moves")


def stretches(ax: Axes, starts: Floats, ends: Floats, directions: Ints) -> None:
    """A box for each stretch, with arrows for F1 and F2 (stretches × 2: 1 up, -1 down, else none)."""
    left, right = ax.get_xlim()
    shown = np.flatnonzero((ends > left) & (starts < right))
    starts, ends = starts.clip(left, right), ends.clip(left, right)
    boxes = [[(starts[k], 0), (starts[k], 2), (ends[k], 2), (ends[k], 0)] for k in shown]
    ax.add_collection(
        PolyCollection(boxes, facecolor=(MOVING, _TINT), edgecolor=MOVING, linewidth=0.7), autolim=False
    )
    ax.set_ylim(0, 2)
    ax.set_yticks([0.5, 1.5], ["F1", "F2"])
    ax.tick_params(left=False)
    room = _ARROW * (right - left) * ax.figure.dpi / ax.bbox.width
    for k in shown[(ends - starts)[shown] >= room]:
        for row, direction in enumerate(directions[k]):
            if arrow := {1: "↑", -1: "↓"}.get(direction):
                ax.text(
                    (starts[k] + ends[k]) / 2, row + 0.5, arrow, color=INK, ha="center", va="center", size=12
                )
