"""One figure of a recording and any results about it."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...audio.recording import Recording
from ...plot import colours, marks, signals
from ...plot.fonts import lettered, shortened
from ...textgrid.grid import TextGrid
from ..inputs.selection import time_range
from .drawable import Drawable

LONGEST = 10.0  # Seconds shown unless more are asked for ...
LONGEST_WITH_STRIP = 5.0  # ... and where there must be room for each stretch's arrows.
_RATE = 16000
_TOP, _TALK_TOP = 5000.0, 4000.0  # Hz
MOST_TIERS = 5


def shown_range(
    recording: Recording,
    results: Sequence[Drawable],
    from_time: float | None = None,
    to_time: float | None = None,
) -> tuple[float, float]:
    """The range asked for, or else the start of what was analysed."""
    start, end = time_range(recording, from_time, to_time)
    extents = [result._selection.extent for result in results if len(result._selection.starts)]
    first, last = (np.min(extents), np.max(extents)) if extents else (start, end)
    if from_time is None and first < end:
        start = first
    if to_time is None:
        longest = LONGEST_WITH_STRIP if any(result._strip for result in results) else LONGEST
        end = min(last if last > start else end, start + longest)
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
    """Fill an empty figure, and return the axes that hold the first result.

    With a result that has a strip, the picture is one for a talk: it leaves out the evidence behind
    marks, and marks too dense to tell apart.
    """
    strips = [result for result in results if result._strip]
    if strips:
        analysed = [result for result in results if result._strip or len(result._selection.starts)]
        results = [result for result in analysed if result._strip or result._can_accompany(span)]
    on_waveform = [result for result in results if result._on_waveform]
    panels = (
        [] if strips else [result for result in results if result._panel and result not in on_waveform[1:]]
    )
    detail = on_waveform[0]._close_up(span) if on_waveform and not strips else None
    tiers = min(len(grid.tiers), MOST_TIERS) if grid else 0
    heights = [0.9, 3.4] if strips else [1.2, 2.2]
    heights += [0.55] * len(strips) + [1.1] * len(panels) + ([0.32 * tiers] if tiers else [])
    count, heights = len(heights), heights + ([1.3] if detail else [])
    figure.set_size_inches(
        12 if strips else 10, sum(heights) + (0.1 if strips else 0.33) * len(heights) + 0.8
    )
    figure.set_layout_engine("constrained")
    axes = list(figure.subplots(len(heights), height_ratios=heights))
    timeline = axes[:count]
    for ax in timeline[1:]:
        ax.sharex(timeline[0])
    for ax in timeline[:-1]:
        ax.tick_params(labelbottom=False)
    timeline[-1].set(xlim=span, xlabel="Time (s)")

    _draw_sound(axes[0], axes[1], recording, span, _TALK_TOP if strips else _TOP)
    for result in results:
        result._draw(axes[0 if result._on_waveform else 1])
    for result, ax in zip(strips, axes[2:], strict=False):
        result._draw_strip(ax)
        whose = f"\n{shortened(result._selection.tier, 11)}" if len(strips) > 1 else ""
        name, font = lettered(f"{result._strip}{whose}")
        ax.set_ylabel(name, rotation=0, ha="right", va="center", **font)
    for result, ax in zip(panels, axes[2:], strict=False):
        result._draw_panel(ax)
        ax.set_ylabel(result._panel or "")
    if grid and tiers:
        name_tiers(timeline[-1], grid)
        draw_tiers(timeline[-1], grid)
    for ax in timeline:
        marks.legend(ax)
    if detail:
        _draw_close_up(axes[-1], recording, on_waveform, detail)
        axes[0].axvspan(*detail, color=colours.HIGHLIGHT, alpha=0.5, linewidth=0, zorder=0)
    if not strips:
        figure.align_ylabels()
    return axes[0 if results and results[0]._on_waveform else 1]


def _draw_sound(
    wave: Axes, spectrum: Axes, recording: Recording, span: tuple[float, float], top: float
) -> None:
    x, origin = recording.read(_RATE, start=span[0], end=span[1])
    top = min(top, recording.sampling_frequency / 2)
    signals.waveform(wave, x, _RATE, origin)
    signals.spectrogram(spectrum, x, _RATE, origin, top)
    wave.set(ylabel="Amplitude", ymargin=0.15)
    spectrum.set(ylabel="Frequency (Hz)", ylim=(0, top))
    title, font = lettered(_title(recording, span))
    wave.set_title(title, loc="left", fontsize=11, **font)


def _draw_close_up(
    ax: Axes, recording: Recording, results: Sequence[Drawable], span: tuple[float, float]
) -> None:
    x, origin = recording.read(_RATE, start=span[0], end=span[1])
    ax.set(xlim=span, xlabel="Time (s)", ylabel="Close-up", facecolor="#FDFBE0")
    signals.waveform(ax, x, _RATE, origin)
    for result in results:
        result._draw(ax)


def name_tiers(ax: Axes, grid: TextGrid) -> None:
    """Label the rows in which `draw_tiers` puts the first few tiers."""
    names = [lettered(shortened(tier.name, 11)) for tier in grid.tiers[:MOST_TIERS]]
    ax.set_ylim(len(names), 0)
    ax.set_yticks(np.arange(len(names)) + 0.5, [text for text, _ in names])
    for label, (_, font) in zip(ax.get_yticklabels(), names, strict=True):
        label.set(**font)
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
