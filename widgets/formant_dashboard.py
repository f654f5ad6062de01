"""The formant dashboard."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

from matplotlib.axis import Axis
from matplotlib.ticker import FixedLocator

from tvar_nb.analysis.changes import FormantChanges
from tvar_nb.analysis.examples import example
from tvar_nb.analysis.formants import FormantTracks
from tvar_nb.plot import colours, signals

from .canvas import key
from .formant_state import FormantState
from .parameters import explaining
from .source import open_source
from .speech_dashboard import SpeechDashboard
from .speech_state import RATE

_TOP = 5000


@explaining(FormantState.settings, step="A whole number up to the count of segments in view; by default 0.")
class FormantDashboard(SpeechDashboard[FormantState]):
    """Look at formants and their changes, correct the marks, and save them.

    Of the settings, `sensitivity` acts on boundaries, `ceiling` on the tracks, and the rest on the formant
    changes of Algorithm 1.

    Parameters
    ----------
    $optional_sound
        By default the example "sentence".
    $textgrid
    $reading
    $settings

    Attributes
    ----------
    result : FormantChanges or Boundaries
        The marks of the chosen detector in the whole recording, with your corrections.
    tracks : FormantTracks
        The formants of the whole recording.
    $attributes

    Examples
    --------
    >>> dashboard = tv.widgets.FormantDashboard(tv.synthesize("a i u"), detector="boundaries")
    >>> dashboard.result.times.round(1).tolist()
    [0.3, 0.6]
    """

    def __init__(
        self,
        sound: Any = None,
        textgrid: Any = None,
        *,
        sampling_frequency: float | None = None,
        channel: int | None = None,
        **settings: Any,
    ) -> None:
        source = open_source(example() if sound is None else sound, textgrid, sampling_frequency, channel)
        super().__init__(FormantState(source), settings)

    @property
    def tracks(self) -> FormantTracks:
        """The formant tracks."""
        with self._lock:
            return self._state.tracks

    def _panels(self) -> dict[str, int]:
        return {"wave": 50, "spectrum": 170, "evidence": 60}

    def _frame_key(self) -> Hashable:
        return tuple(self._state.pick("detector").values())

    def _label(self) -> Sequence[Axis]:
        ax, changes = self._canvas.axes, self._state.values["detector"] == "changes"
        ax["wave"].set(ylim=(-1.05, 1.05), yticks=[], ylabel="Sound")
        ax["spectrum"].set(ylim=(0, _TOP), ylabel="Frequency (Hz)")
        mark = ("formant change", colours.CHANGE) if changes else ("boundary", colours.BOUNDARY)
        key(
            ax["spectrum"],
            {mark[0]: {"color": mark[1]}, "formant with 95 % band": {"color": colours.FORMANT}},
        )
        ax["evidence"].set(ylabel="T" if changes else "Strength")
        ax["evidence"].yaxis.set_label_coords(-0.06, 0.5)
        dots = {"color": colours.INK, "marker": ".", "linestyle": ""}
        line = {"color": colours.THRESHOLD, "linestyle": "--"}
        key(
            ax["evidence"],
            {"each test (capped)" if changes else "each candidate (capped)": dots, "threshold": line},
        )
        return [ax["evidence"].yaxis]

    def _draw(self) -> None:
        state, ax = self._state, self._canvas.axes
        found, (x, origin) = state.shown(), state.excerpt(state.timeline.view)
        signals.waveform(ax["wave"], x / (abs(x).max(initial=0) or 1), RATE, origin)
        signals.spectrogram(ax["spectrum"], x, RATE, origin, _TOP)
        state.tracks._draw(ax["spectrum"])
        if isinstance(found, FormantChanges) and state.values["band"]:
            for low, high in (0, found.settings["band"][0]), (found.settings["band"][1], _TOP):
                ax["spectrum"].axhspan(low, high, color="white", alpha=0.7, linewidth=0, zorder=2.5)
        if test := state.current_test():
            run, k = test
            middle = run.test_ends[k] - run.settings["window_length"]
            found = replace(
                run,
                times=run.times[run.times <= middle + 1e-9],
                test_ends=run.test_ends[: k + 1],
                statistic=run.statistic[: k + 1],
            )
            for panel in ax.values():
                panel.axvspan(run.test_starts[k], middle, color=colours.SKY, alpha=0.3, linewidth=0)
                panel.axvspan(middle, run.test_ends[k], color=colours.ORANGE, alpha=0.4, linewidth=0)
        found._draw(ax["spectrum"])
        found._draw(ax["wave"])
        found._draw_panel(ax["evidence"])
        ax["evidence"].yaxis.set_major_locator(FixedLocator([round(found.threshold, 1)]))
