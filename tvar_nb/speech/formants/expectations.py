"""Where a fitted network expects each formant, from the pattern of all poles around a moment.

A room or a microphone adds poles of its own and hides others, which no rule about one pole can tell.
Frequencies are those of the standard speaker. ``fitting.py`` fits the network.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...support.arrays import Floats, Ints
from ..perceptron import read_perceptron, respond
from .poles import Frames, Poles

NETWORK = Path(__file__).with_name("expectations.npz")
CELL = 0.02  # seconds whose frames are judged together
CONTEXT = 2.5  # cells: the standard deviation of the wider view
INPUT_BINS, KNEE, TOP = 40, 900.0, 5000.0  # Bins are even in hertz below the knee, and in octaves above it.
BINS = 40  # of each formant's chances, evenly over its range
LOWEST, HIGHEST = np.array([[150.0, 500.0, 1300.0, 2400.0], [1200.0, 3000.0, 3900.0, 4800.0]])
WIDTHS = (HIGHEST - LOWEST) / (BINS - 1)


class Expectations(NamedTuple):
    """The chance of each formant in each of its bins."""

    chances: Floats
    """Cells × formants × bins."""
    frames_per_cell: int

    def at(self, frequencies: Floats) -> Floats:
        """The chances at `frequencies` (frames × formants or 1 × any), as frames × formants × any."""
        places = np.nan_to_num((frequencies - LOWEST[:, None]) / WIDTHS[:, None], nan=-1).astype(np.float32)
        inside = (places >= 0) & (places < BINS - 1)
        bins = (inside * places).astype(np.intp)
        rows = np.arange(len(places))[:, None] // self.frames_per_cell * len(WIDTHS) + np.arange(len(WIDTHS))
        below, above = (self.chances.take(rows[:, :, None] * BINS + bins + step) for step in (0, 1))
        return inside * (below + (places - bins) * (above - below))

    def centred_on(self, known: Mapping[int, Poles]) -> "Expectations":
        """With some formants, by their column, expected only near these poles."""
        chances = self.chances.copy()
        for column, poles in known.items():
            places = (poles.frequencies[:: self.frames_per_cell] - LOWEST[column]) / WIDTHS[column]
            near = np.exp(-((np.arange(BINS) - places.clip(0, BINS - 1)) ** 2) / 2)
            chances[:, column] = near / near.sum(axis=1, keepdims=True)
        return self._replace(chances=chances)


def expect(frames: Frames, trust: Floats, frame_step: float) -> Expectations:
    """`trust` says how much each frame counts, and `frame_step` is in seconds."""
    size = round(CELL / frame_step)
    logits = respond(read_perceptron(NETWORK), pattern(frames, trust, size))
    odds = np.exp(logits.reshape(len(logits), len(WIDTHS), BINS).clip(-30, 30))
    return Expectations(odds / odds.sum(axis=2, keepdims=True), size)


def pattern(frames: Frames, trust: Floats, size: int) -> Floats:
    """The network's inputs for each cell of `size` frames: both models' poles, also in a wider view."""
    from scipy.ndimage import gaussian_filter1d

    cells = np.arange(len(trust)) // size
    weights = np.bincount(cells, trust)[:, None] + 1e-9
    sums = [_spread_over_bins(poles, trust, cells) for poles in frames.poles]
    sums.append(
        np.column_stack([np.bincount(cells, trust * each) for each in (frames.decay.clip(0, 1), trust)])
    )
    near = np.hstack([*sums, weights]).astype(np.float32)
    wide = gaussian_filter1d(
        np.hstack([sums[0] + sums[1], sums[2], weights]).astype(np.float32), CONTEXT, 0, truncate=2.5
    )
    return np.sqrt(np.hstack([near[:, :-1] / near[:, -1:], wide[:, :-1] / wide[:, -1:]]))


def _spread_over_bins(poles: Poles, trust: Floats, cells: Ints) -> Floats:
    """Each pole counts by its sharpness, in the two bins beside it."""
    places = np.log1p(np.nan_to_num(poles.frequencies) / KNEE) * ((INPUT_BINS - 1.001) / np.log1p(TOP / KNEE))
    sizes = trust[:, None] * np.nan_to_num(1 / (1 + poles.bandwidths / 150) ** 2)
    bins = places.astype(np.intp)
    upper, count = sizes * (places - bins), (cells[-1] + 1) * INPUT_BINS
    bins += INPUT_BINS * cells[:, None]
    sums = np.bincount(bins.ravel(), (sizes - upper).ravel(), count) + np.bincount(
        bins.ravel() + 1, upper.ravel(), count
    )
    return sums.reshape(-1, INPUT_BINS)
