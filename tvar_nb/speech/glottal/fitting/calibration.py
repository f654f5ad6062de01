"""The logistic models of doubt.py, fitted on what the networks make of talkers that they have not heard."""

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, log_expit

from ....support.arrays import Bools, Floats
from ...scoring import PRECISE
from ..cycles import period_range, periods_of
from ..detector import place_closures
from ..doubt import WRONG, features, nearest
from ..evidence import gather
from ..features import RATE
from ..network import Weights
from .chain import recorded
from .voices import Random, Take

LONGEST = 3 * RATE  # samples of a take that are used, so that no long one outweighs the others
SPOILT = 0.3  # the share of takes that go through another recording chain


def trials(rng: Random, takes: list[Take], weights: Weights) -> Floats:
    """A row for each mark in these takes: its features, and last its distance from the reference."""
    shortest, longest = period_range(50, 500)
    rows = []
    for whole, marks in takes:
        x = recorded(rng, whole[:LONGEST]) if rng.random() < SPOILT else whole[:LONGEST]
        evidence = gather(x, weights)
        closures, likeness = place_closures(x, evidence, shortest, longest)
        heard = features(evidence, closures, periods_of(closures, longest), likeness)
        rows.append(np.column_stack([heard, nearest(marks[:, 0], closures)[1]]))
    return np.concatenate(rows)


def calibrate(rows: Floats) -> Floats:
    """The coefficients of both models, from the rows of `trials`."""
    rows = rows[np.isfinite(rows).all(axis=1)]
    return np.array([_logistic(rows[:, :-1], rows[:, -1] <= limit) for limit in (PRECISE, WRONG)])


def _logistic(inputs: Floats, truth: Bools) -> Floats:
    def cost(coefficients: Floats) -> tuple[float, Floats]:
        odds = inputs @ coefficients
        return -log_expit(np.where(truth, odds, -odds)).mean(), (expit(odds) - truth) @ inputs / len(truth)

    return minimize(cost, np.zeros(inputs.shape[1]), jac=True).x
