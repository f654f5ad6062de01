"""Blocks cut from a long signal, at a level that suits the arithmetic."""

import numpy as np

from ..core.arrays import Floats


def excerpt(x: Floats, start: int, stop: int) -> tuple[Floats, float]:
    """x[start:stop] over its peak, and that peak. The first and last samples go on beyond the ends."""
    inside = x[max(min(start, len(x) - 1), 0) : stop] if len(x) else np.zeros(1)
    peak = float(abs(inside).max()) or 1.0
    before = max(-start, 0)
    return np.pad(inside.astype(float) / peak, (before, stop - start - before - len(inside)), "edge"), peak
