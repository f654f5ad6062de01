"""Testing whether a change in the F1–F2 plane is longer than a tolerance.

`changes` and their `variances` are rows of F1 and F2, in Bark. The errors are Gaussian and independent.
"""

import numpy as np
from scipy import special

from ...support.arrays import Floats

_ANGLES = np.linspace(0, np.pi, 90, endpoint=False)
_DIRECTIONS = np.array([np.cos(_ANGLES), np.sin(_ANGLES)])


def along_directions(changes: Floats, variances: Floats) -> tuple[Floats, Floats]:
    """The length of each change along each direction of the plane, and its standard error."""
    return abs(changes @ _DIRECTIONS), np.sqrt(variances @ _DIRECTIONS**2)


def pvalues(lengths: Floats, errors: Floats, tolerance: float) -> Floats:
    """For each row of `along_directions`: at most the chance of so long a change, if the true one is shorter.

    Measured in standard errors, the circle of radius `tolerance` is an ellipse, and the change lies z outside
    it. The worst case is a true change on the ellipse, where that is most curved. The tail is then Rice's,
    which lies under both Rayleigh's and that of a straight border with a term for the curvature.
    """
    z = ((lengths - tolerance) / errors).max(axis=1, initial=0)
    radius = tolerance * errors.min(axis=1) / errors.max(axis=1) ** 2
    rayleigh = np.exp(-(z**2) / 2)
    curved = special.ndtr(-z) + rayleigh / (4 * np.maximum(radius, 1e-9))
    return np.where(z > 0, np.minimum(rayleigh, curved), 1.0)
