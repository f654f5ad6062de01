"""The owner of a recording. A run, the plugin and the editor all get their marks and tables from it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from ...audio.opening import with_channels_found
from ...audio.recording import Recording
from ...corrections.differences import changed_places, rows_of
from ...corrections.marks import KeptMarks, differing, no_marks
from ...corrections.version import Version, channel_tier
from ...labels.decision_tiers import is_decision_tier
from ...labels.detector_tiers import DETECTORS, DetectorTiers, speakers_name
from ...support.arrays import Floats
from ...support.spans import NO_SPANS, overlapping, union
from ...textgrid.grid import TextGrid
from ...textgrid.pairing import NewTier
from ..catalogue import ANALYSES
from ..inputs.condition_words import worst_of
from ..inputs.conditions import Conditions, conditions_of
from ..inputs.selection import time_range
from ..results.findings import Findings
from ..results.interval_tables import with_users_columns
from ..results.token_notes import repeated_in, with_note
from .corrected import marks_of, rows_within
from .part import Part
from .settings import Settings
from .speakers import Speaker, speakers_in
from .steps import Steps

if TYPE_CHECKING:
    from collections.abc import Callable

    import pandas as pd
    from matplotlib.figure import Figure


def usual_channel(recording: Recording) -> int:
    """The one that would be taken by itself."""
    return with_channels_found(recording, tell=False).channel


@dataclass(frozen=True, eq=False)
class AnalysedRecording:
    """A recording and its merged TextGrid under some settings. Each result is made when first asked for."""

    recording: Recording
    version: Version
    settings: Settings
    name: str
    """Its path within the corpus."""
    ceilings: Mapping[str, float] = field(default_factory=dict)
    """By speaker. One who has none gets it from this recording."""
    original: TextGrid | None = None
    """The TextGrid before any correction, with its tiers in the same places."""
    steps: Steps = field(default_factory=Steps)
    usual_channel: int | None = None
    """The channel that is taken by default. If given, tiers of any other are named after theirs."""
    _parts: dict[Speaker, Part] = field(default_factory=dict, init=False)
    _findings: dict[tuple[str, Speaker], Findings] = field(default_factory=dict, init=False)

    @cached_property
    def speakers(self) -> list[Speaker]:
        """Those who are analysed one by one."""
        return speakers_in(self.recording, self.version.grid, self.settings, self.name)

    def tier_suffix(self, speaker: Speaker) -> str:
        """What the tiers of a speaker's marks have in brackets."""
        if speaker.is_one_of_several:
            return str(speaker.tier)
        is_usual = self.usual_channel in (None, speaker.recording.channel)
        return "" if is_usual else channel_tier(speaker.recording.channel)

    def part(self, speaker: Speaker) -> Part:
        """What the analyses get. They all hear the whole time range, and so share their steps."""
        if speaker not in self._parts:
            selection = speaker.selection()
            selection = replace(selection, reach=selection.limits if len(selection.starts) else None)
            grid, spans = self.version.grid, selection.unbroken()
            marks = {
                each.analysis: kept for each in DETECTORS if (kept := self._corrections(each, speaker, spans))
            }
            self._parts[speaker] = Part(
                selection, grid, grid, self.steps, self.ceilings.get(speaker.name), marks
            )
        return self._parts[speaker]

    def findings(self, analysis: str, speaker: Speaker) -> Findings:
        """What one analysis finds for one speaker. Tiers and files have their plain names."""
        if (analysis, speaker) not in self._findings:
            needed = {other: self.findings(other, speaker).result for other in ANALYSES[analysis].needs}
            found = ANALYSES[analysis].function(self.part(speaker), **self.settings.of(analysis), **needed)
            tables = {
                name: partial(self._table, make, speaker, found.corrected_in.get(name, found.corrected))
                for name, make in found.tables.items()
            }
            self._findings[analysis, speaker] = replace(found, tables=tables)
        return self._findings[analysis, speaker]

    def found(
        self, analyses: Iterable[str] | None = None, speakers: list[Speaker] | None = None
    ) -> dict[str, Findings]:
        """What each analysis finds, by its name; with several speakers, by "NAME (TIER)"."""
        analyses = self.settings.find if analyses is None else tuple(analyses)
        return {
            speakers_name(name, str(speaker.tier) * speaker.is_one_of_several): self._named(name, speaker)
            for speaker in speakers or self.speakers
            for name in analyses
        }

    def tiers(self, analyses: Iterable[str] | None = None) -> list[NewTier]:
        """The marks of all speakers."""
        return [tier for found in self.found(analyses).values() for tier in found.tiers]

    def detectors(self) -> list[DetectorTiers]:
        """Those whose marks `tiers` gives, in that order."""
        by_analysis = {detector.analysis: detector for detector in DETECTORS}
        chosen = [by_analysis[name] for name in self.settings.find if name in by_analysis]
        return [detector.of(self.tier_suffix(speaker)) for speaker in self.speakers for detector in chosen]

    def tables(
        self, analyses: Iterable[str] | None = None, speakers: list[Speaker] | None = None
    ) -> Iterator[tuple[str, pd.DataFrame]]:
        """Each table in turn, with its name. It has the rows of these speakers; by default of all."""
        import pandas as pd

        makers = [pair for found in self.found(analyses, speakers).values() for pair in found.tables.items()]
        whole = self.settings.whole_tables
        for name in dict(makers):
            frames = [make() for key, make in makers if key == name]
            table = pd.concat([frame for frame in frames if len(frame)] or frames[:1], ignore_index=True)
            yield name, whole[name].complete(table) if name in whole and len(frames) > 1 else table

    def conditions(self) -> Conditions:
        """Its background, echo, band and clipping; with a channel for each speaker, the worst of each."""
        channels = {speaker.recording.channel: speaker.recording for speaker in self.speakers}
        return worst_of([conditions_of(each) for each in channels.values() or [self.recording]])

    def figure(self) -> Figure:
        """The start of what was analysed, above the user's tiers."""
        from ..results.figures import overview

        grid = replace(self.version.grid, tiers=tuple(self.version.users_tiers.values()))
        return overview(self.recording, [each.result for each in self.found().values() if each.result], grid)

    def uncorrected(self) -> AnalysedRecording:
        """With the labels as they first were, no decisions on tokens, and the detectors' own marks."""
        grid = self.original or self.version.grid
        tiers = (
            replace(each, labels=("",) * len(each.labels)) if is_decision_tier(each.name) else each
            for each in grid.tiers
        )
        return replace(self, version=Version(replace(grid, tiers=tuple(tiers))), original=None)

    def sources(self, detector: DetectorTiers, speaker: Speaker) -> list[DetectorTiers]:
        """The tiers whose corrections count for a speaker, that speaker's own last.

        With one channel of speech, marks for the whole recording and for a speaker describe one sound.
        """
        own, recording = detector.of(self.tier_suffix(speaker)), self.recording
        others = [
            each
            for each in self.version.marks
            if each.analysis == own.analysis and each != own and "" in (each.speaker_tier, own.speaker_tier)
        ]
        return [*others, own] if recording.n_channels - (recording.egg_channel is not None) == 1 else [own]

    def with_corrections_narrowed(self) -> AnalysedRecording:
        """With the corrections found out in the marks of unknown origin that this run would renew.

        They were made for the whole recording or for the speaker's intervals: the likelier is taken.
        """
        version = self.version
        for speaker in self.speakers:
            limits = time_range(speaker.recording, None, None)
            for detector in (each for each in DETECTORS if each.analysis in self.settings.find):
                for source in self.sources(detector, speaker):
                    if (kept := version.kept(source)).are_of_unknown_origin:
                        part = replace(self.part(speaker), marks={})
                        whole = replace(
                            part, selection=replace(part.selection.everything_in(*limits), reach=limits)
                        )
                        marks = [
                            marks_of(self._found_in(each, detector.analysis), detector)
                            for each in (part, whole)
                        ]
                        likelier = min(marks, key=lambda each: len(differing(each, kept.rows)))
                        version = version.with_kept(source, kept.narrowed(detector, likelier))
        return self if version is self.version else replace(self, version=version)

    def _found_in(self, part: Part, analysis: str) -> Findings:
        needed = {other: self._found_in(part, other).result for other in ANALYSES[analysis].needs}
        return ANALYSES[analysis].function(part, **self.settings.of(analysis), **needed)

    def _corrections(self, detector: DetectorTiers, speaker: Speaker, chosen: Floats) -> KeptMarks | None:
        kept, sources = KeptMarks(no_marks(detector)), self.sources(detector, speaker)
        for source in sources:
            each = self.version.kept(source)
            spans = each.corrected
            if source != sources[-1]:
                spans = spans[overlapping(chosen, *spans.T)]
            kept = kept.corrected_to(each.rows, spans) if len(spans) else kept
        return kept if len(kept.spans) else None

    def _table(self, make: Callable[[], pd.DataFrame], speaker: Speaker, corrected: Floats) -> pd.DataFrame:
        """The run knows more of the speakers than one tier's name tells."""
        table = make()
        known: dict[str, Any] = {} if speaker.tier is None else {"tier": speaker.tier}
        added: dict[str, Any] = {}
        if "speaker" in table:
            known["speaker"], tier = speaker.name, str(speaker.tier)
            if original := self.settings.known.repeats.get(tier):
                known["note"] = with_note(table["note"], repeated_in(original))
            added = self.settings.known.columns.get(tier, {})
            corrected = union(corrected, self._corrected_labels(speaker.chosen["tier"]))
        changed = rows_within(table, corrected)
        table = table.assign(**known, **({} if changed is None else {"corrected": changed}))
        return with_users_columns(table, added)

    def _corrected_labels(self, tier: int) -> Floats:
        if self.original is None:
            return NO_SPANS
        was, now = self.original.tier(tier), self.version.grid.tier(tier)
        return NO_SPANS if was is now else changed_places(rows_of(was).labelled, rows_of(now).labelled)

    def _named(self, analysis: str, speaker: Speaker) -> Findings:
        """Each speaker gets tiers and files of their own. The tier's number keeps similar names apart."""
        found, brackets = self.findings(analysis, speaker), self.tier_suffix(speaker)
        found = replace(
            found, tiers=[new._replace(name=speakers_name(new.name, brackets)) for new in found.tiers]
        )
        if not speaker.is_one_of_several:
            return found
        in_name = re.sub(r"\W+", "_", f"{speaker.chosen['tier']} {speaker.tier}")[:60]
        return replace(
            found,
            summary=[f"{speaker.tier}: {line}" for line in found.summary],
            files={f".{in_name}{ending}": write for ending, write in found.files.items()},
        )
