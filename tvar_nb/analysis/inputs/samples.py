"""From a sound to the arrays that the core functions take."""

from typing import Any

from ...support.arrays import Floats
from ..docstrings import shared_parameters
from .opening import open_recording
from .selection import time_range


@shared_parameters
def read_samples(
    sound: Any,
    *,
    rate: float | None = None,
    sampling_frequency: float | None = None,
    channel: int | None = None,
    from_time: float | None = None,
    to_time: float | None = None,
) -> Floats:
    """The speech channel of a sound as a one-dimensional array, for `fit`, `glrt` and the like.

    Parameters
    ----------
    $sound
    rate : float, optional
        The sampling frequency wanted, in Hz. By default the sound's own.
    $reading
    $range

    Returns
    -------
    ndarray
        The samples at `rate`, with any that lie exactly on the ends of the range.

    Examples
    --------
    >>> tv.read_samples(tv.example("whisper").sound, rate=8000, from_time=0.1, to_time=0.2).shape
    (801,)
    """
    recording = open_recording(sound, sampling_frequency=sampling_frequency, channel=channel)
    start, end = time_range(recording, from_time, to_time)
    return recording.read(rate, start=start, end=end)[0]
