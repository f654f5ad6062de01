"""The sliding test's fast path: normal equations, solved for many windows side by side.

Entry (j, a), (k, b) of a window's normal equations is the sum over n of f_j[n]·f_k[n]·x[n-a]·x[n-b].
That is the entry for lags 0 and b - a of the window a samples earlier, so p + 1 lag products,
filtered once by each product of basis functions, give every entry of every window.

The innermost loops run across windows and take their terms four at a time, which lets the
compiler use vector instructions and saves stores.
"""

import numpy as np

from ..support.arrays import Floats, Ints
from ..support.jit import kernel

LANES = 128  # Windows side by side.


@kernel
def _filter(one: Floats, two: Floats, three: Floats, z: Floats, weights: Floats) -> None:
    """Add the sum over n of weights[c, n]·z[w + n] to output c. Three outputs share each load."""
    for n in range(0, weights.shape[1], 4):
        a0, a1, a2, a3 = weights[0, n], weights[0, n + 1], weights[0, n + 2], weights[0, n + 3]
        b0, b1, b2, b3 = weights[1, n], weights[1, n + 1], weights[1, n + 2], weights[1, n + 3]
        c0, c1, c2, c3 = weights[2, n], weights[2, n + 1], weights[2, n + 2], weights[2, n + 3]
        y = z[n:]
        for w in range(len(one)):
            y0, y1, y2, y3 = y[w], y[w + 1], y[w + 2], y[w + 3]
            one[w] = one[w] + a0 * y0 + a1 * y1 + a2 * y2 + a3 * y3
            two[w] = two[w] + b0 * y0 + b1 * y1 + b2 * y2 + b3 * y3
            three[w] = three[w] + c0 * y0 + c1 * y1 + c2 * y2 + c3 * y3


@kernel
def lag_sums(x: Floats, products: Floats, p: int, count: int) -> Floats:
    """sums[d, c, w]: the sum over n of products[c, n]·x[p + w + n]·x[p + w + n - d]."""
    sums = np.zeros((p + 1, len(products), count))
    z = np.empty(count + products.shape[1])
    for d in range(p + 1):
        now, then = x[p:], x[p - d :]
        for n in range(len(z)):
            z[n] = now[n] * then[n]
        for c in range(0, len(products), 3):
            _filter(sums[d, c], sums[d, c + 1], sums[d, c + 2], z, products[c : c + 3])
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
