"""The sliding test's fast path: normal equations, solved for many windows side by side.

Entry (j, a), (k, b) of a window's normal equations is the sum over n of f_j[n]·f_k[n]·x[n-a]·x[n-b].
That is the entry for lags 0 and b - a of the window a samples earlier, so p + 1 lag products,
filtered once by each product of basis functions, give every entry of every window.

The innermost loops run across windows and take their terms four at a time, which lets the
compiler use vector instructions and saves stores.
"""

import numpy as np

from .arrays import Floats, Ints
from .jit import kernel

LANES = 128  # Windows side by side.


@kernel
def _filter(out: Floats, z: Floats, weights: Floats) -> None:
    """out[w] = sum of weights[n]·z[w + n], for a multiple of eight weights."""
    for w in range(len(out)):
        out[w] = 0.0
    for n in range(0, len(weights), 8):
        c0, c1, c2, c3 = weights[n], weights[n + 1], weights[n + 2], weights[n + 3]
        c4, c5, c6, c7 = weights[n + 4], weights[n + 5], weights[n + 6], weights[n + 7]
        y = z[n:]
        for w in range(len(out)):
            early = c0 * y[w] + c1 * y[w + 1] + c2 * y[w + 2] + c3 * y[w + 3]
            out[w] += early + c4 * y[w + 4] + c5 * y[w + 5] + c6 * y[w + 6] + c7 * y[w + 7]


@kernel
def lag_sums(x: Floats, products: Floats, p: int, count: int) -> Floats:
    """sums[d, c, w]: the sum over n of products[c, n]·x[p + w + n]·x[p + w + n - d]."""
    sums = np.empty((p + 1, len(products), count))
    z = np.empty(count + products.shape[1])
    for d in range(p + 1):
        now, then = x[p:], x[p - d :]
        for n in range(len(z)):
            z[n] = now[n] * then[n]
        for c in range(len(products)):
            for w in range(0, count, 512):
                _filter(sums[d, c, w : w + 512], z[w:], products[c])
    return sums


@kernel
def eliminate(sums: Floats, entries: Ints, p: int, out: Floats) -> None:
    """Cholesky factorisation of every window's normal equations, the target last.

    entries[i, j] is where entry (i, j) of window 0 lies in the flat `sums`. The rows of `out` get
    the energies of the signal and of the AR and TVAR residuals, and the smallest share of its
    energy that any column kept, which tells how far the result can be trusted.
    """
    m = len(entries)
    factor = np.zeros((m * m, LANES))
    scale, least = np.empty(LANES), np.empty(LANES)
    for first in range(0, out.shape[1], LANES):
        for w in range(LANES):
            least[w] = 1.0
        for j in range(m):
            for i in range(j, m):
                entry, cell = sums[entries[i, j] + first :], factor[i * m + j]
                for w in range(LANES):
                    cell[w] = entry[w]
                a, b = i * m, j * m
                for _ in range(j // 4):
                    for w in range(LANES):
                        cell[w] -= (
                            factor[a, w] * factor[b, w]
                            + factor[a + 1, w] * factor[b + 1, w]
                            + factor[a + 2, w] * factor[b + 2, w]
                            + factor[a + 3, w] * factor[b + 3, w]
                        )
                    a, b = a + 4, b + 4
                for k in range(j % 4):
                    for w in range(LANES):
                        cell[w] -= factor[a + k, w] * factor[b + k, w]
                if i == j:
                    for w in range(LANES):
                        kept = cell[w] / (entry[w] + 1e-300)
                        least[w] = kept if kept < least[w] else least[w]
                        scale[w] = 1 / np.sqrt(cell[w]) if kept > 0 else 0.0
                else:
                    for w in range(LANES):
                        cell[w] *= scale[w]
        target = (m - 1) * m
        signal, ar = out[0, first:], out[1, first:]
        tvar, trust = out[2, first:], out[3, first:]
        for w in range(LANES):
            signal[w] = ar[w] = entry[w]
            tvar[w], trust[w] = cell[w], least[w]
        for k in range(p):
            for w in range(LANES):
                ar[w] -= factor[target + k, w] ** 2
