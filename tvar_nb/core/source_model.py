"""Normal equations for a model with a source term, as the paper's last section proposes.

The signal is cut into cells of equal length. In cell c,

    x[n] = Σ_i a_i·x[n - i] + s_c + σ[n]·e[n].

The source has a level s_c of each cell's own, and a loudness σ[n] that changes within each glottal cycle.
Nothing ties one cycle to the next, so pitch, loudness and the shape of the pulses are free to drift.
The first p samples of `x` serve only as lags.
"""

import numpy as np

from ..support.arrays import Floats

_TINY = 1e-30


def cell_products(x: Floats, weights: Floats, size: int, p: int) -> Floats:
    """Weighted sums of x[n - i]·x[n - j] over each cell of `size` samples, less what its level explains."""
    from .source_kernels import projected_products

    starts = p + size * np.arange((len(x) - p) // size)
    return projected_products(x, weights, starts, starts + size, p, 0)


def source_of(x: Floats, products: Floats, window: Floats, noise: float) -> Floats:
    """σ[n]·e[n] as cells × samples, by a fixed filter for each cell and its neighbours under the `window`.

    `noise` is the share of white noise that the signal is taken to hold, which keeps the fit regular.
    """
    from scipy.ndimage import convolve1d

    cells, p = len(products), products.shape[1] - 1
    pooled = convolve1d(products, window, axis=0)
    np.einsum("cii->ci", pooled)[:] += noise * pooled[:, 0, :1] + _TINY
    coefficients = np.linalg.solve(pooled[:, 1:, 1:], pooled[:, 1:, :1])
    lags = np.lib.stride_tricks.sliding_window_view(x, p + 1).reshape(cells, -1, p + 1)
    source = np.einsum("cni,ci->cn", lags, np.column_stack([-coefficients[:, ::-1, 0], np.ones(cells)]))
    return source - source.mean(axis=1, keepdims=True)


def relative_power(source: Floats, width: int) -> Floats:
    """σ[n]² over `width` samples (an odd number), as a share of what is usual in and around the cell."""
    from scipy.ndimage import correlate1d

    power = correlate1d(source.ravel() ** 2, np.hanning(width + 2)[1:-1]).reshape(source.shape)
    usual = correlate1d(np.sqrt(power).mean(axis=1), [0.2, 0.6, 0.2]) ** 2
    return power / (usual[:, None] + _TINY)
