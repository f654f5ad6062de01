"""Material for fitting the glottal network: speech at random speeds, in random rooms and noise."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import soundfile
import soxr
from scipy.fft import irfft, next_fast_len, rfft, rfftfreq
from scipy.ndimage import gaussian_filter1d
from scipy.signal import ShortTimeFFT, butter, fftconvolve, sosfilt

from ....support.arrays import Floats
from ...egg import microphone_delay
from ..features import CHANNELS, RATE, features
from ..network import BUMP
from .voices import Random, Take, log_uniform, wander

Hearing = Callable[[Floats], Floats]

LONGEST_CYCLE = 0.02  # seconds; the reference marks say nothing of the phases of a longer one


def read_takes(folder: Path) -> list[Take]:
    """The speech (channel 1, at RATE) and marks of every recording with a .tsv beside it."""
    takes: list[Take] = []
    for path in sorted(folder.rglob("*.flac")):
        samples, rate = soundfile.read(path, always_2d=True)
        marks = np.loadtxt(path.with_suffix(".tsv"), skiprows=1, ndmin=2, encoding="utf-8")
        takes.append((soxr.resample(samples[:, 0], rate, RATE), marks))
    return takes


def aligned(take: Take) -> Take:
    """The take with its own delay taken out of the marks: talkers move between sentences."""
    x, marks = take
    return x, marks + microphone_delay(x, RATE * marks[:, 0]) / RATE


def other_talker(rng: Random, takes: list[Take]) -> Take:
    """One of the takes, played slower or faster, which moves pitch and formants together; or whispered."""
    x, marks = takes[rng.integers(len(takes))]
    if rng.random() < 0.06:
        x, marks = whispered(rng, x), marks[:0]
    speed = np.exp(np.clip(rng.normal(0, 0.22), -0.55, 0.55))
    return soxr.resample(x, round(RATE * speed), RATE), marks * RATE / round(RATE * speed)


def whispered(rng: Random, x: Floats) -> Floats:
    """Noise with the changing spectral envelope of `x`."""
    transform = ShortTimeFFT(np.hanning(512), 128, RATE)
    envelope = np.sqrt(gaussian_filter1d(transform.spectrogram(x), rng.uniform(3, 7), axis=0))
    envelope *= (transform.f[:, None] + 50) ** rng.uniform(0, 1)
    return transform.istft(envelope * transform.stft(rng.standard_normal(len(x))), k1=len(x))


def random_spectrum(rng: Random, length: int, decibels: float, tilt: float) -> Floats:
    """A smooth random magnitude response, with ripples of `decibels` and a `tilt` in dB an octave."""
    octaves = np.log2(np.maximum(rfftfreq(length, 1 / RATE), 60) / 60)
    ripple = np.interp(octaves, np.linspace(0, octaves[-1], 10), rng.normal(0, decibels, 10))
    return 10 ** ((ripple + tilt * octaves) / 20)


def microphone(rng: Random, x: Floats) -> Floats:
    """Colour, phase distortion and loss of bass, none of which delays the higher frequencies."""
    length = next_fast_len(len(x) + 2000, real=True)
    hertz = rfftfreq(length, 1 / RATE)
    response = random_spectrum(rng, length, rng.uniform(0, 4), rng.normal(0, 1.5)).astype(complex)
    for _ in range(rng.integers(3)):  # first-order high-pass and all-pass sections
        s = 1j * hertz / log_uniform(rng, 15, 200)
        response *= s / (s + 1) if rng.random() < 0.7 else (s - 1) / (s + 1)
    if rng.random() < 0.2:
        response *= np.exp(1j * rng.uniform(-np.pi, np.pi))
    x = irfft(rfft(x, length) * response, length)[: len(x)]
    if rng.random() < 0.3:
        x = sosfilt(butter(rng.integers(2, 5), log_uniform(rng, 40, 330), "high", fs=RATE, output="sos"), x)
    return x


def room(rng: Random, x: Floats) -> Floats:
    """A few early reflections and a diffuse tail."""
    length = int(RATE * rng.uniform(0.1, 0.5))
    echo = rng.standard_normal(length) * np.exp(-7 * np.arange(length) / length)
    echo[rng.integers(20, 300, 4)] += rng.normal(0, 8, 4)
    echo[:20] = 0
    echo *= log_uniform(rng, 0.06, 1.2) / np.linalg.norm(echo)
    echo[0] = 1
    return fftconvolve(x, echo)[: len(x)]


def background(rng: Random, length: int) -> Floats:
    """White or coloured noise of unit power, sometimes with mains hum."""
    noise = rng.standard_normal(next_fast_len(length, real=True))
    if rng.random() < 0.6:
        noise = irfft(rfft(noise) * random_spectrum(rng, len(noise), 4, rng.uniform(-9, 1)), len(noise))
    noise = noise[:length] / noise.std()
    if rng.random() < 0.25:
        turns = 2 * np.pi * rng.choice([50, 60]) * np.arange(length) / RATE
        for harmonic in (1, 2, 3, 5):
            noise += log_uniform(rng, 0.05, 40) / harmonic**2 * np.sin(harmonic * turns + rng.uniform(0, 7))
    return noise / noise.std()


def pause(rng: Random) -> Floats:
    """A second in which no one speaks: the background, a steady beep, or the last bit of a converter."""
    x, kind = background(rng, RATE), rng.random()
    if kind < 0.12:
        return np.sin(2 * np.pi * log_uniform(rng, 650, 4000) * np.arange(RATE) / RATE)
    return np.round(rng.normal(0, rng.uniform(0.17, 0.5), RATE)) if kind < 0.24 else x


def recorded(rng: Random, x: Floats) -> Floats:
    """`x` as some other recording chain would have caught it."""
    if rng.random() < 0.3:
        x = room(rng, x)
    if rng.random() < 0.85:
        x = microphone(rng, x)
    x = x / x.std() * np.exp(0.3 * wander(rng, len(x), 8))
    if rng.random() < 0.8:
        signal_to_noise = rng.uniform(-3, 25) if rng.random() < 0.3 else rng.uniform(25, 60)
        x += 10 ** (-signal_to_noise / 20) * background(rng, len(x))
    if rng.random() < 0.05:
        x = np.clip(x, *np.quantile(x, [0.005, 0.995]))
    if rng.random() < 0.2:
        rate = rng.choice([8000, 8000, 10000, 11025])
        x = soxr.resample(soxr.resample(np.pad(x, (0, 8)), RATE, rate), rate, RATE)[: len(x)]
    return x


def targets(marks: Floats, length: int) -> Floats:
    """Three rows: a bump at each closure, 1 in closed phases, and 1 where the phase is known."""
    rows = np.zeros((3, length))
    closures, openings = RATE * marks[marks[:, 0] * RATE < length - 1].T
    near = np.clip(np.round(closures).astype(int)[:, None] + np.arange(-6, 7), 0, length - 1)
    rows[0, near] = np.exp(-0.5 * ((near - closures[:, None]) / BUMP) ** 2)
    for start, opening, stop in zip(closures, openings, closures[1:], strict=False):
        if start < opening < stop < start + LONGEST_CYCLE * RATE:
            rows[1, round(start) : round(opening)] = rows[2, round(start) : round(stop)] = 1
    return rows


def material(
    rng: Random, draw: Callable[[Random], Take], seconds: float, hear: Hearing = features, chain: bool = True
) -> Floats:
    """Rows of features and then targets, for `seconds` of takes that `draw` makes, end to end.

    `hear` computes the features. Without `chain`, the takes meet no room, microphone or noise.
    """
    pieces, length = [], 0
    while length < seconds * RATE:
        x, marks = draw(rng)
        if rng.random() < 0.12:
            x, marks = pause(rng), marks[:0]
        rows = hear(recorded(rng, x) if chain else x)
        if chain and rng.random() < 0.4:  # as if the sounds nearby had been softer or louder
            level = rows[CHANNELS.index("level")]
            level[:] = np.clip(level + rng.uniform(-0.3, 0.6), -1, 1)
        pieces.append(np.concatenate([rows, targets(marks, len(x))], dtype=np.float16))
        length += len(x)
    return np.concatenate(pieces, axis=1)
