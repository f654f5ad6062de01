"""The autocorrelation method of time-varying linear prediction (Section IV-B)."""

from typing import Any

import numpy as np

from ..support import checks
from ..support.arrays import Floats
from ..support.errors import TvarError
from .design import Model

METHODS = ("covariance", "autocorrelation")
TAPERS = {"hamming": np.hamming, "hann": np.hanning, "blackman": np.blackman}


def weights(n: int, method: str, taper: str | None) -> Floats:
    """Check `method` and `taper` together, and give the weights of n samples."""
    checks.choice("method", method, METHODS)
    if taper is None:
        return np.ones(n)
    if method != "autocorrelation":
        raise TvarError(f'taper = {taper!r} needs method="autocorrelation"; the covariance method has none.')
    return TAPERS[checks.choice("taper", taper, TAPERS)](n)


def solve(x: Floats, model: Model) -> tuple[Floats, Floats]:
    """Equation (21) for signals along the last axis: coefficients (q + 1) × p, and the residual energy.

    The channels f_j[n]·x[n] form a vector process, and x is its first channel. With the signal
    padded by zeros, its correlations are block-Toeplitz, and the multichannel Levinson recursion
    of Whittle, Wiggins and Robinson predicts it.
    """
    p, functions = model
    channels = x[..., :, None] * functions
    r = [channels[..., lag:, :].mT @ channels[..., : len(functions) - lag, :] for lag in range(p + 1)]
    forward: list[Any] = []
    backward: list[Any] = []
    forward_error = backward_error = r[0]
    for order in range(1, p + 1):
        gap = r[order] - sum(a @ r[order - 1 - i] for i, a in enumerate(forward))
        new_forward = gap @ np.linalg.pinv(backward_error, hermitian=True)
        new_backward = gap.mT @ np.linalg.pinv(forward_error, hermitian=True)
        forward, backward = (
            [a - new_forward @ b for a, b in zip(forward, backward[::-1], strict=True)] + [new_forward],
            [b - new_backward @ a for b, a in zip(backward, forward[::-1], strict=True)] + [new_backward],
        )
        forward_error = forward_error - new_forward @ gap.mT
        backward_error = backward_error - new_backward @ gap
    return np.stack([a[..., 0, :] for a in forward], axis=-1), forward_error[..., 0, 0]


def residual(x: Floats, trajectories: Floats) -> Floats:
    """All N + p prediction errors of equation (19), the signal being zero outside its segment."""
    n, p = trajectories.shape
    error = np.pad(x, (0, p))
    for i in range(1, p + 1):
        error[i : i + n] -= trajectories[:, i - 1] * x
    return error
