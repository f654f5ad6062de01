"""The compiled loop of network.py."""

import numpy as np

from ...support.arrays import Floats
from ...support.jit import kernel


@kernel
def residual_step(state: Floats, tapped: Floats, bias: Floats, gap: int) -> Floats:
    """`state` plus the rectified sum of its three taps, `gap` vectors apart, in one pass over memory."""
    out = np.empty((len(state), state.shape[1] - 2 * gap), np.float32)
    for k in range(len(out)):
        row, own, offset = out[k], state[k, gap:], bias[k]
        before, here, after = tapped[3 * k], tapped[3 * k + 1, gap:], tapped[3 * k + 2, 2 * gap :]
        for n in range(len(row)):
            change = before[n] + here[n] + after[n] + offset
            row[n] = own[n] + (change if change > 0 else np.float32(0))
    return out
