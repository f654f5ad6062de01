"""Residual energies by orthogonalisation, which stays accurate where normal equations do not."""

import numpy as np

from ..support.arrays import Floats, Ints
from ..support.jit import kernel
from .matrix_kernels import dot
from .rounding import NEGLIGIBLE


@kernel
def _orthogonalise(columns: Floats, p: int, triangle: Floats, energies: Floats) -> None:
    """Modified Gram-Schmidt on `columns` (regressors, then the target), which it overwrites.

    Writes the transposed R factor to `triangle`, and to `energies` that of the target and of its
    residuals after p and after all regressors. Regressors that add nothing new are passed over.
    """
    m = len(columns)
    for j in range(m):
        column = columns[j]
        whole = dot(column, column)
        for k in range(m):
            triangle[j, k] = 0.0
        for k in range(j):
            if k == p and j == m - 1:
                energies[1] = dot(column, column)
            if triangle[k, k] > 0:
                unit = columns[k]
                share = triangle[j, k] = dot(unit, column)
                for n in range(len(column)):
                    column[n] -= share * unit[n]
        left = dot(column, column)
        if left > 1e-6 * NEGLIGIBLE * whole:
            triangle[j, j] = np.sqrt(left)
            scale = 1 / triangle[j, j]
            for n in range(len(column)):
                column[n] *= scale
    energies[0], energies[2] = whole, left
    if m == p + 1:
        energies[1] = left


@kernel
def _fill(columns: Floats, offset: int, x: Floats, functions: Floats, p: int) -> None:
    """Write the regressors and target of x[p:] into `columns`, from position `offset` on."""
    rows = len(x) - p
    for j in range(len(functions)):
        weights = functions[j, p:]
        for i in range(p):
            column, lagged = columns[j * p + i, offset:], x[p - 1 - i :]
            for n in range(rows):
                column[n] = weights[n] * lagged[n]
    for n in range(rows):
        columns[-1, offset + n] = x[p + n]


@kernel
def window_energies(x: Floats, starts: Ints, functions: Floats, p: int) -> Floats:
    """Signal, AR residual and TVAR residual energies (3 × windows). `functions` is (q + 1) × window."""
    m, length = len(functions) * p + 1, functions.shape[1]
    columns, triangle, energies = np.empty((m, length - p)), np.empty((m, m)), np.empty((len(starts), 3))
    for k in range(len(starts)):
        _fill(columns, 0, x[starts[k] : starts[k] + length], functions, p)
        _orthogonalise(columns, p, triangle, energies[k])
    return energies.T


@kernel
def grow(triangle: Floats, x: Floats, first: float, unit: int, q: int, p: int, energies: Floats) -> None:
    """Add the equations of x[p:] to a fit that `triangle` sums up, and give its energies.

    x[0] is sample `first` of the segment. Powers of time, in `unit`s, span the same space as Legendre
    polynomials of any length, so the earlier equations need no revisiting.
    """
    m = len(triangle)
    powers = np.ones((q + 1, len(x)))
    for j in range(q):
        for n in range(len(x)):
            powers[j + 1, n] = powers[j, n] * (first + n) / unit
    columns = np.empty((m, m + len(x) - p))
    for j in range(m):
        for k in range(m):
            columns[j, k] = triangle[j, k]
    _fill(columns, m, x, powers, p)
    _orthogonalise(columns, p, triangle, energies)


@kernel
def running_energies(segments: Floats, p: int, backwards: bool) -> Floats:
    """AR residual energy of the first (or last) 0, 1, ..., N - p equations of each segment.

    The running sums of lag products are kept as their square root, one rotation a sample.
    """
    count, length = segments.shape
    energies, row = np.zeros((count, length - p + 1)), np.empty(p + 1)
    for s in range(count):
        root = np.zeros((p, p + 1))
        for step in range(length - p):
            n = length - 1 - step if backwards else p + step
            for i in range(p):
                row[i] = segments[s, n - 1 - i]
            row[p] = segments[s, n]
            for i in range(p):
                size = np.sqrt(root[i, i] ** 2 + row[i] ** 2)
                if size > 0:
                    cos, sin = root[i, i] / size, row[i] / size
                    for k in range(i, p + 1):
                        root[i, k], row[k] = cos * root[i, k] + sin * row[k], cos * row[k] - sin * root[i, k]
            energies[s, step + 1] = energies[s, step] + row[p] ** 2
    return energies
