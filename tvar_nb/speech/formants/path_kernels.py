"""Compiled loops that choose which pole is which formant, and join the choices into tracks."""

import numpy as np

from ...support.arrays import Floats, Ints
from ...support.jit import kernel

FORMANTS = 4  # a constant, so that the loops over them are unrolled
BEAM = 12  # labellings kept in each frame


@kernel
def best_path(
    labellings: Ints, costs: Floats, absence: Floats, ends: Floats, starts: Floats, ties: Floats, cap: float
) -> Ints:
    """The cheapest sequence of labellings, by the Viterbi algorithm: frames × formants, pole numbers.

    `labellings` (options × formants) gives each formant a pole, or the number after the last pole
    for none. `costs` (frames × formants × poles + 1) prices each pairing. Going from a pole
    of one frame to a pole of the next costs `ties` times the distance, up to `cap`, from where the
    first `ends` to where the second `starts`. `absence` stands for that distance at the edge of a
    gap and inside one. The first tie must be 0.
    """
    frames, _, choices = costs.shape
    kept = np.zeros((frames, BEAM), np.uint16)
    back = np.zeros((frames, BEAM), np.int8)
    local, totals, before = np.empty(BEAM), np.zeros(BEAM), np.zeros(BEAM)
    jumps = np.empty((choices, choices))
    count = 1
    for frame in range(frames):
        previous, count = count, 0
        for option in range(len(labellings)):  # Keep the cheapest, in order, by insertion.
            cost = 0.0
            for k in range(FORMANTS):
                cost += costs[frame, k, labellings[option, k]]
            if cost < np.inf and (count < BEAM or cost < local[BEAM - 1]):
                place = min(count, BEAM - 1)
                while place > 0 and local[place - 1] > cost:
                    local[place], kept[frame, place] = local[place - 1], kept[frame, place - 1]
                    place -= 1
                local[place], kept[frame, place] = cost, option
                count = min(count + 1, BEAM)
        last = max(frame - 1, 0)
        for i in range(choices):
            for j in range(choices):
                if i == choices - 1 or j == choices - 1:
                    jumps[i, j] = ties[frame] * absence[int(i == j)]
                else:
                    jumps[i, j] = ties[frame] * min(abs(starts[frame, i] - ends[last, j]), cap)
        least = np.inf
        for i in range(count):
            best = np.inf
            for j in range(previous):
                cost = before[j]
                for k in range(FORMANTS):
                    cost += jumps[labellings[kept[frame, i], k], labellings[kept[last, j], k]]
                if cost < best:
                    best, back[frame, i] = cost, j
            totals[i] = best + local[i]
            least = min(least, totals[i])
        for i in range(count):
            before[i] = totals[i] - least
    path = np.empty((frames, FORMANTS), np.int64)
    place = 0
    while before[place] > 0:
        place += 1
    for frame in range(frames - 1, -1, -1):
        for k in range(FORMANTS):
            path[frame, k] = labellings[kept[frame, place], k]
        place = back[frame, place]
    return path


@kernel
def smooth(
    values: Floats, weights: Floats, slopes: Floats, agility: float, memory: float, lever: float
) -> Floats:
    """Kalman smoothing of a position and its slope: the positions, slopes and positions' variances.

    Arguments and results are frames × tracks. `weights` are the inverse variances of `values`;
    times `lever` they are those of `slopes`. From frame to frame a slope keeps the share `memory`
    of itself and gains the variance `agility`.
    """
    frames, tracks = values.shape
    out = np.empty((3, frames, tracks))
    saved = np.empty((frames, 10))  # Each frame's filtered state, then its forecast of the next.
    for k in range(tracks):
        # The position x, the slope v and their covariances. (g, h; i, j) is the gain in both passes.
        x, v, xx, xv, vv = values[0, k], 0.0, 1e7, 0.0, agility
        for n in range(frames):
            wx, wv = weights[n, k], lever * weights[n, k]
            # (a, b; b, c) is the inverse covariance of the two innovations.
            scale = 1 / ((1 + wx * xx) * (1 + wv * vv) - wx * wv * xv * xv)
            a, b, c = wx * (1 + wv * vv) * scale, -wx * wv * xv * scale, wv * (1 + wx * xx) * scale
            dx, dv = values[n, k] - x, slopes[n, k] - v
            ex, ev = a * dx + b * dv, b * dx + c * dv
            x, v = x + xx * ex + xv * ev, v + xv * ex + vv * ev
            g, h, i, j = xx * a + xv * b, xx * b + xv * c, xv * a + vv * b, xv * b + vv * c
            xx, xv, vv = xx - g * xx - h * xv, xv - g * xv - h * vv, vv - i * xv - j * vv
            saved[n, 0], saved[n, 1], saved[n, 2], saved[n, 3], saved[n, 4] = x, v, xx, xv, vv
            x, v = x + v, memory * v
            xx, xv, vv = (
                xx + 2 * xv + vv + agility / 3,
                memory * (xv + vv) + agility / 2,
                memory**2 * vv + agility,
            )
            saved[n, 5], saved[n, 6], saved[n, 7], saved[n, 8], saved[n, 9] = x, v, xx, xv, vv
        for n in range(frames - 1, -1, -1):  # Rauch, Tung and Striebel's backward pass.
            dx, dv = x - saved[n, 5], v - saved[n, 6]
            a, b, c = saved[n, 7], saved[n, 8], saved[n, 9]
            dxx, dxv, dvv = xx - a, xv - b, vv - c
            x, v, xx, xv, vv = saved[n, 0], saved[n, 1], saved[n, 2], saved[n, 3], saved[n, 4]
            scale = 1 / (a * c - b * b)
            g, h = ((xx + xv) * c - memory * xv * b) * scale, (memory * xv * a - (xx + xv) * b) * scale
            i, j = ((xv + vv) * c - memory * vv * b) * scale, (memory * vv * a - (xv + vv) * b) * scale
            x, v = x + g * dx + h * dv, v + i * dx + j * dv
            xx += g * g * dxx + 2 * g * h * dxv + h * h * dvv
            xv += g * i * dxx + (g * j + h * i) * dxv + h * j * dvv
            vv += i * i * dxx + 2 * i * j * dxv + j * j * dvv
            out[0, n, k], out[1, n, k], out[2, n, k] = x, v, xx
    return out
