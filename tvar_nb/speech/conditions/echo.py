"""How far the direct sound lies over the room's, as a fitted network judges from about two seconds of speech.

An echo makes words die away slowly, fills the time between glottal pulses, and makes the harmonics waver.
"""

from pathlib import Path

import numpy as np
from scipy import fft

from ...support.arrays import Complexes, Floats, Ints
from ..perceptron import read_perceptron, respond
from .spectra import HERTZ, SIZE, band_powers

NETWORK = Path(__file__).with_name("echo.npz")
DRY = 25.0  # dB; no more can be told
LOUD = 0.03  # frames count from this share of the power that a twentieth of them exceed
FEWEST_LOUD, FEWEST_FRAMES, MOST_LOUD = 15, 40, 40  # in a piece; of more loud ones, an even choice is heard
FALLS = (2, 5, 10)  # frames over which the fall of each band is taken
ENVELOPE = 26  # cepstral coefficients that belong to the vocal tract
PERCENTILES = (10, 50, 90)


def direct_over_room(pieces: list[Complexes]) -> float:
    """In dB, from the spectra of some pieces. NaN if they hold too little sound."""
    features = echo_features(pieces)
    if not len(features):
        return np.nan
    return min(float(np.median(respond(read_perceptron(NETWORK), np.array(features)))), DRY)


def echo_features(pieces: list[Complexes]) -> list[Floats]:
    """The network's inputs, for each piece with enough loud frames."""
    bands = [band_powers(each) for each in pieces]
    top = np.percentile(np.concatenate([[0], *(each.sum(axis=1) for each in bands)]), 95)
    louds = [np.flatnonzero(each[:-1].sum(axis=1) > LOUD * top) for each in bands]
    return [
        np.r_[_decay(powers / top), _pulses(spectra / np.float32(np.sqrt(top)), loud)]
        for spectra, powers, loud in zip(pieces, bands, louds, strict=True)
        if top and len(loud) >= FEWEST_LOUD and len(powers) >= FEWEST_FRAMES
    ]


def _decay(powers: Floats) -> Floats:
    """For each band: its steepest falls from a high level, its steepest rise, and how low it gets."""
    levels = 10 * np.log10(powers + 1e-6)
    under = levels - levels.max(axis=0)
    falls = [np.sort((under[k:] - under[:-k]) * (under[:-k] > -20), axis=0)[[0, 2 * k]] for k in FALLS]
    rise = (under[2:] - under[:-2]).max(axis=0)
    return np.vstack([*falls, rise, levels.max(axis=0), np.percentile(under, [5, 25], axis=0)]).ravel()


def _pulses(spectra: Complexes, loud: Ints) -> Floats:
    """The pitch, how sharp the pulses are once the tract is taken out, and how steady the harmonics are."""
    loud = loud[:: -(-len(loud) // MOST_LOUD)]
    logs, next_logs = (np.log(abs(spectra[loud + k]) + 1e-4) for k in (0, 1))
    cepstra = fft.irfft(logs)
    lifter = np.r_[1, np.full(ENVELOPE - 1, 2), np.zeros(SIZE - ENVELOPE)].astype(np.float32)
    source = spectra[loud] / np.exp(fft.rfft(cepstra * lifter))
    features = []
    for low, high in (100, 1500), (1500, 4000):
        is_inside = (low < HERTZ) & (high > HERTZ)
        envelope = abs(fft.ifft(source[:, is_inside], 128)) ** 2 + 1e-12
        envelope /= envelope.mean(axis=1, keepdims=True)
        middle = np.log(np.percentile(envelope[:, 30:70], [20, 50], axis=1))
        weights = abs(source[:, is_inside]) ** 2 + 1e-12
        changes = np.clip((next_logs - logs)[:, is_inside], -2, 2)
        changes -= np.average(changes, 1, weights, keepdims=True)
        features += [
            np.log((envelope**2).mean(axis=1)),
            *middle,
            np.log(np.average(abs(changes), 1, weights) + 1e-3),
        ]
    fine = cepstra[:, ENVELOPE + 4 : SIZE // 2]
    features += [
        np.log(fine.argmax(axis=1) + ENVELOPE),
        10 * fine.max(axis=1),
        100 * np.median(abs(fine), axis=1),
    ]
    return np.percentile(features, PERCENTILES, axis=1).ravel()
