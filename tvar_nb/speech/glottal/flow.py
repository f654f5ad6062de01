"""The glottal flow, by closed-phase inverse filtering.

While the glottis is closed the vocal tract rings freely, so linear prediction fitted to closed phases
alone finds the tract without the source. Each fit pools the closed phases of 40 ms, because a single
one is too short in a high voice.
"""

from functools import partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...core.poles import find_poles
from ...support.arrays import Floats, true_runs
from ...support.blocks import map_blocks, spans
from ..excerpts import padded
from .detector import Cycles
from .features import HOP, RATE

ORDER = 18
WINDOW = 4 * HOP
EMPHASIS = 0.9
USUAL_CLOSED_SHARE = 0.4  # of a cycle whose opening was missed
SETTLING = 4  # samples after a closure that still belong to the excitation
OPEN_WEIGHT = 1e-4  # of samples outside closed phases: enough to define a fit that has none
LOWEST_FORMANT = 180.0  # Hz; a pole below it belongs to the source or the microphone
FRAMES = 100  # fitted at a time


def glottal_flow(x: Floats, cycles: Cycles) -> tuple[Floats, Floats]:
    """The glottal flow of speech `x` at RATE, and its derivative; both as long as `x`.

    The flow is positive in the open phase whatever the recording's polarity, and 0 in the middle
    of each closed phase and outside voiced stretches. The derivative has the unit of `x`, and the flow
    that unit times seconds: a microphone does not tell litres a second. The shape is only as true as
    the recording's phase response at low frequencies.
    """
    flow, derivative = np.zeros((2, len(x)), np.result_type(x, np.float32))
    closures = cycles.closures * RATE
    closed = np.where(
        np.isfinite(cycles.openings), cycles.openings - cycles.closures, USUAL_CLOSED_SHARE * cycles.periods
    )
    inside = (closures >= 0) & (closures <= len(x) - 1)
    whole = np.isfinite(cycles.periods[:-1]) & inside[:-1] & inside[1:]
    runs = true_runs(whole)
    stretches = [(closures[first : last + 1], RATE * closed[first:last]) for first, last in runs]
    if sum(map_blocks(partial(_fill, x, flow, derivative), stretches, "Glottal flow")) < 0:
        flow *= -1
        derivative *= -1
    return flow, derivative


def _fill(x: Floats, flow: Floats, derivative: Floats, stretch: tuple[Floats, Floats]) -> float:
    """Fill in one stretch, given its closures and the lengths of its closed phases in samples.

    Returns the derivative's summed jump at the closures, which is positive in upright polarity.
    """
    closures, closed = stretch
    start, stop = int(closures[0]), min(int(closures[-1]) + 2 * SETTLING, len(x))
    n = np.arange(start, stop)
    cycle = np.clip(np.searchsorted(closures, n) - 1, 0, len(closed) - 1)
    age = n - closures[cycle]
    weights = np.where((age >= SETTLING) & (age < 0.9 * closed[cycle]), 1.0, OPEN_WEIGHT)
    source = _inverse_filter(padded(x, start - ORDER - 1, stop).astype(float), weights)

    # Integrate, then take away the line through the points where no air should flow.
    integral = np.cumsum(source - source.mean())
    still = np.r_[start, closures[:-1] + closed / 2, stop - 1]
    integral -= np.interp(n, still, np.interp(still, n, integral))
    flow[start:stop], derivative[start:stop] = integral / RATE, np.diff(integral, prepend=0)
    after, before = (np.interp(closures[1:] + lag, n, source) for lag in (SETTLING, -SETTLING))
    return float(np.sum(after - before))


def _inverse_filter(x: Floats, weights: Floats) -> Floats:
    """`x`, which begins ORDER + 1 samples before `weights`, with the vocal tract taken out."""
    x = x - x.mean()
    frames = len(weights) // HOP + 2  # frame f is centred on sample f * HOP

    def framed(values: Floats, lags: int, size: int) -> Floats:
        """Frames × lags (from 0 up) × samples."""
        rows = sliding_window_view(np.pad(values, (size // 2, size + HOP)), lags)[:, ::-1]
        return sliding_window_view(rows, size, axis=0)[::HOP][:frames]

    fitted = framed((x[1:] - EMPHASIS * x[:-1]) / (abs(x).max() or 1.0), ORDER + 1, WINDOW)
    weighted, filtered = framed(weights, 1, WINDOW), framed(x[1:], ORDER + 1, 2 * HOP)
    out = np.zeros((frames + 1, HOP))
    for first, last in spans(frames, FRAMES):
        lags = fitted[first:last]
        filters = _tract_filters((lags * (weighted[first:last] * np.hanning(WINDOW))) @ lags.mT)
        pieces = np.einsum("fl,fln->fn", filters, filtered[first:last]) * np.hanning(2 * HOP + 1)[:-1]
        out[first:last] += pieces[:, :HOP]
        out[first + 1 : last + 1] += pieces[:, HOP:]
    return out.ravel()[HOP : HOP + len(weights)]


def _tract_filters(covariances: Floats) -> Floats:
    """Inverse filters (frames × ORDER + 1) that hold only formants, with unit gain at 0 Hz."""
    ridge = (1e-6 * covariances[:, :1, :1] + 1e-30) * np.eye(ORDER)
    poles = find_poles(np.linalg.solve(covariances[:, 1:, 1:] + ridge, covariances[:, 1:, :1])[..., 0])
    poles /= np.maximum(abs(poles), 1) ** 2  # mirror the unstable ones
    poles[abs(np.angle(poles)) < 2 * np.pi * LOWEST_FORMANT / RATE] = 0
    filters = np.zeros((len(poles), ORDER + 1), complex)
    filters[:, 0] = 1
    for pole in poles.T:
        filters[:, 1:] -= pole[:, None] * filters[:, :-1]
    return filters.real / filters.real.sum(axis=1, keepdims=True)
