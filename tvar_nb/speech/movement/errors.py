"""How far the change between two ends of a path may be off, as a fitted network judges from their features.

What is left of the source's pull on the poles does not average out, and nor does a room's echo. The error is
taken to follow Student's t in two dimensions. ``fitting.py`` fits the network.
"""

from pathlib import Path as FilePath
from typing import NamedTuple

import numpy as np

from ...support.arrays import Floats, Ints
from ..perceptron import read_perceptron, respond
from .paths import Path

NETWORK = FilePath(__file__).with_name("errors.npz")
FEWEST_DEGREES, MOST_CORRELATION = 2.5, 0.9
FORMANT_COLUMNS = 3  # The first features are the formants themselves, whose change must not be judged.


class Errors(NamedTuple):
    """One row for each change; the columns are F1 and F2. Scales are in Bark, and squared."""

    at_rest: Floats
    """The scales if the tract stands still. A pull that is the same at both ends then cancels."""
    growth: Floats
    """What a true movement adds to them, for each square Bark."""
    correlations: Floats
    degrees: Floats
    """Of freedom. The fewer, the likelier is a gross error, such as a wrong label gives."""

    def scales(self, size: float | Floats) -> Floats:
        """Changes × 3: F1's and F2's squared scales and their cross term, for a true movement of `size`."""
        squares = self.at_rest + self.growth * np.reshape(size, (-1, 1)) ** 2
        return np.column_stack([squares, self.correlations * np.sqrt(squares.prod(axis=1))])


def errors_between(path: Path, first: Ints, second: Ints) -> Errors:
    """For these pairs of ends, numbered as in `Path.difference`."""
    outputs = respond(read_perceptron(NETWORK), features_between(path, first, second)).astype(float)
    sizes = np.exp(outputs.clip(-12, 6))
    return Errors(
        sizes[:, :2], sizes[:, 2:4], MOST_CORRELATION * np.tanh(outputs[:, 4]), FEWEST_DEGREES + sizes[:, 5]
    )


def features_between(path: Path, first: Ints, second: Ints) -> Floats:
    """The network's inputs: what the two ends and their lines have in common, and how they differ."""
    ends, times = path.end_features.reshape(-1, path.end_features.shape[2]), path.times.ravel()
    apart = (ends[second] - ends[first])[:, FORMANT_COLUMNS:]
    return np.column_stack([
        ends[first] + ends[second],
        np.sqrt(abs(apart)),
        path.line_features[first // 2] + path.line_features[second // 2],
        np.log(abs(path.difference(first, second)[1]) + 1e-5),
        np.log(times[second] - times[first] + 0.01),
    ])  # fmt: skip
