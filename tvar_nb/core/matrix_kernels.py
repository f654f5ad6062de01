"""Compiled algebra on small matrices, for other kernels to call."""

import numpy as np

from ..support.arrays import Floats
from ..support.jit import kernel


@kernel
def dot(a: Floats, b: Floats) -> float:
    """The inner product of `a` and as much of `b`."""
    total = 0.0
    for n in range(len(a)):
        total += a[n] * b[n]
    return total


@kernel
def cholesky(matrix: Floats, size: int) -> None:
    """Replace the first `size` rows of a lower triangle with their Cholesky factor."""
    for j in range(size):
        scale = 1.0
        for i in range(j, size):
            total = matrix[i, j]
            for k in range(j):
                total -= matrix[i, k] * matrix[j, k]
            if i == j:
                scale = 1 / np.sqrt(max(total, 1e-300))
            matrix[i, j] = total * scale


@kernel
def whiten(factor: Floats, values: Floats) -> None:
    """Divide `values` by a Cholesky factor, in place. Only its first len(values) rows are used."""
    for i in range(len(values)):
        total = values[i]
        for k in range(i):
            total -= factor[i, k] * values[k]
        values[i] = total / factor[i, i]


@kernel
def solve(factor: Floats, values: Floats) -> None:
    """Divide `values` by the matrix that has this Cholesky factor, in place."""
    whiten(factor, values)
    for i in range(len(values) - 1, -1, -1):
        values[i] /= factor[i, i]
        for k in range(i):
            values[k] -= values[i] * factor[i, k]
