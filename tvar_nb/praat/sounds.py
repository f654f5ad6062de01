"""A parselmouth Sound as a Recording."""

from typing import Any

from ..audio.formats import check_limits
from ..audio.opening import MOST_ROWS
from ..audio.recording import Recording
from ..support import checks
from ..support.errors import TvarError


def from_praat(sound: Any) -> Recording:
    """A copy of the samples, on the Sound's own time axis."""
    import parselmouth

    if not isinstance(sound, parselmouth.Sound):
        raise TvarError(f"Expected a Sound, a path or an array, not a Praat {type(sound).__name__}.")
    name = sound.name or "the Sound"
    if sound.n_channels > max(sound.n_samples, MOST_ROWS):
        raise TvarError(
            f"{name} has {sound.n_channels} channels of {sound.n_samples} samples. "
            "Transpose the array that it was made from."
        )
    samples = checks.numbers(name, sound.values).copy()
    rate = sound.sampling_frequency  # 1 / dx, which can miss a whole number by rounding
    rate = float(round(rate)) if abs(rate - round(rate)) < 1e-12 * rate else rate
    check_limits(name, rate, sound.n_channels)
    return Recording(name, rate, sound.n_samples, sound.n_channels, sound.xmin, sound.xmax, sound.x1, samples)
