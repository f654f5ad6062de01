"""The stretches of a path in which the vocal tract moves one way."""

import numpy as np

from ...support.arrays import Floats, Ints
from .distance import pvalues
from .errors import errors_between
from .paths import LONGEST_GAP, Path

WIDEST_TURN = np.radians(55)  # between lines of one stretch
SLANTED = 0.2  # the p-value under which a line moves surely enough to join a stretch
SPEED_RATIO = 4.0  # a line this many times slower than its neighbour is not part of its stretch
TESTS_PER_SECOND = 20.0  # the independent tests that the search for lines amounts to in steady sound


def find_stretches(path: Path, spans: Floats, tolerance: float, false_alarm: float) -> Floats:
    """Start and end of each stretch that moves by more than `tolerance` Bark, within one of the `spans`.

    `false_alarm` bounds the chance of one in a second of sound that moves no more than that.
    """
    firsts = _first_lines(path, np.searchsorted(spans[:, 0], path.times.mean(axis=1)))
    first, last = 2 * firsts, 2 * np.append(firsts, len(path.times))[1:] - 1
    moves = _pvalues(path, first, last, tolerance) < false_alarm / TESTS_PER_SECOND
    return path.times.ravel()[np.column_stack([first, last])[moves]]


def _pvalues(path: Path, first: Ints, last: Ints, tolerance: float) -> Floats:
    errors = errors_between(path, first, last)
    return pvalues(path.difference(first, last)[0], errors.scales(tolerance), errors.degrees, tolerance)


def _first_lines(path: Path, span_of: Ints) -> Ints:
    """The lines that do not carry on the movement before them."""
    moves = (path.values[:, 1] - path.values[:, 0]) @ np.array([1, 1j])
    speeds = abs(moves) / (path.times[:, 1] - path.times[:, 0])
    lines = 2 * np.arange(len(moves))
    slanted = _pvalues(path, lines, lines + 1, 0) < SLANTED
    firsts, so_far = [], 0j
    for k, move in enumerate(moves.tolist()):
        carries_on = (
            k > 0
            and slanted[k - 1 : k + 1].all()
            and path.times[k, 0] - path.times[k - 1, 1] < LONGEST_GAP
            and span_of[k] == span_of[k - 1]
            and abs(np.angle(move * so_far.conjugate())) < WIDEST_TURN
            and max(speeds[k], speeds[k - 1]) < SPEED_RATIO * min(speeds[k], speeds[k - 1])
        )
        so_far = so_far + move if carries_on else move
        if not carries_on:
            firsts.append(k)
    return np.array(firsts, int)
