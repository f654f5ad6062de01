"""Dry speech in a measured room, with a real background 25 to 35 dB under it.

CORPORA holds rooms/near/ and rooms/far/, with impulse responses at 16 kHz whose direct sound is sample 32,
and noises/.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile
from scipy import signal

from tvar_nb.speech.fitting.places import ARRIVAL, UNSEEN_NOISES, UNSEEN_ROOM, direct_share
from tvar_nb.support.arrays import Floats

RATE = 16000


class Recorded(NamedTuple):
    speech: Floats
    noise: Floats
    direct: float
    """The dB by which the direct sound lies over the room's."""

    @property
    def samples(self) -> Floats:
        return self.speech + self.noise


def recorded_in(place: str, x: Floats, corpora: Path, rng: np.random.Generator) -> Recorded:
    """`place` is "dry", "near" or "far". With ", left out" after it, no network has heard room or noise."""
    if place == "dry":
        return Recorded(x, 0 * x, np.inf)
    kind, _, left_out = place.partition(",")
    rooms = [
        path
        for path in sorted(corpora.glob(f"rooms/{kind}/*.flac"))
        if not left_out or UNSEEN_ROOM in path.stem
    ]
    noises = [
        path for path in sorted(corpora.glob("noises/*.flac")) if not left_out or path.stem in UNSEEN_NOISES
    ]
    room, noise = (soundfile.read(paths[rng.integers(len(paths))])[0] for paths in (rooms, noises))
    speech = signal.fftconvolve(x, room)[ARRIVAL : ARRIVAL + len(x)]
    noise = noise.take(rng.integers(len(noise)) + np.arange(len(x)), mode="wrap")
    noise *= speech[abs(x) > 0.03 * abs(x).max()].std() / noise.std() / 10 ** (rng.uniform(25, 35) / 20)
    scale = 0.5 / abs(speech).max()
    return Recorded(scale * speech, scale * noise, direct_share(room))
