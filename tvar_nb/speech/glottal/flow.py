"""The glottal flow, by inverse filtering with a source term, and what each of its pulses measures.

Linear prediction alone takes part of the source for the vocal tract, most of all in a high voice. So each
cycle's equations get terms of their own that can stand for any plausible pulse, and the tract is fitted
to what these leave. The closed phase, in which the tract rings freely, counts most.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from ...support.arrays import Floats, Ints, true_runs
from ...support.blocks import map_blocks
from ..excerpts import padded
from .cycles import FEWEST_SAMPLES, Cycles, fit_tracts
from .features import RATE

ORDER = 16
NOISE = 1e-4  # white noise that each fit assumes, as a share of its power
TRACT_SPREAD = 0.025  # seconds over which cycles are pooled; one alone is too short in a high voice
USUAL_CLOSED_SHARE = 0.4  # of a cycle whose opening was missed
SETTLING = 4  # samples around a closure that belong to the excitation
LOWEST_FORMANT = 180.0  # Hz; a pole below it belongs to the source or the microphone


class Stretch(NamedTuple):
    """The flow's derivative in one run of cycles, in the recording's polarity."""

    start: int
    derivative: Floats
    jump: float
    """Of the derivative at the closures, summed. It is positive in upright polarity."""


def glottal_flow(x: Floats, cycles: Cycles) -> tuple[Floats, Floats]:
    """The glottal flow of speech `x` at RATE, and its derivative; both as long as `x`.

    The flow is positive in the open phase whatever the recording's polarity, and 0 in the middle
    of each closed phase and outside voiced stretches. The derivative has the unit of `x`, and the flow
    that unit times seconds: a microphone does not tell litres a second. The shape is only as true as
    the recording's phase response at low frequencies.
    """
    flow, derivative = np.zeros((2, len(x)), np.result_type(x, np.float32))

    def fill(run: Ints) -> float:
        start, slopes, jump = _stretch(x, cycles, run)
        flow[start:][: len(slopes)], derivative[start:][: len(slopes)] = np.cumsum(slopes) / RATE, slopes
        return jump

    if sum(map_blocks(fill, _runs(x, cycles), "Glottal flow")) < 0:
        flow *= -1
        derivative *= -1
    return flow, derivative


def pulse_measures(x: Floats, cycles: Cycles) -> tuple[Floats, Floats]:
    """Each cycle's NAQ, and the H1–H2 of its flow's derivative in dB; NaN where it has no period.

    NAQ is the flow's range, over the derivative's deepest dip times the period (Alku, Bäckström
    and Vilkman 2002).
    """
    measures = np.full((3, len(cycles.closures)), np.nan)
    jumps = map_blocks(partial(_measure, x, cycles, measures), _runs(x, cycles), "Glottal flow")
    return measures[int(sum(jumps) < 0)], measures[2]


def _runs(x: Floats, cycles: Cycles) -> list[Ints]:
    """The first and last closure of each unbroken run of cycles within `x`."""
    inside = (cycles.closures >= 0) & (RATE * cycles.closures <= len(x) - 1)
    return list(true_runs((RATE * cycles.periods[:-1] >= FEWEST_SAMPLES) & inside[:-1] & inside[1:]))


def _measure(x: Floats, cycles: Cycles, out: Floats, run: Ints) -> float:
    """Fill a run's columns of `out` with NAQ in either polarity, and H1–H2. Returns the run's jump."""
    start, derivative, jump = _stretch(x, cycles, run)
    closures = RATE * cycles.closures[run[0] : run[1] + 1] - start
    periods, edges = np.diff(closures), np.rint(closures).astype(int)
    flow = np.cumsum(derivative)[: edges[-1]]
    ranges = np.maximum.reduceat(flow, edges[:-1]) - np.minimum.reduceat(flow, edges[:-1])
    closings = derivative[: edges[-1] + SETTLING], edges[:-1] + SETTLING  # each with its whole dip
    dips = np.array([-np.minimum.reduceat(*closings), np.maximum.reduceat(*closings)])
    turns = np.exp(2j * np.pi * np.interp(np.arange(len(flow)), closures, np.arange(len(closures))))
    h1, h2 = (abs(np.add.reduceat(derivative[: len(flow)] * turns**k, edges[:-1])) for k in (1, 2))
    with np.errstate(divide="ignore", invalid="ignore"):
        quotients = ranges / (periods * dips)
        measures = np.vstack([np.where(quotients > 0, quotients, np.nan), 20 * np.log10(h1 / h2)])
    out[:, run[0] : run[1]] = np.where(np.isfinite(measures), measures, np.nan)
    return jump


def _stretch(x: Floats, cycles: Cycles, run: Ints) -> Stretch:
    from ...core.source_kernels import unfiltered
    from .cycle_kernels import pulse_products

    own = slice(*run)
    closed = np.nan_to_num(
        ((cycles.openings[own] - cycles.closures[own]) / cycles.periods[own]), nan=USUAL_CLOSED_SHARE
    )
    closures = RATE * cycles.closures[run[0] : run[1] + 1]
    start, stop = int(closures[0]), min(int(closures[-1]) + 2 * SETTLING, len(x))
    piece = padded(x, start - ORDER, stop).astype(float)
    piece -= piece.mean()
    closures, lengths = closures - (start - ORDER), np.diff(closures)

    products = pulse_products(piece / (abs(piece).max() or 1.0), closures[:-1], lengths, closed, ORDER)
    tracts = _formants_only(fit_tracts(products, closures[:-1], lengths, TRACT_SPREAD, NOISE))
    cuts = np.r_[ORDER, closures[1:-1].astype(int) + 2 * SETTLING, len(piece)]
    source = np.concatenate(
        [unfiltered(piece, cuts[k], cuts[k + 1], a) / (1 - a.sum()) for k, a in enumerate(tracts)]
    )

    # Integrate, then take away the line through the points where no air should flow.
    n = np.arange(ORDER, len(piece))
    integral = np.cumsum(source - source.mean())
    still = np.r_[n[0], closures[:-1] + closed * lengths / 2, n[-1]]
    integral -= np.interp(n, still, np.interp(still, n, integral))
    after, before = (np.interp(closures[1:] + lag, n, source) for lag in (SETTLING, -SETTLING))
    return Stretch(start, np.diff(integral, prepend=0), float(np.sum(after - before)))


def _formants_only(coefficients: Floats) -> Floats:
    """The predictors (cycles × ORDER) without their poles under LOWEST_FORMANT."""
    from .cycle_kernels import poles_of

    poles = poles_of(coefficients)
    poles /= np.maximum(abs(poles), 1) ** 2  # mirror the unstable ones
    poles[abs(np.angle(poles)) < 2 * np.pi * LOWEST_FORMANT / RATE] = 0
    filters = np.zeros((len(poles), ORDER + 1), complex)
    filters[:, 0] = 1
    for pole in poles.T:
        filters[:, 1:] -= pole[:, None] * filters[:, :-1]
    return -filters.real[:, 1:]
