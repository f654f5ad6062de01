"""Dry speech as microphones hear it: in measured and made rooms, with real backgrounds."""

from functools import cache
from pathlib import Path

import numpy as np
import soundfile
import soxr
from scipy import signal

from ...support.arrays import Floats
from ..glottal.features import RATE
from ..glottal.fitting.voices import Random, log_uniform

PLACES = ("dry", "near", "far")
UNSEEN_ROOM, UNSEEN_NOISES = "office", ("coffee_shop", "train")  # They are kept for checking.
ARRIVAL = 32  # the sample of a measured response at which the direct sound arrives
DIRECT = ARRIVAL + round(0.0025 * RATE)  # and that at which the room's starts


@cache
def _sounds(folder: Path, unseen: bool) -> list[Floats]:
    paths = sorted(folder.glob("*.flac"))
    is_unseen = [UNSEEN_ROOM in path.stem or path.stem in UNSEEN_NOISES for path in paths]
    return [soundfile.read(path)[0] for path, each in zip(paths, is_unseen, strict=True) if each == unseen]


def response(rng: Random, corpora: Path, place: str, *, unseen: bool) -> Floats:
    """A room of that kind. For fitting, each is altered or made up, so that none can be learnt by heart."""
    if place == "dry":
        return np.eye(1, DIRECT + 1, ARRIVAL)[0]
    rooms = _sounds(corpora / "rooms" / place, unseen)
    room = rooms[rng.integers(len(rooms))].copy()
    if unseen:
        return room
    if rng.random() < 0.25:
        return _made_room(rng, rng.uniform(9, 20) if place == "near" else rng.uniform(0, 9))
    room[DIRECT:] *= 10 ** (rng.uniform(-3, 3) / 20)
    stretch = rng.integers(ARRIVAL - 6, ARRIVAL + 7)
    return np.r_[np.zeros(6), soxr.resample(room, ARRIVAL, stretch)][stretch + 6 - ARRIVAL :]


def direct_share(room: Floats) -> float:
    """The dB by which the direct sound lies over the room's, where vowels have their power; up to 30."""
    band = signal.butter(2, [200, 3500], "band", fs=RATE, output="sos")
    direct, late = (
        np.sum(signal.sosfilt(band, np.pad(part, (0, 400))) ** 2) for part in np.split(room, [DIRECT])
    )
    return float(10 * np.log10(direct / (late + 1e-3 * direct)))


def recorded(rng: Random, corpora: Path, x: Floats, room: Floats, *, unseen: bool) -> Floats:
    """On the same time axis."""
    y = signal.fftconvolve(x, room)[ARRIVAL : ARRIVAL + len(x)]
    is_dry = len(room) == DIRECT + 1
    if not unseen:
        y = _coloured(rng, y, 0.5 if is_dry else 1.0)
    noises = _sounds(corpora / "noises", unseen)
    noise = noises[rng.integers(len(noises))]
    noise = noise.take(rng.integers(len(noise)) + np.arange(len(y)), mode="wrap")
    if not unseen and rng.random() < (0.6 if is_dry else 0.15):
        noise = signal.lfilter([1], [1, -rng.choice([0, 0, 0.9])], rng.standard_normal(len(y)))
    under = (
        rng.uniform(8, 25)
        if not unseen and rng.random() < 0.12
        else rng.uniform(*((30, 60) if is_dry else (24, 38)))
    )
    level = y[abs(x) > 0.02 * abs(x).max()].std()
    y = y + level * 10 ** (-under / 20) * noise / noise.std()
    if not unseen and rng.random() < 0.06:
        rate = rng.choice([8000, 10000, 11025])
        y = np.resize(soxr.resample(soxr.resample(y, RATE, rate), rate, RATE), len(y))
    return y / abs(y).max()


def _made_room(rng: Random, direct: float) -> Floats:
    seconds = log_uniform(rng, 0.15, 1.0)
    time = np.arange(int(seconds * RATE)) / RATE
    room = rng.standard_normal(len(time)) * 1e-3 ** (time / seconds)
    room *= rng.random(len(time)) < 0.02 + (time / rng.uniform(0.02, 0.08)) ** 2  # Early echoes are few.
    room[:DIRECT] = 0
    room *= 10 ** (-direct / 20) / np.linalg.norm(room)
    room[ARRIVAL] = 1
    room[rng.integers(ARRIVAL + 2, DIRECT, 2)] += rng.normal(0, 0.25, 2)  # the table, and a wall
    return room


def _coloured(rng: Random, x: Floats, strength: float) -> Floats:
    """As by a microphone: with a tilt, a low cut, and perhaps some peaks and dips."""
    x = signal.lfilter([1, -rng.uniform(-0.4, 0.8) * (rng.random() < 0.5)], 1, x)
    cut = signal.butter(rng.integers(1, 3), log_uniform(rng, 20, 350), "high", fs=RATE, output="sos")
    x = signal.sosfilt(cut, x)
    for _ in range(rng.integers(3)):
        peak = signal.iirpeak(rng.uniform(500, 6000), log_uniform(rng, 1, 6), fs=RATE)
        x = x + (10 ** (strength * rng.normal(0, 5) / 20) - 1) * signal.lfilter(*peak, x)
    return x
