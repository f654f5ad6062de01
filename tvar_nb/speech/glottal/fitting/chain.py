"""What lies between a talker and a file: rooms, microphones, noise and hum, drawn at random."""

import numpy as np
import soxr
from scipy.fft import irfft, next_fast_len, rfft, rfftfreq
from scipy.signal import butter, fftconvolve, lfilter, sosfilt

from ....support.arrays import Floats
from ..features import RATE
from .voices import HUM_PITCHES, Random, log_uniform, wander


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


def surfaces(rng: Random, x: Floats) -> Floats:
    """Strong reflections from one to three things near the talker, such as a desk or a wall."""
    count, direct = rng.choice([1, 2, 3], p=[0.6, 0.25, 0.15]), x
    for _ in range(count):
        lag, dullness = int(RATE * log_uniform(rng, 0.001, 0.01)), max(rng.uniform(-0.6, 0.6), 0)
        reflection = lfilter([1 - dullness], [1, -dullness], np.pad(direct, (lag, 0))[:-lag])
        x = x + rng.uniform(0.2, 0.8) / np.sqrt(count) * reflection
    return x


def room(rng: Random, x: Floats) -> Floats:
    """A diffuse tail, with or without early reflections."""
    length = int(RATE * log_uniform(rng, 0.12, 0.9))
    echo = rng.standard_normal(length) * np.exp(-7 * np.arange(length) / length)
    echo[rng.integers(20, 300, 4)] += rng.normal(0, rng.choice([0, 8]), 4)
    echo = lfilter([1], [1, -max(rng.uniform(-0.7, 0.7), 0)], echo)
    echo[: rng.integers(20, 120)] = 0
    echo *= rng.uniform(0.05, 0.85) / np.linalg.norm(echo)
    echo[0] = 1
    return fftconvolve(x, echo)[: len(x)]


def hum(rng: Random, length: int) -> Floats:
    """Mains hum of unit power, from nearly a sinusoid to the buzz of a rectifier or a dimmer."""
    hertz = rng.choice(HUM_PITCHES) * (1 + rng.normal(0, 0.001) * rng.integers(2))
    harmonics = np.arange(1, min(log_uniform(rng, 2, 150), 7500 / hertz))
    sizes = harmonics ** -rng.uniform(0.2, 2) * rng.lognormal(0, max(rng.uniform(-0.5, 1), 0), len(harmonics))
    if rng.random() < 0.25:
        sizes[1::2] *= rng.uniform(0, 0.3)
    phases = rng.uniform(0, 7) + rng.normal(0, rng.choice([0, 0, 0.4, 3]), len(harmonics))
    period = irfft(np.r_[0, sizes * np.exp(1j * phases)], 4096)
    turns = (rng.random() + hertz * np.arange(length) / RATE) % 1
    return np.interp(4096 * turns, np.arange(4096), period) / period.std()


def background(rng: Random, length: int) -> Floats:
    """White or coloured noise of unit power."""
    noise = rng.standard_normal(next_fast_len(length, real=True))
    if rng.random() < 0.6:
        noise = irfft(rfft(noise) * random_spectrum(rng, len(noise), 4, rng.uniform(-9, 1)), len(noise))
    return noise[:length] / noise.std()


def pause(rng: Random) -> Floats:
    """A second in which no one speaks: noise, hum, a steady beep, or the last bit of a converter."""
    x, kind = background(rng, RATE), rng.random()
    if kind < 0.12:
        return np.sin(2 * np.pi * log_uniform(rng, 650, 4000) * np.arange(RATE) / RATE)
    if kind > 0.65:
        return hum(rng, RATE) + log_uniform(rng, 1e-4, 1) * x
    return np.round(rng.normal(0, rng.uniform(0.17, 0.5), RATE)) if kind < 0.24 else x


def recorded(rng: Random, x: Floats) -> Floats:
    """`x` as some other recording chain would have caught it."""
    if rng.random() < 0.25:
        x = surfaces(rng, x)
    if rng.random() < 0.3:
        x = room(rng, x)
    if rng.random() < 0.75:
        x = microphone(rng, x)
    x = x / x.std() * np.exp(0.3 * wander(rng, len(x), 8))
    if rng.random() < 0.75:
        signal_to_noise = rng.uniform(-3, 25) if rng.random() < 0.22 else rng.uniform(25, 65)
        x += 10 ** (-signal_to_noise / 20) * background(rng, len(x))
    if rng.random() < 0.25:
        x += 10 ** (-rng.uniform(12, 55) / 20) * hum(rng, len(x))
    if rng.random() < 0.05:
        x = np.clip(x, *np.quantile(x, [0.005, 0.995]))
    if rng.random() < 0.2:
        rate = rng.choice([8000, 8000, 10000, 11025])
        x = soxr.resample(soxr.resample(np.pad(x, (0, 8)), RATE, rate), rate, RATE)[: len(x)]
    return x
