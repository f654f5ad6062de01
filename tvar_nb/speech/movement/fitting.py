"""Fit the error model of the test of movement, and check it on talkers and rooms left out. Needs torch.

    python -m tvar_nb.speech.movement.fitting CORPORA

It uses made vowels alone, since nobody knows the true change in a real one closely enough. Run it after the
formant tracker's fitting.
"""

import sys
from pathlib import Path

import numpy as np
import torch
from scipy.spatial.distance import pdist

from ...support.arrays import Floats
from ..bark import hertz_to_bark
from ..fitting.descent import fit_perceptron, save_perceptron
from ..fitting.material import Heard, examples_of
from ..fitting.places import PLACES
from ..fitting.takes import STEP
from ..glottal.cycles import period_range, periods_of
from ..glottal.detector import choose_closures
from ..glottal.evidence import gather
from ..glottal.features import RATE
from ..glottal.network import shipped_weights
from . import errors
from .extent import measure_extent
from .paths import fit_path
from .pieces import cut_into_pieces
from .readings import Readings, guide_tracks, read_formants

SEEDS, LAYERS, STEPS = range(7000), [96, 48, 6], 12000
# Some features show only where the tract really moves. This weight makes the network put their errors down to
# the movement, so that they do not count against it. It bears on tokens that move by more than a Bark.
MOVEMENTS_SHARE, SMALL_MOVEMENT = 0.3, 0.4
MOST_PAIRS = 6  # that one token gives


def readings_of(heard: Heard) -> Readings:
    """As `measure_movement` gets them."""
    periods, x = period_range(50, 500), heard.under_ceiling()
    closures = choose_closures(gather(heard.samples, shipped_weights()), *periods)
    pieces = cut_into_pieces(closures, periods_of(closures, periods[1]), len(heard.samples) / RATE)
    return read_formants(x, heard.ceiling, pieces, guide_tracks(x, heard.ceiling))


def truth_at(heard: Heard, times: Floats) -> Floats:
    """F1 and F2 in Bark."""
    places, formants = times * RATE / STEP, heard.take.formants[:, :2]
    return hertz_to_bark(np.column_stack([np.interp(places, range(len(each)), each) for each in formants.T]))


def true_movement(heard: Heard, start: float, end: float) -> float:
    """In Bark."""
    return pdist(truth_at(heard, np.linspace(start, end, 30))).max()


def example(heard: Heard) -> tuple[Floats, Floats]:
    """For pairs of ends: their features, and the errors of F1's and F2's change with the true movement."""
    tokens = heard.take.tokens
    path, rng = fit_path(readings_of(heard), tokens), np.random.default_rng(len(heard.samples))
    token_of = np.searchsorted(tokens[:, 0], path.times.mean(axis=1)).repeat(2) - 1
    first, second = np.nonzero(np.triu(token_of[:, None] == token_of, 1))
    truth = truth_at(heard, path.times.ravel())
    changes = truth[second] - truth[first]
    is_kept = rng.random(len(first)) * np.bincount(token_of[first])[token_of[first]] < MOST_PAIRS
    sizes = np.array([true_movement(heard, *token) for token in tokens])[token_of[first]]
    targets = np.column_stack([path.difference(first, second)[0] - changes, sizes])
    return errors.features_between(path, first, second)[is_kept], targets[is_kept]


def student_loss(outputs: torch.Tensor, targets: torch.Tensor) -> torch.Tensor:
    """The negative log density of the errors under `errors.Errors`, less a constant, and with that weight."""
    sizes, correlation = outputs.clamp(-12, 6).exp(), errors.MOST_CORRELATION * outputs[:, 4].tanh()
    squares, degrees = (
        sizes[:, :2] + sizes[:, 2:4] * targets[:, 2:3] ** 2,
        errors.FEWEST_DEGREES + sizes[:, 5],
    )
    z = targets[:, :2] / squares.sqrt()
    distance = ((z**2).sum(1) - 2 * correlation * z.prod(1)) / (1 - correlation**2)
    volume = squares.log().sum(1) + (1 - correlation**2).log()
    if_small = (sizes[:, :2] + sizes[:, 2:4] * SMALL_MOVEMENT**2).log().sum(1) * (targets[:, 2] > 1)
    return (volume + (degrees + 2) * (distance / degrees).log1p() + MOVEMENTS_SHARE * if_small).mean() / 2


def checked(heard: Heard) -> Floats:
    """A row for each made token that is measured: its place, true movement, and the limits found."""
    readings, rows = readings_of(heard), []
    for start, end in heard.take.tokens:
        path = fit_path(readings, np.array([[start, end]]))
        if np.diff(path.times).sum() > (end - start) / 2:
            found, size = measure_extent(path, 0), true_movement(heard, start, end)
            rows.append((PLACES.index(heard.place), size, found.movement_lower, found.movement_upper))
    return np.reshape(rows, (-1, 4))


def check(corpora: Path) -> None:
    """Each limit should be wrong in 5 %."""
    rows = np.vstack(examples_of(checked, corpora, range(600), unseen=True, real_share=0))
    for number, place in enumerate(PLACES):
        size, lower, upper = rows[rows[:, 0] == number, 1:].T
        is_fixed = size < 1e-3
        print(
            f"{place}, {len(size)} tokens: the lower limit is too high in "
            f"{np.mean(lower[is_fixed] > 0):.1%} of fixed tracts and "
            f"{np.mean((lower > size)[~is_fixed]):.1%} of others, the upper too low in "
            f"{np.mean((upper < size)[~is_fixed]):.1%}"
        )


def main(corpora: Path) -> None:
    """Write the weights into the package."""
    inputs, targets = (
        np.vstack(each, dtype=np.float32)
        for each in zip(*examples_of(example, corpora, SEEDS, real_share=0), strict=True)
    )
    save_perceptron(errors.NETWORK, fit_perceptron(inputs, targets, LAYERS, student_loss, STEPS))
    check(corpora)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
