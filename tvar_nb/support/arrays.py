"""Names for array types, and the runs in a mask."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Complexes: TypeAlias = NDArray[np.complexfloating[Any, Any]]
Ints: TypeAlias = NDArray[np.integer[Any]]
Bools: TypeAlias = NDArray[np.bool_]


def true_runs(mask: Bools) -> Ints:
    """One row (start, stop) for each unbroken run of True."""
    return np.flatnonzero(np.diff(np.r_[False, mask, False])).reshape(-1, 2)


def within(spans: Floats, times: Floats) -> Bools:
    """Which times lie in one of the sorted, separate `spans`, which are rows of start and end."""
    return np.searchsorted(spans.ravel(), times) % 2 == 1
