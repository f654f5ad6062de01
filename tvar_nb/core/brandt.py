"""Brandt's test for one abrupt change between two AR models (Section IV-A)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..support import checks
from ..support.arrays import Floats, Ints
from ..support.errors import TvarError
from .calibration import CALIBRATIONS, Test, bootstrap, warn_if_short
from .design import unit_peak
from .docstrings import shared_parameters
from .rounding import rounding_floor


@shared_parameters
@dataclass(frozen=True, eq=False, repr=False)
class BrandtTest(Test):
    """The result of `brandt`: a test of one AR model against two, with its `pvalue` and `threshold`.

    Attributes
    ----------
    $test_attributes
    split : int
        The first sample of the second part, counted from 0.
    splits : ndarray of int
        The candidates for `split` that were tried.
    profile : ndarray
        The statistic at each of `splits`. Its highest value is `statistic`.
    """

    split: int
    splits: Ints
    profile: Floats

    def __repr__(self) -> str:
        return f"{super().__repr__()[:-1]}, split at sample {self.split}>"


def allowed_splits(n: int, p: int, shared_variance: bool) -> Ints:
    """The range of equation (17). At r = 2p the first part fits exactly and has no variance of its own."""
    splits = np.arange(2 * p + (not shared_variance), n - 2 * p)
    if not len(splits):
        raise TvarError(
            f"A segment of {n} samples is too short for Brandt's test with p = {p}, which needs at least "
            f"{4 * p + 2}. Use a longer segment or a smaller p."
        )
    return splits


def profiles(segments: Floats, p: int, splits: Ints, shared_variance: bool) -> Floats:
    """Twice the log of equation (18), segments × splits.

    The second part is conditioned on the end of the first, so both hypotheses explain the same samples.
    """
    from .qr_kernels import running_energies

    segments = np.ascontiguousarray(segments)
    rows, left_rows = segments.shape[1] - p, splits - p
    floor = rounding_floor(np.sum(segments[:, p:] ** 2, axis=1, keepdims=True))
    forwards, backwards = (np.maximum(running_energies(segments, p, back), floor) for back in (False, True))
    whole, left, right = forwards[:, -1:], forwards[:, left_rows], backwards[:, rows - left_rows]
    if shared_variance:
        ratio = rows * np.log(whole / (left + right))
    else:
        parts = (left_rows, left), (rows - left_rows, right)
        ratio = sum(count * np.log(whole / energy * count / rows) for count, energy in parts)
    return np.where(whole > floor, np.maximum(ratio, 0), 0.0)


@shared_parameters
def brandt(
    x: ArrayLike,
    *,
    p: int = 10,
    split: int | None = None,
    shared_variance: bool = False,
    calibration: str = "bootstrap",
    replicates: int = 999,
    seed: int = 0,
) -> BrandtTest:
    """Test one AR(p) model against two, joined at a change point.

    Parameters
    ----------
    $x
    $p
        Each model has this order, and the signal needs 4p + 2 samples.
    split : int, optional
        The first sample after the change, counted from 0, where that is known. Each part needs more than
        2p samples. By default the best one is sought.
    shared_variance : bool
        Give both parts one variance, so that a change of level alone does not count. The first part may
        then have just 2p samples.
    $calibration
        Here "chi2" needs a known `split`.
    $replicates
    $seed

    Returns
    -------
    BrandtTest
        `.statistic`, `.df`, `.pvalue`, `.calibration` and `.threshold(false_alarm)`; the change point
        `.split`; and the statistic (`.profile`) at each candidate (`.splits`).

    Examples
    --------
    >>> x = tv.simulate(tv.resonator(400, jump=0.6), seed=0)
    >>> test = tv.brandt(x, p=2)
    >>> abs(test.split - 200) < 10, test.pvalue
    (True, 0.001)
    """
    signal, p = unit_peak(checks.vector("x", x))[0], checks.whole("p", p, 1)
    splits = allowed_splits(len(signal), p, shared_variance)
    if split is not None:
        splits = np.array([checks.whole("split", split, splits[0], splits[-1])])
    null = None
    if checks.choice("calibration", calibration, CALIBRATIONS) == "bootstrap":
        null = bootstrap(
            signal, p, lambda y: profiles(y, p, splits, shared_variance).max(axis=1), replicates, seed
        )
    elif split is None:
        raise TvarError(
            'With an unknown change point there is no χ² limit. Give split, or calibration="bootstrap".'
        )
    else:
        warn_if_short(2 * min(split, len(signal) - split), p, 1)
    profile = profiles(signal[None], p, splits, shared_variance)[0]
    best = int(profile.argmax())
    return BrandtTest(
        float(profile[best]), p + (not shared_variance), null, int(splits[best]), splits, profile
    )
