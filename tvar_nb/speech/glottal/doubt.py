"""How far each closure can be trusted, and the places that a person should check."""

import numpy as np
from scipy.special import expit, logit

from ...support.arrays import Floats, Ints
from .evidence import Evidence
from .features import RATE
from .network import Weights

WRONG = 0.001  # seconds: a mark further than this from any closure is an error, as is a closure from any mark
UNHEARD = 0.0015  # seconds: a mark further than this from any candidate has no support
DOUBTFUL = 0.1  # the chance of an error from which a place needs checking
ROOM = 0.005  # seconds on each side of such a place that belong to its stretch
BRIDGED = 0.01  # seconds: stretches closer than this are joined


def features(evidence: Evidence, closures: Floats, periods: Floats, likeness: Floats) -> Floats:
    """What speaks for and against each closure, a row each; NaN for one that has no support.

    `likeness` is each cycle's correlation with the next.
    """
    candidate, distance = nearest(evidence.positions / RATE, closures)
    chance, precision = (np.append(values, 0)[candidate] for values in (evidence.chances, evidence.precision))
    own = logit(
        np.column_stack([chance, precision, np.maximum(likeness, np.roll(likeness, 1))]).clip(0.01, 0.99)
    )
    neighbours = (np.roll(own, 1, axis=0) + np.roll(own, -1, axis=0)) / 2
    change = abs(np.log(periods / np.roll(periods, 1)))
    at_edge = np.isnan(change)
    neighbours[at_edge] = own[at_edge]
    columns = (
        own,
        neighbours,
        1000 * distance,
        np.sqrt(np.nan_to_num(change)),
        at_edge,
        np.ones(len(closures)),
    )
    return np.where(distance[:, None] <= UNHEARD, np.column_stack(columns), np.nan)


def chances_within(features: Floats, weights: Weights) -> tuple[Floats, Floats]:
    """The chance of a true closure within 0.25 ms of each mark, and within WRONG."""
    precise, right = np.nan_to_num(expit(weights["calibration"] @ features.T))
    return np.minimum(precise, right), right


def doubtful_stretches(evidence: Evidence, closures: Floats, right: Floats) -> Floats:
    """Rows of start and end in seconds, around the marks that may be wrong and those that may be missing."""
    candidates = evidence.positions / RATE
    passed_over = (nearest(closures, candidates)[1] > UNHEARD) & (evidence.chances >= DOUBTFUL)
    places = np.sort(np.r_[closures[1 - right >= DOUBTFUL], candidates[passed_over]])
    begins = np.diff(places, prepend=-np.inf) > 2 * ROOM + BRIDGED
    return np.column_stack([places[begins] - ROOM, places[np.roll(begins, -1)] + ROOM])


def nearest(marks: Floats, times: Floats) -> tuple[Ints, Floats]:
    """For each of the `times`, the number of the nearest of the sorted `marks`, and its distance."""
    after = np.searchsorted(marks, times)
    fenced = np.r_[-np.inf, marks, np.inf]
    back, ahead = times - fenced[after], fenced[after + 1] - times
    return after - (back < ahead), np.minimum(back, ahead)
