"""The recursion of equation (2)."""

from ..support.arrays import Floats
from ..support.jit import kernel


@kernel
def recurse(signals: Floats, trajectories: Floats) -> None:
    """Turn each row of `signals`, p past samples and then the excitation, into the process in place."""
    n, p = trajectories.shape
    for s in range(len(signals)):
        x = signals[s]
        for k in range(n):
            total = x[p + k]
            for i in range(p):
                total += trajectories[k, i] * x[p + k - 1 - i]
            x[p + k] = total
