"""The loop of Algorithm 1."""

import numpy as np

from ..support.arrays import Floats, Ints
from ..support.jit import kernel
from .qr_kernels import grow
from .rounding import NEGLIGIBLE


@kernel
def advance(
    x: Floats,
    window: int,
    p: int,
    q: int,
    threshold: float,
    most_tests: int,
    before: int,
    triangle: Floats,
    passed: Ints,
    statistic: Floats,
) -> bool:
    """Make the tests of x, after `before` passed tests whose fit `triangle` carries.

    passed[k] gets the number of tests passed in a row, 0 at a restart. If it held 0 already, an
    earlier run restarted there too; then this one stops and returns True.
    """
    energies = np.empty(3)
    for k in range(len(statistic)):
        left = k * window
        if before == 0:
            triangle.fill(0.0)
            grow(triangle, x[left : left + 2 * window], 0.0, window, q, p, energies)
        else:
            offset = float((before + 1) * window - p)
            grow(triangle, x[left + window - p : left + 2 * window], offset, window, q, p, energies)
        ratio = energies[1] / max(energies[2], NEGLIGIBLE * energies[0] + 1e-300)
        statistic[k] = ((before + 2) * window - p) * np.log(max(ratio, 1.0))
        before = 0 if statistic[k] > threshold or before + 1 >= most_tests else before + 1
        if before == 0 and passed[k] == 0:
            return True
        passed[k] = before
    return False
