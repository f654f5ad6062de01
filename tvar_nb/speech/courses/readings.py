"""Each frame's reading of F1 to F3, between the tracks and the model with a source term, with its errors.

A fitted network judges how far to trust either. It sees signs of the voice, the room and the fit, and never
supplies a frequency. ``fitting.py`` fits it.
"""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from ...support.arrays import Bools, Floats
from ...support.blocks import map_blocks, spans
from ..bark import bark_per_hertz, hertz_to_bark
from ..formants.tracker import STANDARD_CEILING, Tracks
from ..perceptron import read_perceptron, respond
from .source_poles import FORMANTS, SourcePoles, source_poles
from .voice_signs import periodicity_in, pitch_in

NETWORK = Path(__file__).with_name("readings.npz")
BLOCK, OVERLAP = 4000, 250  # frames
NEARBY, FURTHER = 25, 201  # frames in the two windows over which a frame is compared with others
# Of the model with a source term in a reading. Made vowels ask for more, and formants that people have
# measured for less.
MOST_SHARE = 0.5
OUTPUT_RANGE = (-9.0, 6.0)
# The network puts the harmonics' pull on F1 too low. So many Bark are added in full from the second of
# these Hz and semitones a second, and not at all under the first.
PULL, HIGH_PITCH, LIVELY = 0.07, (160.0, 220.0), (14.0, 24.0)
FEWEST_DEGREES = 2.0
_HINTED_WEIGHT = 30.0  # that of a clear frame
# The network knows real speech only by our own tracks of a dry take, and so not the error of those. These two
# scales are added for that. They were chosen on formants that people have measured.
REAL_WANDER, REAL_GROWTH = 0.015, 0.045

# Where there are formants to measure. Bandwidths are those of the standard speaker.
QUIETEST, LOUDNESS_REACH = 1e-3, 200  # share of the greatest power within so many frames
VOICED = 0.27  # the periodicity from which a sound is a voice, whose formants may be wide
WIDEST = 300.0  # Hz: without a voice, the most for the mean of B1 and B2; white noise has 500
SHARPEST = 180.0  # Hz: a narrower pole counts as this, so that hum and noise make no pair
STEADYING = 9  # frames over which those two are judged


class Readings(NamedTuple):
    """A row for each frame of the tracks, with F1 to F3 in Bark. In digital silence a frame has no weight."""

    times: Floats
    power: Floats
    values: Floats
    weights: Floats
    """In a token's course."""
    errors: Floats
    """The tracker's standard errors. Most of such an error is shared by a whole token."""
    wander: Floats
    """The scale of the error that changes within a token, if the tract stands still."""
    growth: Floats
    """What each Bark of true movement adds to that scale, in squares."""
    degrees: Floats
    """Of freedom of Student's t. The fewer, the likelier is a gross error, such as a wrong label gives."""
    is_voiced: Bools
    is_audible: Bools
    is_clear: Bools
    """Audible, and voiced or with F1 and F2 sharper than noise would make them."""


def read_formants(x: Floats, ceiling: float, tracks: Tracks) -> Readings:
    """Of `x`, which is sampled at twice `ceiling` Hz, and whose `tracks` have the tracker's own step."""

    def read(span: tuple[int, int]) -> list[Any]:
        first = max(span[0] - OVERLAP, 0)
        own = Tracks._make(each[first : span[1] + OVERLAP] for each in tracks)
        readings = readings_from(own, source_poles(x, ceiling, own.times, own.frequencies), ceiling)
        return [each[span[0] - first : span[1] - first] for each in readings]

    blocks = map_blocks(read, spans(len(tracks.times), BLOCK), "Fitting the source")
    return Readings._make(map(np.concatenate, zip(*blocks, strict=True)))


def readings_from(tracks: Tracks, source: SourcePoles, ceiling: float) -> Readings:
    """As the network weighs the two."""
    outputs = respond(read_perceptron(NETWORK), features_of(tracks, source, ceiling)).clip(*OUTPUT_RANGE)
    tracked, errors = in_bark(tracks)
    values = tracked + MOST_SHARE * special.expit(outputs[:, :FORMANTS]) * (source.frequencies - tracked)
    weights, wander, growth, degrees = np.split(np.exp(outputs[:, FORMANTS:]), FORMANTS * np.arange(1, 4), 1)
    weights *= np.isfinite(values)
    is_voiced, is_audible = voiced_frames(source), _is_audible(tracks.intensity)
    wander[:, 0] = np.hypot(wander[:, 0], is_voiced * _pull_of_harmonics(source))
    wander, growth = np.hypot(wander, REAL_WANDER), np.hypot(growth, REAL_GROWTH)
    by_formant = (
        np.nan_to_num(each).astype(np.float32) for each in (values, weights, errors, wander, growth)
    )
    by_frame = (
        FEWEST_DEGREES + degrees[:, 0],
        is_voiced,
        is_audible,
        is_audible & (is_voiced | _is_sharp(source)),
    )
    return Readings._make([tracks.times, tracks.intensity, *by_formant, *by_frame])


def _pull_of_harmonics(source: SourcePoles) -> Floats:
    """On F1, in Bark. A high pitch that glides drags it one way for longer than other errors last."""
    pitch, semitones = pitch_in(source.voice)
    return PULL * np.interp(pitch, HIGH_PITCH, (0, 1)) * np.interp(semitones, LIVELY, (0, 1))


def following(readings: Readings, tracks: Tracks) -> Readings:
    """For tracks that a person has led through hints. A course keeps close to them."""
    values = np.nan_to_num(in_bark(tracks)[0]).astype(np.float32)
    return readings._replace(values=values, weights=_HINTED_WEIGHT * np.sign(readings.weights))


def in_bark(tracks: Tracks) -> tuple[Floats, Floats]:
    """F1 to F3, and their standard errors."""
    hertz = tracks.frequencies[:, :FORMANTS]
    return hertz_to_bark(hertz), tracks.errors[:, :FORMANTS] * bark_per_hertz(hertz)


def features_of(tracks: Tracks, source: SourcePoles, ceiling: float) -> Floats:
    """The network's inputs: signs in each frame, their means over the loud frames nearby, and the vowel."""
    from scipy.ndimage import maximum_filter1d, median_filter, uniform_filter1d

    (tracked, errors), scale = np.nan_to_num(in_bark(tracks)), STANDARD_CEILING / ceiling
    sourced, level = np.nan_to_num(source.frequencies), np.log(tracks.intensity.astype(float) + 1e-300)
    usual = np.column_stack([median_filter(each, NEARBY) for each in tracked.T])
    loudness = [(level - maximum_filter1d(level, size)).clip(-12) for size in (NEARBY, FURTHER)]
    sizes = [
        *(errors, source.errors, abs(sourced - tracked), abs(tracked - usual)),
        *(_roughness(tracked), _roughness(sourced)),
        *(np.nan_to_num(tracks.bandwidths[:, :FORMANTS]) * scale / 1000, source.bandwidths / 1000),
    ]
    signs = np.column_stack(
        [np.log(np.hstack(sizes, dtype=np.float32) + 0.01), source.shares, source.voice, *loudness]
    ).astype(np.float32)
    trust = np.exp(loudness[1] / 4).astype(np.float32)[:, None]
    nearby = uniform_filter1d(trust * signs, NEARBY, 0) / uniform_filter1d(trust, NEARBY, 0)
    rise = np.diff(loudness[1], prepend=loudness[1][0]).clip(-1, 1)
    vowel = np.nan_to_num(tracks.frequencies[:, :FORMANTS]) * scale / 100
    return np.column_stack([signs, nearby, rise, vowel])


def _roughness(values: Floats) -> Floats:
    """How far each frame lies from the middle of those 10 ms to either side. A steady glide has none."""
    beside = np.pad(values, [(2, 2), (0, 0)], "edge")
    return abs(values - (beside[:-4] + beside[4:]) / 2)


def _is_audible(power: Floats) -> Bools:
    from scipy.ndimage import maximum_filter1d

    return power > QUIETEST * maximum_filter1d(power, 2 * LOUDNESS_REACH + 1)


def voiced_frames(source: SourcePoles) -> Bools:
    """Those in which the sound repeats itself."""
    from scipy.ndimage import median_filter

    return median_filter(periodicity_in(source.voice), STEADYING) > VOICED


def _is_sharp(source: SourcePoles) -> Bools:
    from scipy.ndimage import median_filter

    return median_filter(np.sqrt(source.bandwidths[:, :2].clip(SHARPEST).prod(axis=1)), STEADYING) < WIDEST
