"""Continuous formant tracks: TVAR fits, a choice among their poles, and a smoother."""

from typing import NamedTuple

import numpy as np

from ...support import checks
from ...support.arrays import Floats
from ...support.blocks import map_blocks, spans
from ..excerpts import excerpt
from .band import filled_share
from .joining import join
from .labelling import NEUTRAL, label
from .poles import SILENCE, fit_frames, margin

FRAME_STEP = 0.005  # seconds between fits, whatever the step of the result
STANDARD_CEILING = 5000.0  # Hz: every speaker is scaled to this one, so one set of constants serves
ORDERS = (12, 10)  # five formants with a spare pair of poles, and without
BLOCK = 8000  # frames
OVERLAP = 400  # frames: more than the labelling and the smoother remember
HEADROOM = 1.03  # a formant is measured if the recording's band reaches this times its usual frequency

LOUDNESS_REACH = 100  # frames on either side among which a frame's loudness is judged
TRUST = 0.3  # a frame counts as this power of its share of the greatest power nearby


class Tracks(NamedTuple):
    """F1 to F4 as frames × 4 arrays. They are NaN in digital silence and above the recording's band."""

    times: Floats
    """Evenly spaced seconds from sample 0."""
    frequencies: Floats
    """Hz."""
    bandwidths: Floats
    """Hz."""
    errors: Floats
    """Standard errors of the frequencies, in Hz."""
    slopes: Floats
    """Hz a second."""
    intensity: Floats
    """The power in each frame: the variance of the samples under its window."""


def track(x: Floats, *, ceiling: float, time_step: float = 0.005, frame_step: float = FRAME_STEP) -> Tracks:
    """Track the formants of `x`, which is sampled at twice `ceiling` Hz, every `time_step` seconds.

    A longer `frame_step` gives smoother tracks in less time.
    """
    rate = 2 * checks.number("ceiling", ceiling, 1000, 24000)
    time_step = checks.positive("time_step", time_step)
    hop = round(frame_step * rate)
    times = np.arange(int(max(len(x) - 1, 0) / rate / time_step + 1e-9) + 1) * time_step
    values, intensity = np.empty((4, len(times), len(NEUTRAL))), np.empty(len(times))
    places = times * (rate / hop)
    frames = int(places[-1]) + 2

    def fill(span: tuple[int, int]) -> None:
        first, last = max(span[0] - OVERLAP, 0), min(span[1] + OVERLAP, frames)
        tracks, power = _track_frames(x, first, last, hop, ceiling)
        own = slice(*np.searchsorted(places, span))
        before = places[own].astype(int)
        share = places[own] - before
        before -= first
        intensity[own] = power[before] + share * (power[before + 1] - power[before])
        values[:, own] = tracks[:, before] + share[:, None] * (tracks[:, before + 1] - tracks[:, before])

    map_blocks(fill, spans(frames, BLOCK), "Tracking formants")
    intensity[intensity <= SILENCE * intensity.max()] = 0  # Far from any sound, too.
    values[:, intensity == 0] = np.nan
    values[:, :, filled_share(x) * STANDARD_CEILING < HEADROOM * NEUTRAL] = np.nan
    frequencies, bandwidths, errors, slopes = values
    slopes *= rate / hop
    return Tracks(times, frequencies, bandwidths, errors, slopes, intensity)


def _track_frames(x: Floats, first: int, last: int, hop: int, ceiling: float) -> tuple[Floats, Floats]:
    """What `join` gives, in the speaker's own hertz, and the power, for frames `first` up to `last`."""
    lead = margin(hop, max(ORDERS))
    piece, peak = excerpt(x, first * hop - lead, (last - 1) * hop + lead + hop)
    (poles, smaller_model), power, decay = fit_frames(piece, 2 * STANDARD_CEILING, hop, ORDERS)
    trust = trust_in(power)
    # A weak frame may still help to keep a label, but should hardly bend a track.
    tracks = join(label(poles, smaller_model, trust), smaller_model, trust**2, decay)
    return tracks * (ceiling / STANDARD_CEILING), power * peak**2


def trust_in(power: Floats) -> Floats:
    """How much each frame counts, from 0 to 1."""
    from scipy.ndimage import maximum_filter1d

    return (power / (maximum_filter1d(power, 2 * LOUDNESS_REACH + 1) + 1e-100) + 1e-9) ** TRUST
