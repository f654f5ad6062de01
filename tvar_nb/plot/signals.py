"""A signal as a waveform or a spectrogram. The cost depends on the picture's width, not on the length."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes

from ..core.arrays import Floats
from .colours import INK

_COLUMNS = 900
_DYNAMIC_RANGE = 55.0  # dB
_WINDOW = 0.008  # Seconds; a Hann window as sharp as Praat's broadband default.
_FFT = 256


def waveform(ax: Axes, x: Floats, rate: float, start: float, colour: str = INK, **style: Any) -> None:
    """Draw x, whose first sample is at `start` s; a long one as the band between its extremes."""
    step = len(x) // _COLUMNS
    if step < 3:
        ax.plot(start + np.arange(len(x)) / rate, x, color=colour, **{"linewidth": 0.8, **style})
        return
    edges = np.arange(0, len(x), step)
    low, high = np.minimum.reduceat(x, edges), np.maximum.reduceat(x, edges)
    times = start + (edges + step / 2) / rate
    ax.fill(np.r_[times, times[::-1]], np.r_[low, high[::-1]], color=colour, **{"linewidth": 0.3, **style})


def spectrogram(ax: Axes, x: Floats, rate: float, start: float, top: float) -> None:
    """Draw a broadband, pre-emphasised spectrogram from 0 to `top` Hz, paler than Praat's so marks show."""
    if len(x) < 2:
        return
    size = max(round(_WINDOW * rate), 4)
    columns = min(_COLUMNS, max(round(len(x) / rate / 0.0004), 2))
    centres = ((np.arange(columns) + 0.5) * len(x) / columns).astype(int)
    frames = np.diff(x[np.clip(centres[:, None] + np.arange(size + 1) - size // 2, 0, len(x) - 1)])
    length = max(_FFT, size)
    rows = min(int(top / rate * length) + 2, length // 2 + 1)
    level = 20 * np.log10(abs(np.fft.rfft(frames * np.hanning(size), length)[:, :rows]) + 1e-30)
    shade = np.clip(1 + (level - max(level.max(), -500)) / _DYNAMIC_RANGE, 0, 1)
    half = rate / length / 2
    extent = (start, start + len(x) / rate, -half, (2 * rows - 1) * half)
    pixels = colormaps["Greys"](0.8 * shade.T, bytes=True)
    ax.imshow(pixels, origin="lower", aspect="auto", extent=extent, interpolation="nearest")
