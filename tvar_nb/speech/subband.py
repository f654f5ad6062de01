"""One band of a signal as a signal of its own (Section V-B)."""

import numpy as np
import soxr

from ..support.arrays import Floats
from ..support.blocks import spans

_BLOCK = 1 << 18


def shift_down(x: Floats, low: float, high: float) -> Floats:
    """The band from `low` to `high` Hz of x, moved down to start at 0 Hz.

    x is sampled at 2·high and the result at 2·(high - low), with the same first instant. The band's
    centre is moved to 0 Hz, everything outside is filtered off, and the rest is moved up by half its width.
    """
    if low == 0 or not len(x):
        return x
    width = high - low
    narrow = soxr.ResampleStream(2 * high, width, 2, dtype="float64")
    widen = soxr.ResampleStream(width, 2 * width, 2, dtype="float64")
    pieces, done = [], 0
    for start, stop in spans(len(x), _BLOCK):
        centred = x[start:stop] * np.exp(-1j * np.pi * (low + high) / (2 * high) * np.arange(start, stop))
        pairs = centred.view(float).reshape(-1, 2)
        pairs = widen.resample_chunk(narrow.resample_chunk(pairs, stop == len(x)), stop == len(x))
        turn = 1j ** (np.arange(done, done + len(pairs)) % 4)
        pieces.append((2 * (pairs[:, 0] + 1j * pairs[:, 1]) * turn).real.astype(x.dtype))
        done += len(pairs)
    return np.concatenate(pieces)
