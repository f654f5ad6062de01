"""Whatever users give as a sound or as a TextGrid, turned into our own objects."""

from dataclasses import replace
from typing import Any

from ...audio.formats import LOWEST_RATE
from ...audio.opening import from_array, from_file, warn_of_clipping, with_channels_found
from ...audio.recording import Recording
from ...praat.objects import object_bytes
from ...praat.sounds import from_praat
from ...support import checks
from ...support.errors import TvarError
from ...textgrid.grid import TextGrid, parse_textgrid, read_textgrid


def open_recording(
    sound: Any, *, sampling_frequency: float | None = None, channel: int | None = None
) -> Recording:
    """A Recording of a parselmouth Sound, an audio file, an array or another Recording.

    Parameters
    ----------
    sound
        An array is 1-D, or 2-D with the channels along its shorter side.
    sampling_frequency
        In Hz. An array needs it; the others know their own.
    channel
        From 1. By default the channel that holds speech.
    """
    if sampling_frequency is not None:
        sampling_frequency = checks.number("sampling_frequency, in Hz,", sampling_frequency, LOWEST_RATE)
    sound = getattr(sound, "sound", sound)  # An example or a synthetic utterance stands for its Sound.
    is_file = isinstance(sound, str) or hasattr(sound, "__fspath__")
    if isinstance(sound, Recording):
        recording = sound
    elif is_file:
        recording = from_file(sound)
    elif type(sound).__module__.startswith("parselmouth"):
        recording = from_praat(sound)
    else:
        recording = from_array(sound, sampling_frequency)
    if sampling_frequency not in (None, recording.sampling_frequency):
        raise TvarError(
            f"{recording.name} is sampled at {recording.sampling_frequency:g} Hz, not "
            f"{sampling_frequency:g}. Leave sampling_frequency out: only arrays need it."
        )
    if recording is not sound:
        recording = with_channels_found(recording, tell=channel is None)
    if channel is not None and recording.checked_channel(channel) != recording.channel:
        recording = replace(recording, channel=int(channel))
    if is_file:
        warn_of_clipping(recording)
    return recording


def as_textgrid(grid: Any) -> TextGrid:
    """Our TextGrid of a path, a parselmouth TextGrid, or one of ours."""
    if isinstance(grid, TextGrid):
        return grid
    if isinstance(grid, str) or hasattr(grid, "__fspath__"):
        return read_textgrid(grid)
    if getattr(grid, "class_name", None) == "TextGrid":
        return parse_textgrid(object_bytes(grid), "the TextGrid")
    raise TvarError(f"Expected a TextGrid or the path of one, not {grid!r:.60}.")
