"""F1 to F3 by a TVAR model with a source term, which a drifting pitch pulls less than it does the tracks."""

from typing import NamedTuple

import numpy as np

from ...core.source_model import cell_products, relative_power, source_of
from ...support.arrays import Floats
from ..bark import bark_per_hertz, hertz_to_bark
from ..excerpts import excerpt
from ..formants.tracker import STANDARD_CEILING
from .voice_signs import signs_of_pitch, signs_of_pulses

# The model. Times are counted in cells.
ORDER = 12
CELL = 0.01  # seconds
SPREAD, REACH = 1.2, 3  # the standard deviation of the window, and how far it reaches to either side
NOISE_FLOOR = 2e-4  # white noise added to each fit, as a share of its power
RINGING = 0.16  # An equation counts by the energy of this much of the signal before it, ...
QUIET_WIDTH, QUIET_FLOOR = 7, 0.1  # ... over the source's relative power in so many samples, plus this.
LEAD = 2 * REACH + 2  # cells that are read beyond those that are wanted

# Which poles are a formant.
NEAR = 1.2  # Bark from the track: the standard deviation of a pole's weight
FARTHEST = 1.5  # Bark: with no pole this near, the formant is not found
SHARPNESS, NARROW = 1.5, 30.0  # A pole's weight falls as this power of its bandwidth plus so many Hz.
NO_BANDWIDTH = 1000.0  # Hz: for a formant that is not found
FORMANTS = 3


class SourcePoles(NamedTuple):
    """Frames × F1 to F3, unless said otherwise. A formant that is not found lies on its track."""

    frequencies: Floats
    """Bark."""
    bandwidths: Floats
    """Hz, as the standard speaker's."""
    errors: Floats
    """Bark: the standard errors if the source were white noise."""
    shares: Floats
    """Of the formant's main pole. It is under 1 where the formant is split, and 0 where it is not found."""
    voice: Floats
    """Frames × any: the signs of voice_signs.py."""


def source_poles(x: Floats, ceiling: float, times: Floats, tracked: Floats) -> SourcePoles:
    """At some rising `times` of `x`, which is sampled at twice `ceiling` Hz. `tracked` has F1 to F4 in Hz."""
    size = round(2 * ceiling * CELL)
    places = times * (2 * ceiling / size)
    first, stop = int(places[0]), int(places[-1]) + 2
    start = (first - LEAD) * size - size // 2 - ORDER // 2 - 1  # An equation spans its lags too.
    piece = excerpt(x, start, start + 1 + ORDER + (stop - first + 2 * LEAD) * size)[0]
    poles, pulses = _fit(np.diff(piece), size)
    voice = np.hstack([pulses, signs_of_pitch(piece[1 + ORDER :], size)])
    cells = np.arange(first, stop)
    guides = np.column_stack([np.interp(cells, places, each) for each in tracked.T])
    named = _named(poles[:, LEAD - REACH : REACH - LEAD] * (ceiling / np.pi), guides, ceiling)
    return SourcePoles._make(
        np.column_stack([np.interp(places, cells, column) for column in each.T])
        for each in (*named, voice[LEAD:-LEAD])
    )


def _fit(changes: Floats, size: int) -> tuple[Floats, Floats]:
    """The poles and the signs of the voice in each cell. A first fit shows where the source is quiet."""
    from scipy.ndimage import uniform_filter1d

    from ..formants.pole_kernels import fit_poles, sums_before

    time = np.arange(-REACH, REACH + 1) / SPREAD
    window = np.exp(-(time**2) / 2)
    recent = sums_before(changes**2, round(RINGING * size))
    weights = recent / (abs(uniform_filter1d(recent, size)) + 1e-12)
    source = source_of(changes, cell_products(changes, weights, size, ORDER), window, NOISE_FLOOR)
    power = relative_power(source, QUIET_WIDTH) + QUIET_FLOOR
    own_changes, envelope = (each[ORDER:].reshape(source.shape) for each in (changes, weights))
    voice = signs_of_pulses(own_changes, source, power, envelope)
    weights[ORDER:] /= power.ravel()
    triangles = cell_products(changes, weights, size, ORDER)[:, *np.tril_indices(ORDER + 1)]
    tapers = np.array([window, window * time, window * time**2])
    return fit_poles(np.ascontiguousarray(triangles), tapers, ORDER, NOISE_FLOOR), voice


def _named(poles: Floats, guides: Floats, ceiling: float) -> tuple[Floats, Floats, Floats, Floats]:
    """A nasal resonance can split a formant in two, and taking the nearer pole would jump between them.

    So each pole counts towards the nearest track, by its sharpness.
    """
    hertz, widths, _, errors = poles
    barks, guides = hertz_to_bark(hertz), hertz_to_bark(guides)
    distances = np.nan_to_num(abs(barks[:, None] - guides[:, :, None]), nan=np.inf)
    distances = np.where(distances == distances.min(axis=1, keepdims=True), distances, np.inf)[:, :FORMANTS]
    weights = np.exp(-((distances / NEAR) ** 2) / 2) / (np.nan_to_num(widths)[:, None] + NARROW) ** SHARPNESS
    is_found = distances.min(axis=2) < FARTHEST
    shares = is_found[:, :, None] * weights / (weights.sum(axis=2, keepdims=True) + 1e-300)

    def mean_of(values: Floats, otherwise: Floats | float) -> Floats:
        return np.where(is_found, np.einsum("cfk,ck->cf", shares, np.nan_to_num(values)), otherwise)

    return (
        mean_of(barks, guides[:, :FORMANTS]),
        mean_of(widths * (STANDARD_CEILING / ceiling), NO_BANDWIDTH),
        mean_of(errors * bark_per_hertz(hertz) / np.sqrt(2 * ceiling * CELL), 1.0),
        shares.max(axis=2),
    )
