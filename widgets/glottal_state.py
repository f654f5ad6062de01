"""The glottal dashboard's state: the default detector, a method of the paper beside it, and the EGG."""

from collections.abc import Mapping
from functools import partial
from math import ceil, floor
from typing import Any, NamedTuple

import numpy as np

from tvar_nb.analysis.egg import detect_egg_instants
from tvar_nb.analysis.glottal import detect_glottal_instants, method_settings
from tvar_nb.analysis.instants import Flow, GlottalInstants, cycles_within
from tvar_nb.core.calibration import cfar_threshold
from tvar_nb.speech.glottal import classical, published
from tvar_nb.speech.glottal.cycles import Cycles
from tvar_nb.speech.scoring import score_instants
from tvar_nb.support.arrays import Floats

from .source import Source
from .speech_state import RATE, SpeechState
from .state import Setting, call, false_alarm_setting
from .timeline import Span

CLOSE = 0.5  # Seconds in view up to which single cycles are worked out.
METHODS = {
    "published": "The paper's (T)",
    "wmg": "Wong, Markel, Gray (η)",
    "lred": "LRED",
    "dypsa": "DYPSA front end",
}
_MARGIN = 0.1  # Seconds: longer than a period and a window.


class Curves(NamedTuple):
    """T for closures (q = 2) and for openings (q = 1), and η, for windows that start at `starts`."""

    starts: Floats
    closing: Floats
    opening: Floats
    eta: Floats


def _is(*methods: str) -> Any:
    def applies(values: Mapping[str, Any]) -> bool:
        return values["compare"] in methods

    return applies


class GlottalState(SpeechState):
    """Glottal instants. The paper's methods take each period alone, so they are run near the view only."""

    settings = (
        Setting("compare", "Compare with", "The method drawn over the curves.", "published", options=METHODS),
        false_alarm_setting(
            0.15,
            "Sets the threshold on T at which Algorithm 2 declares an opening.",
            applies=_is("published"),
        ),
        Setting(
            "threshold",
            "Threshold on η",
            "The error at which an opening is declared.",
            0.01,
            0.001,
            0.5,
            logarithmic=True,
            applies=_is("wmg"),
        ),
        Setting(
            "window",
            "Window (samples)",
            "16 samples are a millisecond. The paper uses 50, and 72 for LRED.",
            50,
            30,
            100,
            2,
        ),
        Setting("p", "Order p", "The paper uses 4, and 6 for LRED.", 4, 2, 6),
        Setting(
            "slide",
            "Slide the window",
            "Where the shaded window lies, as a share of the view.",
            0.3,
            0,
            1,
            0.002,
        ),
    )

    def _load(self, source: Source) -> None:
        super()._load(source)
        marks = self.detected()
        first = float(marks.closures[0]) if len(marks.closures) else self.timeline.xmin
        self.timeline.show(*marks._close_up((first, first + self.timeline.width)) or self.timeline.view)

    def detected(self, whole: bool = False) -> GlottalInstants:
        return self.cached(
            "finding glottal instants", None, lambda: detect_glottal_instants(self.source.recording)
        )

    @property
    def reference(self) -> GlottalInstants | None:
        """The EGG's instants, if there is an EGG."""
        recording = self.source.recording
        return (
            self.cached("reading the EGG", None, lambda: detect_egg_instants(recording))
            if recording.egg_channel
            else None
        )

    def egg_derivative(self) -> tuple[Floats, float]:
        """The EGG's slope in view, upright and delayed like its marks, and the time of its first sample."""
        assert self.reference is not None
        (start, end), settings = self.timeline.view, self.reference.settings
        span = {"start": start - settings["delay"], "end": end - settings["delay"]}
        egg, origin = self.source.recording.read(RATE, channel=settings["egg_channel"], **span)
        return settings["polarity"] * np.diff(egg), origin + settings["delay"] + 0.5 / RATE

    def _arguments(self) -> dict[str, Any]:
        method, values = self.values["compare"], {"window_length": self.values["window"] / RATE}
        has = published.METHODS[method]
        return values | self.pick(*(name for name in ("p", "false_alarm", "threshold") if getattr(has, name)))

    def region(self) -> Span:
        """The view with a margin, widened to whole seconds where there is an EGG to score against."""
        unit = 1.0 if self.source.recording.egg_channel else _MARGIN
        start, end = ((time - self.origin) / unit for time in self.timeline.view)
        reach = _MARGIN / unit
        return self.origin + unit * max(floor(start - reach), 0), self.origin + unit * ceil(end + reach)

    def comparison(self) -> Cycles:
        """The chosen method's cycles in the region."""
        method, arguments, region = self.values["compare"], self._arguments(), self.region()

        def refine() -> Cycles:
            x, origin = self.excerpt(region)
            settings = method_settings(method, **arguments)
            assert settings is not None
            found = published.refine(x, cycles_within(self.detected(), origin, len(x)), method, settings)
            return found._replace(closures=found.closures + origin, openings=found.openings + origin)

        return self.cached("comparing", (method, region, *arguments.values()), refine)

    def flow(self) -> Flow:
        """The glottal flow in the region."""
        marks, region = self.shown(), self.region()
        return self.cached(
            "inverse filtering", (marks, region), lambda: marks.flow(from_time=region[0], to_time=region[1])
        )

    def curves(self) -> Curves:
        """The sliding measures across the view."""
        (start, end), (window, p) = self.timeline.view, self.pick("window", "p").values()
        x, origin = self.excerpt((start - window / RATE, end + window / RATE))
        x = np.pad(x, (0, max(window - len(x), 0)))
        closing, opening = (classical.glrt_curve(x, window, p, q) for q in (2, 1))
        return Curves(
            origin + np.arange(len(closing)) / RATE,
            closing,
            opening,
            classical.normalised_error(x, window, p),
        )

    def cfar(self) -> float:
        """Algorithm 2's threshold."""
        return cfar_threshold(self.values["false_alarm"], p=self.values["p"], q=1)

    def summary(self) -> str:
        marks = self.shown()
        words = f"{marks._summary()}.{self.edits_summary()}"
        if self.timeline.width > CLOSE:
            return f"{words} Zoom in to {CLOSE} s or less to see single cycles."
        if self.reference is None:
            return words
        start, end = max(self.region()[0], self.timeline.xmin), min(self.region()[1], self.timeline.xmax)
        truths = [
            times[(times > start) & (times < end)]
            for times in (self.reference.closures, self.reference.openings)
        ]
        words += f" Against the EGG from {start:.1f} to {end:.1f} s,"
        for name, found in ("the default", marks), (METHODS[self.values["compare"]], self.comparison()):
            closures, openings = (
                score_instants(*pair) for pair in zip(truths, (found.closures, found.openings), strict=True)
            )
            if not closures.cycles:
                return f"{words} there are no cycles to score."
            late = f"{1000 * openings.rmse:.2f} ms" if len(openings.errors) else "none found"
            words += (
                f" {name}: {closures.identification_rate:.0%} of cycles identified, RMSE of closures "
                f"{1000 * closures.rmse:.2f} ms, of openings {late}."
            )
        return words

    def code(self) -> str:
        given = self.source.arguments
        detect = partial(call, "detect_glottal_instants", "sound")
        lines = [
            f"result = {detect(**given)}{self.edits_code()}",
            f"comparison = {detect(method=self.values['compare'], **self._arguments(), **given)}",
        ]
        if self.source.recording.egg_channel:
            lines.append(f"egg = {call('detect_egg_instants', 'sound', **given)}")
            lines.append("score = tv.score_instants(egg.closures, result.closures)")
        return "\n".join([self.source.code, *lines])
