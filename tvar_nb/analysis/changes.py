"""Formant changes by Algorithm 1 of the paper."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.calibration import ShortSegmentWarning, cfar_threshold, chi2_length, warn_once
from ..core.design import shortest
from ..core.sequential import merge_segments, run_threshold
from ..labels.matching import Labels
from ..support import checks
from ..support.errors import TvarError
from .description import PAPER, UsedSettings
from .docstrings import shared_parameters
from .inputs.band import band_order, band_stretches, check_band
from .inputs.selection import Selection
from .owner.part import Part, part_of
from .results.changes import FormantChanges
from .results.findings import Findings

if TYPE_CHECKING:
    pass

_FALSE_ALARM, _Q, _WINDOW = 0.01, 2, 0.016
_MOST_Q = 10  # Beyond this, powers of time are too alike for the growing fit.


@shared_parameters
def detect_formant_changes(
    sound: Any,
    *,
    false_alarm: float = _FALSE_ALARM,
    per: str = "test",
    band: Sequence[float] | None = None,
    p: int | None = None,
    q: int = _Q,
    window_length: float = _WINDOW,
    sampling_frequency: float | None = None,
    channel: int | None = None,
    from_time: float | None = None,
    to_time: float | None = None,
    textgrid: Any = None,
    tier: str | int | None = None,
    labels: Labels = None,
) -> FormantChanges:
    """Mark where the spectrum has changed, by Algorithm 1 of the paper.

    Segments are merged from left to right until the GLRT rejects stationarity. A mark goes at the
    left edge of the last segment added, and merging starts again there. The intervals of a tier are
    analysed each by itself.

    Parameters
    ----------
    $sound
    false_alarm : float
        The chance of a mark in stationary sound, between 0 and 1 (0.01 is 1 %). Higher gives more marks.
    per : {"test", "second"}
        Whether that chance holds for each test or for each second. With "second", merging also starts
        again after each second without a mark.
    $band
    q : int
        The number of basis functions besides the constant, from 1 to 10. The more there are, the more
        freely the coefficients may move.
    window_length : float
        The length of one segment in seconds, from 0.001 to 0.5. Two segments must hold more than
        p·(q + 2) samples, at a rate of twice the band's width.
    $selection

    Returns
    -------
    FormantChanges
        `.times` in seconds and their `.strengths`; each test's `.statistic`, `.test_starts` and
        `.test_ends`; and the `.threshold`.

    Examples
    --------
    >>> speech = tv.synthesize("a ai", whispered=True)  # The glide starts at 0.31 s.
    >>> changes = tv.detect_formant_changes(speech.sound, per="second")
    >>> bool(0.3 < changes.times[0] < 0.4)
    True
    """
    false_alarm, per = (
        checks.probability("false_alarm", false_alarm),
        checks.choice("per", per, ("test", "second")),
    )
    part = part_of(sound, sampling_frequency, channel, from_time, to_time, textgrid, tier, labels)
    return _detect(part.selection, false_alarm, per, band, p, q, window_length)


def _detect(
    selection: Selection,
    false_alarm: float = _FALSE_ALARM,
    per: str = "test",
    band: Sequence[float] | None = None,
    p: int | None = None,
    q: int = _Q,
    window_length: float = _WINDOW,
) -> FormantChanges:
    recording = selection.recording
    band = check_band(recording, band)
    p, q, window = _model(band, p, q, window_length)
    rate = 2 * (band[1] - band[0])
    if 2 * window < chi2_length(p, q):
        warn_once(
            f"With p = {p} and q = {q} in this band, tests on less than "
            f"{1000 * chi2_length(p, q) / rate:.0f} ms can give more false alarms than promised. "
            "A longer window_length avoids them.",
            ShortSegmentWarning,
        )
    tests = max(round(rate / window) - 1, 1) if per == "second" else None
    threshold = (
        run_threshold(false_alarm, window, p, q, tests) if tests else cfar_threshold(false_alarm, p=p, q=q)
    )

    runs: list[Any] = [np.empty((3, 0))]
    step = window / rate
    for x, origin in band_stretches(selection, band):
        first, values = merge_segments(x, window, p, q, threshold, tests)
        runs.append([origin + step * first, origin + step * (np.arange(len(first)) + 2), values])
    starts, ends, statistic = np.hstack(runs)
    if len(selection.starts) and not len(statistic):
        raise TvarError(
            f"What is chosen of {recording.name} is too short to test: that takes two segments "
            f"of {1000 * step:.0f} ms. Choose a longer stretch or a shorter window_length."
        )
    marked = statistic > threshold
    settings = {"false_alarm": false_alarm, "per": per, "band": band, "p": p, "q": q, "window_length": step}
    return FormantChanges(
        selection, settings, ends[marked] - step, statistic[marked], starts, ends, statistic, threshold
    )


def _model(band: tuple[float, float], p: int | None, q: int, window_length: float) -> tuple[int, int, int]:
    """p, q, and the samples in a segment."""
    p, q, rate = band_order(band, p), checks.whole("q", q, 1, _MOST_Q), 2 * (band[1] - band[0])
    window = round(rate * checks.number("window_length", window_length, 0.001, 0.5))
    if 2 * window < shortest(p, q):
        raise TvarError(
            f"Segments of {1000 * window / rate:.1f} ms are too short for p = {p} and q = {q} in this band. "
            f"Use a window_length of at least {(shortest(p, q) + 2) / 2 / rate:.4f} s, or a smaller p or q."
        )
    return p, q, window


def check_options(
    band: Sequence[float] | None = None,
    p: int | None = None,
    q: int = _Q,
    window_length: float = _WINDOW,
    **others: Any,
) -> None:
    """Refuse what no recording could be analysed with."""
    _model(check_band(None, band), p, q, window_length)


def description(used: UsedSettings) -> str:
    """For a run's methods paragraph."""
    return (
        f"Formant changes were marked by the sequential likelihood ratio test ({PAPER}, "
        f"Algorithm 1; band {used['band']} Hz, p = {used['p']}, q = {used['q']}, segments of "
        f"{used['window_length']} s, nominal false alarm rate {used['false_alarm']} a {used['per']})."
    )


def findings(part: Part, **options: Any) -> Findings:
    """For ``--find changes``."""
    return _detect(part.selection, **options).findings()
