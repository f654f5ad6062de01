"""A TVAR model with a source term, as the paper's last section proposes. docs/movement.md derives it.

The signal is cut into pieces, such as glottal cycles. In piece c, which lies at time t_c,

    x[n] = Σ_i a_i(t_c)·x[n - i] + s_c[n] + e[n],

where the source s_c is a polynomial in n with coefficients of the piece's own. Nothing ties one
piece's source to the next one's, so pitch, loudness and the shape of the pulses are free to drift.
"""

from typing import NamedTuple

import numpy as np

from ..support.arrays import Floats, Ints

REACH = 2.5  # units of time beyond which a piece is no neighbour


class SourceFit(NamedTuple):
    """A fit around each piece: pieces × p, unless said otherwise."""

    coefficients: Floats
    """a_i(t_c), from the piece and its neighbours."""
    corrections: Floats
    """What the piece alone would add to them: one Newton step, with its neighbours' curvature. To first
    order, the sum of the two has no error in common with that of any other piece."""
    factors: Floats
    """Pieces × p × p, lower triangular. If e is white, the sum's covariance is the inverse of L·Lᵀ."""


def fit_with_source(
    x: Floats,
    starts: Ints,
    stops: Ints,
    times: Floats,
    weights: Floats,
    *,
    p: int,
    degree: int,
    noise: float,
    stiffness: float,
) -> SourceFit:
    """Fit a_i(t) = α_i + β_i·(t - t_c) around each piece c, by weighted least squares.

    The equations of piece k have the weight exp(-(t_k - t_c)² / 2), over the mean energy that the
    source leaves in that piece's samples and lags. So a loud piece counts no more than a quiet one.

    Parameters
    ----------
    x : ndarray
        The signal, in double precision.
    starts, stops : ndarray of int
        The samples that each piece predicts: more than `degree` + 1 of them, from sample p on.
    times : ndarray
        Of the pieces, rising, in units of the neighbourhood's standard deviation.
    p, degree : int
        The order of prediction, and the degree of the source's polynomial.
    noise : float
        The share of white noise that each piece is taken to hold. Above 0, it keeps the fit regular.
    stiffness : float
        The weight of the penalty on β: the energy that β·(one unit of time) would add to the residual.
        Infinity holds β at 0, which is quicker.
    """
    from .source_kernels import fit_neighbourhoods, projected_products

    products = projected_products(x, weights, starts, stops, p, degree)
    products /= np.einsum("cii->c", products)[:, None, None] / (p + 1) + np.finfo(float).tiny
    np.einsum("cii->ci", products)[:] += noise
    firsts, lasts = np.searchsorted(times, [times - REACH, times + REACH])
    coefficients, corrections, factors = fit_neighbourhoods(products, times, firsts, lasts, stiffness)
    filters = np.column_stack([np.ones(len(times)), -coefficients])[:, None]
    variances = (filters @ products @ filters.mT) / (stops - starts - degree - 1)[:, None, None]
    factors /= np.sqrt(variances)
    return SourceFit(coefficients, corrections, factors)


def quiet_weights(
    x: Floats, starts: Ints, stops: Ints, coefficients: Floats, *, width: int, floor: float
) -> Floats:
    """Weights for `fit_with_source` that trust each piece where its source is quiet. They are 1 elsewhere.

    A real larynx also excites the tract as it opens, and wherever the folds part unevenly. That shows in
    the residual of a first fit with these `coefficients`. A sample's weight is the inverse of the
    residual's power over `width` samples (an odd number), as a share of the usual, plus `floor`.
    """
    from .source_kernels import fill_quiet_weights

    weights = np.ones(len(x))
    fill_quiet_weights(x, starts, stops, coefficients, np.hanning(width + 2)[1:-1], floor, weights)
    return weights
