"""A course as the first terms of a cosine transform (DCT), scaled as in fasttrackpy, new-fave and tidynorm.

At the share s of a token, the course is about √2·c₀ + 2·Σ cₖ·cos(π·k·s).
"""

from typing import NamedTuple

import numpy as np
from scipy import fft, special

from ...support.arrays import Floats
from ..bark import bark_per_hertz, bark_to_hertz
from ..formants.errors import LEVEL, REACH
from .course import Course

TERMS = 5
SHARES = (np.arange(100) + 0.5) / 100  # at which a course is read for the transform


class Trajectory(NamedTuple):
    """Terms × formants in Hz, and how far F1 and F2 travel."""

    terms: Floats
    errors: Floats
    length_in_hertz: float
    length_in_bark: float


def terms_of(values: Floats, axis: int = 0) -> Floats:
    """Of values at the SHARES, which lie along this axis."""
    return fft.dct(values, axis=axis, norm="forward", orthogonalize=True).take(range(TERMS), axis)


def values_of(terms: Floats, axis: int = 0) -> Floats:
    """The reverse of `terms_of`."""
    return fft.idct(terms, n=len(SHARES), axis=axis, norm="forward", orthogonalize=True)


_TRANSFORM = terms_of(np.eye(len(SHARES))).T


def trajectory_of(course: Course, start: float, end: float) -> Trajectory:
    """Of the token from `start` to `end`."""
    times = start + SHARES * (end - start)
    hertz = bark_to_hertz(barks := course.at(times))
    size = float(np.nan_to_num(np.hypot(*np.ptp(barks[:, :2], axis=0))))
    scales = np.sqrt(course.covariances(course.shares_at(times) @ _TRANSFORM).given(size).diagonal(0, 1, 2).T)
    # As with the tracker's standard errors, REACH of them make an interval at LEVEL.
    errors = scales * special.stdtrit(course.degrees, (1 + LEVEL) / 2) / REACH
    errors[0] = course.level_errors / np.sqrt(2)
    whole = course.at(np.concatenate([[start], course.times.clip(start, end), [end]]))[:, :2]
    lengths = (float(np.hypot(*np.diff(each, axis=0).T).sum()) for each in (bark_to_hertz(whole), whole))
    return Trajectory(_TRANSFORM.T @ hertz, errors / bark_per_hertz(hertz.mean(axis=0)), *lengths)
