"""From the network's bumps to trains of closures: compiled peak picking and dynamic programming."""

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.jit import kernel

APART = 12  # samples; a candidate is the highest point this far to each side
FAINTEST = 0.03  # the least chance of a candidate
HISTORY = 12  # candidates that a cycle may reach back over


@kernel
def candidates(bumps: Floats, area: float, out: Floats) -> int:
    """Fill rows of `out` with each peak's position, its chance, and the part of that within 0.25 ms.

    `area` is that of a certain closure's bump. Peaks within APART + 1 samples of an end are left out.
    Returns the number of rows.
    """
    count = 0
    for n in range(APART + 1, len(bumps) - APART - 1):
        peak = bumps[n]
        if peak <= bumps[n - 1] or peak < bumps[n + 1] or peak * (2 * APART + 1) < FAINTEST * area:
            continue
        total = near = moment = 0.0
        highest = True
        for k in range(-APART, APART + 1):
            value = bumps[n + k]
            highest &= value < peak or (value == peak and k >= 0)
            total += value
            if abs(k) <= 4:
                near += value
                moment += k * value
        if highest and total >= FAINTEST * area:
            out[count, 0] = n + moment / near
            out[count, 1] = total / area
            out[count, 2] = near / max(total, area)
            count += 1
    return count


@kernel
def link(
    positions: Floats,
    gains: Floats,
    shortest: float,
    longest: float,
    onset: float,
    stiffness: float,
    leap: float,
    chosen: Ints,
) -> None:
    """Set `chosen` to 1 for the candidates that make the best trains of two or more closures.

    A train earns the `gains` of its members. It pays `onset` once, and for each pair of successive
    periods `stiffness` times their log ratio, but at most `leap`, which lets creak through.
    State (j, k) is a train whose last two members are j - k and j; (j, 0) is one that begins at j.
    """
    size = HISTORY + 1
    scores, periods = np.empty((size, size)), np.empty((size, size))  # rows are used in rotation
    came_from = np.empty((len(positions), size), np.int8)
    best = np.empty(len(positions) + 1)  # best[j]: of finished trains among the first j candidates
    ending = np.empty(len(positions), np.int8)  # k of the train that ends at j in best[j + 1], or 0
    free = np.empty(len(positions), np.int64)  # how many candidates lie well before j
    best[0], before = 0.0, 0
    for j in range(len(positions)):
        while positions[j] - positions[before] >= shortest:
            before += 1
        free[j], row = before, j % size
        scores[row, 0] = best[before] + gains[j] - onset
        best[j + 1], ending[j] = best[j], 0
        for k in range(1, size):
            scores[row, k], periods[row, k] = -np.inf, 0.0
            if k > j or not shortest <= positions[j] - positions[j - k] <= longest:
                continue
            period, last = np.log(positions[j] - positions[j - k]), (j - k) % size
            top, came_from[j, k] = scores[last, 0], 0
            for m in range(1, size):
                score = scores[last, m] - min(stiffness * abs(period - periods[last, m]), leap)
                if score > top:
                    top, came_from[j, k] = score, m
            scores[row, k], periods[row, k] = top + gains[j], period
            if scores[row, k] > best[j + 1]:
                best[j + 1], ending[j] = scores[row, k], k
    j = len(positions) - 1
    while j >= 0:
        k = int(ending[j])
        if k == 0:
            j -= 1
            continue
        while k > 0:
            chosen[j] = 1
            j, k = j - k, int(came_from[j, k])
        chosen[j] = 1
        j = free[j] - 1
