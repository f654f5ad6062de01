"""What a corpus run remembers of each recording, and what that leaves for a later run to do.

A receipt says what went in, and gives the checksum of each file that came out. It is written after the
TextGrid and just before the other files. So wherever a run is killed, the next one can tell our files from
the user's, and a recording is finished exactly when all that its receipt lists is there.
"""

import os
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from ..audio.formats import SUFFIXES
from ..corrections.marks import MarkRows
from ..corrections.origins import Origin
from ..labels.detector_tiers import DetectorTiers
from ..support.json_files import checksum, load
from ..textgrid.rows import Rows
from .outcomes import Outcome
from .planning import RecordingPlan
from .tables import read_table

# For each analysis, the table that lists its marks, and the columns of each of its tiers.
_MARKS_IN_TABLES = {
    "changes": ("formant_changes", [["time"]]),
    "boundaries": ("boundaries", [["time"]]),
    "movement": ("movement_stretches", [["start", "end", "label"]]),
    "glottal": ("glottal_cycles", [["closure"], ["opening"]]),
    "egg": ("egg_cycles", [["closure"], ["opening"]]),
}


@dataclass(frozen=True)
class Earlier:
    """What an earlier run has left of a recording."""

    plan: RecordingPlan

    @cached_property
    def receipt(self) -> dict[str, Any]:
        """Empty if there is none."""
        return load(self.plan.receipt)

    @property
    def files(self) -> dict[Path, str]:
        """The checksum that each file had when it was written."""
        return written_files(self.plan, self.receipt)

    def origin(self) -> Origin | None:
        """How the output TextGrid began, in case the memory lacks it; None if it is not ours."""
        plan, receipt = self.plan, self.receipt
        if plan.target not in self.files:  # The recording may have been converted to another format.
            namesakes = (
                Earlier(replace(plan, name=PurePosixPath(plan.name).with_suffix(each).as_posix()))
                for each in SUFFIXES
            )
            return (
                next((each.origin() for each in namesakes if plan.target in each.files), None)
                if plan.target.is_file() and not plan.settings.in_place
                else None
            )
        own_is_unchanged = checksum(plan.textgrid) == receipt["inputs"]["textgrid"]
        # Release 0.2.0 noted "renews_tiers" before it replaced its own unedited marks in place.
        is_unedited = checksum(plan.target) == self.files[plan.target] or (
            own_is_unchanged and receipt.get("renews_tiers")
        )
        return Origin(
            own_is_unchanged,
            is_plain_copy=bool(is_unedited) and not receipt.get("has_other_labels"),
            written=lambda detector, marks: marks if is_unedited else self._marks_in_tables(detector),
            corrected={name: np.array(spans) for name, spans in receipt.get("corrected", {}).items()},
        )

    def _marks_in_tables(self, detector: DetectorTiers) -> MarkRows | None:
        name, tiers = _MARKS_IN_TABLES[detector.analysis]
        if name not in self.receipt["tables"] or not self.plan.table(name).is_file():
            return None
        table = read_table(self.plan.table(name))
        if "tier" in table and detector.speaker_tier in set(table["tier"]):
            table = table[table["tier"] == detector.speaker_tier]
        elif "tier" in table and table["tier"].nunique() > 1:
            table = table[:0]
        return tuple(Rows.of(*table[columns].dropna().to_numpy().T) for columns in tiers)


def has_corrections(receipt: dict[str, Any]) -> bool:
    """Whether the output TextGrid held any when it was written."""
    return bool(receipt.get("has_other_labels") or receipt.get("corrected"))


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
        conditions=receipt.get("conditions", {}),
    )
