"""What a corpus run remembers of each recording, and what that leaves for a later run to do.

A receipt says what went in, and gives the checksum of each file that came out. It is written just
before the files, so wherever a run is killed, the next one can tell our files from the user's, and a
recording is finished exactly when all that its receipt lists is there.
"""

import os
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .. import __version__
from ..support.json_files import checksum, load
from ..textgrid.grid import read_textgrid
from .outcomes import Outcome
from .planning import RecordingPlan


@dataclass(frozen=True)
class Earlier:
    """A recording's receipt, which is empty if there is none, beside its inputs as they are now."""

    plan: RecordingPlan
    receipt: dict[str, Any]
    inputs: dict[str, str | None]

    @classmethod
    def of(cls, plan: RecordingPlan) -> "Earlier":
        """Read the receipt, and take the checksums of the inputs."""
        inputs = {"sound": checksum(plan.sound), "textgrid": checksum(plan.textgrid)}
        inputs |= {"editor": checksum(plan.editors_copy)} if plan.editors_copy else {}
        return cls(plan, load(plan.receipt), inputs)

    @property
    def files(self) -> dict[Path, str]:
        """The checksum that each file had when it was written."""
        return written_files(self.plan, self.receipt)

    def is_finished(self) -> bool:
        """Results that the user has corrected since then count as finished too."""
        receipt, settings = self.receipt, self.plan.settings
        if not (
            self._same("sound")
            and (receipt["version"], receipt["settings"]) == (__version__, settings.stored())
            and receipt["inputs"].get("editor") == self.inputs.get("editor")
            and receipt.get("ceilings", {}) == self.plan.ceilings
            and all(path.is_file() for path in self.files)
        ):
            return False
        if not self._wrote_in_place():
            return self._same("textgrid")
        if self.inputs["textgrid"] == self.files[self.plan.target]:
            return True
        # The edits may be to the labels of the tier, and then the tables are out of date.
        return self.has_corrections() and ("tier" not in settings.options or self._same("textgrid"))

    def has_corrections(self) -> bool:
        """Whether the TextGrid that was written for these inputs has been edited, and must be left alone."""
        target = self.plan.target
        if self.plan.replace or not self._same("sound") or target not in self.files:
            return False
        if not self._wrote_in_place():
            return self._same("textgrid") and checksum(target) not in (None, self.files[target])
        return not self.owns_the_tiers() and bool(self._tier_names() & set(self.receipt["tiers"]))

    def owns_the_tiers(self) -> bool:
        """Whether the TextGrid that is read holds tiers of an earlier run that nobody has edited."""
        return self._wrote_in_place() and (
            self.inputs["textgrid"] == self.files[self.plan.target]
            or (self.receipt.get("renews_tiers", False) and self._same("textgrid"))  # and was killed
        )

    def _same(self, kind: str) -> bool:
        return bool(self.receipt) and self.inputs[kind] == self.receipt["inputs"][kind]

    def _wrote_in_place(self) -> bool:
        return self.plan.settings.in_place and self.plan.target in self.files

    def _tier_names(self) -> set[str]:
        if self.plan.textgrid is None:
            return set()
        with warnings.catch_warnings(action="ignore"):
            grid = read_textgrid(self.plan.textgrid, encoding=self.plan.settings.options.get("encoding"))
        return {tier.name for tier in grid.tiers}


def stored_name(plan: RecordingPlan, path: Path) -> str:
    """A path as a receipt gives it, so that folders can be moved. A TextGrid in place has none."""
    assert plan.folder is not None
    is_in_place = plan.settings.in_place and path == plan.target
    return "" if is_in_place else Path(os.path.relpath(path, plan.folder)).as_posix()


def written_files(plan: RecordingPlan, receipt: dict[str, Any]) -> dict[Path, str]:
    """The paths that a receipt lists, and their checksums."""
    assert plan.folder is not None
    return {
        Path(os.path.normpath(plan.folder / name)) if name else plan.target: digest
        for name, digest in receipt.get("files", {}).items()
    }


def outcome_of(plan: RecordingPlan, receipt: dict[str, Any], *, resumed: bool) -> Outcome:
    """What a receipt tells the caller."""
    tables = {name: plan.table(name) for name in receipt["tables"]}
    return Outcome(
        plan.name,
        duration=receipt["duration"],
        channel=receipt["channel"],
        files=tuple(path for path in written_files(plan, receipt) if path not in tables.values()),
        summary=tuple(receipt["summary"]),
        warnings=tuple(receipt["warnings"]),
        resumed=resumed,
        checksums=receipt["inputs"],
        used=receipt["used"],
        tables=tables,
    )
