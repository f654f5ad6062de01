"""Fit the network that judges a room's echo, and check it on talkers and rooms left out. Needs torch.

python -m tvar_nb.speech.conditions.fitting CORPORA
"""

import sys
from pathlib import Path

import numpy as np
import torch

from ...support.arrays import Floats
from ..fitting.descent import fit_perceptron, save_perceptron
from ..fitting.material import Heard, examples_of
from ..fitting.places import PLACES
from . import echo
from .spectra import spectra_of

SEEDS, LAYERS, STEPS = range(7000), [64, 32, 1], 5000
REAL_WEIGHT = 3.0  # Made words end more abruptly than real ones.


def example(heard: Heard) -> list[Floats]:
    """The features, followed by the truth and a weight."""
    truth = [min(heard.direct, echo.DRY + 2), REAL_WEIGHT if heard.take.is_real else 1]
    return [np.r_[features, truth] for features in echo.echo_features([spectra_of(heard.samples)])]


def loss(outputs: torch.Tensor, targets: torch.Tensor) -> torch.Tensor:
    """The weighted mean of the unsigned errors."""
    return ((outputs[:, 0] - targets[:, 0]).abs() * targets[:, 1]).mean()


def checked(heard: Heard) -> tuple[float, float, float]:
    """The place, the truth and the estimate."""
    return (
        PLACES.index(heard.place),
        min(heard.direct, echo.DRY),
        echo.direct_over_room([spectra_of(heard.samples)]),
    )


def main(corpora: Path) -> None:
    """Write the weights into the package."""
    rows = np.array([row for rows in examples_of(example, corpora, SEEDS) for row in rows], np.float32)
    save_perceptron(echo.NETWORK, fit_perceptron(rows[:, :-2], rows[:, -2:], LAYERS, loss, STEPS))
    places, truth, found = np.transpose(examples_of(checked, corpora, range(300), unseen=True))
    for number, place in enumerate(PLACES):
        errors = (found - truth)[places == number]
        print(
            f"{place}: off by a median of {np.nanmedian(abs(errors)):.1f} dB, bias {np.nanmean(errors):.1f}"
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
