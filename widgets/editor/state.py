"""What the formant and glottal dashboards share: a recording, its document, and the place in view."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from tvar_nb.support.arrays import Floats
from tvar_nb.support.errors import TvarError
from tvar_nb.support.spans import NO_SPANS, Span
from tvar_nb.support.wording import counted
from tvar_nb.textgrid.tiers import IntervalTier, Tier

from ..scene import Layer, Panel
from ..source import Source
from ..state import State, call
from ..work import Work
from .analyses import Analyses, Call, Found
from .backdrop import Backdrop
from .correcting import Correctable
from .detected_tier import DetectedTier, StretchTier
from .document import Document
from .marking import MARKINGS, Marking
from .own_tier import OwnTier
from .timeline import WIDEST_DETAIL, Timeline

Export = tuple[str, Callable[[], Any]]  # The end of a file's name, and what gives its table or Praat object.

ZOOM_IN = f"Zoom in to {WIDEST_DETAIL:g} s or less to see the spectrogram"


class EditorState(State):
    """A recording with marks that can be corrected and saved."""

    markings: ClassVar[tuple[Marking, ...]]
    close_view: ClassVar[float]  # seconds that show around a doubtful place

    def __init__(self, source: Source) -> None:
        super().__init__()
        self._load(source)

    def _load(self, source: Source) -> None:
        self.source, self.work = source, Work()
        self.backdrop = Backdrop(source.recording, self.work)
        self.analyses = Analyses(source.recording, self.work)
        self.document = Document(source, self.analyses, self.call_for)
        self.timeline = Timeline(self.document.limits)

    def start(self, **values: Any) -> None:
        """Marks that are resumed stay as they were, whatever the settings."""
        State.set(self, **values)

    def set(self, **values: Any) -> None:
        before = {marking: self.call_for(marking) for marking in self.markings}
        super().set(**values)
        for marking, was in before.items():
            if was.key != self.call_for(marking).key:
                self.document.follow_settings(marking, was)

    def check_may_leave(self) -> None:
        """Refuse to turn away from corrections that neither a TextGrid nor a draft holds."""
        self.document.files.draft.wait()
        if (problem := self.document.files.draft.problem) and not self.document.is_saved:
            raise TvarError(
                f"Your corrections are kept nowhere else. Press Save or Download first. {problem}"
            )

    def open(self, source: Source) -> None:
        """Turn to another recording or TextGrid. Unsaved work stays in its draft."""
        self.check_may_leave()
        before = dict(vars(self))
        try:
            self._load(source)
            self.start()
            self.panels()  # Runs the analyses, which may refuse the recording.
        except Exception:
            vars(self).update(before)
            raise

    def call_for(self, marking: Marking) -> Call:
        """A detector's call under the present settings; for one of the other editor's, its defaults."""
        return Call(f"Finding {marking.name}", marking.detector, {})

    def shown(self) -> list[Marking]:
        """The detectors whose tiers show and are saved: that in focus, and any corrected or resumed."""
        kept = self.document.now.kept
        return [marking for marking in self.markings if marking is self.focus or len(kept[marking].spans)]

    @property
    def marks(self) -> Marking:
        """The detector that gives `result`."""
        return self.focus

    @property
    def result(self) -> Any:
        return self.document.result(self.marks)

    @property
    @abstractmethod
    def focus(self) -> Marking:
        """The one whose marks are drawn across the sound."""

    @abstractmethod
    def exports(self) -> dict[str, Export]:
        """What can be exported, by its caption."""

    def marks_until(self) -> float:
        """The time after which the marks in focus are not drawn."""
        return np.inf

    def found(self, analysis: Call) -> Found | None:
        """At least around the view. A wide view does not wait for a long recording."""
        timeline = self.timeline
        return (
            self.analyses.around(analysis, timeline.loaded)
            if timeline.is_detailed
            else self.analyses.if_done(analysis)
        )

    def own_tiers(self) -> dict[int, Tier]:
        """The user's, by their index. Those that a detector has resumed are not among them."""
        grid = self.document.now.grid
        ours = {name for each in MARKINGS if each.tiers_in(grid) for name in (*each.tiers, *each.derived)}
        return {index: tier for index, tier in enumerate(grid.tiers) if tier.name not in ours}

    def labelled_tiers(self) -> dict[int, IntervalTier]:
        """Those whose intervals can be measured, by their number from 1."""
        tiers = self.own_tiers().items()
        return {k + 1: tier for k, tier in tiers if isinstance(tier, IntervalTier) and any(tier.labels)}

    def marking_of(self, key: str | int) -> Marking:
        """The detector that has a tier; for one of the user's, that in focus."""
        return next((each for each in self.markings if key in each.tiers), self.focus)

    def tier(self, key: str | int) -> Correctable:
        """One of a detector's by its name, or of the user's by its index."""
        if isinstance(key, int):
            return OwnTier(self.document, key)
        marking = self.marking_of(key)
        kind = DetectedTier if marking.are_points else StretchTier
        return kind(self.document, marking, list(marking.tiers).index(key), self.timeline.loaded)

    def doubts(self) -> Floats:
        """Where the detector in focus is unsure, as far as that is known."""
        found = self.found(self.call_for(self.focus))
        return found.doubts if found else NO_SPANS

    def go_to_doubt(self, forwards: bool) -> str:
        """Select the next or the previous doubtful place."""
        doubts = self.doubts()
        index = _neighbour(doubts[:, 0], self.timeline.here(forwards), forwards)
        if index is None:
            unfinished = not self.analyses.if_done(self.call_for(self.focus))
            more = " so far: the analysis is still running" if unfinished else ""
            return f"There is no {'later' if forwards else 'earlier'} doubtful place{more}."
        start, end = doubts[index]
        half = min(max(end - start, self.close_view / 2), self.timeline.width / 2)
        self.timeline.show((start + end) / 2 - half, (start + end) / 2 + half)
        self.timeline.reveal((start, end), select=True)
        return f"Doubtful place {index + 1} of {len(doubts)}."

    def go_to_neighbour(self, tier: str | int, forwards: bool) -> str | None:
        """Select the next or the previous point, or labelled interval."""
        for span in self.timeline.loaded, self.timeline.limits:
            rows = self.tier(tier).rows(span).near(span).labelled
            if (index := _neighbour(rows.starts, self.timeline.here(forwards), forwards)) is not None:
                self.timeline.reveal((rows.starts[index], rows.ends[index]), select=True)
                return None
        return f"This tier has nothing {'later' if forwards else 'earlier'}."

    def travel(self, back: bool) -> str:
        """Undo or redo, and show where."""
        step = self.document.history.travel(back)
        if step.place:
            self.timeline.reveal(step.place)
        return f"{'Undid' if back else 'Redid'} {step.deed}."

    def detect_afresh(self, markings: list[Marking], span: Span | None) -> str:
        """Give up the corrections to some detectors' marks: in a span, or everywhere."""
        document, now = self.document, self.document.now
        for marking in markings:
            kept = now.kept[marking]
            if len(kept.spans):
                found = self.analyses.around(self.call_for(marking), span) if span else None
                detected = found.tiers(marking) if found else marking.nothing
                now = now.with_kept(marking, kept.without(span or (-np.inf, np.inf), detected))
        if now is document.now:
            return "These are the detector's own marks already."
        if not (span or document.is_saved):
            document.files.draft.set_aside()
        document.history.do(now, "detecting afresh", span)
        document.wants_backup = True
        return f"Detected afresh {'in the selection' if span else 'everywhere'}. Undo brings your marks back."

    def resumed_words(self) -> str | None:
        """What the user should know about where the marks come from."""
        document = self.document
        if not document.is_saved:
            return "Resumed your unsaved corrections. To give them up, press Discard changes."
        if resumed := [marking for marking in self.shown() if len(document.now.kept[marking].spans)]:
            where = path.name if (path := document.stored_in(resumed[0])) else "the TextGrid"
            return f"Resumed the marks in {where}. For the detector's own, press Detect afresh."
        return None

    def sound_panels(self, layers: list[Layer], height: int) -> list[Panel]:
        """The two that `backdrop` fills, with these layers over the spectrogram."""
        top, note = self.values["view_range"], "" if self.timeline.is_detailed else ZOOM_IN
        return [
            Panel("wave", [], (-1.1, 1.1), ylabel="Sound", height=80, ticks=False, scaled=True, marks=True),
            Panel(
                "spectrum",
                layers,
                (0, top),
                ylabel="Frequency (Hz)",
                height=height,
                marks=True,
                readout="{} Hz",
                note=note,
            ),
        ]

    def counts(self, marking: Marking, *nouns: tuple[str, str]) -> str:
        """How many marks each tier has, as in "12 closures, 11 openings"."""
        kept = self.document.now.kept[marking]
        if not (kept.covers(self.document.limits) or self.analyses.if_done(self.call_for(marking))):
            return f"a preview of the {nouns[0][1]} in view"
        tiers = self.document.marks(marking, self.document.limits)
        return ", ".join(counted(len(rows), *noun) for rows, noun in zip(tiers, nouns, strict=True))

    def python(self, name: str, analysis: Call, marking: Marking | None = None, **spelt: str) -> str:
        """Lines that give `name` the result of a call, with the corrections. `spelt` arguments are code."""
        arguments = {key: value for key, value in analysis.arguments.items() if key not in spelt}
        line = call(analysis.function.__name__, "sound", **arguments, **self.source.arguments)
        line = f"{name} = {line[:-1]}{''.join(f', {key}={code}' for key, code in spelt.items())})"
        if marking is None or not len(self.document.now.kept[marking].spans):
            return line
        return f"{line}\n{name} = {name}.corrected_from({path_code(self.document.stored_in(marking))})"

    def settle(self) -> None:
        """Finish the draft, which `code` reads the corrections from."""
        for marking in self.markings:
            if len(self.document.now.kept[marking].spans):
                self.analyses.whole(self.call_for(marking))
        self.document.keep_draft()
        self.document.files.draft.wait()

    def attach(self, textgrid: Path, grid: Any) -> None:
        """Turn to another TextGrid of the same recording."""
        self.open(replace(self.source, grid=grid, grid_path=textgrid.absolute()))


def path_code(path: Path | None) -> str:
    """Python for a TextGrid's path. One from memory is the `textgrid` that the dashboard was opened with."""
    return "textgrid" if path is None else repr(path.as_posix())


def _neighbour(starts: Floats, here: float, forwards: bool) -> int | None:
    beyond = np.flatnonzero(starts > here + 1e-9 if forwards else starts < here - 1e-9)
    return int(beyond[0 if forwards else -1]) if len(beyond) else None
