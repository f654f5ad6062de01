"""A small convolutional network that tells, from features, where the glottis closes and stays closed.

Each STRIDE samples become one vector. Residual layers mix each vector with two others, ever further
away, and a last layer spreads it back over its samples. ``fitting/`` fits the weights.
"""

from functools import cache
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...support.arrays import Floats
from ...support.blocks import spans

Weights: TypeAlias = dict[str, Floats]

STRIDE = 8  # samples a vector
PATCH = 24  # samples that the first layer sees
DILATIONS = (1, 2, 4, 8, 16, 32, 64, 3, 9)  # vectors between the taps of each residual layer
PHASE_STEP = 4  # samples for each value of the closed phase
CONTEXT = STRIDE * sum(DILATIONS) + (PATCH - STRIDE) // 2  # samples heard on each side
BUMP = 1.7  # samples: a certain closure is a Gaussian bump of height 1 and this standard deviation
CHUNK = 16000  # samples at a time, so that the layers stay in the processor's cache


@cache
def shipped_weights() -> Weights:
    """The weights that come with the package."""
    return read_weights(Path(__file__).with_name("weights.npz"))


def read_weights(path: Path) -> Weights:
    """The arrays of an .npz file, in the single precision that the network runs in."""
    with np.load(path) as stored:
        return {name: stored[name].astype(np.float32) for name in stored}


def listen(rows: Floats, weights: Weights) -> tuple[Floats, Floats]:
    """The closure bumps at each sample, and the chance of a closed glottis in each PHASE_STEP.

    `rows` holds features of a multiple of STRIDE samples, and of CONTEXT more on each side.
    """
    chunks = spans(rows.shape[1] - 2 * CONTEXT, CHUNK)
    logits = [_logits(rows[:, start : stop + 2 * CONTEXT], weights) for start, stop in chunks]
    chances = 1 / (1 + np.exp(-np.concatenate(logits).clip(-30, 30)))
    return chances[:, :STRIDE].ravel(), chances[:, STRIDE:].ravel()


def _logits(rows: Floats, weights: Weights) -> Floats:
    patches = sliding_window_view(rows, PATCH, axis=1)[:, ::STRIDE].transpose(0, 2, 1)
    state = weights["first"] @ patches.reshape(len(rows) * PATCH, -1)  # (width, vectors)
    state += weights["first_bias"][:, None]
    for layer, bias, gap in zip(weights["layers"], weights["layers_bias"], DILATIONS, strict=True):
        change = layer @ np.concatenate([state[:, : -2 * gap], state[:, gap:-gap], state[:, 2 * gap :]])
        change += bias[:, None]
        np.maximum(change, 0, out=change)
        change += state[:, gap:-gap]
        state = change
    return state.T @ weights["last"].T + weights["last_bias"]
