"""How far the background lies under the speech."""

import numpy as np

from ...support.arrays import Floats

SPEECH = 0.01  # frames are speech from this share of the power that a twentieth of them exceed
SMOOTHING = 10  # frames: a pause lasts this long, which the closure of a stop does not
QUIETEST = 15.0  # the percentile of the pauses' power that is the floor
ABOVE_FLOOR = 6.0  # The background is all that stays under this many times the floor.
LEAST_CONTRAST = 5.0  # dB; with less there is no pause, or no speech
SILENT = 1e-9  # of the speech's power; less was cut out or gated, and tells nothing of the room


def speech_over_background(powers: list[Floats]) -> float:
    """In dB, from the power in each frame of some pieces. NaN without a pause to hear it in."""
    from scipy.ndimage import minimum_filter1d, uniform_filter1d

    every = np.concatenate(powers)
    top = np.percentile(every, 95) if len(every) else 0
    is_heard = np.concatenate([minimum_filter1d(each, SMOOTHING + 6) for each in powers]) > SILENT * top
    means = np.concatenate([uniform_filter1d(each, SMOOTHING) for each in powers])[is_heard]
    if not top or len(means) < SMOOTHING:
        return np.nan
    floor = np.percentile(means[means <= ABOVE_FLOOR * np.percentile(means, 2)], QUIETEST)
    quiet = means[means < min(ABOVE_FLOOR * floor, np.sqrt(floor * top))]
    if len(quiet) < SMOOTHING or top < 2 * floor * 10 ** (LEAST_CONTRAST / 10):
        return np.nan
    noise = quiet.mean()
    return float(10 * np.log10(every[every > max(SPEECH * top, 2 * noise)].mean() / noise - 1))
