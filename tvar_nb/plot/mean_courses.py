"""Mean courses against the share of a token's duration."""

from matplotlib.axes import Axes

from ..support.arrays import Floats
from .fonts import lettered, shortened


def course(ax: Axes, shares: Floats, means: Floats, reach: Floats, colour: str, dashes: str) -> None:
    """A line in its band."""
    ax.fill_between(100 * shares, means - reach, means + reach, color=colour, alpha=0.18, linewidth=0)
    ax.plot(100 * shares, means, color=colour, linestyle=dashes, linewidth=2)


def frame(ax: Axes, measure: str, title: str, *, is_lowest: bool) -> None:
    """Name the axes."""
    text, font = lettered(shortened(title, 30))
    if title:
        ax.set_title(text, loc="left", weight="bold", **font)
    ax.set(xlim=(0, 100), ylabel=measure, xlabel="Time (% of the token)" * is_lowest)
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(color="0.92")
    ax.set_axisbelow(True)
