"""Compiled loops of features.py."""

import numpy as np

from ...support.arrays import Floats, Ints
from ...support.jit import kernel

ORDER = 18
EMPHASIS = 0.97
# White noise that each fit assumes, as a share of the frame's power. It keeps the inverse filter from
# raising empty bands, as above 4 kHz in telephone speech, to the level of the speech.
CONDITIONING = 3e-4
TINY = 1e-30

# The search for a period, in samples: its step, its range, and the length that is compared.
COARSE, SHORTEST_LAG, LONGEST_LAG, MATCHED = 4, 28, 340, 512
MAINS_LAG = 1600  # holds whole periods of both 50 and 60 Hz
NEAREST_SURFACE, FARTHEST_SURFACE = 20, 164  # the lags of a single reflection
ROOM = 1920  # that the searches need on each side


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
    energies, total = np.empty(len(coarse) - span, np.float32), 1e-4
    for n in range(span):
        total += np.float64(coarse[n]) ** 2
    for n in range(len(energies)):
        energies[n] = np.sqrt(total)
        total += np.float64(coarse[n + span]) ** 2 - np.float64(coarse[n]) ** 2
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


@kernel
def mains_likeness(coarse: Floats, hop: int, out: Floats) -> None:
    """Each frame's likeness to the sound MAINS_LAG before or after, whichever is greater."""
    span, lag = MATCHED // COARSE, MAINS_LAG // COARSE
    for f in range(len(out)):
        here = (ROOM + (f + 1) * hop - MATCHED // 2) // COARSE
        piece = coarse[here : here + span]
        out[f], energy = 0, _dot(piece, piece) + 1e-4
        for there in (-lag - 1, -lag, -lag + 1, lag - 1, lag, lag + 1):
            other = coarse[here + there :][:span]
            out[f] = max(out[f], _dot(piece, other) / np.sqrt(energy * (_dot(other, other) + 1e-4)))


@kernel
def lag_products(residual: Floats, hop: int, out: Floats) -> None:
    """Fill row f of `out` with frame f's mean products at each lag, from NEAREST_SURFACE up."""
    for f in range(len(out)):
        start = ROOM + f * hop + hop // 2
        piece = residual[start : start + hop]
        for k in range(out.shape[1]):
            out[f, k] = _dot(piece, residual[start - NEAREST_SURFACE - k :]) / hop


@kernel
def cancel_reflection(residual: Floats, lags: Ints, gains: Floats, fade: Floats, out: Floats) -> None:
    """Add to `out` the residual without each frame's reflection. They lie as in `repeat`."""
    size, hop = len(fade), len(fade) // 2
    for f in range(len(lags)):
        frame = out[f * hop :]
        for bounce in range(4):
            earlier, gain = residual[ROOM + f * hop - bounce * lags[f] :], np.float32((-gains[f]) ** bounce)
            for n in range(size):
                frame[n] += gain * fade[n] * earlier[n]
