"""Any sound (a Praat Sound, a file, an array) as one kind of object, on the sound's own time axis."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from math import ceil, floor, gcd
from typing import Any

import numpy as np
import soxr

from ..core import checks
from ..core.arrays import Floats
from ..core.blocks import map_blocks, spans
from ..errors import TvarError, warn
from ..speech.channels import choose_channels
from .audio_file import BLOCK, AudioFile, inspect_audio
from .files import PathLike

MOST_HELD = 1 << 23  # samples of all channels; a file with more stays on disk
MOST_CHANNELS = 64  # in an array; more suggests that it is not a sound
EXCERPTS = 30  # seconds, spread over a long sound, on which its channels are judged
LOWEST_RATE = 200  # Hz; a lower one was probably meant as kHz
PART = 1 << 20  # samples of the result that one thread makes at a time
MARGIN = 512  # samples at the lower rate, in which the resampler settles
CLIPPED_SHARE = 1e-4  # of the samples, in flat peaks


@dataclass(frozen=True, eq=False, repr=False)
class Recording:
    """A sound, and the channel of it that is analysed. Sample k lies at ``x1 + k / sampling_frequency``.

    Made by `open_recording`. It can be pickled, and holds no Praat object and no open file.
    Channels count from 1; `egg_channel` is None unless one looks like an electroglottograph.
    """

    name: str
    sampling_frequency: float
    n_samples: int
    n_channels: int
    xmin: float
    xmax: float
    x1: float
    _source: Floats | AudioFile = field(repr=False)  # channels × samples, or where to find them
    channel: int = 1
    egg_channel: int | None = None

    def __repr__(self) -> str:
        which = f", channel {self.channel} of {self.n_channels}" if self.n_channels > 1 else ""
        return (
            f"<Recording {self.name}: {self.xmax - self.xmin:.3f} s, {self.sampling_frequency:g} Hz{which}>"
        )

    def read(
        self,
        rate: float | None = None,
        *,
        start: float | None = None,
        end: float | None = None,
        channel: int | None = None,
    ) -> tuple[Floats, float]:
        """One channel from `start` to `end` (s) at `rate` (Hz), and the time of its first sample.

        Samples lie at ``x1 + k / rate`` whatever the range, so a part equals that part of the whole.
        The range is cut to the recording. The result is float32 for a file that stays on disk.
        """
        rate = self.sampling_frequency if rate is None else checks.positive("rate", rate)
        row = (self.channel if channel is None else self._checked(channel)) - 1
        first, stop = 0, max(round(self.n_samples * rate / self.sampling_frequency), 1)
        if start is not None:
            first = min(max(ceil((checks.number("start", start) - self.x1) * rate - 1e-6), 0), stop)
        if end is not None:
            stop = max(min(floor((checks.number("end", end) - self.x1) * rate + 1e-6) + 1, stop), first)
        samples = np.empty(stop - first, np.float32 if isinstance(self._source, AudioFile) else float)

        def fill(span: tuple[int, int]) -> None:
            done, end = span
            for block in self._resampled(row, rate, first + done, first + end):
                block = block[: end - done]
                samples[done : done + len(block)] = block
                done += len(block)

        # Parts can be read side by side only where both rates have samples in common to begin at.
        in_parts = self.sampling_frequency.is_integer() and rate.is_integer()
        map_blocks(fill, spans(len(samples), PART if in_parts else len(samples) or 1), "Reading")
        return samples, self.x1 + first / rate

    def _checked(self, channel: int) -> int:
        return checks.whole(f"The channel of {self.name}", channel, 1, self.n_channels)

    def _blocks(self, start: int, stop: int) -> Iterator[Floats]:
        """Samples `start` to `stop` as they are stored, in arrays of channels × samples."""
        if isinstance(self._source, AudioFile):
            return self._source.blocks(start, stop)
        held = self._source[:, start:stop]
        return (held[:, low:high] for low, high in spans(held.shape[1], BLOCK))

    def _resampled(self, row: int, rate: float, first: int, stop: int) -> Iterator[Floats]:
        """Blocks of one channel at `rate`, from sample `first` to `stop` or a little further."""
        own = self.sampling_frequency
        if rate == own:
            yield from (block[row] for block in self._blocks(first, stop))
            return
        # Begin where both rates have a sample; if they share none but the first, begin there.
        margin = ceil(MARGIN * max(own / rate, 1))
        low = 0
        if own.is_integer() and rate.is_integer():
            step = int(own) // gcd(int(own), int(rate))
            low = max(floor(first * own / rate) - margin, 0) // step * step
        high = min(ceil(stop * own / rate) + margin, self.n_samples)
        skip = first - round(low * rate / own)
        resampler = soxr.ResampleStream(own, rate, 1, dtype="float64")
        # The resampler takes the signal as zero outside, so an offset would ring at both ends.
        offset = None
        for block in self._blocks(low, high):
            offset = block[row, 0] if offset is None else offset
            out = resampler.resample_chunk(block[row] - offset)
            yield out[skip:] + offset
            skip = max(skip - len(out), 0)
        tail = np.full(margin, block[row, -1] - offset)
        yield resampler.resample_chunk(tail, last=True)[skip:] + offset

    def _excerpt(self) -> Floats:
        """Channels × samples: all of a short sound, or seconds from throughout a long one."""
        second = ceil(self.sampling_frequency)
        if self.n_samples <= EXCERPTS * second:
            return np.hstack(list(self._blocks(0, self.n_samples)))
        starts = np.linspace(0, self.n_samples - second, EXCERPTS).astype(int).tolist()
        return np.hstack([block for start in starts for block in self._blocks(start, start + second)])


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
        recording = _from_file(sound)
    elif type(sound).__module__.startswith("parselmouth"):
        recording = _from_praat(sound)
    else:
        recording = _from_array(sound, sampling_frequency)
    if sampling_frequency not in (None, recording.sampling_frequency):
        raise TvarError(
            f"{recording.name} is sampled at {recording.sampling_frequency:g} Hz, not "
            f"{sampling_frequency:g}. Leave sampling_frequency out: only arrays need it."
        )
    if recording is not sound:
        recording = _with_channels(recording, tell=channel is None)
    if channel is not None and recording._checked(channel) != recording.channel:
        recording = replace(recording, channel=int(channel))
    if is_file:
        _warn_of_clipping(recording)
    return recording


def _on_praat_axis(name: str, rate: float, shape: tuple[int, ...], source: Floats | AudioFile) -> Recording:
    return Recording(name, rate, shape[1], shape[0], 0.0, shape[1] / rate, 0.5 / rate, source)


def _from_file(path: PathLike) -> Recording:
    file = inspect_audio(path)
    is_short = file.n_samples * file.n_channels <= MOST_HELD
    source = np.hstack(list(file.blocks(0, file.n_samples))) if is_short else file
    name = file.path.name.encode("utf-8", "replace").decode()  # A name's bytes need not be valid text.
    return _on_praat_axis(name, file.sampling_frequency, (file.n_channels, file.n_samples), source)


def _from_praat(sound: Any) -> Recording:
    import parselmouth

    if not isinstance(sound, parselmouth.Sound):
        raise TvarError(f"Expected a Sound, a path or an array, not a Praat {type(sound).__name__}.")
    name = sound.name or "the Sound"
    if sound.n_channels > max(sound.n_samples, MOST_CHANNELS):
        raise TvarError(
            f"{name} has {sound.n_channels} channels of {sound.n_samples} samples. "
            "Transpose the array that it was made from."
        )
    samples = checks.numbers(name, sound.values).copy()
    rate = sound.sampling_frequency  # 1 / dx, which can miss a whole number by rounding
    rate = float(round(rate)) if abs(rate - round(rate)) < 1e-12 * rate else rate
    return Recording(name, rate, sound.n_samples, sound.n_channels, sound.xmin, sound.xmax, sound.x1, samples)


def _from_array(sound: Any, sampling_frequency: float | None) -> Recording:
    if not isinstance(sound, list | tuple) and not hasattr(sound, "__array__"):
        raise TvarError(f"Expected a parselmouth Sound, a path or an array, not {sound!r:.60}.")
    samples = checks.numbers("The sound", sound)
    if sampling_frequency is None:
        raise TvarError("An array of samples needs its rate in Hz: add sampling_frequency=16000, say.")
    if samples.ndim not in (1, 2) or samples.size == 0 or min(np.atleast_2d(samples).shape) > MOST_CHANNELS:
        raise TvarError(
            f"The sound has shape {samples.shape}. Pass a row of samples, or one row or column a channel."
        )
    samples = np.atleast_2d(samples)
    samples = np.array(samples.T if samples.shape[0] > samples.shape[1] else samples, order="C")
    return _on_praat_axis("the sound", sampling_frequency, samples.shape, samples)


def _with_channels(recording: Recording, *, tell: bool) -> Recording:
    if recording.n_channels == 1:
        return recording
    found = choose_channels(recording._excerpt(), recording.sampling_frequency)
    if tell and found.other_speech:
        warn(
            f"{recording.name} has different speech on channels {found.speech} and {found.other_speech[0]}. "
            f"Channel {found.speech} is used; name a channel to choose."
        )
    return replace(recording, channel=found.speech, egg_channel=found.egg)


def _warn_of_clipping(recording: Recording) -> None:
    """Flat tops, which show even if the recording was made quieter afterwards."""
    held = recording._source
    samples = (recording._excerpt() if isinstance(held, AudioFile) else held)[recording.channel - 1]
    low, high = samples.min(), samples.max()
    if high - low < 0.1:  # In a faint recording, rounding alone flattens the peaks.
        return
    extreme = ((samples == high) & (high > 0)) | ((samples == low) & (low < 0))
    flat = np.count_nonzero(extreme[1:] & (samples[1:] == samples[:-1]))
    if flat > max(CLIPPED_SHARE * len(samples), 5):
        warn(
            f"{recording.name} is clipped in about {100 * extreme.mean():.2g} % of its samples. "
            "Marks and formants in its loudest parts may be wrong."
        )
