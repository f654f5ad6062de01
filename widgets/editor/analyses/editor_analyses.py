"""How the editor's recording is analysed: as in its last run, and for one speaker at a time."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from tvar_nb.analysis.catalogue import ANALYSES, OPTIONS
from tvar_nb.analysis.inputs.opening import open_recording
from tvar_nb.analysis.inputs.selection import time_range
from tvar_nb.analysis.owner.last_run import LastRun
from tvar_nb.analysis.owner.recording import AnalysedRecording, usual_channel
from tvar_nb.analysis.owner.settings import Settings, checked_settings
from tvar_nb.analysis.owner.speakers import Speaker
from tvar_nb.analysis.owner.steps import Steps
from tvar_nb.analysis.results.findings import Findings
from tvar_nb.corrections.version import Version, channel_tier
from tvar_nb.labels.corpus_context import CorpusContext
from tvar_nb.labels.decision_tiers import REVIEW, has_ceilings_or_hints, is_decision_tier
from tvar_nb.labels.detector_tiers import CYCLES, DETECTORS, DetectorTiers
from tvar_nb.support.arrays import within
from tvar_nb.support.errors import TvarError, collecting_warnings, warn
from tvar_nb.support.spans import Span

from ...source import Source
from ...work import Work
from .results_cache import Call

_MEMORY_LIMIT = 400_000_000  # bytes: more than a run has, so that an hour's tracks outlast each correction
_SHARED = ("ceiling", "pitch_floor", "pitch_ceiling")  # They describe the voice, whatever was looked for.


class EditorAnalyses:
    """Makes the recording's owner for each version of its TextGrid. All of them share their costly steps."""

    def __init__(self, source: Source) -> None:
        self._recording, self._channel = source.recording, source.arguments.get("channel")
        self._usual = usual_channel(source.recording) if self._channel else source.recording.channel
        self._steps, self._work = Steps(_MEMORY_LIMIT), Work()
        self._tier: str | None = None  # of the speaker whom the user has chosen
        self._run: LastRun | None = None
        self.settings = Settings((), {})

    def follow(self, run: LastRun | None) -> bool:
        """Take over what is remembered of a run, and say whether that is news."""
        if run == self._run:
            return False
        self._run, self._work = run, Work()
        settings = checked_settings(**run.settings) if run else Settings((), {})
        self.settings = replace(settings, known=CorpusContext(**run.known if run else {}))
        return True

    def choose(self, *, tier: str | None = None, channel: int | None = None) -> None:
        """Turn to the speaker of a tier, or to a channel."""
        self._tier, self._channel = tier, channel

    def speakers(self, version: Version) -> list[Speaker]:
        """Those of the run; without one, those whom the TextGrid has marks for."""
        named = tuple(dict.fromkeys(each.speaker_tier for each in version.marks if not self._run))
        named = tuple(
            name for name in named if name and any(tier.name == name for tier in version.grid.tiers)
        )
        key = version.grid.tiers, named, self._channel if named else None
        return self._work.now("speakers", key, partial(self._find_speakers, version, named))

    def _find_speakers(self, version: Version, named: tuple[str, ...]) -> list[Speaker]:
        options: Mapping[str, Any] = (
            {"tier": named, "channel": self._channel} if named else self.settings.options
        )
        recording = open_recording(self._recording, channel=options.get("channel") or self._usual)
        try:
            with collecting_warnings():  # The run has told.
                found = self._owner(version, replace(self.settings, find=(), options=options)).speakers
        except TvarError as error:
            warn(f"{error} So the whole recording is analysed, unlike in the last run.")
            return [Speaker(recording, "", {})]
        return [replace(each, is_one_of_several=True) for each in found] if named else found

    def speaker(self, version: Version) -> Speaker:
        """The one whose marks are shown, on whose channel the sound is shown too."""
        speakers = self.speakers(version)
        fitting = [
            each
            for each in speakers
            if self._tier in (None, each.tier) and self._channel in (None, each.recording.channel)
        ]
        if fitting or self._channel is None:
            return (fitting or speakers)[0]
        make = partial(open_recording, self._recording, channel=self._channel)
        return self._work.now("another channel", self._channel, lambda: Speaker(make(), "", {}))

    def speaker_at(self, version: Version, span: Span) -> Speaker:
        """The one who speaks in the middle of a span; the chosen one, if both or neither do."""
        chosen, middle = self.speaker(version), np.array([sum(span) / 2])
        candidates = [chosen, *self.speakers(version)] if chosen.is_one_of_several else []
        turns = ((each, self._selection(each).turns) for each in candidates)
        return next((each for each, spans in turns if within(spans, middle)[0]), chosen)

    def unusual_channel(self, version: Version) -> int | None:
        """That which the shown marks are named after, if they are."""
        channel = self.speaker(version).recording.channel
        return channel if self.tiers(CYCLES, version).speaker_tier == channel_tier(channel) else None

    def tiers(self, detector: DetectorTiers, version: Version) -> DetectorTiers:
        """A detector's, for the chosen speaker."""
        return detector.of(self._owner(version, self.settings).tier_suffix(self.speaker(version)))

    def is_in_run(self, analysis: str, version: Version) -> bool:
        """Whether the run's tables have this analysis of the chosen speaker."""
        return analysis in self.settings.find and self.speaker(version) in self.speakers(version)

    def run_options(self, analysis: str) -> dict[str, Any]:
        """Those that the run gave for an analysis."""
        given = self.settings.of(analysis)
        return (
            given
            if analysis in self.settings.find
            else {name: given[name] for name in _SHARED if name in given}
        )

    def analysed(self, analysis: str, version: Version, speaker: Speaker) -> Speaker:
        """With the intervals that an analysis takes: the run's, else one speaker's among several, or all."""
        if self.is_in_run(analysis, version):
            return speaker
        tier = {name: speaker.chosen[name] for name in ("textgrid", "tier") if speaker.is_one_of_several}
        return replace(speaker, chosen=tier, tier=speaker.tier if tier else None)

    def ceiling(self, version: Version, speaker: Speaker) -> float | None:
        """That of a speaker of the run, in Hz. None if it is left to whatever is analysed."""
        ceilings = self._run.ceilings if self._run else {}
        if known := self.settings.options.get("ceiling") or ceilings.get(speaker.name):
            return known
        if not any(speaker.chosen.values()):
            return None
        return self._work.now(
            "ceiling", speaker, lambda: self._owner(version, self.settings).part(speaker).ceiling(None)
        )

    def owner(
        self, version: Version, analysis: str, options: Mapping[str, Any], original: Any = None
    ) -> AnalysedRecording:
        """For one analysis with these options."""
        given = {
            **self.settings.options,
            **{name: value for name, value in options.items() if value is not None},
        }
        own = self.run_options(analysis).keys() | options.keys()
        unused = {option.name for option in ANALYSES[analysis].options} - own
        unused |= {name for name, value in options.items() if value is None and name != "ceiling"}
        given = {name: value for name, value in given.items() if name not in unused}
        settings = Settings((analysis,), given, known=self.settings.known)
        speakers = self.speakers(version) if OPTIONS["ceiling"] in ANALYSES[analysis].options else []
        ceilings = {each.name: hertz for each in speakers if (hertz := self.ceiling(version, each))}
        return replace(self._owner(version, settings), ceilings=ceilings, original=original)

    def call(self, task: str, analysis: str, options: Mapping[str, Any], version: Version) -> Call:
        """An analysis of the chosen speaker, with all corrections but those to its own marks."""
        speaker = self.speaker(version)
        own = [self.tiers(each, version) for each in DETECTORS if each.analysis == analysis]
        version = replace(
            version, marks={each: kept for each, kept in version.marks.items() if each not in own}
        )
        analysed = self._work.now(
            f"intervals for {analysis}", speaker, partial(self.analysed, analysis, version, speaker)
        )

        def run(span: Span | None) -> Findings:
            times = {"from_time": span[0], "to_time": span[1]} if span else {}
            owner = self.owner(version, analysis, options)
            return owner.findings(analysis, replace(analysed, chosen=analysed.chosen | times))

        return Call(task, options, run, self._inputs(analysis, version, [analysed]))

    def tracking(self, options: Mapping[str, Any], version: Version) -> Call:
        """The tracks of the whole recording. In another speaker's turns they are that speaker's."""
        chosen = self.speaker(version)
        others = [each for each in self.speakers(version) if each is not chosen and chosen.is_one_of_several]

        def run(span: Span | None) -> Findings:
            tracks = self.tracks_of(chosen, options, version, span)
            for other in others:
                theirs, mine = (within(self._selection(each).turns, tracks.times) for each in (other, chosen))
                more = self.tracks_of(other, options, version, span)
                frames = np.flatnonzero((theirs & ~mine)[: len(more.times)])
                for name in "frequencies", "bandwidths", "standard_errors", "slopes", "intensity":
                    getattr(tracks, name)[frames] = getattr(more, name)[frames]
            return tracks.findings()

        return Call("Tracking formants", options, run, self._inputs("formants", version, [chosen, *others]))

    def tracks_of(
        self, speaker: Speaker, options: Mapping[str, Any], version: Version, span: Span | None
    ) -> Any:
        """Under one speaker's ceilings, in a span or in the whole recording."""
        owner, limits = (
            self.owner(version, "formants", options),
            time_range(self._recording, *span or (None, None)),
        )
        part = owner.part(replace(speaker, chosen={"from_time": limits[0], "to_time": limits[1]}))
        part = replace(part, selection=replace(part.selection, tier=self._selection(speaker).tier))
        return ANALYSES["formants"].function(part, owner.settings.options.get("ceiling")).result

    def _inputs(self, analysis: str, version: Version, speakers: list[Speaker]) -> Hashable:
        """What a result depends on, besides its options."""
        has_ceiling = OPTIONS["ceiling"] in ANALYSES[analysis].options
        is_picked = has_ceilings_or_hints(version.grid)
        picked = tuple(  # Ceilings and hints hold for whole tokens, so their boundaries count too.
            tier
            for tier in version.users_tiers.values()
            if has_ceiling and is_picked and not is_decision_tier(tier.name, REVIEW)
        )
        counted = (analysis, CYCLES.analysis) if analysis == "movement" else (analysis,)
        marks = tuple(
            kept for each, kept in version.marks.items() if each.analysis in counted and len(kept.corrected)
        )
        selections = list(map(self._selection, speakers))
        times = (each for one in selections for each in (one.starts, one.ends, one.turns) if each is not None)
        ceilings = tuple(self.ceiling(version, each) for each in self.speakers(version) if has_ceiling)
        return (
            tuple((each.recording.channel, each.tier) for each in speakers),
            hash(b"".join(map(np.ndarray.tobytes, times))),
            picked,
            marks,
            ceilings,
        )

    def _selection(self, speaker: Speaker) -> Any:
        with collecting_warnings():  # Its analysis will tell.
            return self._work.now(f"selection of {speaker.tier}", speaker, speaker.selection)

    def _owner(self, version: Version, settings: Settings) -> AnalysedRecording:
        name = self._run.name if self._run else self._recording.name
        recording = open_recording(self._recording, channel=settings.options.get("channel") or self._usual)
        return AnalysedRecording(
            recording, version, settings, name, steps=self._steps, usual_channel=self._usual
        )
