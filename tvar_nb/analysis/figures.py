"""One figure of a recording and any results about it."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..audio.recording import Recording
from ..plot import colours, marks, signals
from ..textgrid.grid import TextGrid
from .drawable import Drawable
from .selection import time_range

LONGEST = 10.0  # Seconds shown unless more are asked for.
_RATE = 16000
_TOP = 5000.0
MOST_TIERS = 5


def shown_range(
    recording: Recording,
    results: Sequence[Drawable],
    from_time: float | None = None,
    to_time: float | None = None,
) -> tuple[float, float]:
    """The range asked for, or else the start of what was analysed."""
    start, end = time_range(recording, from_time, to_time)
    if results and from_time is None:
        first = float(results[0]._selection.starts[0])
        start = first if first < end else start
    if to_time is None:
        last = float(results[0]._selection.ends.max()) if results else end
        end = min(last if last > start else end, start + LONGEST)
    return start, end


def overview(
    recording: Recording,
    results: Sequence[Drawable],
    grid: TextGrid | None = None,
    figure: Figure | None = None,
) -> Figure:
    """The start of what was analysed; by default on a figure that pyplot does not know of."""
    figure = figure or Figure()
    draw_overview(figure, recording, results, grid, shown_range(recording, results))
    return figure


def draw_overview(
    figure: Figure,
    recording: Recording,
    results: Sequence[Drawable],
    grid: TextGrid | None,
    span: tuple[float, float],
) -> Axes:
    """Fill an empty figure, and return the axes that hold the first result."""
    glottal = [result for result in results if result._on_waveform]
    panels = [result for result in results if result._panel and result not in glottal[1:]]
    tiers = min(len(grid.tiers), MOST_TIERS) if grid else 0
    heights = [1.2, 2.2] + [1.1] * len(panels) + ([0.32 * tiers] if tiers else [])
    detail = glottal[0]._close_up(span) if glottal else None
    extra = [1.3] if detail else []
    figure.set_size_inches(10, sum(heights + extra) + 0.33 * len(heights + extra) + 0.8)
    figure.set_layout_engine("constrained")
    axes = list(figure.subplots(len(heights + extra), height_ratios=heights + extra))
    timeline = axes[: len(heights)]
    for ax in timeline[1:]:
        ax.sharex(timeline[0])
    for ax in timeline[:-1]:
        ax.tick_params(labelbottom=False)
    timeline[-1].set(xlim=span, xlabel="Time (s)")

    x, origin = recording.read(_RATE, start=span[0], end=span[1])
    top = min(_TOP, recording.sampling_frequency / 2)
    signals.waveform(axes[0], x, _RATE, origin)
    signals.spectrogram(axes[1], x, _RATE, origin, top)
    axes[0].set(ylabel="Amplitude", ymargin=0.15)
    axes[1].set(ylabel="Frequency (Hz)", ylim=(0, top))
    axes[0].set_title(_title(recording, span), loc="left", fontsize=11, parse_math=False)
    for result in results:
        result._draw(axes[0 if result in glottal else 1])
    for result, ax in zip(panels, axes[2:], strict=False):
        result._draw_panel(ax)
        ax.set_ylabel(result._panel or "")
    if grid and tiers:
        name_tiers(timeline[-1], grid)
        draw_tiers(timeline[-1], grid)
    for ax in timeline:
        marks.legend(ax)
    if detail:
        x, origin = recording.read(_RATE, start=detail[0], end=detail[1])
        axes[-1].set(xlim=detail, xlabel="Time (s)", ylabel="Close-up")
        signals.waveform(axes[-1], x, _RATE, origin)
        for result in glottal:
            result._draw(axes[-1])
        axes[0].axvspan(*detail, color=colours.HIGHLIGHT, alpha=0.5, linewidth=0, zorder=0)
        axes[-1].set_facecolor("#FDFBE0")
    figure.align_ylabels()
    return axes[0 if results and results[0] in glottal else 1]


def name_tiers(ax: Axes, grid: TextGrid) -> None:
    """Label the rows in which `draw_tiers` puts the first few tiers."""
    names = [tier.name if len(tier.name) <= 11 else tier.name[:10] + "…" for tier in grid.tiers[:MOST_TIERS]]
    ax.set_ylim(len(names), 0)
    ax.set_yticks(np.arange(len(names)) + 0.5, names, parse_math=False)
    ax.tick_params(left=False)
    for row in range(1, len(names)):
        ax.axhline(row, color="black", linewidth=0.6)


def draw_tiers(ax: Axes, grid: TextGrid) -> None:
    """Draw the first few tiers, within the axes' limits."""
    tiers = grid.tiers[:MOST_TIERS]
    for row, tier in enumerate(tiers):
        high = 1 - row / len(tiers)
        marks.tier(ax, tier.columns[0], tier.columns[-1], tier.labels, high - 1 / len(tiers), high)


def _title(recording: Recording, span: tuple[float, float]) -> str:
    which = f", channel {recording.channel}" if recording.n_channels > 1 else ""
    duration = recording.xmax - recording.xmin
    part = f" ({span[1] - span[0]:.3g} of {duration:.4g} s)" if span[1] - span[0] < 0.999 * duration else ""
    return recording.name + which + part
