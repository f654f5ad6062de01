"""The functions of time in which the coefficients are expanded, equation (3).

To add a basis, write a function from (n, q) to the q non-constant columns and enter it in BASES.
Every function with a `basis` argument, and the model dashboard, then offers it.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..support import checks
from ..support.arrays import Floats
from ..support.errors import TvarError
from .docstrings import shared_parameters

Basis: TypeAlias = str | ArrayLike


def _legendre(n: int, q: int) -> Floats:
    """Polynomials of degree 1 to q on [-1, 1]."""
    return np.polynomial.legendre.legvander(np.linspace(-1, 1, n), q)[:, 1:]


def _fourier(n: int, q: int) -> Floats:
    """The sine and cosine of one cycle a segment, then those of two cycles, and so on."""
    j = np.arange(q)
    angle = 2 * np.pi * np.outer((np.arange(n) + 0.5) / n, j // 2 + 1)
    return np.where(j % 2 == 0, np.sin(angle), np.cos(angle))


def _prolate(n: int, q: int) -> Floats:
    """Slepian sequences 1 to q of time-bandwidth (q + 1) / 2. The constant stands in for sequence 0."""
    from scipy.signal.windows import dpss

    sequences = dpss(n, (q + 1) / 2, q + 1)[1:].T
    return np.asarray(sequences / abs(sequences).max(axis=0))


def _wavelet(n: int, q: int) -> Floats:
    """Haar wavelets, from coarse to fine and from left to right."""
    j = np.arange(1, q + 1)
    count = 2 ** np.floor(np.log2(j))
    position = np.outer((np.arange(n) + 0.5) / n, count) - (j - count)
    return np.where((position >= 0) & (position < 1), np.where(position < 0.5, 1.0, -1.0), 0.0)


BASES: dict[str, Callable[[int, int], Floats]] = {
    "legendre": _legendre,
    "fourier": _fourier,
    "prolate": _prolate,
    "wavelet": _wavelet,
}


@shared_parameters
def basis_functions(n: int, *, q: int | None = None, basis: Basis = "legendre") -> Floats:
    """The functions of time in which the coefficients are expanded, as a matrix.

    Parameters
    ----------
    n : int
        The number of samples: more than q + 1 for a named basis, unless q is 0.
    $q
    $basis

    Returns
    -------
    ndarray
        The basis, n samples × (q + 1) functions, with the constant first.

    Examples
    --------
    >>> tv.basis_functions(3, q=1).tolist()
    [[1.0, -1.0], [1.0, 0.0], [1.0, 1.0]]
    """
    n = checks.whole("n", n, 1)
    if isinstance(basis, str):
        build = BASES[checks.choice("basis", basis, BASES)]
        q = checks.whole("q", 4 if q is None else q)
        if q and n <= q + 1:
            raise TvarError(f"{n} samples are too short for q = {q}. Use a longer segment or a smaller q.")
        varying = build(n, q) if q else np.empty((n, 0))
    else:
        varying = _own_functions(basis, n, q)
    return np.column_stack([np.ones(n), varying])


def _own_functions(basis: ArrayLike, n: int, q: int | None) -> Floats:
    matrix = checks.numbers("basis", basis)
    if matrix.ndim not in (1, 2) or len(matrix) != n:
        raise TvarError(f"basis has shape {matrix.shape}, but needs {n} rows: one for each sample.")
    matrix = matrix.reshape(n, -1)
    varying = matrix[:, np.ptp(matrix, axis=0) > 0]
    if q is not None and q != varying.shape[1]:
        raise TvarError(f"q is {q}, but basis has {varying.shape[1]} non-constant columns. Leave q out.")
    scaled = np.column_stack([np.ones(n), varying / abs(varying).max(axis=0)])
    if np.linalg.matrix_rank(scaled) < scaled.shape[1]:
        raise TvarError("A column of basis is a combination of the others and the constant. Remove it.")
    return varying
