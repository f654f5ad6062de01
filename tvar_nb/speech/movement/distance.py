"""Testing whether a change in the F1–F2 plane is longer than a tolerance.

`changes` are rows of F1 and F2, in Bark, and their errors follow Student's t with these squared `scales`.
"""

import numpy as np
from scipy import special

from ...support.arrays import Floats

_ANGLES = np.linspace(0, np.pi, 90, endpoint=False)
DIRECTIONS = np.array([np.cos(_ANGLES), np.sin(_ANGLES)])


def pvalues(changes: Floats, scales: Floats, degrees: Floats, tolerance: float) -> Floats:
    """For each change: the chance of so long a one, if the true one is as long as `tolerance`.

    Measured in the error's scales, the circle of radius `tolerance` is an ellipse, and the change lies z
    outside it. Near that place the ellipse is taken for a circle of the same curvature. For Gaussian errors
    the tail is then Rice's, which lies under both Rayleigh's and that of a straight border with a term for
    the curvature. Student's t is a mixture of Gaussians, over which both bounds are averaged here.
    """
    lengths, errors = abs(changes @ DIRECTIONS), np.sqrt(scales @ DIRECTIONS**2)
    nearest = np.arange(len(changes)), ((lengths - tolerance) / errors).argmax(axis=1)
    z = np.maximum(lengths[nearest] - tolerance, 0) / errors[nearest]
    radius = tolerance * errors[nearest] ** 3 / scales.prod(axis=1)
    base, half = 1 + z**2 / degrees, degrees / 2
    bend = np.sqrt(half * base) / special.poch(half - 0.5, 0.5) / (4 * np.maximum(radius, 1e-9))
    rayleigh = base**-half
    return np.where(z > 0, np.minimum(rayleigh, special.stdtr(degrees, -z) + rayleigh * bend), 1.0)
