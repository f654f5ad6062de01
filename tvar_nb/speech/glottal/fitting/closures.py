"""The network of network.py in torch, and its fit."""

import numpy as np
import torch
from torch.nn import functional

from ..features import HOP
from ..network import GAPS, GROUP, PATCH, STRIDE, Weights
from .material import Material
from .optimiser import Tensors, descend, half_precision, random_weights

FINE, COARSE, SLOW = 32, 64, 48  # numbers in a vector at each rate
BATCH, CROP = 12, 40  # pieces a step, and their frames
NEARBY_WEIGHT, CLOSED_WEIGHT = 0.3, 0.4  # in the loss, against the bumps
DECAY = 0.03
SLOW_CONTEXT = sum(GAPS["slow"])  # frames


def fit_closures(sources: list[Material], shares: list[float], steps: int) -> Weights:
    """Weights fitted on the `sources`, each drawn from with its share."""
    rng = np.random.default_rng(0)

    def loss(weights: Tensors) -> torch.Tensor:
        crops = [_crop(rng, sources[k]) for k in rng.choice(len(sources), BATCH, p=shares)]
        waves, contours, targets = (torch.from_numpy(np.stack(part)) for part in zip(*crops, strict=True))
        waves[0] *= -1  # the polarity is sometimes judged wrongly
        with half_precision():
            found = logits(weights, waves.float(), contours.float())
        errors = functional.binary_cross_entropy_with_logits(
            found.float(), targets[..., :-1].float(), reduction="none"
        )
        bumps, nearby, closed = errors[..., :STRIDE], errors[..., STRIDE], errors[..., -1] * targets[..., -1]
        return bumps.mean() + NEARBY_WEIGHT * nearby.mean() + CLOSED_WEIGHT * closed.mean()

    return descend(_initial(sources[0].waves.shape[1], sources[0].contours.shape[1]), loss, steps, DECAY)


def logits(weights: Tensors, waves: torch.Tensor, contours: torch.Tensor) -> torch.Tensor:
    """Batch × fine vectors × outputs. The contours have SLOW_CONTEXT; the waves get zeros for context."""

    def affine(name: str, vectors: torch.Tensor) -> torch.Tensor:
        return functional.linear(vectors, weights[name], weights[f"{name}_bias"])

    def stack(name: str, vectors: torch.Tensor) -> torch.Tensor:
        state = vectors[:, None].permute(0, 3, 1, 2)  # images with channels last, which convolve fastest
        for layer, bias, gap in zip(weights[name], weights[f"{name}_bias"], GAPS[name], strict=True):
            taps = layer.view(len(layer), 1, 3, -1).permute(0, 3, 1, 2)
            state = state + functional.conv2d(state, taps, bias, padding=(0, gap), dilation=(1, gap)).relu_()
        return state.permute(0, 2, 3, 1).flatten(1, 2)

    advice = affine("advice", stack("slow", affine("contours", contours))[:, SLOW_CONTEXT:-SLOW_CONTEXT])
    patches = functional.pad(waves, [0, 0] + [(PATCH - STRIDE) // 2] * 2).unfold(1, PATCH, STRIDE)
    fine = stack("early", affine("waves", patches.flatten(2)))
    coarse = affine("down", fine.reshape(len(fine), -1, GROUP * FINE))
    coarse = (coarse.view(len(fine), advice.shape[1], -1, COARSE) + advice[:, :, None]).flatten(1, 2)
    return affine("last", stack("late", fine + affine("up", stack("coarse", coarse)).view(fine.shape)))


def _initial(waves: int, contours: int) -> Tensors:
    widths = {"slow": SLOW, "early": FINE, "coarse": COARSE, "late": FINE}
    weights = random_weights(
        {
            "contours": (SLOW, contours),
            "advice": (COARSE, SLOW),
            "waves": (FINE, waves * PATCH),
            "down": (COARSE, GROUP * FINE),
            "up": (GROUP * FINE, COARSE),
            "last": (STRIDE + 2, FINE),
            **{name: (len(GAPS[name]), width, 3 * width) for name, width in widths.items()},
        }
    )
    weights["last_bias"][:STRIDE] = -3.5  # closures are rare
    return weights


def _crop(rng: np.random.Generator, source: Material) -> Material:
    start = rng.integers(SLOW_CONTEXT, len(source.contours) - CROP - SLOW_CONTEXT)
    stop = start + CROP
    return Material(
        source.waves[start * HOP : stop * HOP],
        source.contours[start - SLOW_CONTEXT : stop + SLOW_CONTEXT],
        source.targets[start * HOP // STRIDE : stop * HOP // STRIDE],
    )
