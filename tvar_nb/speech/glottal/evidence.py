"""The network's findings in a whole recording, before any decision."""

from functools import partial
from typing import NamedTuple

import numpy as np

from ...support.arrays import Floats, Ints
from ...support.blocks import map_blocks, spans
from ..excerpts import padded
from . import network
from .cycles import BLOCK
from .features import HOP, RATE, REACH, WAVES, Features, features

HEARD = HOP + network.CONTEXT  # samples past each cut, so that a peak on it is seen whole
MARGIN = -(-(REACH + HEARD) // HOP) * HOP
PULL = 1.0  # of a mark to the source's dip
FULL = 255  # the byte that stands for a certainly closed glottis
LEAD = 6  # samples before a closure from which its closed phase is summed


class Evidence(NamedTuple):
    """All but `closed` have an entry for each candidate closure."""

    positions: Floats
    """In samples."""
    chances: Floats
    """That a closure lies within 1 ms."""
    precision: Floats
    """The chance that one lies within 0.25 ms."""
    closed: Ints
    """The chance of a closed glottis in each STRIDE samples, as a byte."""

    def closed_shares(self, closures: Floats, periods: Floats) -> Floats:
        """The chance of being closed, summed over a cycle, is the expected length of its closed phase."""
        sums, chances = np.cumsum(self.closed, dtype=np.int64), self.closed
        if not len(sums):
            return np.full(len(closures), np.nan)
        places = ((RATE * closures - LEAD) / network.STRIDE).clip(0, len(sums) - 1)
        steps = places.astype(int)
        reached = sums[steps] - (steps + 1 - places) * chances[steps]
        return np.diff(reached, append=np.nan) * network.STRIDE / (FULL * RATE * periods)


def gather(x: Floats, weights: network.Weights) -> Evidence:
    """Run the network over `x` in blocks. No block's result depends on where it was cut."""
    blocks = map_blocks(partial(_block, x, weights), spans(len(x), BLOCK), "Glottal cycles")
    if not blocks:
        return Evidence(np.empty(0), np.empty(0), np.empty(0), np.empty(0, np.uint8))
    return Evidence(*map(np.concatenate, zip(*blocks, strict=True)))


def _block(x: Floats, weights: network.Weights, span: tuple[int, int]) -> Evidence:
    from .linking import APART, EDGE, candidates

    start, stop = span
    length = stop - start + (start - stop) % HOP
    first = max(start - MARGIN, -HEARD)
    waves, contours = features(padded(x, first, min(stop + MARGIN, -(-len(x) // HOP) * HOP + HEARD)))
    skipped = start - HEARD - first
    waves = waves[:, skipped:][:, : length + 2 * HEARD]
    contours = contours[:, skipped // HOP :][:, : waves.shape[1] // HOP]
    bumps, nearby, closed = network.listen(Features(waves, contours), weights)  # from HOP before `start`

    searched = slice(HOP - EDGE, HOP + stop - start + EDGE)
    pull = _pull(waves[WAVES.index("source"), network.CONTEXT :])
    found = np.empty((len(bumps) // APART + 1, 2))
    count = candidates(bumps[searched], pull[searched], np.sqrt(2 * np.pi) * network.BUMP, found)
    positions, precision = found[:count, 0] - EDGE, found[:count, 1].copy()
    chances = nearby[((HOP + positions) // network.STRIDE).astype(int)].astype(float)
    phases = np.rint(FULL * closed[HOP // network.STRIDE : -HOP // network.STRIDE]).astype(np.uint8)
    return Evidence(np.clip(start + positions, 0, len(x) - 1), chances, precision, phases)


def _pull(source: Floats) -> Floats:
    """High just after the source's lowest point.

    Talkers differ in which part of a slow closing their EGG marks, so the network's own choice carries
    over to strangers less well than this rule does.
    """
    return -PULL * np.convolve(source, np.array([0, 0.3, 0.4, 0.3], np.float32)).clip(-3, 3)
