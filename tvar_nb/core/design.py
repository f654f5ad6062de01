"""The regression of equation (9), and the statistic that compares two fits of it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..support import checks
from ..support.arrays import Floats
from ..support.errors import TvarError
from .basis import Basis, basis_functions
from .rounding import rounding_floor


class Model(NamedTuple):
    """A checked model for segments of one length."""

    p: int
    functions: Floats  # samples × (q + 1)

    @property
    def q(self) -> int:
        return self.functions.shape[1] - 1


def shortest(p: int, q: int) -> int:
    """The fewest samples that leave a residual: more equations than coefficients."""
    return p * (q + 2) + 1


def specify(n: int, p: int, q: int | None, basis: Basis, *, least_q: int = 0, what: str = "segment") -> Model:
    """Check p, q and the basis against a length of n samples."""
    p = checks.whole("p", p, 1)
    if isinstance(basis, str):
        q = checks.whole("q", 4 if q is None else q, least_q)
        _check_length(n, p, q, what)
    model = Model(p, basis_functions(n, q=q, basis=basis))
    checks.whole("the number of non-constant columns of basis", model.q, least_q)
    _check_length(n, p, model.q, what)
    return model


def _check_length(n: int, p: int, q: int, what: str) -> None:
    if n < shortest(p, q):
        raise TvarError(
            f"A {what} of {n} samples is too short for p = {p} and q = {q}, which need at least "
            f"{shortest(p, q)}. Use a longer {what}, or a smaller p or q."
        )


def unit_peak(x: Floats) -> tuple[Floats, float]:
    """x scaled by a power of two, which is exact, so that its squares neither overflow nor vanish."""
    scale = float(np.ldexp(1.0, int(np.frexp(abs(x).max(initial=0))[1]) - 1))
    return np.ascontiguousarray(x / scale, dtype=float), scale


def lags(x: Floats, p: int) -> Floats:
    """Rows (x[n-1], ..., x[n-p]) for n from p to N - 1."""
    return np.lib.stride_tricks.sliding_window_view(x[:-1], p)[:, ::-1]


def regressors(x: Floats, model: Model) -> Floats:
    """The matrix H, basis-major: column j·p + i - 1 holds f_j[n]·x[n-i]."""
    p, functions = model
    return (functions[p:, :, None] * lags(x, p)[:, None, :]).reshape(len(x) - p, -1)


def residual_energies(segments: Floats, model: Model) -> Floats:
    """For each row of `segments`: the energy of x[p:], of the AR residual and of the TVAR residual."""
    from .qr_kernels import window_energies

    starts = np.arange(0, segments.size, segments.shape[-1])
    return window_energies(segments.flatten(), starts, np.ascontiguousarray(model.functions.T), model.p)


def log_ratio(rows: ArrayLike, signal: Floats, before: Floats, after: Floats) -> Floats:
    """Equation (12), rows·ln(before / after): 0 where there is nothing to model, and never infinite."""
    floor = rounding_floor(signal)
    return np.asarray(rows) * np.log(np.maximum(before / np.maximum(after, floor), 1))
