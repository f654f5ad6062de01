"""Knowing a recording again under another name, or in another format.

A file that was only renamed has the same signature. One that was converted, resampled or made louder has
the same length, and its wave rises and falls at the same moments. So we keep where it does that in a few
short excerpts, from which nothing that was said can be heard.
"""

import os
from dataclasses import asdict, dataclass
from hashlib import sha256
from pathlib import Path
from typing import Any

import numpy as np

from ..support.arrays import Floats
from .recording import Recording

_PROBES, _PROBE_BYTES = 16, 2048  # of a file, for its signature
_PARTS, _TRIES = 8, 3  # Each part of the recording gives the loudest of so many excerpts.
_STEP, _STEPS = 0.0005, 80  # seconds over which the wave is averaged, and how often in an excerpt
_FAINT = 0.05  # of the loudest excerpt's amplitude; lossy formats do not keep the wave of the background
_AGREEING = 0.8  # of the steps; unrelated sounds agree in half
_PADDING = 0.15  # seconds by which a format may lengthen a sound
_MOST_CHANNELS = 8  # that are tried


def file_signature(path: Path) -> str | None:
    """A digest of its size and of bytes from throughout it, so it is quick; None if it fails."""
    try:
        with path.open("rb", buffering=0) as file:
            size = os.fstat(file.fileno()).st_size
            content = sha256(str(size).encode())
            for probe in range(_PROBES):
                file.seek(size * probe // _PROBES)
                content.update(file.read(_PROBE_BYTES))
    except OSError:
        return None
    return content.hexdigest()[:20]


@dataclass(frozen=True)
class SoundIdentity:
    """What tells one recording from all others."""

    signature: str | None
    duration: float
    starts: list[float]
    """Of the excerpts, in seconds."""
    rises: list[str]
    """For each excerpt, one bit for each step, in hexadecimal."""

    @classmethod
    def of(cls, path: Path, recording: Recording) -> "SoundIdentity":
        """Of a file that has been opened."""
        duration = recording.xmax - recording.xmin
        starts = np.linspace(0, max(duration - _STEP * (_STEPS + 2), 0), _PARTS * _TRIES + 2)[1:-1].round(4)
        slopes = np.array([_slopes(recording, start, recording.channel) for start in starts])
        levels = slopes.std(axis=1)
        loudest = _TRIES * np.arange(_PARTS) + levels.reshape(_PARTS, _TRIES).argmax(axis=1)
        kept = loudest[levels[loudest] > _FAINT * levels.max()]
        rises = [np.packbits(each > 0).tobytes().hex() for each in slopes[kept]]
        return cls(file_signature(path), duration, starts[kept].tolist(), rises)

    @classmethod
    def from_stored(cls, stored: Any) -> "SoundIdentity | None":
        """None if nothing was stored, or it is damaged."""
        try:
            return cls(**stored)
        except TypeError:
            return None

    def stored(self) -> dict[str, Any]:
        """As JSON holds it."""
        return asdict(self)

    def is_in(self, path: Path, recording: Recording) -> bool:
        """Whether a file that has been opened holds this sound, at the same times."""
        return file_signature(path) == self.signature or self.sounds_like(recording)

    def sounds_like(self, recording: Recording) -> bool:
        """Whether any channel has its wave, either way up. One excerpt in eight may have been bleeped out."""
        if not self.starts or abs(recording.xmax - recording.xmin - self.duration) > _PADDING:
            return False
        channels = range(1, min(recording.n_channels, _MOST_CHANNELS) + 1)
        return any(self._mismatches(recording, channel) <= len(self.starts) // 6 for channel in channels)

    def _mismatches(self, recording: Recording, channel: int) -> int:
        rises = [np.unpackbits(np.frombuffer(bytes.fromhex(each), np.uint8)) for each in self.rises]
        agreement = np.mean(
            np.equal(rises, [_slopes(recording, at, channel) > 0 for at in self.starts]), axis=1
        )
        return int(np.sum(np.maximum(agreement, 1 - agreement) < _AGREEING))


def _slopes(recording: Recording, start: float, channel: int) -> Floats:
    """From each step's mean to the next. They do not depend on the sampling frequency."""
    edges, period = recording.xmin + start + _STEP * np.arange(_STEPS + 2), 1 / recording.sampling_frequency
    samples, first = recording.read(start=edges[0] - period, end=edges[-1] + period, channel=channel)
    sums = np.interp(edges, first + period * (np.arange(len(samples) + 1) - 0.5), np.r_[0, samples].cumsum())
    return np.diff(sums, 2)
