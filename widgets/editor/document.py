"""A recording's marks and tiers as the user sees them, kept safe in a draft until they are saved."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from tvar_nb.support.errors import TvarError, warn
from tvar_nb.support.spans import Span
from tvar_nb.textgrid.grid import TextGrid
from tvar_nb.textgrid.pairing import NewTier, with_tiers
from tvar_nb.textgrid.tiers import Tier, new_interval_tier

from ..dashboard import Offer
from ..source import Source
from .analyses import Analyses, Call, Found
from .draft_format import grid_of, marked_tiers, to_draft, with_draft
from .files import Files
from .history import EVERYWHERE, History, Snapshot
from .marking import MARKINGS, Kept, Marking, Tiers

_AS_READ = "as read"  # A draft that was just read is not written again, which would disturb other editors.


class Document:
    """`call_for` gives each detector's call under the present settings."""

    def __init__(self, source: Source, analyses: Analyses, call_for: Callable[[Marking], Call]) -> None:
        self._recording, self._analyses, self._call_for = source.recording, analyses, call_for
        self.limits = source.recording.xmin, source.recording.xmax
        self.files = Files(source)
        self.wants_backup = False  # Whether the next save gives up corrections that a file has.
        self.has_been_saved = False
        self._may_replace_tiers = False
        self._spliced: dict[Marking, tuple[Any, ...]] = {}
        self._saved_before: list[Marking] = []
        self._load(may_lack_draft=True)

    def _load(self, may_lack_draft: bool) -> None:
        """`_filed` is what opening the recording gives without the draft, from `_filed_grid`."""
        self._filed_grid = self.files.read()
        now = self._filed = self._opened = Snapshot.resuming(self._filed_grid, self.limits)
        try:
            if draft := self.files.draft.read(may_lack_draft):
                now = with_draft(now, draft)
        except TvarError as error:
            warn(f"{error} The draft is not resumed, and is kept as {self.files.draft.set_aside()}.")
        self.history = History(now)
        self._filed_calls: dict[Marking, Hashable] = {}
        self._last_saved, self._saved_calls = self._filed, self._filed_calls
        self._drafted: Hashable = None if now is self._filed else _AS_READ

    @property
    def now(self) -> Snapshot:
        """The work as it stands."""
        return self.history.now

    @property
    def is_saved(self) -> bool:
        """Whether the last TextGrid that was opened or saved has every correction."""
        return self.now is self._last_saved

    @property
    def has_other_settings(self) -> bool:
        """Whether a detector's settings have changed since its marks were saved."""
        return any(key != self._call_for(marking).key for marking, key in self._saved_calls.items())

    def check_covered(self, span: Span) -> None:
        """Refuse a correction that the TextGrid could not hold."""
        start, end = max(self.limits[0], self.now.grid.xmin), min(self.limits[1], self.now.grid.xmax)
        if span[0] < start or span[1] > end:
            raise TvarError(
                f"The TextGrid runs only from {start:g} to {end:g} s, so it can hold nothing beyond."
            )

    def discard(self) -> str:
        """Go back to what is saved."""
        self.files.draft.set_aside()
        self.history.do(self._last_saved, "discarding the changes")
        return "Discarded the changes since the last save. Undo brings them back."

    def refresh(self) -> bool:
        """Take in what Praat or another editor has written meanwhile, if anything."""
        files_changed = self.files.changed_elsewhere()
        if files_changed or self.files.draft.changed_elsewhere():
            self._load(may_lack_draft=files_changed)
            return True
        return False

    def marks(self, marking: Marking, span: Span, *, wait: bool = True) -> Tiers:
        """The corrected marks, at least those in a span. Without `wait`, only those that are known."""
        kept, call = self.now.kept[marking], self._call_for(marking)
        if kept.covers(span):
            return kept.tiers
        found = self._analyses.around(call, span) if wait else self._analyses.if_done(call)
        return self._over(marking, found) if found else kept.tiers

    def _over(self, marking: Marking, found: Found) -> Tiers:
        kept = self.now.kept[marking]
        if self._spliced.get(marking, ())[:2] != (kept, found):  # An hour has half a million marks.
            self._spliced[marking] = kept, found, kept.over(found.tiers(marking))
        return self._spliced[marking][2]

    def result(self, marking: Marking, span: Span | None = None) -> Any:
        """As the detector returns it, with the corrections: in the whole recording, or at least in a span."""
        call = self._call_for(marking)
        found = self._analyses.whole(call) if span is None else self._analyses.around(call, span)
        if not len(self.now.kept[marking].spans):
            return found.result
        tiers = [rows.near(span or self.limits) for rows in self._over(marking, found)]
        return found.result.corrected_from(self.as_grid(marking, tiers))

    def as_grid(self, marking: Marking, tiers: Any) -> TextGrid:
        """A TextGrid with nothing but these marks."""
        limits = min(self.limits[0], self.now.grid.xmin), max(self.limits[1], self.now.grid.xmax)
        return replace(
            grid_of(marked_tiers(marking, tiers, limits), limits), xmin=self.limits[0], xmax=self.limits[1]
        )

    def follow_settings(self, marking: Marking, before: Call) -> None:
        """Let a detector's new settings act wherever the user has not corrected what it gave `before`."""
        kept = self.now.kept[marking]
        self.wants_backup |= marking in self._saved_before
        if kept.unexamined:
            kept = kept.examined(self._analyses.whole(before).tiers(marking))
            if len(kept.corrected):
                warn(
                    f"Where the resumed {marking.name!r} differ from the detector's, "
                    "they count as corrected: they are underlined in green, and settings leave them alone. "
                    "Detect afresh gives them up."
                )
        if kept is not self.now.kept[marking] or not np.array_equal(kept.spans, kept.corrected):
            self.history.do(self.now.with_kept(marking, kept.only_corrected()), "the new settings' marks")
            self.wants_backup = True

    def keep_draft(self) -> None:
        """Have the draft written if it is out of date."""
        kept = {marking: self._as_drafted(marking) for marking in MARKINGS if self._differs(marking)}
        signature = self.now, self._filed, *(key for key, _ in kept.values())
        if self._drafted is _AS_READ and not self.history.past:
            self._drafted = signature
        if signature != self._drafted:
            self._drafted, own = signature, self._changed_tiers()
            grid, filed = self.now.grid, self._filed_grid

            def make() -> TextGrid | None:
                whole = {marking: complete() for marking, (_, complete) in kept.items()}
                return to_draft(grid, whole, filed, own, self.limits) if kept or own else None

            self.files.draft.write(make)

    def _differs(self, marking: Marking) -> bool:
        kept = self.now.kept[marking]
        if kept is not self._filed.kept[marking]:
            return True
        return (
            bool(len(kept.spans))
            and marking in self._filed_calls
            and self._filed_calls[marking] != self._call_for(marking).key
        )

    def _as_drafted(self, marking: Marking) -> tuple[Hashable, Callable[[], Kept]]:
        """The detector's marks go in too, once they are known: the next sitting may have other settings."""
        kept = self.now.kept[marking]
        found = None if kept.covers(self.limits) else self._analyses.if_done(self._call_for(marking))
        if found is None:
            return None, lambda: kept
        return found, lambda: replace(kept, tiers=kept.over(found.tiers(marking)), spans=EVERYWHERE)

    def _changed_tiers(self) -> list[tuple[Tier, Tier | None]]:
        """The user's tiers that differ from the saved ones, with these. One that was undone is now empty."""
        now, filed = list(self.now.grid.tiers), self._filed.grid.tiers
        now += [new_interval_tier(tier.name, tier.xmin, tier.xmax, [], [], []) for tier in filed[len(now) :]]
        pairs = zip(now, [*filed, *[None] * len(now)], strict=False)
        return [(tier, was) for tier, was in pairs if tier is not was]

    def stored_in(self, what: Marking | Tier) -> Path | None:
        """The file that has a detector's corrected marks, or one of the user's tiers, as they are now."""
        changed = [tier for tier, _ in self._changed_tiers()]
        is_drafted = self._differs(what) if isinstance(what, Marking) else what in changed
        return self.files.draft.path if is_drafted else self.files.holding(what.name)

    def annotated(
        self, shown: list[Marking], replace_tiers: bool, request: str, **arguments: Any
    ) -> TextGrid:
        """The TextGrid with the marks that are `shown`, were corrected or were saved before.

        A tier in the way is refused with an offer to make the `request` again.
        """
        grid, self._may_replace_tiers = self.now.grid, self._may_replace_tiers or replace_tiers
        changed = [each for each in MARKINGS if self.now.kept[each] is not self._opened.kept[each]]
        for marking in dict.fromkeys([*self._saved_before, *shown, *changed]):
            is_resumed = bool(marking.tiers_in(grid))
            if is_resumed and marking not in changed:
                continue
            clash = next(
                (tier.name for tier in grid.tiers if tier.name in (*marking.tiers, *marking.derived)), None
            )
            if clash and not (is_resumed or self._may_replace_tiers):
                message = f"The TextGrid has a tier {clash!r} that the editor cannot resume. "
                message += "Rename it in Praat, or replace it."
                raise Offer(message, "Replace it", request, **arguments, replace_tiers=True)
            grid = self._with_marks(grid, marking)
            self._saved_before += [] if marking in self._saved_before else [marking]
        return grid

    def _with_marks(self, grid: TextGrid, marking: Marking) -> TextGrid:
        tiers = [
            NewTier(name, rows.starts, None if rows.are_points else rows.ends, rows.labels.tolist())
            for name, rows in zip(marking.tiers, self.marks(marking, self.limits), strict=True)
        ]
        for tier in grid.tiers:
            if tier.name in marking.derived and not marking.derived[tier.name].issuperset(tier.labels):
                self.wants_backup = True
                warn(f"Tier {tier.name!r} is made anew from the marks, and lacks your labels.")
        if marking.derived:
            tiers += [tier for tier in self.result(marking).findings().tiers if tier.name in marking.derived]
        return with_tiers(grid, tiers, self._recording, replace=True)

    def note_saved(self) -> None:
        """The user has a TextGrid with every correction."""
        self._last_saved, self.has_been_saved = self.now, True
        self._saved_calls = {marking: self._call_for(marking).key for marking in self._saved_before}

    def save(self, path: Path, shown: list[Marking], replace: bool, replace_tiers: bool) -> str:
        """Write the TextGrid. The draft stays unless opening the recording again would read that file."""
        if path.suffix.lower() != ".textgrid":
            raise TvarError(f"The name {path.name!r} must end in .TextGrid.")
        grid = self.annotated(shown, replace_tiers, "save", path=str(path), replace=replace)
        backup = self.files.write(path, grid, replace, self.wants_backup)
        self.wants_backup = False
        self.note_saved()
        if self.files.resumes_from(path):
            self._filed, self._filed_grid, self._filed_calls = self.now, grid, self._saved_calls
        return f"Saved {path.resolve()}." + (f" What was there is now {backup.name}." if backup else "")
