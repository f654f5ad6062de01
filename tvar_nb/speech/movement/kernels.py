"""Compiled loops of readings.py and paths.py."""

import numpy as np

from ...core.matrix_kernels import dot, whiten
from ...support.arrays import Complexes, Floats, Ints
from ...support.jit import kernel
from ..formants.pole_kernels import upper_roots


@kernel
def find_upper_poles(coefficients: Floats) -> Complexes:
    """The poles above the real axis for each row, by angle and then NaN."""
    count, p = coefficients.shape
    poles, polynomial = np.full((count, p // 2), np.nan + 0j), np.empty(p + 1)
    for row in range(count):
        polynomial[0] = 1.0
        for k in range(p):
            polynomial[k + 1] = -coefficients[row, k]
        upper_roots(polynomial, poles[row])
    return poles


@kernel
def angle_errors(
    coefficients: Floats, corrections: Floats, factors: Floats, poles: Complexes, shares: Floats
) -> Floats:
    """How far `corrections` turn weighted means of the poles' angles, and the variances: 2 × rows × means.

    `shares` is rows × means × poles. This is the delta method of `core.poles.angle_gradients`.
    """
    count, p = coefficients.shape
    out, gradient = np.empty((2, count, shares.shape[1])), np.empty(p)
    for row in range(count):
        for mean in range(shares.shape[1]):
            gradient[:] = 0.0
            for pole in range(shares.shape[2]):
                if shares[row, mean, pole] > 0:
                    inverse, power, derivative = 1 / poles[row, pole], 1 + 0j, 0j
                    for k in range(p):
                        power *= inverse
                        derivative += (k + 1) * coefficients[row, k] * power
                    power = shares[row, mean, pole] * derivative.conjugate() / (abs(derivative) ** 2 + 1e-300)
                    for k in range(p):
                        power *= inverse
                        gradient[k] += power.imag
            out[0, row, mean] = dot(gradient, corrections[row])
            whiten(factors[row], gradient)
            out[1, row, mean] = dot(gradient, gradient)
    return out


@kernel
def best_breaks(
    times: Floats, values: Floats, weights: Floats, penalty: float, fewest: int, shortest: float
) -> Ints:
    """The first row of each straight line, and the number of rows, by optimal partitioning.

    It minimises the weighted squared errors of both columns plus `penalty` for each line. A line has
    at least `fewest` rows that span `shortest` seconds, unless it is the only one.
    """
    count = len(times)
    best, before = np.full(count + 1, np.inf), np.zeros(count + 1, np.int64)
    best[0] = 0.0
    sums = np.empty((2, 6))
    for stop in range(1, count + 1):
        sums[:] = 0.0
        for first in range(stop - 1, -1, -1):
            t, error = times[first] - times[stop - 1], 0.0
            for k in range(2):
                w, y, s = weights[first, k], values[first, k] - values[stop - 1, k], sums[k]
                s[0], s[1], s[2] = s[0] + w, s[1] + w * t, s[2] + w * t * t
                s[3], s[4], s[5] = s[3] + w * y, s[4] + w * t * y, s[5] + w * y * y
                tilt = s[4] - s[1] * s[3] / s[0]
                error += s[5] - s[3] * s[3] / s[0] - tilt * tilt / (s[2] - s[1] * s[1] / s[0] + 1e-12)
            if stop - first >= fewest and -t >= shortest:
                if best[first] + error + penalty < best[stop]:
                    best[stop], before[stop] = best[first] + error + penalty, first
                elif best[first] + error > best[stop] + 4 * penalty and best[first] < np.inf:
                    break  # A line that starts still earlier would fit worse yet.
    breaks = [count]
    while breaks[-1] > 0:
        breaks.append(before[breaks[-1]])
    return np.array(breaks[::-1])
