"""Spans of time as rows of start and end. Unless a function says otherwise, they are sorted and separate."""

from typing import Any

import numpy as np

from .arrays import Bools, Floats, within

Span = tuple[float, float]
NO_SPANS: Floats = np.empty((0, 2))
EVERYWHERE: Floats = np.array([[-np.inf, np.inf]])
_ROUNDING = 1e-9  # seconds; spans this close touch


def joined(starts: Floats, ends: Floats) -> Floats:
    """Intervals in order of their starts as spans, with those that touch made one."""
    reached = np.maximum.accumulate(ends)
    apart = starts[1:] > reached[:-1] + _ROUNDING
    return np.column_stack(
        [starts[np.r_[True, apart][: len(starts)]], reached[np.r_[apart, True][: len(starts)]]]
    )


def union(*spans: Any, gap: float = 0.0) -> Floats:
    """Spans in any order, sorted, and with those that overlap or are within `gap` made one."""
    rows = np.vstack([NO_SPANS, *(np.reshape(each, (-1, 2)) for each in spans)])
    rows = rows[rows[:, 0].argsort()]
    return joined(rows[:, 0], rows[:, 1] + gap) - [0, gap]


def intersection(spans: Floats, others: Floats) -> Floats:
    """The time that lies in both."""
    edges = np.union1d(spans, others)
    just_after = np.nextafter(edges[:-1], np.inf)
    kept = within(spans, just_after) & within(others, just_after)
    return np.column_stack([edges[:-1][kept], edges[1:][kept]])


def difference(spans: Floats, others: Floats) -> Floats:
    """The time that lies in `spans` but not in `others`."""
    return intersection(spans, np.r_[-np.inf, others.ravel(), np.inf].reshape(-1, 2))


def overlapping(spans: Floats, starts: Floats, ends: Floats) -> Bools:
    """Which of the intervals from `starts` to `ends` reach into a span. Touching one is not enough."""
    return np.searchsorted(spans[:, 0], ends) > np.searchsorted(spans[:, 1], starts, "right")


def share_within(spans: Floats, others: Floats) -> float:
    """How much of the time of `spans` lies in `others`, from 0 to 1."""
    total = np.diff(spans).sum()
    return float(np.diff(intersection(spans, others)).sum() / total) if total > 0 else 0.0
