"""Movement of the vocal tract along a time axis. Only what lies within the axes' limits is drawn."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patheffects import withStroke

from ..support.arrays import Floats, Ints
from .colours import INK, MOVING, STEADY

_ARROW = 0.075  # Inches that an arrow needs.
_TINT = 0.22


def path(ax: Axes, times: Floats, values: Floats, starts: Floats, ends: Floats) -> None:
    """F1 and F2 (times × 2), standing out from `starts` to `ends`."""
    if np.isnan(values).all():
        return
    frames, edges = times, np.concatenate([starts, ends])
    times = np.union1d(frames, edges[(edges > frames[0]) & (edges < frames[-1])])
    values = np.column_stack([np.interp(times, frames, each) for each in values.T])
    moving = np.searchsorted(starts, times, "right") > np.searchsorted(ends, times)
    edge = [withStroke(linewidth=4.2, foreground="white")]
    style: dict[str, Any] = {"solid_capstyle": "butt", "linewidth": 2.4}
    first, _ = ax.plot(times, values, color=STEADY, path_effects=edge, **style)
    first.set_label("F1 and F2")
    first, _ = ax.plot(times, np.where(moving[:, None], values, np.nan), color=MOVING, **style)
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
