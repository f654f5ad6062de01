"""Recordings that are copies of others, such as a voice memo beside the WAV that was made of it."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np
from scipy import fft

from ...analysis.inputs.opening import open_recording
from ...corrections.identity.namesakes import format_preference
from ...support.arrays import Floats
from ...support.errors import TvarError, collecting_warnings, warn
from ...support.wording import listed
from .entries import Entry, TierEntry

_RATE, _HEARD = 4000, 3.0  # Hz, and seconds from the start of the speech
_MOST_LAG = 0.08  # seconds by which a codec may shift the sound
_SAME_SOUND = 0.9  # a correlation that two takes never reach
_MOST_COMPARED = 3  # earlier recordings, if many have the same labels and times


def mark_copies(entries: Sequence[Entry]) -> None:
    """Of one speaker's recordings with the same labels, times and sound, only the best counts."""
    alike = defaultdict(list)
    for entry in sorted(entries, key=_preference):
        for tier in entry.analysed:
            if len(tier.speech):
                alike[entry.speaker(tier), tier.name, tier.digest].append((entry, tier))
    excerpt, copies = cache(_excerpt), {}

    def is_copy(entry: Entry, original: Entry, tier: TierEntry) -> bool:
        if entry.textgrid == original.textgrid:
            return True
        start = float(tier.speech[0, 0])
        return _correlation(excerpt(entry.sound, start), excerpt(original.sound, start)) > _SAME_SOUND

    for pairs in alike.values():
        originals: list[Entry] = []
        for entry, tier in pairs:
            if original := next(
                (each for each in originals[-_MOST_COMPARED:] if is_copy(entry, each, tier)), None
            ):
                entry.known.repeats[tier.name] = copies[entry.name] = original.name
            else:
                originals.append(entry)
        excerpt.cache_clear()
    if copies:
        warn(
            f"{listed(f'{copy} repeats {original}' for copy, original in sorted(copies.items()))}. The "
            "rows of a "
            "copy get a note, and stay out of the speaker's statistics. To be rid of them, move it "
            "out of the corpus."
        )


def _preference(entry: Entry) -> tuple[bool, bool, bool, str]:
    return *format_preference(Path(entry.name)), Path(entry.name).stem


def _excerpt(sound: Path | None, start: float) -> Floats:
    try:
        with collecting_warnings():  # Its own run will tell.
            x = open_recording(sound).read(_RATE, start=start, end=start + _HEARD)[0]
    except TvarError:
        return np.empty(0)
    return np.diff(x.astype(float))


def _correlation(x: Floats, y: Floats) -> float:
    if not (x.any() and y.any()):
        return 0.0
    size, lag = fft.next_fast_len(len(x) + len(y)), round(4 * _MOST_LAG * _RATE)
    sums = 4 * fft.irfft(fft.rfft(x, size) * fft.rfft(y, size).conj(), 4 * size)  # with finer lags
    return float(abs(np.roll(sums, lag)[: 2 * lag]).max() / np.sqrt((x @ x) * (y @ y)))
