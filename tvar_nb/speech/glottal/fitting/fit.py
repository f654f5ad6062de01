"""Fit the weights of the glottal network on CMU ARCTIC and synthetic speech. Needs torch.

    python -m tvar_nb.speech.glottal.fitting.fit CORPUS tvar_nb/speech/glottal/weights.npz
    python -m tvar_nb.speech.glottal.fitting.fit CORPUS FOLDER --leave-out

CORPUS is laid out as benchmarks/glottal.py describes; only its arctic_* folders are read, since only their
licence lets the weights be shipped. With --leave-out, FOLDER gets one set of weights for each
talker, named after the talker and fitted without them.
"""

import argparse
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch.nn import functional
from tqdm import trange

from ....support.arrays import Floats
from ..features import CHANNELS, features
from ..network import DILATIONS, PATCH, PHASE_STEP, STRIDE, Weights
from .material import Hearing, aligned, material, other_talker, read_takes
from .voices import Random, Take, talker

SYNTHETIC = "synthetic"
SECONDS = 2400  # of material from each talker, and of synthetic speech
STEPS = 6000
WIDTH = 40
BATCH, CROP = 8, 5120  # pieces a step, and their samples
PHASE_WEIGHT = 0.15  # of the closed phase in the loss, against the closures
MATRIX_RATE, OTHER_RATE, DECAY, MOMENTUM = 0.015, 0.003, 0.03, 0.92

Tensors = dict[str, torch.Tensor]


def gather_material(
    corpus: Path, seconds: float, hear: Hearing = features, chain: bool = True
) -> dict[str, Floats]:
    """The material of each ARCTIC talker by folder name, and the synthetic material."""
    draws: dict[str, Callable[[Random], Take]] = {
        folder.name: partial(other_talker, takes=[aligned(take) for take in read_takes(folder)])
        for folder in sorted(corpus.glob("arctic_*"))
    }
    if not draws:
        raise SystemExit(f"No arctic_* folder in {corpus}.")
    return {
        name: material(np.random.default_rng(seed), draw, seconds, hear, chain)
        for seed, (name, draw) in enumerate({**draws, SYNTHETIC: talker}.items())
    }


def initial(channels: int) -> Tensors:
    outputs = STRIDE + STRIDE // PHASE_STEP
    shapes = {
        "first": (WIDTH, channels * PATCH),
        "layers": (len(DILATIONS), WIDTH, 3 * WIDTH),
        "last": (outputs, WIDTH),
    }
    generator = torch.Generator().manual_seed(0)
    weights = {
        name: torch.randn(shape, generator=generator) / (3 * shape[-1]) ** 0.5
        for name, shape in shapes.items()
    }
    weights |= {f"{name}_bias": torch.zeros(shape[:-1]) for name, shape in shapes.items()}
    weights["last_bias"][:STRIDE] = -3.5  # closures are rare
    return {name: tensor.requires_grad_() for name, tensor in weights.items()}


def loss(weights: Tensors, batch: torch.Tensor) -> torch.Tensor:
    """The network of network.py, with zeros for context, against the targets in the last three rows."""
    patches = functional.pad(batch[:, :-3], [(PATCH - STRIDE) // 2] * 2).unfold(2, PATCH, STRIDE)
    state = functional.linear(patches.transpose(1, 2).flatten(2), weights["first"], weights["first_bias"])
    state = state[:, None].permute(0, 3, 1, 2)  # images with channels last, which torch convolves fastest
    for layer, bias, gap in zip(weights["layers"], weights["layers_bias"], DILATIONS, strict=True):
        taps = layer.view(WIDTH, 1, 3, WIDTH).permute(0, 3, 1, 2)
        state = state + functional.conv2d(state, taps, bias, padding=(0, gap), dilation=(1, gap)).relu()
    logits = functional.linear(state[:, :, 0].transpose(1, 2), weights["last"], weights["last_bias"])
    closed, known = functional.avg_pool1d(batch[:, -2:], PHASE_STEP).unbind(1)
    entropy = functional.binary_cross_entropy_with_logits
    closure_loss = entropy(logits[..., :STRIDE].flatten(1), batch[:, -3])
    return closure_loss + PHASE_WEIGHT * entropy(logits[..., STRIDE:].flatten(1), closed, known)


def orthogonal(matrices: torch.Tensor) -> torch.Tensor:
    """Wide matrices with their singular values brought near 1, as in the Muon optimiser.

    torch's own Muon takes no stack of matrices, and works in a precision that is slow on most CPUs.
    """
    x = matrices / (matrices.norm(dim=(-2, -1), keepdim=True) + 1e-9)
    for _ in range(5):
        square = x @ x.mT
        x = 3.4445 * x + (2.0315 * square @ square - 4.775 * square) @ x
    return x


def fit(sources: list[Floats], steps: int) -> Weights:
    """Weights fitted on equal shares of the `sources`."""
    torch.set_flush_denormal(True)
    rng = np.random.default_rng(0)
    weights = initial(len(sources[0]) - 3)
    momenta = {name: torch.zeros_like(weights[name]) for name in ("first", "layers")}
    adam = torch.optim.Adam([tensor for name, tensor in weights.items() if name not in momenta])
    for step in trange(steps, desc="Fitting", disable=None):
        chosen = [sources[k % len(sources)] for k in range(step * BATCH, (step + 1) * BATCH)]
        crops = [rows[:, rng.integers(rows.shape[1] - CROP) :][:, :CROP] for rows in chosen]
        batch = torch.from_numpy(np.stack(crops)).float()
        batch[
            rng.integers(BATCH), : CHANNELS.index("periodicity")
        ] *= -1  # the polarity is sometimes judged wrongly
        loss(weights, batch).backward()
        pace = min(1, (step + 1) / 30, (1 - step / steps) / 0.7)
        adam.param_groups[0]["lr"] = OTHER_RATE * pace
        adam.step()
        adam.zero_grad()
        with torch.no_grad():
            for name, momentum in momenta.items():
                matrix, gradient = weights[name], weights[name].grad
                momentum.lerp_(gradient, 1 - MOMENTUM)
                matrix -= (
                    MATRIX_RATE * pace * (orthogonal(gradient.lerp(momentum, MOMENTUM)) + DECAY * matrix)
                )
                matrix.grad = None
    torch.set_flush_denormal(False)
    return {name: tensor.detach().numpy() for name, tensor in weights.items()}


def save(path: Path, weights: Weights) -> None:
    halved: dict[str, Any] = {name: array.astype(np.float16) for name, array in weights.items()}
    np.savez(path, **halved)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("--leave-out", action="store_true")
    arguments = parser.parse_args()
    sources = gather_material(arguments.corpus, SECONDS)
    if not arguments.leave_out:
        save(arguments.out, fit(list(sources.values()), STEPS))
        return
    arguments.out.mkdir(parents=True, exist_ok=True)
    for unseen in sorted(sources.keys() - {SYNTHETIC}):
        others = [rows for name, rows in sources.items() if name != unseen]
        save(arguments.out / f"{unseen}.npz", fit(others, STEPS))


if __name__ == "__main__":
    main()
