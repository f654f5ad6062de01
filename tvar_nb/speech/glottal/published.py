"""Closures and openings by the methods of Section VI, which take each pitch period alone.

Signals are at 16 kHz, as in the paper. Positions are in samples unless they come as Cycles.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...core.calibration import cfar_threshold
from ...core.design import unit_peak
from ...support.arrays import Floats
from ...support.blocks import map_blocks
from . import classical
from .cycles import Cycles
from .features import RATE

_BLOCK = 160_000  # Whole frames of the group delay's linear prediction, so that cuts change nothing.
_MARGIN = 3200  # Longer than any period and window.
_LONE_PERIOD = 0.01 * RATE
Curve = Callable[[Floats], Floats]


class Settings(NamedTuple):
    """What a method lets the user set. None marks a setting that it does not have."""

    window: int
    p: int | None
    false_alarm: float | None = None
    threshold: float | None = None


METHODS = {
    "published": Settings(50, 4, false_alarm=0.15),
    "wmg": Settings(50, 4, threshold=0.01),
    "lred": Settings(72, 6),
    "dypsa": Settings(50, None),
}


def refine(
    x: Floats, rough: Cycles, method: str, settings: Settings, *, keep_closures: bool = False
) -> Cycles:
    """Apply a method within the voiced stretches and periods of `rough`, whose times are in seconds."""
    closures, periods = RATE * rough.closures, RATE * rough.periods
    if not keep_closures:
        closures = find_closures(x, closures, periods, method, settings)
        periods = np.where(np.isnan(periods), np.nan, np.diff(closures, append=np.nan))
        found = np.isfinite(closures) & ~(periods <= 0)
        closures, periods = closures[found], periods[found]
    openings = find_openings(x, closures, periods, method, settings)
    return Cycles(closures / RATE, openings / RATE, periods / RATE, np.full(len(closures), np.nan))


def find_closures(x: Floats, rough: Floats, periods: Floats, method: str, settings: Settings) -> Floats:
    """The best position in each period, which reaches half way to the `rough` marks on either side.

    `periods[k]` is the distance to the next mark, NaN at the end of a voiced stretch. The result is
    NaN where a period holds no candidate.
    """
    window, p = settings.window, settings.p or 0
    measures: dict[str, tuple[Curve, float]] = {  # A curve to maximise, and the mark's place in the window.
        "published": (lambda y: classical.glrt_curve(y, window, p, 2), (window - 1) / 2),
        # η drops as the excitation leaves the samples that are predicted.
        "wmg": (lambda y: -np.diff(np.log(classical.normalised_error(y, window, p) + 1e-300)), p),
        "lred": (lambda y: classical.epoch_likelihood(y, window, p), (window + p) // 2),
        "dypsa": (lambda y: classical.group_delay_merit(y, window), (window - 1) / 2),
    }
    curve, place = measures[method]
    earlier = np.r_[np.nan, periods][:-1]
    before = np.nan_to_num(np.where(np.isnan(earlier), periods, earlier), nan=_LONE_PERIOD)
    after = np.where(np.isnan(periods), before, periods)

    def best(values: Floats) -> float:
        return float(values.argmax()) if values.max() > -np.inf else np.nan

    return _scan(x, curve, rough - before / 2 - place, rough + after / 2 - place, best) + place


def find_openings(x: Floats, closures: Floats, periods: Floats, method: str, settings: Settings) -> Floats:
    """Algorithm 2: the right edge of the first window, from a closure on, whose measure passes the threshold.

    The result is NaN where that edge reaches the next closure first, and for methods without openings.
    """
    window, p = settings.window, settings.p or 0
    if settings.false_alarm is not None:
        threshold = cfar_threshold(settings.false_alarm, p=p, q=1)
    elif settings.threshold is not None:
        threshold = settings.threshold
    else:
        return np.full(len(closures), np.nan)

    def curve(y: Floats) -> Floats:
        return (
            classical.normalised_error(y, window, p)
            if method == "wmg"
            else classical.glrt_curve(y, window, p, 1)
        )

    def first(values: Floats) -> float:
        above = values >= threshold
        return float(above.argmax()) if above.any() else np.nan

    ends = closures + np.nan_to_num(periods) - (window - 1)
    return _scan(x, curve, closures, ends, first) + window - 1


def _scan(x: Floats, curve: Curve, lows: Floats, highs: Floats, pick: Callable[[Floats], float]) -> Floats:
    """The window start that `pick` takes from the curve in each range from `lows` up to `highs`."""
    starts, stops = (np.ceil(np.maximum(edges, 0) - 1e-6).astype(int) for edges in (lows, highs))
    picked = np.full(len(starts), np.nan)

    def fill(block: int) -> None:
        offset = max(block * _BLOCK - _MARGIN, 0)
        values = curve(unit_peak(x[offset : (block + 1) * _BLOCK + _MARGIN])[0])
        for k in np.flatnonzero(starts // _BLOCK == block):
            part = values[starts[k] - offset : max(stops[k] - offset, 0)]
            picked[k] = starts[k] + pick(part) if len(part) else np.nan

    map_blocks(fill, np.unique(starts // _BLOCK).tolist(), "Glottal instants")
    return picked
