"""The model dashboard."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axis import Axis

from tvar_nb.analysis.examples import example
from tvar_nb.analysis.inputs import open_recording
from tvar_nb.plot import colours, curves, marks, signals
from tvar_nb.support.arrays import Floats

from . import controls
from .canvas import key
from .dashboard import Dashboard
from .model_state import ModelState
from .parameters import explaining
from .source import open_source

_DYNAMIC_RANGE = 60  # dB
_PLAYBACK = 16000  # Some browsers play nothing under 8 kHz.


@explaining(
    ModelState.settings,
    start="By default at the loudest stretch of the first half minute, or 0.28 in the default example.",
)
class ModelDashboard(Dashboard[ModelState]):
    """Fit a TVAR model to an excerpt, and see and hear what it captures.

    Parameters
    ----------
    $optional_sound
        By default the example "diphthong".
    $reading
    $settings

    Attributes
    ----------
    result : Fit
        The model of the excerpt, which `fit` gives.
    $attributes

    Examples
    --------
    >>> tv.widgets.ModelDashboard(p=8, q=2).result.coefficients.shape
    (3, 8)
    """

    def __init__(
        self,
        sound: Any = None,
        *,
        sampling_frequency: float | None = None,
        channel: int | None = None,
        **settings: Any,
    ) -> None:
        if sound is None:
            sound, settings = example("diphthong"), {"start": 0.28, **settings}
        super().__init__(ModelState(open_source(sound, None, sampling_frequency, channel)), settings)

    def _extras(self) -> tuple[Sequence[Any], Sequence[Any]]:
        state = self._state
        listen = controls.row(
            self._button("Original", "Play the excerpt", lambda: self._play(state.excerpt()[0]), "play"),
            self._button(
                "AR resynthesis",
                "Play the model that holds still",
                lambda: self._play(state.resynthesis(False)),
                "play",
            ),
            self._button(
                "TVAR resynthesis",
                "Play the model that moves",
                lambda: self._play(state.resynthesis(True)),
                "play",
            ),
        )
        return (), [listen]

    def _play(self, x: Floats) -> None:
        self._picture.play(
            open_recording(x, sampling_frequency=self._state.values["rate"]).read(_PLAYBACK)[0], _PLAYBACK
        )

    def _paint(self) -> None:
        self._canvas.frame(self._state.values["rate"], 440, self._build)
        self._canvas.paint(self._draw)

    def _build(self) -> list[Axis]:
        add, top = self._canvas.add, self._state.values["rate"] / 2
        wave = add("wave", 70, 24, 400, 100, xticks=[], ylabel="Amplitude", ylim=(-1.05, 1.05), yticks=[0])
        key(wave, {"excerpt": {"color": colours.GREY}, "residual, same scale": {"color": colours.BLUE}})
        spectrum = add(
            "spectrum", 70, 152, 400, 242, xlabel="Time (s)", ylabel="Frequency (Hz)", ylim=(0, top)
        )
        spectrum.set_title("TVAR spectrogram", loc="left", fontsize=10)
        key(spectrum, {"poles under 500 Hz wide": {"color": colours.FORMANT, "marker": ".", "linestyle": ""}})
        tracks = add("tracks", 545, 24, 380, 150, xlabel="Time (s)", ylabel="aᵢ[n]")
        tracks.set_title("Coefficients, with 95 % bands", loc="left", fontsize=10)
        poles = add("poles", 545, 240, 380, 154)
        curves.pole_axes(poles)
        poles.set_title("Poles, from purple (start) to yellow (end)", fontsize=10)
        for axis in spectrum.xaxis, tracks.xaxis, tracks.yaxis:
            axis.get_major_locator().set_params(nbins=5)  # type: ignore[call-arg]
        return [spectrum.xaxis, tracks.xaxis, tracks.yaxis]

    def _draw(self) -> None:
        state, ax = self._state, self._canvas.axes
        (x, origin), (times, model), rate = state.excerpt(), state.sketch(), state.values["rate"]
        now = round(state.values["moment"] * (len(times) - 1))
        for name in "wave", "spectrum", "tracks":
            ax[name].set_xlim(times[0], times[-1])
            marks.lines(ax[name], times[[now]], colours.INK, zorder=3)

        peak, skipped = abs(x).max() or 1, state.values["p"] if model.method == "covariance" else 0
        signals.waveform(ax["wave"], x / peak, rate, origin, colours.GREY)
        signals.waveform(ax["wave"], model.residual / peak, rate, origin + skipped / rate, colours.BLUE)

        level = 10 * np.log10(model.spectrum(np.linspace(0, 0.5, 160)).T + 1e-300)
        shade = 1 + (level - np.quantile(level, 0.995)) / _DYNAMIC_RANGE
        signals.shading(ax["spectrum"], shade * (model.variance > 0), (times[0], times[-1], 0, rate / 2))
        narrow = (model.poles.imag > 0) & (abs(model.poles) > np.exp(-np.pi * 500 / rate))
        when = np.broadcast_to(times[:, None], narrow.shape)[narrow]
        ax["spectrum"].plot(
            when, np.angle(model.poles[narrow]) * rate / (2 * np.pi), ".", color=colours.FORMANT, markersize=2
        )

        lower, upper = model.confidence_band() if model.method == "covariance" else (model.trajectories,) * 2
        curves.trajectories(ax["tracks"], times, model.trajectories, lower, upper)
        reach = 0.1 * np.ptp(model.trajectories) + 0.1
        ax["tracks"].set_ylim(model.trajectories.min() - reach, model.trajectories.max() + reach)

        curves.pole_paths(ax["poles"], model.poles)
        ax["poles"].plot(
            model.poles[now].real, model.poles[now].imag, "o", color=colours.INK, fillstyle="none"
        )
