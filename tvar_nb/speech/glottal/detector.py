"""The default detector of glottal closures and openings, from the microphone signal alone.

Inverse filtering (features.py) feeds a small network (network.py), whose candidate closures (evidence.py)
are joined into trains (linking.py) and timed against the waveform (timing.py). docs/glottal.md describes
the method.
"""

from typing import NamedTuple

import numpy as np

from ...support import checks
from ...support.arrays import Floats
from . import doubt, openings, timing
from .cycles import CREAK, Cycles, period_range, periods_of
from .evidence import Evidence, gather
from .features import RATE
from .network import shipped_weights

# Costs of linking, in the natural logarithm of a candidate's chance.
BREAK_EVEN = 0.12  # the chance at which a candidate neither earns nor costs
TRAIN_COST = 3.0  # of starting a train
IRREGULARITY_COST = 2.0  # times the log ratio of successive periods ...
IRREGULARITY_CAP = 0.8  # ... but no more than this
# A formant that rings in whisper can look like one or two closures, but not like several in a row.
SURE_CHANCE, SURE_CYCLES = 0.7, 5  # a train needs this mean chance over so many cycles, or over all it has

SHAPE_WEIGHT = 0.7  # of the cycle's shape in its opening, against the first network's closed phase
CLOSED_SHARES = (0.05, 0.95)  # the least and the most


class Detection(NamedTuple):
    """The cycles, and the stretches in which they need checking, as rows of start and end in seconds."""

    cycles: Cycles
    doubts: Floats


def detect(
    x: Floats,
    *,
    pitch_floor: float = 50.0,
    pitch_ceiling: float = 500.0,
    closures: Floats | None = None,
    evidence: Evidence | None = None,
) -> Detection:
    """The glottal cycles of speech `x`, sampled at RATE, of any level, offset and polarity.

    Closures further apart than a period of `pitch_floor` (Hz) belong to different voiced stretches.
    Where `closures` are given, in seconds, they are sorted and kept, and only openings are sought.
    `evidence` is what `gather` gives for `x`, if that is at hand.
    """
    shortest, longest = period_range(pitch_floor, pitch_ceiling)
    given = None if closures is None else np.sort(checks.vector("closures", closures))
    weights = shipped_weights()
    evidence = gather(x, weights) if evidence is None else evidence
    marks, likeness = place_closures(x, evidence, shortest, longest, given)
    periods = periods_of(marks, longest)
    closed = SHAPE_WEIGHT * openings.closed_shares(x, marks, periods, weights)
    closed += (1 - SHAPE_WEIGHT) * evidence.closed_shares(marks, periods)
    confidence, right = doubt.chances_within(doubt.features(evidence, marks, periods, likeness), weights)
    cycles = Cycles(marks, marks + periods * closed.clip(*CLOSED_SHARES), periods, confidence)
    return Detection(cycles, doubt.doubtful_stretches(evidence, marks, right))


def place_closures(
    x: Floats, evidence: Evidence, shortest: float, longest: float, given: Floats | None = None
) -> tuple[Floats, Floats]:
    """The `given` closures or else our own, and each cycle's correlation with the next."""
    closures = choose_closures(evidence, shortest, longest) if given is None else given
    additions, likeness = timing.match(x, closures, periods_of(closures, longest))
    if given is None:
        closures = timing.retimed(closures, additions, likeness).clip(0, (len(x) - 1) / RATE)
    return closures, likeness


def choose_closures(evidence: Evidence, shortest: float, longest: float) -> Floats:
    """The times of the candidates that make the best trains, with periods in this range of seconds."""
    from .linking import link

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
    first, stop = np.searchsorted(trains, trains), np.searchsorted(trains, trains, "right")
    count, sums = np.minimum(stop - first, SURE_CYCLES), np.r_[0, np.cumsum(chances, dtype=float)]
    starts = np.minimum(np.arange(len(trains)), stop - count)
    is_sure = sums[starts + count] - sums[starts] >= SURE_CHANCE * count
    return closures[np.isin(trains, trains[is_sure])]
