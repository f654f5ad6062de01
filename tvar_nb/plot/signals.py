"""A signal as a waveform or a spectrogram. The cost depends on the picture's width, not on the length."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from scipy.fft import rfft

from ..support.arrays import Floats
from .colours import INK

_COLUMNS = 800
_DYNAMIC_RANGE = 55.0  # dB
_WINDOW = 0.0055  # Seconds; a Hann window as sharp as Praat's broadband default.
_FFT = 256
_GREYS = np.array([[255 - 200 * (k / 255) ** 1.5] * 3 + [255] for k in range(256)], np.uint8).view(np.uint32)[
    :, 0
]


def waveform(ax: Axes, x: Floats, rate: float, start: float, colour: str = INK) -> None:
    """Draw x, whose first sample is at `start` s; a long one as the band between its extremes."""
    step = len(x) // _COLUMNS
    if step < 3:
        ax.plot(start + np.arange(len(x)) / rate, x, color=colour, linewidth=0.8)
        return
    edges = np.arange(0, len(x), step)
    low, high = np.minimum.reduceat(x, edges), np.maximum.reduceat(x, edges)
    times = start + (edges + step / 2) / rate
    outline = np.c_[np.r_[times, times[::-1]], np.r_[low, high[::-1]]]
    ax.add_collection(PolyCollection([outline], color=colour, linewidth=0.4))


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
    spectra = rfft((frames * np.hanning(size)).astype(np.float32), length)[:, :rows]
    level = 20 * np.log10(abs(spectra) + np.float32(1e-30))
    half = rate / length / 2
    extent = (start, start + len(x) / rate, -half, (2 * rows - 1) * half)
    shade = 1 + (level.T - max(level.max(), -500)) / _DYNAMIC_RANGE
    pixels = _GREYS[(255 * shade.clip(0, 1)).astype(np.uint8, order="C")][..., None].view(np.uint8)
    ax.imshow(pixels, origin="lower", aspect="auto", extent=extent, interpolation="nearest")
