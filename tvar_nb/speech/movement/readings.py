"""F1 and F2 in each glottal cycle, freed of the source, with features that tell how far to trust them."""

from functools import partial
from typing import NamedTuple

import numpy as np

from ...core.source_model import REACH, SourceFit, fit_with_source, quiet_weights
from ...support.arrays import Bools, Floats
from ...support.blocks import map_blocks, spans
from ..bark import bark_per_hertz, hertz_to_bark
from ..formants.hints import TokenHints
from ..formants.tracker import STANDARD_CEILING, Tracks, track
from .pieces import Pieces

# The model.
ORDER = 14  # five formants, and two pairs of poles to spare
CLOSURE_REACH = 0.0005  # seconds on each side of a closure in which the source may be anything
SOURCE_DEGREE = 0  # elsewhere, in the differenced speech: the flow's derivative is a straight line
UNVOICED_EMPHASIS = 0.5  # Voiced speech is differenced; whisper has no tilt to undo, and F1 would rise.
VOICED_SPREAD, UNVOICED_SPREAD = 0.012, 0.025  # seconds: the standard deviation of a neighbourhood
NOISE_FLOOR, STIFFNESS = 1e-4, 0.05  # see fit_with_source
QUIET_WIDTH, QUIET_FLOOR = 7, 0.1  # see quiet_weights
BLOCK, OVERLAP = 4000, 100  # pieces

# Which poles are a formant.
NEAR = 1.2  # Bark from the tracker's formant: the standard deviation of a pole's weight
FARTHEST = 1.5  # Bark: with no pole this near, the formant is not measured
SHARPNESS = 1.5  # a pole's weight falls as this power of its bandwidth ...
NARROW = 30.0  # ... plus this many Hz

# Where there are formants to measure. Bandwidths are those of the standard speaker.
WIDEST = 500.0  # Hz
VOICED_WIDTH, UNVOICED_WIDTH = 350.0, 280.0  # Hz: the most for the mean of B1 and B2; white noise has 440
SHARPEST = 200.0  # Hz: without a voice a narrower pole counts as this, so that hum and noise make no pair
QUIETEST = 1e-3  # of the greatest power within ...
CELL = 0.005  # seconds over which a piece's own power is taken
GUIDE_STEP = 0.01  # seconds between the frames of the guide
LOUDNESS_REACH = 1.0  # ... this many seconds

# The part of the error that averages out.
SCATTER_PIECES = 9  # over which the scatter of single pieces is averaged
LEAST_VARIANCE = 0.25  # of a cycle, as a share of what a white source would give

FEATURE_COUNT = 27  # for each piece
SETTLING = 0.06  # seconds after the start of a run, and before its end, in which a room's echo still changes


class Readings(NamedTuple):
    """One row for each piece. The columns are F1 and F2, in Bark; times are in seconds."""

    starts: Floats
    ends: Floats
    values: Floats
    """From the piece alone."""
    variances: Floats
    """Of the part of their error that changes from piece to piece, and so averages out."""
    features: Floats
    """Pieces × any, in half precision: what errors.py judges the other part by. Their columns are the
    tracker's F1 to F3, how far the readings lie from its F1 and F2, and features of the voice and room."""
    voiced: Bools
    audible: Bools
    clear: Bools
    """Whether the piece is audible and has both formants. The numbers of other pieces mean nothing."""

    @property
    def times(self) -> Floats:
        """The middle of each piece."""
        return (self.starts + self.ends) / 2

    def rows(self, chosen: slice | Bools) -> "Readings":
        """Those of some pieces only."""
        return Readings._make(column[chosen] for column in self)

    def replaced_by(self, run: "Readings") -> "Readings":
        """With an unbroken run of pieces in place of those that it overlaps."""
        if not len(run.starts):
            return self
        before, after = (
            self.rows(self.ends <= run.starts[0] + 1e-6),
            self.rows(self.starts >= run.ends[-1] - 1e-6),
        )
        return Readings._make(map(np.concatenate, zip(before, run, after, strict=True)))


def guide_tracks(x: Floats, ceiling: float, hints: TokenHints | None = None) -> Tracks:
    """What names the poles: tracks that are smoother than the usual ones, and take half the time."""
    return track(x, ceiling=ceiling, time_step=GUIDE_STEP, frame_step=GUIDE_STEP, hints=hints)


def read_formants(x: Floats, ceiling: float, pieces: Pieces, tracks: Tracks) -> Readings:
    """Measure `x`, which is sampled at twice `ceiling` Hz. `tracks` are its `guide_tracks`."""
    from scipy.ndimage import maximum_filter1d

    loudest = maximum_filter1d(tracks.intensity, 2 * round(LOUDNESS_REACH / GUIDE_STEP) + 1)
    times = (pieces.starts + pieces.ends) / 2
    level, top, *columns = (
        np.interp(times, tracks.times, each)
        for each in (tracks.intensity, loudest, *tracks.frequencies.T[:3], *tracks.errors.T[:2])
    )
    audible = np.minimum(level, _own_power(x, 2 * ceiling, pieces)) > QUIETEST * top
    heard, guides = pieces.rows(audible), np.column_stack(columns)[audible]
    loudness = np.log10(level[audible] / top[audible])

    def read(span: tuple[int, int]) -> tuple[Floats, Floats]:
        wider = slice(max(span[0] - OVERLAP, 0), span[1] + OVERLAP)
        own = slice(span[0] - wider.start, span[1] - wider.start)
        measures, features = _read_block(x, ceiling, heard.rows(wider), guides[wider])
        features = np.column_stack([features, _features_of_voice(heard.rows(wider), loudness[wider])])
        return measures[:, own], np.nan_to_num(features[own]).clip(-99, 99).astype(np.float16)

    measures, features = np.zeros((3, len(times), 2)), np.zeros((len(times), FEATURE_COUNT), np.float16)
    if audible.any():
        blocks = map_blocks(read, spans(len(guides), BLOCK), "Formants in each cycle")
        measures[:, audible] = np.hstack([block[0] for block in blocks])
        features[audible] = np.vstack([block[1] for block in blocks])
    values, variances, found = measures
    is_clear = np.all(found, axis=1) & audible
    return Readings(pieces.starts, pieces.ends, values, variances, features, pieces.voiced, audible, is_clear)


def _features_of_voice(pieces: Pieces, loudness: Floats) -> Floats:
    """Voicing, pitch and loudness, how fast they change, and how near the run's ends are."""
    pitch, is_same_run = -np.log(pieces.ends - pieces.starts), np.diff(pieces.runs) == 0
    steps = np.diff([pitch, loudness]) * is_same_run
    before, after = np.pad(steps, ((0, 0), (1, 0))), np.pad(steps, ((0, 0), (0, 1)))
    unevenness = np.log(abs(after[0] - before[0]) + 0.003)
    rise = 0.01 * (before[1] + after[1]) / (pieces.ends - pieces.starts)
    since = pieces.starts - pieces.starts[np.searchsorted(pieces.runs, pieces.runs)]
    until = pieces.ends[np.searchsorted(pieces.runs, pieces.runs, "right") - 1] - pieces.ends
    edges = np.minimum([since, until], SETTLING) / SETTLING
    return np.column_stack([pieces.voiced, pitch - np.log(100), unevenness, loudness, rise, *edges])


def _own_power(x: Floats, rate: float, pieces: Pieces) -> Floats:
    """The tracker's window reaches beyond a piece, and would make the silence beside a sound seem loud."""
    size = round(CELL * rate)
    cells = x[: len(x) // size * size].reshape(-1, size)
    powers = np.concatenate(
        [[0], *(cells[start:stop].var(axis=1) for start, stop in spans(len(cells), BLOCK))]
    )
    edges = np.arange(len(powers)) * size / rate
    before, after = np.interp([pieces.starts, pieces.ends], edges, np.cumsum(powers, dtype=float))
    return (after - before) * size / rate / (pieces.ends - pieces.starts)


def _fit(x: Floats, rate: float, pieces: Pieces) -> tuple[SourceFit, Floats]:
    """Fit the speech twice: the first fit shows where in each cycle the source is quiet.

    With the fit come features of an echo, which fills the quiet part: how far each piece dies away, and how
    uneven its weights are.
    """
    voiced, gap = pieces.voiced, CLOSURE_REACH * pieces.voiced
    starts, stops = (np.ceil(edges * rate).astype(int) for edges in (pieces.starts + gap, pieces.ends - gap))
    stops = np.maximum(stops, starts + SOURCE_DEGREE + 3)
    # Only the pieces and their lags are copied, since an hour of silence may lie between two.
    lengths = stops - starts + ORDER + 1
    ends = np.cumsum(lengths)
    samples = x.take(np.arange(ends[-1]) + np.repeat(stops - ends, lengths), mode="clip").astype(float)
    emphasis = np.repeat(np.where(voiced, 1.0, UNVOICED_EMPHASIS), lengths)
    changes = (samples - emphasis * np.roll(samples, 1)) / (np.ptp(samples) or 1.0)
    starts, stops = ends - (stops - starts), ends

    # Voiced and unvoiced sources differ in tilt, so a neighbourhood stays within its run.
    steps = (
        np.diff(pieces.starts + pieces.ends, prepend=0) / 2 / np.where(voiced, VOICED_SPREAD, UNVOICED_SPREAD)
    )
    steps[np.diff(pieces.runs, prepend=-1) != 0] = 2 * REACH
    fit = partial(fit_with_source, changes, p=ORDER, degree=SOURCE_DEGREE, noise=NOISE_FLOOR)
    times, cycles = steps.cumsum(), (starts[voiced], stops[voiced])
    rough = fit(*cycles, times[voiced], np.ones(len(changes)), stiffness=np.inf).coefficients
    weights = quiet_weights(changes, *cycles, rough, width=QUIET_WIDTH, floor=QUIET_FLOOR)
    parts = np.column_stack([ends - lengths, starts[:, None] + (stops - starts)[:, None] * np.arange(3) // 3])
    energies = np.log(np.add.reduceat(changes**2, parts.ravel()).reshape(-1, 4) + 1e-12)
    mean, square = (
        np.add.reduceat(weights**k, starts) / np.diff(starts, append=len(weights)) for k in (1, 2)
    )
    features = np.column_stack([np.diff(energies), np.log(mean), np.log(square / mean**2)])
    return fit(starts, stops, times, weights, stiffness=STIFFNESS), features


def _read_block(x: Floats, ceiling: float, pieces: Pieces, tracked: Floats) -> tuple[Floats, Floats]:
    """Values, variances, and whether the formant is there (3 × pieces × 2), and the features in the fit.

    `tracked` holds the tracker's F1 to F3, and its errors for F1 and F2.
    """
    from scipy.ndimage import uniform_filter1d

    from .kernels import angle_errors, find_upper_poles

    fit, features_of_echo = _fit(x, 2 * ceiling, pieces)
    voiced, hertz, guides = pieces.voiced[:, None], ceiling / np.pi, hertz_to_bark(tracked[:, :3])
    poles = find_upper_poles(fit.coefficients)
    of_poles = hertz * np.angle(poles), 2 * hertz * abs(np.log(abs(poles)))
    shares, near = _shares(hertz_to_bark(of_poles[0]), of_poles[1], guides)
    frequencies, widths = (np.einsum("cfk,ck->cf", shares, np.nan_to_num(each)) for each in of_poles)
    widths *= STANDARD_CEILING / ceiling
    mean_width = np.sqrt(np.where(voiced, widths, np.maximum(widths, SHARPEST)).prod(axis=1, keepdims=True))
    found = near & (widths < WIDEST) & (mean_width < np.where(voiced, VOICED_WIDTH, UNVOICED_WIDTH))

    smooth, slope = hertz_to_bark(frequencies), bark_per_hertz(frequencies)
    turns, spreads = angle_errors(*fit, poles, shares)
    corrections, if_white = hertz * slope * turns, (hertz * slope) ** 2 * spreads + 1e-9
    # A voice is more regular than white noise, or less; the scatter of its cycles tells which.
    squares, count = uniform_filter1d([found * corrections**2 / if_white, 1.0 * found], SCATTER_PIECES, 1)
    scatter = if_white * np.maximum(squares, 0) / np.maximum(count, 1 / SCATTER_PIECES)
    variances = np.where(voiced, LEAST_VARIANCE * if_white + scatter, if_white)
    sizes = np.log(np.hstack([widths + 10, abs(scatter) + 1e-5, if_white, tracked[:, 3:] * slope]))
    features = [guides, smooth - guides[:, :2], sizes, shares.max(axis=2), features_of_echo]
    return np.array([smooth + corrections, variances, found]), np.hstack(features)


def _shares(poles: Floats, widths: Floats, guides: Floats) -> tuple[Floats, Bools]:
    """The share of each pole in F1 and in F2 (pieces × 2 × poles), and whether each has a pole near it.

    A nasal or tracheal resonance can split a formant into two poles. Taking the nearer would make the
    formant jump between them, so each pole counts towards the nearest of F1 to F3, by its sharpness.
    """
    distances = np.nan_to_num(abs(poles[:, None] - guides[:, :, None]), nan=np.inf)
    distances = np.where(distances == distances.min(axis=1, keepdims=True), distances, np.inf)[:, :2]
    weights = np.exp(-((distances / NEAR) ** 2) / 2) / (np.nan_to_num(widths)[:, None] + NARROW) ** SHARPNESS
    return weights / (weights.sum(axis=2, keepdims=True) + 1e-300), distances.min(axis=2) < FARTHEST
