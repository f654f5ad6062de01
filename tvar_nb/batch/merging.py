"""A run's dealings with a recording's TextGrids: taking in their corrections, and writing its marks."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..analysis.owner.recording import AnalysedRecording, usual_channel
from ..audio.recording import Recording
from ..corrections.files import RecordingFiles
from ..corrections.marks import KeptMarks, differing, gathered, marks_in
from ..corrections.memory import Memory
from ..corrections.merged import Merged, with_marks_in_tiers
from ..corrections.origins import Origin
from ..corrections.places import stamp
from ..corrections.reading import Copy
from ..corrections.version import Version, channel_tier
from ..labels.detector_tiers import DetectorTiers, detectors_names
from ..support.errors import TvarError, warn
from ..support.files import back_up, remove_file
from ..support.spans import EVERYWHERE
from ..support.wording import counted
from ..textgrid.pairing import with_tiers
from .planning import RecordingPlan

DRAFT_SAVED = "The editor's unsaved corrections are used, and are now saved in"


def in_the_way(path: Path) -> TvarError:
    """For a file that a run may replace only when asked."""
    return TvarError(f"{path} exists and may hold corrections. Choose another output, or add --replace.")


def read_merged(
    plan: RecordingPlan, files: RecordingFiles, origin: Origin | None, channel: int | None
) -> Merged:
    """The recording's TextGrids as one, with the plan's target if that is known to be among them."""
    return files.read(Copy(plan.target, channel, plan.claim, origin))


@dataclass
class Run:
    """One recording's run, from reading its TextGrids to writing one."""

    plan: RecordingPlan
    files: RecordingFiles
    merged: Merged
    owner: AnalysedRecording

    @classmethod
    def begin(cls, plan: RecordingPlan, recording: Recording, origin: Origin | None = None) -> "Run":
        """Take in all corrections. Nothing is analysed yet."""
        files, usual = (
            plan.files(recording),
            usual_channel(recording) if "channel" in plan.settings.options else recording.channel,
        )
        merged = read_merged(plan, files, origin, None if usual == recording.channel else recording.channel)
        merged = _with_draft_saved(files, merged)
        owner = AnalysedRecording(
            recording,
            merged.now,
            plan.settings,
            plan.name,
            plan.ceilings,
            merged.original(merged.now),
            usual_channel=usual,
        )
        run = cls(plan, files, merged, owner)
        if plan.settings.adds_tiers and not plan.replace and run.target_is_foreign():
            raise in_the_way(plan.target)
        return run

    @property
    def _target(self) -> str:
        return self.files.places.name_of(self.plan.target)

    def target_is_foreign(self) -> bool:
        """Whether the target holds something that is not in the merged TextGrid."""
        is_known = self._target in self.merged.memory.files and self._target not in self.merged.unreadable
        return self.plan.target.is_file() and not is_known

    def _sources(self) -> list[DetectorTiers]:
        """The tiers whose corrections reach the marks that this run writes."""
        pairs = (
            (detector, speaker) for detector in self.owner.detectors() for speaker in self.owner.speakers
        )
        found = (
            self.owner.sources(each, speaker)
            for each, speaker in pairs
            if each.speaker_tier == self.owner.brackets(speaker)
        )
        return [
            each
            for each in dict.fromkeys(source for each in found for source in each)
            if each in self.owner.version.marks
        ]

    def _corrections(self, version: Version) -> int:
        return sum(len(gathered(version.kept(each).corrected, each)) for each in self._sources())

    def has_corrected_marks(self) -> bool:
        """Whether marks that this run writes have been corrected, or may have been."""
        return any(self.owner.version.kept(each).unexamined for each in self._sources()) or bool(
            self._corrections(self.owner.version)
        )

    def settle_marks(self) -> None:
        """Decide which marks are kept: those that a person corrected or, with --replace, none."""
        version = self.owner.version
        if self.plan.replace:
            if count := self._corrections(version):
                warn(f"--replace gives up {counted(count, 'correction')} to the marks of {self.plan.name}.")
            renewed = {each: KeptMarks(version.kept(each).rows) for each in self._sources()}
            self.owner = replace(self.owner, version=replace(version, marks={**version.marks, **renewed}))
            return
        self.owner = self.owner.examined()
        if count := self._corrections(self.owner.version) - self._corrections(version):
            warn(
                f"The marks of {self.plan.name} come from an earlier release or another program. "
                f"They differ from the detector's in {counted(count, 'place')}, which we take as corrected. "
                "To renew them, add --replace."
            )

    def marked(self) -> Version:
        """The merged TextGrid with the marks of this run."""
        owner, version = self.owner, self.owner.version
        tiers, ours = owner.tiers(), detectors_names(version.grid.tiers)
        if not self.plan.replace:  # This refuses a tier of the user's that has one of our names.
            with_tiers(
                version.grid,
                [tier for tier in tiers if tier.name not in ours],
                owner.recording,
                replace=False,
            )
        grid = with_tiers(version.grid, tiers, owner.recording, replace=True)
        marks = {
            each: KeptMarks(marks_in(each.among(grid.tiers)), EVERYWHERE, version.kept(each).corrected)
            for each in owner.detectors()
        }
        return Version(grid, {**version.marks, **marks})

    def changes_marks(self, marked: Version) -> bool:
        """Whether marks that the target holds would give way."""
        seen = self.merged.memory.files.get(self._target)
        held = ((each, each.among(seen.tiers.values())) for each in self.owner.detectors()) if seen else ()
        return any(tiers and len(differing(marks_in(tiers), marked.kept(each).rows)) for each, tiers in held)

    def check_unchanged(self) -> None:
        """Refuse to go on if a TextGrid was saved meanwhile."""
        if changed := self.files.changed_since(self.merged):
            raise TvarError(f"{changed} was changed during the analysis. Nothing was written; run again.")

    def taken(self) -> dict[Path, int]:
        """How many corrections each file has brought since the last run."""
        return {self.files.places.path_of(name): count for name, count in self.merged.memory.taken.items()}

    def finish(self, marked: Version | None, output: Path, *, backup: bool) -> Path | None:
        """Write the TextGrid, if there are marks, and tell the editor of this run. Returns any backup."""
        plan, memory = self.plan, self.merged.memory.copy()
        memory.run = {"settings": plan.settings.stored(), "name": plan.name, "ceilings": dict(plan.ceilings)}
        memory.run["known"] = plan.settings.known.stored()
        memory.run["output"], memory.taken = self.files.places.name_of(output), {}
        if marked is None:
            self.merged = self.files.remember(self.merged, memory)
            return None
        wants_backup = self._gives_up_editors_marks(memory) | self._gives_up_labels(marked)
        wants_backup |= plan.target == plan.textgrid or backup or (plan.replace and self._had_corrections())
        channels = {speaker.recording.channel for speaker in self.owner.speakers}
        brackets = self.owner.brackets(self.owner.speakers[0])
        channel = next((each for each in channels if channel_tier(each) == brackets), None)
        # Only what a person changes counts as a correction, so the run's marks are given as the saved ones.
        merged = replace(self.merged, memory=memory, saved=replace(self.merged.saved, marks=marked.marks))
        self.merged, kept = self.files.write(
            merged,
            marked,
            Copy(plan.target, channel, plan.claim),
            self.owner.detectors(),
            backup=wants_backup,
        )
        return kept

    def _had_corrections(self) -> bool:
        return self._corrections(self.merged.now) > 0

    def _gives_up_editors_marks(self, memory: Memory) -> bool:
        """Settings belong to a run, so marks that the editor's settings gave are no corrections."""
        found = False
        for detector in self.owner.detectors():
            speaker = next(
                each for each in self.owner.speakers if self.owner.brackets(each) == detector.speaker_tier
            )
            used = self.owner.findings(detector.analysis, speaker).settings
            chosen = memory.editor_settings.pop(detector.name, {})
            if other := [
                f"{name} = {value}"
                for name, value in chosen.items()
                if _plain(used.get(name)) != _plain(value)
            ]:
                found = True
                warn(
                    f"In the editor, {detector.name!r} was saved with {' and '.join(other)}. The marks "
                    "follow this run's settings, except where you corrected them. To have the editor's, "
                    "give the run those settings."
                )
        return found

    def _gives_up_labels(self, marked: Version) -> bool:
        seen = self.merged.memory.files.get(self._target)
        derived = {name: labels for each in self.owner.detectors() for name, labels in each.derived.items()}
        renewed = [
            tier
            for tier in marked.grid.tiers
            if tier.name in derived and tier not in self.merged.now.grid.tiers
        ]
        labelled = [
            tier.name
            for tier in (seen.tiers.values() if seen else ())
            if tier.name in {each.name for each in renewed} and not derived[tier.name].issuperset(tier.labels)
        ]
        for name in labelled:
            warn(f"Tier {name!r} is made anew from the marks, and lacks your labels. A backup has them.")
        return bool(labelled)


def _plain(value: Any) -> Any:
    return list(value) if isinstance(value, tuple) else value


def _with_draft_saved(files: RecordingFiles, merged: Merged) -> Merged:
    """The editor's unsaved corrections count too. They go into its own copy, which outlasts any results."""
    if not merged.drafts:
        return merged
    stamps, copy = list(map(stamp, merged.drafts)), files.places.copy()
    drafted = [each for each, kept in merged.now.marks.items() if kept is not merged.saved.marks.get(each)]
    name = files.places.name_of(copy)
    try:
        if copy.is_file() and (name not in merged.memory.files or name in merged.unreadable):
            back_up(copy)
        channel = merged.memory.files[name].channel if name in merged.memory.files else None
        saved, _ = files.write(merged, with_marks_in_tiers(merged.now, drafted), Copy(copy, channel), drafted)
    except TvarError as error:
        warn(f"The editor's unsaved corrections are used, but stay in their draft. {error}")
        return merged
    for draft, was in zip(merged.drafts, stamps, strict=True):
        if stamp(draft) == was:
            remove_file(draft)
    warn(f"{DRAFT_SAVED} {copy.name}.")
    return saved
