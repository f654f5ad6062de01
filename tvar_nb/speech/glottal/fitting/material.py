"""Material for fitting the glottal network: speech at random speeds, in random rooms and noise."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile
import soxr
from scipy.ndimage import gaussian_filter1d
from scipy.signal import ShortTimeFFT

from ....support.arrays import Floats
from ...egg import microphone_delay
from ...excerpts import padded
from ..features import CONTOURS, HOP, RATE, features
from ..network import BUMP, NEARBY, STRIDE
from .chain import pause, recorded
from .voices import Random, Take

LONGEST_CYCLE = 0.02  # seconds; the reference marks say nothing of the phases of a longer one
HIGHEST_PITCH = 600.0  # Hz
LARGEST_MOVE = 0.00025  # seconds by which a take's own delay may differ from its talker's


class Material(NamedTuple):
    """Many takes end to end, in half precision. Time runs down the rows."""

    waves: Floats
    contours: Floats
    targets: Floats


def read_takes(folder: Path) -> list[Take]:
    """The speech (channel 1, at RATE) and marks of every recording with a .tsv beside it."""
    takes: list[Take] = []
    for path in sorted(folder.rglob("*.flac")):
        samples, rate = soundfile.read(path, always_2d=True)
        marks = np.loadtxt(path.with_suffix(".tsv"), skiprows=1, ndmin=2, encoding="utf-8")
        takes.append((soxr.resample(samples[:, 0], rate, RATE), marks))
    return takes


def aligned(take: Take) -> Take:
    """The take with its own delay taken out of the marks: talkers move between sentences.

    A large delay is left, since in a held [u] the residual often peaks elsewhere than at the closure.
    """
    x, marks = take
    delay = microphone_delay(x, RATE * marks[:, 0]) / RATE
    return x, marks + delay * (abs(delay) < LARGEST_MOVE)


def other_talker(rng: Random, takes: list[Take]) -> Take:
    """One of the takes, played slower or faster, which moves pitch and formants together; or whispered."""
    x, marks = takes[rng.integers(len(takes))]
    if len(x) > 5 * RATE:
        start = rng.integers(len(x) - 3 * RATE)
        x, marks = x[start : start + 3 * RATE], marks - start / RATE
    if rng.random() < 0.06:
        x, marks = whispered(rng, x), marks[:0]
    speed = np.exp(np.clip(rng.normal(0, 0.22), -0.55, 0.55))
    if len(marks) > 2:
        speed = min(speed, HIGHEST_PITCH * np.median(np.diff(marks[:, 0])))
    return played_at(speed, x, marks)


def played_at(speed: float, x: Floats, marks: Floats) -> Take:
    rate = round(RATE * speed)
    return soxr.resample(x, rate, RATE), marks * RATE / rate


def whispered(rng: Random, x: Floats) -> Floats:
    """Noise with the changing spectral envelope of `x`."""
    transform = ShortTimeFFT(np.hanning(512), 128, RATE)
    envelope = np.sqrt(gaussian_filter1d(transform.spectrogram(x), rng.uniform(3, 7), axis=0))
    envelope *= (transform.f[:, None] + 50) ** rng.uniform(0, 1)
    return transform.istft(envelope * transform.stft(rng.standard_normal(len(x))), k1=len(x))


def targets(marks: Floats, length: int) -> Floats:
    """A row for each STRIDE samples: the network's outputs, and then 1 where the phase is known.

    `marks` are in samples.
    """
    closures, openings = marks[(marks[:, 0] >= 0) & (marks[:, 0] < length - 1)].T
    bumps, closed, known = np.zeros((3, length))
    near = np.clip(np.round(closures).astype(int)[:, None] + np.arange(-6, 7), 0, length - 1)
    bumps[near] = np.exp(-0.5 * ((near - closures[:, None]) / BUMP) ** 2)
    middles = np.arange(0, length, STRIDE) + (STRIDE - 1) / 2
    nearby = np.searchsorted(closures, middles + NEARBY) > np.searchsorted(closures, middles - NEARBY)
    for start, opening, stop in zip(closures, openings, closures[1:], strict=False):
        if start < opening < stop < start + LONGEST_CYCLE * RATE:
            closed[round(start) : round(opening)] = known[round(start) : round(stop)] = 1
    phases = (values.reshape(-1, STRIDE).mean(axis=1) for values in (closed, known))
    return np.column_stack([bumps.reshape(-1, STRIDE), nearby, *phases])


def material(rng: Random, draw: Callable[[Random], Take], seconds: float) -> Material:
    """Features and targets for `seconds` of the takes that `draw` makes."""
    pieces, length = [], 0
    while length < seconds * RATE:
        x, marks = draw(rng)
        if rng.random() < 0.14:
            x, marks = pause(rng), marks[:0]
        elif rng.random() < 0.25:
            x = np.pad(x, (0, int(rng.integers(RATE))))
        edge = HOP * int(rng.choice([0, 15]))  # the detector hears silence past the ends of a recording
        x = recorded(rng, x)
        x = padded(x, -edge, len(x) // HOP * HOP + edge)
        waves, contours = features(x)
        if rng.random() < 0.25:  # as if the sounds nearby had been softer or louder
            levels = contours[CONTOURS.index("level") :]
            levels[:] = np.clip(levels + rng.uniform(-0.3, 0.4), -1, 1)
        piece = waves.T, contours.T, targets(RATE * marks + edge, len(x))
        pieces.append([part.astype(np.float16, order="C") for part in piece])
        length += len(x)
    return Material(*map(np.concatenate, zip(*pieces, strict=True)))
