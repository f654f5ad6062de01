"""Choosing p and q (Section III-B)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..support import checks
from ..support.arrays import Floats
from .basis import BASES, basis_functions
from .design import Model, residual_energies, specify, unit_peak
from .docstrings import shared_parameters
from .rounding import rounding_floor


@dataclass(frozen=True, eq=False, repr=False)
class Order:
    """The best orders for a segment.

    Attributes
    ----------
    p : int
        The order of prediction.
    q : int
        The number of basis functions besides the constant; 0 if a stationary model is best.
    scores : ndarray
        The criterion of each candidate less the best one's, max_p × (max_q + 1): ``scores[p - 1, q]``.
    criterion : str
        What chose them: "bic" or "aic".
    """

    p: int
    q: int
    scores: Floats
    criterion: str

    def __repr__(self) -> str:
        return f"<Order: p = {self.p}, q = {self.q} by {self.criterion.upper()}>"


def rule_of_thumb(bandwidth: float, *, voiced: bool = False) -> int:
    """The usual p: two coefficients for each kilohertz of `bandwidth`, and two more for a voice source.

    Parameters
    ----------
    bandwidth : float
        The width of the band in Hz, above 0. For a whole signal it is half the sampling frequency.
    voiced : bool
        Add the two for the voice source.

    Returns
    -------
    int
        The order of prediction: an even number, at least 2.

    Examples
    --------
    >>> tv.rule_of_thumb(4000, voiced=True)
    10
    """
    return 2 * max(1, round(checks.positive("bandwidth", bandwidth) / 1000)) + 2 * bool(voiced)


@shared_parameters
def select_order(
    x: ArrayLike, *, max_p: int = 12, max_q: int = 4, basis: str = "legendre", criterion: str = "bic"
) -> Order:
    """Choose p and q by an information criterion. Every candidate predicts the same samples, x[max_p:].

    A p-value from `glrt` on the same segment is too small once q has been chosen this way.

    Parameters
    ----------
    $x
        N must exceed max_p·(max_q + 2).
    max_p : int
        The highest order of prediction to try, from 1 up.
    max_q : int
        The most basis functions to try besides the constant, from 0 up.
    $named_basis
    criterion : {"bic", "aic"}
        The Bayesian criterion or Akaike's. A coefficient costs ln(N - max_p) in the first and 2 in the
        second, which therefore tends to choose more.

    Returns
    -------
    Order
        `.p`, `.q`, and `.scores[p - 1, q]`: each candidate's criterion less the best one's.

    Examples
    --------
    >>> x = tv.simulate(tv.resonator(2000, centre=np.linspace(1.3, 1.7, 2000)), seed=0)
    >>> tv.select_order(x)
    <Order: p = 2, q = 1 by BIC>
    """
    signal = unit_peak(checks.vector("x", x))[0]
    max_p, max_q = checks.whole("max_p", max_p, 1), checks.whole("max_q", max_q)
    specify(len(signal), max_p, max_q, checks.choice("basis", basis, BASES))
    rows = len(signal) - max_p
    penalty = np.log(rows) if checks.choice("criterion", criterion, ("bic", "aic")) == "bic" else 2.0
    scores = np.empty((max_p, max_q + 1))
    for q in range(max_q + 1):
        functions = basis_functions(len(signal), q=q, basis=basis)
        for p in range(1, max_p + 1):
            energy, _, left = residual_energies(signal[max_p - p :], Model(p, functions[max_p - p :]))[:, 0]
            floor = rounding_floor(energy)
            scores[p - 1, q] = rows * np.log(max(left, floor)) + penalty * p * (q + 1)
    row, column = np.unravel_index(scores.argmin(), scores.shape)
    return Order(int(row) + 1, int(column), scores - scores.min(), criterion)
