"""What each experiment hands in, and the drawing that several share."""

from dataclasses import dataclass, field
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..core.roc import Roc
from ..plot import curves


@dataclass
class Sheet:
    """A caption with a figure, a table of measurements (its first row the heading), or both."""

    caption: str
    figure: Figure | None = None
    table: list[list[str]] = field(default_factory=list)


def panels(layout: str, height: float, **options: Any) -> tuple[Figure, dict[Any, Axes]]:
    """A figure with axes named by letters, as in matplotlib's ``subplot_mosaic``."""
    figure = Figure((10, height), layout="constrained")
    return figure, figure.subplot_mosaic(layout, **options)


def compare(ax: Axes, results: dict[str, Roc], title: str) -> list[str]:
    """Draw several ROC curves, and give their power at 5 %."""
    curves.roc_axes(ax)
    for name, result in results.items():
        curves.roc(ax, result.false_alarm, result.detection, result.lower, result.upper, label=name)
    ax.set_title(title)
    ax.legend(loc="lower right")
    return [f"{result.power(0.05):.2f}" for result in results.values()]
