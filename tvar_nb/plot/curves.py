"""Curves of statistics and of fitted models."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from ..support.arrays import Complexes, Floats
from .colours import GREY


def roc(ax: Axes, false_alarm: Floats, detection: Floats, lower: Floats, upper: Floats, **style: Any) -> None:
    """A receiver operating characteristic inside its confidence band."""
    (line,) = ax.plot(false_alarm, detection, **style)
    ax.fill_between(false_alarm, lower, upper, color=line.get_color(), alpha=0.18, linewidth=0)


def roc_axes(ax: Axes) -> None:
    """The frame of a receiver operating characteristic, with the line of chance."""
    ax.plot([0, 1], [0, 1], ":", color=GREY, linewidth=0.8)
    ax.set(xlim=(0, 1), ylim=(0, 1.02), xlabel="False alarm rate", ylabel="Detection rate")


def histogram(ax: Axes, values: Floats, top: float, colour: str, label: str | None = None) -> None:
    """The density of the values from 0 to `top`."""
    counts, edges = np.histogram(values, 40, (0, top))
    outline = np.r_[0, np.repeat(counts / (len(values) * edges[1]), 2), 0]
    corners = [np.c_[np.repeat(edges, 2), outline]]
    ax.add_collection(PolyCollection(corners, facecolor=(colour, 0.18), edgecolor=colour, label=label))


def pole_axes(ax: Axes) -> None:
    """The upper half of the unit circle."""
    angle = np.linspace(0, np.pi, 100)
    ax.plot(np.cos(angle), np.sin(angle), color=GREY, linewidth=0.8)
    ax.set(
        xlim=(-1.15, 1.15), ylim=(-0.08, 1.15), xlabel="Real part", ylabel="Imaginary part", aspect="equal"
    )


def pole_paths(ax: Axes, poles: Complexes, **style: Any) -> None:
    """Poles (samples × p) in the upper half plane, from purple at the start to yellow at the end."""
    time = np.broadcast_to(np.linspace(0, 1, len(poles))[:, None], poles.shape)
    upper = poles.imag >= 0
    ax.scatter(poles[upper].real, poles[upper].imag, 8, time[upper], cmap="viridis", linewidths=0, **style)
