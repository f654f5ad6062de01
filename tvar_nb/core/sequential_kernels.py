"""The loop of Algorithm 1."""

import numpy as np

from .arrays import Floats, Ints
from .design import NEGLIGIBLE
from .jit import kernel
from .qr_kernels import grow


@kernel
def advance(
    x: Floats,
    start: int,
    window: int,
    p: int,
    q: int,
    threshold: float,
    most_tests: int,
    triangle: Floats,
    first: Ints,
    statistic: Floats,
) -> None:
    """Make the tests from number `start` on. x begins with segment `start`; `triangle` carries the fit."""
    energies = np.empty(3)
    for step in range(len(x) // window - 1):
        k, left = start + step, step * window
        merged = k - first[k]  # Segments before segment k.
        if merged == 0:
            triangle.fill(0.0)
            grow(triangle, x[left : left + 2 * window], 0.0, window, q, p, energies)
        else:
            offset = float((merged + 1) * window - p)
            grow(triangle, x[left + window - p : left + 2 * window], offset, window, q, p, energies)
        ratio = energies[1] / max(energies[2], NEGLIGIBLE * energies[0] + 1e-300)
        statistic[k] = ((merged + 2) * window - p) * np.log(max(ratio, 1.0))
        first[k + 1] = k + 1 if statistic[k] > threshold or merged + 1 >= most_tests else first[k]
