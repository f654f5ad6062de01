"""How much of each cycle the glottis is closed, read from the cycle's shape by a second small network.

The source is found with the source-term model of core/source_model.py, which needs no opening. Its
shape is sampled at fixed phases, so one set of weights serves every pitch.
"""

from functools import partial

import numpy as np

from ...support.arrays import Floats
from .cycles import fit_tracts, for_each_cycle, pooled
from .network import Weights, affine

ORDER, DEGREE, EMPHASIS, NOISE = 16, 3, 0.9, 1e-6  # of the source-term model
PARTS = 32  # of a cycle
HARMONICS = 8
TRACT_SPREAD, SHAPE_SPREAD, POLARITY_SPREAD = 0.015, 0.012, 0.04  # seconds over which cycles are pooled
USUAL_SHARE, SHARE_SPREAD = 0.4, 0.15  # what outputs of 0 and 1 stand for


def closed_shares(x: Floats, closures: Floats, periods: Floats, weights: Weights) -> Floats:
    """The share of each cycle from its closure to its opening; NaN where it has no period."""
    return for_each_cycle(partial(_shares, weights), x, closures, periods, 1)[:, 0]


def describe(x: Floats, starts: Floats, lengths: Floats) -> Floats:
    """The network's inputs, a row for each cycle. `starts` and `lengths` are in samples."""
    from ...core.source_kernels import projected_products
    from .cycle_kernels import AFTER, BEFORE, cycle_shapes

    emphasised = np.r_[0, x[1:] - EMPHASIS * x[:-1]]
    firsts, stops = starts.astype(int) + AFTER, (starts + lengths).astype(int) - BEFORE
    products = projected_products(emphasised, np.ones(len(x)), firsts, stops, ORDER, DEGREE)
    shapes = cycle_shapes(
        x, starts, lengths, fit_tracts(products, starts, lengths, TRACT_SPREAD, NOISE), PARTS
    )

    jumps = shapes[:, 0, 3 : PARTS // 2].mean(axis=1) - shapes[:, 0, -3:].mean(axis=1)
    shapes[pooled(jumps, starts, lengths, POLARITY_SPREAD) < 0, :3] *= -1
    shapes = pooled(shapes, starts, lengths, SHAPE_SPREAD)
    harmonics = np.log(abs(np.fft.rfft(shapes[:, ::2])[:, :, 1 : HARMONICS + 1]) + 0.05) - 1
    columns = shapes, harmonics, 4 * np.log(lengths / 100)
    return np.hstack([column.reshape(len(starts), -1) for column in columns], dtype=np.float32)


def _shares(weights: Weights, x: Floats, starts: Floats, lengths: Floats) -> Floats:
    state = affine("cycle_first", describe(x, starts, lengths).T, weights)
    for layer, bias in zip(weights["cycle_layers"], weights["cycle_layers_bias"], strict=True):
        state += np.maximum(layer @ state + bias[:, None], 0)
    return USUAL_SHARE + SHARE_SPREAD * affine("cycle_last", state, weights).T
