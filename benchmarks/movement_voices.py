"""Single vowels with a known vocal tract, from a voice whose pitch, loudness and pulses all drift."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import soxr
from formant_voices import RATE, VOWELS, antiresonate
from places import recorded_in
from scipy.signal import lfilter

from tvar_nb.speech.bark import bark_to_hertz, hertz_to_bark
from tvar_nb.speech.synthesis import resonate
from tvar_nb.support.arrays import Floats

LEAD = 0.06  # seconds of steady vowel before and after the part that is measured
FINE = 3  # pulses are drawn at this multiple of the rate


class Condition(NamedTuple):
    """A kind of token."""

    pitch: float = 120.0
    """In Hz; 0 whispers."""
    duration: float = 0.15
    snr: float = 40.0
    semitones: float = 0.0
    """By which the pitch rises or falls, besides its drift."""
    creak: bool = False
    nasal: bool = False
    """Whether the velum opens during the vowel."""
    place: str = "dry"
    """As in places.py; its folder of corpora is `rooms_in`."""
    rooms_in: Path = Path()


def _source(rng: np.random.Generator, condition: Condition, n: int) -> tuple[Floats, Floats]:
    """The flow's derivative, and the flow from 0 to 1."""
    if not condition.pitch:
        return rng.standard_normal(n), np.zeros(n)
    lengths, total, drift = [], 0.0, rng.uniform(-0.2, 0.2)
    drift += condition.semitones * np.log(2) / 12 * np.sign(drift)
    while total <= FINE * n:
        pitch = condition.pitch * np.exp(drift * (total / (FINE * n) - 0.5))
        lengths.append(FINE * RATE / pitch * np.exp(rng.normal(0, 0.2 if condition.creak else 0.008)))
        total += lengths[-1]
    phase = np.interp(np.arange(FINE * n), np.cumsum([0, *lengths]), np.arange(len(lengths) + 1)) % 1
    quotient = np.linspace(*(rng.uniform(0.45, 0.75) + rng.uniform(-0.08, 0.08, 2)), FINE * n)
    opened = np.minimum(phase / (quotient / 2 if condition.creak else quotient), 1)
    flow = 6.75 * opened**2 * (1 - opened)
    pulses = soxr.resample(np.gradient(flow), FINE * RATE, RATE)[:n]
    softened = lfilter([1], [1, -rng.uniform(0.3, 0.8)], pulses)
    share = np.linspace(*rng.uniform(0, 1, 2), n)
    source = share * pulses / pulses.std() + (1 - share) * softened / softened.std()
    return source + rng.uniform(0.01, 0.05) * flow[::FINE] * rng.standard_normal(n), flow[::FINE]


def token(seed: int, condition: Condition, size: float) -> Floats:
    """A vowel at RATE whose F1 and F2 glide by `size` Bark between the two LEADs, in a random direction."""
    rng = np.random.default_rng(seed)
    time = np.arange(round((condition.duration + 2 * LEAD) * RATE)) / RATE
    progress = np.clip((time - LEAD) / condition.duration, 0, 1)
    scale = np.interp(condition.pitch or 160, [120, 220, 400], [1, 1.15, 1.25]) * rng.normal(1, 0.03)
    upper = np.arange(3500, 7600 / scale, 1000)
    formants = np.zeros((1, 3))
    while formants[:, 0].min() < 260 or np.diff(formants).min() < 200:
        formants = scale * np.tile([*VOWELS[rng.integers(len(VOWELS))], *upper], (len(time), 1))
        way = size * np.exp(2j * np.pi * rng.random()) * (progress - 0.5)
        formants[:, :2] = bark_to_hertz(
            hertz_to_bark(formants[:, :2]) + np.column_stack([way.real, way.imag])
        )
    source, flow = _source(rng, condition, len(time))
    widths = (45 + 0.04 * formants) * rng.uniform(0.8, 1.4)
    widths[:, 0] += rng.uniform(40, 160) * flow
    x = resonate(source * 10 ** (rng.uniform(-6, 6) * progress / 20), formants, widths, RATE)
    for pole, shift in ((270, 130), (950, 200)) if condition.nasal else ():
        width, steady = 70 + 0.1 * pole, np.ones((len(time), 1))
        x = antiresonate(resonate(x, pole * steady, width * steady, RATE), pole + shift * progress, width)
    x = recorded_in(condition.place, x, condition.rooms_in, rng).samples
    return x / x.std() + 10 ** (-condition.snr / 20) * rng.standard_normal(len(x))
