"""The talkers that the glottal benchmarks share, each with weights that have not heard them.

CORPORA holds glottal/GROUP/TALKER/*.flac and talkers/GROUP/TALKER/*.flac, with the speech on channel 1.
Beside each is a .tsv with a header and two columns: each closure and the opening after it, in seconds.
FITTED is the folder that tvar_nb.speech.glottal.fitting.fit wrote. Without it the shipped weights are
used throughout, which flatters all groups but the fieldwork.
"""

import argparse
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
from places import recorded_in

from tvar_nb.speech.glottal import detector
from tvar_nb.speech.glottal.features import RATE
from tvar_nb.speech.glottal.fitting.folds import weights_without
from tvar_nb.speech.glottal.fitting.material import read_takes
from tvar_nb.speech.glottal.network import Weights, shipped_weights
from tvar_nb.support.arrays import Floats

Random = np.random.Generator


class Take(NamedTuple):
    talker: str
    x: Floats
    marks: Floats
    weights: Weights


Groups = dict[str, list[Take]]


def read_groups(description: str) -> Groups:
    """From the command line's arguments."""
    parser = argparse.ArgumentParser(
        description=f"{description}\n{__doc__}", formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("corpora", type=Path)
    parser.add_argument("fitted", type=Path, nargs="?")
    arguments = parser.parse_args()
    unheard = weights_without(arguments.corpora, arguments.fitted) if arguments.fitted else {}
    groups: Groups = {}
    for talker in [
        *sorted(arguments.corpora.glob("glottal/*/*")),
        *sorted(arguments.corpora.glob("talkers/*/*")),
    ]:
        weights = unheard.get(talker.name, shipped_weights())
        groups.setdefault(talker.parent.name, []).extend(
            Take(talker.name, *take, weights) for take in read_takes(talker)
        )
    return groups


@contextmanager
def as_a_stranger(take: Take) -> Iterator[None]:
    with patch.object(detector, "shipped_weights", lambda: take.weights):
        yield


def detect(take: Take) -> detector.Detection:
    with as_a_stranger(take):
        return detector.detect(take.x)


def in_a_room(place: str) -> Callable[[Random, Floats], Floats]:
    """One of the measured rooms of places.py, from the CORPORA on the command line."""
    return lambda rng, x: recorded_in(place, x, Path(sys.argv[1]), rng).samples


def hum(rng: Random, x: Floats) -> Floats:
    """A sawtooth of 50 to 120 Hz, 30 to 50 dB under the speech, which goes on for a second after it."""
    harmonics = np.arange(1, 30)
    turns = rng.choice([50, 60, 100, 120]) * np.arange(len(x) + RATE) / RATE
    buzz = np.sin(2 * np.pi * np.outer(turns, harmonics)) @ (1 / harmonics)
    return np.pad(x, (0, RATE)) + buzz * x.std() / buzz.std() / 10 ** rng.uniform(1.5, 2.5)


def noise_at(decibels: float) -> Callable[[Random, Floats], Floats]:
    """White noise that far under the mean power of the whole recording."""
    return lambda rng, x: x + rng.normal(0, x.std() * 10 ** (-decibels / 20), len(x))


CONDITIONS = {
    "near": in_a_room("near"),
    "far": in_a_room("far"),
    "hum": hum,
    **{f"{snr} dB": noise_at(snr) for snr in (20, 10, 0)},
}


def spoilt(groups: Groups) -> Groups:
    """The ARCTIC sentences under each condition."""
    rng = np.random.default_rng(0)
    sentences = [take for name, takes in groups.items() if name.startswith("arctic") for take in takes]
    return {
        name: [take._replace(x=spoil(rng, take.x)) for take in sentences]
        for name, spoil in CONDITIONS.items()
    }
