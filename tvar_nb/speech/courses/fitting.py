"""Fit the network that weighs the readings, and check it on talkers and rooms left out. Needs torch.

    python -m tvar_nb.speech.courses.fitting CORPORA

It reads read/ besides what the tracker's fitting does, and runs after that. The spline of course.py is part
of the loss, so the weights are those that bring a token's course nearest to the truth.
"""

import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from scipy.spatial.distance import pdist

from ...support.arrays import Floats, true_runs
from ..bark import hertz_to_bark
from ..fitting.descent import Model, descend, save_perceptron
from ..fitting.material import Heard, examples_of
from ..fitting.places import PLACES
from ..fitting.read_speech import read_take
from ..fitting.takes import Take, made_take, real_take
from ..formants.tracker import FRAME_STEP, Tracks, track
from ..movement.extent import measure_extent
from ..perceptron import Perceptron
from . import readings
from .course import LONGEST, STIFFENING, STIFFNESS, USUAL_LENGTH, fit_course, share_inside, sounding_frames
from .source_poles import SourcePoles, source_poles

MATERIAL = (  # what is drawn, and from which seeds
    (made_take, range(1700)),
    (partial(made_take, source="whisper"), range(5000, 5200)),
    (read_take, range(10000, 11300)),
    (real_take, range(20000, 20500)),
)
LAYERS, STEPS, BATCH, PAIRS = [96, 48, 13], 7000, 48, 6
LENGTHS = np.array([12, 15, 18, 22, 26, 31, 37, 44, 52, 62, 76, 100])  # frames to which tokens are padded
OVERRUNS = 0.15  # the share of made tokens that end in the silence after their sound, as labels do

# The weights in the loss, beside the log likelihood of the errors.
SHAPE, LEVEL, SIZE, THIRD_FORMANT, REAL = 20.0, 6.0, 20.0, 0.4, 2.0
# Some signs show only where the tract really moves. This weight makes the network put their errors down to
# the movement, so that they do not count against it. It bears on tokens that move by more than a Bark.
MOVEMENTS_SHARE, SMALL_MOVEMENT = 0.1, 0.4


class Token(NamedTuple):
    """Its frames, with formants in Bark. In a batch, each field has the tokens along a first axis."""

    features: Floats
    tracked: Floats
    sourced: Floats
    truth: Floats
    """NaN where it is not known."""
    inside: Floats
    size: float
    importance: float


def example(heard: Heard) -> list[Token]:
    """The tokens of one take."""
    tracks = track(x := heard.under_ceiling(), ceiling=heard.ceiling)
    source = source_poles(x, heard.ceiling, tracks.times, tracks.frequencies)
    return list(tokens_in(heard.take, tracks, source, heard.ceiling))


def tokens_in(take: Take, tracks: Tracks, source: SourcePoles, ceiling: float) -> Iterator[Token]:
    """Those whose truth is known in five frames."""
    features = readings.features_of(tracks, source, ceiling).astype(np.float16)
    measured = np.nan_to_num([readings.in_bark(tracks)[0], source.frequencies]).astype(np.float32)
    truth, rng = _truth(take, len(features)), np.random.default_rng(len(features))
    is_voiced = readings.voiced_frames(source)
    for start, end in take.tokens:
        if not take.is_real and rng.random() < OVERRUNS:
            end = _overrun(truth, end, rng)
        frames = sounding_frames(tracks.times, tracks.intensity, start, end)
        known = truth[frames, :2][np.isfinite(truth[frames, :2]).all(axis=1)]
        if len(known) >= 5 and frames.stop - frames.start <= LENGTHS[-1]:
            inside = (
                share_inside(tracks.times[frames], is_voiced[frames], start, end)
                .clip(1e-9)[:, None]
                .astype(np.float32)
            )
            arrays = features[frames], measured[0, frames], measured[1, frames], truth[frames].copy(), inside
            yield Token(*arrays, pdist(known).max(), REAL if take.is_real else 1.0)


def _truth(take: Take, frames: int) -> Floats:
    padded = np.pad(take.formants[:, :3], [(0, frames), (0, 0)], constant_values=np.nan)
    return hertz_to_bark(padded[:frames]).astype(np.float32)


def _overrun(truth: Floats, end: float, rng: np.random.Generator) -> float:
    """A later end, in the next gap. The `truth` is changed to stay level there."""
    first, stop = next(run for run in true_runs(np.isnan(truth[:, 0])) if run[0] * FRAME_STEP >= end)
    truth[first - 1 : stop - 1] = truth[first - 2]
    return float(min(first * FRAME_STEP + rng.uniform(0, 0.1), (stop - 2) * FRAME_STEP))


def _batches(tokens: list[Token]) -> list[list[torch.Tensor]]:
    """The fields of all the tokens of each length, padded with frames that have no share inside."""
    lengths, groups = LENGTHS[np.searchsorted(LENGTHS, [len(each.inside) for each in tokens])], []
    for length in np.unique(lengths):
        fields = list(zip(*(tokens[k] for k in np.flatnonzero(lengths == length)), strict=True))
        frames = [
            np.array([np.pad(each, [(0, length - len(each)), (0, 0)]) for each in own]) for own in fields[:5]
        ]
        groups.append([torch.as_tensor(each) for each in (*frames, *np.array(fields[5:], np.float32))])
    return groups


def _loss(model: Model, log_time: torch.Tensor, batch: list[torch.Tensor]) -> torch.Tensor:
    """Axes are tokens × formants × frames, and then pairs of frames."""
    outputs = model(batch[0]).clamp(*readings.OUTPUT_RANGE).mT
    (tracked, sourced, truth, inside), (size, importance) = (each.mT for each in batch[1:5]), batch[5:]
    values = tracked + readings.MOST_SHARE * outputs[:, :3].sigmoid() * (sourced - tracked)
    weights, is_known = (
        outputs[:, 3:6].exp() * inside,
        truth.isfinite() & (inside > 0),
    )
    has_both = is_known[:, :2].all(dim=1)
    pairs = _random_pairs(has_both)
    course, effects = _spline(values, weights, inside > 0, pairs)

    misses = (course - truth.nan_to_num()) * is_known
    counts = is_known.sum(dim=2, keepdim=True) + 1e-3
    shapes = (misses - misses.sum(dim=2, keepdim=True) / counts) * is_known
    off = ((SHAPE * shapes.abs() + LEVEL * misses.abs()) / counts).sum(dim=2) @ torch.tensor(
        [1, 1, THIRD_FORMANT]
    )
    squares = ((course[:, :2, :, None] - course[:, :2, None]) ** 2).sum(dim=1)
    found = ((squares * (has_both[:, None] & has_both[:, :, None])).amax(dim=(1, 2)) + 1e-6).sqrt()

    # The errors are judged as they are: a course that hides movement must gain nothing here.
    lags = FRAME_STEP * (torch.arange(inside.shape[2])[:, None] - torch.arange(inside.shape[2]))
    correlation = torch.exp(-((lags / log_time.exp()) ** 2) / 2)
    scaled = (effects * outputs[:, k : k + 3, :, None].exp() for k in (6, 9))
    at_rest, growth = ((each * (correlation @ each)).sum(dim=2) for each in scaled)
    shares = weights[:, :2].sum(dim=1).detach()
    degrees = readings.FEWEST_DEGREES + (outputs[:, 12].exp() * shares).sum(dim=1) / shares.sum(dim=1)
    changes, counted = misses.detach() @ pairs, is_known.float() @ pairs.abs() == 2
    surprise = _surprise(changes, counted, at_rest + 1e-4, growth, size[:, None, None], degrees[:, None])
    return (importance * (off + SIZE * (found - size).abs() + surprise)).sum() / importance.sum()


def _random_pairs(is_known: torch.Tensor) -> torch.Tensor:
    """Tokens × frames × pairs: -1 at one frame and 1 at another. The first pair spans the token."""
    first, second = (torch.multinomial(is_known + 1e-9, PAIRS, replacement=True) for _ in range(2))
    numbers, units = torch.arange(frames := is_known.shape[1]), torch.eye(frames)
    first[:, 0], second[:, 0] = (
        (is_known * (frames - numbers)).argmax(1),
        (is_known * (1 + numbers)).argmax(1),
    )
    return (units[second] - units[first]).mT


def _spline(
    values: torch.Tensor,
    weights: torch.Tensor,
    is_inside: torch.Tensor,
    pairs: torch.Tensor,
) -> tuple[torch.Tensor, torch.Tensor]:
    """The course of `fit_course`, and the effect of each reading on its change between each pair."""
    lengths = is_inside.sum(dim=2, keepdim=True).clamp(max=LONGEST) / USUAL_LENGTH
    curvature = torch.eye(values.shape[2], dtype=torch.double).diff(n=2, dim=0)
    penalty = (curvature.T * (STIFFNESS * lengths**STIFFENING * is_inside[..., 2:])) @ curvature
    weights = weights.double() + 1e-6
    sides = torch.cat([(weights * values)[..., None], pairs[:, None].expand(-1, 3, -1, -1)], dim=3)
    solved = torch.linalg.solve(penalty[:, None] + weights.diag_embed(), sides)
    return solved[..., 0].float(), (solved[..., 1:] * weights[..., None]).detach().float()


def _surprise(
    changes: torch.Tensor,
    counted: torch.Tensor,
    at_rest: torch.Tensor,
    growth: torch.Tensor,
    size: torch.Tensor,
    degrees: torch.Tensor,
) -> torch.Tensor:
    """Each token's mean negative log density under Student's t, less a constant. F1 and F2 share theirs."""
    scales = at_rest + growth * size**2
    squares = changes**2 / scales / degrees[:, None]
    if_small = MOVEMENTS_SHARE * (size > 1) * (at_rest + growth * SMALL_MOVEMENT**2).log()
    lower = (scales.log() + if_small)[:, :2].sum(dim=1) + (degrees + 2) * squares[:, :2].sum(dim=1).log1p()
    third = scales[:, 2].log() + ((degrees + 1) * squares[:, 2].log1p())
    return (counted[:, 0] * lower + THIRD_FORMANT * counted[:, 2] * third).mean(dim=1) / 2


def fit(tokens: list[Token]) -> Perceptron:
    """With the time over which errors are alike."""
    groups, model = _batches(tokens), Model(np.vstack([each.features for each in tokens[::10]]), LAYERS)
    log_time = torch.tensor(-3.7, requires_grad=True)
    counts = torch.tensor([float(len(group[0])) for group in groups])

    def batch_loss() -> torch.Tensor:
        group = groups[torch.multinomial(counts, 1)]
        rows = torch.randint(len(group[0]), (BATCH,))
        return _loss(model, log_time, [each[rows] for each in group])

    descend(model, batch_loss, STEPS, [log_time])
    return model.perceptron() | {"correlation time": log_time.exp().detach().numpy()}


def checked(heard: Heard) -> Floats:
    """A row for each token whose truth is known throughout: its place, true movement and measures."""
    tracks = track(x := heard.under_ceiling(), ceiling=heard.ceiling)
    found, truth, rows = (
        readings.read_formants(x, heard.ceiling, tracks),
        _truth(heard.take, len(tracks.times)),
        [],
    )
    for start, end in heard.take.tokens:
        course, times = fit_course(found, start, end), np.linspace(start, end, 30)
        size = pdist(np.column_stack([np.interp(times, tracks.times, each) for each in truth.T[:2]])).max()
        if np.isfinite(size):
            rows.append((PLACES.index(heard.place), size, *measure_extent(course, start, end, 0)[:3]))
    return np.reshape(rows, (-1, 5))


def check(corpora: Path) -> None:
    """Each limit should be wrong in 5 %."""
    for name, draw in ("made", made_take), ("read", read_take):
        rows = np.vstack(examples_of(checked, corpora, range(120), unseen=True, draw=draw))
        for number, place in enumerate(PLACES):
            size, found, lower, upper = rows[rows[:, 0] == number, 1:].T
            print(
                f"{name}, {place}, {len(size)} tokens: off by {abs(found - size).mean():.2f} Bark; the lower "
                f"limit is too high in {np.mean(lower > size):.1%}, "
                f"the upper too low in {np.mean(upper < size):.1%}"
            )


def main(corpora: Path) -> None:
    """Write the weights into the package."""
    takes = (take for draw, seeds in MATERIAL for take in examples_of(example, corpora, seeds, draw=draw))
    save_perceptron(readings.NETWORK, fit([token for take in takes for token in take]))
    check(corpora)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
