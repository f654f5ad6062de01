"""A small convolutional network that tells, from features, where the glottis closes.

It works at three rates. Each STRIDE samples of the waves become one fine vector, and each GROUP of those
one coarse vector, to which the slow contours add what they say of the third of a second on each side:
whether this is a voice, an echo of one, or hum. The coarse vectors then inform the fine ones, and a last
layer spreads these back over their samples. At each rate, residual layers mix every vector with two
others, ever further away. ``fitting/`` fits the weights.
"""

from functools import cache
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...support.arrays import Floats
from ...support.blocks import spans
from .features import HOP, Features

Weights: TypeAlias = dict[str, Floats]

STRIDE = 8  # samples a fine vector
PATCH = 24  # samples that the first layer sees
GROUP = 4  # fine vectors a coarse one
# Vectors between the taps of each residual layer, for each stack of them.
GAPS = {"slow": (1, 2, 4, 8, 16), "early": (1, 3), "coarse": (1, 2, 4, 8, 12, 3), "late": (1, 3)}
WAVE_CONTEXT = STRIDE * (sum(GAPS["early"] + GAPS["late"]) + GROUP * sum(GAPS["coarse"])) + STRIDE
SPARE = -(-WAVE_CONTEXT // HOP)  # frames that cover that many samples
CONTEXT = HOP * (SPARE + sum(GAPS["slow"]))  # samples heard on each side
BUMP = 1.7  # samples: a certain closure is a Gaussian bump of height 1 and this standard deviation
NEARBY = 16  # samples from a fine vector's middle within which a closure counts as near it
CHUNK = 32000  # samples at a time, so that the layers stay in the processor's cache


@cache
def shipped_weights() -> Weights:
    """The weights that come with the package."""
    return read_weights(Path(__file__).with_name("weights.npz"))


def read_weights(path: Path) -> Weights:
    """The arrays of an .npz file, in the single precision that the network runs in."""
    with np.load(path) as stored:
        return {name: stored[name].astype(np.float32) for name in stored}


def listen(heard: Features, weights: Weights) -> tuple[Floats, Floats, Floats]:
    """The closure bumps at each sample, and for each STRIDE samples the chances of a closure NEARBY and of
    a closed glottis.

    `heard` covers a multiple of HOP samples, and CONTEXT more on each side.
    """
    slow = _stack("slow", affine("contours", heard.contours, weights), weights)
    advice = affine("advice", slow, weights)
    waves = heard.waves[:, CONTEXT - WAVE_CONTEXT :]
    logits = [
        _logits(
            waves[:, start : stop + 2 * WAVE_CONTEXT],
            advice[:, start // HOP : stop // HOP + 2 * SPARE],
            weights,
        )
        for start, stop in spans(heard.waves.shape[1] - 2 * CONTEXT, CHUNK)
    ]
    chances = 1 / (1 + np.exp(-np.concatenate(logits, axis=1).clip(-30, 30)))
    return chances[:STRIDE].T.ravel(), chances[STRIDE], chances[-1]


def affine(name: str, vectors: Floats, weights: Weights) -> Floats:
    """The layer of this name, applied to each column."""
    out = weights[name] @ vectors
    out += weights[f"{name}_bias"][:, None]
    return out


def _logits(waves: Floats, advice: Floats, weights: Weights) -> Floats:
    patches = sliding_window_view(waves, PATCH, axis=1)[:, ::STRIDE].transpose(0, 2, 1)
    fine = _stack("early", affine("waves", patches.reshape(len(waves) * PATCH, -1), weights), weights)
    coarse = affine("down", np.concatenate([fine[:, k::GROUP] for k in range(GROUP)]), weights)
    coarse += _middle(advice.repeat(HOP // (GROUP * STRIDE), axis=1), coarse.shape[1])
    informed = affine("up", _stack("coarse", coarse, weights), weights).reshape(GROUP, len(fine), -1)
    fine = _middle(fine, GROUP * informed.shape[2])
    for k in range(GROUP):
        fine[:, k::GROUP] += informed[k]
    return affine("last", _stack("late", fine, weights), weights)


def _stack(name: str, state: Floats, weights: Weights) -> Floats:
    from .network_kernels import residual_step

    width, state = len(state), np.ascontiguousarray(state)
    for layer, bias, gap in zip(weights[name], weights[f"{name}_bias"], GAPS[name], strict=True):
        taps = layer.reshape(3 * width, width)  # Row 3k + j is tap j of output k.
        state = residual_step(state, taps @ state, bias, gap)
    return state


def _middle(vectors: Floats, count: int) -> Floats:
    first = (vectors.shape[1] - count) // 2
    return vectors[:, first : first + count]
