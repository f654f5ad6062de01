"""The stretches in which the vocal tract moves one way. Straight lines find their edges."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...support.arrays import Floats, Ints, true_runs
from ..courses.course import correlation_by_lag
from ..courses.readings import Readings
from ..formants.tracker import FRAME_STEP
from .distance import pvalues

SHORTEST_RUN, SHORTEST_LINE = 7, 4  # frames
LINE_COST = 30.0  # in squared scales: what one more line must explain
ROUGHNESS = 0.04  # Bark: bends smaller than this in each frame are not worth a line
WIDEST_TURN = np.radians(55)  # between lines of one stretch
SLANTED = 0.2  # the p-value under which a line moves surely enough to join a stretch
SPEED_RATIO = 4.0  # a line this many times slower than its neighbour is not part of its stretch
TESTS_PER_SECOND = 20.0  # the independent tests that the search for lines amounts to in steady sound


class Changes(NamedTuple):
    """Of F1 and F2 along some lines, in Bark, with the squared scales of their errors."""

    values: Floats
    at_rest: Floats
    growth: Floats
    degrees: Floats

    def pvalues(self, tolerance: float) -> Floats:
        """For the hypothesis that the true change is no longer than `tolerance`."""
        return pvalues(self.values, self.at_rest + tolerance**2 * self.growth, self.degrees, tolerance)


def find_stretches(readings: Readings, spans: Floats, tolerance: float, false_alarm: float) -> Floats:
    """Start and end of each stretch that moves by more than `tolerance` Bark, within one of the `spans`.

    `false_alarm` bounds the chance of one in a second of sound that moves no more than that.
    """
    lines = _lines(readings, spans)
    if not len(lines):
        return np.empty((0, 2))
    firsts = _first_lines(lines, changes_along(readings, lines))
    joined = np.column_stack([lines[firsts, 0], lines[np.append(firsts[1:], len(lines)) - 1, 1]])
    moving = joined[changes_along(readings, joined).pvalues(tolerance) < false_alarm / TESTS_PER_SECOND]
    edges = readings.times[0] + FRAME_STEP * (moving - 0.5)
    own_spans = spans[np.searchsorted(spans[:, 0], edges.mean(axis=1)) - 1]
    return edges.clip(own_spans[:, :1], own_spans[:, 1:])


def _lines(readings: Readings, spans: Floats) -> Ints:
    """The first frame of each, and that after its last. They need not meet, so a sudden step spoils none."""
    from .kernels import best_breaks

    values = readings.values[:, :2].astype(float)
    weights = 1 / (readings.wander[:, :2].astype(float) ** 2 + ROUGHNESS**2)
    lines: list[tuple[int, int]] = []
    for start, end in np.searchsorted(readings.times, spans):
        for first, stop in start + true_runs(readings.is_clear[start:end]):
            if stop - first >= SHORTEST_RUN:
                lines += pairwise(
                    first + best_breaks(values[first:stop], weights[first:stop], LINE_COST, SHORTEST_LINE)
                )
    return np.array(lines, int).reshape(-1, 2)


def changes_along(readings: Readings, lines: Ints) -> Changes:
    """From one end of each line to the other, by weighted least squares."""
    from scipy.ndimage import correlate1d

    counts = lines[:, 1] - lines[:, 0]
    firsts, line_of = np.cumsum(counts) - counts, np.repeat(np.arange(len(lines)), counts)
    places = np.arange(counts.sum()) - firsts[line_of]
    frames = lines[line_of, 0] + places
    weights = readings.weights[frames, :2].astype(float) + 1e-9

    def summed(values: Floats) -> Floats:
        return np.add.reduceat(values, firsts)

    offsets = places[:, None] - (summed(weights * places[:, None]) / summed(weights))[line_of]
    effects = weights * offsets * (counts[:, None] / summed(weights * offsets**2))[line_of]
    correlation = correlation_by_lag(int(counts.max()))
    apart = np.arange(len(frames)) + len(correlation) // 2 * line_of  # so that no line reaches the next

    def squared_scales(scales: Floats) -> Floats:
        spaced = np.zeros((apart[-1] + 1, 2))
        spaced[apart] = effects * scales[frames, :2]
        return summed((spaced * correlate1d(spaced, correlation, axis=0, mode="constant"))[apart]).clip(1e-9)

    errors = squared_scales(readings.wander), squared_scales(readings.growth)
    return Changes(
        summed(effects * readings.values[frames, :2]), *errors, summed(readings.degrees[frames]) / counts
    )


def _first_lines(lines: Ints, changes: Changes) -> Ints:
    """The numbers of those that do not carry on the movement before them."""
    moves = changes.values @ np.array([1, 1j])
    speeds, slanted = abs(moves) / (lines[:, 1] - lines[:, 0]), changes.pvalues(0) < SLANTED
    firsts, so_far = [], 0j
    for k, move in enumerate(moves.tolist()):
        carries_on = (
            k > 0
            and slanted[k - 1 : k + 1].all()
            and lines[k, 0] == lines[k - 1, 1]
            and abs(np.angle(move * so_far.conjugate())) < WIDEST_TURN
            and max(speeds[k], speeds[k - 1]) < SPEED_RATIO * min(speeds[k], speeds[k - 1])
        )
        so_far = so_far + move if carries_on else move
        if not carries_on:
            firsts.append(k)
    return np.array(firsts, int)
