"""Figures 9 to 12 and Tables II and III: glottal instants (Section VI)."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..analysis.glottal import detect_glottal_instants
from ..analysis.inputs.synthetic import synthesize
from ..analysis.results.instants import GlottalInstants
from ..core.calibration import cfar_threshold
from ..core.fit import fit
from ..core.sliding import sliding_glrt
from ..plot import colours, marks, signals
from ..speech.glottal.classical import normalised_error
from ..speech.glottal.features import RATE
from ..speech.scoring import score_instants
from ..support.arrays import Floats
from .sheet import Sheet, panels
from .takes import Take

_WINDOW, _P = 50, 4
_WMG_THRESHOLDS = np.geomspace(3e-4, 0.3, 10)
_MOST_MISSED = 0.25  # The paper tunes WMG's threshold for each vowel, and misses up to this share.
_ESTIMATE: dict[str, Any] = {"linestyle": "--", "linewidth": 1.5}


class _Excerpt:
    """Some periods from the middle of a take's longest voiced stretch."""

    def __init__(self, take: Take, periods: int) -> None:
        stretches = np.split(take.closures, np.flatnonzero(np.diff(take.closures) > 0.02) + 1)
        longest = max(stretches, key=len)
        closures = longest[max((len(longest) - periods) // 2, 0) :][: periods + 1]
        self.take, self.span = take, (closures[0] - 0.001, closures[-1] + 0.001)
        start, end = self.span[0] - _WINDOW / RATE, self.span[1] + _WINDOW / RATE
        self.x, self.origin = take.recording.read(RATE, start=start, end=end)
        egg_range = {"start": start - take.delay, "end": end - take.delay, "channel": take.egg_channel}
        self.egg = take.polarity * take.recording.read(RATE, **egg_range)[0]

    def speech(self, ax: Axes) -> None:
        signals.waveform(ax, self.x, RATE, self.origin)
        ax.set(ylabel="Speech")

    def degg(self, ax: Axes) -> None:
        signals.waveform(ax, np.gradient(self.egg), RATE, self.origin)
        ax.set(ylabel="EGG derivative", yticks=[0])

    def curve(self, ax: Axes, values: Floats, name: str, place: float = _WINDOW - 1) -> None:
        """A value for each window, drawn `place` samples into it."""
        ax.plot(
            self.origin + (np.arange(len(values)) + place) / RATE, values, color=colours.INK, linewidth=0.9
        )
        ax.set(ylabel=name)

    def coefficients(self, ax: Axes) -> None:
        windows = np.lib.stride_tricks.sliding_window_view(self.x, _WINDOW)
        self.curve(ax, np.array([fit(x, p=_P, q=0).coefficients[0] for x in windows]), "AR coefficients")

    def statistic(self, ax: Axes) -> None:
        self.curve(ax, sliding_glrt(self.x, window=_WINDOW, p=_P, q=1).statistic, "T")
        ax.axhline(cfar_threshold(0.15, p=_P, q=1), color=colours.GREEN, label="15 % CFAR")

    def mark(self, ax: Axes, truth: Floats, estimate: Floats, colour: str) -> None:
        ax.set_xlim(self.span)
        marks.lines(ax, truth, colours.GREY, label="reference")
        marks.lines(ax, estimate, colour, label="estimate", **_ESTIMATE)


def _openings(take: Take, method: str, **settings: Any) -> GlottalInstants:
    return detect_glottal_instants(take.recording, method=method, closures=take.closures, **settings)


def _opening_errors(takes: Sequence[Take], method: str, **settings: Any) -> tuple[float, float]:
    """RMSE in ms, and the share missed, in the cycles whose opening is known."""
    errors = []
    for take in takes:
        found, following = _openings(take, method, **settings), np.searchsorted(take.closures, take.openings)
        errors.append(found.cycle_openings[following - 1] - take.openings)
    error = 1000 * np.concatenate(errors)
    hit = np.isfinite(error)
    return (float(np.sqrt(np.mean(error[hit] ** 2))) if hit.any() else np.nan), 1 - hit.mean()


def _tuned_wmg(takes: Sequence[Take]) -> float:
    scores = [(*_opening_errors(takes[:5], "wmg", threshold=value), value) for value in _WMG_THRESHOLDS]
    return float(min(scores, key=lambda score: (max(score[1], _MOST_MISSED), score[0]))[2])


def figure_9(seed: int) -> Sheet:
    """The phases of a glottal cycle."""
    speech = synthesize("a", seed=seed)
    figure, ax = panels("a;b;c", 5.5, sharex=True)
    rows = {"Glottal flow": speech.flow, "Speech": speech.samples, "EGG derivative": np.gradient(speech.egg)}
    first, last = (round(RATE * speech.closures[k]) for k in (5, 7))
    for axes, (name, values) in zip(ax.values(), rows.items(), strict=True):
        signals.waveform(axes, values[first - 30 : last + 30], RATE, (first - 30) / RATE)
        axes.set(ylabel=name, xlim=((first - 30) / RATE, (last + 29) / RATE))
        marks.lines(axes, speech.closures, colours.CLOSURE, label="closure")
        marks.lines(axes, speech.openings, colours.OPENING, label="opening", linestyle="--")
    marks.legend(ax["a"])
    ax["c"].set_xlabel("Time (s)")
    return Sheet("Closed and open phases in two periods of a synthetic /a/.", figure)


def figure_10(take: Take) -> Sheet:
    """Algorithm 2 in one period."""
    excerpt, found = _Excerpt(take, 1), _openings(take, "published")
    figure, ax = panels("ac;bd", 5.5, sharex=True)
    drawings = excerpt.speech, excerpt.degg, excerpt.coefficients, excerpt.statistic
    for name, draw in zip("abcd", drawings, strict=True):
        draw(ax[name])
        excerpt.mark(ax[name], take.openings, found.openings, colours.OPENING)
        marks.lines(ax[name], take.closures, colours.CLOSURE, label="closure")
    for name in "bd":
        ax[name].set_xlabel("Time (s)")
    marks.legend(ax["d"])
    caption = (
        f"The opening by Algorithm 2 in one period of {take.name}. Values stand at the window's right edge."
    )
    return Sheet(caption, figure)


def figure_11(take: Take) -> Sheet:
    """Algorithm 2 beside Wong, Markel and Gray."""
    excerpt, threshold = _Excerpt(take, 8), _tuned_wmg([take])
    figure, ax = panels("a;b;c;d", 8, sharex=True)
    excerpt.degg(ax["a"])
    excerpt.coefficients(ax["b"])
    excerpt.statistic(ax["c"])
    excerpt.curve(ax["d"], normalised_error(excerpt.x, _WINDOW, _P), "η")
    ax["d"].axhline(threshold, color=colours.GREEN, label="tuned threshold")
    ax["d"].set(yscale="log", xlabel="Time (s)")
    by_glrt, by_wmg = _openings(take, "published"), _openings(take, "wmg", threshold=threshold)
    for name in "abcd":
        excerpt.mark(ax[name], take.openings, (by_wmg if name == "d" else by_glrt).openings, colours.OPENING)
    for name in "cd":
        marks.legend(ax[name])
    return Sheet(f"Openings from T and from the normalised error η in eight periods of {take.name}.", figure)


def figure_12(take: Take) -> Sheet:
    """Closures from the peaks of T."""
    excerpt, found = _Excerpt(take, 5), detect_glottal_instants(take.recording, method="published")
    figure, ax = panels("a;b;c", 6, sharex=True)
    excerpt.speech(ax["a"])
    excerpt.degg(ax["b"])
    excerpt.curve(
        ax["c"], sliding_glrt(excerpt.x, window=_WINDOW, p=_P, q=2).statistic, "T", (_WINDOW - 1) / 2
    )
    for axes in ax.values():
        excerpt.mark(axes, take.closures, found.closures, colours.CLOSURE)
    marks.legend(ax["a"])
    ax["c"].set_xlabel("Time (s)")
    return Sheet(f"Closures at the peaks of T in {take.name}. T stands at the window's middle.", figure)


def table_2(groups: dict[str, list[Take]]) -> Sheet:
    """Openings, given the true closures."""
    columns = [
        [
            _opening_errors(takes, "published"),
            _opening_errors(takes, "wmg", threshold=_tuned_wmg(takes)),
            _opening_errors(takes, "default"),
        ]
        for takes in groups.values()
    ]
    table = [["", "Algorithm 2", "WMG", "This toolkit's default"]]
    for name, scores in zip(groups, columns, strict=True):
        table.append([name, *(f"{rmse:.2f} ({missed:.0%})" for rmse, missed in scores)])
    return Sheet("Openings, given the closures: RMSE in ms, and the share missed.", None, table)


def table_3(groups: dict[str, list[Take]]) -> Sheet:
    """Closures."""
    methods = {"published": "Peak of T", "lred": "LRED", "dypsa": "DYPSA front end"}
    methods["default"] = "This toolkit's default"
    table = [["", *methods.values()]]
    for name, takes in groups.items():
        table.append([name])
        for method in methods:
            found = [detect_glottal_instants(take.recording, method=method).closures for take in takes]
            scores = [score_instants(take.closures, marks) for take, marks in zip(takes, found, strict=True)]
            errors = 1000 * np.concatenate([score.errors for score in scores])
            table[-1].append(f"{np.sqrt(np.mean(errors**2)):.2f}" if len(errors) else "none found")
    return Sheet("Closures: RMSE in ms.", None, table)
