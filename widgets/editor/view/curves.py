"""A panel for a curve of which the editor knows only what the catalogue says."""

from math import ceil

import numpy as np

from tvar_nb.analysis.declaration import Curve
from tvar_nb.plot import colours
from tvar_nb.support.arrays import Floats
from tvar_nb.support.spans import Span

from ...scene import Layer, Panel

_MOST_POINTS = 4000


def curve_panel(name: str, curve: Curve, points: tuple[Floats, Floats] | None, span: Span) -> Panel:
    """Its times and values within a span. Without any, as while they are worked out, the panel is empty."""
    times, values = points or (np.empty(0), np.empty(0))
    first, stop = np.searchsorted(times, span)
    shown = slice(max(first - 1, 0), stop + 1, ceil((stop - first + 2) / _MOST_POINTS))
    line = Layer(
        "line", times[shown], values[shown], colours.BLUE, readout=f"{curve.label} {{}} {curve.unit}"
    )
    return Panel(name, [line], _axis_range(values[shown]), ylabel=curve.axis_label, height=80)


def _axis_range(values: Floats) -> Span:
    known = values[np.isfinite(values)]
    low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 1.0)
    margin = 0.1 * (high - low) or 1.0
    return low - margin, high + margin
