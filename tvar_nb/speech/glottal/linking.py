"""From the network's bumps to trains of closures: compiled peak picking and dynamic programming."""

import numpy as np

from ...support.arrays import Floats, Ints
from ...support.jit import kernel
from .cycles import CREAK

APART = 12  # samples; a candidate is the highest point this far to each side
EDGE = APART + 1
NEAR = 4  # samples in 0.25 ms
FAINTEST = 0.03  # the least chance of a candidate
HISTORY = 12  # candidates that a cycle may reach back over


@kernel
def candidates(bumps: Floats, pull: Floats, area: float, out: Floats) -> int:
    """Fill rows of `out` with each peak's position, and the chance of a closure within 0.25 ms of that.

    `area` is that of a certain closure's bump. A broad bump leaves the time open, so it is weighted
    by exp(`pull`) and the mark goes to the heaviest half millisecond.
    Peaks within EDGE samples of an end are left out. Returns the number of rows.
    """
    count = 0
    weights = np.empty(2 * APART + 1)
    for n in range(EDGE, len(bumps) - EDGE):
        peak = bumps[n]
        if peak <= bumps[n - 1] or peak < bumps[n + 1] or peak * len(weights) < FAINTEST * area:
            continue
        total, highest = 0.0, True
        for k in range(n - APART, n + APART + 1):
            highest &= bumps[k] < peak or (bumps[k] == peak and k >= n)
            total += bumps[k]
        if not highest or total < FAINTEST * area:
            continue
        for i in range(len(weights)):
            k = n - APART + i
            weights[i] = bumps[k] * np.exp(pull[k])
        heaviest = position = near = 0.0
        for middle in range(NEAR, len(weights) - NEAR):
            peaked = weight = moment = chance = 0.0
            for i in range(middle - NEAR, middle + NEAR + 1):
                peaked += weights[i] * (NEAR + 1 - abs(i - middle))
                weight += weights[i]
                moment += weights[i] * i
                chance += bumps[n - APART + i]
            if peaked > heaviest:
                heaviest, position, near = peaked, moment / weight, chance
        out[count, 0] = n - APART + position
        out[count, 1] = near / max(total, area)
        count += 1
    return count


@kernel
def link(
    positions: Floats,
    gains: Floats,
    shortest: float,
    longest: float,
    train_cost: float,
    irregularity_cost: float,
    irregularity_cap: float,
    chosen: Ints,
) -> None:
    """Set `chosen` to 1 for the candidates that make the best trains of two or more closures.

    A train earns the `gains` of its members. It pays `train_cost` once, and for each pair of successive
    periods `irregularity_cost` times their log ratio, but at most `irregularity_cap`, which lets creak
    through. A gap over `longest` costs that cap once more.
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
        scores[row, 0] = best[before] + gains[j] - train_cost
        best[j + 1], ending[j] = best[j], 0
        for k in range(1, size):
            scores[row, k], periods[row, k] = -np.inf, 0.0
            gap = positions[j] - positions[j - k] if k <= j else 0.0
            if not shortest <= gap <= CREAK * longest:
                continue
            period, last = np.log(gap), (j - k) % size
            top, came_from[j, k] = scores[last, 0], 0
            for m in range(1, size):
                score = scores[last, m] - min(
                    irregularity_cost * abs(period - periods[last, m]), irregularity_cap
                )
                if score > top:
                    top, came_from[j, k] = score, m
            scores[row, k], periods[row, k] = (
                top + gains[j] - (irregularity_cap if gap > longest else 0),
                period,
            )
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
