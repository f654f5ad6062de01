"""Recordings made from files and arrays, and what is worth knowing about them at once."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..support import checks
from ..support.arrays import Floats
from ..support.errors import TvarError, TvarWarning, warn
from ..support.files import PathLike
from .audio_file import AudioFile, inspect_audio
from .channels import choose_channels
from .media_file import MediaFile
from .recording import Recording

MOST_HELD = 1 << 23  # samples of all channels; a file with more stays on disk
MOST_ROWS = 64  # channels in an array; more suggest that it is not a sound
CLIPPED_SHARE = 1e-4  # of the samples, in flat peaks


class DifferentSpeechWarning(TvarWarning):
    """Two channels hold different speech, and nobody has said which to take."""


def _on_praat_axis(
    name: str, rate: float, shape: tuple[int, ...], source: Floats | AudioFile | MediaFile
) -> Recording:
    return Recording(name, rate, shape[1], shape[0], 0.0, shape[1] / rate, 0.5 / rate, source)


def from_file(path: PathLike) -> Recording:
    """A short file is read at once; a long one stays on disk."""
    file = inspect_audio(path)
    is_short = file.n_samples * file.n_channels <= MOST_HELD
    source = np.hstack(list(file.blocks(0, file.n_samples))) if is_short else file
    name = file.path.name.encode("utf-8", "replace").decode()  # A name's bytes need not be valid text.
    return _on_praat_axis(name, file.sampling_frequency, (file.n_channels, file.n_samples), source)


def from_array(sound: Any, sampling_frequency: float | None) -> Recording:
    """An array is 1-D, or 2-D with the channels along its shorter side."""
    if not isinstance(sound, list | tuple) and not hasattr(sound, "__array__"):
        raise TvarError(f"Expected a parselmouth Sound, a path or an array, not {sound!r:.60}.")
    samples = checks.numbers("The sound", sound)
    if sampling_frequency is None:
        raise TvarError("An array of samples needs its rate in Hz: add sampling_frequency=16000, say.")
    if samples.ndim not in (1, 2) or samples.size == 0 or min(np.atleast_2d(samples).shape) > MOST_ROWS:
        raise TvarError(
            f"The sound has shape {samples.shape}. Pass a row of samples, or one row or column a channel."
        )
    samples = np.atleast_2d(samples)
    samples = np.array(samples.T if samples.shape[0] > samples.shape[1] else samples, order="C")
    return _on_praat_axis("the sound", sampling_frequency, samples.shape, samples)


def with_channels_found(recording: Recording, *, tell: bool) -> Recording:
    """The recording with its speech and EGG channels set. With `tell`, a second talker draws a warning."""
    if recording.n_channels == 1:
        return recording
    found = choose_channels(recording.excerpt(), recording.sampling_frequency)
    if tell and found.other_speech:
        warn(
            DifferentSpeechWarning(
                f"{recording.name} has different speech on channels {found.speech} and "
                f"{found.other_speech[0]}. Channel {found.speech} is used; name a channel to choose."
            )
        )
    return replace(recording, channel=found.speech, egg_channel=found.egg)


def has_different_speech(recording: Recording) -> bool:
    """Whether its channels are different speakers' microphones."""
    if recording.n_channels == 1:
        return False
    return bool(choose_channels(recording.excerpt(), recording.sampling_frequency).other_speech)


def clipped_share(recording: Recording) -> float:
    """The share of the samples in flat tops, which show even if the recording was made quieter afterwards."""
    held = recording._source
    samples = (held if isinstance(held, np.ndarray) else recording.excerpt())[recording.channel - 1]
    low, high = samples.min(), samples.max()
    if high - low < 0.1:  # In a faint recording, rounding alone flattens the peaks.
        return 0.0
    extreme = ((samples == high) & (high > 0)) | ((samples == low) & (low < 0))
    flat = np.count_nonzero(extreme[1:] & (samples[1:] == samples[:-1]))
    return float(extreme.mean()) if flat > max(CLIPPED_SHARE * len(samples), 5) else 0.0


def warn_of_clipping(recording: Recording) -> None:
    """If it has any."""
    if share := clipped_share(recording):
        warn(
            f"{recording.name} is clipped in about {100 * share:.2g} % of its samples. "
            "Marks and formants in its loudest parts may be wrong."
        )
