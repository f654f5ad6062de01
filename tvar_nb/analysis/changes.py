"""Formant changes by Algorithm 1 of the paper."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ..audio.recording import Recording
from ..core.calibration import cfar_threshold, chi2_length, warn_once
from ..core.design import shortest
from ..core.sequential import merge_segments, run_threshold
from ..plot import colours
from ..support import checks
from ..support.arrays import Floats
from ..support.errors import TvarError
from ..support.wording import counted
from .band import band_order, band_stretches, check_band
from .findings import Findings
from .inputs import open_recording
from .labels import Labels
from .parameters import shared_parameters
from .result import Marks, carried, close_calls, edit_rows
from .selection import select

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_Q, _WINDOW = 2, 0.016
_MOST_Q = 10  # Beyond this, powers of time are too alike for the growing fit.


@shared_parameters
@dataclass(frozen=True, eq=False, repr=False)
class FormantChanges(Marks):
    """Marks where the spectrum has changed, and every test behind them.

    Attributes
    ----------
    $settings_attribute
    times : ndarray
        The time of each mark, in seconds.
    strengths : ndarray
        The T that set each mark off.
    test_starts, test_ends : ndarray
        The stretch that each test covered, in seconds.
    statistic : ndarray
        The T of each test.
    threshold : float
        The value that T had to exceed for a mark.
    """

    times: Floats
    strengths: Floats
    test_starts: Floats
    test_ends: Floats
    statistic: Floats
    threshold: float

    _panel = "Statistic T"
    _most_lines = 6  # Beside stretches of movement, more would only cut them up.

    def _table_name(self) -> str:
        return "formant_changes"

    def _summary(self) -> str:
        return counted(len(self.times), "change")

    def _columns(self) -> dict[str, Any]:
        return {"time": self.times, "strength": self.strengths}

    def _instants(self) -> dict[str, Floats]:
        return {"formant changes": self.times}

    def _edited(self, mark: float, to: float | None) -> Self:
        times, strengths = edit_rows(self.times, mark, to, self.strengths)
        return replace(self, times=times, strengths=strengths)

    def _placed(self, *instants: Floats) -> Self:
        return replace(self, times=instants[0], strengths=carried(self.times, self.strengths, instants[0]))

    def _curves(self) -> dict[str, tuple[Floats, Floats]]:
        """Each T stands at the left edge of the segment that it added, where a mark would go."""
        return {"strength": (self.test_ends - self.settings["window_length"], self.statistic)}

    def _doubtful(self) -> Floats:
        return close_calls(self.times, self.strengths, self.threshold)

    def _draw(self, ax: Axes) -> None:
        from ..plot import marks

        marks.lines(ax, self.times, colours.CHANGE, label="formant change")

    def _draw_panel(self, ax: Axes) -> None:
        from ..plot import marks

        part = marks.visible(ax, self.test_ends)
        top = 3 * self.threshold
        times = self._curves()["strength"][0][part]
        values = np.minimum(self.statistic[part], 0.96 * top)
        ax.plot(times, values, ".", color=colours.INK, markersize=4, label="each test (capped)")
        ax.axhline(self.threshold, color=colours.THRESHOLD, linestyle="--", label="threshold")
        ax.set_ylim(0, top)


@shared_parameters
def detect_formant_changes(
    sound: Any,
    *,
    false_alarm: float = 0.01,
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
    recording = open_recording(sound, sampling_frequency=sampling_frequency, channel=channel)
    selection = select(
        recording, from_time=from_time, to_time=to_time, textgrid=textgrid, tier=tier, labels=labels
    )
    band = check_band(recording, band)
    p, q, window = _model(band, p, q, window_length)
    rate = 2 * (band[1] - band[0])
    if 2 * window < chi2_length(p, q):
        warn_once(
            f"With p = {p} and q = {q} in this band, tests on less than "
            f"{1000 * chi2_length(p, q) / rate:.0f} ms can give more false alarms than promised. "
            "A longer window_length avoids them."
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


def findings(recording: Recording, **arguments: Any) -> Findings:
    """For ``--find changes``."""
    return detect_formant_changes(recording, **arguments).findings()
