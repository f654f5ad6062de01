"""Fit the two networks of the formant tracker, and check them on talkers and rooms left out. Needs torch.

    python -m tvar_nb.speech.formants.fitting CORPORA [expectations] [errors]

It reads glottal/arctic_*, talkers/, rooms/ and noises/, and writes the weights into the package.
"""

import sys
from pathlib import Path

import numpy as np
import torch

from ...support.arrays import Floats
from ..fitting.descent import fit_perceptron, save_perceptron
from ..fitting.material import Heard, examples_of
from ..fitting.places import PLACES
from . import errors, expectations
from .poles import Frames
from .tracker import FRAME_STEP, STANDARD_CEILING, follow, frames_in, track, trust_in

BLUR = 0.6  # bins over which a true value is spread


def _frames(heard: Heard, hop: int) -> tuple[Frames, Floats]:
    """With the true formants of each, as the standard speaker's."""
    x = heard.under_ceiling()
    frames, truth = frames_in(x, (0, len(x) // hop), hop)[0], heard.take.formants
    points = np.rint(np.arange(len(frames.power)) * hop / (2 * heard.ceiling * FRAME_STEP)).astype(int)
    return frames, truth[points.clip(max=len(truth) - 1)] * STANDARD_CEILING / heard.ceiling


def _step(heard: Heard) -> float:
    """A quarter of the takes get the longer step of the tracks that guide the test of movement."""
    return FRAME_STEP * (1 + (len(heard.samples) // 80 % 4 == 0))


def _cells(frames: Frames, truth: Floats, size: int) -> tuple[Floats, Floats]:
    middles = (truth[size // 2 - 1 :: size][: len(truth[size // 2 :: size])] + truth[size // 2 :: size]) / 2
    is_known = np.flatnonzero(np.isfinite(middles).any(axis=1))
    return expectations.pattern(frames, trust_in(frames.power), size)[is_known], middles[is_known]


def expectations_example(heard: Heard) -> tuple[Floats, Floats]:
    """The patterns, and the true formants in bins."""
    step = _step(heard)
    inputs, truth = _cells(*_frames(heard, round(2 * heard.ceiling * step)), round(expectations.CELL / step))
    return inputs, ((truth - expectations.LOWEST) / expectations.WIDTHS).clip(0, expectations.BINS - 1)


def errors_example(heard: Heard) -> tuple[Floats, Floats]:
    """The features, and the logarithms of the errors. In real dry speech these are not known."""
    step = _step(heard)
    frames, truth = _frames(heard, round(2 * heard.ceiling * step))
    trust = trust_in(frames.power)
    joined = follow(frames, trust, expected := expectations.expect(frames, trust, step))
    is_known = np.isfinite(truth).any(axis=1) & (not heard.take.is_real or heard.place != "dry")
    rows = np.flatnonzero(is_known)[::3]
    features = errors.features_of(frames, trust, expected, joined, step)
    return features[rows].astype(np.float32), np.log(abs(joined.frequencies - truth)[rows] + 1)


def chances_loss(outputs: torch.Tensor, bins: torch.Tensor) -> torch.Tensor:
    """Cross-entropy, for each column of `bins` that is known."""
    logits = outputs.reshape(*bins.shape, -1)
    near = torch.exp(-(((bins.nan_to_num(-99)[..., None] - torch.arange(logits.shape[-1])) / BLUR) ** 2) / 2)
    return -(near * logits.log_softmax(-1)).sum() / len(bins)


def quantile_loss(outputs: torch.Tensor, sizes: torch.Tensor) -> torch.Tensor:
    """Least if the share `errors.LEVEL` of the known `sizes` lies under the outputs."""
    over = (sizes.nan_to_num() - outputs) * sizes.isfinite()
    return 10 * torch.maximum(errors.LEVEL * over, (errors.LEVEL - 1) * over).mean()


FITS = {  # each network's file, example, seeds, layers, loss and steps
    "expectations": (
        expectations.NETWORK,
        expectations_example,
        range(6000),
        [160, 128, 4 * expectations.BINS],
        chances_loss,
        14000,
    ),
    "errors": (errors.NETWORK, errors_example, range(4000, 7000), [48, 32, 4], quantile_loss, 8000),
}


def checked(heard: Heard) -> Floats:
    """A row for each made frame: its place, its errors without and with the networks, and the cover."""
    x, truth = heard.under_ceiling(), heard.take.formants[:, :3]
    plain, fitted = (track(x, ceiling=heard.ceiling, by_rules_alone=each) for each in (True, False))
    rows = np.flatnonzero(np.isfinite(truth[: len(plain.times), 0]) & (not heard.take.is_real))
    off = [abs(each.frequencies[rows, :3] - truth[rows]) for each in (plain, fitted)]
    is_held = off[1] < errors.REACH * fitted.errors[rows, :3]
    return np.column_stack([np.full(len(rows), PLACES.index(heard.place)), *off, 100 * is_held])


def main(corpora: Path, names: list[str]) -> None:
    """In this order, since the errors depend on the expectations."""
    for name in (name for name in FITS if name in names):
        path, example, seeds, widths, loss, steps = FITS[name]
        inputs, targets = (
            np.vstack(each, dtype=np.float32)
            for each in zip(*examples_of(example, corpora, seeds), strict=True)
        )
        save_perceptron(path, fit_perceptron(inputs, targets, widths, loss, steps))
    rows = np.vstack(examples_of(checked, corpora, range(200), unseen=True))
    for number, place in enumerate(PLACES):
        plain, fitted, held = np.nanmean(rows[rows[:, 0] == number, 1:], axis=0).reshape(3, 3).round()
        print(f"{place}: F1 to F3 off by {fitted} Hz, by rules alone {plain}; {held} % in the band")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:] or list(FITS))
