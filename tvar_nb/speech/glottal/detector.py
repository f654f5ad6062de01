"""The default detector of glottal closures and openings, from the microphone signal alone.

Inverse filtering (features.py) feeds a small network (network.py), whose candidate closures are
joined into trains by dynamic programming (linking.py). docs/glottal.md describes the method.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...support import checks
from ...support.arrays import Floats, Ints
from ...support.blocks import map_blocks, spans
from ...support.errors import TvarError
from ..excerpts import padded
from . import network
from .features import CHANNELS, HOP, RATE, REACH, features

__all__ = ["RATE", "Cycles", "find_cycles"]

BLOCK = 30 * RATE  # samples; a multiple of HOP
MARGIN = -(-(REACH + network.CONTEXT) // HOP) * HOP + HOP
OVERLAP = 2 * network.STRIDE  # samples of bumps past each cut, so that a peak on it is seen whole
PEAK_PULL, DIP_PULL = 0.7, 1.7  # of a mark, to the residual's peak and to the source's dip
SLACK = 1.15  # single cycles may pass the pitch floor or ceiling by this factor

SUPPORT = 8  # steps of HOP on each side in which periodic sound vouches for a candidate
APERIODIC_TO_PERIODIC = (-0.3, 0.2)  # of the periodicity feature; noise stays under the first
APERIODIC_EXPONENT = 5.0  # the power to which a candidate's chance is raised where nothing repeats

# Costs of linking, in the natural logarithm of a candidate's chance.
BREAK_EVEN = 0.15  # the chance at which a candidate neither earns nor costs
TRAIN_COST = 2.0  # of starting a train
IRREGULARITY_COST = 2.0  # times the log ratio of successive periods ...
IRREGULARITY_CAP = 0.8  # ... but no more than this
SURE_CHANCE = 0.7  # a train needs one candidate this sure; mains hum gives long trains of doubtful ones

FULL = 255  # the byte that stands for a certainly closed glottis
LEAD = 1.5 * network.PHASE_STEP  # samples before a closure from which its closed phase is summed


class Cycles(NamedTuple):
    """Glottal cycles in order of time. The arrays have one length, and times are in seconds."""

    closures: Floats
    openings: Floats
    """The opening that follows each closure; NaN where it was missed or the voiced stretch ends."""
    periods: Floats
    """The time to the next closure; NaN where the voiced stretch ends."""
    confidence: Floats
    """From 0 to 1: roughly the chance that a true closure lies within 0.25 ms of the mark."""


class Evidence(NamedTuple):
    """What the network found in a recording, before any decision."""

    positions: Floats
    """Candidate closures, in samples."""
    chances: Floats
    confidence: Floats
    closed: Ints
    """The chance of a closed glottis in each PHASE_STEP samples, as a byte."""


def find_cycles(
    x: Floats, *, pitch_floor: float = 50.0, pitch_ceiling: float = 500.0, closures: Floats | None = None
) -> Cycles:
    """The glottal cycles of speech `x`, sampled at RATE, of any level, offset and polarity.

    Closures further apart than a period of `pitch_floor` (Hz) belong to different voiced stretches.
    Where `closures` are given, in seconds, they are sorted and kept, and only openings are sought.
    """
    shortest, longest = period_range(pitch_floor, pitch_ceiling)
    given = None if closures is None else np.sort(checks.vector("closures", closures))
    evidence = gather(x, network.shipped_weights())
    if given is None:
        given = choose_closures(evidence, shortest, longest)
    return complete(evidence, given, longest)


def period_range(pitch_floor: float, pitch_ceiling: float) -> tuple[float, float]:
    """The shortest and longest single cycle, in seconds, of a voice between these pitches in Hz."""
    floor, ceiling = (
        checks.positive("pitch_floor", pitch_floor),
        checks.positive("pitch_ceiling", pitch_ceiling),
    )
    if floor >= ceiling:
        raise TvarError(f"pitch_floor ({floor:g} Hz) must be below pitch_ceiling ({ceiling:g} Hz).")
    return 1 / (SLACK * ceiling), SLACK / floor


def gather(x: Floats, weights: network.Weights) -> Evidence:
    """Run the network over `x` in blocks. No block's result depends on where it was cut."""
    blocks = map_blocks(partial(_block, x, weights), spans(len(x), BLOCK), "Glottal cycles")
    if not blocks:
        return Evidence(np.empty(0), np.empty(0), np.empty(0), np.empty(0, np.uint8))
    return Evidence(*map(np.concatenate, zip(*blocks, strict=True)))


def _block(x: Floats, weights: network.Weights, span: tuple[int, int]) -> Evidence:
    from .linking import APART, EDGE, candidates

    start, stop = span
    heard = OVERLAP + network.CONTEXT
    first = max(start - MARGIN, -HOP * (heard // HOP + 1))
    rows = features(padded(x, first, min(stop + MARGIN, len(x) + heard + network.STRIDE)))
    length = stop - start + (start - stop) % network.STRIDE
    periodicity = rows[CHANNELS.index("periodicity"), ::HOP]
    rows = rows[:, start - first - heard :][:, : length + 2 * heard]
    bumps, closed = network.listen(rows, weights)

    searched = slice(OVERLAP - EDGE, OVERLAP + stop - start + EDGE)
    pull = _pull(rows)[network.CONTEXT :]
    found = np.empty((len(bumps) // APART + 1, 3))
    count = candidates(bumps[searched], pull[searched], np.sqrt(2 * np.pi) * network.BUMP, found)
    positions, chances, confidence = found[:count].T.copy()
    positions = np.clip(positions + (start - EDGE), 0, len(x) - 1)
    chances = chances.clip(max=1) ** _chance_exponent(periodicity, positions - first)
    closed = closed[OVERLAP // network.PHASE_STEP : -OVERLAP // network.PHASE_STEP]
    return Evidence(positions, chances, confidence, np.rint(FULL * closed).astype(np.uint8))


def _pull(rows: Floats) -> Floats:
    """High where the residual peaks, in this cycle and its neighbours, just after the source's lowest point.

    Talkers differ in which part of a slow closing their EGG marks, so the network's own choice carries
    over to strangers less well than this rule does.
    """
    source, residual, echo = (
        np.convolve(rows[CHANNELS.index(name)], np.array([0.3, 0.4, 0.3], np.float32), "same").clip(-3, 3)
        for name in ("source", "residual", "echo")
    )
    return PEAK_PULL * (residual + echo) - DIP_PULL * np.roll(source, 2)


def _chance_exponent(periodicity: Floats, positions: Floats) -> Floats:
    """The power to which chances are raised: where nothing nearby repeats, only sure pulses should count."""
    nearby = sliding_window_view(np.pad(periodicity, SUPPORT, "edge"), 2 * SUPPORT + 1).max(axis=1)
    return np.interp(nearby[(positions // HOP).astype(int)], APERIODIC_TO_PERIODIC, (APERIODIC_EXPONENT, 1))


def choose_closures(evidence: Evidence, shortest: float, longest: float) -> Floats:
    """The times of the candidates that make the best trains, with periods in this range of seconds."""
    from .linking import CREAK, link

    gains = np.log(evidence.chances / BREAK_EVEN)
    chosen = np.zeros(len(gains), np.int8)
    link(
        evidence.positions,
        gains,
        shortest * RATE,
        longest * RATE,
        TRAIN_COST,
        IRREGULARITY_COST,
        IRREGULARITY_CAP,
        chosen,
    )
    closures, chances = evidence.positions[chosen == 1] / RATE, evidence.chances[chosen == 1]
    trains = np.cumsum(np.diff(closures, prepend=-np.inf) > CREAK * longest)
    return closures[np.isin(trains, trains[chances >= SURE_CHANCE])]


def complete(evidence: Evidence, closures: Floats, longest: float) -> Cycles:
    """Add openings, periods and confidence to closures."""
    periods = periods_of(closures, longest)
    return Cycles(closures, _openings(evidence, closures, periods), periods, _confidence(evidence, closures))


def periods_of(closures: Floats, longest: float) -> Floats:
    """The time from each closure to the next, or NaN where that is over `longest` seconds."""
    periods = np.diff(closures, append=np.inf)
    return np.where(periods <= longest, periods, np.nan)


def _openings(evidence: Evidence, closures: Floats, periods: Floats) -> Floats:
    """The chance of being closed, summed over a cycle, is the expected length of its closed phase."""
    steps = np.rint((closures * RATE - LEAD) / network.PHASE_STEP).clip(0, len(evidence.closed)).astype(int)
    sums = np.zeros(len(closures))
    for first, last in spans(len(closures) - 1, 4096):
        running = np.cumsum(evidence.closed[steps[first] : steps[last]], dtype=float)
        sums[first:last] = np.diff(np.append(0, running)[steps[first : last + 1] - steps[first]])
    closed = sums * network.PHASE_STEP / (FULL * RATE)
    return np.where((closed > 0) & (closed < periods), closures + closed, np.nan)


def _confidence(evidence: Evidence, closures: Floats) -> Floats:
    """That of the candidate within 0.25 ms of each closure, or 0."""
    reach = 0.00025 * RATE
    nearest = np.searchsorted(evidence.positions, closures * RATE - reach)
    is_near = np.append(evidence.positions, np.inf)[nearest] <= closures * RATE + reach
    return is_near * np.append(evidence.confidence, 0)[nearest]
