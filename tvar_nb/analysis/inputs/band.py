"""A frequency band of a selection, sampled just fast enough, for the tests of stationarity."""

from collections.abc import Iterator, Sequence
from math import ceil

import numpy as np

from ...audio.recording import Recording
from ...core.order import rule_of_thumb
from ...speech.subband import shift_down
from ...support import checks
from ...support.arrays import Floats
from ...support.errors import TvarError
from .selection import Selection

_TOP = 4000.0
_NARROWEST = 200.0
# A resampler rings for some samples where a recording starts and stops, and the test would notice.
_RINGING = 64


def check_band(recording: Recording | None, band: Sequence[float] | None) -> tuple[float, float]:
    """The band in Hz; by default up to 4 kHz, or as far as the recording reaches."""
    nyquist = recording.sampling_frequency / 2 if recording else np.inf
    if band is None:
        return 0.0, min(_TOP, nyquist)
    edges = checks.numbers("band", band)
    if edges.shape != (2,) or not 0 <= edges[0] <= edges[1] - _NARROWEST or edges[1] > nyquist:
        limit = f" and within the 0 to {nyquist:g} Hz of {recording.name}" if recording else ""
        raise TvarError(
            f"band must be a low and a high frequency, at least {_NARROWEST:g} Hz apart{limit}, not {band!r}."
        )
    return float(edges[0]), float(edges[1])


def band_order(band: tuple[float, float], p: int | None) -> int:
    """`p`, or by default the rule of thumb for voiced speech in this band."""
    return rule_of_thumb(band[1] - band[0], voiced=True) if p is None else checks.whole("p", p, 1)


def band_stretches(selection: Selection, band: tuple[float, float]) -> Iterator[tuple[Floats, float]]:
    """Each stretch's samples at twice the band's width, and the time of the first."""
    (low, high), rate = band, 2 * (band[1] - band[0])
    x, origin = selection.read(2 * high)
    x = shift_down(x, low, high)
    guard = 0 if rate == selection.recording.sampling_frequency else _RINGING * (2 if low else 1)
    for start, end in zip(selection.starts, selection.ends, strict=True):
        first = max(ceil((start - origin) * rate), guard)
        stop = min(ceil((end - origin) * rate), len(x) - guard)
        yield x[first : max(stop, first)], origin + first / rate
