"""A quick look at each recording's TextGrids before a run: their labels, and whether anything has changed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from .. import __version__
from ..analysis.owner.tiers_and_labels import check_choices
from ..support.errors import TvarError, collecting_warnings
from ..support.json_files import checksum
from ..textgrid.grid import TextGrid
from .merging import read_merged
from .outcomes import Outcome
from .planning import RecordingPlan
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
            receipt["version"],
            receipt["settings"],
            receipt.get("ceilings"),
            receipt["inputs"].get("merged"),
        )
        if (
            then != (__version__, plan.settings.stored(), plan.ceilings, self.merged)
            or receipt["inputs"]["sound"] != self.sound
            or not all(path.is_file() for path in self.earlier.files)
        ):
            return None
        outcome = outcome_of(plan, receipt, resumed=True)
        return replace(outcome, warnings=(*outcome.warnings, *self.conflicts))


def survey_all(plans: Sequence[RecordingPlan], where: str) -> tuple[dict[str, Survey], tuple[str, ...]]:
    """By name, and lines on the labels that are taken. Tiers and labels that are nowhere are refused."""
    surveys: dict[str, Survey] = {}

    def grids() -> Iterator[TextGrid]:
        for plan in plans:
            surveys[plan.name], grid = _survey(plan)
            yield from filter(None, [grid])

    lines = check_choices(grids(), plans[0].settings, where)
    return surveys | {plan.name: _survey(plan)[0] for plan in plans if plan.name not in surveys}, tuple(lines)


def _survey(plan: RecordingPlan) -> tuple[Survey, TextGrid | None]:
    """With the merged TextGrid, if it can be read. Whatever is wrong is told by the recording's own run."""
    earlier, files = Earlier(plan), plan.files()
    try:
        with collecting_warnings():
            merged = read_merged(plan, files, earlier.origin() if plan.folder else None, None)
    except TvarError:
        return Survey(earlier), None
    renews_marks = plan.replace and plan.folder is not None and bool(earlier.receipt.get("corrected"))
    is_settled = merged.is_remembered and not (merged.unreadable or merged.drafts or renews_marks)
    found = Survey(earlier, merged.now.digest(), is_settled, tuple(merged.conflict_warnings()))
    return found, merged.now.grid
