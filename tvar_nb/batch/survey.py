"""A quick look at each recording's TextGrids before a run: their labels, and whether anything has changed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from .. import __version__
from ..corrections.sync_copies import Listing, new_listing, warn_of_sync_copies
from ..support.errors import TvarError, collecting_warnings
from ..support.json_files import checksum
from ..support.progress import tell_lines
from ..textgrid.grid import TextGrid
from .merging import read_merged
from .origins import origin_by_receipt
from .outcomes import Outcome
from .planning import RecordingPlan
from .reading.account import Account, read_together
from .reading.entries import new_entry
from .reading.speaker_table import SpeakerTable
from .receipts import Earlier, outcome_of


@dataclass(frozen=True)
class Survey:
    """What tells whether a recording must be analysed."""

    earlier: Earlier
    merged: str | None = None
    """The digest of its merged TextGrid; None if that cannot be read."""
    is_settled: bool = False
    """Whether the last writer has seen all that is in the files."""
    conflicts: tuple[str, ...] = ()

    @cached_property
    def sound(self) -> str | None:
        """The checksum of the recording, if an earlier run has anything to compare it with."""
        try:
            return checksum(self.earlier.plan.sound) if self.earlier.receipt else None
        except TvarError:
            return None

    def finished(self, plan: RecordingPlan) -> Outcome | None:
        """The earlier run's outcome, if it still holds under the `plan`'s ceilings."""
        if not self.is_settled or plan.problem or not (receipt := self.earlier.receipt):
            return None
        then = (
            receipt.get("version"),
            receipt.get("settings"),
            receipt.get("ceilings"),
            receipt["inputs"].get("merged"),
        )
        if (
            then != (__version__, plan.settings.stored(), plan.ceilings, self.merged)
            or receipt.get("known", {}) != plan.settings.known.stored()
            or receipt["inputs"]["sound"] != self.sound
            or not self.earlier.has_all_outputs()
        ):
            return None
        outcome = outcome_of(plan, receipt, resumed=True)
        return replace(outcome, warnings=(*outcome.warnings, *self.conflicts))


def survey_all(
    plans: Sequence[RecordingPlan], table: SpeakerTable | None, where: str, *, in_full: bool = False
) -> tuple[list[RecordingPlan], dict[str, Survey], Account]:
    """The plans with what is known of their speakers, each one's survey by name, and how all were read.

    Tiers and labels that are nowhere are refused.
    """
    surveys, entries, listing = {}, [], new_listing()
    for plan in plans:
        surveys[plan.name], grid = _survey(plan, listing)
        entries.append(entry := new_entry(plan.name, plan.settings, plan.sound, plan.textgrid))
        if grid:
            entry.read(grid)
        if table:
            table.overrule(entry, grid)
    account = read_together(entries, table, where, in_full=in_full)
    tell_lines([*account.tiers, *account.labels])
    return (
        [replace(plan, settings=entry.settings) for plan, entry in zip(plans, entries, strict=True)],
        surveys,
        account,
    )


def _survey(plan: RecordingPlan, listing: Listing) -> tuple[Survey, TextGrid | None]:
    """With the merged TextGrid, if it can be read. Whatever is wrong is told by the recording's own run."""
    earlier, files = Earlier(plan), plan.files()
    try:
        with collecting_warnings():
            merged = read_merged(plan, files, origin_by_receipt(earlier) if plan.folder else None, None)
    except TvarError:
        return Survey(earlier), None
    warn_of_sync_copies(files.places, merged, listing)
    renews_marks = plan.replace and plan.folder is not None and bool(earlier.receipt.get("corrected"))
    is_settled = merged.is_remembered and not (merged.unreadable or merged.drafts or renews_marks)
    found = Survey(earlier, merged.now.digest(), is_settled, tuple(merged.conflict_warnings()))
    return found, merged.now.grid
