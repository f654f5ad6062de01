"""Scores of estimated times against reference times.

Conventions: the reference comes first and the estimate second. Times are in seconds, in any order.
Rates are shares from 0 to 1, and an error is the estimate less the reference, so late is positive.
A score that has nothing to be computed from is NaN.
"""

from dataclasses import dataclass, field
from math import hypot, nan, sqrt
from typing import Any

import numpy as np

from ..support import checks
from ..support.arrays import Floats
from ..support.docstrings import sharing
from ..support.errors import TvarError

PRECISE = 0.00025  # seconds: the field's usual limit for an accurate glottal mark
_ROUNDING = 1e-9  # seconds: keeps a mark that lies exactly on a limit inside it

_TIMES = """
reference : array_like
    The true times, in seconds and in any order.
estimate : array_like
    The marks to score, likewise. NaN, which stands for a missed opening, is passed over in either list.
"""
_COUNTS = """
hits : int
    The number of marks that match a boundary.
expected : int
    The number of reference boundaries.
marked : int
    The number of marks.
"""
_shared = sharing({"times": _TIMES, "counts": _COUNTS})


@_shared
@dataclass(frozen=True)
class BoundaryScore:
    """How well marks match reference boundaries. Each mark matches one boundary at most.

    A score that has nothing to be computed from is NaN.

    Attributes
    ----------
    precision : float
        The share of marks that match a boundary, from 0 to 1.
    recall : float
        The share of boundaries that have a mark.
    f1 : float
        The harmonic mean of those two.
    r_value : float
        Like F1, but it also punishes marking too much. 1 is perfect.
    $counts
    """

    precision: float
    recall: float
    f1: float
    r_value: float
    hits: int
    expected: int
    marked: int

    @classmethod
    @_shared
    def from_counts(cls, hits: int, expected: int, marked: int) -> "BoundaryScore":
        """The score of these counts, which may be summed over many recordings.

        Parameters
        ----------
        $counts

        Returns
        -------
        BoundaryScore
            The counts, with their `.precision`, `.recall`, `.f1` and `.r_value`.
        """
        recall, surplus = _share(hits, expected), _share(marked, expected) - 1
        r_value = 1 - (hypot(1 - recall, surplus) + abs(recall - 1 - surplus) / sqrt(2)) / 2
        f1 = _share(2 * hits, expected + marked)
        return cls(_share(hits, marked), recall, f1, r_value, hits, expected, marked)


@dataclass(frozen=True)
class InstantScore:
    """How well marks match reference closures or openings, cycle by cycle.

    Shares run from 0 to 1. An error is the mark less the reference, so late is positive. A score that has
    nothing to be computed from is NaN.

    Attributes
    ----------
    cycles : int
        The number of reference cycles that were scored.
    identification_rate : float
        The share of cycles that hold exactly one mark.
    miss_rate : float
        The share that hold none.
    false_alarm_rate : float
        The share that hold several.
    spurious : int
        The number of marks further than the longest period from every reference instant.
    bias : float
        The median error in the identified cycles, in seconds.
    spread : float
        The standard deviation of those errors, in seconds.
    rmse : float
        Their root mean square, in seconds.
    within : float
        The share of them that lie within 0.25 ms of the bias.
    errors : ndarray
        The error in each identified cycle, in seconds.
    """

    cycles: int
    identification_rate: float
    miss_rate: float
    false_alarm_rate: float
    spurious: int
    bias: float
    spread: float
    rmse: float
    within: float
    errors: Floats = field(repr=False, compare=False)


@_shared
def score_boundaries(reference: Any, estimate: Any, *, tolerance: float = 0.02) -> BoundaryScore:
    """Precision, recall, F1 and R-value of marks against reference boundaries.

    Parameters
    ----------
    $times
    tolerance : float
        A mark counts when it lies within this many seconds of a boundary; above 0.

    Returns
    -------
    BoundaryScore
        `.precision`, `.recall`, `.f1` and `.r_value`, and the counts `.hits`, `.expected` and `.marked`.

    Examples
    --------
    >>> tv.score_boundaries([0.1, 0.2, 0.3, 0.4], [0.11, 0.25, 0.39]).recall
    0.5
    """
    boundaries, marks = _times("reference", reference), _times("estimate", estimate)
    reach = checks.positive("tolerance", tolerance) + _ROUNDING
    # On a line, giving each boundary the earliest free mark in reach makes the most pairs.
    hits = free = 0
    for boundary, earliest in zip(boundaries, np.searchsorted(marks, boundaries - reach), strict=True):
        free = max(free, earliest)
        if free < len(marks) and marks[free] <= boundary + reach:
            hits, free = hits + 1, free + 1
    return BoundaryScore.from_counts(hits, len(boundaries), len(marks))


@_shared
def score_instants(reference: Any, estimate: Any, *, longest_period: float = 0.02) -> InstantScore:
    """Identification, miss and false alarm rates and timing errors of glottal closures or openings.

    A cycle reaches from half way before a reference instant to half way after it.

    Parameters
    ----------
    $times
    longest_period : float
        In seconds, above 0. A cycle is scored when both neighbours of its instant lie within this time, so
        the first and last instants of a voiced stretch are not.

    Returns
    -------
    InstantScore
        The number of `.cycles`, with their `.identification_rate`, `.miss_rate` and `.false_alarm_rate`; the
        count of `.spurious` marks; the `.errors` in seconds, with their `.bias`, `.spread` and `.rmse`; and
        the share `.within` 0.25 ms of the bias.

    Examples
    --------
    >>> tv.score_instants([0.01, 0.02, 0.03, 0.04], [0.0201]).identification_rate
    0.5
    """
    truth, marks = _times("reference", reference), _times("estimate", estimate)
    longest = checks.positive("longest_period", longest_period)
    near = np.diff(truth) < longest
    scored = near[:-1] & near[1:]
    first_marks = np.searchsorted(marks, (truth[:-1] + truth[1:]) / 2)
    counts = np.diff(first_marks)[scored]
    errors = marks[first_marks[:-1][scored][counts == 1]] - truth[1:-1][scored][counts == 1]
    alone = np.searchsorted(truth, marks - longest) == np.searchsorted(truth, marks + longest, "right")
    bias = float(np.median(errors)) if len(errors) else nan
    return InstantScore(
        cycles=len(counts),
        identification_rate=_share(len(errors), len(counts)),
        miss_rate=_share(np.sum(counts == 0), len(counts)),
        false_alarm_rate=_share(np.sum(counts > 1), len(counts)),
        spurious=int(alone.sum()),
        bias=bias,
        spread=float(errors.std()) if len(errors) else nan,
        rmse=sqrt(_share(np.sum(errors**2), len(errors))),
        within=_share(np.sum(abs(errors - bias) <= PRECISE + _ROUNDING), len(errors)),
        errors=errors,
    )


def _times(name: str, values: Any) -> Floats:
    """Sorted times, without the NaNs."""
    try:
        times = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise TvarError(
            f"{name} must be a list of times in seconds, such as a result's .closures, not {values!r:.60}."
        ) from None
    missed = np.isnan(times)
    return np.sort(checks.vector(name, np.where(missed, 0.0, times))[~missed])


def _share(part: Any, whole: float) -> float:
    return float(part / whole) if whole else nan
