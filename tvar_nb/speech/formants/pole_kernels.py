"""Compiled loops that fit a TVAR model about each frame and factor it into resonances."""

import numpy as np

from ...core.matrix_kernels import cholesky
from ...support.arrays import Complexes, Floats
from ...support.jit import kernel

_NEXT_FORMANT = 0.85 + 0.5j  # turns a pole to about where the next one lies


@kernel
def sums_before(values: Floats, span: int) -> Floats:
    """The sum of the `span` values before each. Nothing is subtracted, so silence after a shout stays 0."""
    sums = np.zeros(len(values) + span + 1)
    for start in range(0, len(values), span):
        block, total = values[start : start + span], 0.0
        for n in range(len(block)):
            total += block[n]
            sums[start + n + 1] += total
        total = 0.0
        for n in range(len(block) - 1, 0, -1):
            total += block[n]
            sums[start + n + span] += total
    return sums[: len(values)]


@kernel
def lag_products(x: Floats, weights: Floats, hop: int, order: int) -> Floats:
    """Weighted sums of x[n - i] x[n - j] over each cell of `hop` samples: cells × lower triangle.

    `weights[0]` belongs to `x[order]`.
    """
    products = np.empty((len(weights) // hop, (order + 1) * (order + 2) // 2))
    lagged = np.zeros((order + 1, (hop + 15) // 16 * 16))  # Whole vector registers: no scalar tail.
    weighted = np.zeros_like(lagged)
    for cell in range(len(products)):
        own = weights[cell * hop :]
        for i in range(order + 1):
            source = x[cell * hop + order - i :]
            for n in range(hop):
                lagged[i, n] = source[n]
                weighted[i, n] = source[n] * own[n]
        k = 0
        for i in range(order + 1):
            for j in range(i + 1):
                total = 0.0
                for n in range(lagged.shape[1]):
                    total += weighted[i, n] * lagged[j, n]
                products[cell, k] = total
                k += 1
    return products


@kernel
def _normal_equations(moments: Floats, floor: float, matrix: Floats) -> None:
    """Fill a lower triangle with the slopes' rows, then the coefficients', then the signal's."""
    p = len(matrix) // 2
    for i in range(p):
        row = (i + 1) * (i + 2) // 2
        matrix[2 * p, i] = moments[1, row]
        matrix[2 * p, p + i] = moments[0, row]
        for j in range(i + 1):
            matrix[i, j] = moments[2, row + j + 1]
            matrix[p + i, p + j] = moments[0, row + j + 1]
            matrix[p + i, j] = matrix[p + j, i] = moments[1, row + j + 1]
    matrix[2 * p, 2 * p] = moments[0, 0]
    noise = floor * max(matrix[2 * p, 2 * p], matrix[p, p], matrix[2 * p - 1, 2 * p - 1])
    for i in range(len(matrix)):
        matrix[i, i] += noise


@kernel
def one_root(polynomial: Floats | Complexes, degree: int, z: complex) -> complex:
    """One root of a monic polynomial, by Laguerre's method from `z`."""
    for turn in range(1, 60):
        value, first, second = 1 + 0j, 0j, 0j
        for k in range(1, degree + 1):
            second = second * z + first
            first = first * z + value
            value = value * z + polynomial[k]
        square = (degree - 1) * ((degree - 1) * first * first - 2 * degree * value * second)
        # A square root of either sign, in a third of the time that the library's takes.
        big = np.sqrt((np.sqrt(square.real**2 + square.imag**2) + abs(square.real)) / 2) + 1e-300
        small = square.imag / (2 * big)
        spread = complex(big, small) if square.real > 0 else complex(small, big)
        divisor = first + spread if (first * spread.conjugate()).real > 0 else first - spread
        size = divisor.real**2 + divisor.imag**2
        if size == 0:
            break
        step = value * divisor.conjugate() * (degree / size)
        z -= step * (0.4 if turn % 8 == 0 else 1.0)  # A short step now and then breaks a cycle.
        if step.real**2 + step.imag**2 < 1e-8:  # The next step would be about the cube of this one.
            break
    return z


@kernel
def upper_roots(polynomial: Floats, roots: Complexes) -> int:
    """Put the roots above the real axis in `roots`, by angle, and count them. Spoils `polynomial`."""
    degree, count, guess = len(polynomial) - 1, 0, 0.9 + 0.3j
    while degree > 1:
        z = one_root(polynomial, degree, guess)
        guess = complex(z.real, abs(z.imag)) * _NEXT_FORMANT
        if abs(z.imag) < 1e-6:
            degree -= 1
            for k in range(1, degree + 1):
                polynomial[k] += z.real * polynomial[k - 1]
            continue
        degree -= 2
        square = z.real**2 + z.imag**2
        polynomial[1] += 2 * z.real
        for k in range(2, degree + 1):
            polynomial[k] += 2 * z.real * polynomial[k - 1] - square * polynomial[k - 2]
        k = count
        while k > 0 and roots[k - 1].real * abs(z.imag) < z.real * roots[k - 1].imag:
            roots[k] = roots[k - 1]
            k -= 1
        roots[k] = complex(z.real, abs(z.imag))
        count += 1
    return count


@kernel
def _describe(z: complex, solution: Floats, factor: Floats, gradient: Floats, out: Floats) -> None:
    """A pole's angle, damping, change of angle in unit time, and the angle's standard error."""
    p = len(gradient)
    inverse = z.conjugate() / (z.real**2 + z.imag**2)
    power, derivative = 1 + 0j, 0j
    for k in range(p):
        power *= inverse
        derivative += (k + 1) * solution[p + k] * power
    # The delta method: d log z / d a_k = z^-k / sum of k a_k z^-k.
    power = derivative.conjugate() / (derivative.real**2 + derivative.imag**2)
    slope = variance = 0.0
    for k in range(p):
        power *= inverse
        total = power.imag
        slope += total * solution[k]
        for j in range(k):
            total -= factor[p + k, p + j] * gradient[j]
        gradient[k] = total / factor[p + k, p + k]
        variance += gradient[k] ** 2
    out[0] = np.arctan2(z.imag, z.real)
    out[1] = abs(np.log(z.real**2 + z.imag**2))
    out[2] = slope
    out[3] = np.sqrt(variance) * factor[2 * p, 2 * p]


@kernel
def fit_poles(products: Floats, tapers: Floats, p: int, floor: float) -> Floats:
    """The four values of `_describe` × frames × poles; NaN where a frame has fewer poles.

    `tapers` is 3 × cells: the window times the powers 0, 1 and 2 of time. `products` may be
    those of a higher order than `p`, since their triangle begins with the smaller one.
    """
    poles = np.full((4, len(products) - tapers.shape[1] + 1, p // 2), np.nan)
    moments, matrix = np.empty((3, (p + 1) * (p + 2) // 2)), np.empty((2 * p + 1, 2 * p + 1))
    solution, polynomial, gradient = np.empty(2 * p), np.empty(p + 1), np.empty(p)
    roots = np.empty(p // 2, np.complex128)
    for frame in range(poles.shape[1]):
        for k in range(moments.shape[1]):
            moments[0, k] = moments[1, k] = moments[2, k] = 0.0
        for cell in range(tapers.shape[1]):
            a, b, c, row = tapers[0, cell], tapers[1, cell], tapers[2, cell], products[frame + cell]
            for k in range(moments.shape[1]):
                moments[0, k] += a * row[k]
                moments[1, k] += b * row[k]
                moments[2, k] += c * row[k]
        if moments[0, 0] <= 0:
            continue
        _normal_equations(moments, floor, matrix)
        cholesky(matrix, len(matrix))
        for i in range(2 * p - 1, -1, -1):
            value = solution[i] = matrix[2 * p, i] / matrix[i, i]
            for k in range(i):
                matrix[2 * p, k] -= value * matrix[i, k]
        polynomial[0] = 1.0
        for k in range(p):
            polynomial[k + 1] = -solution[p + k]
        for k in range(upper_roots(polynomial, roots)):
            _describe(roots[k], solution, matrix, gradient, poles[:, frame, k])
    return poles
