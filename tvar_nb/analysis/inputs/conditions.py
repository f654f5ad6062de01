"""A recording's background, echo, usable band and clipping, from pieces throughout its speech channel."""

from typing import Any, NamedTuple

import numpy as np
import soxr

from ...audio.opening import clipped_share
from ...audio.recording import Recording
from ...speech import usable_band
from ...speech.conditions.background import speech_over_background
from ...speech.conditions.echo import direct_over_room
from ...speech.conditions.spectra import RATE, band_powers, spectra_of
from ...speech.formants.band import filled_share
from ...support.arrays import Floats

_PIECE, _MOST_PIECES = 2.0, 8  # seconds in each, and how many are heard
_MOST_BAND_FRAMES = 200


class Conditions(NamedTuple):
    """The columns of recordings.tsv. None where the recording cannot tell."""

    speech_over_noise: float | None
    """In dB, from 100 to 4000 Hz."""
    direct_over_echo: float | None
    """In dB, up to 25."""
    band_low: float
    """In Hz; 0 unless a filter cuts near the pitch or above it."""
    band_high: float
    """In Hz, up to 8000."""
    clipped_percent: float

    def by_name(self) -> dict[str, Any]:
        """As a receipt and an Outcome hold them."""
        return self._asdict()


COLUMNS = Conditions._fields


def conditions_of(recording: Recording) -> Conditions:
    """They depend on no label and no time range."""
    duration = recording.xmax - recording.xmin
    count = int(np.clip(round(duration / _PIECE), 1, _MOST_PIECES))
    length = duration / count if duration < _PIECE * (_MOST_PIECES + 0.5) else _PIECE
    middles = recording.xmin + duration * (np.arange(count) + 0.5) / count
    pieces = [recording.read(RATE, start=each - length / 2, end=each + length / 2)[0] for each in middles]
    peak = max(abs(x).max(initial=0) for x in pieces) or 1.0
    pieces = [x / peak for x in pieces]
    spectra = [spectra_of(x) for x in pieces]
    noise = speech_over_background([band_powers(each).sum(axis=1) for each in spectra])
    decibels = (round(each) if np.isfinite(each) else None for each in (noise, direct_over_room(spectra)))
    low, high = _band(pieces)
    high = min(high, recording.sampling_frequency / 2)
    return Conditions._make(
        [*decibels, round(low), round(high), float(f"{100 * clipped_share(recording):.2g}")]
    )


def _band(pieces: list[Floats]) -> tuple[float, float]:
    size, length = usable_band.WINDOW, min(map(len, pieces))
    slower = (soxr.resample(x, RATE, usable_band.RATE) for x in pieces)
    frames = np.vstack([x[: len(x) // size * size].reshape(-1, size) for x in slower])
    frames = frames[:: len(frames) // _MOST_BAND_FRAMES + 1]
    band = usable_band.usable_band(frames, np.ones(len(frames), bool))
    share = filled_share(np.concatenate([x[:length] for x in pieces]), length)
    return band.lowest, min(band.highest, 50 * round(share * RATE / 100))
