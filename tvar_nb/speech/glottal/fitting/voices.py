"""Random synthetic talkers for fitting the glottal network: far more varied than natural, on purpose.

Every function returns speech at RATE and its marks: one row a cycle, holding the closure and the
opening that follows it, in seconds.
"""

import numpy as np
import soxr
from scipy.optimize import brentq
from scipy.signal import butter, fftconvolve, lfilter, sosfilt, sosfiltfilt

from ....core.process import excite
from ....support.arrays import Floats
from ..features import RATE

Take = tuple[Floats, Floats]
Random = np.random.Generator
HUM_PITCHES = (50, 60, 100, 120)
FINE = 2 * RATE  # pulses are drawn at this rate, so that they fall between samples


def log_uniform(rng: Random, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def wander(rng: Random, length: int, knots: int) -> Floats:
    """A random line through `knots` standard normal values."""
    return np.interp(np.linspace(0, knots - 1, length), np.arange(knots), rng.standard_normal(knots))


def rhythm(rng: Random, pitch: float, seconds: float) -> tuple[Floats, Floats]:
    """The period and strength of each cycle in one stretch of modal, creaky or double-pulsed voice."""
    count = max(int(seconds * pitch), 4)
    knots = 2 + int(6 * seconds)
    periods = np.exp(0.1 * wander(rng, count, knots) + rng.normal(0, log_uniform(rng, 0.002, 0.03), count))
    strengths = np.exp(0.4 * wander(rng, count, knots) + rng.normal(0, log_uniform(rng, 0.01, 0.12), count))
    if rng.random() < (0.8 if pitch in HUM_PITCHES else 0.1):  # a held note, or a synthesiser's monotone
        scatter = np.exp(rng.normal(0, rng.choice([0, 0.003, 0.01]), count))
        periods, strengths = (scatter * values ** rng.choice([0, 0, 0.2]) for values in (periods, strengths))
    elif pitch < 280 and rng.random() < 0.4:
        depth = np.clip(0.5 + wander(rng, count, 3), 0, 1)
        if rng.random() < 0.6:  # creak
            periods *= np.exp(depth * rng.normal(rng.uniform(0.1, 0.9), rng.uniform(0.05, 0.4), count))
            strengths *= np.exp(depth * rng.normal(-0.4, rng.uniform(0.1, 0.5), count))
        if rng.random() < 0.6:  # double pulses
            turns = depth * (-1) ** np.arange(count)
            periods *= 1 + rng.uniform(-0.42, 0.42) * turns
            strengths *= np.exp(rng.uniform(0, 0.7) * turns)
    ramp = np.minimum(
        np.arange(1, count + 1) / rng.uniform(1, 4), np.arange(count, 0, -1) / rng.uniform(1, 6)
    )
    return np.clip(periods / pitch, 1 / 600, 1 / 35), strengths * np.minimum(ramp, 1)


def pulse(rng: Random, phase: Floats) -> Floats:
    """The flow, from 0 to 1, as the `phase` of the open glottis goes from 0 to 1. It ends with a corner."""
    rise, skew = rng.uniform(1.0, 2.5), rng.uniform(0.5, 3)
    if rng.random() < 0.5:
        flow = phase**rise * (1 - phase**skew)
    else:
        flow = np.sin(np.pi * phase ** (1 + skew / 3)) * phase ** ((rise - 1) / 3)
    flow /= flow.max()
    if rng.random() < 0.5:  # folds that snap open excite the tract a second time
        flow += rng.uniform(0, 0.45) * -np.expm1(-phase / rng.uniform(0.02, 0.15)) * (1 - phase)
    return flow


def voice(rng: Random, pitch: float, seconds: float) -> tuple[Floats, Floats, Floats]:
    """The flow derivative, the glottal opening (0 to 1) and the marks of one voiced stretch."""
    periods, strengths = rhythm(rng, pitch, seconds)
    quotients = rng.uniform(0.28, 0.88) + 0.05 * wander(rng, len(periods), 4)
    quotients += rng.uniform(0, 0.25) * np.maximum(0.7 - strengths, 0)  # weak cycles are breathier
    opens = np.clip(quotients, 0.22, 0.92) * periods * np.clip(periods * pitch, 1, 3) ** -rng.uniform(0.3, 1)
    closures = np.cumsum(periods)
    t = np.arange(int(closures[-1] * FINE)) / FINE
    cycle = np.searchsorted(closures, t)
    phase = np.maximum(1 - (closures[cycle] - t) / opens[cycle], 0)
    shape = pulse(rng, phase)
    derivative = np.diff(shape * strengths[cycle] * opens[cycle], append=np.zeros(FINE // 50))

    # Folds meet gradually, in part before the instant of closure and in part after; weak cycles more so.
    lag = np.arange(-FINE // 500, FINE // 500 + 1) / FINE
    after = log_uniform(rng, 2e-5, 0.12 * quotients.mean() / pitch)
    width = np.where(lag < 0, after * log_uniform(rng, 0.03, 1.2), after)
    kernels = [np.exp(-abs(lag) / (softness * width)) for softness in (0.6, 2.0)]
    sharp, soft = (fftconvolve(derivative, kernel / kernel.sum(), "same") for kernel in kernels)
    share = np.interp(np.arange(len(sharp)) / FINE, closures, np.minimum(strengths, 1))
    derivative = soxr.resample(share * sharp + (1 - share) * soft, FINE, RATE)

    opening, turbulence = np.zeros((2, len(derivative)))
    phase = phase[::2]
    opening[: len(phase)] = shape[::2] / shape.max()
    turbulence[: len(phase)] = (phase > 0) * np.exp(
        -(((phase - rng.uniform(0, 1)) / rng.uniform(0.1, 1)) ** 2)
    )
    breath = log_uniform(rng, 0.003, 0.2) * np.diff(rng.standard_normal(len(opening) + 1)) / 2
    breath *= (0.2 + turbulence) * np.interp(np.arange(len(opening)) / RATE, closures, strengths)
    marks = np.c_[closures, np.append((closures - opens)[1:], np.nan)]
    return derivative / derivative.std() + breath, opening, marks


def model_pulse(quotient: float, skew: float, leak: float) -> Floats:
    """The flow's derivative from one opening to the next, in the model of Liljencrants and Fant.

    The glottis closes at `quotient` of the period, and the flow peaks at `skew` of the way there.
    `leak` is the time constant of the flow after the closure, in periods.
    """
    phase = np.arange(1000) / 1000
    rising = phase[phase < quotient] / quotient
    tail = np.exp(-(phase[len(rising) :] - quotient) / leak)
    tail = (tail[-1] - tail) / (tail[0] - tail[-1])

    def pulse_with(growth: float) -> Floats:
        swing = np.exp(growth * (rising - 1)) * np.sin(np.pi * rising / skew) / -np.sin(np.pi / skew)
        return np.r_[swing, tail]

    return pulse_with(brentq(lambda growth: pulse_with(growth).sum(), -15, 100))


def model_voice(rng: Random, pitch: float, seconds: float) -> tuple[Floats, Floats, Floats]:
    """As `voice`, with pulses of one model shape. Breathier ones tend to be rounder, and to leak."""
    periods, strengths = rhythm(rng, pitch, seconds)
    quotient = rng.uniform(0.28, 0.88)
    breathiness = np.clip((quotient - 0.28) / 0.6 + rng.normal(0, 0.22), 0, 1)
    shape = model_pulse(quotient, 0.82 - 0.2 * breathiness + rng.normal(0, 0.025), 0.005 * 30**breathiness)
    openings = np.r_[0, np.cumsum(periods)]
    turns = np.interp(np.arange(int(openings[-1] * FINE)) / FINE, openings, np.arange(len(openings)))
    at, strength = len(shape) * (turns % 1), strengths[turns.astype(int)]
    derivative, flow = (
        np.pad(np.interp(at, np.arange(len(shape)), curve) * gain, (0, FINE // 50))
        for curve, gain in ((shape, strength), (shape.cumsum() / shape.cumsum().max(), 1))
    )
    derivative = soxr.resample(derivative, FINE, RATE)
    opening = np.resize(flow[::2], len(derivative)).clip(0)
    breath = log_uniform(rng, 0.003, 0.1) * opening * rng.standard_normal(len(opening))
    marks = np.c_[openings[:-1] + quotient * periods, np.append(openings[1:-1], np.nan)]
    return derivative / derivative.std() + breath, opening, marks


def vocal_tract(
    rng: Random, source: Floats, scale: float, damping: float = 1.0, opening: Floats | float = 0.0
) -> Floats:
    """`source` through moving formants, of a tract `scale` times as short as a man's.

    The glottal `opening`, from 0 to 1 at each sample, raises and damps the first formant.
    """
    knots = 2 + int(rng.uniform(0, 12) * len(source) / RATE) if rng.random() < 0.7 else 1
    course = np.linspace(0, knots - 1, len(source))
    ranges = [(250, 850), (800, 2300), (2200, 3100), *((f - 300, f + 300) for f in range(3500, 9000, 1000))]
    for number, (low, high) in enumerate(ranges):
        if high * scale < RATE / 2:
            hertz = scale * np.interp(course, range(knots), rng.uniform(low, high, knots))
            width = damping * log_uniform(rng, 40, 140) * (1 + 0.5 * number) * np.ones(len(source))
            if number == 0:
                hertz *= 1 + max(rng.uniform(-0.1, 0.15), 0) * opening
                width += rng.uniform(0, 250) * opening
            radius = np.exp(-np.pi * width / RATE)
            a1, a2 = 2 * radius * np.cos(2 * np.pi * hertz / RATE), -(radius**2)
            source = excite(np.column_stack([a1, a2]), (1 - a1 - a2) * source)
    return source


def vowel(rng: Random, pitch: float, scale: float) -> Take:
    pitch *= rng.lognormal(0, 0.12)
    seconds = log_uniform(rng, 0.08, 1.0)
    if pitch < 160 and rng.random() < 0.17:  # a voice is no hum for having its pitch
        pitch, seconds = min(HUM_PITCHES, key=lambda hum: abs(hum - pitch)), rng.uniform(0.3, 1.5)
    model = voice if rng.random() < 0.6 else model_voice
    source, opening, marks = model(rng, pitch, seconds)
    x = vocal_tract(rng, source, scale, opening=opening)
    x *= 1 - max(rng.uniform(-0.4, 0.4), 0) * opening  # the open glottis drains the resonances
    if rng.random() < 0.4:  # a nasal or a voiced stop: part of the stretch is a low murmur
        murmur = sosfiltfilt(butter(1, pitch * rng.uniform(1, 3), fs=RATE, output="sos"), x)
        if rng.random() < 0.5:
            murmur = sosfilt(butter(2, max(pitch * 1.5, 250), fs=RATE, output="sos"), source) * x.std() / 2
        share = np.clip(4 * wander(rng, len(x), 4) + 1, log_uniform(rng, 0.001, 0.3), 1)
        x = share * x + (1 - share) * rng.uniform(0.2, 1) * murmur
    return x, marks


def voiceless(rng: Random, scale: float) -> Take:
    """A whisper, a fricative, a burst or a beep."""
    x: Floats = rng.standard_normal(int(RATE * log_uniform(rng, 0.03, 0.7)))
    if rng.random() < 0.2:
        x *= np.exp(-np.arange(len(x)) / log_uniform(rng, 5, 300))
    else:
        x *= np.hanning(len(x)) ** rng.uniform(0.1, 1) * np.exp(0.4 * wander(rng, len(x), 8))
    kind = rng.random()
    if kind < 0.7:
        x = vocal_tract(rng, lfilter([1, -rng.uniform(-0.5, 1)], 1, x), scale, rng.uniform(0.6, 2))
    elif kind < 0.96:
        low = log_uniform(rng, 60, 5000)
        x = sosfilt(butter(2, [low, min(low * rng.uniform(1.5, 5), 7900)], "band", fs=RATE, output="sos"), x)
    else:
        x = np.sin(2 * np.pi * log_uniform(rng, 650, 4000) * np.arange(len(x)) / RATE)
    return x, np.empty((0, 2))


def talker(rng: Random, seconds: float = 3.0) -> Take:
    """Vowels, voiceless sounds and pauses from one random talker."""
    pitch = log_uniform(rng, 50, 520) if rng.random() < 0.6 else log_uniform(rng, 110, 300)
    scale = _tract_scale(rng, pitch)
    x, start = np.zeros(int((seconds + 4) * RATE)), 800
    marks: list[Floats] = [np.empty((0, 2))]
    voiced_share = rng.choice([0, 0.65], p=[0.15, 0.85])
    while start < seconds * RATE:
        is_voiced = rng.random() < voiced_share
        piece, instants = vowel(rng, pitch, scale) if is_voiced else voiceless(rng, scale)
        piece = piece[: len(x) - start]
        x[start : start + len(piece)] += piece / piece.std() * log_uniform(rng, 0.1 if is_voiced else 0.03, 1)
        marks.append(instants + start / RATE)
        start += len(piece) + int(RATE * log_uniform(rng, 0.005, 0.2))
    return x[:start], np.concatenate(marks)


def lone_vowel(rng: Random) -> Take:
    """A few cycles of one random talker."""
    pitch = log_uniform(rng, 55, 450) if rng.random() < 0.5 else log_uniform(rng, 80, 300)
    source, opening, marks = (voice if rng.random() < 0.5 else model_voice)(rng, pitch, 0.12)
    return vocal_tract(rng, source, _tract_scale(rng, pitch), opening=opening), marks


def _tract_scale(rng: Random, pitch: float) -> float:
    return rng.uniform(0.9, 1.15) * max(pitch / 120, 1) ** 0.2
