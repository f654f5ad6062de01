"""Audio files through libsndfile: what they hold, what is wrong with them, and their samples."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile

from ..support.arrays import Floats
from ..support.errors import TvarError, warn
from ..support.files import PathLike, existing_file
from .formats import BLOCK, check_limits
from .media_file import MediaFile, seconds_in_packets
from .truncation import HEAD, head_of, header_promises_more

CAREFUL_BLOCK = 1 << 12  # samples read at a time in a damaged file, where the block that fails is lost
MP3_RUN_UP = 1 << 15  # samples; an MP3 frame borrows bits from those before it
PADDING = 0.15  # seconds by which an encoder's packets may outlast the sound


class _Stream(soundfile.SoundFile):
    """A file that is read straight on. soundfile otherwise seeks after each read, which garbles MP3."""

    def __init__(self, path: Path) -> None:
        super().__init__(str(path) if os.name == "nt" else os.fsencode(path))

    def seekable(self) -> bool:
        return False

    def skip_to(self, sample: int) -> None:
        landing = sample - MP3_RUN_UP if self.format == "MP3" else sample
        reached = self.seek(landing) if landing > 0 and super().seekable() else 0
        while reached < sample and (read := len(self.read(min(BLOCK, sample - reached)))):
            reached += read


@dataclass(frozen=True)
class AudioFile:
    """A file that was readable when `inspect_audio` saw it. It is open only while being read."""

    path: Path
    sampling_frequency: float
    n_channels: int
    n_samples: int
    size: int

    def blocks(self, start: int, stop: int) -> Iterator[Floats]:
        """Samples `start` to `stop`, as arrays of channels × samples."""
        if existing_file(self.path).stat().st_size != self.size:
            raise TvarError(f"{self.path} has changed since it was opened. Open it again.")
        with suppress(soundfile.SoundFileError), _Stream(self.path) as stream:
            stream.skip_to(start)
            while start < stop and len(block := stream.read(min(BLOCK, stop - start), always_2d=True)):
                if not np.isfinite(block).all():
                    first = start + np.flatnonzero(~np.isfinite(block).all(axis=1))[0]
                    raise TvarError(
                        f"{self.path} holds NaN or infinite samples, the first at "
                        f"{first / self.sampling_frequency:.3f} s. Export it again from its source."
                    )
                start += len(block)
                yield block.T
        if start < stop:
            raise TvarError(
                f"{self.path} is damaged: decoding fails after {start / self.sampling_frequency:.1f} s. "
                "Copy or export it again from its source."
            )


def inspect_audio(path: PathLike) -> AudioFile | MediaFile:
    """Read a file's header and end, or else decode it. Warns if it is cut short, and of MP3's timing."""
    path = existing_file(path)
    try:
        with _Stream(path) as stream:
            rate, channels, promised = stream.samplerate, stream.channels, stream.frames
            kind, log = stream.format, stream.extra_info
    except (soundfile.SoundFileError, TypeError):  # TypeError: a name that ends in .raw
        return _decoded(path)
    check_limits(path, rate, channels)
    if kind == "MP3":
        warn(
            f"{path.name} is an MP3 file, which Praat may place up to 70 ms later in time, so that marks "
            "would not line up there. Convert it to WAV first, or use the Praat plugin."
        )
    length = promised if _reaches(path, promised) else _count_samples(path)
    falls_short = length < promised < 1 << 62
    # libsndfile stops where the header says, which is too soon in a stream or in files joined end to end.
    may_go_on = kind == "MP3" or (kind in ("OGG", "FLAC") and not falls_short)
    if may_go_on and seconds_in_packets(path) > length / rate + PADDING:
        return _decoded(path)
    if length == 0 and path.stat().st_size > HEAD:
        raise TvarError(
            f"{path} has data, but its header says that it has no samples, as when a recorder is cut off. "
            "Import it as raw data in a sound editor, and save it again."
        )
    if length == 0:
        raise TvarError(f"{path} holds no samples. Copy or export it again from its source.")
    # An MP3 file need not state its length, and then libsndfile's figure is an estimate.
    short = falls_short and (kind != "MP3" or re.search(b"Xing|Info", head_of(path)))
    if short or header_promises_more(path, kind, log, length):
        warn(f"{path.name} is truncated: it breaks off after {length / rate:.3f} s. That much is used.")
    return AudioFile(path.absolute(), float(rate), channels, length, path.stat().st_size)


def _decoded(path: Path) -> MediaFile:
    import av

    try:
        return MediaFile(path)
    except av.FFmpegError:
        raise TvarError(f"{path} {_why_unreadable(path)}") from None


def _reaches(path: Path, length: int) -> bool:
    """Whether the last sample that the header promises can be read."""
    with suppress(soundfile.SoundFileError), _Stream(path) as stream:
        stream.skip_to(max(length - 1, 0))
        return len(stream.read(1)) == 1
    return False


def _count_samples(path: Path) -> int:
    length = 0
    with suppress(soundfile.SoundFileError), _Stream(path) as stream:
        while read := len(stream.read(CAREFUL_BLOCK)):
            length += read
    return length


def _why_unreadable(path: Path) -> str:
    head = head_of(path)
    if not head:
        return "is empty (0 bytes). Copy or export it again from its source."
    if head.startswith(b"NIST_1A") and b"shorten" in head:
        return "is a compressed SPHERE file. Unpack it first, with sph2pipe for example."
    if b"TextGrid" in head.replace(b"\0", b"")[:100]:
        return "is a TextGrid, not a recording. Give the recording that it belongs to."
    if head[4:8] == b"ftyp":
        return (
            "is an MP4 file whose index is missing, as when a recording or a copy is cut off. Copy it again."
        )
    return "is not audio that can be read: it is damaged, protected or of a rare kind. Export it as WAV."
