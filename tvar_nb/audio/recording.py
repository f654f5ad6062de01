"""Any sound as one kind of object, which is read at any rate on the sound's own time axis."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from math import ceil, floor, gcd

import numpy as np
import soxr

from ..support import checks
from ..support.arrays import Floats
from ..support.blocks import map_blocks, spans
from .audio_file import AudioFile
from .formats import BLOCK
from .media_file import MediaFile

EXCERPTS = 30  # seconds, spread over a long sound, on which its channels are judged
PART = 1 << 20  # samples of the result that one thread makes at a time
MARGIN = 512  # samples at the lower rate, in which the resampler settles


@dataclass(frozen=True, eq=False, repr=False)
class Recording:
    """A sound, and the channel of it that is analysed. Sample k lies at ``x1 + k / sampling_frequency``.

    It can be pickled, and holds no Praat object and no open file.
    Channels count from 1; `egg_channel` is None unless one looks like an electroglottograph.
    """

    name: str
    sampling_frequency: float
    n_samples: int
    n_channels: int
    xmin: float
    xmax: float
    x1: float
    _source: Floats | AudioFile | MediaFile = field(repr=False)  # channels × samples, or where to find them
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
        row = (self.channel if channel is None else self.checked_channel(channel)) - 1
        first, stop = 0, max(round(self.n_samples * rate / self.sampling_frequency), 1)
        if start is not None:
            first = min(max(ceil((checks.number("start", start) - self.x1) * rate - 1e-6), 0), stop)
        if end is not None:
            stop = max(min(floor((checks.number("end", end) - self.x1) * rate + 1e-6) + 1, stop), first)
        samples = np.empty(stop - first, float if isinstance(self._source, np.ndarray) else np.float32)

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

    def checked_channel(self, channel: int) -> int:
        """A channel that this recording has."""
        return checks.whole(f"The channel of {self.name}", channel, 1, self.n_channels)

    def _blocks(self, start: int, stop: int) -> Iterator[Floats]:
        """Samples `start` to `stop` as they are stored, in arrays of channels × samples."""
        if not isinstance(self._source, np.ndarray):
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

    def excerpt(self) -> Floats:
        """Channels × samples: all of a short sound, or seconds from throughout a long one."""
        second = ceil(self.sampling_frequency)
        if self.n_samples <= EXCERPTS * second:
            return np.hstack(list(self._blocks(0, self.n_samples)))
        starts = np.linspace(0, self.n_samples - second, EXCERPTS).astype(int).tolist()
        return np.hstack([block for start in starts for block in self._blocks(start, start + second)])
