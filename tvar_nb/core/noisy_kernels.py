"""Compiled loops of noisy.py, which explains the likelihood.

`parameters` holds α, basis-major, then σ, and then the noise's standard deviation if that is `estimated`.
Band matrices are stored by rows, with the diagonal in column 0 and the entry d places to its left in column
d.
"""

import numpy as np

from ..support.arrays import Floats
from ..support.jit import kernel
from .matrix_kernels import cholesky, dot, solve

RESTART = 40  # steps after which the curvature is worked out anew


@kernel
def whitening_filters(functions: Floats, p: int, parameters: Floats) -> Floats:
    """The rows of A: 1, -a_1[n], ..., -a_p[n] for n from p on."""
    filters = np.zeros((len(functions) - p, p + 1))
    for m in range(len(filters)):
        filters[m, 0] = 1.0
        for j in range(functions.shape[1]):
            for i in range(p):
                filters[m, i + 1] -= parameters[j * p + i] * functions[m + p, j]
    return filters


@kernel
def band_factor(filters: Floats, variance: float, noise: float) -> Floats:
    """The Cholesky factor of C = variance·I + noise·A·Aᵀ."""
    rows, width = filters.shape
    factor = np.zeros((rows, width))
    for m in range(rows):
        reach = min(m, width - 1)
        for d in range(reach, -1, -1):
            total = 0.0
            for i in range(d, width):
                total += filters[m, i] * filters[m - d, i - d]
            total *= noise
            for k in range(d + 1, reach + 1):
                total -= factor[m, k] * factor[m - d, k - d]
            factor[m, d] = total / factor[m - d, 0] if d else np.sqrt(max(total + variance, 1e-300))
    return factor


@kernel
def band_whiten(factor: Floats, values: Floats) -> None:
    """Divide `values` by the factor, in place."""
    for m in range(len(values)):
        for d in range(1, min(m, factor.shape[1] - 1) + 1):
            values[m] -= factor[m, d] * values[m - d]
        values[m] /= factor[m, 0]


@kernel
def band_of_inverse(factor: Floats) -> Floats:
    """Row m holds the entries of C⁻¹ from p places left of the diagonal to p right of it (Takahashi 1973)."""
    rows, p = len(factor), factor.shape[1] - 1
    inverse, column = np.zeros((rows, 2 * p + 1)), np.empty(p + 1)
    for m in range(rows - 1, -1, -1):
        reach = min(rows - 1 - m, p)
        for k in range(1, reach + 1):
            column[k] = factor[m + k, k] / factor[m, 0]
        diagonal = 1 / factor[m, 0] ** 2
        for d in range(1, reach + 1):
            total = 0.0
            for k in range(1, reach + 1):
                total -= column[k] * inverse[m + d, p + k - d]
            inverse[m, p + d] = inverse[m + d, p - d] = total
            diagonal -= column[d] * total
        inverse[m, p] = diagonal
    return inverse


@kernel
def evaluate(
    y: Floats, functions: Floats, p: int, parameters: Floats, noise: float, gradient: Floats, denoised: Floats
) -> float:
    """The negative log likelihood less its constant. It fills `gradient` and `denoised`."""
    count, rows = functions.shape[1] * p, len(y) - p
    estimated = len(parameters) > count + 1
    noise = parameters[count + 1] ** 2 if estimated else noise
    filters = whitening_filters(functions, p, parameters)
    factor, weights = band_factor(filters, parameters[count] ** 2, noise), np.zeros(rows)
    for m in range(rows):
        for i in range(p + 1):
            weights[m] += filters[m, i] * y[m + p - i]
    band_whiten(factor, weights)
    value = dot(weights, weights) / 2 + np.log(factor[:, 0]).sum()

    back = np.zeros(len(y))  # Aᵀ·C⁻¹·A·y, while `weights` becomes C⁻¹·A·y
    for m in range(rows - 1, -1, -1):
        weights[m] /= factor[m, 0]
        for d in range(1, min(m, p) + 1):
            weights[m - d] -= factor[m, d] * weights[m]
        for i in range(p + 1):
            back[m + p - i] += filters[m, i] * weights[m]
    denoised[:] = y - noise * back

    inverse, trace = band_of_inverse(factor), 0.0
    gradient[:] = 0.0
    for m in range(rows):
        for i in range(p + 1):
            entry = 0.0  # of C⁻¹·A
            for k in range(max(i - m, 0), min(p, rows - 1 - m + i) + 1):
                entry += inverse[m, p + k - i] * filters[m - i + k, k]
            trace += entry * filters[m, i]
            if i:
                slope = weights[m] * denoised[m + p - i] + noise * entry
                for j in range(functions.shape[1]):
                    gradient[j * p + i - 1] -= slope * functions[m + p, j]
    gradient[count] = parameters[count] * (inverse[:, p].sum() - dot(weights, weights))
    if estimated:
        gradient[count + 1] = parameters[count + 1] * (trace - dot(back, back))
    return value


@kernel
def rough_inverse_curvature(
    denoised: Floats, functions: Floats, p: int, parameters: Floats, noise: float
) -> Floats:
    """As if the denoised signal were the true one. The search starts from it, and then learns better."""
    count, size, rows = functions.shape[1] * p, len(parameters), len(denoised) - p
    noise = parameters[count + 1] ** 2 if size > count + 1 else noise
    filters = whitening_filters(functions, p, parameters)
    factor = band_factor(filters, parameters[count] ** 2, noise)
    columns, curvature = np.empty((count, rows)), np.zeros((size, size))
    for k in range(count):
        for m in range(rows):
            columns[k, m] = functions[m + p, k // p] * denoised[m + p - 1 - k % p]
        band_whiten(factor, columns[k])
        for other in range(k + 1):
            curvature[k, other] = dot(columns[k], columns[other])
        curvature[k, k] = curvature[k, k] * (1 + 1e-12) + 1e-3
    for k in range(count, size):
        curvature[k, k] = 2 * rows / factor[-1, 0] ** 2 * (1 if k == count else dot(filters[-1], filters[-1]))
    cholesky(curvature, size)
    inverse = np.eye(size)
    for k in range(size):
        solve(curvature, inverse[k])
    return inverse


@kernel
def descend(
    y: Floats, functions: Floats, p: int, parameters: Floats, noise: float, steps: int, tolerance: float
) -> tuple[float, bool]:
    """Move `parameters` to a minimum of `evaluate` by BFGS. Gives the value, and whether it got there."""
    size = len(parameters)
    gradient, new_gradient, denoised = np.empty(size), np.empty(size), np.empty(len(y))
    value = evaluate(y, functions, p, parameters, noise, gradient, denoised)
    inverse = rough_inverse_curvature(denoised, functions, p, parameters, noise)
    step, image, age = np.empty(size), np.empty(size), 0
    for _ in range(steps):
        if age >= RESTART:
            inverse, age = rough_inverse_curvature(denoised, functions, p, parameters, noise), 0
        for k in range(size):
            step[k] = -dot(inverse[k], gradient)
        slope = dot(step, gradient)
        if -slope < tolerance:
            return value, True
        share, new = 1.0, np.inf
        while share > 1e-8:
            new = evaluate(y, functions, p, parameters + share * step, noise, new_gradient, denoised)
            if new <= value + 1e-4 * share * slope:
                break
            share *= 0.3
        if not new < value:
            if not age:
                return value, -slope < 1e3 * tolerance  # Rounding errors stop it.
            evaluate(y, functions, p, parameters, noise, gradient, denoised)
            age = RESTART
            continue
        step *= share
        parameters += step
        change = new_gradient - gradient
        value, gradient[:], bend, age = new, new_gradient, dot(step, change), age + 1
        if bend > 0:
            for k in range(size):
                image[k] = dot(inverse[k], change)
            gain = 1 + dot(change, image) / bend
            for k in range(size):
                for other in range(size):
                    inverse[k, other] += (
                        step[k] * (gain * step[other] - image[other]) - image[k] * step[other]
                    ) / bend
    return value, False
