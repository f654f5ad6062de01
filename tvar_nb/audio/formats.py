"""Which files are recordings, and the limits that every sound must keep."""

import re
from pathlib import Path

from ..support.errors import TvarError

# What libsndfile reads, and what Praat users work with.
SOUND_SUFFIXES = frozenset(
    {".wav", ".wave", ".bwf", ".rf64", ".w64", ".flac", ".aif", ".aiff", ".aifc", ".sph", ".nist"}
    | {".ogg", ".oga", ".opus", ".mp3", ".au", ".caf"}
)
# What phones, browsers, cameras and dictaphones save. Those that cannot be read are still reported.
MEDIA_SUFFIXES = frozenset(
    {".m4a", ".m4b", ".m4p", ".m4r", ".aac", ".adts", ".amr", ".awb", ".3ga", ".3gp", ".3gpp", ".3g2"}
    | {".weba", ".mka", ".wma", ".mp2", ".mpga", ".ac3", ".eac3", ".spx", ".wv", ".ape", ".shn", ".snd"}
    | {".mp4", ".m4v", ".mov", ".qt", ".qta", ".webm", ".mkv", ".avi", ".wmv", ".asf", ".flv", ".ogv"}
    | {".mpg", ".mpeg", ".mts", ".m2ts", ".vob", ".mxf", ".ra", ".rm", ".voc", ".gsm", ".nsp", ".sd2"}
    | {".dss", ".ds2", ".msv", ".dvf", ".oma", ".pcm"}
)
SUFFIXES = SOUND_SUFFIXES | MEDIA_SUFFIXES

LOWEST_RATE, HIGHEST_RATE = 200, 1_000_000  # Hz; a lower one was probably meant as kHz
MOST_CHANNELS = 256
BLOCK = 1 << 18  # samples of each channel that are read at a time

_SIGNATURE = re.compile(
    rb"(RIFF|RF64)....WAVE|FORM....AIF|fLaC|OggS|ID3|NIST_1A|....ftypM4A|\x1aE\xdf\xa3", re.DOTALL
)


def looks_like_a_recording(path: Path) -> bool:
    """By its ending; or, if it has lost that, by its first bytes."""
    if path.suffix or not path.is_file():
        return path.suffix.lower() in SUFFIXES
    try:
        with path.open("rb") as file:
            return _SIGNATURE.match(file.read(12)) is not None
    except OSError:
        return False


def check_limits(name: object, rate: float, channels: int) -> None:
    """Refuse a header that would make the analysis take hours, or all memory."""
    if not LOWEST_RATE <= rate <= HIGHEST_RATE:
        raise TvarError(
            f"{name} gives its sampling frequency as {rate:.10g} Hz, but {LOWEST_RATE} to "
            f"{HIGHEST_RATE:,} Hz can be analysed. If the figure is wrong, mend it with Praat's "
            '"Override sampling frequency".'
        )
    if channels > MOST_CHANNELS:
        raise TvarError(
            f"{name} has {channels} channels, but at most {MOST_CHANNELS} can be read. Save the one with "
            "the speech on its own."
        )
