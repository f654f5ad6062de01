"""Glottal cycles, whoever found them, and work that goes through a long recording cycle by cycle."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...support import checks
from ...support.arrays import Floats
from ...support.blocks import map_blocks, spans
from ...support.errors import TvarError
from ..excerpts import excerpt
from .features import RATE

BLOCK = 30 * RATE  # samples; a multiple of the features' HOP
MARGIN = RATE // 4  # samples; cycles further apart than this say nothing of each other
SLACK = 1.15  # single cycles may pass the pitch floor or ceiling by this factor
CREAK = 2.5  # times the longest period: clear pulses this far apart still make a train
FEWEST_SAMPLES = 14  # in a cycle whose shape can be read


class Cycles(NamedTuple):
    """Glottal cycles in order of time. The arrays have one length, and times are in seconds."""

    closures: Floats
    openings: Floats
    """The opening that follows each closure; NaN where it was missed or the voiced stretch ends."""
    periods: Floats
    """The time to the next closure; NaN where the voiced stretch ends."""
    confidence: Floats
    """From 0 to 1: the chance that a true closure lies within 0.25 ms of the mark."""


def period_range(pitch_floor: float, pitch_ceiling: float) -> tuple[float, float]:
    """The shortest and longest single cycle, in seconds, of a voice between these pitches in Hz."""
    floor, ceiling = (
        checks.positive("pitch_floor", pitch_floor),
        checks.positive("pitch_ceiling", pitch_ceiling),
    )
    if floor >= ceiling:
        raise TvarError(f"pitch_floor ({floor:g} Hz) must be below pitch_ceiling ({ceiling:g} Hz).")
    return 1 / (SLACK * ceiling), SLACK / floor


def periods_of(closures: Floats, longest: float) -> Floats:
    """The time from each closure to the next, or NaN where that is over `longest` seconds."""
    periods = np.diff(closures, append=np.inf)
    return np.where(periods <= longest, periods, np.nan)


def for_each_cycle(
    measure: Callable[[Floats, Floats, Floats], Floats],
    x: Floats,
    closures: Floats,
    periods: Floats,
    size: int,
) -> Floats:
    """A row of `size` numbers for each closure; NaN unless a whole cycle within `x` starts there.

    `measure` takes a block of `x` with room around it, and the starts and lengths of its cycles in samples.
    """
    starts, lengths = RATE * closures, RATE * periods
    whole = np.flatnonzero((starts >= 0) & (starts + lengths < len(x)) & (lengths >= FEWEST_SAMPLES))
    starts, lengths, rows = starts[whole], lengths[whole], np.full((len(closures), size), np.nan)

    def fill(span: tuple[int, int]) -> None:
        first, stop = np.searchsorted(starts, span)
        if first < stop:
            low, high = np.searchsorted(starts, [span[0] - MARGIN, span[1] + MARGIN])
            origin = int(starts[low]) - MARGIN
            block, _ = excerpt(x, origin, int(starts[high - 1] + lengths[high - 1]) + MARGIN)
            measured = measure(block, starts[low:high] - origin, lengths[low:high])
            rows[whole[first:stop]] = measured[first - low : stop - low]

    map_blocks(fill, spans(len(x), BLOCK), "Measuring cycles")
    return rows


def pooled(values: Floats, starts: Floats, lengths: Floats, seconds: float) -> Floats:
    """Each cycle's `values`, of any shape, averaged with those of like cycles within about `seconds`."""
    from .cycle_kernels import pool

    return pool(values.reshape(len(starts), -1), starts, lengths, RATE * seconds).reshape(values.shape)


def fit_tracts(products: Floats, starts: Floats, lengths: Floats, seconds: float, noise: float) -> Floats:
    """Each cycle's predictor, from the `pooled` products. A loud cycle counts no more than a quiet one."""
    from .cycle_kernels import predictors

    energies = np.einsum("cii->c", products)[:, None, None] + 1e-100
    return predictors(pooled(products / energies, starts, lengths, seconds), noise)
