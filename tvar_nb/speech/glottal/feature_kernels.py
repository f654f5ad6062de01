"""Compiled loops of features.py."""

import numpy as np

from ...support.arrays import Floats
from ...support.jit import kernel

ORDER = 18
EMPHASIS = 0.97
# White noise that each fit assumes, as a share of the frame's power. It keeps the inverse filter from
# raising empty bands, as above 4 kHz in telephone speech, to the level of the speech.
CONDITIONING = 3e-4
TINY = 1e-30

# The search for a period, in samples: its step, its range, and the length that is compared.
COARSE, SHORTEST_LAG, LONGEST_LAG, MATCHED = 4, 28, 340, 512
ROOM = 480  # that it needs on each side


@kernel
def remove_drift(x: Floats, half: int, out: Floats) -> None:
    """Subtract a triangular moving average of 2 * half - 1 samples. `out` is 2 * half - 2 shorter."""
    box = np.empty(len(x) - half + 1)
    total = 0.0
    for n in range(half - 1):
        total += x[n]
    for n in range(len(box)):
        total += x[n + half - 1]
        box[n] = total
        total -= x[n]
    total = 0.0
    for n in range(half - 1):
        total += box[n]
    for n in range(len(out)):
        total += box[n + half - 1]
        out[n] = x[n + half - 1] - total / (half * half)
        total -= box[n]


@kernel
def _dot(a: Floats, b: Floats) -> float:
    total = np.float32(0)
    for n in range(len(a)):
        total += a[n] * b[n]
    return total  # type: ignore[return-value]


@kernel
def _levinson(r: Floats, a: Floats) -> None:
    """Fill `a` with the inverse filter whose autocorrelation is `r`."""
    a[0] = 1.0
    error = r[0] * (1 + CONDITIONING) + TINY
    for m in range(1, len(a)):
        total = 0.0
        for i in range(m):
            total += a[i] * r[m - i]
        k = -total / error
        a[m] = 0.0
        for i in range(m // 2 + 1):
            a[i], a[m - i] = a[i] + k * a[m - i], a[m - i] + k * a[i]
        error *= 1 - k * k


@kernel
def inverse_filter(
    x: Floats, window: Floats, fade: Floats, waves: Floats, powers: Floats, skews: Floats
) -> None:
    """Add each frame's waveform, source and residual, at unit power and faded, to the rows of `waves`.

    Frame f is fitted on ``x[f * hop :][: len(window)]``, where hop is half of `fade`, and its middle is
    added from ``f * hop`` on. `skews` is positive where the frame speaks for upright polarity.
    """
    size, hop = len(fade), len(fade) // 2
    lead = (len(window) - size) // 2
    frame = np.empty(len(window), np.float32)
    source = np.empty(size + 1, np.float32)
    parts = np.empty((3, size), np.float32)
    r, a = np.empty(ORDER + 1), np.empty(ORDER + 1)
    emphasis = np.float32(EMPHASIS)
    for f in range(len(powers)):
        piece = x[f * hop :]
        frame[0] = 0
        for n in range(len(frame) - 1):
            frame[n + 1] = window[n + 1] * (piece[n + 1] - emphasis * piece[n])
        for lag in range(ORDER + 1):
            r[lag] = _dot(frame[lag:], frame)
        _levinson(r, a)
        for n in range(size + 1):
            source[n] = 0
        for lag in range(ORDER + 1):
            weight, lagged = np.float32(a[lag]), piece[lead - 1 - lag :]
            for n in range(size + 1):
                source[n] += weight * lagged[n]
        middle = piece[lead:]
        for n in range(size):
            parts[0, n] = middle[n]
            parts[1, n] = source[n + 1]
            parts[2, n] = source[n + 1] - emphasis * source[n]
        skews[f] = 0
        for row in range(3):
            part, wave = parts[row], waves[row, f * hop :]
            square, cube = np.float32(0), np.float32(0)
            for n in range(size):
                square += fade[n] * part[n] * part[n]
            gain = np.float32(1 / np.sqrt(square / hop + TINY))
            for n in range(size):
                value = gain * part[n]
                wave[n] += fade[n] * value
                cube += fade[n] * value * value * value
            if row == 0:
                powers[f] = square / hop
            else:  # At a closure the source dips and the residual peaks.
                skews[f] += (2 * row - 3) * cube / hop


@kernel
def repeat(coarse: Floats, residual: Floats, fade: Floats, echo: Floats, periodicity: Floats) -> None:
    """Add to `echo` the residual one period before and after, each weighted by its likeness.

    `coarse` is the residual at every COARSE-th sample, smoothed. Both begin ROOM samples before `echo`,
    in which frames lie as in `inverse_filter`. `periodicity` gets each frame's mean likeness.
    """
    size, hop = len(fade), len(fade) // 2
    span, shortest, longest = MATCHED // COARSE, SHORTEST_LAG // COARSE, LONGEST_LAG // COARSE
    energies = np.empty(len(coarse) - span, np.float32)
    for n in range(len(energies)):
        energies[n] = np.sqrt(_dot(coarse[n : n + span], coarse[n:]) + 1e-4)
    likeness = np.empty(longest + 2)
    for f in range(len(periodicity)):
        here = (ROOM + (f + 1) * hop - MATCHED // 2) // COARSE
        piece, out = coarse[here : here + span], echo[f * hop :]
        periodicity[f] = 0
        for side in (-1, 1):
            for lag in range(shortest - 1, longest + 2):
                there = here + side * lag
                likeness[lag] = _dot(piece, coarse[there:]) / (energies[here] * energies[there])
            best = shortest
            for lag in range(shortest, longest + 1):
                if likeness[lag] > likeness[best]:
                    best = lag
            left, top, right = likeness[best - 1], likeness[best], likeness[best + 1]
            exact = best + min(max(0.5 * (right - left) / max(2 * top - left - right, TINY), -0.5), 0.5)
            moved, weight = residual[ROOM + f * hop + side * int(COARSE * exact + 0.5) :], np.float32(top / 2)
            for n in range(size):
                out[n] += weight * fade[n] * moved[n]
            periodicity[f] += weight
