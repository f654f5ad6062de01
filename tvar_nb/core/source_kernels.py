"""Compiled loops of source_model.py."""

import numpy as np

from ..support.arrays import Floats, Ints
from ..support.jit import kernel
from .matrix_kernels import cholesky, dot, solve


@kernel
def projected_products(x: Floats, weights: Floats, starts: Ints, stops: Ints, p: int, degree: int) -> Floats:
    """Weighted sums of x[n - i]·x[n - j] over each piece, less what polynomials in n explain."""
    products = np.empty((len(starts), p + 1, p + 1))
    for piece in range(len(starts)):
        start, size = starts[piece], stops[piece] - starts[piece]
        # Rows: the polynomials, then the lags. Their length fills whole vector registers.
        rows = np.zeros((degree + p + 2, (size + 15) // 16 * 16))
        root = np.sqrt(weights[start : start + size])
        for k in range(degree + 1):
            for n in range(size):
                rows[k, n] = rows[k - 1, n] * (n / size - 0.5) if k else root[n]
        for i in range(p + 1):
            lagged, row = x[start - i :], rows[degree + 1 + i]
            for n in range(size):
                row[n] = root[n] * lagged[n]
        project_out(rows, products[piece])
    return products


@kernel
def project_out(rows: Floats, out: Floats) -> None:
    """Fill `out` with the products of the last len(out) `rows`, less what the others explain of them."""
    shapes = len(rows) - len(out)
    for k in range(shapes):  # Gram and Schmidt
        shape = rows[k]
        energy = dot(shape, shape) + 1e-300
        for later in range(k + 1, len(rows)):
            row = rows[later]
            share = dot(shape, row) / energy
            for n in range(len(row)):
                row[n] -= share * shape[n]
    for i in range(len(out)):
        for j in range(i + 1):
            total = 0.0
            for n in range(rows.shape[1]):
                total += rows[shapes + i, n] * rows[shapes + j, n]
            out[i, j] = out[j, i] = total


@kernel
def unfiltered(x: Floats, first: int, stop: int, a: Floats) -> Floats:
    """Samples `first` to `stop` of `x`, less their prediction by the coefficients `a`."""
    out = x[first:stop].copy()
    for i in range(len(a)):
        weight, lagged = a[i], x[first - i - 1 :]
        for n in range(len(out)):
            out[n] -= weight * lagged[n]
    return out


@kernel
def fill_quiet_weights(
    x: Floats, starts: Ints, stops: Ints, coefficients: Floats, window: Floats, floor: float, weights: Floats
) -> None:
    """In each piece, set `weights` to the inverse of the residual's power under `window`, plus a floor."""
    half = len(window) // 2
    for piece in range(len(starts)):
        start, stop = starts[piece], stops[piece]
        residual = unfiltered(x, start, stop, coefficients[piece])
        mean = residual.mean()
        squares, power = np.zeros(len(residual) + 2 * half), np.zeros(len(residual))
        for n in range(len(residual)):
            squares[half + n] = (residual[n] - mean) ** 2
        for k in range(len(window)):
            shifted = squares[k:]
            for n in range(len(power)):
                power[n] += window[k] * shifted[n]
        typical = np.sqrt(power).mean() ** 2 + 1e-300
        for n in range(len(power)):
            weights[start + n] = 1 / (power[n] / typical + floor)


@kernel
def fit_neighbourhoods(
    products: Floats, times: Floats, firsts: Ints, stops: Ints, stiffness: float
) -> tuple[Floats, Floats, Floats]:
    """For each piece: the coefficients, its own correction to them, and the factor of the mean products.

    Pieces `firsts[c]` to `stops[c]` are the neighbours of piece c, weighted by exp(-time² / 2).
    """
    count, p = len(products), products.shape[1] - 1
    coefficients, corrections, factors = np.empty((count, p)), np.empty((count, p)), np.zeros((count, p, p))
    size = (p + 1) * (p + 2) // 2
    triangles = np.empty((count, size))
    for c in range(count):
        for i in range(p + 1):
            for j in range(i + 1):
                triangles[c, i * (i + 1) // 2 + j] = products[c, i, j]
    level, tilt, bend = np.empty(size), np.empty(size), np.empty(size)  # sums times 1, time and time²
    matrix, solution = np.empty((2 * p, 2 * p)), np.empty(2 * p)
    unknowns = 2 * p if stiffness < np.inf else p
    for c in range(count):
        total = 0.0
        for k in range(size):
            level[k] = tilt[k] = bend[k] = 0.0
        for other in range(firsts[c], stops[c]):
            time, row = times[other] - times[c], triangles[other]
            weight = np.exp(-time * time / 2)
            total += weight
            for k in range(size):
                level[k] += weight * row[k]
                tilt[k] += weight * time * row[k]
                bend[k] += weight * time * time * row[k]
        for i in range(p):
            at = (i + 1) * (i + 2) // 2
            solution[i], solution[p + i] = level[at], tilt[at]
            for j in range(i + 1):
                matrix[i, j], matrix[p + i, p + j] = (
                    level[at + j + 1],
                    bend[at + j + 1] + stiffness * level[at + j + 1],
                )
                matrix[p + i, j] = matrix[p + j, i] = tilt[at + j + 1]
        cholesky(matrix, unknowns)
        solve(matrix, solution[:unknowns])
        coefficients[c] = solution[:p]
        scale = 1 / np.sqrt(total)
        for i in range(p):
            corrections[c, i] = total * (products[c, i + 1, 0] - dot(products[c, i + 1, 1:], solution))
            for j in range(i + 1):
                factors[c, i, j] = matrix[i, j] * scale
        solve(matrix, corrections[c])
    return coefficients, corrections, factors
