"""Fitting a perceptron by gradient descent."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import torch

from ...support.arrays import Floats
from ..perceptron import FURTHEST, Perceptron

Loss = Callable[[torch.Tensor, torch.Tensor], torch.Tensor]  # of outputs and targets
BATCH, RATE, DECAY = 512, 0.004, 0.03


def fit_perceptron(
    inputs: Floats, targets: Floats, widths: Sequence[int], loss: Loss, steps: int
) -> Perceptron:
    """With layers of these `widths`, the outputs last. It comes in the precision that it is stored in."""
    torch.manual_seed(0)
    mean, spread = inputs.mean(axis=0, dtype=float), inputs.std(axis=0, dtype=float) + 0.01
    scaled = ((inputs - mean.astype(np.float32)) / spread.astype(np.float32)).clip(-FURTHEST, FURTHEST)
    x, y = torch.as_tensor(scaled, dtype=torch.float32), torch.as_tensor(targets, dtype=torch.float32)
    layers = [torch.nn.Linear(*sizes) for sizes in zip([inputs.shape[1], *widths], widths, strict=False)]
    model = torch.nn.Sequential(*[each for layer in layers for each in (layer, torch.nn.ReLU())][:-1])
    optimiser = torch.optim.AdamW(model.parameters(), weight_decay=DECAY, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, RATE, total_steps=steps, pct_start=0.1)
    for _ in range(steps):
        rows = torch.randint(len(x), (BATCH,))
        optimiser.zero_grad()
        loss(model(x[rows]), y[rows]).backward()
        torch.nn.utils.clip_grad_norm_(model.parameters(), 1.0)
        optimiser.step()
        schedule.step()
    network = {"mean": mean, "spread": spread}
    for number, layer in enumerate(layers):
        network[f"weights {number}"] = layer.weight.detach().numpy().T
        network[f"bias {number}"] = layer.bias.detach().numpy()
    return {
        name: np.ascontiguousarray(array, np.float16).astype(np.float32) for name, array in network.items()
    }


def save_perceptron(path: Path, network: Perceptron) -> None:
    """In half precision."""
    np.savez(path, allow_pickle=False, **{name: array.astype(np.float16) for name, array in network.items()})
