"""The network of openings.py in torch, its material and its fit."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import torch
from scipy.signal import butter, sosfilt
from torch.nn import functional

from ....support.arrays import Floats
from ..features import RATE
from ..network import Weights
from ..openings import SHARE_SPREAD, USUAL_SHARE, describe
from .chain import background, microphone, recorded
from .material import LONGEST_CYCLE, played_at
from .optimiser import Tensors, descend, random_weights
from .voices import Random, Take

WIDTH, LAYERS = 96, 3
BATCH, STEPS = 384, 2000
# Few talkers are soon learnt by heart, so the fit is short, and held back by noise and decay.
INPUT_NOISE, DECAY = 0.1, 0.3
OUTLIER = 0.08  # of a cycle: larger errors count less, since an EGG's opening is often wrong
EXCERPT = 0.3  # seconds
MOST_CYCLES = 12  # of an excerpt


class Examples(NamedTuple):
    """A row of inputs for each cycle, and the share of it that is closed."""

    inputs: Floats
    shares: Floats


def excerpt_of(rng: Random, takes: list[Take]) -> Take:
    """A little of one of the takes, played somewhat slower or faster."""
    x, marks = takes[rng.integers(len(takes))]
    start = max(int(RATE * (rng.choice(marks[:, 0]) - EXCERPT / 2)), 0)
    return played_at(rng.lognormal(0, 0.12), x[start:][: int(EXCERPT * RATE)], marks - start / RATE)


def examples(rng: Random, draw: Callable[[Random], Take], count: int) -> Examples:
    """Cycles from so many takes, whose closures are as inexact as a detector's."""
    parts = []
    for _ in range(count):
        x, marks = draw(rng)
        closures = RATE * (marks[:, 0] + rng.normal(0, 1e-4) + rng.normal(0, 2e-5, len(marks)))
        starts, lengths = closures[:-1], np.diff(closures)
        shares = (RATE * marks[:-1, 1] - starts) / lengths
        whole = (starts > 40) & (closures[1:] < len(x) - 40) & (lengths < 1.15 * LONGEST_CYCLE * RATE)
        if (usable := whole & (shares > 0) & (shares < 1)).any():
            inputs = describe(_caught(rng, x), starts[whole], lengths[whole])[usable[whole]]
            chosen = rng.permutation(len(inputs))[:MOST_CYCLES]
            parts.append((inputs[chosen], shares[usable][chosen].astype(np.float32)))
    return Examples(*map(np.concatenate, zip(*parts, strict=True)))


def _caught(rng: Random, x: Floats) -> Floats:
    """Mostly by a good microphone: a bad one leaves little of the pulse's shape to learn from."""
    kind = rng.random()
    if kind < 0.35:
        return recorded(rng, x)
    if kind < 0.6:
        x = microphone(rng, x)
    elif kind < 0.85:
        x = sosfilt(butter(1, rng.uniform(5, 90), "high", fs=RATE, output="sos"), x)
    return x / x.std() + 10 ** (-rng.uniform(28, 70) / 20) * background(rng, len(x))


def fit_openings(sources: list[Examples], shares: list[float]) -> Weights:
    """Weights fitted on the `sources`, each drawn from with its share."""
    inputs, truth = (torch.from_numpy(np.concatenate(part)) for part in zip(*sources, strict=True))
    sizes = [len(source.shares) for source in sources]
    chances = np.repeat(np.divide(shares, sizes), sizes)
    batches = iter(np.random.default_rng(0).choice(len(truth), (STEPS, BATCH), p=chances))
    noise = torch.Generator().manual_seed(0)

    def loss(weights: Tensors) -> torch.Tensor:
        batch = next(batches)
        state = inputs[batch] + INPUT_NOISE * torch.randn(BATCH, inputs.shape[1], generator=noise)
        state = functional.linear(state, weights["cycle_first"], weights["cycle_first_bias"])
        for layer, bias in zip(weights["cycle_layers"], weights["cycle_layers_bias"], strict=True):
            state = state + functional.linear(state, layer, bias).relu()
        output = functional.linear(state, weights["cycle_last"], weights["cycle_last_bias"])[:, 0]
        return functional.smooth_l1_loss(USUAL_SHARE + SHARE_SPREAD * output, truth[batch], beta=OUTLIER)

    shapes: dict[str, tuple[int, ...]] = {
        "cycle_first": (WIDTH, inputs.shape[1]),
        "cycle_layers": (LAYERS, WIDTH, WIDTH),
        "cycle_last": (1, WIDTH),
    }
    return descend(random_weights(shapes), loss, STEPS, DECAY)
