"""Gradient descent for both networks: Muon for the matrices and Adam for the rest. Needs torch."""

from collections.abc import Callable

import torch
from tqdm import trange

from ..network import Weights

Tensors = dict[str, torch.Tensor]

MATRIX_RATE, OTHER_RATE, MOMENTUM = 0.012, 0.003, 0.93


def random_weights(shapes: dict[str, tuple[int, ...]], seed: int = 0) -> Tensors:
    """Matrices, or stacks of them, with a bias for each."""
    generator = torch.Generator().manual_seed(seed)
    weights = {
        name: torch.randn(shape, generator=generator) / (3 * shape[-1]) ** 0.5
        for name, shape in shapes.items()
    }
    return weights | {f"{name}_bias": torch.zeros(shape[:-1]) for name, shape in shapes.items()}


def descend(weights: Tensors, loss: Callable[[Tensors], torch.Tensor], steps: int, decay: float) -> Weights:
    """Lower `loss`, which draws a new batch at each call. `decay` pulls the matrices towards 0."""
    torch.set_flush_denormal(True)
    for tensor in weights.values():
        tensor.requires_grad_()
    momenta = {
        name: torch.zeros_like(tensor)
        for name, tensor in weights.items()
        if not name.endswith(("last", "_bias"))
    }
    adam = torch.optim.Adam([tensor for name, tensor in weights.items() if name not in momenta])
    for step in trange(steps, desc="Fitting", disable=None):
        loss(weights).backward()
        pace = min(1, (step + 1) / 30, (1 - step / steps) / 0.7)
        adam.param_groups[0]["lr"] = OTHER_RATE * pace
        adam.step()
        adam.zero_grad()
        with torch.no_grad():
            for name, momentum in momenta.items():
                matrix, gradient = weights[name], weights[name].grad
                assert gradient is not None
                momentum.lerp_(gradient, 1 - MOMENTUM)
                matrix -= (
                    MATRIX_RATE * pace * (_orthogonal(gradient.lerp(momentum, MOMENTUM)) + decay * matrix)
                )
                matrix.grad = None
    torch.set_flush_denormal(False)
    return {name: tensor.detach().numpy() for name, tensor in weights.items()}


def half_precision() -> torch.autocast:
    """Multiply in bfloat16, which is several times as fast on a processor that has it."""
    return torch.autocast("cpu", torch.bfloat16, enabled=torch.ops.mkldnn._is_mkldnn_bf16_supported())


def _orthogonal(matrices: torch.Tensor) -> torch.Tensor:
    """Matrices with their singular values brought near 1. torch's own Muon takes no stack of them."""
    if matrices.shape[-2] > matrices.shape[-1]:
        return _orthogonal(matrices.mT).mT
    x = matrices / (matrices.norm(dim=(-2, -1), keepdim=True) + 1e-9)
    for _ in range(5):
        square = x @ x.mT
        x = 3.4445 * x + (2.0315 * square @ square - 4.775 * square) @ x
    return x
