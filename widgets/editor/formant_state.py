"""The formant dashboard's state: tracks, movement, and marks by Algorithm 1 or the boundary detector."""

from collections.abc import Hashable
from functools import partial
from math import floor
from typing import Any

import numpy as np

from tvar_nb.analysis.boundaries import detect_boundaries
from tvar_nb.analysis.changes import detect_formant_changes
from tvar_nb.analysis.formants import track_formants
from tvar_nb.analysis.movement import detect_movement, measure_movement
from tvar_nb.analysis.owner.ceilings import TIER as CEILINGS
from tvar_nb.analysis.results.changes import FormantChanges
from tvar_nb.audio.recording import Recording
from tvar_nb.support.errors import TvarError
from tvar_nb.support.spans import Span
from tvar_nb.textgrid.grid import TextGrid
from tvar_nb.textgrid.tiers import IntervalTier

from ..scene import Panel
from ..source import Source
from ..state import Setting
from . import formant_panels
from .analyses import Call
from .draft_format import grid_of
from .formant_settings import ALGORITHM, SETTINGS, on_changes, on_marks, with_focus
from .marking import BOUNDARIES, CHANGES, MOVEMENT, Marking
from .own_tier import pick_ceiling
from .state import EditorState, Export, path_code
from .timeline import WIDEST_DETAIL

LONGEST_VOWEL = 5.0  # seconds
_LEAD = 1.5  # Seconds before the view at which a preview starts, so that it falls into step.
_NOUNS = {
    MOVEMENT: ("stretch of movement", "stretches of movement"),
    CHANGES: ("change", "changes"),
    BOUNDARIES: ("boundary", "boundaries"),
}


class FormantState(EditorState):
    """Formant tracks, stretches of movement, and one kind of marks."""

    close_view = 1.0
    markings = (MOVEMENT, CHANGES, BOUNDARIES)
    settings = SETTINGS

    def _load(self, source: Source) -> None:
        super()._load(source)
        self.values = {**self.values, "step": 0}
        self._drawn_under: Hashable = None
        self.trying: Span | None = None  # The vowel whose ceilings are shown side by side.

    def start(self, **values: Any) -> None:
        """It opens on a large and long movement, unless work is resumed or the recording is long."""
        super().start(**with_focus(values))
        if self.focus is MOVEMENT and not (
            self.analyses.is_long or len(self.document.now.kept[MOVEMENT].spans)
        ):
            found = self.document.result(MOVEMENT)
            sizes = np.where(
                found.ends <= self.timeline.view[1],
                np.nan_to_num(found.sizes) * (found.ends - found.starts),
                0,
            )
            if sizes.any():
                self.timeline.reveal((found.starts[sizes.argmax()], found.ends[sizes.argmax()]), select=True)

    def set(self, **values: Any) -> None:
        super().set(**with_focus(values))

    @property
    def marks(self) -> Marking:
        """Those of the chosen detector."""
        return CHANGES if self.values["detector"] == "changes" else BOUNDARIES

    @property
    def focus(self) -> Marking:
        return self.marks if on_marks(self.values) else MOVEMENT

    def call_for(self, marking: Marking) -> Call:
        if marking not in self.markings:
            return super().call_for(marking)
        if marking is MOVEMENT:
            return Call(
                "Finding movement",
                detect_movement,
                self.pick("tolerance") | self.ceilings(),
                judging="tolerance",
            )
        if marking is BOUNDARIES:
            return Call(
                "Finding boundaries", detect_boundaries, self.pick("sensitivity"), judging="sensitivity"
            )
        return Call(
            "Finding formant changes", detect_formant_changes, self.pick(*ALGORITHM), _changes_in_step
        )

    def tracking(self) -> Call:
        """The call that gives the tracks."""
        return Call("Tracking formants", track_formants, self.ceilings())

    def _picked(self) -> IntervalTier | None:
        tiers = self.labelled_tiers().values()
        return next((tier for tier in tiers if tier.name == CEILINGS), None)

    def ceilings(self) -> dict[str, Any]:
        """The keywords for the speaker's ceiling, and any that were picked."""
        if (tier := self._picked()) is None:
            return self.pick("ceiling")
        grid: TextGrid = self.work.now("ceilings", tier, partial(grid_of, [tier], self.document.limits))
        return self.pick("ceiling") | {"ceilings_from": grid}

    def speakers_ceiling(self) -> float:
        """The ceiling in Hz wherever none was picked."""
        return self.analyses.around(self.tracking(), self.timeline.loaded).result.settings["ceiling"]

    def try_ceilings(self, shown: bool) -> None:
        """Show the selection under a few ceilings, or stop showing it."""
        span = self.timeline.selected
        if shown and not (span and 0.02 <= span[1] - span[0] <= LONGEST_VOWEL and self.timeline.is_detailed):
            raise TvarError(f"Zoom in and select a vowel first: from 0.02 to {LONGEST_VOWEL:g} s.")
        self.trying = span if shown else None

    def pick_ceiling(self, hertz: int | None) -> str:
        """For the vowel that is being tried. With None it has the speaker's again."""
        assert self.trying is not None
        pick_ceiling(self.document, self.trying, hertz)
        kept = self.document.now.kept[MOVEMENT].covers(self.trying)
        more = " Its stretches were resumed or corrected: to renew them, press Detect afresh." if kept else ""
        return f"This vowel now has {f'a ceiling of {hertz} Hz' if hertz else 'no ceiling of its own'}.{more}"

    def current_test(self) -> tuple[FormantChanges, int] | None:
        """When stepping through: the run, and the number of the test within it."""
        found = (
            self.found(self.call_for(CHANGES)) if on_changes(self.values) and self.values["step"] else None
        )
        if found is None:
            return None
        first, stop = np.searchsorted(found.result.test_ends, self.timeline.view)
        return found.result, int(max(min(first + self.values["step"], stop) - 1, 0))

    def marks_until(self) -> float:
        test = self.current_test()
        return test[0].test_ends[test[1]] - test[0].settings["window_length"] + 1e-9 if test else np.inf

    def limits(self, setting: Setting) -> tuple[float, float]:
        if setting.name != "step":
            return super().limits(setting)
        width = min(self.timeline.width, WIDEST_DETAIL)
        return 0, max(floor(width / self.values["window_length"]), self.values["step"], 1)

    def panels_before_movement(self) -> list[Panel] | None:
        """After a change of ceiling, the tracks alone: they take a third of the time that movement does."""
        before, self._drawn_under = self._drawn_under, self.tracking().key
        if before in (None, self._drawn_under) or self.focus is not MOVEMENT or not self.timeline.is_detailed:
            return None
        tracks = self.analyses.around(self.tracking(), self.timeline.loaded).result
        return self.sound_panels(formant_panels.tracks(tracks, self.timeline.loaded, faint=True), 300)

    def panels(self) -> list[Panel]:
        span, layers = self.timeline.loaded, []
        tracks, found = self.found(self.tracking()), self.found(self.call_for(self.focus))
        if tracks and found and self.timeline.is_detailed:
            layers = formant_panels.tracks(tracks.result, span, faint=self.focus is MOVEMENT)
            if self.focus is MOVEMENT:
                layers += formant_panels.path(found.findings, self.document.marks(MOVEMENT, span)[0], span)
            elif self.focus is CHANGES and self.values["band"]:
                layers += formant_panels.outside(found.result.settings["band"], span)
        if self.focus is MOVEMENT:
            return self.sound_panels(layers, 300)
        evidence = formant_panels.evidence(
            found, span, self.marks_until(), "T" if self.focus is CHANGES else "Strength"
        )
        return formant_panels.with_test([*self.sound_panels(layers, 230), evidence], self.current_test())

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
        counts = self.counts(self.focus, _NOUNS[self.focus])
        start, end = self.document.limits
        tracks = self.found(self.tracking())
        ceiling = f" Formant ceiling {tracks.result.settings['ceiling']:g} Hz." if tracks else ""
        return f"{counts[0].upper()}{counts[1:]}; the recording lasts {end - start:.2f} s.{ceiling}"

    def exports(self) -> dict[str, Export]:
        recording, grid = self.source.recording, self.document.now.grid

        def tracks() -> Any:
            return self.analyses.whole(self.tracking()).result

        def movement_in(tier: int) -> Any:
            ceiling = {"ceiling": tracks().settings["ceiling"]}
            return measure_movement(recording, grid, tier, **self.pick("tolerance"), **ceiling)

        found: dict[str, Export] = {
            "Formant tracks, as a table": (".formant_tracks.tsv", lambda: tracks().to_dataframe()),
            "Formant tracks, for Praat": (".Formant", lambda: tracks().to_formant()),
            "Stretches of movement": (
                ".movement_stretches.tsv",
                lambda: self.document.result(MOVEMENT).to_dataframe(),
            ),
            self.marks.name.capitalize(): (
                f".{self.marks.name.replace(' ', '_')}.tsv",
                lambda: self.result.to_dataframe(),
            ),
        }
        for number, tier in self.labelled_tiers().items():
            if tier.name != CEILINGS:
                found[f"Formants in tier {number}, {tier.name}"] = (
                    ".vowels.tsv",
                    partial(lambda k: tracks().sample(grid, k), number),
                )
                found[f"Movement in tier {number}, {tier.name}"] = (
                    ".movement.tsv",
                    partial(movement_in, number),
                )
        return found

    def code(self) -> str:
        tier = self._picked()
        spelt = {"ceilings_from": path_code(self.document.stored_in(tier))} if tier else {}
        lines = [
            self.python("tracks", self.tracking(), None, **spelt),
            self.python("movement", self.call_for(MOVEMENT), MOVEMENT, **spelt),
            self.python("result", self.call_for(self.marks), self.marks),
        ]
        return "\n".join([self.source.code, *lines])


def _changes_in_step(
    recording: Recording, *, from_time: float, to_time: float, **arguments: Any
) -> FormantChanges:
    """Algorithm 1 on a time range, with its segments where those of the whole recording will be."""
    opening = detect_formant_changes(recording, to_time=recording.xmin + 0.5, **arguments)
    first, step = opening.test_starts[0], opening.settings["window_length"]
    start = first + step * floor((from_time - _LEAD - first) / step) - 1e-7
    return detect_formant_changes(recording, from_time=start, to_time=to_time + 2 * step, **arguments)
