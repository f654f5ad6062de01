"""Telling a residual from rounding error."""

import numpy as np

from ..support.arrays import Floats

# What keeps less than this share of its energy (-200 dB) after projection is rounding error.
NEGLIGIBLE = 1e-20


def rounding_floor(energy: Floats) -> Floats:
    """The least residual energy that is more than rounding error in a signal of this energy. Never 0."""
    return NEGLIGIBLE * energy + np.finfo(float).tiny
