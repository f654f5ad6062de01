"""The formant dashboard's state: tracks, and marks by Algorithm 1 or the boundary detector."""

from collections.abc import Callable, Mapping
from functools import partial
from math import floor
from typing import Any

import numpy as np

from tvar_nb.analysis.boundaries import Boundaries, detect_boundaries
from tvar_nb.analysis.changes import FormantChanges, detect_formant_changes
from tvar_nb.analysis.formants import FormantTracks, track_formants
from tvar_nb.analysis.result import Marks

from .source import Source
from .speech_state import SpeechState
from .state import Setting, call, false_alarm_setting

_QUICK = 6.0  # Seconds of sound on which Algorithm 1 keeps up with a slider.
_LEAD = 1.5  # Seconds before the view at which a preview starts, so that it falls into step.
_BANDS = {
    None: "Up to 4 kHz",
    (0, 1000): "0 to 1 kHz (F1)",
    (1000, 2000): "1 to 2 kHz (F2)",
    (2000, 3000): "2 to 3 kHz (F3)",
}
_BANDS |= {(0, 2000): "0 to 2 kHz", (0, 5000): "0 to 5 kHz"}


def _sequential(values: Mapping[str, Any]) -> bool:
    return bool(values["detector"] == "changes")


class FormantState(SpeechState):
    """Formant tracks and marks. On a long recording, the view is analysed first and the rest after."""

    settings = (
        Setting(
            "detector",
            "Marks",
            "Algorithm 1 marks wherever formants have moved; boundaries lie between sounds.",
            "changes",
            options={"changes": "Formant changes", "boundaries": "Boundaries"},
        ),
        false_alarm_setting(
            0.01, "The chance of a mark in stationary sound. Higher gives more marks.", applies=_sequential
        ),
        Setting(
            "per",
            "That rate holds for",
            "A second holds about sixty tests.",
            "test",
            options={"test": "Each test", "second": "Each second"},
            applies=_sequential,
        ),
        Setting(
            "sensitivity",
            "Sensitivity",
            "Higher gives more boundaries.",
            0.5,
            0,
            1,
            0.02,
            applies=lambda values: not _sequential(values),
        ),
        Setting(
            "band",
            "Band",
            "The frequencies that the test listens to.",
            None,
            options=_BANDS,
            applies=_sequential,
        ),
        Setting(
            "p",
            "Order p",
            "Two for each kilohertz of the band, and two for the voice.",
            None,
            options={None: "By the band"} | {p: str(p) for p in range(2, 17, 2)},
            applies=_sequential,
        ),
        Setting(
            "q", "Basis functions q", "How freely the coefficients may move.", 2, 1, 6, applies=_sequential
        ),
        Setting(
            "window_length",
            "Segment (s)",
            "The steps in which the tested stretch grows.",
            0.016,
            0.008,
            0.04,
            0.002,
            applies=_sequential,
        ),
        Setting(
            "step",
            "Step through",
            "Follow Algorithm 1 test by test through the view; 0 shows all.",
            0,
            0,
            2000,
            applies=_sequential,
        ),
        Setting(
            "ceiling",
            "Formant ceiling",
            "As in Praat: about 5000 Hz for men, 5500 Hz for women, more for children.",
            None,
            options={None: "For the speaker"}
            | {hertz: f"{hertz} Hz" for hertz in (4500, 5000, 5500, 6000, 6500, 7000, 8000)},
        ),
    )

    def _load(self, source: Source) -> None:
        super()._load(source)
        self._whole: dict[
            Any, FormantChanges
        ] = {}  # The latest run over the whole recording, by its settings.
        self.values = {**self.values, "step": 0}

    def _arguments(self) -> dict[str, Any]:
        return self.pick("false_alarm", "per", "band", "p", "q", "window_length")

    @property
    def tracks(self) -> FormantTracks:
        """The formants of the whole recording."""
        ceiling = self.values["ceiling"]
        return self.cached(
            "tracking formants", ceiling, lambda: track_formants(self.source.recording, ceiling=ceiling)
        )

    def _boundaries(self) -> Boundaries:
        given = self.pick("sensitivity")
        find = partial(detect_boundaries, self.source.recording, **given)
        return self.cached("finding boundaries", given["sensitivity"], find)

    def _changes(self, source: Source, arguments: dict[str, Any]) -> FormantChanges:
        key = (source.recording, *arguments.values())
        found = self._whole.get(key) or detect_formant_changes(source.recording, **arguments)
        if source.recording is self.source.recording:
            self._whole = {key: found}
        return found

    def _previewing(self) -> bool:
        long = self.timeline.xmax - self.timeline.xmin > _QUICK
        done = (self.source.recording, *self._arguments().values()) in self._whole
        return _sequential(self.values) and long and bool(self._whole) and not done

    def unfinished(self) -> Callable[[], object] | None:
        return partial(self._changes, self.source, self._arguments()) if self._previewing() else None

    def detected(self, whole: bool = False) -> Marks:
        if not _sequential(self.values):
            return self._boundaries()
        if whole or not self._previewing():
            return self._changes(self.source, self._arguments())
        first, step = next(iter(self._whole.values())).test_starts[0], self.values["window_length"]
        start = first + step * floor((self.timeline.view[0] - _LEAD - first) / step) - 1e-7
        arguments = self._arguments() | {"from_time": start, "to_time": self.timeline.view[1] + 2 * step}
        return self.cached(
            "previewing",
            tuple(arguments.values()),
            lambda: detect_formant_changes(self.source.recording, **arguments),
        )

    def current_test(self) -> tuple[FormantChanges, int] | None:
        """When stepping through: the run, and the number of the test within it."""
        run = self.shown()
        if not isinstance(run, FormantChanges) or not self.values["step"]:
            return None
        first, stop = np.searchsorted(run.test_ends, self.timeline.view)
        return run, int(max(min(first + self.values["step"], stop) - 1, 0))

    def limits(self, setting: Setting) -> tuple[float, float]:
        if setting.name != "step":
            return super().limits(setting)
        return 0, max(floor(self.timeline.width / self.values["window_length"]), self.values["step"], 1)

    def summary(self) -> str:
        if test := self.current_test():
            run, k = test
            found = run.statistic[k] > run.threshold
            verdict = (
                "mark the new segment and start again from it" if found else "merge the new segment and go on"
            )
            return (
                f"Testing {run.test_starts[k]:.3f} to {run.test_ends[k]:.3f} s: "
                f"T = {run.statistic[k]:.1f} is {'above' if found else 'below'} the threshold "
                f"{run.threshold:.1f}, so {verdict}."
            )
        if self._previewing():
            return "A preview of the marks in view. The whole recording follows in a moment."
        ceiling, seconds = self.tracks.settings["ceiling"], self.timeline.xmax - self.timeline.xmin
        words = f"{self.shown()._summary()} in {seconds:.2f} s. Formant ceiling {ceiling:g} Hz."
        return words + self.edits_summary()

    def code(self) -> str:
        given = self.source.arguments
        if _sequential(self.values):
            marks = call("detect_formant_changes", "sound", **self._arguments(), **given)
        else:
            marks = call("detect_boundaries", "sound", **self.pick("sensitivity"), **given)
        edits = self.edits_code()
        tracks = call("track_formants", "sound", **self.pick("ceiling"), **given)
        return f"{self.source.code}\ntracks = {tracks}\nresult = {marks}{edits}"
