"""How often the test finds a known change, in theory (Section III-A)."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..support import checks
from ..support.errors import TvarError
from .basis import Basis
from .calibration import cfar_threshold
from .design import shortest, specify
from .docstrings import shared_parameters
from .process import check_trajectories, lag_covariance

_LONGEST = 10**12


@shared_parameters
def noncentrality(
    trajectories: ArrayLike, *, q: int | None = None, basis: Basis = "legendre", form: str = "trace"
) -> float:
    """The noncentrality λ: the amount by which a change raises the mean of T. It does not depend on σ².

    The formula is a limit for small changes; for large ones it is only a guide. The test sees only the
    part of the change that the basis spans.

    Parameters
    ----------
    $trajectories
        R in the equations is the autocorrelation of their mean, which must be stable.
    $tested_q
    $basis
    form : {"trace", "schur"}
        Compute by equation (16), "trace", or by equation (15), "schur". The two agree.

    Returns
    -------
    float
        The value of λ, which `power` takes.

    Examples
    --------
    >>> ramp = tv.resonator(400, centre=np.linspace(0.75, 0.8, 400))
    >>> [round(tv.noncentrality(ramp, q=2, form=form), 3) for form in ("trace", "schur")]
    [1.601, 1.601]
    """
    matrix = check_trajectories(trajectories)
    p, functions = specify(len(matrix), matrix.shape[1], q, basis, least_q=1)
    f, a = functions[p:], matrix[p:]
    alpha, r = np.linalg.lstsq(f, a)[0], lag_covariance(a.mean(axis=0))
    if checks.choice("form", form, ("trace", "schur")) == "trace":
        centred = f @ alpha - a.mean(axis=0)
        return float(np.sum(centred @ r * centred))
    fisher = np.kron(f.T @ f, r)
    schur = fisher[p:, p:] - fisher[p:, :p] @ np.linalg.solve(fisher[:p, :p], fisher[:p, p:])
    return float(alpha[1:].ravel() @ schur @ alpha[1:].ravel())


@shared_parameters
def power(noncentrality: float, *, p: int, q: int, false_alarm: float = 0.05) -> float:
    """The chance that T, distributed as in equation (14), exceeds the CFAR threshold.

    Parameters
    ----------
    noncentrality : float
        The size λ of the change, 0 or more, which the function `noncentrality` gives.
    $p
    $given_q
    $false_alarm

    Returns
    -------
    float
        The chance of finding the change, from `false_alarm` (at λ = 0) to 1.

    Examples
    --------
    >>> [round(tv.power(10.0, p=2, q=q), 2) for q in (1, 4)]  # Overfitting costs power.
    [0.82, 0.59]
    """
    threshold = cfar_threshold(false_alarm, p=p, q=q)
    return float(1 - special.chndtr(threshold, p * q, checks.number("noncentrality", noncentrality, 0)))


@shared_parameters
def required_length(
    trajectories: ArrayLike,
    *,
    power: float = 0.8,
    q: int | None = None,
    basis: Basis = "legendre",
    false_alarm: float = 0.05,
) -> int:
    """The samples over which the change in `trajectories` must be stretched to be found with this power.

    It rests on `noncentrality`, so for large changes it is only a guide.

    Parameters
    ----------
    $trajectories
    power : float
        The wanted chance of finding the change, between `false_alarm` and 1.
    $tested_q
    $basis
    $false_alarm

    Returns
    -------
    int
        The length of the segment, in samples.

    Examples
    --------
    >>> tv.required_length(tv.resonator(400, jump=np.pi / 80), power=0.8, q=4)
    2339
    """
    matrix = check_trajectories(trajectories)
    model = specify(len(matrix), matrix.shape[1], q, basis, least_q=1)
    threshold = cfar_threshold(false_alarm, p=model.p, q=model.q)
    if checks.probability("power", power) <= false_alarm:
        raise TvarError(f"power = {power:g} is reached by chance alone. Ask for more than {false_alarm:g}.")
    needed = special.chndtrinc(threshold, model.p * model.q, 1 - power)
    each = noncentrality(matrix, q=q, basis=basis) / (len(matrix) - model.p)
    if each * _LONGEST < needed:
        raise TvarError("trajectories hold no change that this basis can see, so no length is enough.")
    return max(model.p + int(np.ceil(needed / each)), shortest(model.p, model.q))
