"""The glottal dashboard."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import MaxNLocator

from tvar_nb.analysis.examples import example
from tvar_nb.plot import colours, marks, signals
from tvar_nb.support.arrays import Floats

from .canvas import key
from .glottal_state import CLOSE, METHODS, GlottalState
from .parameters import explaining
from .source import open_source
from .speech_dashboard import SpeechDashboard
from .speech_state import RATE

_CLOSURE = {"color": colours.CLOSURE}
_OPENING = {"color": colours.OPENING, "linestyle": "--"}
_LIMIT: dict[str, Any] = {"color": colours.GREEN, "linewidth": 1.2}
_LEAST_ETA = 1e-9


@explaining(GlottalState.settings)
class GlottalDashboard(SpeechDashboard[GlottalState]):
    """Look at single glottal cycles, correct the marks, and save them.

    The settings act on the curves and on the method that is compared, at 16 kHz, and leave `result` alone.
    Only "published" uses `false_alarm`, and only "wmg" uses `threshold`.

    Parameters
    ----------
    $optional_sound
        By default the example "egg".
    $textgrid
    $reading
    $settings

    Attributes
    ----------
    result : GlottalInstants
        The default method's instants in the whole recording, with your corrections.
    $attributes

    Examples
    --------
    >>> dashboard = tv.widgets.GlottalDashboard(tv.synthesize("a", pitch=100))
    >>> round(1 / np.nanmedian(dashboard.result.periods))
    100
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
        source = open_source(
            example("egg") if sound is None else sound, textgrid, sampling_frequency, channel
        )
        super().__init__(GlottalState(source), settings)

    def _panels(self) -> dict[str, int]:
        egg = {"egg": 50} if self._state.source.recording.egg_channel else {}
        return {"wave": 75, "flow": 45, **egg, "T": 65, "eta": 45}

    def _frame_key(self) -> Hashable:
        return str(self._state.values["compare"])

    def _label(self) -> Sequence[Axis]:
        ax, method = self._canvas.axes, self._state.values["compare"]
        ax["wave"].set(ylim=(-1.2, 1.2), yticks=[], ylabel="Sound")
        window = {"color": colours.SKY, "linewidth": 8, "alpha": 0.4}
        key(
            ax["wave"],
            {"closure (default)": _CLOSURE, "opening (default)": _OPENING, "sliding window": window},
        )
        ax["flow"].set(ylim=(-0.15, 1.1), yticks=[], ylabel="Flow")
        if "egg" in ax:
            ax["egg"].set(ylim=(-0.7, 1.1), yticks=[], ylabel="dEGG")
            key(ax["egg"], {"EGG closure": _CLOSURE, "EGG opening": _OPENING})
        ax["T"].set(ylabel="T")
        ax["T"].set_title(f"Marks by: {METHODS[method]}", loc="left", fontsize=10, pad=4)
        curves: dict[str, dict[str, Any]] = {"q = 2, at the window's middle": {"color": colours.GREY}}
        curves["q = 1, at its right edge"] = {"color": colours.INK}
        key(ax["T"], curves | ({"threshold": _LIMIT} if method == "published" else {}))
        ax["eta"].set(ylabel="log₁₀ η")
        for name in "T", "eta":
            ax[name].yaxis.set_major_locator(MaxNLocator(3, integer=True))
            ax[name].yaxis.set_label_coords(-0.045, 0.5)
        key(
            ax["eta"],
            {"AR error, at the right edge": {"color": colours.INK}}
            | ({"threshold": _LIMIT} if method == "wmg" else {}),
        )
        return [ax["T"].yaxis, ax["eta"].yaxis]

    def _draw(self) -> None:
        state, ax = self._state, self._canvas.axes
        found, view = state.shown(), state.timeline.view
        _scaled(ax["wave"], *state.excerpt(view))
        found._draw(ax["wave"])
        if state.reference is not None:
            _scaled(ax["egg"], *state.egg_derivative())
        if state.timeline.width > CLOSE:
            ax["T"].text(0.5, 0.45, "Zoom in to see single cycles", transform=ax["T"].transAxes)
            return
        flow = state.flow()
        part = marks.visible(ax["flow"], flow.times)
        _scaled(ax["flow"], flow.flow[part] - flow.flow[part].min(), flow.times[part][0])
        comparison = state.comparison()
        for name, cycles in {
            "flow": found,
            "egg": state.reference,
            "T": comparison,
            "eta": comparison,
        }.items():
            if cycles is not None:
                marks.lines(ax[name], cycles.closures, colours.CLOSURE)
                marks.lines(
                    ax[name], cycles.openings[np.isfinite(cycles.openings)], colours.OPENING, linestyle="--"
                )
        self._draw_curves()

    def _draw_curves(self) -> None:
        state, ax = self._state, self._canvas.axes
        curves, length = state.curves(), (state.values["window"] - 1) / RATE
        start = state.timeline.view[0] + state.values["slide"] * (state.timeline.width - length)
        k = min(int(np.searchsorted(curves.starts, start)), len(curves.starts) - 1)
        eta = np.log10(np.maximum(curves.eta, _LEAST_ETA))
        ax["T"].set_ylim(0, 1.08 * max(curves.closing.max(), state.cfar()))
        ax["eta"].set_ylim(np.floor(eta.min() - 0.01), np.ceil(eta.max()))
        for name, values, place, colour in (
            ("T", curves.closing, length / 2, colours.GREY),
            ("T", curves.opening, length, colours.INK),
            ("eta", eta, length, colours.INK),
        ):
            signals.waveform(ax[name], values, RATE, curves.starts[0] + place, colour)
            ax[name].plot(
                curves.starts[k] + place, values[k], "o", color=colour, markeredgecolor="white", zorder=3
            )
        for name in "wave", "T", "eta":
            ax[name].axvspan(
                curves.starts[k], curves.starts[k] + length, color=colours.SKY, alpha=0.3, linewidth=0
            )
        if state.values["compare"] == "published":
            ax["T"].axhline(state.cfar(), **_LIMIT)
        elif state.values["compare"] == "wmg":
            ax["eta"].axhline(np.log10(state.values["threshold"]), **_LIMIT)


def _scaled(ax: Axes, x: Floats, start: float) -> None:
    signals.waveform(ax, x / (abs(x).max(initial=0) or 1), RATE, start)
